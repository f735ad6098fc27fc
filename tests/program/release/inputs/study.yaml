# Every key of a study.
format: 1
scenario: lane.json
replications: 2
set: {time.warmup: 30 s}
cases:
  - {classes.car.following.time_gap: 1 s}
  - {classes.car.following.time_gap: 1.5 s, classes.car.delay: 0.5 s}
vary:
  road.speed_limit: [80 km/h]
  inflow.min_gap: {from: 40 m, to: 80 m, step: 40 m}
