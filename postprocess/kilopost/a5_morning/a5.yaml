# The A5 southbound at Friedberg, on the morning of 2001-06-11. jobs/a5 copies this file beside the
# demand that it builds from the loop data. docs/measured-roads.md says more.
format: 1
seed: 1
time: {start: "05:15", step: 0.5 s, duration: 195 min, warmup: 15 min}
road:
  start: 464.15 km  # 1 km before the first station, so that a queue can pass it
  length: 13.35 km
  lanes: 3
  keep: right
  off_ramps:
    - {name: exit, at: 470.4 km, share: {file: off_ramp_1.csv}}
  # The junction adds up to 2,400 veh/h, which takes a ramp of two lanes. They end one after the other.
  sections:
    - {from: 470.98 km, to: 471.27 km, lanes: 5}
    - {from: 471.27 km, to: 471.53 km, lanes: 4}
    # Capacity is local: without this the merge seldom breaks down at the measured flows.
    - {name: past_merge, from: 471.4 km, to: 471.9 km, time_gap_factor: 1.15}
  on_ramps:
    - {name: entry, at: 470.98 km, merge_length: 0 m, inflow: {flow: {file: on_ramp_1.csv}}}
inflow:
  flow: {file: inflow.csv}
drivers: europe
classes:  # these values and that factor were fitted to this morning
  car:
    queue_gap_factor: 1.1
    following:
      desired_speed: {normal: [132 km/h, 13 km/h]}
      time_gap: {normal: [1.24 s, 0.15 s]}
      min_gap: 3.1 m
      accel: 1.47 m/s2
    lane_change:
      v_gain: 11 km/h
      # These three let the ramp's whole flow into the queue.
      duration: &duration 1.5 s
      merge_distance: &merge_distance 700 m
      room_desire: &room_desire 0.53
  truck:
    share: {file: truck_share_past_merge.csv}
    queue_gap_factor: 1.6
    lane_change: {duration: *duration, merge_distance: *merge_distance, room_desire: *room_desire}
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
