# Two remedies for the incident, each against the first case, over ten seeds.
format: 1
scenario: incident.yaml
replications: 10
cases:
  - {name: as it is}
  - {name: cleared sooner, road.closures.0.end: 15 min}
  - name: 100 km/h before it
    road.sections: [{from: 4 km, to: 6.1 km, speed_limit: 100 km/h, begin: 10 min, end: 20 min}]
