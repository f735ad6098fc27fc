#!/usr/bin/env bash
# Usage: jobs/reproduce.sh [--full] [--slurm] [-o DIR] [PAPER]... [-- OPTION...]
#
# Runs the studies of the five papers, draws their figures and checks their claims.
#   PAPER    hoshino, fujiki, matsuyama, kuroyanagi or nishimura; all unless named
#   --full   the papers' own sizes, in place of the quick ones
#   --slurm  submit each study as a job array, and a last job that draws and checks
#   -o DIR   where results go: results/papers-quick or results/papers-full unless given
#   OPTION   goes to each `kilopost sweep`, or with --slurm to each `jobs/slurm/submit sweep`
# Repeat a stopped command to resume it. KILOPOST names a binary to use in place of a build.
set -euo pipefail
# shellcheck source=jobs/programs.sh
source "$(dirname "$0")/programs.sh"

studies=$root/inputs/papers/studies
all_papers=(hoshino fujiki matsuyama kuroyanagi nishimura)

# list UNIT VALUE...: a YAML list of quantities.
list() {
  local items
  items=$(printf "%s$1, " "${@:2}")
  echo "[${items%, }]"
}

# quick_size STUDY: what makes it quick, one KEY=VALUE a line. The files hold the full sizes.
quick_size() {
  case $1 in
    hoshino_*) printf '%s\n' time.duration=8000s time.warmup=4000s ;;
    fujiki_*) printf '%s\n' replications=3 time.duration=2000s time.warmup=500s ;;
    matsuyama_waves) printf '%s\n' replications=3 time.duration=4000s ;;
    matsuyama_*) printf '%s\n' replications=3 time.duration=2500s time.warmup=1000s ;;
    kuroyanagi_*) echo replications=3 ;;
    nishimura_*)
      printf '%s\n' replications=3 time.duration=20min
      echo 'vary.classes.automated.share=[0, 0.1, 0.2, 0.3, 0.5, 0.7, 0.9]'
      ;;
  esac
  case $1 in
    hoshino_share) echo 'vary.classes.acc.share={from: 0, to: 1, step: 0.1}' ;;
    hoshino_density)
      echo "vary.initial.density=$(list veh/cell 0.{1,2,3,4,44,48,52,56,6,64,7,8,9})"
      ;;
    hoshino_slowdown)
      echo "vary.classes.human.following.slowdown=$(list '' 0 0.{1,15,2,25,3,35,4,45,6,8} 1)"
      ;;
    fujiki_density) echo "vary.initial.density=$(list veh/cell 0.{05,1,15,2,3,4,5,6,7,8,9})" ;;
    matsuyama_density)
      echo "vary.initial.density=$(list veh/km/lane 2 6 10 14 20 24 30 36 42 50)"
      ;;
    matsuyama_tolerance)
      echo "vary.initial.density=$(list veh/km/lane 4 14 20 30 44)"
      echo "vary.classes.car.lane_change.delta_v=$(list m/s 0 2 4 7 11 16)"
      ;;
    matsuyama_accel | matsuyama_decel)
      echo "vary.classes.car.following.${1#*_}={from: 0.1m/s2, to: 1.1m/s2, step: 0.2m/s2}"
      ;;
    kuroyanagi_assist)
      echo 'vary.classes.equipped.share=[0.25, 0.5, 1]'
      echo 'vary.classes.equipped.assist.ratio=[0, 0.25, 0.5, 1]'
      ;;
    nishimura_*_capacity) printf '%s\n' time.duration=15min 'vary.inflow.flow=[2000veh/h/lane]' ;;
  esac
}

size=quick slurm=false results='' papers=()
while (($#)); do
  case $1 in
    -h | --help)
      usage
      exit
      ;;
    --)
      shift
      break
      ;;
    --full) size=full ;;
    --slurm) slurm=true ;;
    -o)
      [[ -n ${2:-} ]] || refuse "-o needs a folder"
      results=$2
      shift
      ;;
    *)
      [[ $1 != *' '* && " ${all_papers[*]} " == *" $1 "* ]] ||
        refuse "$1: neither an option nor one of: ${all_papers[*]}"
      papers+=("$1")
      ;;
  esac
  shift
done
((${#papers[@]})) || papers=("${all_papers[@]}")
results=$(realpath -m -- "${results:-$root/results/papers-$size}")

if $slurm; then prepare_programs --slurm; else prepare_programs; fi

after=afterok
for paper in "${papers[@]}"; do
  for file in "$studies/$paper"_*.yaml; do
    study=$(basename "$file" .yaml)
    sweep=(sweep "$file" -o "$results/$study" --resume)
    if [[ $size == quick ]]; then
      while read -r setting; do sweep+=(--set "$setting"); done < <(quick_size "$study")
    fi
    case $study in matsuyama_waves | kuroyanagi_detector) sweep+=(--keep-outputs) ;; esac
    say "Study $study"
    if $slurm; then
      after+=:$("$root/jobs/slurm/submit" "${sweep[@]}" "$@")
    else
      "$kilopost" "${sweep[@]}" "$@" >&2
    fi
  done
done

if $slurm; then
  say "The figures and claims will be in $results/PAPER when this job ends:"
  "$root/jobs/slurm/queue" papers "$results" --dependency="$after" -- "$results" "${papers[@]}"
else
  run_python kilopost.papers "$results" "${papers[@]}"
fi
