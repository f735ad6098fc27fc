# A two-lane expressway sag with trucks: a 0.5 % descent turns into a 2.5 % climb at 6 kp. Drivers
# make up for the steeper grade too slowly, so dense traffic breaks down there with no ramp or lane
# drop in sight. The demand is invented: it rises until the sag breaks down.
#
#   kilopost run sag.yaml -o sag && kilopost report sag
#   kilopost run sag.yaml -o level --set road.grade=0    # the same demand passes freely
format: 1
seed: 1
time: {start: "06:00", step: 0.5 s, duration: 2 h, warmup: 10 min}
road:
  length: 9 km
  lanes: 2
  grade:  # straight lines between the points: a vertical curve of 600 m
    - {at: 5.7 kp, value: -0.5 %}
    - {at: 6.3 kp, value: 2.5 %}
drivers: japan
inflow:
  flow:
    - {at: "06:00", value: 2000 veh/h}
    - {at: "07:00", value: 3500 veh/h}
    - {at: "07:10", value: 3500 veh/h}
    - {at: "07:30", value: 1200 veh/h}
detectors:
  - {name: approach, at: 5.5 kp, period: 5 min}
  - {name: climb, at: 8 kp, period: 5 min}  # past the bottleneck, so it counts the discharge
output:
  field: {dx: 100 m, dt: 30 s}
