time: {step: 0.5, duration: 2h, warmup: 30 s}
road: {length: 1000}
classes: {car: {following: {model: idm}}}
inflow: {rule: gap, min_gap: 60, min_speed: 5}
detectors: [{name: middle, at: 500}]
