# 500 km of three-lane motorway with a junction every 10 km, of which every tenth serves a city.
# Road works take a lane at 210 km, and a crash blocks two at 332 km. The demand is invented.
#
#   mpirun -n 4 kilopost run motorway.yaml -o motorway && kilopost report motorway
format: 1
seed: 1
time: {start: "06:00", step: 0.5 s, duration: 1 h, warmup: 5 min}
road:
  length: 500 km
  lanes: 3
  sections:
    - {name: works, from: 210 km, to: 213 km, lanes: 2, side: fast, speed_limit: 80 km/h}
  closures:
    - {name: crash, from: 332 km, to: 332.1 km, lanes: [1, 2], begin: "06:15", end: "06:35"}
  # A junction is an exit and, 500 m on, an entry. &name defines a value that *name repeats.
  off_ramps:
    - {name: exit_1, at: 5 km, share: &to_town 8 %}
    - {name: exit_2, at: 15 km, share: *to_town}
    - {name: exit_3, at: 25 km, share: *to_town}
    - {name: exit_4, at: 35 km, share: *to_town}
    - {name: exit_5, at: 45 km, share: &to_city 20 %}
    - {name: exit_6, at: 55 km, share: *to_town}
    - {name: exit_7, at: 65 km, share: *to_town}
    - {name: exit_8, at: 75 km, share: *to_town}
    - {name: exit_9, at: 85 km, share: *to_town}
    - {name: exit_10, at: 95 km, share: *to_town}
    - {name: exit_11, at: 105 km, share: *to_town}
    - {name: exit_12, at: 115 km, share: *to_town}
    - {name: exit_13, at: 125 km, share: *to_town}
    - {name: exit_14, at: 135 km, share: *to_town}
    - {name: exit_15, at: 145 km, share: *to_city}
    - {name: exit_16, at: 155 km, share: *to_town}
    - {name: exit_17, at: 165 km, share: *to_town}
    - {name: exit_18, at: 175 km, share: *to_town}
    - {name: exit_19, at: 185 km, share: *to_town}
    - {name: exit_20, at: 195 km, share: *to_town}
    - {name: exit_21, at: 205 km, share: *to_town}
    - {name: exit_22, at: 215 km, share: *to_town}
    - {name: exit_23, at: 225 km, share: *to_town}
    - {name: exit_24, at: 235 km, share: *to_town}
    - {name: exit_25, at: 245 km, share: *to_city}
    - {name: exit_26, at: 255 km, share: *to_town}
    - {name: exit_27, at: 265 km, share: *to_town}
    - {name: exit_28, at: 275 km, share: *to_town}
    - {name: exit_29, at: 285 km, share: *to_town}
    - {name: exit_30, at: 295 km, share: *to_town}
    - {name: exit_31, at: 305 km, share: *to_town}
    - {name: exit_32, at: 315 km, share: *to_town}
    - {name: exit_33, at: 325 km, share: *to_town}
    - {name: exit_34, at: 335 km, share: *to_town}
    - {name: exit_35, at: 345 km, share: *to_city}
    - {name: exit_36, at: 355 km, share: *to_town}
    - {name: exit_37, at: 365 km, share: *to_town}
    - {name: exit_38, at: 375 km, share: *to_town}
    - {name: exit_39, at: 385 km, share: *to_town}
    - {name: exit_40, at: 395 km, share: *to_town}
    - {name: exit_41, at: 405 km, share: *to_town}
    - {name: exit_42, at: 415 km, share: *to_town}
    - {name: exit_43, at: 425 km, share: *to_town}
    - {name: exit_44, at: 435 km, share: *to_town}
    - {name: exit_45, at: 445 km, share: *to_city}
    - {name: exit_46, at: 455 km, share: *to_town}
    - {name: exit_47, at: 465 km, share: *to_town}
    - {name: exit_48, at: 475 km, share: *to_town}
    - {name: exit_49, at: 485 km, share: *to_town}
    - {name: exit_50, at: 495 km, share: *to_town}
  on_ramps:
    - name: entry_1
      at: 5.5 km
      inflow: &town
        arrivals: poisson
        flow:
          - {at: "06:00", value: 240 veh/h}
          - {at: "06:30", value: 330 veh/h}
          - {at: "07:00", value: 240 veh/h}
    - {name: entry_2, at: 15.5 km, inflow: *town}
    - {name: entry_3, at: 25.5 km, inflow: *town}
    - {name: entry_4, at: 35.5 km, inflow: *town}
    - name: entry_5
      at: 45.5 km
      inflow: &city
        arrivals: poisson
        flow:
          - {at: "06:00", value: 600 veh/h}
          - {at: "06:30", value: 1200 veh/h}
          - {at: "07:00", value: 600 veh/h}
    - {name: entry_6, at: 55.5 km, inflow: *town}
    - {name: entry_7, at: 65.5 km, inflow: *town}
    - {name: entry_8, at: 75.5 km, inflow: *town}
    - {name: entry_9, at: 85.5 km, inflow: *town}
    - {name: entry_10, at: 95.5 km, inflow: *town}
    - {name: entry_11, at: 105.5 km, inflow: *town}
    - {name: entry_12, at: 115.5 km, inflow: *town}
    - {name: entry_13, at: 125.5 km, inflow: *town}
    - {name: entry_14, at: 135.5 km, inflow: *town}
    - {name: entry_15, at: 145.5 km, inflow: *city}
    - {name: entry_16, at: 155.5 km, inflow: *town}
    - {name: entry_17, at: 165.5 km, inflow: *town}
    - {name: entry_18, at: 175.5 km, inflow: *town}
    - {name: entry_19, at: 185.5 km, inflow: *town}
    - {name: entry_20, at: 195.5 km, inflow: *town}
    - {name: entry_21, at: 205.5 km, inflow: *town}
    - {name: entry_22, at: 215.5 km, inflow: *town}
    - {name: entry_23, at: 225.5 km, inflow: *town}
    - {name: entry_24, at: 235.5 km, inflow: *town}
    - {name: entry_25, at: 245.5 km, inflow: *city}
    - {name: entry_26, at: 255.5 km, inflow: *town}
    - {name: entry_27, at: 265.5 km, inflow: *town}
    - {name: entry_28, at: 275.5 km, inflow: *town}
    - {name: entry_29, at: 285.5 km, inflow: *town}
    - {name: entry_30, at: 295.5 km, inflow: *town}
    - {name: entry_31, at: 305.5 km, inflow: *town}
    - {name: entry_32, at: 315.5 km, inflow: *town}
    - {name: entry_33, at: 325.5 km, inflow: *town}
    - {name: entry_34, at: 335.5 km, inflow: *town}
    - {name: entry_35, at: 345.5 km, inflow: *city}
    - {name: entry_36, at: 355.5 km, inflow: *town}
    - {name: entry_37, at: 365.5 km, inflow: *town}
    - {name: entry_38, at: 375.5 km, inflow: *town}
    - {name: entry_39, at: 385.5 km, inflow: *town}
    - {name: entry_40, at: 395.5 km, inflow: *town}
    - {name: entry_41, at: 405.5 km, inflow: *town}
    - {name: entry_42, at: 415.5 km, inflow: *town}
    - {name: entry_43, at: 425.5 km, inflow: *town}
    - {name: entry_44, at: 435.5 km, inflow: *town}
    - {name: entry_45, at: 445.5 km, inflow: *city}
    - {name: entry_46, at: 455.5 km, inflow: *town}
    - {name: entry_47, at: 465.5 km, inflow: *town}
    - {name: entry_48, at: 475.5 km, inflow: *town}
    - {name: entry_49, at: 485.5 km, inflow: *town}
    - {name: entry_50, at: 495.5 km, inflow: *town}
drivers: europe
classes: {truck: {share: 12 %}}
# Filling 500 km from its start would take five hours, so the road begins full.
initial: {density: 9 veh/km/lane, speed: 85 km/h}  # in the two lanes that run its whole length
inflow: {flow: 3000 veh/h, arrivals: poisson}
detectors:
  - {every: 5 km, from: 2.5 km, period: 5 min}
output:
  field: {dx: 1 km, dt: 1 min}
