format: 1
seed: 5
time: {step: 0.5, duration: 120, warmup: 30 s, start: "00:00"}
road:
  length: 1000
  lanes: 1
  boundary: open
  start: 0 m
  keep: left
  speed_limit: 80 km/h
  look_ahead: 500 m
classes:
  car:
    share: 1
    length: 4.5 m
    delay: 0 s
    power: 0 w/kg
    rolling_resistance: 0.007
    air_resistance: 0.0625 m/s2
    limit_factor: 1
    max_lane: 8
    following:
      model: idm
      desired_speed: 120 km/h
      max_decel: 9 m/s2
      time_gap: 1 s
      min_gap: 3 m
      accel: 1.25 m/s2
      decel: 2.09 m/s2
      free_road: idm
inflow: {rule: gap, min_gap: 40 m, min_speed: 5}
detectors: [{name: middle, at: 500, period: 1 min}]
output: {final_state: false, trips: false}
safety: {time_to_collision: 3 s, hard_braking: 3 m/s2}
