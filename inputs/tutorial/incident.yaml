# An incident closes one of two lanes for ten minutes. docs/tutorial.md starts from it.
format: 1
seed: 1
time: {step: 0.2 s, duration: 45 min, warmup: 5 min}
road:
  length: 8 km
  lanes: 2
  boundary: open
  closures:
    - {lanes: [1], from: 6 km, to: 6.1 km, begin: 10 min, end: 20 min}
inflow: {flow: 2800 veh/h, arrivals: poisson}
drivers: europe  # cars and 10 % trucks
detectors:
  - {name: upstream, at: 5 km, period: 1 min}
  - {name: downstream, at: 7 km, period: 1 min}
output:
  trips: true
  energy: true
  travel_times: [{name: road, from: 0 km, to: 8 km}]
  field: {dx: 100 m, dt: 30 s}
