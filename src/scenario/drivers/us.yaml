# Drivers of a US freeway, who overtake on either side. Trucks are longer and faster than Europe's.
#
# Fitted by `jobs/junctions --fit us` to a work zone and a weave of the Highway Capacity Manual,
# whose figures are second-hand (docs/junctions.md). Thin: no US lane use, merge or speed was
# measured. The rest is close to Europe's, or was chosen as plausible.
car:
  share: rest
  length: 4.5 m
  queue_gap_factor: 1.05  # fitted
  response_time: 0.25 s
  following:
    model: idm_plus
    desired_speed: {normal: [115 km/h, 9 km/h]}
    time_gap: {normal: [1.32 s, 0.15 s]}  # fitted
    min_gap: 2.19 m
    accel: 1.76 m/s2
    decel: 2.5 m/s2
  lane_change:
    model: motorway
    duration: 2 s
    pause: 1 s
    x0: 378 m
    t0: 51.1 s  # fitted
    merge_distance: 568 m
    exit_time: 96 s
    v_gain: 29 km/h
    keep_tolerance: 3.1 km/h
    keep_share: 0.0602
    give_way: 0.378
    room_desire: 0.171
    min_time_gap: 0.485 s
    courtesy_decel: 1.15 m/s2  # fitted
    urgent_decel: 3.2 m/s2  # chosen by trials
    v_crit: 200 km/h
truck:
  share: 10 %
  length: 20 m
  power: 9 W/kg
  max_lane: 2
  queue_gap_factor: 1.05  # fitted
  response_time: 0.25 s
  following:
    model: idm_plus
    desired_speed: {normal: [102 km/h, 5 km/h]}
    time_gap: {normal: [1.5 s, 0.15 s]}
    min_gap: 3 m
    accel: 0.8 m/s2
    decel: 2 m/s2
  lane_change:
    model: motorway
    duration: 2 s
    pause: 1 s
    t0: 51.1 s  # fitted
    merge_distance: 568 m
    exit_time: 96 s
    v_gain: 11 km/h
    room_desire: 0.171
    min_time_gap: 0.485 s
    courtesy_decel: 1.15 m/s2  # fitted
    urgent_decel: 3.2 m/s2  # chosen by trials
    keep_tolerance: 1 km/h
    keep_share: 0
    give_way: 0
    v_crit: 200 km/h
