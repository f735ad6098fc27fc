format: 1
seed: 1
time: {step: 1 s, duration: 60 s, warmup: 0 s, start: "00:00"}
road:
  length: 200 cells
  lanes: 2
  boundary: ring
  start: 0 m
  keep: left
  look_ahead: 500 m
  cell: 5 m
classes:
  plain:
    share: 40 %
    length: 1 cells
    following: {model: nasch, max_speed: 3 cells/step, slowdown: 0.1}
  revised:
    share: rest
    length: 1 cells
    following:
      model: snfs
      max_speed: 4 cells/step
      S: 3
      G: 12 cells
      q: 0.9
      r: 0.95
      P1: 0.99
      P2: 0.98
      P3: 0.97
      P4: 0.02
    lane_change: {model: kukida, timing: signalled, response: yield, k: 2}
initial: {density: 0.15 veh/cell, speed: 1 cells/step, placement: random}
detectors: [{name: "0.5kp", at: 100 cells, period: 1 min}]
output: {final_state: false, trips: false}
safety: {time_to_collision: 3 s, hard_braking: 3 m/s2}
