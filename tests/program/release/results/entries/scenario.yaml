format: 1
seed: 1
time: {step: 0.5 s, duration: 1 min, warmup: 0 s, start: "00:00"}
road:
  length: 1 km
  lanes: 2
  boundary: open
  start: 0 m
  keep: left
  look_ahead: 500 m
  grade: 1 %
  on_ramps:
    - name: side
      at: 400 m
      merge_length: 250 m
      inflow: {rule: gap, min_gap: 150 m, min_speed: 20 km/h}
classes:
  car:
    share: [{at: 0 s, value: 1}, {at: 1 min, value: 100 %}]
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
      time_gap: 1.2 s
      min_gap: 3 m
      accel: 1.25 m/s2
      decel: 2.09 m/s2
      free_road: idm
    lane_change:
      model: mobil
      duration: 0 s
      pause: 0 s
      politeness: 0.2
      threshold: 0.2 m/s2
      bias: 0.2 m/s2
      safe_decel: 4 m/s2
initial: {count: 6, speed: 0 m/s, placement: even}
inflow:
  rule: flow
  flow: [{at: 0 s, value: 500 veh/h/lane}, {at: 1 min, value: 700 veh/h/lane}]
  arrivals: poisson
  lane: random
  speed: 90 km/h
output: {final_state: false, trips: false}
safety: {time_to_collision: 3 s, hard_braking: 3 m/s2}
