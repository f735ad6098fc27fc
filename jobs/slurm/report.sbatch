#!/usr/bin/env bash
# Usage: sbatch [SBATCH OPTION]... jobs/slurm/report.sbatch DIR
#
# Merges a sweep or checks a scaling study, and writes DIR/report.html.
set -euo pipefail
# shellcheck source=jobs/slurm/common.sh
source "${KILOPOST_ROOT:-$SLURM_SUBMIT_DIR}/jobs/slurm/common.sh"

ls -- "$1" >/dev/null # so that this node forgets the names that it remembers as absent
if [[ -f $1/scaling.json ]]; then
  run_python kilopost.scaling --finish -o "$1"
  exit
fi
status=0
if [[ -f $1/sweep.json ]]; then "$kilopost" merge "$1" || status=$?; fi
# A sweep in which some runs failed still has tables to report.
run_python kilopost.commands.report "$1"
exit "$status"
