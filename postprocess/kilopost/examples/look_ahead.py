"""Every five minutes, tries each speed limit before a merge on a fork, and keeps the best.

A fork meets the very arrivals that the run will, which no real controller knows.
"""

import kilopost

ZONE = {"from": "3 km", "to": "5.5 km", "compliance": "80 %"}


def still_travelling(sim: kilopost.Simulation, limit: str | None) -> float:
    """The vehicles on the road or waiting for it, summed over the next ten minutes."""
    trial, minutes = sim.fork(), 0.0
    trial.set("road.sections.zone", ZONE | {"speed_limit": limit})
    while trial.time_s < sim.time_s + 600 and not trial.finished:
        trial.advance("1 min")
        totals = trial.totals()
        minutes += totals["vehicles.on_road"] + totals["vehicles.waiting"]
    return minutes


if __name__ == "__main__":
    with kilopost.Simulation(kilopost.example("corridors/merge")) as sim:
        while not sim.finished:
            limits = (None, "100 km/h", "80 km/h")
            best = min(limits, key=lambda limit: still_travelling(sim, limit))
            print(f"minute {sim.time_s / 60:3.0f}: {best or 'no limit'}")
            sim.set("road.sections.zone", ZONE | {"speed_limit": best})
            sim.advance("5 min")
