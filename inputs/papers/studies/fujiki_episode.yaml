# Fujiki et al., figure 2: one step after a signal, under each answer. Car 1 is held by car 2 and
# signals to car 0. Run it with --keep-outputs, for the trajectories.
format: 1
scenario: ../fujiki.yaml
set:
  time: {step: 1 s, duration: 1 s}
  initial: {file: fujiki_episode.csv}
  output: {trajectories: {every: 1 s}}
  classes.car.following.P1: 0.999
vary:
  classes.car.lane_change.response: [ignore, yield, block]
