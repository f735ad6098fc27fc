"""Where the queues that a row of stations sees have their heads."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import scipy

from kilopost.analysis.jams import SCORED_PERIOD_S
from kilopost.analysis.loop_data import Floats, Loops, weighted_mean

FREE_SHARE = 0.85  # of the free speed; above it nobody counts as held up
QUEUED_SHARE = 0.7
ROLLING_SHARE = 0.47  # the A5's and A8's queues have 0.40 to 0.43, the I-15's mornings 0.48 to 0.53


def five_minutes(loops: Loops) -> Loops:
    return loops.coarsened(min(SCORED_PERIOD_S, loops.end - loops.begin), loops.begin)


def slowness(loops: Loops, free_speeds: Floats) -> Floats:
    """By [five minutes, station], the share of the free speed that is lost to a queue."""
    return np.asarray((FREE_SHARE - five_minutes(loops).speed / free_speeds).clip(0))


@dataclass(frozen=True)
class Queues:
    recovery: Floats  # by station: the mean slowness that ends there, just past a queue
    discharge: Floats  # veh/h, the flow there at those times; or NaN
    speed_share: float  # the queues' mean speed over the free speed; NaN if there are none

    @property
    def are_rolling(self) -> bool:
        return self.speed_share > ROLLING_SHARE

    @classmethod
    def of(cls, days: Sequence[Loops], free_speeds: Floats) -> "Queues":
        slow = np.concatenate([slowness(day, free_speeds) for day in days])
        flow = np.concatenate([five_minutes(day).flow for day in days])
        queued = slow > FREE_SHARE - QUEUED_SHARE
        recovery = np.zeros_like(slow)
        recovery[:, 1:] = queued[:, :-1] * np.nan_to_num(-np.diff(slow)).clip(0)
        speed_share = FREE_SHARE - weighted_mean(slow.ravel(), queued.ravel().astype(float), axis=0)
        return cls(recovery.mean(axis=0), weighted_mean(flow, recovery, axis=0), float(speed_share))


def blame(slow: Floats) -> Floats:
    """The mean slowness, shared out by where it ends: at each station, or last beyond them all.

    Looking upstream from a station, it is to blame for what those are slower than itself, as far
    as that goes on without a break. The parts sum to the mean over all stations.
    """
    slow = scipy.ndimage.uniform_filter1d(np.nan_to_num(slow), 3, axis=0)
    stations = slow.shape[1]
    slow = np.column_stack([slow, np.zeros(len(slow))])
    parts = np.zeros(stations + 1)
    for head in range(1, stations + 1):
        unbroken = np.minimum.accumulate(slow[:, head - 1 :: -1], axis=1)
        parts[head] = (unbroken - slow[:, [head]]).clip(0).sum(axis=1).mean() / stations
    return parts
