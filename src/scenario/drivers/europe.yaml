# Drivers of a German or Dutch motorway, who keep to the slow side and overtake on the fast.
#
# Fitted by `jobs/junctions --fit europe` to the merges, exit and lane use of the German A5 on one
# morning of 2001, and to Dutch lane capacities (docs/junctions.md). Some values were then adjusted by
# trials: to slow the jam waves, and to keep figures off the edges of their ranges. The others were
# chosen as plausible. Thin: that road has no speed limit, and no grade was measured, so these drivers
# have no grade response.
car:
  share: rest
  length: 4.5 m
  queue_gap_factor: 2  # fitted, then adjusted
  queue_speed: 45 km/h
  queue_memory: 80 s
  response_time: 0.25 s
  following:
    model: idm_plus
    desired_speed: {normal: [125 km/h, 11.2 km/h]}  # the SD is fitted
    time_gap: {normal: [1 s, 0.15 s]}  # fitted
    min_gap: 1.6 m  # fitted, then adjusted
    accel: 1.76 m/s2  # fitted
    decel: 2.5 m/s2
  lane_change:
    model: motorway
    duration: 2 s
    pause: 1 s
    x0: 378 m  # fitted, then adjusted
    t0: 79.7 s  # fitted
    merge_distance: 568 m  # fitted
    exit_time: 96 s  # fitted, then adjusted
    v_gain: 29 km/h  # fitted, then adjusted
    keep_tolerance: 3.1 km/h  # fitted
    keep_share: 0.0602  # fitted
    give_way: 0.378  # fitted
    room_desire: 0.171  # fitted
    min_time_gap: 0.485 s  # fitted
    courtesy_decel: 1.13 m/s2  # fitted
    urgent_decel: 3.2 m/s2  # chosen by trials
truck:
  share: 10 %
  length: 15 m
  power: 10 W/kg
  max_lane: 2
  queue_gap_factor: 2  # fitted, then adjusted
  queue_speed: 45 km/h
  queue_memory: 80 s
  response_time: 0.25 s
  following:
    model: idm_plus
    desired_speed: {normal: [88 km/h, 4 km/h]}
    time_gap: {normal: [1.4 s, 0.15 s]}
    min_gap: 3 m
    accel: 0.8 m/s2
    decel: 2 m/s2
  lane_change:
    model: motorway
    duration: 2 s
    pause: 1 s
    t0: 79.7 s  # fitted
    merge_distance: 568 m  # fitted
    exit_time: 96 s  # fitted, then adjusted
    v_gain: 11 km/h  # fitted, then adjusted
    room_desire: 0.171  # fitted
    min_time_gap: 0.485 s  # fitted
    courtesy_decel: 1.13 m/s2  # fitted
    urgent_decel: 3.2 m/s2  # chosen by trials
    keep_tolerance: 1 km/h
    keep_share: 0
    give_way: 0
