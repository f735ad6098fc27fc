"""Reads a file of loop data: a row for each station and period, or for each of their lanes."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice
from os import PathLike
from pathlib import Path

import numpy as np
import pandas as pd

from kilopost.errors import InputError
from kilopost.loops import days, header, sheet
from kilopost.loops.data import Floats, Loops, km
from kilopost.units import format_clock, parse_clock, parse_clock_span

HEADER_WITHIN_ROWS = 50
MOST_CELLS = 50_000_000  # periods times stations
MOST_PROBLEMS = 10
_MISSING = ("", "-", "--", "na", "n/a", "#n/a", "nan", "null", "none")
_MOST = {"flow": 40_000, "truck_flow": 40_000, "speed": 300, "truck_share": 1, "lanes": 20}
_TOTALS = ("all", "total", "sum", "alle", "gesamt", "summe", "合計", "計", "全車線", "断面")


@dataclass(frozen=True)
class LoopFormat:
    """What a file does not say about itself."""

    columns: Mapping[str, str] = field(default_factory=dict)  # {"speed": "V_avg"}
    units: Mapping[str, str] = field(default_factory=dict)  # {"speed": "mph"}
    encoding: str | None = None
    decimal: str | None = None  # "." or ","
    missing: tuple[str, ...] = ()  # further cells that mean no value, such as "-1"
    stamped_at_end: bool = False  # a row's time is when its period ends
    decreasing: bool = False  # traffic runs toward lower kiloposts; they are mirrored


class _Cells:
    """The rows under the header. Problems gather, so that they are reported together."""

    def __init__(self, text: str, form: LoopFormat) -> None:
        self.problems: list[tuple[int, str]] = []
        self.missing = {*_MISSING, *(word.casefold() for word in form.missing)}
        delimiter, head = self._find_header(text, form)
        body = [r for r in sheet.rows(text, delimiter) if r.line > head.line and not r.is_comment]
        try:
            found = header.candidates(head.cells, form.columns)
            if body and (with_units := header.with_units_row(found, body[0].cells)):
                found, body = with_units, body[1:]
            self.columns = header.resolve(found, form.columns, form.units)
        except InputError as error:
            raise InputError(f"line {head.line}: {error}") from error
        width = max(i for i, cell in enumerate(head.cells) if cell) + 1
        self.rows = []
        for row in body:
            if row.cells == head.cells:  # files that were joined
                continue
            if len(row.cells) < width or any(row.cells[len(head.cells) :]):
                self.problems.append(
                    (row.line, f"{len(row.cells)} fields, but the header has {width}")
                )
            else:
                self.rows.append(row)
        self.decimal = form.decimal or sheet.decimal_mark(
            (
                (row.line, header.split_unit(row.cells[column.index], role, None)[0])
                for row in self.rows
                for role, column in self.columns.items()
                if role not in ("date", "lane")
            ),
            delimiter,
        )

    @staticmethod
    def _find_header(text: str, form: LoopFormat) -> tuple[str, sheet.Row]:
        """The row and delimiter that show the most of the needed columns."""
        options: list[tuple[str, sheet.Row]] = []
        for delimiter in sheet.DELIMITERS:
            with suppress(InputError):  # the wrong delimiter, or the cut, may leave a quote open
                plain_rows = 0
                for row in islice(sheet.rows(text[:100_000], delimiter), 1000):
                    options.append((delimiter, row))
                    plain_rows += not row.is_comment
                    if plain_rows == HEADER_WITHIN_ROWS:
                        break
        if not options:
            next(sheet.rows(text, ","), None)  # raises what was passed over
            raise InputError("the file is empty")

        def merit(option: tuple[str, sheet.Row]) -> tuple[int, bool]:
            roles = header.candidates(option[1].cells, form.columns).keys()
            return len(roles & header.REQUIRED), not option[1].is_comment

        return max(options, key=merit)

    def text(self, role: str) -> list[str]:
        index = self.columns[role].index
        return [row.cells[index] for row in self.rows]

    def complain(self, role: str, where: int, cause: str) -> None:
        row, column = self.rows[where], self.columns[role]
        self.problems.append((row.line, f"{column.heading}: '{row.cells[column.index]}' {cause}"))

    def check(self) -> None:
        if self.problems:
            lines = [
                f"line {line}: {cause}" for line, cause in sorted(self.problems)[:MOST_PROBLEMS]
            ]
            more = len(self.problems) - len(lines)
            raise InputError("\n".join(lines + ([f"and {more} more"] if more else [])))

    def numbers(self, role: str, period: float = 3600) -> Floats:
        values = np.full(len(self.rows), np.nan)
        marks = {sheet.parse_number(mark, ".") for mark in self.missing}  # 255 is also 255.0
        for i, cell in enumerate(self.text(role)):
            if role != "position" and cell.casefold() in self.missing:
                continue
            digits, factor = header.split_unit(cell, role, self.columns[role].factor)
            factor = 1 if factor is None else factor or 3600 / period
            number = sheet.parse_number(digits, self.decimal)
            if number is None or not np.isfinite(number):
                hint = "" if role == "position" else "; if it means no value, list it in --missing"
                self.complain(role, i, f"is not a number{hint}")
            elif role != "position" and number in marks:
                continue
            elif role in _MOST and not 0 <= number * factor <= _MOST[role]:
                self.complain(role, i, "is out of range; check the unit, or list it in --missing")
            else:
                values[i] = number * factor
        return values

    def times(self, *, at_end: bool) -> Floats:
        """Seconds after the first day's midnight. Of `6:30-6:35` one end counts."""
        dates = self.text("date") if "date" in self.columns else [""] * len(self.rows)
        values = np.full(len(self.rows), np.nan)
        for i, cell in enumerate(self.text("time")):
            date, clock = days.split_date(cell)
            dates[i] = date or dates[i]
            digits, factor = header.split_unit(clock, "time", self.columns["time"].factor)
            number = sheet.parse_number(digits, self.decimal)
            if (seconds := parse_clock(clock)) is not None:
                values[i] = seconds
            elif number is None and (span := parse_clock_span(clock)):
                values[i] = span[at_end]
            elif number is None or not 0 <= number < 1e10 or factor == header.CLOCK:
                self.complain("time", i, "is not a time such as 6:30")
            elif factor is None:
                cause = "has no unit; write it as 6:30, or give one, such as --unit time=min"
                self.complain("time", i, cause)
                break
            else:
                values[i] = number * factor
        self.check()
        if len(set(dates)) > 1:
            return np.asarray(values + days.DAY_S * self._days(dates)).round(1)
        stations = np.array(self.text("position"))
        return days.past_midnight(values, values[stations == stations[0]]).round(1)

    def _days(self, dates: list[str]) -> Floats:
        numbers = days.day_numbers(set(dates))
        for date in (date for date, number in numbers.items() if number is None):
            cause = f"the date '{date}' is unclear; write several days as YYYY-MM-DD"
            self.problems.append((self.rows[dates.index(date)].line, cause))
        self.check()
        found = np.array([numbers[date] for date in dates], dtype=float)
        return np.asarray(found - found.min())


def _period(cells: _Cells, times: Floats) -> tuple[float, Floats]:
    """The usual step between times, and each row's number of steps from the first."""
    steps = pd.Series(np.diff(np.unique(times))).round()
    if not (steps > 0).any():
        raise InputError("the period is unknown: the file needs rows for two times or more")
    period = float(steps[steps > 0].mode().iloc[0])
    offsets = (times - times.min()) / period
    # A time in hours with few decimals is a little off its period's start.
    for i in np.flatnonzero(np.abs(offsets - offsets.round()) > 0.02):
        cells.complain(
            "time", int(i), f"is not a whole number of periods ({period:g} s) from the first"
        )
    return period, offsets.round()


def _sum_lanes(rows: pd.DataFrame) -> pd.DataFrame:
    """A station has no flow for a period in which one of its lanes has none."""
    lanes = rows.groupby("position").lane.nunique()
    weight = rows.flow.where(rows.speed.notna(), 0)
    groups = rows.assign(weight=weight, speed=rows.speed * weight).groupby(["step", "position"])
    flows = [name for name in ("flow", "truck_flow") if name in rows]
    sums = groups[[*flows, "speed", "weight"]].sum()
    sums["lanes"] = sums.index.get_level_values("position").map(lanes.to_dict())
    for name in flows:
        sums[name] = sums[name].where(groups[name].count() == sums.lanes)
    return sums.assign(speed=sums.speed / sums.weight.where(sums.weight > 0)).reset_index()


def _carriageway(cells: _Cells, rows: pd.DataFrame) -> pd.DataFrame:
    """A row per station and period: a station's own totals, or else the sum of its lanes."""
    blank = rows.lane == ""
    for i in np.flatnonzero(blank & rows.position.isin(rows.position[~blank])):
        cells.complain("lane", int(i), "is empty; write the lane, or `all` for a total")
    cells.check()
    totals = blank | rows.lane.isin(_TOTALS)
    lanes = rows[~rows.position.isin(rows.position[totals])]
    parts = [rows[totals], *([_sum_lanes(lanes)] if len(lanes) else [])]
    return pd.concat([part for part in parts if len(part)])


def _check_counts(cells: _Cells, rows: pd.DataFrame, period: float) -> None:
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
    cells = _Cells(text, form)
    if not cells.rows:
        cells.check()
        raise InputError("there are no rows under the header")
    times = cells.times(at_end=form.stamped_at_end)
    period, steps = _period(cells, times)
    roles = [role for role in ("position", *_MOST) if role in cells.columns]
    rows = pd.DataFrame({"step": steps} | {role: cells.numbers(role, period) for role in roles})
    cells.check()
    rows["position"] = rows.position.round(3)
    rows["lane"] = (
        [lane.casefold() for lane in cells.text("lane")] if "lane" in cells.columns else "all"
    )
    if "truck_share" in rows and "truck_flow" not in rows:
        rows["truck_flow"] = rows.truck_share * rows.flow
    for i in np.flatnonzero(rows.duplicated(["step", "position", "lane"])):
        cause = f"comes twice at {km(rows.position[i])} ({format_clock(times[i])})"
        cells.complain("time", int(i), cause)
    _check_counts(cells, rows, period)
    cells.check()
    rows = _carriageway(cells, rows)

    positions = np.unique(rows.position)
    if (steps.max() + 1) * len(positions) > MOST_CELLS:
        raise InputError(
            f"periods times stations exceed the limit of {MOST_CELLS:,}; is a time wrong?"
        )
    if form.decreasing:
        rows = rows.assign(position=(positions[0] + positions[-1] - rows.position).round(3))
        positions = np.unique(rows.position)

    def grid(column: str) -> Floats:
        values = np.full((int(steps.max()) + 1, len(positions)), np.nan)
        values[rows.step.astype(int), np.searchsorted(positions, rows.position)] = rows[column]
        return values

    flow = grid("flow")
    begin = round(times.min()) - (period if form.stamped_at_end else 0.0)
    return Loops(
        begin=begin if begin >= 0 else begin + days.DAY_S,
        period=period,
        positions=positions,
        flow=flow,
        speed=np.where(flow == 0, np.nan, grid("speed")),
        truck_flow=grid("truck_flow") if "truck_flow" in rows else None,
        lanes=np.fmax.reduce(grid("lanes")) if "lanes" in rows else None,
    )


def read_loops(path: str | PathLike[str], form: LoopFormat | None = None) -> Loops:
    """Raises InputError, naming the line and the cause, for whatever is wrong or ambiguous."""
    form = form or LoopFormat()
    header.check_options(form.columns, form.units)
    text = sheet.read_text(Path(path), form.encoding)
    try:
        return _read(text, form)
    except InputError as error:
        lines = (re.sub(r"^(?:line (\d+:))? ?", r"\1 ", line) for line in str(error).splitlines())
        raise InputError("\n".join(f"{path}:{line}" for line in lines)) from error
