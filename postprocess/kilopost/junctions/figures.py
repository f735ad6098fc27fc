"""The figures of one run of a test road."""

import math

import numpy as np
import pandas as pd

from kilopost.analysis.jams import CONGESTED_KM_H, wave_speeds
from kilopost.analysis.loop_data import Loops, loops_of_run
from kilopost.junctions.roads import PERIOD_MIN, WAVE_LOOPS_M, Road
from kilopost.results import Run

Figures = dict[str, float]
LANES = {"1": "slow", "2": "middle", "3": "fast"}


def _loop(detectors: pd.DataFrame, name: str, lane: str = "all") -> pd.DataFrame:
    rows = detectors[(detectors["detector"] == name) & (detectors["lane"].astype(str) == lane)]
    return rows.reset_index(drop=True)


def _mean_speed(rows: pd.DataFrame) -> float:
    return float((rows["speed_km_h"] * rows["count"]).sum() / max(rows["count"].sum(), 1))


def breakdown(detectors: pd.DataFrame, lanes: int) -> Figures:
    """In veh/h for each of so many lanes, at the loop `after`.

    `before` is the best 15 minutes until the speed at the loop `before` first falls below 60 km/h.
    `discharge` is the mean from ten minutes later, while that speed stays below; NaN without any.
    """
    upstream = _loop(detectors, "before")
    # A loop under a standing queue has no speed.
    slow = (upstream["speed_km_h"] < CONGESTED_KM_H) | (upstream["occupancy"] > 0.9)
    flow = _loop(detectors, "after")["flow_veh_h"] / lanes
    first = int(slow.to_numpy().argmax()) if slow.any() else len(slow)
    before = float(flow.iloc[:first].rolling(15 // PERIOD_MIN).mean().max())
    later = first + 10 // PERIOD_MIN
    discharge = float(flow.iloc[later:][slow.iloc[later:].cummin()].mean())
    return {
        "before": before,
        "discharge": discharge,
        "drop_percent": 100 * (1 - discharge / before),
    }


def wave_km_h(loops: Loops) -> float:
    """Upstream, once the queue covers every loop: its tail moves far more slowly than its waves."""
    free = np.flatnonzero((loops.speed > CONGESTED_KM_H + 10).any(axis=1))
    covered = loops.times[free[-1]] + loops.period if free.size else loops.begin
    if covered >= loops.end:
        return math.nan
    first, second = -wave_speeds(loops.between(covered, loops.end))[:2]
    # One wave passes both stretches. Where they disagree, a chance likeness was taken for it.
    agree = abs(first - second) < min(first, second) / 2
    return float(first + second) / 2 if agree else math.nan


def passage(run: Run, measured: pd.DataFrame) -> Figures:
    """`speed_km_h` is the lowest of the means at the two loops and over the whole road."""
    vehicles = run.summary["vehicles"]
    speeds = [_mean_speed(_loop(measured, name)) for name in ("before", "after")]
    trips = run.trips
    missed = trips["missed_exits"].sum()
    bound = missed + (trips["exit"] != "end").sum()
    return {
        "speed_km_h": min(*speeds, run.summary["speed_km_h"]),
        "waiting_percent": 100 * vehicles["waiting"] / vehicles["demanded"],
        "missed_percent": 100 * missed / bound if bound else math.nan,
    }


def undone_percent(trajectories: pd.DataFrame) -> float:
    """The share of lane changes that the same driver takes back within 5 s."""
    steps = trajectories.assign(side=trajectories.groupby("id")["lane"].diff())
    changes = steps[steps["side"].fillna(0) != 0]
    then = changes.groupby("id")[["time_s", "side"]].shift(-1)
    undone = (then["side"] * changes["side"] < 0) & (then["time_s"] - changes["time_s"] <= 5)
    return 100 * float(undone.mean())


def lane_use(run: Run, measured: pd.DataFrame) -> Figures:
    """At the loop `after`; the trucks' lanes are those in which they leave the road."""
    total = _loop(measured, "after")["count"].sum()
    figures = {}
    for lane, name in LANES.items():
        rows = _loop(measured, "after", lane)
        figures[f"{name}_percent"] = 100 * rows["count"].sum() / total
        figures[f"{name}_km_h"] = _mean_speed(rows)
    trips = run.trips
    trucks = trips[trips["class"] == "truck"]
    return figures | {
        "slow_trucks_percent": 100 * float((trucks["exit_lane"] == 1).mean()),
        "changes_per_km": 1000 * trips["lane_changes"].sum() / trips["distance_m"].sum(),
        "undone_percent": undone_percent(run.trajectories),
    }


def figures_of(road: Road, run: Run) -> Figures:
    detectors = run.detectors
    figures = {"collisions": float(run.summary["collisions"])}
    if road.waves:
        figures["wave_km_h"] = wave_km_h(loops_of_run(run, np.array(WAVE_LOOPS_M, dtype=float)))
    if not road.steady:
        lanes = detectors.query("detector == 'after' and lane != 'all'")["lane"].nunique()
        return figures | breakdown(detectors, lanes if road.per_lane else 1)
    measured = detectors[detectors["begin_s"] >= run.scenario.number("time.warmup")]
    figures |= passage(run, measured)
    return figures | lane_use(run, measured) if road.lane_use else figures
