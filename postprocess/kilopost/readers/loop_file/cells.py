"""From the cells of one table to its readings: a row for each time, station and lane."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice, repeat

import numpy as np
import pandas as pd

from kilopost.analysis.loop_data import Floats
from kilopost.errors import InputError
from kilopost.readers.loop_file import header, times
from kilopost.readers.loop_file.form import LoopFormat
from kilopost.readers.loop_file.log import MOST_PROBLEMS, Log, Origin
from kilopost.readers.loop_file.places import Label, Places
from kilopost.readers.loop_file.roles import FLOW_ROLES, MEASURES, PER_PERIOD
from kilopost.readers.loop_file.series import Series, find_series
from kilopost.readers.loop_file.table import Table
from kilopost.readers.loop_file.values import Values

__all__ = ["LoopFormat", "read_cells"]

NUMBERS = ("position", *MEASURES, "lanes", "observed")
_ROWS_AT_ONCE = 2000


@dataclass
class _Texts:
    """The rows that are kept for one station column, or for all where there is no such column."""

    origin: Origin
    station: str
    position: str
    lines: list[int] = field(default_factory=list)
    places: list[int] = field(default_factory=list)
    cells: dict[int, list[str]] = field(default_factory=dict)  # by column
    known: dict[tuple[str, ...], int] = field(default_factory=dict)  # each label's place

    def add(self, lines: list[int], rows: list[list[str]], table: Table, places: Places) -> None:
        fixed = {"station": self.station, "position": self.position}
        columns = self.origin.columns
        parts = [
            [row[columns[role].index] for row in rows]
            if role in columns
            else repeat(fixed.get(role, ""))
            for role in Label._fields
        ]
        kept = []
        for line, row, label in zip(lines, rows, zip(*parts, strict=False), strict=False):
            if (place := self.known.get(label)) is None:
                place = self.known[label] = places.index(Label(*label), table, self.origin, line)
            if place >= 0:
                self.lines.append(line)
                self.places.append(place)
                kept.append(row)
        for index, cells in self.cells.items():
            cells += [row[index] for row in kept]


def _post(label: str) -> str:
    """`12.5 km` of the heading `km 12.5`; empty if it is no position."""
    if found := re.fullmatch(r"(?i)(km|kp|mi|mp|mile|milepost)[ _]?([\d.,]+)", label):
        return f"{found[2]} {'km' if found[1][0] in 'kK' else 'mi'}"
    return label if header.split_unit(label, "position", None)[1] else ""


def _labels(series: Series) -> tuple[str, str]:
    measured = next(series[role] for role in MEASURES if role in series)
    return measured.station, measured.lane


def _gather(table: Table, every: list[Series], places: Places, log: Log) -> dict[str, _Texts]:
    texts: dict[str, _Texts] = {}
    for series in every:
        if (label := _labels(series)[0]) not in texts:
            is_alone = not (label or series.keys() & {"station", "position"})
            station, post = places.id_of(table) if is_alone else label, _post(label)
            texts[label] = _Texts(Origin(table.name, series, table.habits), station, post)
        texts[label].cells |= {column.index: [] for column in series.values()}
    body = table.body(log, every[0]["time"].index)
    while rows := list(islice(body, _ROWS_AT_ONCE)):
        lines, cells = [row.line for row in rows], [row.cells for row in rows]
        for own in texts.values():
            own.add(lines, cells, table, places)
    return texts


def _numbers(
    own: _Texts, role: str, column: header.Column, values: Values, log: Log
) -> tuple[Floats, Floats]:
    """Each row's number and the factor of its unit."""
    cells = own.cells[column.index]
    codes, distinct = pd.factorize(np.array(cells, dtype=object))
    parsed, faults = np.full((len(distinct), 2), np.nan), 0
    for code, cell in enumerate(distinct):
        try:
            parsed[code] = values.number(cell, role, column.factor)
        except InputError as error:
            for i in np.flatnonzero(codes == code)[: MOST_PROBLEMS + 1]:
                log.problem(own.origin.file, own.lines[i], f"{column.heading}: '{cell}' {error}")
            if (faults := faults + 1) > MOST_PROBLEMS:
                break
    return parsed[codes, 0], parsed[codes, 1]


def _readings(
    own: _Texts, series: Series, values: Values, places: Places, log: Log
) -> pd.DataFrame:
    rows = pd.DataFrame({"origin": len(log.origins), "line": own.lines, "place": own.places})
    log.origins.append(Origin(own.origin.file, series, own.origin.habits))
    for role in ("time", "date", "lane"):
        rows[role] = own.cells[series[role].index] if role in series else ""
    rows["lane"] = rows.lane.str.casefold() if "lane" in series else _labels(series)[1] or "all"
    for role in (role for role in NUMBERS if role in series):
        if role == "position" and places.table:
            continue
        number, factor = _numbers(own, role, series[role], values, log)
        rows[role] = number * np.where(factor == PER_PERIOD, 1, factor)
        if role == "position":
            rows["unit_m"] = series[role].factor or factor
        elif role in FLOW_ROLES:
            rows[f"{role}_is_count"] = factor == PER_PERIOD
            rows[f"{role}_per_lane"] = series[role].per_lane & ~np.isnan(number)
    if own.position and not places.table:
        post, unit_m = values.number(own.position, "position", None)
        rows = rows.assign(position=post * unit_m, unit_m=unit_m)
    if _labels(series)[1]:  # a station lacks the lanes whose columns are empty throughout
        measured = rows[[role for role in MEASURES if role in rows]].notna().any(axis=1)
        rows = rows[rows.place.isin(rows.place[measured].unique())]
    return rows


def read_cells(table: Table, form: LoopFormat, places: Places, log: Log) -> pd.DataFrame:
    """Those of the wanted places. Counts are still counts, and dates are still text."""
    first, table = table.peeked()
    try:
        every, has_units = find_series(
            table, first[0].cells if first else [], form, places.is_listed
        )
    except InputError as error:
        raise table.refusal(error) from error
    if has_units:
        next(table.below)
    texts = _gather(table, every, places, log)
    if not any(own.known for own in texts.values()):
        log.check()
        raise InputError("there are no rows under the header")
    used = {column.index for series in every for column in series.values()}
    table.check_spills(log, used)
    log.unused |= dict.fromkeys(c for i, c in enumerate(table.head.cells) if c and i not in used)

    def numerals() -> Iterator[tuple[int, str, str]]:
        for series in every:
            own = texts[_labels(series)[0]]
            yield table.head.line, "position", own.position
            for role in (role for role in ("time", *NUMBERS) if role in series):
                yield from zip(own.lines, repeat(role), own.cells[series[role].index])

    values = Values(numerals(), table.delimiter, form)
    kept = [(own, series) for series in every if (own := texts[_labels(series)[0]]).lines]
    if not kept:
        return pd.DataFrame()
    rows = pd.concat([_readings(*each, values, places, log) for each in kept], ignore_index=True)
    return times.with_clocks(rows, values.decimal, form, log)
