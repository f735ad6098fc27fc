#!/usr/bin/env bash
# Usage: jobs/reproduce.sh [--settled | --full] [--slurm] [-o DIR] [PAPER]... [-- OPTION...]
#
# Runs the studies of the five papers, draws their figures and checks their claims.
#   PAPER      hoshino, fujiki, matsuyama, kuroyanagi or nishimura, or `beyond` for the studies
#              that they point to; all unless named
#   --settled  enough seeds to decide the claims, in place of the quick sizes
#   --full     the sizes in the study files, which need a cluster
#   --slurm    submit each study as a job array, and a last job that draws and checks
#   -o DIR     where results go: results/papers-quick, -settled or -full unless given
#   OPTION     goes to each `kilopost sweep`, or with --slurm to each `jobs/slurm/submit sweep`
# Repeat a stopped command to resume it. KILOPOST names a binary to use in place of a build.
set -euo pipefail
# shellcheck source=jobs/programs.sh
source "$(dirname "$0")/programs.sh"

studies=$root/inputs/papers/studies
all_papers=(hoshino fujiki matsuyama kuroyanagi nishimura beyond)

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
    fujiki_density | fujiki_reading) printf '%s\n' replications=3 time.duration=2000s time.warmup=500s ;;
    matsuyama_waves) printf '%s\n' replications=3 time.duration=4000s ;;
    matsuyama_*) printf '%s\n' replications=3 time.duration=2500s time.warmup=1000s ;;
    kuroyanagi_* | beyond_*) echo replications=3 ;;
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
      echo "vary.initial.density=$(list veh/km/lane 2 6 10 14 20 26 32 38 42 46 50)"
      ;;
    matsuyama_tolerance)
      echo "vary.initial.density=$(list veh/km/lane 4 8 14 20 26 32)"
      echo "vary.classes.car.lane_change.delta_v=$(list m/s 0 0.5 1 2 3 4 6)"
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

# settled_size STUDY: the paper's own size where that takes under 20 core-minutes, and otherwise the
# quick grid with more seeds.
settled_size() {
  case $1 in
    fujiki_density) printf '%s\n' replications=6 time.duration=2000s time.warmup=500s ;;
    matsuyama_waves) echo replications=3 ;;
    hoshino_* | fujiki_episode | beyond_long_sag) ;;
    *) quick_size "$1" ;;
  esac
  case $1 in
    matsuyama_density) printf '%s\n' replications=20 time.duration=6000s time.warmup=2500s ;;
    matsuyama_tolerance | matsuyama_accel | matsuyama_decel)
      printf '%s\n' replications=12 time.duration=4000s
      ;;
    kuroyanagi_assist) echo replications=6 ;;
    kuroyanagi_detector | kuroyanagi_sluggish) echo replications=12 ;;
    nishimura_speed_capacity) echo replications=32 ;;
    nishimura_*) echo replications=16 ;;
    beyond_merge | beyond_own_lane) echo replications=8 ;;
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
    --settled | --full) size=${1#--} ;;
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
    if [[ $size != full ]]; then
      while read -r setting; do sweep+=(--set "$setting"); done < <("${size}_size" "$study")
    fi
    if grep -q -e --keep-outputs "$file"; then sweep+=(--keep-outputs); fi  # its comment says so
    say "Study $study"
    if $slurm; then
      after+=:$("$root/jobs/slurm/submit" "${sweep[@]}" "$@")
    else
      "$kilopost" "${sweep[@]}" "$@" >&2
    fi
  done
done

if $slurm; then
  sbatch=()
  while (($#)); do
    case $1 in
      --sbatch=*) sbatch+=("${1#*=}") ;;
      --sbatch) sbatch+=("$2") && shift ;;
    esac
    shift
  done
  say "The figures and claims will be in $results/PAPER when this job ends:"
  "$root/jobs/slurm/queue" papers "$results" "${sbatch[@]}" --dependency="$after" \
    -- "$results" "${papers[@]}"
else
  run_python kilopost.papers "$results" "${papers[@]}"
fi
