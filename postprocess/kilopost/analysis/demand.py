"""A day's demand on a corridor: the mainline, its trucks, the ramps, and the jam beyond its end."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import reduce
from os import PathLike
from pathlib import Path
from typing import Any

import jinja2
import numpy as np
import pandas as pd

from kilopost.analysis import conservation, junctions
from kilopost.analysis.conservation import RECENT_S
from kilopost.analysis.corridor import MERGE_M, Corridor, survey
from kilopost.analysis.incidents import Incident
from kilopost.analysis.junctions import Stretch
from kilopost.analysis.loop_data import Floats, Loops
from kilopost.analysis.queue_heads import QUEUED_SHARE
from kilopost.analysis.tuning import first_guess
from kilopost.errors import InputError
from kilopost.units import format_clock

STEP_S = 0.5
# The shares of its free speed below which the last station is slowed, and is jammed; by whether
# the road's queues roll. Between the two, the outflow may exceed the count by up to SLACK.
SLOWED_AND_JAMMED = {True: (0.89, 0.6), False: (0.75, 0.5)}
SLACK = 0.05
LEAST_KM_H = 20.0  # slower than this, it is the flow that holds vehicles back
OPEN_LANE_VEH_H, OPEN_KM_H = 3600.0, 250.0  # more than anyone wants of a free road
FILLING_M_S = 22.2


@dataclass(frozen=True)
class Ramp:
    """Between the stations at `upstream` and `downstream` metres."""

    name: str
    upstream: float
    downstream: float
    values: Floats  # by period: veh/h of an on-ramp, or the share that takes an off-ramp
    entry: int = 1  # which of the on-ramps that share the stretch
    entries: int = 1
    position: float = math.nan
    merge_length: float = math.nan
    lanes: int = 1
    loop: str = ""  # that counted it

    def __post_init__(self) -> None:
        """Unless it is placed, it lies evenly between its stations."""
        if math.isnan(self.position):
            length = self.downstream - self.upstream
            position = round(self.upstream + self.entry * length / (self.entries + 1))
            object.__setattr__(self, "position", position)
            object.__setattr__(
                self, "merge_length", min(MERGE_M, round(length / (self.entries + 2)))
            )


@dataclass(frozen=True)
class Outflow:
    capacity: Floats  # veh/h, by period
    speed: Floats  # km/h


def filling_time(positions: Floats) -> float:
    """What an empty road takes to fill at 80 km/h, in whole five minutes."""
    return 300.0 * math.ceil((np.ptp(positions) + 1500) / FILLING_M_S / 300)


def _nested(values: Mapping[str, str]) -> dict[str, Any]:
    tree: dict[str, Any] = {}
    for key, value in values.items():
        *parents, last = key.split(".")
        reduce(lambda node, name: node.setdefault(name, {}), parents, tree)[last] = value
    return tree


def _inline(values: Mapping[str, str]) -> str:
    return ", ".join(f"{key}: {value}" for key, value in values.items())


@dataclass(frozen=True)
class Demand:
    loops: Loops  # on the periods of the demand
    detector_period: float
    inflow: Floats  # veh/h
    truck_share: Floats | None
    on_ramps: list[Ramp]
    off_ramps: list[Ramp]
    warnings: list[str] = field(default_factory=list)
    corridor: Corridor | None = None
    outflow: Outflow | None = None
    incidents: Sequence[Incident] = ()

    def write(
        self,
        directory: str | PathLike[str],
        *,
        overwrite: bool = False,
        drivers: str = "europe",
    ) -> list[Path]:
        """A CSV file for each series, and corridor.yaml, a scenario to start from."""
        series = [("inflow", "flow_veh_h", self.inflow)]
        series += [] if self.truck_share is None else [("truck_share", "share", self.truck_share)]
        series += [(ramp.name, "flow_veh_h", ramp.values) for ramp in self.on_ramps]
        series += [(ramp.name, "share", ramp.values) for ramp in self.off_ramps]
        if self.outflow:
            series += [("outflow", "flow_veh_h", self.outflow.capacity)]
            series += [("outflow_speed", "speed_km_h", self.outflow.speed)]
        times = [format_clock(time) for time in self.loops.times]
        texts = {
            f"{name}.csv": pd.DataFrame({"time": times, column: values}).to_csv(
                index=False, float_format="%.4f" if column == "share" else "%.1f"
            )
            for name, column, values in series
        }
        texts["corridor.yaml"] = self._scenario(drivers)
        paths = {Path(directory) / name: text for name, text in texts.items()}
        for path in paths:
            if path.exists() and not overwrite:
                raise InputError(f"{path} exists; give --overwrite to replace it")
        Path(directory).mkdir(parents=True, exist_ok=True)
        for path, text in paths.items():
            path.write_text(text, encoding="utf-8")
        return list(paths)

    def _scenario(self, drivers: str) -> str:
        templates = jinja2.Environment(
            loader=jinja2.PackageLoader(__package__),
            undefined=jinja2.StrictUndefined,
            trim_blocks=True,
            keep_trailing_newline=True,
        )
        posts = self.loops.posts.shown
        templates.filters |= {
            "place": lambda metres: f"{round(metres / posts.unit_m, 4):.10g} {posts.unit}",
            "post": posts.label,
            "inline": _inline,
            "clock": format_clock,
        }
        road = self.corridor or survey([self.loops])
        guess = first_guess(road, drivers)
        classes = guess.class_values()
        if self.truck_share is not None:
            classes["classes.truck.share"] = "{file: truck_share.csv, interpolation: step}"
        duration = self.loops.end - self.loops.begin
        return templates.get_template("corridor.yaml.jinja").render(
            demand=self,
            road=road,
            manner=guess.manner.name,
            factors=guess.section_values(road, self.incidents),
            classes=_nested(classes)["classes"],
            step=STEP_S,
            drivers=drivers,
            length=posts.unit_m
            * np.diff(np.round(np.divide([road.start, road.end], posts.unit_m), 4))[0],
            duration=int(duration),
            warmup=int(min(filling_time(self.loops.positions), duration // 600 * 300)),
        )


def _held(inflow: Floats, times: Floats, begin: float) -> Floats:
    recent = (times < begin) & (times >= begin - RECENT_S)
    if not recent.any() or begin > times[-1]:
        raise InputError(
            f"the inflow cannot be held from {format_clock(begin)}: its periods start from "
            f"{format_clock(times[0])} to {format_clock(times[-1])}, and one must start in the "
            "half hour before"
        )
    return np.where(times < begin, inflow, inflow[recent].mean())


def _truck_share(coarse: Loops) -> Floats | None:
    """Of all stations, since the ramps' vehicles get the same."""
    if coarse.truck_flow is None or np.isnan(coarse.truck_flow).all():
        return None
    flow = np.nansum(np.where(np.isfinite(coarse.truck_flow), coarse.flow, 0), axis=1)
    share = np.nansum(coarse.truck_flow, axis=1) / np.where(flow > 0, flow, np.nan)
    return np.nan_to_num(conservation.filled(share)).clip(0, 1)


def _outflow(coarse: Loops, corridor: Corridor, uncounted: Floats) -> Outflow | None:
    """What the last station counted while it was slow, and a little more while it was not very."""
    capacity = np.full(len(coarse.flow), corridor.lanes[-1] * OPEN_LANE_VEH_H)
    most_speed = np.full(len(coarse.flow), OPEN_KM_H)
    flow, speed = (conservation.filled(values[:, -1]) for values in (coarse.flow, coarse.speed))
    slowed, jammed = SLOWED_AND_JAMMED[corridor.queues.are_rolling]
    slack = SLACK * ((speed / coarse.free_speeds[-1] - jammed).clip(0) / (slowed - jammed)) ** 2
    spells = conservation.slow_spells(coarse, -1, slowed)
    for spell in spells:
        capacity[spell] = ((flow + uncounted) * (1 + slack))[spell].clip(0)
        most_speed[spell] = speed[spell].clip(LEAST_KM_H)
    return Outflow(capacity, most_speed) if spells else None


def _ramps(
    loops: Loops, corridor: Corridor, flows: Sequence[junctions.RampFlow], *, joins: bool
) -> list[Ramp]:
    own = [pair for pair in zip(corridor.ramps, flows, strict=True) if pair[1].joins == joins]
    sharing, seen = Counter(ramp.junction for _, ramp in own), Counter[junctions.Junction]()
    ramps = []
    for place, ramp in own:
        junction = ramp.junction
        seen[junction] += 1
        ramps.append(
            Ramp(
                place.name,
                float(loops.positions[junction.first]),
                float(loops.positions[junction.last]),
                ramp.flow if joins else np.minimum(ramp.flow / ramp.arriving.clip(1e-9), 1),
                seen[junction],
                sharing[junction],
                place.position,
                place.merge_length,
                place.lanes,
                "" if ramp.loop is None else loops.ramps[ramp.loop].name,
            )
        )
    return ramps


def _doubts(loops: Loops, hold_from: float) -> list[str]:
    doubts = []
    for spell in conservation.slow_spells(loops, 0, QUEUED_SHARE):
        slow = loops.times[spell][~(loops.speed[spell, 0] >= QUEUED_SHARE * loops.free_speeds[0])]
        if len(slow) and (begin := slow[0]) < hold_from:
            end = format_clock(slow[-1] + loops.period)
            doubts.append(
                f"a queue covers the first station from {format_clock(begin)} to {end}, "
                "so the demand then is an estimate"
            )
    if gaps := int(np.isnan(loops.flow).sum()):
        doubts.append(f"{gaps} flows are missing; those that are needed are interpolated")
    for position in loops.positions[np.nansum(loops.flow, axis=0) == 0]:
        where = loops.posts.label(position)
        doubts.append(f"the station at {where} counted no vehicle (see --skip)")
    if loops.lanes is None:
        doubts.append("the file gives no number of lanes, so they are guessed from the peak flows")
    if np.isnan(loops.speed).all():
        doubts.append("the file gives no speeds, so no queue is allowed for")
    return doubts


def derive_demand(
    loops: Loops,
    period: float = 300,
    on_ramps: Sequence[Stretch] = (),
    off_ramps: Sequence[Stretch] = (),
    hold_from: float | None = None,
    *,
    corridor: Corridor | None = None,
    incidents: Sequence[Incident] = (),
) -> Demand:
    """The first station gives the inflow, and a ramp's loop or two stations give that ramp.

    Without a `corridor`, it is surveyed on these data. Ramps are given by their stations' positions
    in metres; with none given, they are found. From `hold_from` seconds after midnight, the inflow
    is the mean of the half hour before.
    """
    if not np.nansum(loops.flow[:, 0]) > 0:
        raise InputError(
            f"the first station, at {loops.posts.label(loops.positions[0])}, counted no vehicle, "
            "so it gives no inflow; leave it out with --skip"
        )
    corridor = corridor or survey([loops], on_ramps, off_ramps)
    coarse = loops.coarsened(period, loops.begin)
    edges = np.append(coarse.times, coarse.end)
    if hold_from is None:
        inflow = conservation.mean_flows(loops, conservation.demand_behind_queues(loops), edges)
    else:
        counted = conservation.mean_flows(loops, loops.flow[:, 0], edges)
        inflow = _held(counted, coarse.times, hold_from)
    flows, uncounted = junctions.ramp_flows(loops, corridor.junctions, edges)
    return Demand(
        coarse,
        loops.period,
        inflow,
        _truck_share(coarse),
        _ramps(loops, corridor, flows, joins=True),
        _ramps(loops, corridor, flows, joins=False),
        _doubts(loops, math.inf if hold_from is None else hold_from),
        corridor,
        _outflow(coarse, corridor, uncounted),
        incidents,
    )
