# shellcheck shell=bash
# What the SLURM scripts share: starting ranks, stopping in time and requeuing. Source it.

# shellcheck source=jobs/programs.sh
source "$(dirname "${BASH_SOURCE[0]}")/../programs.sh"

stopped_status=75

declare -F "with_$launcher" >/dev/null || refuse "launcher: '$launcher' is not srun or mpirun"

# SLURM's [[DAYS-]HOURS:]MINUTES:SECONDS in seconds; nothing for UNLIMITED and the like.
seconds_of() {
  [[ $1 =~ ^((([0-9]+)-)?([0-9]+):)?([0-9]+):([0-9]+)$ ]] || return 0
  local part=("${BASH_REMATCH[@]}")
  echo $(((10#0${part[3]} * 24 + 10#0${part[4]}) * 3600 + 10#${part[5]} * 60 + 10#${part[6]}))
}

# The interface through which the program's MPI library usually learns its ranks from srun.
usual_pmi() {
  case $("$kilopost" --version) in
    *'CRAY MPICH'*) echo cray_shasta ;;
    *MPICH* | *MVAPICH* | *'Intel(R) MPI'*) echo pmi2 ;;
    *) echo pmix ;;
  esac
}

# patiently COMMAND...: a busy controller lets a request time out now and then.
patiently() {
  local pause
  for pause in 2 4 8 16; do
    if "$@"; then return; fi
    sleep "$pause"
  done
  "$@"
}

# Sets `launch` and binds the threads, for the shape of this job.
prepare_launch() {
  export OMP_NUM_THREADS=${SLURM_CPUS_PER_TASK:-1}
  export OMP_PLACES=${OMP_PLACES:-cores} OMP_PROC_BIND=${OMP_PROC_BIND:-close}
  allow_root_ranks
  "with_$launcher" "${SLURM_NTASKS:-1}" "$OMP_NUM_THREADS"
}

# An array's last task has the id of the whole array, so a task goes by its index.
this_job() {
  if [[ -n ${SLURM_ARRAY_JOB_ID:-} ]]; then
    echo "${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID"
  else
    echo "$SLURM_JOB_ID"
  fi
}

# Sets `deadline` to the options that stop Kilopost in time.
prepare_deadline() {
  local times limit='' left=''
  if times=$(patiently squeue --noheader --jobs="$(this_job)" --format='%l %L'); then
    limit=$(seconds_of "${times% *}")
    left=$(seconds_of "${times#* }")
  elif [[ -n ${SLURM_JOB_END_TIME:-} ]]; then # from SLURM 23.02
    limit=$((SLURM_JOB_END_TIME - SLURM_JOB_START_TIME))
    left=$((SLURM_JOB_END_TIME - $(date +%s)))
  else
    say "SLURM does not tell the time left, so this job will not requeue itself before its limit"
  fi
  deadline=()
  [[ -n $limit && -n $left ]] || return 0
  local margin=$((margin_s < limit ? margin_s : limit / 4))
  deadline=(--max-walltime $((left > margin ? left - margin : 1)))
}

# start_job ARGUMENT...: becomes the job's program.
start_job() { exec "${launch[@]}" "$kilopost" "$@"; }

# run_and_requeue ARGUMENT...: runs Kilopost until it is done, or until the time is nearly up or
# SIGUSR1 comes, and then puts this job back in the queue.
run_and_requeue() {
  local restarts=${SLURM_RESTART_COUNT:-0} cancelled='' status child
  prepare_launch
  prepare_deadline
  say "Job $(this_job), part $((restarts + 1)): ${launch[*]}"
  start_job "$@" "${deadline[@]}" &
  child=$!
  trap 'kill -USR1 "$child"' USR1
  # scancel and preemption signal the ranks themselves, and SLURM decides what happens next.
  trap 'cancelled=yes' TERM
  while kill -0 "$child" 2>/dev/null; do wait "$child" || true; done
  wait "$child" && status=0 || status=$?
  trap '' USR1
  trap - TERM
  if ((status != stopped_status)) || [[ -n $cancelled ]]; then return "$status"; fi
  # Requeuing would revive a job whose cancellation has not reached this script yet.
  case $(patiently squeue --noheader --states=all --jobs="$(this_job)" --format=%T) in
    CANCELLED | COMPLETING) return "$status" ;;
  esac

  ((restarts < most_requeues)) ||
    fail "not finished after $restarts requeues (most_requeues); submit it again with --resume"
  say "Requeuing job $(this_job)"
  patiently scontrol requeue "$(this_job)" ||
    fail "SLURM did not requeue it; submit it again with --resume"
  # SLURM now ends this script. Ending first, with 0, could release the jobs that depend on it.
  sleep 60
  return "$stopped_status"
}
