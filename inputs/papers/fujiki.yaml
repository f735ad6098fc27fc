# Fujiki, Tanimoto, Hagishima and Ikegaya: two lanes of Revised S-NFS traffic, where a driver
# signals a step before changing lane and the one behind answers. See docs/models/kukida.md.
#
#   kilopost run fujiki.yaml -o block --set classes.car.lane_change.response=block
#   kilopost run fujiki.yaml -o usual --set classes.car.following.P1=0.999
format: 1
seed: 1
time: {step: 1 s, duration: 12000 s, warmup: 2000 s}  # the paper gives no length of run
road: {length: 500 cells, cell: 7.5 m, lanes: 2, boundary: ring}
classes:
  car:
    following:
      model: snfs
      max_speed: 5 cells/step
      S: 2
      G: 15 cells
      q: 0.99
      r: 0.99
      P1: 0.15  # as printed, so that a free driver brakes at most steps; elsewhere it is 0.999
      P2: 0.99
      P3: 0.98
      P4: 0.01
    # yield is the paper's "All C", and block its "All D".
    # The paper does not say whether a car with another alongside counts as wishing to change.
    lane_change: {model: kukida, timing: signalled, response: yield, k: 1, alongside: no_wish}
initial: {density: 0.3 veh/cell, placement: random}
