"""A road seen from above, as shapes that both Matplotlib and the page's script can draw."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection

from kilopost.plot.digest import spread
from kilopost.plot.look import shorten
from kilopost.road import Road

RAMP_M = 120.0  # the drawn length of a slip road
RAMP_OUT = 1.2  # and how far it leads aside, in lanes
GRADE_HEIGHT = 0.6
MOST_GRADES = 2000
MOST_LOOPS = 20_000
# In the order of drawing.
COLOURS = {
    "asphalt": "#b4b9c0",
    "marking": "#ffffff",
    "limit": "#7b3294",
    "closure": "#1c1c1c",
    "loop": "#009e73",
    "climb": "#b5793a",
    "descent": "#9db9c9",
}


@dataclass
class Drawing:
    """A point is (metres along the road, lanes to the right of the direction of travel)."""

    ends: tuple[float, float]
    side: int  # of the fast lanes: 1 is the right
    labels: list[tuple[float, str]]  # by position
    shapes: dict[str, list[dict[str, Any]]] = field(
        default_factory=lambda: {k: [] for k in COLOURS}
    )

    @classmethod
    def of(cls, road: Road, loops_m: Sequence[float] = ()) -> "Drawing":
        labels = sorted({(mark.at_m, shorten(mark.text, 24)) for mark in road.landmarks})
        drawing = cls(road.ends, -1 if road.parts["keep"] == "right" else 1, labels)
        drawing._add_lanes(road)
        drawing._add_ramps(road)
        edge = max(part["track"] + part["lanes"] for part in road["stretches"])
        for closure in road["closures"]:
            drawing._add_strip("closure", closure, closure["track"] + 0.15, 0.7)
        for limit in road["limits"]:
            drawing._add_strip("limit", limit, edge + 0.1, 0.1)
        for at in (loops_m[i] for i in spread(len(loops_m), MOST_LOOPS)):
            drawing._add("loop", [(at, -0.3), (at, edge + 0.3)])
        drawing._add_grades(road["grades"], edge + 0.5)
        return drawing

    def _add(self, kind: str, points: Sequence[tuple[float, float]], **when: float) -> None:
        turned = [(round(along, 1), round(self.side * across, 2)) for along, across in points]
        self.shapes[kind].append({"points": turned, **when})

    def _add_strip(self, kind: str, part: dict[str, Any], edge: float, width: float) -> None:
        first, last = part["from_m"], part["to_m"]
        corners = [(first, edge), (last, edge), (last, edge + width), (first, edge + width)]
        self._add(kind, corners, **{key: part[key] for key in ("begin_s", "end_s") if key in part})

    def _add_lanes(self, road: Road) -> None:
        for part in road["stretches"] + road["merge_lanes"]:
            self._add_strip("asphalt", part, part["track"], part.get("lanes", 1))
            for edge in range(part["track"], part["track"] + part.get("lanes", 1) + 1):
                self._add("marking", [(part["from_m"], edge), (part["to_m"], edge)])

    def _add_ramps(self, road: Road) -> None:
        for name, onward in (("on_ramps", -RAMP_M), ("off_ramps", RAMP_M)):
            for ramp in road[name]:
                at, edges = ramp["at_m"], (ramp["track"], ramp["track"] + ramp["lanes"])
                out = -RAMP_OUT if ramp["side"] == "slow" else RAMP_OUT
                far = [(at + onward, edge + out) for edge in reversed(edges)]
                self._add("asphalt", [*((at, edge) for edge in edges), *far])

    def _add_grades(self, segments: list[dict[str, Any]], foot: float) -> None:
        steepest = max(
            (abs(part[end]) for part in segments for end in ("first", "last")), default=0
        )
        shown = [segments[i] for i in spread(len(segments), MOST_GRADES)] if steepest else []
        for part, after in zip(shown, [*shown[1:], {"from_m": self.ends[1]}], strict=False):
            ends = np.array([part["from_m"], after["from_m"]])
            grades = np.array([part["first"], part["last"]]) * GRADE_HEIGHT / steepest
            for kind, heights in (("climb", grades.clip(0)), ("descent", (-grades).clip(0))):
                if heights.any():
                    top = zip(ends[::-1].tolist(), (foot + heights[::-1]).tolist(), strict=True)
                    self._add(kind, [*((at, foot) for at in ends.tolist()), *top])

    @property
    def breadth(self) -> tuple[float, float]:
        across = [y for shapes in self.shapes.values() for s in shapes for _, y in s["points"]]
        return min(across) - 0.2, max(across) + 0.2

    def for_script(self) -> dict[str, Any]:
        return vars(self) | {"breadth": self.breadth, "colours": COLOURS}

    def draw(self, axes: Axes, *, upright: bool) -> list[tuple[PolyCollection, dict[str, Any]]]:
        """In km, with traffic running upward or to the right. Returns the closures' own artists."""
        scale, order = np.array([1000, 1]), slice(None, None, -1 if upright else 1)

        def add(kind: str, shapes: list[dict[str, Any]]) -> PolyCollection:
            corners = [(np.array(shape["points"]) / scale)[:, order] for shape in shapes]
            artist = PolyCollection(
                corners, color=COLOURS[kind], lw=0.8, rasterized=len(shapes) > 999
            )
            axes.add_collection(artist, autolim=False)
            return artist

        closures = []
        for kind, shapes in self.shapes.items():
            if kind == "closure" and not upright:
                closures = [(add(kind, [shape]), shape) for shape in shapes]
            elif kind != "loop" or len(shapes) <= 100 or not upright:
                add(kind, shapes)
        if upright:
            axes.set(xlim=self.breadth, xticks=[])
        else:
            axes.set(ylim=self.breadth[::-1], yticks=[])
        axes.spines["bottom" if upright else "left"].set_visible(False)
        return closures
