# Fujiki et al., with the other reading of a wish: a car with another alongside has one too.
format: 1
scenario: ../fujiki.yaml
replications: 10
set: {classes.car.lane_change.alongside: wish}
cases:
  - {classes.car.lane_change.timing: immediate, classes.car.lane_change.response: ignore}
  - {classes.car.lane_change.timing: signalled, classes.car.lane_change.response: ignore}
  - {classes.car.lane_change.timing: signalled, classes.car.lane_change.response: yield}
  - {classes.car.lane_change.timing: signalled, classes.car.lane_change.response: block}
vary:
  initial.density: {from: 0.1 veh/cell, to: 0.9 veh/cell, step: 0.1 veh/cell}
