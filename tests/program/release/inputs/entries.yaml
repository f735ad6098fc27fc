# The ways to enter a road that corridor.yaml leaves out.
time: {step: 0.5 s, duration: 1 min}
road:
  length: 1 km
  lanes: 2
  grade: 1 %
  on_ramps:
    - {name: side, at: 400 m, inflow: {rule: gap, min_gap: 150 m, min_speed: 20 km/h}}
classes:
  car:
    share: [{at: 0 s, value: 1}, {at: 1 min, value: 100 %}]
    following: {model: idm}
    lane_change: {model: mobil}
initial: {count: 6}
inflow:
  flow: [{at: 0 s, value: 500 veh/h/lane}, {at: 1 min, value: 700 veh/h/lane}]
  arrivals: poisson
  lane: random
  speed: 90 km/h
