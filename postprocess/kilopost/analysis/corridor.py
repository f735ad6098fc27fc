"""The road that a row of stations implies: its lanes, ramps, free speeds and capacities."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np
import pandas as pd
import scipy

from kilopost.analysis import junctions as found
from kilopost.analysis.junctions import Junction, RampFlow, Stretch
from kilopost.analysis.loop_data import Floats, Loops
from kilopost.analysis.queue_heads import Queues

APPROACH_M = 1000.0  # before the first station, in which drivers choose their lanes
BEYOND_M = 500.0  # past the last, with the stretch that holds the outflow
MERGE_M = 250.0
RAMP_SPACING_M = 400.0
LANE_VEH_H = 2500  # the most that one carries for a quarter of an hour
# What a ramp's lane delivers into a queue, if it merges or if it goes on; and what leaves by one.
MERGE_LANE_VEH_H, RAMP_LANE_VEH_H, EXIT_LANE_VEH_H = 900, 1900, 800


@dataclass(frozen=True)
class RampPlace:
    name: str
    position: float
    merge_length: float = 0
    lanes: int = 1  # from which an exit is taken


@dataclass(frozen=True)
class Corridor:
    """What stays the same on every day. Arrays are by station."""

    positions: Floats
    lanes: Floats
    free_speeds: Floats  # km/h, or NaN
    peak_flows: Floats  # veh/h
    junctions: Sequence[Junction]
    ramps: Sequence[RampPlace]  # in the order of `ramp_flows`
    lane_changes: Sequence[tuple[float, int]]  # from where the road has how many lanes
    queues: Queues
    truck_share: float | None  # of all the vehicles counted

    @property
    def start(self) -> float:
        return float(self.positions[0] - APPROACH_M)

    @property
    def end(self) -> float:
        return float(self.positions[-1] + BEYOND_M)

    @property
    def lane_sections(self) -> list[tuple[float, float, int]]:
        """Where the lanes are not those of the start."""
        ends = [*(at for at, _ in self.lane_changes[1:]), self.end]
        changes = zip(self.lane_changes, ends, strict=False)
        return [(at, end, lanes) for (at, lanes), end in changes if lanes != self.lanes[0]]

    @property
    def has_merge(self) -> Floats:
        """By station, whether traffic joins or a lane ends since the one before."""
        merges = np.diff(self.lanes, prepend=self.lanes[0]) < 0
        merges[[each.last for each in self.junctions if each.entries or each.loops]] = True
        return merges.astype(np.float64)

    @property
    def zone_edges(self) -> Floats:
        """Each station's zone reaches halfway to its neighbours."""
        middles = ((self.positions[1:] + self.positions[:-1]) / 2).round()
        return np.array([self.start, *middles, self.positions[-1] + 100])


def peak_flows(loops: Loops) -> Floats:
    """By station, the best quarter of an hour."""
    flow = pd.DataFrame(loops.flow).rolling(min(math.ceil(900 / loops.period), len(loops.flow)))
    return np.asarray(flow.mean().max().fillna(pd.DataFrame(loops.flow).max()).fillna(0))


def _lanes(loops: Loops, peaks: Floats) -> Floats:
    if loops.lanes is not None and np.isfinite(loops.lanes).any():
        return np.asarray(pd.Series(loops.lanes).ffill().bfill())
    needed = np.ceil(peaks / LANE_VEH_H).clip(1)
    # A road keeps its lanes past an exit if it needs them again farther on.
    upstream, downstream = np.maximum.accumulate(needed), np.maximum.accumulate(needed[::-1])[::-1]
    return np.asarray(np.minimum(upstream, downstream))


def _ramp_positions(loops: Loops, ramps: Sequence[RampFlow]) -> Floats:
    """Evenly between the stations, or as near their loops as leaves room between them."""
    begin, end = loops.positions[[ramps[0].junction.first, ramps[0].junction.last]]
    turns = np.arange(1, len(ramps) + 1)
    even = (end - begin) / (len(ramps) + 1)
    wanted = [
        begin + turn * even if ramp.loop is None else loops.ramps[ramp.loop].position
        for turn, ramp in zip(turns, ramps, strict=True)
    ]
    spacing = min(RAMP_SPACING_M, even)
    shifts = scipy.optimize.isotonic_regression(wanted - turns * spacing).x
    return np.asarray(
        shifts.clip(begin, end - (len(ramps) + 1) * spacing) + turns * spacing
    ).round()


@dataclass
class _Site:
    """A ramp, or with no flow a bare change in the number of lanes."""

    position: float
    gained: int = 0  # lanes
    peak: float = 0  # veh/h; negative at an exit
    name: str = ""


def _sites(days: Sequence[Loops], junctions: Sequence[Junction], lanes: Floats) -> list[_Site]:
    """A lane begins with the entry that brings it, and ends with the exit that takes it."""
    loops = days[0]
    flows = [found.ramp_flows(day, junctions, found.period_edges(day, 900))[0] for day in days]
    peaks = iter(np.max([[ramp.flow.max() for ramp in day] for day in flows], axis=0))
    grouped = {key: list(group) for key, group in groupby(flows[0], lambda ramp: ramp.junction)}
    sites: list[_Site] = []
    numbers = {"on": 0, "off": 0}
    for junction in junctions:
        ramps = grouped.get(junction, [])
        here = []
        for ramp, position in zip(
            ramps, _ramp_positions(loops, ramps) if ramps else [], strict=True
        ):
            kind = "on" if ramp.joins else "off"
            numbers[kind] += 1
            peak = max(next(peaks), 1) * (1 if ramp.joins else -1)
            here.append(_Site(float(position), 0, peak, f"{kind}_ramp_{numbers[kind]}"))
        begin, end = loops.positions[[junction.first, junction.last]]
        gained = int(lanes[junction.last] - lanes[junction.first])
        if fitting := [site for site in here if site.peak * gained > 0]:
            max(fitting, key=lambda site: abs(site.peak)).gained = gained
        elif gained > 0:
            here.insert(0, _Site(round((begin + (here[0].position if here else end)) / 2), gained))
        elif gained < 0:
            here.append(
                _Site(round(((here[-1].position if here else begin) + 2 * end) / 3), gained)
            )
        sites += here
    return sites


def _lay_out(
    sites: Sequence[_Site], lanes: int, end: float
) -> tuple[list[RampPlace], list[tuple[float, int]]]:
    """A heavy ramp gets more lanes, which end one after the other. A heavy exit is taken from
    more lanes. So neither is a bottleneck for want of a layout that the loops do not show."""
    ramps, changes = [], []
    for site, after in zip(sites, [*(site.position for site in sites[1:]), end], strict=False):
        at, merge_length = site.position, 0.0
        steps = [(at, lanes + site.gained)] if site.gained else []
        if site.peak > 0:
            merging = math.ceil((site.peak - site.gained * RAMP_LANE_VEH_H) / MERGE_LANE_VEH_H)
            merging = min(max(merging, 0), 2, 12 - lanes - site.gained)
            length = min(MERGE_M, round(0.7 * (after - at) / max(merging, 1)))
            if merging > 1 or (merging and site.gained):
                widest = lanes + site.gained + merging
                steps = [(at + turn * length, widest - turn) for turn in range(merging + 1)]
            elif not site.gained:
                merge_length = max(length, 10)
        changes += steps
        taken_from = min(max(math.ceil(-site.peak / EXIT_LANE_VEH_H), 1), max(lanes - 1, 1))
        lanes += site.gained
        if site.name:
            ramps.append(RampPlace(site.name, at, merge_length, taken_from))
    return ramps, changes


def _truck_share(days: Sequence[Loops]) -> float | None:
    counted = [(day.truck_flow, day.flow) for day in days if day.truck_flow is not None]
    total = sum(np.nansum(flow[np.isfinite(trucks)]) for trucks, flow in counted)
    return float(sum(np.nansum(trucks) for trucks, _ in counted) / total) if total else None


def survey(
    days: Sequence[Loops],
    on_ramps: Sequence[Stretch] = (),
    off_ramps: Sequence[Stretch] = (),
    peaks: Floats | None = None,
) -> Corridor:
    """From the same stations on these days. `peaks` may come from more days than those."""
    loops = days[0]
    if peaks is None:
        peaks = np.max([peak_flows(day) for day in days], axis=0)
    lanes = _lanes(loops, peaks)
    junctions = list(
        found.stated_junctions(days, on_ramps, off_ramps)
        if on_ramps or off_ramps
        else found.find_junctions(days)
    )
    end = loops.positions[-1] + BEYOND_M / 2
    ramps, changes = _lay_out(_sites(days, junctions, lanes), int(lanes[0]), end)
    free_speeds = np.asarray(pd.DataFrame([day.free_speeds for day in days]).mean())
    queues, trucks = Queues.of(days, free_speeds), _truck_share(days)
    return Corridor(
        loops.positions, lanes, free_speeds, peaks, junctions, ramps, changes, queues, trucks
    )
