format: 1
seed: 2
time: {step: 0.1 s, duration: 1200 s, warmup: 5 min, start: "06:00"}
road:
  length: 4 km
  lanes: 2
  boundary: open
  start: 0.5 km
  keep: left
  look_ahead: 500 m
  on_ramps:
    - name: on_ramp_1
      at: 3.5 km
      merge_length: 250 m
      inflow:
        rule: flow
        flow: {file: inputs/on_ramp_1.csv, interpolation: step, origin: start}
        arrivals: even
        lane: each
  off_ramps:
    - name: off_ramp_1
      at: 2.5 km
      share: {file: inputs/off_ramp_1.csv, interpolation: step, origin: start}
classes:
  car:
    share: rest
    length: 4.5 m
    delay: 0 s
    power: 0 w/kg
    rolling_resistance: 0.007
    air_resistance: 0.0625 m/s2
    limit_factor: 1
    max_lane: 8
    following:
      model: idm_plus
      desired_speed: {normal: [123.7 km/h, 12 km/h]}
      max_decel: 9 m/s2
      time_gap: 1.2 s
      min_gap: 3 m
      accel: 1.25 m/s2
      decel: 2.09 m/s2
      free_road: idm
    lane_change:
      model: lmrs
      duration: 3 s
      pause: 0 s
      d_free: 0.365
      d_sync: 0.577
      d_coop: 0.788
      x0: 295 m
      t0: 43 s
      v_gain: 69.6 km/h
      v_crit: 60 km/h
      goal_lane: none
      min_time_gap: 0.56 s
      relaxation_time: 25 s
inflow:
  rule: flow
  flow: {file: inputs/inflow.csv, interpolation: step, origin: start}
  arrivals: even
  lane: each
detectors:
  - {name: km1, at: 1 km, period: 120 s}
  - {name: km2, at: 2 km, period: 120 s}
  - {name: km3, at: 3 km, period: 120 s}
  - {name: km4, at: 4 km, period: 120 s}
output: {final_state: false, trips: false}
safety: {time_to_collision: 3 s, hard_braking: 3 m/s2}
