# Kuroyanagi, figures 3 and 4: the day's count and travel time against ratio and penetration.
# Ratio 0 is the road without the system. The paper's text does not give its grid.
format: 1
scenario: ../sag.yaml
replications: 300
set: {output: null, seed: 101}  # calibrating used seeds below 100
vary:
  classes.equipped.share: [0.25, 0.5, 0.75, 1]
  classes.equipped.assist.ratio: [0, 0.25, 0.5, 0.75, 1]
