"""Reads files of loop data, and puts their readings on one grid of periods and stations."""

from collections.abc import Iterable
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from kilopost.analysis.loop_data import Floats, Loops, Posts, RampLoop
from kilopost.errors import InputError
from kilopost.readers.loop_file import header, lanes, merge
from kilopost.readers.loop_file.cells import read_cells
from kilopost.readers.loop_file.form import LoopFormat
from kilopost.readers.loop_file.log import Log
from kilopost.readers.loop_file.places import Place, Places
from kilopost.readers.loop_file.publishers import tables_in
from kilopost.readers.loop_file.roles import squash
from kilopost.readers.loop_file.times import Times, read_times
from kilopost.readers.loop_file.values import FOOT_M, MILE_M
from kilopost.readers.sheet import naming

MOST_CELLS = 50_000_000  # periods times stations
File = str | PathLike[str]
_UNITS = {1.0: "m", 1000.0: "km", MILE_M: "mi", FOOT_M: "ft"}


def _readings(paths: list[Path], form: LoopFormat, places: Places, log: Log) -> pd.DataFrame:
    frames: list[pd.DataFrame] = []
    tables = []
    for path in paths:
        for table in tables_in(path, form, places.is_listed, log):
            tables.append(replace(table, below=iter(())))
            with naming(table.name):
                frames.append(read_cells(table, form, places, log).assign(file=len(frames)))
    headings = {squash(cell) for table in tables for cell in table.head.cells}
    with naming(tables[0].name):
        for heading in form.columns.values():
            if squash(heading) not in headings:
                raise tables[0].refusal(f"no column is named '{heading}'")
        places.check()
        if not any(place.kind == "mainline" for place in places.found):
            raise InputError("no station is on the main carriageway")
        rows = pd.concat([frame for frame in frames if len(frame)], ignore_index=True)
        if "flow" not in rows and not tables[0].habits.publisher:
            raise tables[0].refusal(f"{header.no_column('flow')}, or give the file of flows too")
    if "speed" not in rows:
        log.note(f"{header.no_column('speed')}, or give a file of speeds too, if you have any")
    flags = [column for column in rows.columns if column.endswith(("_is_count", "_per_lane"))]
    return rows.assign(**{flag: rows[flag].eq(True) for flag in flags})


def _placed(rows: pd.DataFrame, places: list[Place]) -> pd.DataFrame:
    """With what the table of stations says, and a `site` for each station, mainline ones first."""

    def each(values: Iterable[object]) -> "pd.Series[Any]":
        return pd.Series(list(values)).iloc[rows.place].set_axis(rows.index)

    rows = rows.assign(lanes=rows.get("lanes", np.nan))
    if all(entries := [place.listed for place in places]):
        listed = {
            n: each(getattr(e, n) for e in entries) for n in ("position", "unit_m", "lanes", "lane")
        }
        rows = rows.assign(
            position=listed["position"],
            unit_m=listed["unit_m"],
            lanes=rows.lanes.mask(listed["lanes"] > 0, listed["lanes"]),
            lane=rows.lane.mask(listed["lane"] != "", listed["lane"].str.casefold()),
        )
    ramps = {(p.kind, p.name): None for p in places if p.kind != "mainline"}
    numbers = {ramp: i + 1 for i, ramp in enumerate(ramps)}
    rows = rows.assign(
        position=rows.position.round(3), ramp=each(numbers.get((p.kind, p.name), 0) for p in places)
    )
    return rows.assign(site=rows.groupby(["ramp", "position"]).ngroup())


def _falls(places: list[Place], posts: Posts, form: LoopFormat, log: Log) -> bool:
    """Whether traffic runs toward lower posts."""
    if form.decreasing or form.increasing:
        return form.decreasing
    if any(place.falls for place in places):
        log.note(f"in this direction traffic runs toward lower {posts.unit} (see --increasing)")
        return True
    if posts.unit == "mi" and places[0].direction in ("s", "w"):
        log.note("mileposts usually fall to the south and west; if these do, give --decreasing")
    return False


def _note_imputed(rows: pd.DataFrame, posts: Posts, log: Log) -> None:
    if "observed" in rows:
        most = rows[rows.ramp == 0].groupby("position")["observed"].max()
        if (most == 0).any():
            where = header.listed(map(posts.label, most.index[most == 0]), 8)
            log.note(f"nothing was observed at {where}: those values are the publisher's estimates")


def _on_grid(
    rows: pd.DataFrame, times: Times, posts: Posts, places: list[Place], form: LoopFormat, log: Log
) -> Loops:
    sites = rows.drop_duplicates("site").set_index("site").sort_index()
    main = sites[sites.ramp == 0]
    if main.empty:
        raise InputError("no station is on the main carriageway")
    periods, count = int(times.steps.max()) + 1, int(sites.index.max()) + 1
    if periods * count > MOST_CELLS:
        raise InputError(
            f"periods times stations exceed the limit of {MOST_CELLS:,}; is a time wrong?"
        )
    if _falls(places, posts, form, log):
        mirror = round(float(main.position.min() + main.position.max()), 3)
        posts = replace(posts, mirror_m=mirror)
        sites["position"] = (mirror - sites.position).round(3)
        main = sites.loc[main.index[::-1]]
    whole, single = (
        lanes.carriageway(rows, log),
        lanes.from_slow_side(rows[rows.ramp == 0], form, log),
    )

    def grid(column: str, chosen: "pd.Index[int]" = main.index) -> Floats:
        values = np.full((periods, count), np.nan)
        values[whole.step, whole.site] = whole[column]
        return values[:, chosen]

    def lane_grid(values: "pd.Series[float]") -> Floats | None:
        if (
            single.empty
            or periods * len(main) * (width := int(single["rank"].max()) + 1) > 4 * MOST_CELLS
        ):
            return None
        cells = np.full((periods, len(main), width), np.nan)
        cells[
            single.step, main.index.get_indexer(pd.Index(single.site)), single["rank"].astype(int)
        ] = values
        return cells

    flow, ramps = grid("flow"), sites[sites.ramp > 0].sort_values("position")
    listed = np.array([(entry.lanes if (entry := places[i].listed) else 0) for i in main.place])
    lane_count = np.where(listed > 0, listed, np.fmax.reduce(grid("lanes")))
    return Loops(
        begin=times.begin,
        period=times.period,
        positions=main.position.to_numpy(dtype=float, copy=True),
        flow=flow,
        speed=np.where(flow == 0, np.nan, grid("speed")),
        truck_flow=grid("truck_flow") if "truck_flow" in whole else None,
        lanes=lane_count if np.isfinite(lane_count).any() else None,
        unused=tuple(log.unused),
        date=times.date,
        posts=posts,
        lane_flow=lane_grid(single.flow),
        lane_speed=lane_grid(single.speed.mask(single.flow == 0)),
        ramps=tuple(
            RampLoop(places[i].name, position, places[i].kind == "on-ramp", own)
            for i, position, own in zip(
                ramps.place, ramps.position, grid("flow", ramps.index).T, strict=True
            )
            if np.isfinite(own).any()
        ),
    )


def read_noted(
    path: File | Iterable[File], form: LoopFormat | None = None
) -> tuple[Loops, list[str]]:
    """As `read_loops`, with notes on what was left out or taken for granted."""
    form, log = form or LoopFormat(), Log()
    form.check()
    lanes.check_options(form.lanes)
    paths = [Path(path)] if isinstance(path, str | PathLike) else [Path(each) for each in path]
    if not paths:
        raise InputError("no loop file is given")
    places = Places(form, log)
    rows = _placed(_readings(list(dict.fromkeys(paths)), form, places, log), places.found)
    unit_m = rows.unit_m.iloc[0]
    posts = Posts(_UNITS[unit_m], float(unit_m)) if unit_m in _UNITS else Posts()
    with naming(paths[0]):
        times = read_times(rows, form, log)
        log.check()
        rows = rows.assign(step=times.steps.astype(int), stamp=times.stamps)
        rows = merge.as_flows(rows, times, log)
        rows = rows.assign(flow=rows.get("flow", np.nan), speed=rows.get("speed", np.nan))
        rows = merge.without_twins(rows, [place.name for place in places.found], log)
        _note_imputed(rows, posts, log)
        rows = lanes.classified(merge.merged(rows, times, posts, form, log), form.lanes, posts, log)
        return _on_grid(rows, times, posts, places.found, form, log), list(log.notes)


def read_loops(path: File | Iterable[File], form: LoopFormat | None = None) -> Loops:
    """Raises InputError, naming the line and the cause, for whatever is wrong or ambiguous."""
    return read_noted(path, form)[0]
