"""Caltrans PeMS: the station files of its clearinghouse, and the reports of its web site."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import chain

from kilopost.readers.loop_file.form import Habits
from kilopost.readers.loop_file.publishers.layout import Context, Layout, having
from kilopost.readers.loop_file.roles import squash
from kilopost.readers.loop_file.series import held
from kilopost.readers.loop_file.stations import SHAPE, same_id
from kilopost.readers.loop_file.table import Table
from kilopost.readers.sheet import Row

_HABITS = Habits(
    "PeMS",
    usual_date_order="mdy",
    lane_one="fast",
    positions_in=f"the district's station metadata (dNN_text_meta_DATE.txt), or {SHAPE}",
)
_PERIODS = {
    "5minutes": 300,
    "15minutes": 900,
    "hour": 3600,
    "day": 86400,
}  # a report's first heading
_TYPE = "ml|or|fr|hv|ff|cd|ch"
_STATION_FIELDS, _LANE_FIELDS, _MOST_LANES = 12, 5, 8


def _is_station_row(words: list[str]) -> bool:
    start = rf"\d{{9,14}} \d+ \d+ \d+ [nsew] ({_TYPE})"
    return len(words) >= _STATION_FIELDS and bool(re.fullmatch(start, " ".join(words[:6])))


def _station_file(table: Table, context: Context) -> Table:
    """It has no header. Its fields are the time, station, district, road, direction, type, length,
    samples, % observed, flow, occupancy and speed; then in five-minute files each lane's samples,
    flow, occupancy, speed and whether it was observed. Other files go on in other ways.
    """
    first, table = table.peeked(20)
    flags = {
        c for row in (table.head, *first) for c in row.cells[_STATION_FIELDS + 4 :: _LANE_FIELDS]
    }
    has_lanes = (
        bool(flags)
        and set(map(same_id, flags)) <= {"", "0", "1"}
        and "station_hour" not in table.name
    )
    flow = "flow_veh_5min" if has_lanes else "count"
    headings = ["time", "station", "road", "direction", "kind", "% observed", flow, "speed_mph"]
    fields = [0, 1, 3, 4, 5, 8, 9, 11]
    for lane in range(_MOST_LANES * has_lanes):
        headings += [f"lane {lane + 1} {flow}", f"lane {lane + 1} speed_mph"]
        fields += [_STATION_FIELDS + _LANE_FIELDS * lane + i for i in (1, 3)]

    def rows() -> Iterator[Row]:
        for row in chain(table.above, [table.head], table.below):
            if len(row.cells) >= _STATION_FIELDS:
                cells = row.cells + [""] * (fields[-1] + 1 - len(row.cells))
                yield Row(row.line, [cells[i] for i in fields])
            elif not row.is_comment and row.line > table.head.line:
                cause = (
                    f"{len(row.cells)} fields, but a station's row has {_STATION_FIELDS} or more"
                )
                context.log.problem(table.name, row.line, cause)

    habits = replace(_HABITS, date_order="mdy", period=300 if has_lanes else None)
    return table.with_rows(headings, rows(), habits)


def _described(table: Table, pattern: str) -> str:
    """From the sheet that describes a report."""
    found = re.search(pattern, table.about)
    return found[1] if found else ""


def _is_multistation(words: list[str]) -> bool:
    return words[0] in _PERIODS and bool(re.fullmatch(rf"\d+({_TYPE})", "".join(words[1:2])))


def _multistation(table: Table, context: Context) -> Table:
    """A column for each station, headed `400001-ML`."""
    quantity = _described(table, r"Quantity\t([^\t\n]+)").casefold()
    quantity = quantity or (held(table, context.form) or ("",))[0]
    if quantity not in ("flow", "speed"):
        raise table.refusal(
            f"this report is of {quantity}, not of flow or speed"
            if quantity
            else "this report does not say what it holds; give --holds FILE=flow or FILE=speed"
        )
    words = [squash(cell) for cell in table.head.cells]
    columns = [found for word in words if (found := re.fullmatch(rf"(\d+)({_TYPE})", word))]
    direction = _described(table, r"&dir=(\w)")

    def convert(row: Mapping[str, str]) -> Iterator[list[str]]:
        return ([row[words[0]], c[1], c[2], direction, row[c[0]]] for c in columns)

    headings = f"time station kind direction {'count' if quantity == 'flow' else 'speed_mph'}"
    return table.rewritten(
        context.log, headings, convert, replace(_HABITS, period=_PERIODS[words[0]])
    )


def _is_timeseries(words: list[str]) -> bool:
    return "lanepoints" in words and not _PERIODS.keys().isdisjoint(words)


def _timeseries(table: Table, context: Context) -> Table:
    """One station, which only a workbook's description names."""
    period = next(word for word in map(squash, table.head.cells) if word in _PERIODS)
    habits = replace(_HABITS, period=_PERIODS[period])
    headings = [{period: "time", "lanepoints": ""}.get(squash(c), c) for c in table.head.cells]
    station = _described(table, r"station_id=(\d+)")
    if not station:
        return table.with_rows(headings, table.body(context.log), habits)
    rows = (Row(row.line, [station, *row.cells]) for row in table.body(context.log))
    return table.with_rows(["station", *headings], rows, habits)


def _contours(table: Table, context: Context) -> Table:
    """A row for each time and station, of one day."""
    measured = {"aggflow": "count", "aggspeed": "speed_mph"}
    own = [word for word in map(squash, table.head.cells) if word in measured]
    if not own:
        raise table.refusal("this report is not of flow or speed")
    fixed = [_described(table, r"start date\t([\d/]+)"), _described(table, r"&dir=(\w)")]

    def convert(row: Mapping[str, str]) -> Iterator[list[str]]:
        yield [*fixed, *(row[word] for word in ("time", "vds", "postmileabs", *own))]

    headings = " ".join(["date direction time station abs_pm", *(measured[word] for word in own)])
    return table.rewritten(context.log, headings, convert, _HABITS)


LAYOUTS = (
    Layout(_is_station_row, _station_file),
    Layout(_is_multistation, _multistation),
    Layout(_is_timeseries, _timeseries),
    Layout(having("time postmileabs vds lanepoints"), _contours),
)
