"""Flows and speeds on a grid of periods and stations, whether measured or simulated."""

import datetime
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from kilopost.errors import InputError
from kilopost.results import Run
from kilopost.units import DAY_S, format_clock

Floats = NDArray[np.float64]
AROUND_S = 3 * 3600.0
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
class Posts:
    """How the user's file writes a position."""

    unit: str = "km"
    unit_m: float = 1000.0
    mirror_m: float | None = None  # where they fall along the road: a position is this less a post

    def of(self, position: float) -> float:
        post = position if self.mirror_m is None else self.mirror_m - position
        return round(post / self.unit_m, 6)

    def position(self, post: float) -> float:
        return post * self.unit_m if self.mirror_m is None else self.mirror_m - post * self.unit_m

    @property
    def shown(self) -> "Posts":
        """Metres are shown as km."""
        return replace(self, unit="km", unit_m=1000) if self.unit_m == 1 else self

    def label(self, position: float) -> str:
        return f"{self.shown.unit} {self.shown.of(position):.10g}"


@dataclass(frozen=True)
class RampLoop:
    name: str
    position: float  # m
    joins: bool
    flow: Floats  # veh/h, by period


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
    date: datetime.date | None = None  # of that midnight
    posts: Posts = Posts()
    lane_flow: Floats | None = None  # by [period, station, lane from the slow side]
    lane_speed: Floats | None = None
    ramps: tuple[RampLoop, ...] = ()
    free_speeds_around: Floats | None = None  # of a spell, which may itself be all queue

    def _with_series(self, change: Callable[[Floats], Floats]) -> "Loops":
        names = ("flow", "speed", "truck_flow", "lane_flow", "lane_speed")
        series = {name: getattr(self, name) for name in names}
        changed: dict[str, Any] = {n: change(v) for n, v in series.items() if v is not None}
        return replace(self, **changed)

    @property
    def times(self) -> Floats:
        """When each period begins."""
        return self.begin + self.period * np.arange(len(self.flow), dtype=float)

    @property
    def end(self) -> float:
        return self.begin + self.period * len(self.flow)

    @cached_property
    def free_speeds(self) -> Floats:
        """By station in km/h, the speed that 15 % of its periods exceed; NaN without speeds."""
        if self.free_speeds_around is not None:
            return self.free_speeds_around
        return np.asarray(pd.DataFrame(self.speed).quantile(0.85), dtype=float)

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
                f"no station at {self.posts.label(position)}; "
                f"the nearest is {self.posts.label(self.positions[nearest])}"
            )
        return nearest

    def at(self, stations: Sequence[int]) -> "Loops":
        chosen = list(stations)
        if not chosen:
            raise InputError("no station is left")
        free = self.free_speeds_around
        return replace(
            self._with_series(lambda values: values[:, chosen]),
            positions=self.positions[chosen],
            lanes=None if self.lanes is None else self.lanes[chosen],
            free_speeds_around=None if free is None else free[chosen],
        )

    def without(self, positions: Sequence[float]) -> "Loops":
        gone = {self.station(position) for position in positions}
        return self.at([i for i in range(len(self.positions)) if i not in gone])

    def between(self, begin: float, end: float) -> "Loops":
        """The periods that lie wholly within these times."""
        kept = (self.times >= begin - 1e-6) & (self.times + self.period <= end + 1e-6)
        if not kept.any():
            raise InputError(
                f"no period lies within {format_clock(begin)}-{format_clock(end)}; "
                f"the data cover {format_clock(self.begin)}-{format_clock(self.end)}"
            )
        return replace(
            self._with_series(lambda values: values[kept]),
            begin=float(self.times[kept][0]),
            ramps=tuple(replace(ramp, flow=ramp.flow[kept]) for ramp in self.ramps),
        )

    def spell(self, begin: float, end: float) -> "Loops":
        """As `between`, but with the free speeds of the hours around it too."""
        part = self.between(begin, end)
        around = self.between(begin - AROUND_S, end + AROUND_S)
        return replace(part, free_speeds_around=around.free_speeds)

    @property
    def days(self) -> list[datetime.date]:
        """Those that have a flow. None if the data have no dates."""
        counted = np.unique(self.times[np.isfinite(self.flow).any(axis=1)] // DAY_S)
        return [self.date + datetime.timedelta(int(n)) for n in counted] if self.date else []

    def on(self, day: datetime.date) -> "Loops":
        """All the periods, with times that count from that day's midnight."""
        if self.date is None:
            raise InputError(f"the loop data have no dates, so {day} cannot be chosen")
        if day not in (days := self.days):
            raise InputError(f"there are no data on {day}; they run from {days[0]} to {days[-1]}")
        return self.from_midnight((day - self.date).days)

    def from_midnight(self, days: int) -> "Loops":
        """The same periods, with times that count from a midnight so many days later."""
        date = self.date and self.date + datetime.timedelta(days)
        return replace(self, date=date, begin=self.begin - DAY_S * days)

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
            rows, shape = slice(skip, skip + count * group), (count, group, *values.shape[1:])
            return weighted_mean(values[rows].reshape(shape), weights[rows].reshape(shape), axis=1)

        def plain(values: Floats) -> Floats:
            return mean(values, np.ones_like(values))

        lanes = self.lane_speed, self.lane_flow
        return replace(
            self._with_series(plain),
            begin=self.begin + skip * self.period,
            period=length,
            speed=mean(self.speed, self.flow),
            lane_speed=None if lanes[0] is None or lanes[1] is None else mean(lanes[0], lanes[1]),
            ramps=tuple(replace(ramp, flow=plain(ramp.flow)) for ramp in self.ramps),
        )


def _by_lane(rows: pd.DataFrame, periods: int) -> Floats:
    """One detector's flows and speeds, each by [period, lane from the slow side]."""
    lanes = rows.lane.nunique()
    if not lanes or len(rows) < periods * lanes:
        return np.empty((2, periods, 0))
    values = rows[["flow_veh_h", "speed_km_h"]].to_numpy(dtype=float)[: periods * lanes]
    return values.T.reshape(2, periods, lanes)


def loops_of_run(run: Run, positions: Floats) -> Loops:
    """The run's detectors at those of the positions that have one, on the scenario's clock."""
    table = run.detectors
    is_total = (table.lane == "all").to_numpy()
    detectors = pd.factorize(table.detector)[0]
    detector = detectors[is_total]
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
    by_lane = [
        _by_lane(table[(detectors == detector[row]) & ~is_total], count) for row in found.values()
    ]
    lanes = np.full((2, count, len(found), max(each.shape[2] for each in by_lane)), np.nan)
    for station, values in enumerate(by_lane):
        lanes[:, :, station, : values.shape[2]] = values
    return Loops(
        run.scenario.clock_start,
        periods[0],
        np.array(list(found)),
        flow,
        speed,
        lane_flow=lanes[0],
        lane_speed=lanes[1],
    )
