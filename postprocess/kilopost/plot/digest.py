"""Tables of any size, reduced a chunk at a time to what a picture can show."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from kilopost.plot.look import Floats, SpeedMap, edges_around, ratio
from kilopost.results import Run
from kilopost.scenario import Scenario

MAP_CELLS = 500  # along each axis
SAMPLE_ROWS = 20_000
SERIES = 6
LANDMARKS = 12
PICTURE_VEHICLES = 150  # per lane, at one time
PICTURE_ROWS = 400_000


class _Grid:
    """Weighted mean speeds."""

    def __init__(self, times: Floats, positions: Floats) -> None:
        self.edges = [self._thinned(times), self._thinned(positions)]
        self.sums = np.zeros((2, len(self.edges[0]) - 1, len(self.edges[1]) - 1))

    @staticmethod
    def _thinned(edges: Floats) -> Floats:
        return np.append(edges[: -1 : -(-(len(edges) - 1) // MAP_CELLS)], edges[-1])

    def add(self, rows: pd.DataFrame, positions: pd.Series, weights: pd.Series) -> None:
        places = [((rows.begin_s + rows.end_s) / 2).to_numpy(), positions.to_numpy()]
        weights = weights.where(rows.speed_km_h.notna(), 0)
        for total, terms in zip(
            self.sums, (weights * rows.speed_km_h.fillna(0), weights), strict=True
        ):
            total += np.histogram2d(places[0], places[1], self.edges, weights=terms)[0]

    def speed_map(self) -> SpeedMap:
        return SpeedMap(self.edges[0], self.edges[1], ratio(self.sums[0], self.sums[1]))


def _even_edges(begin: float, length: float, width: float) -> Floats:
    """Whole multiples of `width`, and no more than the map has cells."""
    width *= np.ceil(length / width / MAP_CELLS)
    return np.append(begin + np.arange(0, length - 1e-6 * width, width), begin + length)


def field_map(run: Run) -> SpeedMap | None:
    """Edie's speed: distance travelled over time spent, in cells merged to fit the picture."""
    grid, scenario = None, run.scenario
    for rows in run.chunks("field") if run.has("field") else ():
        durations, lengths = rows.end_s - rows.begin_s, rows.to_m - rows.from_m
        grid = grid or _Grid(
            _even_edges(0, scenario.number("time.duration"), durations.max()),
            _even_edges(
                scenario.metres("road.start", 0), scenario.metres("road.length"), lengths.max()
            ),
        )
        grid.add(rows, (rows.from_m + rows.to_m) / 2, rows.density_veh_km * durations * lengths)
    return grid.speed_map() if grid else None


@dataclass(frozen=True)
class Detectors:
    totals: pd.DataFrame  # by detector: position_m, count, speed_km_h, named
    sample: pd.DataFrame  # rows of the whole carriageway, drawn at random
    series: pd.DataFrame  # every such row of a few detectors
    speed_map: SpeedMap | None


def spread(count: int, most: int) -> list[int]:
    """At most `most` indices, from the first to the last."""
    return sorted({int(i) for i in np.linspace(0, count - 1, min(count, most)).round()})


def landmarks(scenario: Scenario) -> list[tuple[float, str]]:
    """Ramps, closures and sections by position in metres, if they are few enough to label."""
    kinds = {
        "on_ramps": ("at", "on-ramp"),
        "off_ramps": ("at", "off-ramp"),
        "closures": ("from", "closure"),
        "sections": ("from", "section"),
    }
    found = [
        (entry.metres(key), f"{entry.get('name', '')} ({kind})" if entry.get("name") else kind)
        for name, (key, kind) in kinds.items()
        for entry in scenario.entries(f"road.{name}")
    ]
    return sorted(found) if len(found) <= LANDMARKS else []


def _named(scenario: Scenario) -> set[str]:
    return {entry.get("name") for entry in scenario.entries("detectors") if entry.get("at")}


def detectors(run: Run) -> Detectors | None:
    columns = ["begin_s", "end_s", "count", "flow_veh_h", "speed_km_h", "density_veh_km"]
    places: dict[str, float] = {}
    parts = []
    for chunk in run.chunks("detectors") if run.has("detectors") else ():
        rows = chunk[chunk.lane == "all"]
        firsts = rows.drop_duplicates("detector")
        places |= zip(firsts.detector, firsts.position_m, strict=True)
        part = rows[columns].astype(float)
        parts.append(
            part.assign(detector=pd.Index(list(places)).get_indexer(pd.Index(rows.detector)))
        )
    if not places:
        return None
    rows = pd.concat(parts, ignore_index=True)
    names, positions = (
        np.array(list(places), dtype=object),
        np.array(list(places.values()), dtype=float),
    )
    counts = np.bincount(rows.detector, rows["count"])
    speeds = np.bincount(rows.detector, rows["count"] * rows.speed_km_h.fillna(0))
    totals = pd.DataFrame(
        {"position_m": positions, "count": counts.astype(int), "speed_km_h": ratio(speeds, counts)}
    ).assign(detector=names, named=pd.Index(names).isin(_named(run.scenario)))
    totals = totals.sort_values("position_m", kind="stable")

    speed_map = None
    if len(stations := np.unique(positions)) > 1:
        grid = _Grid(
            _even_edges(0, rows.end_s.max(), (rows.end_s - rows.begin_s).max()),
            edges_around(stations),
        )
        grid.add(rows, pd.Series(positions[rows.detector]), rows["count"])
        speed_map = grid.speed_map()
    series = rows[rows.detector.isin(notable(totals, SERIES).index)]
    sample = rows.sample(min(len(rows), SAMPLE_ROWS), random_state=0)
    return Detectors(
        totals,
        sample.assign(detector=names[sample.detector]),
        series.assign(detector=names[series.detector]),
        speed_map,
    )


def notable(totals: pd.DataFrame, most: int) -> pd.DataFrame:
    """The detectors that have names of their own, then others along the road."""
    named, others = totals[totals.named], totals[~totals.named]
    named = named.iloc[spread(len(named), most)]
    others = others.iloc[spread(len(others), most - len(named))]
    return totals[totals.index.isin([*named.index, *others.index])]


def trajectory_window(run: Run) -> pd.DataFrame | None:
    """The last rows of a stretch of road short enough for single vehicles to show."""
    parts: list[pd.DataFrame] = []
    stretch = None
    for rows in run.chunks("trajectories", backward=True) if run.has("trajectories") else ():
        if stretch is None:
            frame = rows[rows.time_s == rows.time_s.mode().iloc[0]].position_m.sort_values()
            room = PICTURE_VEHICLES * max(1, rows.lane.max())
            stretch = frame.iloc[-room] if len(frame) > 2 * room else -np.inf
        parts.append(rows[rows.position_m >= stretch])
        if sum(map(len, parts)) > PICTURE_ROWS:
            break
    if not parts:
        return None
    window = pd.concat(parts, ignore_index=True)
    if len(window) > PICTURE_ROWS:
        window = window[window.time_s > window.time_s.nlargest(PICTURE_ROWS + 1).iloc[-1]]
    return window
