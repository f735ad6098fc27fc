# Drivers of a German or Dutch motorway, who keep to the slow side and overtake on the fast.
#
# Fitted by `jobs/junctions --fit europe` to the merges, exit and lane use of the German A5 on one
# morning of 2001, and to Dutch lane capacities (docs/junctions.md). The other values were chosen as
# plausible. Thin: that road has no speed limit, and no grade was measured, so these drivers have
# no grade response.
car:
  share: rest
  length: 4.5 m
  queue_gap_factor: 1.38  # fitted
  following:
    model: idm_plus
    desired_speed: {normal: [125 km/h, 14 km/h]}
    time_gap: {normal: [1.07 s, 0.15 s]}  # fitted
    min_gap: 1.9 m  # fitted
    accel: 1.51 m/s2  # fitted
    decel: 2.5 m/s2
  lane_change:
    model: motorway
    duration: 2.5 s
    pause: 1 s
    x0: 373 m  # fitted
    t0: 73.8 s  # fitted
    exit_time: 87.7 s  # fitted
    v_gain: 27 km/h  # fitted
    keep_tolerance: 2.87 km/h  # fitted
    keep_share: 0.204  # fitted
    give_way: 0.227  # fitted
    room_desire: 0.249  # fitted
    min_time_gap: 0.577 s  # fitted
    courtesy_decel: 1.03 m/s2  # fitted
truck:
  share: 10 %
  length: 15 m
  power: 10 W/kg
  max_lane: 2
  queue_gap_factor: 1.38  # fitted
  following:
    model: idm_plus
    desired_speed: {normal: [88 km/h, 3.5 km/h]}
    time_gap: {normal: [1.4 s, 0.15 s]}
    min_gap: 3 m
    accel: 0.8 m/s2
    decel: 2 m/s2
  lane_change:
    model: motorway
    duration: 2.5 s
    pause: 1 s
    t0: 73.8 s  # fitted
    exit_time: 87.7 s  # fitted
    v_gain: 11.8 km/h  # fitted
    room_desire: 0.249  # fitted
    min_time_gap: 0.577 s  # fitted
    courtesy_decel: 1.03 m/s2  # fitted
    keep_tolerance: 1 km/h
    keep_share: 0
    give_way: 0
