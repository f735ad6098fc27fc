"""What happened in a run, and where to look: its speed map, its bottlenecks, its vehicles."""

import tempfile
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd

from kilopost.analysis.bottlenecks import COLUMNS, find_bottlenecks
from kilopost.analysis.jams import CONGESTED_KM_H
from kilopost.plot import digest
from kilopost.plot.grid import even_edges
from kilopost.plot.look import SpeedMap
from kilopost.rerun import OtherTrafficError, is_quick, rerun
from kilopost.results import Run
from kilopost.road import Road

JAMMED_SHARE = 0.7  # of the free speed or the limit, where that is under CONGESTED_KM_H
ENOUGH_STATIONS = 8  # for a map to be worth more than one that is simulated
SEARCH_FINENESS = 4  # bottlenecks are sought in cells that much finer than a picture's
LEAST_QUEUE = 10  # vehicles; random arrivals alone make shorter ones
MOST_QUEUES = 12
NEAR_M = 1000.0  # of a queue's head
USUAL_DENSITY = 25.0  # veh/km/lane, where nothing tells


@dataclass(frozen=True)
class Window:
    from_m: float
    to_m: float
    begin_s: float
    end_s: float
    every_s: float = 1.0

    def cut(self, rows: pd.DataFrame) -> pd.DataFrame:
        """Of trajectories."""
        inside = rows.position_m.between(self.from_m, self.to_m)
        return rows[inside & rows.time_s.between(self.begin_s - 1e-6, self.end_s + 1e-6)]

    def covers(self, other: "Window") -> bool:
        return (
            self.from_m <= other.from_m
            and other.to_m <= self.to_m
            and self.begin_s <= other.begin_s
            and other.end_s <= self.end_s
        )


class Overview:
    def __init__(self, run: Run) -> None:
        self.run = run
        self.scenario = run.scenario
        self.clock = run.scenario.clock_start or None
        self.road = Road.of(run)
        self.whole = Window(*self.road.ends, 0, run.scenario.number("time.duration"))
        self.doubts: set[str] = set()  # why something could not be simulated again

    @cached_property
    def detectors(self) -> digest.Detectors | None:
        return digest.detectors(self.run)

    @cached_property
    def queues(self) -> pd.DataFrame | None:
        """The rows of the entries and exits that ever had one, the longest first."""
        longest = pd.Series(dtype=float)
        for rows in self.run.chunks("queues") if self.run.has("queues") else ():
            longest = pd.concat([longest, rows.groupby("queue").vehicles.max()])
        longest = longest.groupby(level=0).max()
        names = longest[longest >= LEAST_QUEUE].nlargest(MOST_QUEUES).index
        if names.empty:
            return None
        rows = pd.concat(rows[rows.queue.isin(names)] for rows in self.run.chunks("queues"))
        return rows.sort_values("queue", key=lambda queue: -queue.map(longest), kind="stable")

    def in_steps(self, seconds: float) -> float:
        """The nearest whole number of steps, and at least one."""
        step = self.scenario.number("time.step", 0.1)
        return round(max(1, round(seconds / step)) * step, 9)

    @cached_property
    def _mapped(self) -> tuple[SpeedMap | None, str]:
        if found := digest.field_map(self.run, SEARCH_FINENESS):
            return found, "field"
        of_loops = self.detectors.speed_map if self.detectors else None
        if not of_loops or len(of_loops.positions) <= ENOUGH_STATIONS:
            if found := self._simulated_map():
                return found, "simulated"
            if kept := self.kept:
                dx, dt = self.cell_size(kept)
                times = even_edges(kept.begin_s, kept.end_s, max(dt, kept.every_s))
                places = even_edges(kept.from_m, kept.to_m, dx)
                chunks = self.run.chunks("trajectories")
                return digest.sampled_map(chunks, times, places), "trajectories"
        return of_loops, "detectors"

    @property
    def speeds(self) -> SpeedMap | None:
        """In the finest cells that are searched for bottlenecks."""
        return self._mapped[0]

    @property
    def source(self) -> str:
        """Of the speeds: `field`, `simulated`, `trajectories` or `detectors`."""
        return self._mapped[1]

    @cached_property
    def shown_speeds(self) -> SpeedMap | None:
        too_many = (
            self.source == "field" and self.speeds and self.speeds.speeds.size > digest.MAP_CELLS**2
        )
        return digest.field_map(self.run) if too_many else self.speeds

    def cell_size(self, window: Window) -> tuple[float, float]:
        """Metres and seconds that show single waves, as far as a picture of the window can."""
        length, duration = window.to_m - window.from_m, window.end_s - window.begin_s
        dx = max(min(100, length / 20), 100 * np.ceil(length / 100 / 500) * (length > 2000))
        dt = max(min(30, duration / 40), 30 * np.ceil(duration / 30 / 500) * (duration > 1200))
        if self.scenario.is_cellular:
            dx = max(1, round(dx / self.scenario.cell)) * self.scenario.cell
        return float(dx), self.in_steps(dt)

    def _simulated_map(self) -> SpeedMap | None:
        if not is_quick(self.run, self.whole.end_s):
            return None
        dx, dt = self.cell_size(self.whole)
        with tempfile.TemporaryDirectory() as folder:
            try:
                outputs = {"field": {"dx": max(dx, 0.1), "dt": dt}}
                return digest.field_map(rerun(self.run, Path(folder), outputs, self.whole.end_s))
            except OtherTrafficError as doubt:
                self.doubts.add(str(doubt))
        return None

    @cached_property
    def jammed_km_h(self) -> float:
        """The speed below which traffic is jammed, away from limits."""
        summary = self.run.summary if self.run.has("summary") else {}
        free_h = summary.get("time_spent_veh_h", 0) - summary.get("delay_veh_h", 0)
        free = summary["distance_veh_km"] / free_h if free_h > 0 else np.inf
        return float(min(CONGESTED_KM_H, round(JAMMED_SHARE * free, 0)))

    @cached_property
    def bottlenecks(self) -> pd.DataFrame:
        if not (speeds := self.speeds):
            return pd.DataFrame(columns=[*COLUMNS, "cause"])
        limits = self.road.limits_km_h(speeds.times, speeds.positions)
        jammed = np.minimum(self.jammed_km_h, JAMMED_SHARE * limits)
        table = find_bottlenecks(speeds, jammed, is_ring=self.scenario.is_ring)
        places = zip(table.position_m, table.begin_s, table.end_s, strict=True)
        return table.assign(cause=[self.road.cause(*place) for place in places])

    @cached_property
    def worst(self) -> tuple[float, float]:
        """The place and time at which the worst jam began, or else where traffic was slowest."""
        if len(self.bottlenecks):
            return self.bottlenecks.position_m[0], self.bottlenecks.begin_s[0]
        speeds, whole = self.speeds, self.whole
        if not speeds or np.isnan(speeds.speeds).all():
            return (whole.from_m + whole.to_m) / 2, whole.end_s / 2
        fullness = -speeds.speeds if speeds.densities is None else speeds.densities
        when, where = np.unravel_index(np.nanargmax(fullness), fullness.shape)
        return float(speeds.positions[where + 1]), float(speeds.times[when])

    def thickest(self, window: Window) -> tuple[float, float]:
        """The slowest place and time of the window just behind the worst jam's head, with some
        time left to play.
        """
        place, time = self.worst
        if not (speeds := self.speeds):
            return place, time
        times, places = ((edges[1:] + edges[:-1]) / 2 for edges in (speeds.times, speeds.positions))
        last = 0.25 * window.begin_s + 0.75 * window.end_s
        when = (max(time, window.begin_s) <= times) & (times <= last)
        where = (max(place - NEAR_M, window.from_m) <= places) & (places <= min(place, window.to_m))
        near = np.where(np.outer(when, where), speeds.speeds, np.nan)
        if np.isnan(near).all():
            return place, time
        row, column = np.unravel_index(np.nanargmin(near), near.shape)
        return float(places[column]), float(times[row])

    def around_worst(self, length_m: float, duration_s: float, within: Window) -> Window:
        """Mostly behind that place and after that time, where the queue is."""

        def placed(first: float, size: float, low: float, high: float) -> tuple[float, float]:
            first = max(low, min(first, high - size))
            return first, min(first + size, high)

        place, time = self.worst
        ahead, before = min(length_m / 5, 1000), min(duration_s / 5, 180)
        stretch = placed(place + ahead - length_m, length_m, within.from_m, within.to_m)
        span = placed(round(time - before), duration_s, within.begin_s, within.end_s)
        return Window(*stretch, *span, max(within.every_s, self.in_steps(1)))

    def samples(self, window: Window) -> float:
        """About how many rows of trajectories it has."""
        density = USUAL_DENSITY * self.scenario.number("road.lanes", 1)
        if (speeds := self.speeds) and speeds.densities is not None:
            when = (speeds.times[1:] > window.begin_s) & (speeds.times[:-1] < window.end_s)
            where = (speeds.positions[1:] > window.from_m) & (speeds.positions[:-1] < window.to_m)
            known = np.nan_to_num(speeds.densities[np.ix_(when, where)])
            density = known.mean() if known.size else density
        frames = (window.end_s - window.begin_s) / window.every_s
        return float(density * (window.to_m - window.from_m) / 1000 * frames)

    def to_watch(self, most_samples: float, within: Window | None = None) -> Window:
        """All of it if that has so few samples, or else the worst jam."""
        within = within or self.whole
        for every in (1, 2):
            window = replace(within, every_s=max(within.every_s, self.in_steps(every)))
            if self.samples(window) <= most_samples:
                return window
        window = self.around_worst(6000, 3600, within)
        share = min(1, most_samples / max(self.samples(window), 1))
        return self.around_worst(6000, round(share * (window.end_s - window.begin_s)), within)

    @cached_property
    def kept(self) -> Window | None:
        """What trajectories.h5 holds."""
        if not self.run.has("trajectories"):
            return None
        first, last = (
            next(self.run.chunks("trajectories", backward=backward), None)
            for backward in (False, True)
        )
        if first is None or last is None or first.time_s.iloc[0] == last.time_s.iloc[-1]:
            return None
        scenario, key = self.scenario, "output.trajectories."
        return Window(
            scenario.metres(key + "from", self.whole.from_m),
            scenario.metres(key + "to", self.whole.to_m),
            first.time_s.iloc[0],
            last.time_s.iloc[-1],
            scenario.number(key + "every", self.in_steps(0)),
        )

    @property
    def kept_everyone(self) -> bool:
        return self.scenario.number("output.trajectories.sample", 1) == 1

    def has_kept(self, window: Window) -> bool:
        kept = self.kept
        if not kept or not self.kept_everyone or kept.every_s > window.every_s:
            return False
        early, late = kept.begin_s - kept.every_s, kept.end_s + kept.every_s
        return replace(kept, begin_s=early, end_s=late).covers(window)

    def read_kept(self, window: Window) -> pd.DataFrame:
        return _rows_of(self.run, window, self.kept.every_s if self.kept else window.every_s)

    def simulate(self, window: Window, ranks: int = 1) -> pd.DataFrame:
        """Every vehicle in the window. Raises OtherTrafficError."""
        cell = self.scenario.cell if self.scenario.is_cellular else 1e-6
        start = self.whole.from_m
        wanted = {
            "from": start + (window.from_m - start) // cell * cell,
            "to": min(start - (start - window.to_m) // cell * cell, self.whole.to_m),
            "begin": f"{window.begin_s:.15g} s",
            "every": window.every_s,
        }
        with tempfile.TemporaryDirectory() as folder:
            again = rerun(self.run, Path(folder), {"trajectories": wanted}, window.end_s, ranks)
            return _rows_of(again, window, window.every_s)

    def vehicles(self, window: Window) -> pd.DataFrame | None:
        """Every vehicle in the window, if it was kept or is quickly simulated again."""
        if self.has_kept(window):
            return self.read_kept(window)
        try:
            return self.simulate(window) if is_quick(self.run, window.end_s) else None
        except OtherTrafficError as doubt:
            self.doubts.add(str(doubt))
            return None


def _rows_of(run: Run, window: Window, recorded_every_s: float) -> pd.DataFrame:
    stride = max(1, round(window.every_s / recorded_every_s))
    parts = [
        window.cut(rows[(rows.time_s / recorded_every_s).round() % stride == 0])
        for rows in run.trajectories_between(window.begin_s - 1e-6, window.end_s + 1e-6)
    ]
    columns = ["time_s", "id", "class", "lane", "position_m", "speed_m_s"]
    return (
        pd.concat(parts, ignore_index=True) if parts else pd.DataFrame(columns=columns, dtype=float)
    )
