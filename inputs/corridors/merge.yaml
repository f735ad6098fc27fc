# An on-ramp joins two lanes, and for a time the two demands add up to more than the merge carries.
# The demand is invented. The study merge_meter.yaml holds the excess on the ramp with a meter.
format: 1
seed: 1
time: {start: "06:30", step: 0.25 s, duration: 2 h, warmup: 5 min}
road:
  length: 8 km
  lanes: 2
  on_ramps:
    - name: town
      at: 6 km  # where the merge lane starts
      merge_length: 300 m
      inflow:
        arrivals: poisson
        flow:
          - {at: "06:30", value: 300 veh/h}
          - {at: "07:00", value: 1000 veh/h}
          - {at: "07:20", value: 1000 veh/h}
          - {at: "07:40", value: 300 veh/h}
drivers: europe
classes: {truck: {share: 8 %}}
inflow:
  flow:
    - {at: "06:30", value: 2200 veh/h}
    - {at: "07:00", value: 3300 veh/h}
    - {at: "07:20", value: 3300 veh/h}
    - {at: "07:50", value: 1800 veh/h}
detectors:
  - {name: before, at: 5.5 km, period: 5 min}
  - {name: after, at: 7 km, period: 5 min}
output:
  field: {dx: 100 m, dt: 30 s}
  trips: true  # by origin, to compare the ramp's trips with the motorway's
  travel_times: [{name: motorway, from: 0 km, to: 8 km}]
