format: 1
scenario: scenario.yaml
replications: 2
cases:
  - {classes.car.following.time_gap: 1 s}
  - {classes.car.following.time_gap: 1.5 s, classes.car.delay: 0.5 s}
vary: {road.speed_limit: [80 km/h], inflow.min_gap: [40 m, 80 m]}
