#!/usr/bin/env bash
#SBATCH --requeue --open-mode=append
# Usage: sbatch [SBATCH OPTION]... jobs/slurm/run.sbatch SCENARIO DIR [OPTION]...
#
# One run over as many jobs as it takes. Options go to `kilopost run`.
set -euo pipefail
# shellcheck source=jobs/slurm/common.sh
source "${KILOPOST_ROOT:-$SLURM_SUBMIT_DIR}/jobs/slurm/common.sh"

options=()
periodic=(--checkpoint-every "$checkpoint_every")
# A job can be requeued before its run has begun. The folder is its own once run.json names it.
begun=0
if grep -qs "\"slurm_job\": *\"$SLURM_JOB_ID\"" -- "$2/run.json"; then
  begun=$((${SLURM_RESTART_COUNT:-0} > 0))
fi
for option in "${@:3}"; do
  case $option in
    --checkpoint-every | --checkpoint-every=*) periodic=() ;;
    --overwrite | --resume) if ((begun)); then continue; fi ;;
    --stop-at* | --max-walltime*) refuse "$option would stop the run again after each requeue" ;;
  esac
  options+=("$option")
done
if ((begun)); then options+=(--resume); fi

run_and_requeue run "$1" -o "$2" "${periodic[@]}" "${options[@]}"
