"""A scenario's road as SUMO's nodes, edges, connections and timed signs."""

import math
import xml.etree.ElementTree as ET
from dataclasses import dataclass
from itertools import pairwise, takewhile
from pathlib import Path

from kilopost.errors import InputError
from kilopost.scenario import Scenario
from kilopost.text.clock import parse_clock
from kilopost.units import DAY_S

EDGE_M = 1000.0
RAMP_M = 200.0
NO_LIMIT_M_S = 70.0
FOREVER_S = 1e7
MERGE_LANE = -100  # a track that no through lane has


def add(parent: ET.Element, tag: str, **attributes: object) -> ET.Element:
    """A child element. `from_` stands for the attribute `from`."""
    return ET.SubElement(parent, tag, {k.rstrip("_"): str(v) for k, v in attributes.items()})


def save(element: ET.Element, path: Path) -> None:
    ET.indent(element)
    ET.ElementTree(element).write(path, encoding="utf-8")


@dataclass(frozen=True)
class Edge:
    """`tracks` lists its lanes from the slow side; a lane keeps its track from edge to edge."""

    name: str
    begin: float
    end: float
    tracks: list[int]
    speed: float

    def within(self, stretch: Scenario) -> bool:
        return stretch.number("from") <= (self.begin + self.end) / 2 <= stretch.number("to")

    def lane(self, number: int) -> str:
        """SUMO's id of the through lane with this number."""
        return f"{self.name}_{number - 1 + (MERGE_LANE in self.tracks)}"

    def lanes_outside(self, other: "Edge") -> int:
        """How many lanes it has on the slow side that the other lacks."""
        return len(list(takewhile(lambda track: track not in other.tracks, self.tracks)))


def window(stretch: Scenario, clock_start: float) -> tuple[float, float]:
    """Its `begin` and `end` in seconds of the run, by "Clock times" of docs/input-files.md."""
    begin, end = stretch.number("begin", 0), stretch.number("end", FOREVER_S)
    begins_by_clock = parse_clock(stretch.get("begin", "")) is not None
    if begins_by_clock:
        begin -= clock_start
        begin += DAY_S * (begin < -DAY_S / 2)
    if parse_clock(stretch.get("end", "")) is not None:
        end -= clock_start
        if end <= max(begin, 0):
            end += DAY_S
            begin += DAY_S * (begins_by_clock and begin < end - DAY_S)
    return max(begin, 0), end


class Network:
    def __init__(self, scenario: Scenario) -> None:
        if scenario.get("changes") or scenario.get("orders"):
            raise InputError("it has changes or orders")
        self.scenario = scenario
        self.start = scenario.number("road.start", 0)
        self.length = scenario.number("road.length")
        self.lanes = int(scenario.number("road.lanes", 1))
        self.sections = scenario.entries("road.sections")
        self.closures = scenario.entries("road.closures")
        self.on_ramps = [ramp.number("at") for ramp in scenario.entries("road.on_ramps")]
        self.off_ramps = [ramp.number("at") for ramp in scenario.entries("road.off_ramps")]
        self.merges = [
            (ramp.number("at"), ramp.number("at") + ramp.number("merge_length"))
            for ramp in scenario.entries("road.on_ramps")
        ]
        sides = {ramp.get("side", "slow") for ramp in scenario.entries("road.off_ramps")}
        self.edges = [self._edge(f"e{i}", *ends) for i, ends in enumerate(pairwise(self._cuts()))]
        if "fast" in sides or not all(map(self.entry_lanes, self.on_ramps)):
            raise InputError("a ramp is on the fast side")

    def index_at(self, position: float) -> int:
        """The edge that begins at a ramp; one past the last at the road's end."""
        return sum(edge.end <= position + 1e-6 for edge in self.edges)

    def entry_lanes(self, at: float) -> int:
        """A merge lane, or else the lanes that a section adds there."""
        i = self.index_at(at)
        edge = self.edges[i]
        return 1 if MERGE_LANE in edge.tracks else edge.lanes_outside(self.edges[i - 1])

    def exit_lanes(self, at: float) -> int:
        """The lanes that end there, or else one, from the slow lane."""
        i = self.index_at(at)
        return max(self.edges[i - 1].lanes_outside(self.edges[i]), 1)

    def write(self, folder: Path) -> None:
        nodes, edges, links = (ET.Element(tag) for tag in ("nodes", "edges", "connections"))
        count = len(self.edges)
        corners = count if self.scenario.is_ring else count + 1
        for i, at in enumerate([*(e.begin for e in self.edges), self.edges[-1].end][:corners]):
            x, y = self._point(at)
            add(nodes, "node", id=f"n{i}", x=x, y=y)

        def join(name: str, ends: tuple[str, str], lanes: int, speed: float, length: float) -> None:
            shape = {"numLanes": lanes, "speed": speed, "length": length}
            add(edges, "edge", id=name, from_=ends[0], to=ends[1], **shape)

        def connect(source: str, source_lane: int, target: str, target_lane: int) -> None:
            add(
                links,
                "connection",
                from_=source,
                to=target,
                fromLane=source_lane,
                toLane=target_lane,
            )

        for i, edge in enumerate(self.edges):
            ends = (f"n{i}", f"n{(i + 1) % corners}")
            join(edge.name, ends, len(edge.tracks), edge.speed, edge.end - edge.begin)
            if i + 1 < count or self.scenario.is_ring:
                ahead = self.edges[(i + 1) % count]
                for lane, track in enumerate(edge.tracks):
                    if track in ahead.tracks:
                        connect(edge.name, lane, ahead.name, ahead.tracks.index(track))
        for kind, ramps, side in (("on", self.on_ramps, -1), ("off", self.off_ramps, 1)):
            for number, at in enumerate(ramps):
                name, i = f"{kind}{number}", self.index_at(at)
                x, y = self._point(at + side * RAMP_M)
                add(nodes, "node", id=name, x=x, y=y - 30)
                if kind == "on":
                    lanes, source, target = self.entry_lanes(at), name, self.edges[i].name
                    join(name, (name, f"n{i}"), lanes, self.edges[i].speed, RAMP_M)
                else:
                    lanes, source, target = self.exit_lanes(at), self.edges[i - 1].name, name
                    join(name, (f"n{i}", name), lanes, self.edges[i - 1].speed, RAMP_M)
                for lane in range(lanes):
                    connect(source, lane, target, lane)
        for element in (nodes, edges, links, self._signs()):
            save(element, folder / f"{element.tag}.xml")

    def _window(self, stretch: Scenario) -> tuple[float, float]:
        return window(stretch, self.scenario.clock_start)

    def _is_timed(self, section: Scenario) -> bool:
        return self._window(section) != (0, FOREVER_S)

    def _cuts(self) -> list[float]:
        """Every change of the road, and between them equal edges of at most EDGE_M."""
        marks = {self.start, self.start + self.length, *self.off_ramps}
        marks |= {at for merge in self.merges for at in merge}
        marks |= {s.number(end) for s in self.sections + self.closures for end in ("from", "to")}
        longest = min(EDGE_M, self.length / 4)
        cuts = [self.start]
        for begin, end in pairwise(sorted({round(mark, 6) for mark in marks})):
            parts = math.ceil((end - begin) / longest)
            cuts += [begin + (end - begin) * (part + 1) / parts for part in range(parts)]
        return cuts

    def _edge(self, name: str, begin: float, end: float) -> Edge:
        middle = (begin + end) / 2
        tracks = list(range(self.lanes))
        speed = self.scenario.number("road.speed_limit", NO_LIMIT_M_S)
        for section in self.sections:
            if not section.number("from") <= middle <= section.number("to"):
                continue
            if section.get("lanes"):
                lanes = int(section.number("lanes"))
                first = 0 if section.get("side") == "fast" else self.lanes - lanes
                tracks = list(range(first, first + lanes))
            if not self._is_timed(section):
                speed = min(speed, section.number("speed_limit", speed))
        if any(low <= middle <= high for low, high in self.merges):
            tracks.insert(0, MERGE_LANE)
        return Edge(name, begin, end, tracks, speed)

    def _point(self, at: float) -> tuple[float, float]:
        if not self.scenario.is_ring:
            return at, 0.0
        radius = self.length / math.tau
        return radius * math.cos(at / radius), radius * math.sin(at / radius)

    def _signs(self) -> ET.Element:
        signs = ET.Element("additional")
        for number, section in enumerate(self.sections):
            if self._is_timed(section) and section.get("speed_limit"):
                edges = [edge for edge in self.edges if edge.within(section)]
                lanes = " ".join(f"{e.name}_{i}" for e in edges for i in range(len(e.tracks)))
                sign = add(signs, "variableSpeedSign", id=f"limit{number}", lanes=lanes)
                begin, end = self._window(section)
                add(sign, "step", time=begin, speed=section.number("speed_limit"))
                add(sign, "step", time=end, speed=-1)
        for number, closure in enumerate(self.closures):
            edges = [edge for edge in self.edges if edge.within(closure)]
            rerouter = add(signs, "rerouter", id=f"closure{number}", edges=edges[0].name)
            begin, end = self._window(closure)
            interval = add(rerouter, "interval", begin=begin, end=end)
            for edge in edges:
                for lane in closure.get("lanes"):
                    add(interval, "closingLaneReroute", id=edge.lane(int(lane)), allow="authority")
        return signs
