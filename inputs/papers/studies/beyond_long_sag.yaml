# The demand at which a two-lane sag breaks down, by the share of cars with the assist, ACC or CACC.
# Run it with --keep-outputs, for the detectors' rows.
format: 1
scenario: ../long_sag.yaml
replications: 20
set: {output: null}
cases:
  - {classes.car.variants.none.weight: 1}
  - {classes.car.variants.none.weight: 0.9, classes.car.variants.half_assist.weight: 0.1}
  - {classes.car.variants.none.weight: 0.7, classes.car.variants.half_assist.weight: 0.3}
  - {classes.car.variants.none.weight: 0.5, classes.car.variants.half_assist.weight: 0.5}
  - {classes.car.variants.none.weight: 0.3, classes.car.variants.half_assist.weight: 0.7}
  - {classes.car.variants.none.weight: 0, classes.car.variants.half_assist.weight: 1}
  - {classes.car.variants.none.weight: 0.9, classes.car.variants.full_assist.weight: 0.1}
  - {classes.car.variants.none.weight: 0.7, classes.car.variants.full_assist.weight: 0.3}
  - {classes.car.variants.none.weight: 0.5, classes.car.variants.full_assist.weight: 0.5}
  - {classes.car.variants.none.weight: 0.3, classes.car.variants.full_assist.weight: 0.7}
  - {classes.car.variants.none.weight: 0, classes.car.variants.full_assist.weight: 1}
  - {classes.car.variants.none.weight: 0.9, classes.car.variants.acc.weight: 0.1}
  - {classes.car.variants.none.weight: 0.7, classes.car.variants.acc.weight: 0.3}
  - {classes.car.variants.none.weight: 0.5, classes.car.variants.acc.weight: 0.5}
  - {classes.car.variants.none.weight: 0.3, classes.car.variants.acc.weight: 0.7}
  - {classes.car.variants.none.weight: 0, classes.car.variants.acc.weight: 1}
  - {classes.car.variants.none.weight: 0.9, classes.car.variants.cacc.weight: 0.1}
  - {classes.car.variants.none.weight: 0.7, classes.car.variants.cacc.weight: 0.3}
  - {classes.car.variants.none.weight: 0.5, classes.car.variants.cacc.weight: 0.5}
  - {classes.car.variants.none.weight: 0.3, classes.car.variants.cacc.weight: 0.7}
  - {classes.car.variants.none.weight: 0, classes.car.variants.cacc.weight: 1}
