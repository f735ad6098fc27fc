"""What must have entered and left a road, for its stations to count what they did."""

import numpy as np
import pandas as pd
import scipy

from kilopost.analysis.loop_data import Floats, Loops
from kilopost.analysis.queue_heads import QUEUED_SHARE, five_minutes
from kilopost.errors import InputError
from kilopost.units import DAY_S, KM_H

# A loop's mean speed hardly counts those who stand. On three stretches of the A5 and A8 without
# ramps, the counts show 1.5 to 2.3 times the stored vehicles that five-minute flow / speed does.
UNSEEN_DENSITY = 2.0
JAM_DENSITY = 0.6  # veh/m of carriageway, which only a wrong speed exceeds for long
SMOOTHING_S = 300.0  # of the stored vehicles: one station tells little of a single wave
RECENT_S = 1800.0  # whose mean stands for the demand before a queue


def filled(values: Floats) -> Floats:
    return np.asarray(pd.Series(values).interpolate(limit_direction="both"), dtype=float)


def _smoothed(values: Floats, loops: Loops, seconds: float) -> Floats:
    sigma = seconds / loops.period / 2
    return np.asarray(scipy.ndimage.gaussian_filter1d(values, sigma, mode="nearest"))


def counted(loops: Loops, flow: Floats, times: Floats) -> Floats:
    """Vehicles that have passed by these times. The first and last flows go on beyond the data."""
    flow = filled(flow)
    edges = np.concatenate([[loops.begin - DAY_S], loops.times, [loops.end, loops.end + DAY_S]])
    counts = np.concatenate([flow[:1], flow, flow[-1:]]) * np.diff(edges) / 3600
    return np.asarray(np.interp(times, edges, np.append(0, counts.cumsum())))


def mean_flows(loops: Loops, flow: Floats, edges: Floats) -> Floats:
    return np.asarray(np.diff(counted(loops, flow, edges)) * 3600 / np.diff(edges))


def _stored(loops: Loops, first: int, last: int, times: Floats) -> Floats:
    """The vehicles between two stations beyond those that free traffic would have there."""
    free_speeds = loops.free_speeds[first : last + 1]
    loops = five_minutes(loops.at(range(first, last + 1)))
    lost = (1 / loops.speed.clip(1) - 1 / free_speeds) / KM_H  # s/m
    density = (UNSEEN_DENSITY * loops.flow / 3600 * lost).clip(0, JAM_DENSITY)
    density = np.nan_to_num(np.column_stack([filled(each) for each in density.T]))
    vehicles = scipy.integrate.trapezoid(density, loops.positions)
    return np.interp(times, loops.times + loops.period / 2, _smoothed(vehicles, loops, SMOOTHING_S))


def balance(loops: Loops, first: int, last: int, edges: Floats) -> tuple[Floats, Floats]:
    """The flows just before and just after the middle of a stretch, between the edges in time.

    Each is its station's, moved by the free travel time and by the growth of the queue between.
    """
    for station in (first, last):
        if np.isnan(loops.flow[:, station]).all():
            where = loops.posts.label(loops.positions[station])
            raise InputError(f"the station at {where} has no flows")
    free_speed = np.nan_to_num(loops.free_speeds[[first, last]], nan=100).mean()
    half_way = np.ptp(loops.positions[[first, last]]) / 2 / (max(free_speed, 30) * KM_H)
    storing = np.diff(_stored(loops, first, last, edges)) * 3600 / np.diff(edges)
    return (
        mean_flows(loops, loops.flow[:, first], edges - half_way) - storing / 2,
        mean_flows(loops, loops.flow[:, last], edges + half_way) + storing / 2,
    )


def never_negative(flow: Floats) -> Floats:
    """Borrows from the periods nearby, so that the total stays. Clipping would add vehicles."""
    total = max(flow.sum(), 0)
    rising = scipy.optimize.isotonic_regression(flow.cumsum()).x.clip(0, total)
    rising[-1] = total
    return np.diff(rising, prepend=0)


def slow_spells(loops: Loops, station: int, share: float) -> list[slice]:
    """The runs of periods below that share of the free speed. Short recoveries do not end one."""
    speed = _smoothed(filled(loops.speed[:, station]), loops, 2 * SMOOTHING_S)
    spells, _ = scipy.ndimage.label(speed < share * loops.free_speeds[station])
    return [spell for (spell,) in scipy.ndimage.find_objects(spells)]


def demand_behind_queues(loops: Loops) -> Floats:
    """The first station's flow, had no queue covered it.

    All who wanted to pass while it was covered have done so when it is free again. So the demand
    then has the count's total, and falls evenly from what it was before. If the queue outlasts the
    data, it stays at that.
    """
    flow = filled(loops.flow[:, 0])
    demand = flow.copy()
    for spell in slow_spells(loops, 0, QUEUED_SHARE):
        passed = flow[spell]
        recent = flow[max(spell.start - round(RECENT_S / loops.period), 0) : spell.start]
        surplus = np.clip(recent.mean() - passed.mean(), 0, passed.mean()) if len(recent) else 0
        gone = (np.arange(len(passed)) + 0.5) / len(passed) if spell.stop < len(flow) else 0
        wanted = np.full_like(passed, passed.mean()) + surplus * (1 - 2 * gone)
        demand[spell] = np.diff(np.maximum(wanted.cumsum(), passed.cumsum()), prepend=0)
    return demand
