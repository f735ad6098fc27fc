# Every key of an open road, of its demand and of what is measured on it.
format: 1
seed: 7
time: {step: 0.5 s, duration: 4 min, warmup: 1 min, start: "06:00"}
road:
  length: 4 km
  lanes: 3
  boundary: open
  start: 10 kp
  keep: right
  speed_limit: 75 mph
  look_ahead: 300 m
  grade: [{at: 10.5 km, value: -0.5 %}, {at: 11 km, value: 20 ‰}]
  sections:
    - {name: zone, from: 10.2 km, to: 10.6 km, speed_limit: 80 km/h, begin: "06:01", end: 3 min}
    - {from: 13.6 km, to: 14 km, lanes: 2, side: fast}
  closures:
    - {name: works, from: 13.1 km, to: 13.2 km, lanes: [3], begin: 30 s, end: "06:02"}
  on_ramps:
    - name: east
      at: 11 km
      merge_length: 200 m
      inflow:
        rule: flow
        flow: {file: series.csv, column: ramp_veh_h, interpolation: step, origin: midnight}
        arrivals: even
        lane: each
        speed: 60 km/h
      meter: {model: fixed, rate: 600 veh/h}
    - name: west
      at: 12 km
      inflow: {flow: [{at: 0 s, value: 2 veh/min}, {at: 4 min, value: 4 veh/min}]}
      meter:
        model: alinea
        at: 12.4 km
        target_occupancy: 15 %
        gain: 60 veh/h
        period: 30 s
        min_rate: 300 veh/h
        max_rate: 1500 veh/h
  off_ramps:
    - {name: town, at: 11.7 km, share: [{at: "06:00", value: 10 %}, {at: "06:04", value: 0.2}]}
    - name: port
      at: 12.8 km
      share: {file: series.csv, column: exit_share, interpolation: linear, origin: midnight}
classes:
  car:
    share: rest
    following: {model: idm_plus, desired_speed: {normal: [120 km/h, 8 km/h]}}
    lane_change: {model: lmrs}
  大型:
    share: {file: series.csv, column: truck_share, interpolation: step, origin: midnight}
    length: {uniform: [12 m, 16 m]}
    delay: 0.5 s
    power: 9 kW/t
    rolling_resistance: 0.008
    air_resistance: 0.07 m/s2
    limit_factor: 0.9
    max_lane: 2
    following: {model: idm, desired_speed: 85 km/h}
    lane_change: {model: mobil}
    grade_response: {model: goni_ros}
    assist: {ratio: 50 %, braking: 0.4 m/s2}
initial: {density: 3 veh/km/lane, speed: 80 km/h, placement: even}
inflow:
  flow: {file: series.csv, column: main_veh_h, interpolation: linear, origin: midnight}
detectors:
  - {name: before, at: 10.8 km, period: 2 min}
  - {every: 1 km, from: 11.5 km, to: 13 km, period: 90 s}
output:
  final_state: true
  trips: true
  field: {dx: 1 km, dt: 1 min}
  trajectories: {every: 30 s, from: 11 km, to: 13 km, begin: 1 min, end: "06:03", sample: 50 %}
safety: {time_to_collision: 4 s, hard_braking: 2.5 m/s2}
