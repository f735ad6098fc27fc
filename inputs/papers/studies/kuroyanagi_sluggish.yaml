# Kuroyanagi's point of ratio 0.5 and penetration 50 %, with the drivers of sag_sluggish.yaml.
format: 1
scenario: ../sag_sluggish.yaml
replications: 300
set: {output: null}
vary:
  classes.equipped.assist.ratio: [0, 0.5]
