# Kuroyanagi's assist on the longer, less dense road where the paper expects a large effect: a
# two-lane sag with Japanese drivers and 10 % trucks. Demand rises by 1,000 veh/h an hour. The weights
# of the cars' variants are the shares of each system; trucks have none.
#
#   kilopost run long_sag.yaml -o acc --set classes.car.variants.acc.weight=1    # half have ACC
format: 1
seed: 1
time: {step: 0.25 s, duration: 2 h}
road:
  length: 12 km
  lanes: 2
  grade:
    - {at: 8.7 kp, value: -0.5 %}
    - {at: 9.3 kp, value: 2.5 %}
drivers: japan
classes:
  car:
    variants:
      - {name: none, weight: 1}
      - {name: half_assist, weight: 0, assist: {ratio: 0.5}}
      - {name: full_assist, weight: 0, assist: {ratio: 1}}
      # A controller holds its speed on a climb, and its gap after a queue.
      - name: acc
        weight: 0
        following: {model: acc, desired_speed: &speed {normal: [105 km/h, 11 km/h]}}
        grade_response: null
        queue_gap_factor: 1
      - name: cacc
        weight: 0
        following: {model: cacc, desired_speed: *speed}
        grade_response: null
        queue_gap_factor: 1
inflow:
  arrivals: poisson
  flow:
    - {at: 0 h, value: 2200 veh/h}
    - {at: 2 h, value: 4200 veh/h}
detectors:
  - {every: 500 m, period: 5 min}
output:
  field: {dx: 100 m, dt: 30 s}
