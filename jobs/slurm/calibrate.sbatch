#!/usr/bin/env bash
#SBATCH --requeue --open-mode=append
# Usage: sbatch [SBATCH OPTION]... jobs/slurm/calibrate.sbatch DIR ARGUMENT...
#
# One calibration over as many jobs as it takes. The arguments go to `kilopost calibrate`.
set -euo pipefail
# shellcheck source=jobs/slurm/common.sh
source "${KILOPOST_ROOT:-$SLURM_SUBMIT_DIR}/jobs/slurm/common.sh"

# The calibration starts a sweep for each generation, and gives the launcher the ranks itself.
start_job() {
  KILOPOST_LAUNCHER=${launch[*]@Q} KILOPOST=$kilopost \
    PYTHONPATH=$root/postprocess${PYTHONPATH:+:$PYTHONPATH} \
    exec "$python" -P -m kilopost.commands.calibrate "$@"
}

run_and_requeue "${@:2}" -o "$1" --ranks "${SLURM_NTASKS:-1}" --resume
