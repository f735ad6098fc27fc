#!/usr/bin/env bash
# Usage: jobs/run.sh [SCENARIO] [-o DIR] [OPTION]...
#
# Installs what is missing, builds build/kilopost, runs SCENARIO (inputs/papers/sag.yaml unless
# given) on RANKS MPI ranks (2 unless set) and writes a report. Options go to `kilopost run`.
# Without -o, results go to results/NAME, or to results/NAME-2 and so on where that is taken; with
# --resume or --overwrite, to the last of those that exists.
set -euo pipefail
# shellcheck source=jobs/setup.sh
source "$(dirname "$0")/setup.sh"

# usual_folder NAME OPTION...
usual_folder() {
  local stem=$root/results/$1 number
  local free=$stem newest=$stem
  for ((number = 2; ; number++)); do
    [[ -e $free ]] || break
    newest=$free
    free=$stem-$number
  done
  if has_word --resume "$@" || has_word --overwrite "$@"; then echo "$newest"; else echo "$free"; fi
}

if asks_for_help "$@"; then usage && exit; fi
scenario=$root/inputs/papers/sag.yaml
if (($#)) && [[ $1 != -* ]]; then
  scenario=${1:-$scenario}
  shift
fi
[[ -f $scenario ]] || refuse "$scenario: no such scenario file"
ranks=${RANKS:-2}
[[ $ranks =~ ^[1-9][0-9]*$ ]] || refuse "RANKS: '$ranks' is not a whole number from 1"

name=$(basename -- "$scenario")
results=$(usual_folder "${name%.*}" "$@")
options=()
while (($#)); do
  case $1 in
    --output=*) set -- -o "${1#*=}" "${@:2}" ;;
    -o | --output)
      [[ -n ${2:-} ]] || refuse "$1 needs a folder"
      results=$(realpath -m -- "$2")
      shift 2
      ;;
    *)
      options+=("$1")
      shift
      ;;
  esac
done

install_missing run launch
install_python run
build_program -DKILOPOST_TESTS=OFF

say "Running $scenario"
allow_local_ranks
mpirun -n "$ranks" "$build/kilopost" run "$scenario" -o "$results" "${options[@]}"
"$venv/bin/kilopost-report" "$results"
