# shellcheck shell=bash disable=SC2034
# All that the SLURM scripts know about a cluster. Edit this file, or put the lines that differ in
# a file of your own and name it in KILOPOST_SITE.

# For every job, as in (--partition=compute --account=traffic).
sbatch_options=()
# Added for the timed runs of a scaling study, which must have their nodes to themselves.
timing_options=(--exclusive)
# Added for the one-core job that merges results and writes the report.
report_options=(--time=30)

# The defaults of --time, --ranks and --threads. One rank to a NUMA domain is a good start.
time_limit=12:00:00
ranks=1
threads=1

# A job aims to have stopped at a checkpoint this many seconds before its time limit.
margin_s=300
# The most work that a failed node can lose.
checkpoint_every=30min
# A job that has been requeued this often fails instead, and can be resumed by hand.
most_requeues=100

# Runs before anything else, on the login node and in each job: `module load ...` goes here.
load_environment() { :; }

# How ranks are started: srun or mpirun. The function of that name gives the command.
launcher=srun
# One of `srun --mpi=list`. If empty, it follows the MPI library that `kilopost --version` names.
srun_mpi=

# Each sets `launch` for $1 ranks, each bound to $2 cores.
with_srun() {
  launch=(srun --mpi="${srun_mpi:-$(usual_pmi)}" --ntasks="$1" --cpus-per-task="$2"
    --cpu-bind=cores --kill-on-bad-exit)
}
with_mpirun() {
  if [[ $(usual_pmi) == pmix ]]; then
    launch=(mpirun -n "$1" --map-by "slot:PE=$2" --bind-to core:overload-allowed)
  else
    launch=(mpirun -n "$1" -bind-to "core:$2") # Hydra, the launcher of MPICH's family
  fi
}
