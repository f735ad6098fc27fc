# Kuroyanagi's sag: one lane, 5 km, and a 2 % climb from 4 kp that drivers are slow to notice.
# Equipped cars add acceleration against the climb. docs/models/sag.md lists what stands in for
# the values that the paper leaves out.
#
#   kilopost run sag.yaml -o none --set classes.equipped.share=0          # the paper's case 1
#   kilopost run sag.yaml -o full --set classes.equipped.assist.ratio=1   # case 2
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
    # 0.2 m/s2 on the climb. The probability and the ten sets stand in for the paper's unpublished
    # ones, and were calibrated to its text.
    grade_response: &noticing {model: recognition, gravity: 10 m/s2, probability: 0.02}
    variants: &sets  # named by their sensitivity at entry, in hundredths per second
      - {name: s90, delay: 0.5 s, following: {gain: 82, m: 1, l: 2}}
      - {name: s80, delay: 0.5 s, following: {gain: 72.9, m: 1, l: 2}}
      - {name: s70, delay: 0.6 s, following: {gain: 63.8, m: 1, l: 2}}
      - {name: s60, delay: 0.6 s, following: {gain: 54.7, m: 1, l: 2}}
      - {name: s60b, delay: 0.7 s, following: {gain: 8.15, m: 1, l: 1.5}}
      - {name: s50, delay: 0.8 s, following: {gain: 6.79, m: 1, l: 1.5}}
      - {name: s40, delay: 0.7 s, following: {gain: 36.5, m: 1, l: 2}}
      - {name: s35, delay: 0.6 s, following: {gain: 31.9, m: 1, l: 2}}
      - {name: s30, delay: 0.6 s, following: {gain: 129, m: 0.5, l: 2}}
      - {name: s25, delay: 0.7 s, following: {gain: 107, m: 0.5, l: 2}}
  unequipped:
    share: rest
    length: 4.5 m
    following: *driver
    grade_response: *noticing
    variants: *sets
inflow: {rule: gap, min_gap: 45 m, min_speed: 50 km/h}
detectors:
  - {name: entry, at: 50 m, period: 1 min}
  - {name: 4kp, at: 4 kp, period: 5 min}
  - {name: 5kp, at: 5 kp, period: 5 min}
output:
  trips: true
  field: {dx: 100 m, dt: 1 min}
