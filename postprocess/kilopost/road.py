"""A run's road as the simulator lays it out: what `kilopost road` prints."""

import json
import subprocess
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from kilopost.analysis.loop_data import Floats
from kilopost.errors import SimulationError
from kilopost.launch import find_binary
from kilopost.results import Run

LEAST_CLIMB = 0.005  # a smaller rise in the grade is no landmark
CAUSE_BEHIND_M = 1000.0  # a queue's head lies up to this far past its cause,
CAUSE_AHEAD_M = 500.0  # or this far before it


@dataclass(frozen=True)
class Landmark:
    at_m: float
    text: str
    begin_s: float = 0
    end_s: float = np.inf


@dataclass(frozen=True)
class Road:
    """A track is one lateral place for the whole road, counted from 0 on the slow side."""

    parts: dict[str, Any]

    @classmethod
    def of(cls, run: Run) -> "Road":
        """Without a simulator that reads the scenario, a plain road of its length and lanes."""
        with suppress(SimulationError, OSError, subprocess.CalledProcessError):
            words = [find_binary(), "road", str(run.directory.absolute() / "scenario.yaml")]
            return cls(json.loads(subprocess.run(words, capture_output=True, check=True).stdout))
        scenario = run.scenario
        start = scenario.metres("road.start", 0)
        whole = {"from_m": start, "to_m": start + scenario.metres("road.length")}
        lanes = {"track": 0, "lanes": int(scenario.number("road.lanes", 1))}
        return cls(whole | {"keep": scenario.word("road.keep"), "stretches": [whole | lanes]})

    def __getitem__(self, name: str) -> list[dict[str, Any]]:
        """Such as `on_ramps`."""
        return list(self.parts.get(name, []))

    @property
    def ends(self) -> tuple[float, float]:
        return self.parts["from_m"], self.parts["to_m"]

    def tracks(self, lanes: pd.Series, positions: pd.Series) -> Floats:
        """Of vehicles in those lanes."""

        def track_there(name: str) -> Floats:
            starts = [part["from_m"] for part in self[name]]
            index = np.searchsorted(starts[1:], positions, "right")
            return np.array([part["track"] for part in self[name]], dtype=float)[index]

        tracks = track_there("stretches") + lanes.to_numpy() - 1
        return (
            np.where(lanes == 0, track_there("merge_lanes"), tracks)
            if self["merge_lanes"]
            else tracks
        )

    def limits_km_h(self, times: Floats, positions: Floats) -> Floats:
        """The lowest limit in each cell between those edges, or infinity."""

        def cells(edges: Floats, first: float, last: float) -> slice:
            return slice(np.searchsorted(edges[1:], first, "right"), np.searchsorted(edges, last))

        lowest = np.full((len(times) - 1, len(positions) - 1), np.inf)
        for limit in self["limits"]:
            when = cells(times, limit["begin_s"], limit["end_s"])
            where = cells(positions, limit["from_m"], limit["to_m"])
            lowest[when, where] = np.minimum(lowest[when, where], limit["speed_km_h"])
        return lowest

    @cached_property
    def landmarks(self) -> list[Landmark]:
        """What may hold traffic up, the likeliest kinds first."""
        found = [
            Landmark(c["from_m"], "closure", c["begin_s"], c["end_s"]) for c in self["closures"]
        ]
        found += [Landmark(ramp["at_m"], f"on-ramp {ramp['name']}") for ramp in self["on_ramps"]]
        found += [Landmark(ramp["at_m"], f"exit {ramp['name']}") for ramp in self["off_ramps"]]
        found += [
            Landmark(after["from_m"], "lane drop")
            for before, after in pairwise(self["stretches"])
            if after["lanes"] < before["lanes"]
        ]
        foot, lowest = None, np.inf  # of the grade's present rise
        for segment in self["grades"]:
            for at, grade in (
                (segment["from_m"], segment["first"]),
                (segment["to_m"], segment["last"]),
            ):
                if grade <= lowest or (foot is None and grade < LEAST_CLIMB):
                    foot, lowest = at, grade
                elif foot is not None and grade >= max(lowest, 0) + LEAST_CLIMB:
                    found.append(Landmark(foot, "climb"))
                    foot, lowest = None, -np.inf
        found += [
            Landmark(it["from_m"], f"{it['speed_km_h']:.0f} km/h limit", it["begin_s"], it["end_s"])
            for it in self["limits"]
            if it["from_m"] > self.ends[0]
        ]
        return list(dict.fromkeys(found))

    def cause(self, at_m: float, begin_s: float, end_s: float) -> str:
        """The landmark at the head of a queue, if any. A closure outranks a nearer one."""
        near = [
            mark
            for mark in self.landmarks
            if -CAUSE_AHEAD_M <= at_m - mark.at_m <= CAUSE_BEHIND_M
            and mark.begin_s < end_s
            and begin_s < mark.end_s
        ]
        best = min(near, key=lambda m: (m.text != "closure", abs(at_m - m.at_m)), default=None)
        return best.text if best else ""
