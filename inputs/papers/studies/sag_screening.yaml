# Screens the ten GM sets of sag.yaml as the paper did: each drives every car, with the assist off,
# and fails if `collisions` is above 0.
format: 1
scenario: ../sag.yaml
replications: 2
set: {output: null, classes.equipped.share: 1, classes.equipped.assist.ratio: 0}
vary:
  classes.equipped.variants:
    - [{name: s90, delay: 0.5 s, following: {gain: 82, m: 1, l: 2}}]
    - [{name: s80, delay: 0.5 s, following: {gain: 72.9, m: 1, l: 2}}]
    - [{name: s70, delay: 0.6 s, following: {gain: 63.8, m: 1, l: 2}}]
    - [{name: s60, delay: 0.6 s, following: {gain: 54.7, m: 1, l: 2}}]
    - [{name: s60b, delay: 0.7 s, following: {gain: 8.15, m: 1, l: 1.5}}]
    - [{name: s50, delay: 0.8 s, following: {gain: 6.79, m: 1, l: 1.5}}]
    - [{name: s40, delay: 0.7 s, following: {gain: 36.5, m: 1, l: 2}}]
    - [{name: s35, delay: 0.6 s, following: {gain: 31.9, m: 1, l: 2}}]
    - [{name: s30, delay: 0.6 s, following: {gain: 129, m: 0.5, l: 2}}]
    - [{name: s25, delay: 0.7 s, following: {gain: 107, m: 0.5, l: 2}}]
