"""The test roads. Each has a loop `before` its bottleneck and one `after` it."""

from typing import Any

Document = dict[str, Any]

PERIOD_MIN = 5
# The flows, in veh/h, at which lane use was measured.
PLAIN_FLOWS = (2000, 3000, 4000, 5000, 5700)
# In the merge's queue, for the speed of its waves.
WAVE_LOOPS_M = (3700, 4200, 4700, 5200)


def steady(veh_h: float) -> Document:
    return {"arrivals": "poisson", "flow": f"{veh_h} veh/h"}


def rising(first: float, last: float, minutes: int) -> Document:
    points = [(0, first), (minutes, last)]
    flow = [{"at": f"{at} min", "value": f"{veh_h} veh/h"} for at, veh_h in points]
    return {"arrivals": "poisson", "flow": flow}


def _scenario(
    drivers: str, trucks: float, minutes: int, inflow: Document, loops: tuple[int, int], **road: Any
) -> Document:
    """A road under steady demand has ten minutes to fill."""
    warmup = 10 if isinstance(inflow["flow"], str) else 0
    return {
        "time": {"step": "0.25 s", "duration": f"{minutes} min", "warmup": f"{warmup} min"},
        "drivers": drivers,
        "classes": {"truck": {"share": trucks}},
        "road": road,
        "inflow": inflow,
        "detectors": [
            {"name": name, "at": at, "period": f"{PERIOD_MIN} min"}
            for name, at in zip(("before", "after"), loops, strict=True)
        ],
    }


def _entry(at: int, merge_length: int, inflow: Document) -> list[Document]:
    return [{"name": "entry", "at": at, "merge_length": merge_length, "inflow": inflow}]


def _exit(at: int, share: float) -> list[Document]:
    return [{"name": "out", "at": at, "share": share}]


def _between(start: int, end: int, **keys: Any) -> list[Document]:
    return [{"from": start, "to": end, **keys}]


# fmt: off
ROADS: dict[str, Document] = {
    "merge": _scenario(
        "europe", 0.1, 100, rising(3600, 5400, 70), (5500, 7500), length=8000, lanes=3,
        on_ramps=_entry(6000, 300, rising(800, 1400, 70))),
    "lane_drop": _scenario(
        "europe", 0.1, 100, rising(3000, 4800, 70), (5500, 7500), length=8000, lanes=3,
        sections=_between(6000, 8000, lanes=2, side="fast")),
    "road_works": _scenario(
        "us", 0, 70, rising(1200, 2500, 40), (5500, 7500), length=8000, lanes=2,
        closures=_between(6000, 7000, lanes=[2]),
        sections=_between(5700, 7000, speed_limit="55 mph")),
    "sag": _scenario(
        "japan", 0.1, 130, rising(2200, 3400, 80), (8500, 11500), length=12000, lanes=2,
        grade=[{"at": 8700, "value": -0.005}, {"at": 9300, "value": 0.025}]),
    "exit": _scenario(
        "europe", 0.1, 70, steady(5100), (5500, 7500), length=8000, lanes=3,
        off_ramps=_exit(6000, 0.2)),
    "weave": _scenario(
        "us", 0.05, 70, steady(5200), (4500, 6500), length=7000, lanes=3,
        sections=_between(5000, 5700, lanes=4), on_ramps=_entry(5000, 0, steady(1000)),
        off_ramps=_exit(5700, 0.16)),
    "heavy_ramp": _scenario(
        "europe", 0.05, 70, steady(3300), (3500, 5500), length=6000, lanes=3,
        on_ramps=_entry(4000, 350, steady(1800))),
} | {
    f"plain_{flow}": _scenario(
        "europe", 0.14, 70, steady(flow), (2000, 11000), length=12000, lanes=3)
    for flow in PLAIN_FLOWS
}
# fmt: on

ROADS["merge"]["detectors"] += [{"at": at, "period": "20 s"} for at in WAVE_LOOPS_M]
for flow in PLAIN_FLOWS:
    ROADS[f"plain_{flow}"]["output"] = {"trajectories": {"every": "1 s", "sample": 0.1}}
