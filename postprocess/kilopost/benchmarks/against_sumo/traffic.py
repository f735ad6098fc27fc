"""A scenario's drivers and demand as SUMO's vehicle types, routes, vehicles and flows."""

import bisect
import math
import random
import xml.etree.ElementTree as ET
from dataclasses import dataclass
from pathlib import Path
from statistics import NormalDist

from kilopost.benchmarks.against_sumo.network import MERGE_LANE, Network, add, save
from kilopost.errors import InputError
from kilopost.scenario import Scenario
from kilopost.text.quantities import to_si

TYPES_PER_CLASS = 50  # they stand for a class's distributions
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


def add_flow(routes: ET.Element, name: str, inflow: Scenario, lanes: int, end: float) -> None:
    rate = inflow.number("flow") * (lanes if inflow.unit("flow").endswith("/lane") else 1)
    if rate > 0:
        period = f"exp({rate})" if inflow.get("arrivals") == "poisson" else 1 / rate
        entry = {"departLane": "free", "departSpeed": "max"}
        add(
            routes,
            "flow",
            id=name,
            type="mix",
            route=name,
            begin=0,
            end=end,
            period=period,
            **entry,
        )


def write_traffic(network: Network, placed: int, path: Path) -> None:
    """Raises InputError for traffic that has no counterpart here."""
    scenario, rng, routes = network.scenario, random.Random(1), ET.Element("routes")
    types = add_types(routes, scenario, rng)
    if placed:
        add_placed(routes, network, placed, types, rng)
    end = scenario.number("time.duration")
    if scenario.get("inflow"):
        add_routes(routes, network, "main", 0)
        add_flow(routes, "main", Scenario(scenario.get("inflow")), network.lanes, end)
    for number, ramp in enumerate(scenario.entries("road.on_ramps")):
        name = f"on{number}"
        add_routes(routes, network, name, network.index_at(ramp.number("at")), ramp=name)
        add_flow(routes, name, Scenario(ramp.get("inflow")), 1, end)
    save(routes, path)
