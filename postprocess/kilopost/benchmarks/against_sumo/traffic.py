"""A scenario's drivers and demand as SUMO's vehicle types, routes, vehicles and flows."""

import bisect
import math
import random
import xml.etree.ElementTree as ET
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from statistics import NormalDist

import numpy as np

from kilopost.benchmarks.against_sumo.network import MERGE_LANE, Network, add, save
from kilopost.errors import InputError
from kilopost.scenario import Scenario
from kilopost.text.clock import parse_clock
from kilopost.text.quantities import to_si

FLOW_STEP_S = 60  # a flow that varies is held for so long
TYPES_PER_CLASS = 50  # they stand for a class's distributions
ENTRY = {"departLane": "free", "departSpeed": "max"}
KEEP_LANE = {"lcSpeedGain": 0, "lcKeepRight": 0, "lcCooperative": 0}
IDM_KEYS = {
    "length": "length",
    "maxSpeed": "following.desired_speed",
    "tau": "following.time_gap",
    "minGap": "following.min_gap",
    "accel": "following.accel",
    "decel": "following.decel",
}


@dataclass(frozen=True)
class VehicleType:
    name: str
    weight: float
    max_speed: float


def quantile(drivers: Scenario, key: str, fraction: float) -> float:
    if normal := drivers.get(f"{key}.normal"):
        mean, deviation = map(to_si, normal)
        return mean + deviation * NormalDist().inv_cdf(fraction)
    if uniform := drivers.get(f"{key}.uniform"):
        low, high = map(to_si, uniform)
        return low + (high - low) * fraction
    return drivers.number(key)


def add_types(routes: ET.Element, scenario: Scenario, rng: random.Random) -> list[VehicleType]:
    mix = add(routes, "vTypeDistribution", id="mix")
    types = []
    for number, (name, drivers) in enumerate(scenario.classes.items()):
        if drivers.get("following.model") not in ("idm", "idm_plus") or drivers.get("variants"):
            raise InputError(f"class {name} is not a plain IDM or IDM+")
        orders = {key: rng.sample(range(TYPES_PER_CLASS), TYPES_PER_CLASS) for key in IDM_KEYS}
        for i in range(TYPES_PER_CLASS):
            values = {
                attribute: quantile(drivers, key, (orders[attribute][i] + 0.5) / TYPES_PER_CLASS)
                for attribute, key in IDM_KEYS.items()
            }
            weight = scenario.shares[name] / TYPES_PER_CLASS
            types.append(VehicleType(f"c{number}t{i}", weight, values["maxSpeed"]))
            values |= {"probability": weight, "speedFactor": 1, "speedDev": 0}
            values |= {} if drivers.get("lane_change") else KEEP_LANE
            add(mix, "vType", id=types[-1].name, carFollowModel="IDM", **values)
    return types


def add_default_types(routes: ET.Element, truck_share: float) -> None:
    """SUMO's own car and truck, with nothing set."""
    mix = add(routes, "vTypeDistribution", id="mix")
    add(mix, "vType", id="car", vClass="passenger", probability=1 - truck_share)
    add(mix, "vType", id="truck", vClass="truck", probability=truck_share)


def add_routes(routes: ET.Element, network: Network, name: str, first: int, ramp: str = "") -> None:
    """The ways from edge `first`: by the exits' shares, or round a ring until the run ends."""
    scenario, edges = network.scenario, [edge.name for edge in network.edges]
    choices = add(routes, "routeDistribution", id=name)

    def offer(way: list[str], probability: float) -> None:
        path = " ".join([ramp, *way]).strip()
        add(choices, "route", id=f"{name}_{len(choices)}", edges=path, probability=probability)

    if scenario.is_ring:
        if network.on_ramps or network.off_ramps:
            raise InputError("a ring has ramps")
        fastest = max(
            quantile(drivers, IDM_KEYS["maxSpeed"], 0.999) for drivers in scenario.classes.values()
        )
        reach = fastest * scenario.number("time.duration") / network.length
        offer(
            [edges[(first + i) % len(edges)] for i in range(math.ceil(reach * len(edges)) + 3)], 1
        )
        return
    staying = 1.0
    exits = sorted(enumerate(scenario.entries("road.off_ramps")), key=lambda e: e[1].number("at"))
    for number, exit_ramp in exits:
        last = network.index_at(exit_ramp.number("at"))
        if last > first:
            offer([*edges[first:last], f"off{number}"], staying * exit_ramp.number("share"))
            staying *= 1 - exit_ramp.number("share")
    offer(edges[first:], staying)


def add_placed(
    routes: ET.Element, network: Network, count: int, types: list[VehicleType], rng: random.Random
) -> None:
    """Vehicles evenly spread over the lanes that run the whole road."""
    edges, begins = network.edges, [edge.begin for edge in network.edges]
    tracks = [t for t in edges[0].tracks if t != MERGE_LANE and all(t in e.tracks for e in edges)]
    for i in range(len(edges)):
        add_routes(routes, network, f"from{i}", i)
    speed = network.scenario.number("initial.speed", 0)
    rows = math.ceil(count / len(tracks))
    for number, kind in enumerate(rng.choices(types, [t.weight for t in types], k=count)):
        row, lane = divmod(number, len(tracks))
        position = network.start + (row + (lane + 0.5) / len(tracks)) * network.length / rows
        i = bisect.bisect_right(begins, position) - 1
        add(
            routes,
            "vehicle",
            id=number,
            type=kind.name,
            route=f"from{i}",
            depart=0,
            departLane=edges[i].tracks.index(tracks[lane]),
            departPos=position - edges[i].begin,
            departSpeed=min(speed, kind.max_speed, edges[i].speed),
            insertionChecks="none",
        )


def flow_steps(
    inflow: Scenario, lanes: int, end: float, clock_start: float = 0
) -> list[tuple[float, float, float]]:
    """The begin and end of each step, and the flow at its middle in veh/s."""

    def rate(part: Scenario, key: str) -> float:
        return part.number(key) * (lanes if part.unit(key).endswith("/lane") else 1)

    if not isinstance(inflow.get("flow"), list):
        return [(0, end, rate(inflow, "flow"))]
    points = inflow.entries("flow")
    times = [p.number("at") - clock_start * (parse_clock(p.get("at")) is not None) for p in points]
    if times != sorted(times) or times[-1] < 0:
        raise InputError("a flow varies past midnight")
    rates = [rate(p, "value") for p in points]
    steps = pairwise([*range(0, math.ceil(end), FLOW_STEP_S), end])
    return [(a, b, float(np.interp((a + b) / 2, times, rates))) for a, b in steps]


def add_demand(routes: ET.Element, network: Network) -> None:
    scenario, flows = network.scenario, []
    duration, clock_start = scenario.number("time.duration"), scenario.number("time.start", 0)
    entries = [("main", scenario.get("inflow"), 0, network.lanes)] if scenario.get("inflow") else []
    for number, ramp in enumerate(scenario.entries("road.on_ramps")):
        at = ramp.number("at")
        entries += [
            (f"on{number}", ramp.get("inflow"), network.index_at(at), network.entry_lanes(at))
        ]
    for name, tree, first, lanes in entries:
        add_routes(routes, network, name, first, ramp="" if name == "main" else name)
        inflow = Scenario(tree)
        for begin, end, rate in flow_steps(inflow, lanes, duration, clock_start):
            if rate > 0:
                period = f"exp({rate})" if inflow.get("arrivals") == "poisson" else 1 / rate
                flows.append((begin, end, name, period))
    for begin, end, name, period in sorted(flows):  # SUMO skips a flow that is out of order
        timing = {"begin": begin, "end": end, "period": period}
        add(routes, "flow", id=f"{name}_{begin}", type="mix", route=name, **timing, **ENTRY)


def write_traffic(network: Network, placed: int, path: Path) -> None:
    """Raises InputError for traffic that has no counterpart here."""
    rng, routes = random.Random(1), ET.Element("routes")
    types = add_types(routes, network.scenario, rng)
    if placed:
        add_placed(routes, network, placed, types, rng)
    add_demand(routes, network)
    save(routes, path)


def write_default_traffic(network: Network, path: Path) -> None:
    """The scenario's demand and share of trucks, in SUMO's own vehicles."""
    routes = ET.Element("routes")
    add_default_types(routes, network.scenario.number("classes.truck.share"))
    add_demand(routes, network)
    save(routes, path)
