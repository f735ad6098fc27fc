# A corridor with the demand and the stations of measured loop data.
# The loops do not show where exactly the ramps are, nor how people drive: correct the geometry
# from a map, then fit the drivers with kilopost-calibrate.
format: 1
seed: 1
time:
  start: "06:00"
  step: 0.1 s
  duration: 1200 s
  # The road starts empty. This is the time to fill it at 80 km/h, in whole five minutes.
  warmup: 5 min
road:
  start: 0.5 km
  length: 4 km
  lanes: 2
  boundary: open
  on_ramps:
    - name: on_ramp_1
      at: 3.5 km  # somewhere from 3 to 4
      merge_length: 250 m
      inflow:
        flow: {file: on_ramp_1.csv, interpolation: step}
        arrivals: even
  off_ramps:
    - name: off_ramp_1
      at: 2.5 km  # somewhere from 2 to 3
      share: {file: off_ramp_1.csv, interpolation: step}
inflow:
  flow: {file: inflow.csv, interpolation: step}
  arrivals: even
classes:  # the drivers of Schakel, Knoop and van Arem (2012)
  car:
    share: rest
    length: 4.5 m
    following:
      model: idm_plus
      desired_speed: {normal: [123.7 km/h, 12 km/h]}
      time_gap: 1.2 s
      min_gap: 3 m
      accel: 1.25 m/s2
      decel: 2.09 m/s2
    lane_change: {model: lmrs}
detectors:
  - {name: km1, at: 1 km, period: 120 s}
  - {name: km2, at: 2 km, period: 120 s}
  - {name: km3, at: 3 km, period: 120 s}
  - {name: km4, at: 4 km, period: 120 s}
