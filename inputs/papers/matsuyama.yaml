# Matsuyama, Yanagihara and Oneyama: a two-lane ring where drivers change speed at constant rates
# and take 4.6 s to change lane, with the values of the paper's table 1. See
# docs/models/spacing_speed.md and docs/models/matsuyama.md.
#
# As written this is condition II-2. The other two are
#   II-1   --set classes.car.following.jam_spacing=0m
#   I      the same, and --set classes.car.following.response=instant
format: 1
seed: 1
# 100 records of 125 s. The paper gives neither the step nor the warm-up.
time: {step: 0.2 s, duration: 15000 s, warmup: 2500 s}
road: {length: 5 km, lanes: 2, boundary: ring}
classes:
  car:
    length: 9.5 m  # the paper equates it with min_spacing; a little less, so that cars never touch
    following:
      model: spacing_speed
      response: gradual
      desired_speed: {normal: [20 m/s, 2.5 m/s]}
      reaction_time: 2 s
      jam_spacing: 10 m
      min_spacing: 10 m
      accel: 0.2 m/s2
      decel: 0.3 m/s2
      hard_braking: at_once
    lane_change:
      model: matsuyama
      delta_v: 0 m/s
      headway: 2 s
      duration: 4.6 s
      pause: 3 s
      # As the text has it: a held driver changes wherever the lags of figure 8 allow.
      measured: lag
      target: any
      return: never
initial: {density: 30 veh/km/lane, placement: random}
detectors:
  - {name: loop, at: 2.5 km, period: 125 s}
output:
  field: {dx: 50 m, dt: 10 s}
  trajectories: {every: 1 s, begin: 2500 s, end: 2800 s}
