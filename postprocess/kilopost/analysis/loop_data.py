"""Flows and speeds on a grid of periods and stations, whether measured or simulated."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from kilopost.errors import InputError
from kilopost.results import Run
from kilopost.units import format_clock

Floats = NDArray[np.float64]
SAME_PLACE_M = 10.0  # kiloposts are often rounded to this


def weighted_mean(values: Floats, weights: Floats, axis: int) -> Floats:
    """Leaves out NaN, and is NaN where nothing has weight."""
    weights = np.where(np.isfinite(values) & np.isfinite(weights), weights, 0)
    total = weights.sum(axis)
    return np.asarray(
        (weights * np.nan_to_num(values)).sum(axis) / np.where(total > 0, total, np.nan)
    )


def km(position: float) -> str:
    return f"km {position / 1000:.10g}"


@dataclass(frozen=True)
class Loops:
    """Arrays are indexed [period, station], for the whole carriageway, with NaN for no value."""

    begin: float  # s after midnight
    period: float  # s
    positions: Floats  # m, rising in the direction of travel
    flow: Floats  # veh/h
    speed: Floats  # km/h, the arithmetic mean
    truck_flow: Floats | None = None
    lanes: Floats | None = None  # by station
    unused: tuple[str, ...] = ()  # headings of the file's columns that were not read

    @property
    def times(self) -> Floats:
        """When each period begins."""
        return self.begin + self.period * np.arange(len(self.flow), dtype=float)

    @property
    def end(self) -> float:
        return self.begin + self.period * len(self.flow)

    def table(self) -> pd.DataFrame:
        """A row per period and station, which `read_loops` reads back from a CSV file."""
        columns = {
            "time": np.repeat([format_clock(time) for time in self.times], len(self.positions)),
            "position_m": np.tile(self.positions, len(self.flow)),
            "flow_veh_h": self.flow.ravel(),
            "speed_km_h": self.speed.ravel(),
        }
        if self.truck_flow is not None:
            columns["truck_flow_veh_h"] = self.truck_flow.ravel()
        if self.lanes is not None:
            columns["lanes"] = np.tile(self.lanes, len(self.flow))
        return pd.DataFrame(columns)

    def station(self, position: float) -> int:
        nearest = int(np.abs(self.positions - position).argmin())
        if not abs(self.positions[nearest] - position) <= SAME_PLACE_M:
            raise InputError(
                f"no station at {km(position)}; the nearest is {km(self.positions[nearest])}"
            )
        return nearest

    def at(self, stations: Sequence[int]) -> "Loops":
        chosen = list(stations)
        if not chosen:
            raise InputError("no station is left")
        return replace(
            self,
            positions=self.positions[chosen],
            flow=self.flow[:, chosen],
            speed=self.speed[:, chosen],
            truck_flow=None if self.truck_flow is None else self.truck_flow[:, chosen],
            lanes=None if self.lanes is None else self.lanes[chosen],
        )

    def between(self, begin: float, end: float) -> "Loops":
        """The periods that lie wholly within these times."""
        kept = (self.times >= begin - 1e-6) & (self.times + self.period <= end + 1e-6)
        if not kept.any():
            raise InputError(
                f"no period lies within {format_clock(begin)}-{format_clock(end)}; "
                f"the data cover {format_clock(self.begin)}-{format_clock(self.end)}"
            )
        return replace(
            self,
            begin=float(self.times[kept][0]),
            flow=self.flow[kept],
            speed=self.speed[kept],
            truck_flow=None if self.truck_flow is None else self.truck_flow[kept],
        )

    def coarsened(self, period: float, begin: float | None = None) -> "Loops":
        """Mean flows and flow-weighted speeds over the multiple of a period nearest to `period`.

        The longer periods start at `begin`, or else on the clock. Parts of one are left out.
        """
        group = max(1, round(period / self.period))
        length = group * self.period
        skip = int((((begin or 0) - self.begin) % length + 1e-6) // self.period) % group
        count = (len(self.flow) - skip) // group
        if count < 1:
            raise InputError(f"the data do not cover one whole period of {length:g} s")

        def mean(values: Floats, weights: Floats) -> Floats:
            rows, shape = slice(skip, skip + count * group), (count, group, -1)
            return weighted_mean(values[rows].reshape(shape), weights[rows].reshape(shape), axis=1)

        ones = np.ones_like(self.flow)
        return replace(
            self,
            begin=self.begin + skip * self.period,
            period=length,
            flow=mean(self.flow, ones),
            speed=mean(self.speed, self.flow),
            truck_flow=None if self.truck_flow is None else mean(self.truck_flow, ones),
        )


def loops_of_run(run: Run, positions: Floats) -> Loops:
    """The run's detectors at those of the positions that have one, on the scenario's clock."""
    table = run.detectors
    is_total = (table.lane == "all").to_numpy()
    detector = pd.factorize(table.detector)[0][is_total]
    at, begins, ends, flows, speeds = (
        table[column].to_numpy(dtype=float)[is_total]
        for column in ("position_m", "begin_s", "end_s", "flow_veh_h", "speed_km_h")
    )
    lengths = (ends - begins).round(6)
    # Each detector's first row, those with the shortest period first.
    firsts = np.unique(detector, return_index=True)[1]
    firsts = firsts[lengths[firsts].argsort(kind="stable")]
    found = {}
    for position in positions:
        distances = np.abs(at[firsts] - position)
        if distances.min(initial=np.inf) <= SAME_PLACE_M:
            found[position] = firsts[distances.argmin()]
    if not found:
        raise InputError(
            f"{run.directory} has no detector within {SAME_PLACE_M:g} m of any station "
            f"({km(positions[0])} to {km(positions[-1])}); check `road.start` and `detectors`"
        )
    periods = np.unique(lengths[list(found.values())]).tolist()
    if len(periods) > 1:
        raise InputError(f"{run.directory}: the stations' detectors differ in period ({periods} s)")
    columns = [(detector == detector[row]) & (lengths == periods[0]) for row in found.values()]
    count = min(column.sum() for column in columns)  # a run under way may lack some last rows
    flow, speed = (
        np.stack([values[column][:count] for column in columns], axis=1)
        for values in (flows, speeds)
    )
    return Loops(run.scenario.clock_start, periods[0], np.array(list(found)), flow, speed)
