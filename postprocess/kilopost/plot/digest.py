"""Tables of any size, reduced a chunk at a time to what a picture can show."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from kilopost.plot.grid import Grid, even_edges
from kilopost.plot.look import Floats, SpeedMap, edges_around, ratio
from kilopost.results import Run
from kilopost.scenario import Scenario

MAP_CELLS = 500  # along each axis of a square map
LANDMARKS = 12
SAMPLE_ROWS = 20_000
SERIES = 6
MOST_TABLE_ROWS = 2_000_000


def field_map(run: Run, fineness: int = 1) -> SpeedMap | None:
    """Edie's speed: distance travelled over time spent, in cells merged to fit the picture."""
    grid, scenario = None, run.scenario
    start = scenario.metres("road.start", 0)
    for rows in run.chunks("field") if run.has("field") else ():
        durations, lengths = rows.end_s - rows.begin_s, rows.to_m - rows.from_m
        grid = grid or Grid(
            even_edges(0, scenario.number("time.duration"), durations.max()),
            even_edges(start, start + scenario.metres("road.length"), lengths.max()),
            (fineness * MAP_CELLS) ** 2,
        )
        grid.add(
            rows.assign(
                time_s=rows.begin_s + durations / 2,
                position_m=rows.from_m + lengths / 2,
                area=durations * lengths,
                weight=rows.density_veh_km * durations * lengths,
            )
        )
    return grid.speed_map() if grid else None


def sampled_map(chunks: Iterable[pd.DataFrame], times: Floats, positions: Floats) -> SpeedMap:
    """The mean speeds of rows of trajectories."""
    grid = Grid(times, positions, MAP_CELLS**2)
    for rows in chunks:
        unknown = dict.fromkeys(("area", "flow_veh_h", "density_veh_km"), 0.0)
        grid.add(rows.assign(speed_km_h=3.6 * rows.speed_m_s, weight=1.0, **unknown))
    return replace(grid.speed_map(), flows=None, densities=None)


def _loop_grid(rows: pd.DataFrame, stations: Floats) -> Grid:
    times = even_edges(0, rows.end_s.max(), (rows.end_s - rows.begin_s).max())
    return Grid(times, edges_around(stations), MAP_CELLS**2)


def _as_cells(rows: pd.DataFrame) -> pd.DataFrame:
    """Of rows of detectors. A loop that was covered, and that no one passed, saw a standstill."""
    stands = (rows["count"] == 0) & (rows.density_veh_km > 0)
    return rows.assign(
        time_s=(rows.begin_s + rows.end_s) / 2,
        area=rows.end_s - rows.begin_s,
        weight=rows["count"] + stands,
        speed_km_h=rows.speed_km_h.mask(stands, 0),
    )


def thinned(run: Run, name: str) -> pd.DataFrame | None:
    """A table, or of a huge one every second row, or fourth, and so on. None if it has no rows."""
    kept: list[pd.DataFrame] = []
    stride = 1
    for rows in run.chunks(name) if run.has(name) else ():
        kept.append(rows.iloc[::stride])
        if sum(map(len, kept)) > MOST_TABLE_ROWS:
            kept, stride = [part.iloc[::2] for part in kept], 2 * stride
    return pd.concat(kept, ignore_index=True) if kept else None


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
        grid = _loop_grid(rows, stations)
        grid.add(_as_cells(rows.assign(position_m=positions[rows.detector])))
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


def by_lane(
    run: Run, detectors: Detectors, names: Collection[str]
) -> tuple[pd.DataFrame, dict[str, SpeedMap]]:
    """Every row of the named detectors, and where the loops make a map, one for each lane."""
    parts, whole = [], detectors.speed_map
    grids: dict[str, Grid] = {}
    for rows in run.chunks("detectors"):
        parts.append(rows[rows.detector.isin(names)])
        for lane, own in rows[rows.lane != "all"].groupby("lane") if whole else ():
            if whole and lane not in grids:
                grids[str(lane)] = Grid(whole.times, whole.positions, MAP_CELLS**2)
            grids[str(lane)].add(_as_cells(own))
    return pd.concat(parts), {lane: grid.speed_map() for lane, grid in grids.items()}
