"""Meters a ramp by ALINEA (Papageorgiou, Hadj-Salem and Blosseville 1991)."""

import kilopost

LOOP = {"detectors.merge": {"at": "6.4 km", "period": "1 min"}}


def meter(sim: kilopost.Simulation) -> None:
    rate = 900.0  # veh/h
    while not sim.finished:
        sim.set("road.on_ramps.town.meter", {"rate": f"{rate} veh/h"})
        sim.advance("1 min")
        rate += 70 * (11 - 100 * sim.detector("merge")["occupancy"])
        rate = min(max(rate, 200), 900)


if __name__ == "__main__":
    with kilopost.Simulation(kilopost.example("corridors/merge"), None, LOOP) as sim:
        meter(sim)
        totals = sim.totals()
    print(f"mean speed on the motorway: {totals['speed_km_h']:.0f} km/h")
    print(f"longest queue on the ramp: {totals['ramps.town.longest_queue_m']:.0f} m")
