format: 1
seed: 7
time: {step: 0.2 s, duration: 80 s, warmup: 10 s, start: "00:00"}
road:
  length: 900 m
  lanes: 3
  boundary: open
  start: 0 m
  keep: left
  speed_limit: 100 km/h
  look_ahead: 500 m
  grade: [{at: 300 m, value: 0}, {at: 500 m, value: 3 %}]
  closures: [{from: 700 m, to: 750 m, lanes: [3], begin: 20 s}]
  on_ramps:
    - name: in
      at: 100 m
      merge_length: 150 m
      inflow: {rule: flow, flow: 500 veh/h, arrivals: even, lane: each}
      meter:
        model: alinea
        at: 350 m
        target_occupancy: 0.18
        gain: 70 veh/h
        period: 1 min
        min_rate: 200 veh/h
        max_rate: 1800 veh/h
  off_ramps: [{name: out, at: 600 m, share: 0.2}]
classes:
  car:
    share: rest
    length: 4.5 m
    delay: 0.4 s
    power: 0 w/kg
    rolling_resistance: 0.007
    air_resistance: 0.0625 m/s2
    limit_factor: 1
    max_lane: 8
    following:
      model: idm_plus
      desired_speed: {normal: [100 km/h, 8 km/h]}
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
    grade_response:
      model: recognition
      probability: 0.01
      slowdown_probability: 0.1
      fade_time: 5 s
      threshold: 0.005
      gravity: 9.81 m/s2
  truck:
    share: 0.2
    length: 12 m
    delay: 0 s
    power: 10 w/kg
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
inflow: {rule: flow, flow: 3000 veh/h, arrivals: poisson, lane: each}
detectors: [{name: middle, at: 450 m, period: 30 s}]
output: {final_state: true, trips: true, field: {dx: 300 m, dt: 30 s}}
safety: {time_to_collision: 3 s, hard_braking: 3 m/s2}
