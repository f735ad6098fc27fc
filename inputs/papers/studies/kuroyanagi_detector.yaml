# Kuroyanagi, figures 5 and 6: five-minute states at 4 kp, without the system and at ratio 0.5 and
# penetration 50 %. Run it with --keep-outputs, for the detectors' rows.
format: 1
scenario: ../sag.yaml
replications: 300
set: {output: null, seed: 101}  # calibrating used seeds below 100
vary:
  classes.equipped.assist.ratio: [0, 0.5]
