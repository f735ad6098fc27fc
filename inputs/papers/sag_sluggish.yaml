# Kuroyanagi's sag with other drivers, to show how much the assist's gain depends on them. With
# these the climb is only just overloaded, so the assist can prevent the day's first jam, and gains
# over ten times as much as in sag.yaml. Four sets have closing powers that the paper's model lacks.
format: 1
seed: 1
time: {step: 0.1 s, duration: 24 h}
road:
  length: 5 km
  lanes: 1
  boundary: open
  # As in the paper, only the first car on the road drives freely, and entry waits for the last
  # car of a jam however far away it is.
  look_ahead: 5 km
  grade:
    - {at: 4 kp, value: 0 %}
    - {at: 4 kp, value: 2 %}
classes:
  equipped:
    share: 0.5            # the penetration
    assist: {ratio: 0.5}  # the control ratio
    length: 4.5 m
    following: &driver {model: gm, desired_speed: 80 km/h}
    grade_response: &noticing {model: recognition, gravity: 10 m/s2}  # 0.2 m/s2 on the climb
    variants: &sets
      - {name: B1, delay: 0.5 s, following: {gain: 15.7, m: 0, l: 1}}
      - {name: B3, delay: 0.6 s, following: {gain: 12.6, m: 0, l: 1}}
      - {name: B5, delay: 0.7 s, following: {gain: 9.9, m: 0, l: 1}}
      - {name: C1, delay: 0.5 s, following: {gain: 3.34, m: 0.5, l: 1}}
      - {name: C3, delay: 0.6 s, following: {gain: 2.67, m: 0.5, l: 1}}
      - {name: C5, delay: 0.7 s, following: {gain: 2.1, m: 0.5, l: 1}}
      - {name: E1, delay: 0.5 s, following: {gain: 1.39, m: -0.2, l: 0.2, closing_m: 0.9, closing_l: 1}}
      - {name: E2, delay: 0.9 s, following: {gain: 1.39, m: -0.2, l: 0.2, closing_m: 0.9, closing_l: 1}}
      - {name: E3, delay: 0.6 s, following: {gain: 1.11, m: -0.2, l: 0.2, closing_m: 0.9, closing_l: 1}}
      - {name: E5, delay: 0.7 s, following: {gain: 0.876, m: -0.2, l: 0.2, closing_m: 0.9, closing_l: 1}}
  unequipped:
    share: rest
    length: 4.5 m
    following: *driver
    grade_response: *noticing
    variants: *sets
inflow: {rule: gap, min_gap: 45 m, min_speed: 50 km/h}
detectors:
  - {name: 4kp, at: 4 kp, period: 5 min}
  - {name: 5kp, at: 5 kp, period: 5 min}
output:
  trips: true
  field: {dx: 100 m, dt: 1 min}
