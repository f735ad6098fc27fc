# The A5 southbound at Friedberg, on the morning of 2001-06-11. jobs/a5 copies this file beside the
# demand that it builds from the loop data. docs/a5.md gives the method and the scores.
format: 1
seed: 1
time: {start: "05:15", step: 0.5 s, duration: 195 min, warmup: 15 min}
road:
  start: 464.15 km  # 1 km before the first station, so that a queue can pass it
  length: 13.35 km
  lanes: 3
  keep: right
  look_ahead: 300 m
  off_ramps:
    - {name: exit, at: 470.4 km, share: {file: off_ramp_1.csv}}
  # The junction adds up to 2,400 veh/h, about twice what one merge lane delivers into a queue.
  # Three in a row stand in for it, each with a third of the flow.
  on_ramps:
    - {name: entry_1, at: 470.85 km, merge_length: 220 m, inflow: {flow: {file: on_ramp_1.csv}}}
    - {name: entry_2, at: 471.08 km, merge_length: 220 m, inflow: {flow: {file: on_ramp_2.csv}}}
    - {name: entry_3, at: 471.31 km, merge_length: 220 m, inflow: {flow: {file: on_ramp_3.csv}}}
inflow:
  flow: {file: inflow.csv}
classes:
  car:
    share: rest
    length: 4.5 m
    following:
      model: idm_plus
      desired_speed: {normal: [132 km/h, 12 km/h]}
      time_gap: 1.1772 s  # fitted
      accel: 1.3428 m/s2  # fitted
    lane_change:
      model: lmrs
      duration: 1.5 s  # fitted
      t0: 70 s
      v_gain: 51.65 km/h  # fitted
      min_time_gap: 0.35 s
  truck:
    share: {file: truck_share.csv}
    length: 15 m
    max_lane: 2  # trucks keep out of the fastest lane
    following:
      model: idm_plus
      desired_speed: 92 km/h
      time_gap: 1 s
      accel: 1.3 m/s2
    lane_change: {model: lmrs, duration: 2 s}
detectors:
  - {at: 465.15 km}
  - {at: 466.65 km}
  - {at: 468.35 km}
  - {at: 469.88 km}
  - {at: 470.45 km}
  - {at: 471.55 km}
  - {at: 473 km}
  - {at: 474 km}
  - {at: 475 km}
  - {at: 476.3 km}
  - {at: 477.4 km}
