# Drivers of a Japanese expressway, who are slow to make up for a climb and so jam at sags.
#
# Fitted by `jobs/junctions --fit japan` to the two flows that the abstract of Koshi et al. (1992)
# gives for two-lane sags (docs/junctions.md). Thin: two figures cannot fix three values, and no
# Japanese lane use or junction was measured. The speeds and sizes were chosen as plausible, and the
# rest is Europe's.
car:
  share: rest
  length: 4.5 m
  queue_gap_factor: 1.48  # fitted
  following:
    model: idm_plus
    desired_speed: {normal: [105 km/h, 11 km/h]}
    time_gap: {normal: [1.23 s, 0.15 s]}  # fitted
    min_gap: 1.9 m
    accel: 1.51 m/s2
    decel: 2.5 m/s2
  lane_change:
    model: motorway
    duration: 2.5 s
    pause: 1 s
    x0: 373 m
    t0: 73.8 s
    exit_time: 87.7 s
    v_gain: 27 km/h
    keep_tolerance: 2.87 km/h
    keep_share: 0.204
    give_way: 0.227
    room_desire: 0.249
    min_time_gap: 0.577 s
    courtesy_decel: 1.03 m/s2
  grade_response:
    model: goni_ros
    compensation_rate: 0.000114  # fitted
truck:
  share: 10 %
  length: 12 m
  power: 10 W/kg
  max_lane: 2
  queue_gap_factor: 1.48  # fitted
  following:
    model: idm_plus
    desired_speed: {normal: [82 km/h, 2.5 km/h]}
    time_gap: {normal: [1.6 s, 0.15 s]}
    min_gap: 3 m
    accel: 0.8 m/s2
    decel: 2 m/s2
  lane_change:
    model: motorway
    duration: 2.5 s
    pause: 1 s
    t0: 73.8 s
    exit_time: 87.7 s
    v_gain: 11.8 km/h
    room_desire: 0.249
    min_time_gap: 0.577 s
    courtesy_decel: 1.03 m/s2
    keep_tolerance: 1 km/h
    keep_share: 0
    give_way: 0
  grade_response:
    model: goni_ros
    compensation_rate: 0.000114  # fitted
