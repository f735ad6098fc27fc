# Drivers of a US freeway, who overtake on either side. Trucks are longer and faster than Europe's.
#
# Fitted by `jobs/junctions --fit us` to a work zone and a weave of the Highway Capacity Manual,
# whose figures are second-hand (docs/junctions.md). Thin: no US lane use, merge or speed was
# measured. The speeds and sizes were chosen as plausible, and the rest is Europe's.
car:
  share: rest
  length: 4.5 m
  queue_gap_factor: 1.1  # fitted
  following:
    model: idm_plus
    desired_speed: {normal: [115 km/h, 9 km/h]}
    time_gap: {normal: [1.34 s, 0.15 s]}  # fitted
    min_gap: 1.9 m
    accel: 1.51 m/s2
    decel: 2.5 m/s2
  lane_change:
    model: motorway
    duration: 2.5 s
    pause: 1 s
    x0: 373 m
    t0: 42.5 s  # fitted
    exit_time: 87.7 s
    v_gain: 27 km/h
    keep_tolerance: 2.87 km/h
    keep_share: 0.204
    give_way: 0.227
    room_desire: 0.249
    min_time_gap: 0.577 s
    courtesy_decel: 1.06 m/s2  # fitted
    v_crit: 200 km/h
truck:
  share: 10 %
  length: 20 m
  power: 9 W/kg
  max_lane: 2
  queue_gap_factor: 1.1  # fitted
  following:
    model: idm_plus
    desired_speed: {normal: [102 km/h, 5 km/h]}
    time_gap: {normal: [1.5 s, 0.15 s]}
    min_gap: 3 m
    accel: 0.8 m/s2
    decel: 2 m/s2
  lane_change:
    model: motorway
    duration: 2.5 s
    pause: 1 s
    t0: 42.5 s  # fitted
    exit_time: 87.7 s
    v_gain: 11.8 km/h
    room_desire: 0.249
    min_time_gap: 0.577 s
    courtesy_decel: 1.06 m/s2  # fitted
    keep_tolerance: 1 km/h
    keep_share: 0
    give_way: 0
    v_crit: 200 km/h
