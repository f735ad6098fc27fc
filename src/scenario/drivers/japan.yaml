# Drivers of a Japanese expressway, who are slow to make up for a climb and so jam at sags.
#
# Fitted by `jobs/junctions --fit japan` to the two flows that the abstract of Koshi et al. (1992)
# gives for two-lane sags (docs/junctions.md). Thin: two figures cannot fix three values, and no
# Japanese lane use or junction was measured. The rest is close to Europe's, or was chosen as
# plausible.
car:
  share: rest
  length: 4.5 m
  queue_gap_factor: 1.64  # fitted
  response_time: 0.25 s
  following:
    model: idm_plus
    desired_speed: {normal: [105 km/h, 11 km/h]}
    time_gap: {normal: [1.14 s, 0.15 s]}  # fitted
    min_gap: 2.19 m
    accel: 1.76 m/s2
    decel: 2.5 m/s2
  lane_change:
    model: motorway
    duration: 2 s
    pause: 1 s
    x0: 378 m
    t0: 79.7 s
    merge_distance: 568 m
    exit_time: 96 s
    v_gain: 29 km/h
    keep_tolerance: 3.1 km/h
    keep_share: 0.0602
    give_way: 0.378
    room_desire: 0.171
    min_time_gap: 0.485 s
    courtesy_decel: 1.13 m/s2
    urgent_decel: 3.2 m/s2  # chosen by trials
  grade_response:
    model: goni_ros
    compensation_rate: 7.57e-05  # fitted
truck:
  share: 10 %
  length: 12 m
  power: 10 W/kg
  max_lane: 2
  queue_gap_factor: 1.64  # fitted
  response_time: 0.25 s
  following:
    model: idm_plus
    desired_speed: {normal: [82 km/h, 2.5 km/h]}
    time_gap: {normal: [1.6 s, 0.15 s]}
    min_gap: 3 m
    accel: 0.8 m/s2
    decel: 2 m/s2
  lane_change:
    model: motorway
    duration: 2 s
    pause: 1 s
    t0: 79.7 s
    merge_distance: 568 m
    exit_time: 96 s
    v_gain: 11 km/h
    room_desire: 0.171
    min_time_gap: 0.485 s
    courtesy_decel: 1.13 m/s2
    urgent_decel: 3.2 m/s2  # chosen by trials
    keep_tolerance: 1 km/h
    keep_share: 0
    give_way: 0
  grade_response:
    model: goni_ros
    compensation_rate: 7.57e-05  # fitted
