# Three hours at Kuroyanagi's sag, without the assist and with it. `jobs/run.sh` runs it.
format: 1
scenario: ../papers/sag.yaml
replications: 10
set: {time.duration: 3 h, output.field.dt: 30 s}
cases:
  - {name: no assist, classes.equipped.share: 0}
  - {name: assist in every car, classes.equipped.share: 1}
