# Matsuyama et al., figures 5 and 9 to 14: single vehicles at 30 veh/km/lane under the three conditions.
# Run it with --keep-outputs, for the trajectories and the field.
format: 1
scenario: ../matsuyama.yaml
replications: 5
cases:
  - {classes.car.following.response: instant, classes.car.following.jam_spacing: 0 m}   # I
  - {classes.car.following.response: gradual, classes.car.following.jam_spacing: 0 m}   # II-1
  - {classes.car.following.response: gradual, classes.car.following.jam_spacing: 10 m}  # II-2
