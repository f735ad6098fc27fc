"""Reads a file of loop data: a row for each station and period, or for each of their lanes."""

import re
from os import PathLike
from pathlib import Path

import numpy as np
import pandas as pd

from kilopost.analysis.loop_data import Floats, Loops, Posts, km
from kilopost.errors import InputError
from kilopost.readers import sheet
from kilopost.readers.loop_file import header, lanes
from kilopost.readers.loop_file.cells import MOST, Cells, LoopFormat
from kilopost.readers.loop_file.times import read_times
from kilopost.units import format_clock

MOST_CELLS = 50_000_000  # periods times stations


def _check_counts(cells: Cells, rows: pd.DataFrame, period: float) -> None:
    """A station that counts over longer periods than the others would get too high a flow."""
    if cells.columns["flow"].factor != header.PER_PERIOD:
        return
    for _, own in rows.groupby("position"):
        gaps = np.diff(np.unique(own.step))
        if len(gaps) > 1 and gaps.min() > 1:
            cause = (
                f"is from a station with a row every {gaps.min() * period:g} s, but others have "
                f"one every {period:g} s; give flows in veh/h instead of counts"
            )
            cells.complain("flow", int(own.index[0]), cause)


def _read(text: str, form: LoopFormat) -> Loops:
    cells = Cells(text, form)
    if not cells.rows:
        cells.check()
        raise InputError("there are no rows under the header")
    times = read_times(cells, at_end=form.stamped_at_end)
    period, steps = times.period, times.steps
    counted = np.nan_to_num(times.lengths, nan=period)
    roles = [role for role in ("position", *MOST) if role in cells.columns]
    rows = pd.DataFrame({"step": steps} | {role: cells.numbers(role, counted) for role in roles})
    cells.check()
    rows["position"] = rows.position.round(3)
    rows["lane"] = (
        [lane.casefold() for lane in cells.text("lane")] if "lane" in cells.columns else "all"
    )
    for i in np.flatnonzero(rows.duplicated(["step", "position", "lane"])):
        cause = f"comes twice at {km(rows.position[i])} ({format_clock(times.stamps[i])})"
        cells.complain("time", int(i), cause)
    _check_counts(cells, rows[np.isnan(times.lengths)], period)
    cells.check()
    by_lane = rows[rows.lane.str.fullmatch("[1-9]")]
    rows = lanes.carriageway(cells, rows, form.lanes)

    positions = np.unique(rows.position)
    if (steps.max() + 1) * len(positions) > MOST_CELLS:
        raise InputError(
            f"periods times stations exceed the limit of {MOST_CELLS:,}; is a time wrong?"
        )
    unit_m = cells.columns["position"].factor or 1000.0
    unit = {1: "m", 1609.344: "mi", 0.3048: "ft"}.get(unit_m, "km")
    posts = Posts(unit, unit_m, positions[0] + positions[-1] if form.decreasing else None)
    station = np.searchsorted(positions, by_lane.position)
    if form.decreasing:
        station = len(positions) - 1 - station
        rows = rows.assign(position=(positions[0] + positions[-1] - rows.position).round(3))
        positions = np.unique(rows.position)

    def grid(column: str) -> Floats:
        values = np.full((int(steps.max()) + 1, len(positions)), np.nan)
        values[rows.step.astype(int), np.searchsorted(positions, rows.position)] = rows[column]
        return values

    def lane_grid(column: str) -> Floats | None:
        if by_lane.empty:
            return None
        lane = by_lane.lane.astype(int) - 1
        values = np.full((int(steps.max()) + 1, len(positions), lane.max() + 1), np.nan)
        values[by_lane.step.astype(int), station, lane] = by_lane[column]
        return values

    flow = grid("flow")
    return Loops(
        begin=times.begin,
        period=period,
        positions=positions,
        flow=flow,
        speed=np.where(flow == 0, np.nan, grid("speed")),
        truck_flow=grid("truck_flow") if "truck_flow" in rows else None,
        lanes=np.fmax.reduce(grid("lanes")) if "lanes" in rows else None,
        unused=cells.unused,
        date=times.date,
        posts=posts,
        lane_flow=lane_grid("flow"),
        lane_speed=lane_grid("speed"),
    )


def read_loops(path: str | PathLike[str], form: LoopFormat | None = None) -> Loops:
    """Raises InputError, naming the line and the cause, for whatever is wrong or ambiguous."""
    form = form or LoopFormat()
    header.check_options(form.columns, form.units)
    lanes.check_options(form.lanes)
    text = sheet.read_text(Path(path), form.encoding)
    try:
        return _read(text, form)
    except InputError as error:
        lines = (re.sub(r"^(?:line (\d+:))? ?", r"\1 ", line) for line in str(error).splitlines())
        raise InputError("\n".join(f"{path}:{line}" for line in lines)) from error
