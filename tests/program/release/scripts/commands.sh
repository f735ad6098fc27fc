#!/usr/bin/env bash
# Every command and option. Run it beside inputs/; it writes results/ and scratch/.
set -euxo pipefail

exits() { # STATUS COMMAND...
  local status=0
  "${@:2}" || status=$?
  [[ $status == "$1" ]]
}

kilopost --version
kilopost -h
kilopost schema >kilopost.schema.json
kilopost models
kilopost models idm_plus
kilopost init
kilopost init papers/sag -o scratch/examples
kilopost init incident --output scratch/examples
kilopost check scratch/examples/sag.yaml --ranks 4 --set time.duration=2h
kilopost check inputs/study.yaml
exits 2 kilopost check inputs/lane.json --set road.lnes=2

for name in corridor models cells entries; do
  kilopost run "inputs/$name.yaml" -o "results/$name" -q
done
kilopost run inputs/corridor.yaml -o results/changed --quiet \
  --set time.duration=2min \
  --set 'classes.car.following={model: krauss}' \
  --set road.on_ramps.east.inflow.flow=900veh/h \
  --set detectors.0.at=10.9km \
  --set 'detectors.exit={at: 13.9 km}' \
  --set output=null

run=(kilopost run inputs/corridor.yaml --output scratch/run)
exits 75 "${run[@]}" --stop-at 1min --checkpoint-every 30min --max-walltime 12:00:00
mpirun -n 2 "${run[@]}" --resume
cmp results/corridor/summary.json scratch/run/summary.json
exits 2 "${run[@]}"
tuning=(--threads 2 --simd scalar --block-vehicles 16 --exchange-every 1 --balance-every 50)
"${run[@]}" --overwrite "${tuning[@]}"
cmp results/corridor/trips.csv scratch/run/trips.csv

kilopost sweep inputs/study.yaml -o results/sweep --keep-outputs -q --set seed=5
sweep=(kilopost sweep inputs/study.yaml --output scratch/sweep --quiet --set seed=5)
"${sweep[@]}" --shard 0/2 --max-walltime 50min
exits 1 kilopost merge scratch/sweep
"${sweep[@]}" --shard 1/2 --resume
kilopost merge scratch/sweep
cmp results/sweep/results.csv scratch/sweep/results.csv
"${sweep[@]}" --overwrite --ranks-per-run 1 "${tuning[@]}"
cmp results/sweep/runs.csv scratch/sweep/runs.csv
kilopost-report scratch/sweep --measure speed_km_h

measured=(inputs/export.csv --period 6:00-6:20 --column speed=V_avg --unit speed=km/h
  --lane '0=total' --direction up --missing=-1 --encoding cp1252 --decimal ',' --stamped-at-end
  --decreasing --skip 2.5)
kilopost-demand "${measured[@]}" -o results/demand --every 4min --off-ramp 2:3 --on-ramp 3:4 \
  --hold-inflow 6:16 --overwrite
kilopost-calibrate results/demand/corridor.yaml "${measured[@]}" --output results/calibration \
  --fit classes.car.following.time_gap=0.9s:1.6s:0.1s --hold-out 6:15-6:20 --hold-out-stations 2 \
  --set output=null --generations 1 --population 5 --replications 1 --check-seeds 1 \
  --geh-weight 1 --seed 3 --ranks 1 --congested 50 --overwrite
kilopost-compare results/calibration/best "${measured[@]}" --congested 50 -o results/comparison
