# Nishimura's automated cars with the fast lane kept for them, and without, under a demand of
# 5,100 veh/h that people alone cannot carry.
format: 1
scenario: ../nishimura.yaml
replications: 10
set:
  output: null
  detectors: null
  time.duration: 35 min
  classes.automated.lane_change.goal_lane: none
  classes.human.lane_change.goal_lane: none
  inflow.flow: 1700 veh/h/lane
cases:
  - {road.restrictions: null}
  - {road.restrictions: [{from: 0 km, to: 3 km, lanes: [3], only: [automated]}]}
vary:
  classes.automated.following.time_gap: [0.5 s, 1 s]
  classes.automated.share: [0.1, 0.2, 0.3, 0.4, 0.5, 0.7, 0.9]
