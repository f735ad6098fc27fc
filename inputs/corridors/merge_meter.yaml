# Whether an ALINEA meter on the ramp of merge.yaml saves time, over ten seeds.
format: 1
scenario: merge.yaml
replications: 10
cases:
  - {name: no meter}
  - name: ALINEA
    road.on_ramps.town.meter: {model: alinea, target_occupancy: 11 %, max_rate: 900 veh/h}
