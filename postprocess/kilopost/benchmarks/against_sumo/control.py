"""Times control from Python on the merge road: Kilopost, libsumo and TraCI."""

import contextlib
import importlib
import importlib.metadata
import io
import os
import statistics
import time
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import kilopost
from kilopost.benchmarks.against_sumo.network import Network
from kilopost.benchmarks.against_sumo.sumo import SUMO, Sumo

ROAD = "corridors/merge"
FROM_S = 1200.0  # the road has filled, and still flows
STEPS = 1200
ZONE = {"from": "4 km", "to": "5 km", "speed_limit": "120 km/h"}
# Each reads all vehicles, acts once and makes a step. It returns how many it read.
Turn = Callable[[int], int]


def speed_at(step: int) -> float:
    return 25.0 + step % 5


def rate_of(turn: Turn) -> float:
    """Vehicle updates per second."""
    began = time.perf_counter()
    return sum(turn(step) for step in range(STEPS)) / (time.perf_counter() - began)


def kilopost_rate(on_limit: bool) -> float:
    sim = kilopost.Simulation(kilopost.example(ROAD), None, {"road.sections.zone": ZONE}, threads=1)
    sim.advance(FROM_S)

    def turn(step: int) -> int:
        vehicles = sim.vehicle_array()
        if on_limit:
            sim.set("road.sections.zone.speed_limit", speed_at(step))
        else:
            sim.order(vehicles["id"][len(vehicles) // 2], desired_speed=speed_at(step))
        sim.step()
        return len(vehicles)

    return rate_of(turn)


@contextlib.contextmanager
def sumo_at_start(library: Any, folder: Path, step_s: float) -> Iterator[None]:
    program = Path(importlib.import_module("sumo").SUMO_HOME) / "bin" / "sumo"
    options = [word for word in SUMO.split() if word != "--verbose"]
    warnings.filterwarnings("ignore", "API change", module="traci")
    with contextlib.chdir(folder), contextlib.redirect_stdout(io.StringIO()):
        library.start(
            [str(program), *options, "--step-method.ballistic", "--step-length", str(step_s)]
        )
    try:
        library.simulationStep(FROM_S)
        yield
    finally:
        library.close()


def sumo_rate(
    name: str, run: kilopost.Run, folder: Path, on_limit: bool, subscribes: bool
) -> float:
    """It reads only each vehicle's lane, position and speed: by calls, or by subscriptions."""
    library, words = importlib.import_module(name), importlib.import_module("traci.constants")
    vehicle, edge = library.vehicle, Network(run.scenario).edges[4].name
    wanted = (words.VAR_LANE_INDEX, words.VAR_LANEPOSITION, words.VAR_SPEED)

    def turn(step: int) -> int:
        if subscribes:
            for new in library.simulation.getDepartedIDList() if step else vehicle.getIDList():
                vehicle.subscribe(new, wanted)
            read = vehicle.getAllSubscriptionResults()
        else:
            read = {
                each: (
                    vehicle.getLaneIndex(each),
                    vehicle.getLanePosition(each),
                    vehicle.getSpeed(each),
                )
                for each in vehicle.getIDList()
            }
        if on_limit:
            library.edge.setMaxSpeed(edge, speed_at(step))
        else:
            vehicle.setMaxSpeed(list(read)[len(read) // 2], speed_at(step))
        library.simulationStep()
        return len(read)

    with sumo_at_start(library, folder, run.scenario.number("time.step")):
        return rate_of(turn)


def cost_of_an_action_each_minute(folder: Path, pairs: int = 15) -> float:
    """The stepping of a run that reads a loop and sets a limit, over that of `kilopost run`.

    The limit is one that no driver reaches, so both have the same traffic.
    """
    overrides = {"road.sections.zone": ZONE | {"speed_limit": "250 km/h"}}

    def ratio() -> float:
        plain = kilopost.run(kilopost.example(ROAD), folder, overrides, threads=1, overwrite=True)
        plain_s = float(plain.info["loop_seconds"])
        with kilopost.Simulation(
            kilopost.example(ROAD), folder, overrides, threads=1, overwrite=True
        ) as sim:
            began = time.perf_counter()
            for minute in range(round(sim.duration_s / 60)):
                sim.detector("before")
                sim.set("road.sections.zone.speed_limit", f"{240 + minute % 5} km/h")
                sim.step(
                    min(
                        round(60 / sim.step_s),
                        round((sim.duration_s - sim.time_s) / sim.step_s) - 1,
                    )
                )
            return (time.perf_counter() - began) / plain_s  # the last step would write the files

    return statistics.median(ratio() for _ in range(pairs))


def report_control(sumo: Sumo | None, folder: Path) -> dict[str, Any]:
    """Prints each program's best of three rounds, and returns that for benchmark.json."""
    run = kilopost.run(kilopost.example(ROAD), folder / "kilopost", threads=1, overwrite=True)
    peer = "SUMO skipped"
    if sumo:
        sumo.prepare_defaults(run.scenario, folder / "sumo")
        os.environ["SUMO_HOME"] = importlib.import_module("sumo").SUMO_HOME
        peer = f"SUMO {importlib.metadata.version('libsumo')}"
    print(f"\nControl of the merge road: all vehicles read and one action at every step; {peer}")
    print(f"{'Action on':<16}{'Kilopost':>10}{'libsumo':>9}{'Ratio':>7}{'TraCI':>9}{'Ratio':>7}")
    rows = []
    for action, on_limit in (("a vehicle", False), ("a speed limit", True)):
        rates: dict[str, list[float]] = {"kilopost": [], "libsumo": [], "traci": []}
        for subscribes in (False, True, False):
            rates["kilopost"].append(statistics.median(kilopost_rate(on_limit) for _ in range(5)))
            # Over a socket, a call for each value is many times slower than a subscription.
            for name in ("libsumo", "traci")[: 1 + subscribes] if sumo else ():
                rates[name].append(sumo_rate(name, run, folder / "sumo", on_limit, subscribes))
        best = {name: max(each) for name, each in rates.items() if each}
        line = f"{action:<16}{best['kilopost'] / 1e6:10.1f}"
        for name in list(best)[1:]:
            line += f"{best[name] / 1e6:9.3f}{best['kilopost'] / best[name]:7.0f}"
        print(line, flush=True)
        rows.append({"action": action, **best})
    cost = cost_of_an_action_each_minute(folder / "kilopost")
    print(f"With an action each minute, a run takes {cost:.2f} times as long as without control")
    return {"peer": peer, "every_step": rows, "each_minute": cost}
