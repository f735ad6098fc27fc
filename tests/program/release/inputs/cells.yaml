# Every parameter of the cellular models.
time: {duration: 60 s}
road: {length: 200 cells, lanes: 2, boundary: ring, cell: 5 m}
classes:
  plain:
    share: 40 %
    following: {model: nasch, max_speed: 3 cells/step, slowdown: 0.1}
  revised:
    share: rest
    following: {model: snfs, max_speed: 4 cells/step, S: 3, G: 12 cells, q: 0.9, r: 0.95,
                P1: 0.99, P2: 0.98, P3: 0.97, P4: 0.02}
    lane_change: {model: kukida, timing: signalled, response: yield, k: 2}
initial: {density: 0.15 veh/cell, speed: 1 cells/step, placement: random}
detectors: [{at: 100 cells}]
