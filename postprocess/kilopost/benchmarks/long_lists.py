"""Scenarios with a long list each, whose road or duration grows with the list."""

import json
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from kilopost.benchmarks.runner import Figure, run_once
from kilopost.scaling.machines import ALONE

Keys = dict[str, Any]
ONE_PLACE = {"from": 5000, "to": 5200}


def _scenario(km: int, seconds: int, road: Keys, **rest: Any) -> Keys:
    return {
        "format": 1,
        "time": {"step": 0.5, "duration": seconds},
        "road": {"length": 1000 * km, "lanes": 3, **road},
        "classes": {"car": {"following": {"model": "idm"}, "lane_change": {"model": "mobil"}}},
        "initial": {"density": "2 veh/km", "speed": 20},
        "inflow": {"flow": "240 veh/h"},  # which keeps that density
        **rest,
    }


def _limits_along(count: int) -> Keys:
    limit = {"speed_limit": 20}
    sections = [
        limit | {"from": 1000 * i, "to": 1000 * i + 300, "begin": i % 60, "end": i % 60 + 10}
        for i in range(count)
    ]
    return _scenario(count, 60, {"sections": sections})


def _limits_in_turn(count: int) -> Keys:
    sections = [
        ONE_PLACE | {"speed_limit": 20 + i % 5, "begin": 4 * i, "end": 4 * i + 4}
        for i in range(count)
    ]
    return _scenario(10, 4 * count, {"sections": sections})


def _closures_in_turn(count: int) -> Keys:
    closures = [ONE_PLACE | {"lanes": [1], "begin": 4 * i, "end": 4 * i + 2} for i in range(count)]
    return _scenario(10, 4 * count, {"closures": closures})


def _junctions(count: int) -> Keys:
    entry, places = {"inflow": {"flow": "100 veh/h"}}, range(0, 1000 * count, 1000)
    ramps = {
        "off_ramps": [{"name": f"off{at}", "at": at + 100, "share": 0.05} for at in places],
        "on_ramps": [{"name": f"on{at}", "at": at + 300, **entry} for at in places],
    }
    return _scenario(count, 60, ramps)


def _detectors(count: int) -> Keys:
    loops = [{"name": f"d{i}", "at": 1000 * i + 1, "period": 10 + i % 7} for i in range(count)]
    return _scenario(count, 60, {}, detectors=loops)


def _flow_points(count: int) -> Keys:
    points = [{"at": 4 * i, "value": f"{220 + i % 40} veh/h"} for i in range(count)]
    return _scenario(10, 4 * count, {}, inflow={"flow": points})


KINDS: dict[str, Callable[[int], Keys]] = {
    "timed limits along the road": _limits_along,
    "a schedule of limits at one place": _limits_in_turn,
    "a schedule of closures at one place": _closures_in_turn,
    "junctions": _junctions,
    "named detectors": _detectors,
    "points of a flow": _flow_points,
}


def inputs(folder: Path, repeats: int, count: int = 1000) -> Iterator[Figure]:
    """a whole run's time with 4,000 items over that with 1,000: 4 if linear, 16 if quadratic"""
    path = folder / "scenario.json"

    def seconds(scenario: Keys) -> float:
        path.write_text(json.dumps(scenario, indent=0))
        return float(run_once(path, folder / "run", ALONE, "--overwrite").info["total_seconds"])

    for kind, make in KINDS.items():
        pairs = [(seconds(make(count)), seconds(make(4 * count))) for _ in range(repeats)]
        few, many = map(min, zip(*pairs, strict=True))
        yield Figure(kind, many / few, most=6)
