# Nishimura's automated cars where a ramp of 600 veh/h joins 3,600 on three lanes.
format: 1
scenario: ../nishimura.yaml
replications: 10
set:
  output: null
  detectors: null
  time.duration: 35 min
  classes.automated.lane_change.goal_lane: none
  classes.human.lane_change.goal_lane: none
  inflow.flow: 1200 veh/h/lane
  road.on_ramps: [{name: ramp, at: 1.5 km, merge_length: 300 m, inflow: {flow: 600 veh/h}}]
vary:
  classes.automated.following.time_gap: [0.5 s, 1 s, 1.69 s]
  classes.automated.share: [0, 0.2, 0.4, 0.6, 0.8, 1]
