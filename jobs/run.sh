#!/usr/bin/env bash
# Usage: jobs/run.sh [SCENARIO] [-o DIR] [OPTION]...
#
# Installs what is missing, builds build/kilopost, runs SCENARIO (inputs/papers/sag.yaml unless
# given) on RANKS MPI ranks (2 unless set) and writes a report. Options go to `kilopost run`.
# With no scenario and no such option, it goes on to compare the sag without and with its assist
# (in DIR/assist) and to time a 1,000 km motorway (in DIR/scaling), and the report shows those.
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
is_tour=true
if (($#)) && [[ $1 != -* ]]; then
  scenario=${1:-$scenario}
  is_tour=false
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
      has_word "$1" --overwrite --resume || is_tour=false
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
if ! $is_tour; then exec "$venv/bin/kilopost-report" "$results"; fi

say "Comparing the sag without and with the assist"
mpirun -n "$ranks" "$build/kilopost" sweep "$root/inputs/tutorial/sag_assist.yaml" \
  -o "$results/assist" --keep-outputs --quiet "${options[@]}"
say "Timing a motorway of 1,000 km"
KILOPOST=$build/kilopost "$venv/bin/python" -P -m kilopost.scaling \
  "$root/inputs/scaling/road_1000km.yaml" -o "$results/scaling" --shapes 1 "$ranks" \
  --repeats 1 "${options[@]}" >/dev/null
"$venv/bin/kilopost-report" "$results/assist" "$results/scaling" -o "$results"
