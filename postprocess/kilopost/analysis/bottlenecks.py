"""Finds where queues form, from a map of speeds and flows.

A jam's cell is a source if no jam lay shortly downstream of it shortly before: congestion that
travels upstream has no source but where it began. Sources that lie close together are one
bottleneck, and the jams that they touch are its queue.
"""

from typing import Protocol

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import ndimage

from kilopost.analysis.loop_data import Floats

NEAR_M = 500.0  # sources so close are at one place
PAUSE_S = 600.0  # and a pause so short does not end a bottleneck
UPWIND_M = 1000.0  # a jam wave of 15 km/h comes from this far
UPWIND_S = 240.0  # in this time
LEAST_JAM_KM_MIN = 0.5  # a smaller patch is a ripple
MEASURED_PAST_M = 300.0  # flows are read this far downstream, where traffic has gathered speed
BEFORE_S = 300.0
COLUMNS = [
    *("position_m", "begin_s", "end_s", "longest_queue_m", "longest_queue_s"),
    *("flow_before_veh_h", "discharge_veh_h", "queued_veh_h", "reached_start"),
]

Mask = NDArray[np.bool_]


class Traffic(Protocol):
    """Values by [time, position] in km/h, veh/h and veh/km, between edges in seconds and metres."""

    @property
    def times(self) -> Floats: ...
    @property
    def positions(self) -> Floats: ...
    @property
    def speeds(self) -> Floats: ...
    @property
    def flows(self) -> Floats | None: ...
    @property
    def densities(self) -> Floats | None: ...


def _cells(edges: Floats, extent: float) -> int:
    return max(1, round(extent / float(np.median(np.diff(edges)))))


def _sources(jammed: Mask, traffic: Traffic, *, is_ring: bool) -> Mask:
    periods = _cells(traffic.times, UPWIND_S)
    lately = ndimage.maximum_filter1d(jammed, periods + 1, 0, mode="constant", origin=periods // 2)
    fed = np.zeros_like(jammed)
    for ahead in range(1, min(_cells(traffic.positions, UPWIND_M) + 1, jammed.shape[1])):
        fed[:, :-ahead] |= lately[:, ahead:]
        if is_ring:
            fed[:, -ahead:] |= lately[:, :ahead]
    return jammed & ~fed


def _mean_flow(traffic: Traffic, cell: int, periods: slice) -> float:
    if traffic.flows is None or not (weights := np.diff(traffic.times)[periods]).size:
        return np.nan
    return float(np.average(traffic.flows[periods, cell], weights=weights))


def find_bottlenecks(
    traffic: Traffic, jammed_km_h: float | Floats, *, is_ring: bool = False
) -> pd.DataFrame:
    """A row for each spell of a bottleneck, the one with the most time in its queue first.

    `jammed_km_h` is the speed below which a cell is jammed, for all or for each.
    """
    times, positions = traffic.times, traffic.positions
    areas = np.outer(np.diff(times) / 3600, np.diff(positions) / 1000)
    jams, _ = ndimage.label(traffic.speeds < jammed_km_h, np.ones((3, 3)))
    is_jam = 60 * np.bincount(jams.ravel(), areas.ravel()) >= LEAST_JAM_KM_MIN
    is_jam[0] = False
    jammed = is_jam[jams]
    sources = _sources(jammed, traffic, is_ring=is_ring)
    near = _cells(positions, NEAR_M)
    spells, _ = ndimage.label(ndimage.maximum_filter(sources, (_cells(times, PAUSE_S), near)))
    spent = np.nan_to_num(areas * (1 if traffic.densities is None else traffic.densities))
    extents = ndimage.find_objects(jams)

    rows = []
    for label, box in enumerate(ndimage.find_objects(spells), 1):
        when, where = np.nonzero(sources[box] & (spells[box] == label))
        when, where = when + box[0].start, where + box[1].start
        head, first, last = int(np.quantile(where, 0.5, method="higher")), when.min(), when.max()
        own = np.unique(jams[when, where])
        at_head = jammed[last + 1 :, max(0, head - near // 2) : head + 1]
        last += np.append(at_head[: _cells(times, UPWIND_S)].any(axis=1), False).argmin()

        later = slice(first, max(extents[jam - 1][0].stop for jam in own))
        behind = slice(min(head, *(extents[jam - 1][1].start for jam in own)), head + 1)
        queue = np.isin(jams[later, behind], own)
        lengths = (queue * np.diff(positions)[behind]).sum(axis=1)
        past = min(head + _cells(positions, MEASURED_PAST_M), len(positions) - 2)
        rows.append(
            (
                positions[head + 1],
                times[first],
                times[last + 1],
                lengths.max(),
                times[first + lengths.argmax()],
                _mean_flow(traffic, past, slice(max(0, first - _cells(times, BEFORE_S)), first)),
                _mean_flow(traffic, past, slice(min(first + 1, last), last + 1)),
                spent[later, behind][queue].sum(),
                behind.start == 0 and not is_ring,
            )
        )
    table = pd.DataFrame(rows, columns=COLUMNS, dtype=float).astype({"reached_start": bool})
    return table.sort_values("queued_veh_h", ascending=False, kind="stable", ignore_index=True)
