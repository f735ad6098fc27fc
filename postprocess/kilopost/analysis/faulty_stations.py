"""Stations whose counts or speeds cannot be right, judged by their neighbours."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from kilopost.analysis.loop_data import Floats, Loops

LEAST_COVERAGE = 0.5  # of the periods that a typical station has
LEAST_HALF_HOURS = 6
BUSY_SHARE = 0.4  # of the highest flow; ratios of lighter traffic are mostly chance
# Healthy stations of the A5, A8 and I-15 stay under 0.1, even between an exit and an entry.
MOST_OWN_SCATTER = 0.15
# An exit and an entry may balance on the whole, but not in every half hour.
AGREEING, APART = 0.03, 0.1
LEAST_FLOW_RATIO = 0.45
LEAST_SPEED_RATIO, MOST_SPEED_RATIO = 0.82, 1.25

Doubt = tuple[float, int, str]  # how many times its bound, the station and the reason


@dataclass(frozen=True)
class Fault:
    position: float
    reason: str


def _silent(loops: Loops) -> Iterator[tuple[int, str]]:
    counted = (loops.flow > 0).sum(axis=0)
    typical = np.median(counted[counted > 0]) if counted.any() else 0
    for station in np.flatnonzero(counted < LEAST_COVERAGE * typical):
        share = f"vehicles in only {counted[station] / len(loops.flow):.0%} of the periods"
        yield int(station), f"it counted {share if counted[station] else 'no vehicle'}"


def _busy_logs(loops: Loops) -> Floats:
    """The logarithms of the flows, by [busy half hour, station]."""
    if loops.end - loops.begin < 3600:
        return np.empty((0, len(loops.positions)))
    flow = loops.coarsened(1800).flow
    typical = pd.DataFrame(flow).median(axis=1).fillna(0).to_numpy()
    return np.asarray(np.log(flow[typical > BUSY_SHARE * typical.max()].clip(1)))


def _triples(logs: Floats, least: int) -> Iterator[tuple[int, Floats, Floats, Floats]]:
    """Each inner station with its neighbours, in the half hours that all three have."""
    for station in range(1, logs.shape[1] - 1):
        three = logs[:, station - 1 : station + 2]
        before, own, after = three[np.isfinite(three).all(axis=1)].T
        if len(own) >= least:
            yield station, before, own, after


def _level_doubts(logs: Floats) -> Iterator[Doubt]:
    for station, before, own, after in _triples(logs, 2):
        ratio = np.exp(np.mean(own - np.minimum(before, after)))
        yield LEAST_FLOW_RATIO / ratio, station, f"it counts {ratio:.0%} of its lesser neighbour"
        if np.sqrt(np.mean((after - before) ** 2)) < AGREEING:
            excess = np.exp(np.median(own - (before + after) / 2)) - 1
            reason = f"it counts {excess:+.0%} against its neighbours, which agree with each other"
            yield abs(excess) / APART, station, reason


def _scatter_doubts(logs: Floats) -> Iterator[Doubt]:
    """The three-cornered hat: what a ramp adds to one difference is not in the other."""
    for station, before, own, after in _triples(logs, LEAST_HALF_HOURS):
        scatter = np.sqrt(max(np.cov(own - before, own - after)[0, 1], 0))
        reason = f"its count scatters by {scatter:.0%} against both neighbours"
        yield scatter / MOST_OWN_SCATTER, station, reason


def _speed_doubts(free: Floats) -> Iterator[Doubt]:
    for station in range(1, len(free) - 1):
        own, others = free[station], free[[station - 1, station + 1]]
        if np.isfinite([own, *others]).all():
            reason = (
                f"it reads {own:.0f} km/h in free traffic, and its neighbours "
                f"{others[0]:.0f} and {others[1]:.0f}"
            )
            low, high = LEAST_SPEED_RATIO * others.min(), MOST_SPEED_RATIO * others.max()
            yield max(low / own, own / high), station, reason


def find_faults(loops: Loops, spells: Sequence[Loops] = ()) -> list[Fault]:
    """Those that fail in all the data, or in one of the spells of it that will be used.

    The worst goes first, and its neighbours are then judged without it. The first and the last
    station have one neighbour, so they fail only by silence.
    """
    parts = [loops, *spells]
    reasons = {station: reason for part in parts for station, reason in _silent(part)}
    logs, free = [_busy_logs(part) for part in parts], loops.free_speeds
    while True:
        kept = [station for station in range(len(loops.positions)) if station not in reasons]
        doubts = [doubt for each in logs for doubt in _scatter_doubts(each[:, kept])]
        doubts += [*_level_doubts(logs[0][:, kept]), *_speed_doubts(free[kept])]
        excess, worst, reason = max(doubts, default=(0, 0, ""))
        if excess <= 1:
            return [Fault(float(loops.positions[i]), reasons[i]) for i in sorted(reasons)]
        reasons[kept[worst]] = reason
