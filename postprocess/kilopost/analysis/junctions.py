"""Where a corridor has ramps, and what each carried."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import scipy

from kilopost.analysis import conservation
from kilopost.analysis.loop_data import Floats, Loops
from kilopost.errors import InputError

RAMP_SHARE = 0.03  # smaller differences between stations are taken for counting error
TREND_S = 3600.0  # a gain or a loss that lasts less is taken for noise

DRIFT_S = 7200.0  # a counting error changes more slowly than a queue does

Stretch = tuple[float, float]


@dataclass(frozen=True)
class Junction:
    """The ramps between two stations."""

    first: int
    last: int
    exits: int = 0  # those without a loop, which the stations' difference gives
    entries: int = 0
    loops: tuple[int, ...] = ()  # indices into Loops.ramps


@dataclass(frozen=True)
class RampFlow:
    junction: Junction
    joins: bool
    flow: Floats  # veh/h
    arriving: Floats  # on the carriageway before it
    loop: int | None = None


def _ramp_loops(loops: Loops, first: int, last: int) -> tuple[int, ...]:
    """A station beside a ramp's loop is taken to lie between the junction's exit and its entry."""
    begin, end = loops.positions[[first, last]]
    return tuple(
        index
        for index, ramp in sorted(enumerate(loops.ramps), key=lambda r: (r[1].position, r[1].joins))
        if (begin <= ramp.position < end if ramp.joins else begin < ramp.position <= end)
        and np.nansum(ramp.flow) > 0
    )


def _loop_flow(loops: Loops, index: int, edges: Floats) -> Floats:
    return np.nan_to_num(conservation.mean_flows(loops, loops.ramps[index].flow, edges))


def _trend(gained: Floats, edges: Floats, seconds: float = TREND_S) -> Floats:
    sigma = seconds / 4 / (edges[1] - edges[0])
    return np.asarray(scipy.ndimage.gaussian_filter1d(gained, sigma, mode="reflect"))


class _Walk:
    """Goes down the road. Where no ramp makes up a lasting difference, it is carried on as the
    station's counting error, so that such errors put no vehicles on the road."""

    def __init__(self, loops: Loops, edges: Floats) -> None:
        self.loops, self.edges, self.uncounted = loops, edges, np.zeros(len(edges) - 1)

    def unexplained(self, junction: Junction) -> tuple[Floats, Floats]:
        """What arrives, and what is gained beyond the ramps' loops."""
        before, after = conservation.balance(self.loops, junction.first, junction.last, self.edges)
        gained = after - before - self.uncounted
        for index in junction.loops:
            flow = _loop_flow(self.loops, index, self.edges)
            gained += -flow if self.loops.ramps[index].joins else flow
        return before + self.uncounted, gained

    def cross(self, junction: Junction) -> list[RampFlow]:
        arriving, gained = self.unexplained(junction)
        joining = leaving = np.zeros_like(gained)
        if junction.exits and junction.entries:
            leaving = np.maximum(-_trend(gained, self.edges), 0)
            joining = conservation.never_negative(gained + leaving)
        elif junction.entries:
            joining = conservation.never_negative(gained)
        elif junction.exits:
            leaving = conservation.never_negative(-gained)
        if junction.exits or junction.entries:
            self.uncounted = _trend(joining - leaving - gained, self.edges, DRIFT_S)
        elif abs(gained.sum()) <= 3 * RAMP_SHARE * arriving.sum():  # more is a ramp left unstated
            self.uncounted = self.uncounted - _trend(gained + self.uncounted, self.edges, DRIFT_S)

        ramps: list[tuple[bool, Floats, int | None]] = [(False, leaving, None)] * junction.exits
        for index in junction.loops:
            flow = _loop_flow(self.loops, index, self.edges)
            ramps.append((self.loops.ramps[index].joins, flow, index))
        ramps += [(True, joining / junction.entries, None) for _ in range(junction.entries)]
        flows = []
        for joins, flow, loop in ramps:
            flows.append(RampFlow(junction, joins, flow, arriving, loop))
            arriving = arriving + (flow if joins else -flow)
        return flows


def ramp_flows(
    loops: Loops, junctions: Sequence[Junction], edges: Floats
) -> tuple[list[RampFlow], Floats]:
    """In the order of the road; and the flow that the last station does not count."""
    walk = _Walk(loops, edges)
    return [flow for junction in junctions for flow in walk.cross(junction)], walk.uncounted


def period_edges(loops: Loops, period: float = 300) -> Floats:
    coarse = loops.coarsened(min(period, loops.end - loops.begin), loops.begin)
    return np.append(coarse.times, coarse.end)


def _working(days: Sequence[Loops]) -> list[int]:
    return np.flatnonzero(np.all([np.nansum(d.flow, axis=0) > 0 for d in days], axis=0)).tolist()


def find_junctions(days: Sequence[Loops]) -> Iterator[Junction]:
    """One between every two stations, with the ramps that the days' lasting differences ask for."""
    walks = [_Walk(day, period_edges(day)) for day in days]
    for first, last in pairwise(_working(days)):
        junction = Junction(first, last, loops=_ramp_loops(days[0], first, last))
        parts = [walk.unexplained(junction) for walk in walks]
        least = RAMP_SHARE * sum(arriving.sum() for arriving, _ in parts)
        trend = np.concatenate([_trend(p[1], w.edges) for p, w in zip(parts, walks, strict=True)])
        junction = replace(
            junction,
            exits=int(-trend.clip(max=0).sum() > least),
            entries=int(trend.clip(min=0).sum() > least),
        )
        for walk in walks:
            walk.cross(junction)
        yield junction


def stated_junctions(
    days: Sequence[Loops], on_ramps: Sequence[Stretch], off_ramps: Sequence[Stretch]
) -> Iterator[Junction]:
    """With those ramps, each given by two stations, and no others but those with loops."""
    loops = days[0]
    named = Counter(
        (loops.station(min(stretch)), loops.station(max(stretch)), kind)
        for kind, stretches in (("on", on_ramps), ("off", off_ramps))
        for stretch in stretches
    )

    def plain(first: int, last: int) -> Iterator[Junction]:
        for pair in pairwise(station for station in _working(days) if first <= station <= last):
            yield Junction(*pair, loops=_ramp_loops(loops, *pair))

    def where(first: int, last: int) -> str:
        return " to ".join(loops.posts.label(at) for at in loops.positions[[first, last]])

    for ((_, end, _), _), ((first, last, kind), _) in pairwise(sorted(named.items())):
        if first < end:
            raise InputError(
                f"the {kind}-ramp from {where(first, last)} overlaps another, so its vehicles "
                "would be counted twice; choose stations that part them"
            )
    reached = 0
    for (first, last, kind), count in sorted(named.items()):
        joins = kind == "on"
        if count > 1 and not joins:
            raise InputError(f"the off-ramp from {where(first, last)} would be counted twice")
        junction = Junction(first, last, int(not joins), count * joins)
        gained = sum(_Walk(d, period_edges(d)).unexplained(junction)[1].sum() for d in days)
        if (gained if joins else -gained) <= 0:
            raise InputError(
                f"the flow does not {'rise' if joins else 'fall'} from {where(first, last)}, "
                f"so the loops cannot show an {kind}-ramp there"
            )
        yield from plain(reached, first)
        yield junction
        reached = last
    yield from plain(reached, len(loops.positions) - 1)
