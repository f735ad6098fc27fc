"""The readers' names as they were released in kilopost.loops, over kilopost.readers.loop_file."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from types import ModuleType

import numpy as np
import pandas as pd

from kilopost.analysis.loop_data import Floats, Posts
from kilopost.errors import InputError
from kilopost.readers.containers import text_sheet
from kilopost.readers.loop_file import cells as _cells
from kilopost.readers.loop_file import days as _days
from kilopost.readers.loop_file import header as _header
from kilopost.readers.loop_file import lanes as _lanes
from kilopost.readers.loop_file import roles, table
from kilopost.readers.loop_file import times as _times
from kilopost.readers.loop_file.form import Habits, LoopFormat
from kilopost.readers.loop_file.log import MOST_PROBLEMS, Log, Origin
from kilopost.readers.loop_file.places import Choice
from kilopost.readers.loop_file.values import MOST, OUT_OF_RANGE, Values
from kilopost.text import dates as _dates
from kilopost.units import DAY_S


@dataclass(frozen=True)
class Role:
    """A heading is a name, a unit, or a name and a unit. Factors lead to s, m, veh/h and km/h."""

    names: str
    units: Mapping[str, float]
    bare: Mapping[str, float]  # headings that imply their unit
    example: str = ""  # of a unit, for a role that needs one


_EXAMPLES = {
    "time": "",
    "position": "km",
    "flow": "veh/h",
    "speed": "km/h",
    "truck_flow": "veh/h",
    "truck_share": "%",
} | dict.fromkeys(("lanes", "lane", "date", "direction"), "")
ROLES = {
    name: Role(role.names, role.units.common, role.bare, _EXAMPLES[name])
    for name, role in roles.ROLES.items()
    if name in _EXAMPLES
}


def candidates(headings: list[str], chosen: Mapping[str, str]) -> dict[str, list[_header.Column]]:
    """The columns that may play each of ROLES."""
    found = _header.candidates(headings, chosen)
    return {role: columns for role, columns in found.items() if role in ROLES}


def day_numbers(dates: Collection[str]) -> dict[str, int | None]:
    """Each date's day. A spreadsheet's own count of days stays as it is."""
    if all(re.fullmatch(r"\d{5}", date) for date in dates):
        return {date: int(date) for date in dates}
    return _dates.day_numbers(dates)


class Cells:
    """The rows under the header. Problems gather, so that they are reported together."""

    def __init__(self, text: str, form: LoopFormat) -> None:
        self.problems: list[tuple[int, str]] = []
        sheet = text_sheet("", text)
        if not (heads := table.possible_heads(sheet)):
            raise InputError("the file is empty")
        first, own = table.table_under(sheet, *table.best_head(heads, form.columns)).peeked()
        try:
            found = candidates(own.head.cells, form.columns)
            if first and (with_units := _header.with_units_row(found, first[0].cells)):
                found = with_units
                next(own.below)
            self.columns = _header.resolve(found, form.columns, form.units)
        except InputError as error:
            raise InputError(f"line {own.head.line}: {error}") from error
        if "truck_flow" in self.columns:
            self.columns.pop("truck_share", None)
        self.rows = list(own.body(_CellsLog(self), self.columns["time"].index))
        self._keep_direction(form.direction)
        used = {column.index for column in self.columns.values()}
        self.unused = tuple(cell for i, cell in enumerate(own.head.cells) if cell and i not in used)
        numerals = (
            (row.line, role, row.cells[column.index])
            for row in self.rows
            for role, column in self.columns.items()
            if role not in ("date", "lane", "direction")
        )
        self._values = Values(numerals, own.delimiter, form)
        self.decimal, self.missing = self._values.decimal, self._values.missing

    def _keep_direction(self, wanted: str | None) -> None:
        choice = Choice("direction", wanted)
        if "direction" in self.columns:
            ways = zip(self.rows, self.text("direction"), strict=True)
            self.rows = [row for row, way in ways if choice.takes(("", row.line), way)]
        if wanted is not None or len(choice.taken) > 1:
            choice.check(_CellsLog(self))

    def text(self, role: str) -> list[str]:
        index = self.columns[role].index
        return [row.cells[index] for row in self.rows]

    def complain(self, role: str, where: int, cause: str) -> None:
        row, column = self.rows[where], self.columns[role]
        self.problems.append((row.line, f"{column.heading}: '{row.cells[column.index]}' {cause}"))

    def check(self) -> None:
        if first := sorted(self.problems)[:MOST_PROBLEMS]:
            lines = [f"line {line}: {cause}" for line, cause in first]
            more = len(self.problems) - len(lines)
            raise InputError("\n".join(lines + [f"and {more} more"] * (more > 0)))

    def numbers(self, role: str, counted_s: Floats) -> Floats:
        """A count becomes a flow over the seconds for which its row counted."""
        values = np.full(len(self.rows), np.nan)
        for i, cell in enumerate(self.text(role)):
            try:
                number, factor = self._values.number(cell, role, self.columns[role].factor)
                number *= factor or 3600 / counted_s[i]
                if role in MOST and (number < 0 or number > MOST[role]):
                    raise InputError(OUT_OF_RANGE)
                values[i] = number
            except InputError as error:
                self.complain(role, i, str(error))
        return values


class _CellsLog(Log):
    """Hands its problems to the cells."""

    def __init__(self, cells: Cells) -> None:
        super().__init__([Origin("", cells.columns, Habits())])
        self.cells = cells

    def problem(self, file: str, line: int, cause: str) -> None:
        self.cells.problems.append((line, cause))

    def check(self) -> None:
        self.cells.check()


def read_times(cells: Cells, *, at_end: bool) -> _times.Times:
    """`at_end` says that a single time is when its period ends."""
    form, log = LoopFormat(stamped_at_end=at_end), _CellsLog(cells)
    texts = {r: cells.text(r) if r in cells.columns else "" for r in ("time", "date", "position")}
    rows = pd.DataFrame(texts).assign(origin=0, file=0, line=[row.line for row in cells.rows])
    rows = _times.with_clocks(rows, cells.decimal, form, log)
    cells.check()
    found = _times.read_times(rows, form, log)
    # The stamps count from their own first day, even if its first period began the day before.
    first = found.stamps.argmin()
    days_early = round((found.stamps[first] - rows.clock.iloc[first]) / DAY_S)
    return replace(found, stamps=found.stamps - DAY_S * days_early)


def carriageway(cells: Cells, rows: pd.DataFrame, kinds: Mapping[str, str]) -> pd.DataFrame:
    """A row per station and period: a station's own totals, or else the sum of its lanes."""
    log, lines = _CellsLog(cells), [cells.rows[i].line for i in rows.index]
    readings = rows.assign(
        origin=0, line=lines, site=rows.position, lanes=rows.get("lanes", np.nan)
    )
    for role in (role for role in roles.FLOW_ROLES if role in cells.columns and role in rows):
        readings[f"{role}_per_lane"] = cells.columns[role].per_lane & rows[role].notna()
    if "lane" not in cells.columns and not kinds:
        whole = _lanes.as_totals(readings, log)
        return whole[[name for name in whole if name in rows or name == "truck_flow"]]
    whole = _lanes.carriageway(_lanes.classified(readings, kinds, Posts(), log), log)
    return whole.rename(columns={"site": "position"})


def _released(module: ModuleType, **names: object) -> ModuleType:
    """The module's public names, with these added or in their place."""
    released = ModuleType(f"kilopost.loops.{module.__name__.rpartition('.')[2]}", module.__doc__)
    vars(released).update({n: value for n, value in vars(module).items() if n[0] != "_"}, **names)
    return released


cells = _released(_cells, Cells=Cells, HEADER_WITHIN_ROWS=table.HEADER_WITHIN_ROWS, MOST=MOST)
days = _released(_days, day_numbers=day_numbers, split_date=_dates.split_date)
header = _released(
    _header,
    CLOCK=roles.CLOCK,
    PER_PERIOD=roles.PER_PERIOD,
    ROLES=ROLES,
    Role=Role,
    candidates=candidates,
)
lanes = _released(_lanes, carriageway=carriageway)
times = _released(_times, read_times=read_times)
