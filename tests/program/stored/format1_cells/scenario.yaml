format: 1
seed: 7
time: {step: 1 s, duration: 80 s, warmup: 0 s, start: "00:00"}
road:
  length: 60 cells
  lanes: 2
  boundary: ring
  start: 0 m
  keep: left
  look_ahead: 500 m
  cell: 7.5 m
classes:
  car:
    share: 1
    length: 1 cells
    following:
      model: snfs
      max_speed: 5 cells/step
      S: 2
      G: 15 cells
      q: 0.99
      r: 0.99
      P1: 0.999
      P2: 0.99
      P3: 0.98
      P4: 0.01
    lane_change: {model: kukida, timing: signalled, response: yield, k: 1}
initial: {density: 0.2 veh/cell, speed: 0 m/s, placement: random}
detectors: [{name: middle, at: 30 cells, period: 30 s}]
output: {final_state: true, trips: false}
safety: {time_to_collision: 3 s, hard_braking: 3 m/s2}
