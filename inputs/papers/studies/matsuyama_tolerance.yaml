# Matsuyama et al., figures 18 to 20: flow against the loss of speed that drivers put up with.
# The paper's text gives no range for delta_v.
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
  classes.car.lane_change.delta_v: {from: 0 m/s, to: 6 m/s, step: 0.5 m/s}
