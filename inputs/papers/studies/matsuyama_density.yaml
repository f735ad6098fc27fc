# Matsuyama et al., figures 15 to 17: flow against density under the three conditions.
# Run it with --keep-outputs, for the records of 125 s.
format: 1
scenario: ../matsuyama.yaml
replications: 10
set: {output: null}
cases:
  - {classes.car.following.response: instant, classes.car.following.jam_spacing: 0 m}   # I
  - {classes.car.following.response: gradual, classes.car.following.jam_spacing: 0 m}   # II-1
  - {classes.car.following.response: gradual, classes.car.following.jam_spacing: 10 m}  # II-2
vary:
  initial.density: {from: 2 veh/km/lane, to: 50 veh/km/lane, step: 2 veh/km/lane}
