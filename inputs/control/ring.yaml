# Stop-and-go waves arise by themselves among 22 cars on a ring of 260 m.
# It is the size of the experiment of Stern et al. (2018), in which one automated car damped them.
# The drivers' values are invented. See docs/control.md.
format: 1
seed: 1
time: {step: 0.1 s, duration: 10 min}
road: {length: 260 m, lanes: 1, boundary: ring}
classes:
  car:
    length: 5 m
    following:
      model: idm
      desired_speed: 108 km/h
      time_gap: 1 s
      min_gap: 2 m
      accel: 1 m/s2
      decel: 1.5 m/s2
initial: {count: 22, placement: random}
output:
  trajectories: {every: 1 s}
