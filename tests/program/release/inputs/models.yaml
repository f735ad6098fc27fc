# Every parameter of every continuous model, and every key of a variant.
time: {duration: 20 s}
road: {length: 3 km, lanes: 2, boundary: ring, keep: left, grade: {file: profile.csv}}
classes:
  lead:
    share: 0
    following: {model: replay, desired_speed: 100 km/h, max_decel: 8 m/s2, file: speeds.csv}
  mixed:
    share: 1
    following: &idm
      model: idm
      <<: &any {desired_speed: 100 km/h, max_decel: 8 m/s2}
      time_gap: 1.3 s
      min_gap: 2.5 m
      accel: 1.2 m/s2
      decel: 2 m/s2
      free_road: constant
    variants:
      - name: heavy
        weight: 2
        length: 12 m
        delay: {uniform: [0.2 s, 0.6 s]}
        power: 10 W/kg
        rolling_resistance: 0.008
        air_resistance: 0.07 m/s2
        limit_factor: 1.1
        max_lane: 1
        assist: {ratio: 0.5, braking: 0.4 m/s2}
        lane_change: {model: mobil, duration: 1 s, pause: 2 s, politeness: 0.3, threshold: 0.1 m/s2,
                      bias: 0.3 m/s2, safe_decel: 3 m/s2}
        grade_response: {model: recognition, probability: 0.02, slowdown_probability: 0.2,
                         fade_time: 4 s, threshold: 0.4 %, gravity: 9.8 m/s2}
      - following: {<<: *idm, model: idm_plus, free_road: idm}
        lane_change:
          model: lmrs
          <<: &desire {duration: 2 s, pause: 1 s, d_free: 0.35, d_sync: 0.55, d_coop: 0.75,
                       x0: 280 m, t0: 40 s, v_gain: 60 km/h, v_crit: 50 km/h, goal_lane: none}
          min_time_gap: 0.6 s
          relaxation_time: 20 s
        grade_response: {model: goni_ros, sensitivity: 20 m/s2, compensation_rate: 0.0002 /s}
      - lane_change: {<<: *desire, model: nishimura}
      - following: {<<: *any, model: gm, gain: 11, m: 0, l: 1, closing_gain: 13, closing_m: 0.1,
                    closing_l: 1.1, speed_floor: 2 m/s, sensitivity: 0.2 /s, entry_time_gap: 2.5 s}
      - following: &ov {<<: *any, model: ov, sensitivity: 1.8 /s, inflection: 24 m, width: 12 m,
                        jam_spacing: 8 m}
      - following: {<<: *ov, model: fvdm, speed_gain: 0.6 /s}
      - following: &acc {<<: *any, model: acc, time_gap: 1.2 s, min_gap: 2.5 m, accel: 1.8 m/s2,
                         decel: 3 m/s2, gap_gain: 0.2 /s2, speed_gain: 0.08 /s,
                         closing_gap_gain: 0.05 /s2, closing_speed_gain: 0.7 /s, cruise_gain: 0.3 /s}
      - following: {<<: *acc, model: cacc, acc_time_gap: 1.4 s, kp: 0.4 /s, kd: 0.2,
                    control_period: 100 ms}
      - following: {<<: *any, model: krauss, time_gap: 1.1 s, min_gap: 2 m, accel: 2.5 m/s2,
                    decel: 4 m/s2, sigma: 0.4, update: ballistic}
      - following: {<<: *any, model: gipps, reaction_time: 0.7 s, min_gap: 2.5 m, accel: 1.6 m/s2,
                    decel: 3.2 m/s2, leader_decel: 3.5 m/s2}
      - following: {<<: *any, model: spacing_speed, reaction_time: 1.8 s, jam_spacing: 9 m,
                    min_spacing: 9 m, accel: 0.3 m/s2, decel: 0.4 m/s2, response: instant}
        lane_change: {model: matsuyama, duration: 4 s, pause: 2 s, delta_v: 1 m/s, headway: 1.5 s,
                      return: never}
initial: {file: vehicles.csv}
