"""The table of stations, which gives each id its position, and the words for a station."""

import re
from dataclasses import dataclass, replace
from pathlib import Path

from kilopost.errors import InputError
from kilopost.readers import containers
from kilopost.readers.loop_file import header
from kilopost.readers.loop_file.form import LoopFormat
from kilopost.readers.loop_file.header import Column
from kilopost.readers.loop_file.log import Log
from kilopost.readers.loop_file.roles import squash
from kilopost.readers.loop_file.table import Table, best_head, possible_heads, roles_in, table_under
from kilopost.readers.loop_file.values import MOST, Values
from kilopost.readers.sheet import naming

SHAPE = (
    "a row for each station, with the columns id and position_km (or position_mi, position_m), "
    "and if you like lanes, kind (mainline, on-ramp, off-ramp), road and direction"
)
# The two-letter codes are those of PeMS. Whether its connectors (FF) join or leave is not given.
_KINDS = {
    "mainline": "mainline main maincarriageway ml ch hauptfahrbahn 本線",
    "on-ramp": "onramp on entry entrance entrysliproad or einfahrt auffahrt zufahrt 入口",
    "off-ramp": "offramp off exit exitsliproad fr ausfahrt abfahrt 出口",
    "other": "other skip hov hv ff cd connector",
}
KINDS = {word: kind for kind, words in _KINDS.items() for word in words.split()} | {"": "mainline"}
NO_KIND = f"is no kind of station; write {', '.join(_KINDS)}"
_COMPASS = re.compile(r"([nsew])(?:orth|outh|ast|est)?(?:b|bound)?|r(\d)")


def same_id(text: str) -> str:
    """One spelling for `0042`, `42` and `42.0`, which spreadsheets turn into each other."""
    number = re.fullmatch(r"0*(\d+)(?:[.,](\d*?)0*)?", text)
    return ".".join(filter(None, number.groups())) if number else text.casefold()


def same_direction(text: str) -> str:
    """One spelling for `S`, `SB` and `southbound`, and for `R1` and `1`."""
    short = _COMPASS.fullmatch(squash(text))
    return short[1] or short[2] if short else text.casefold()


def falling_under(position: Column) -> tuple[str, ...]:
    """California's absolute postmiles rise to the north and to the east."""
    return ("s", "w") if squash(position.heading) in ("abspm", "postmileabs") else ()


@dataclass(frozen=True)
class Station:
    position: float  # m
    unit_m: float
    lanes: float  # 0 if not given
    lane: str  # of an id that is one lane's
    kind: str
    road: str
    direction: str
    falling: tuple[str, ...]  # the directions in which the table's positions fall


def _read(table: Table, form: LoopFormat, log: Log) -> dict[str, list[Station]]:
    headings = ["kind" if squash(cell) == "type" else cell for cell in table.head.cells]
    found = header.candidates(headings, {})
    found = {
        r: found[r]
        for r in ("position", "station", "lanes", "lane", "kind", "road", "direction")
        if r in found
    }
    first, table = table.peeked()
    if first and (with_units := header.with_units_row(found, first[0].cells)):
        found = with_units
        next(table.below)
    places = found.pop("position", [])
    ids = found.pop("station", []) + [c for c in places if squash(c.heading) == "station"]
    if not (places := [column for column in places if column not in ids]):
        raise table.refusal(f"no column holds the position; a table of stations has {SHAPE}")
    units = {} if any(column.factor for column in places) else form.units
    try:
        columns = header.resolve(
            found | {"position": places}, {}, units, (), first[0].cells if first else ()
        )
    except InputError as error:
        raise table.refusal(
            re.sub("choose with --column [^;]*", "rename one", str(error))
        ) from error
    position = columns["position"]
    rows = list(table.body(log, (*ids, position)[0].index, may_be_short=True))
    table.check_spills(log, [column.index for column in (*ids, *columns.values())])
    numbers = ((row.line, "position", row.cells[position.index]) for row in rows)
    if falling_under(position) and not form.decimal:  # no postmile is in the thousands
        has_comma = any("," in row.cells[position.index] for row in rows)
        form = replace(form, decimal="," if has_comma else ".")
    values = Values(numbers, table.delimiter, form)
    stations: dict[str, list[Station]] = {}
    for row in rows:
        cells = {role: row.cells[column.index] for role, column in columns.items()}
        if not cells["position"]:
            continue
        try:
            number, unit_m = values.number(cells[role := "position"], role, position.factor)
            lanes = values.number(cells.get(role := "lanes", ""), role, None)[0]
            if lanes < 0 or lanes > MOST[role]:
                raise InputError("is out of range")
            if squash(cells.get(role := "kind", "")) not in KINDS:
                raise InputError(NO_KIND)
        except InputError as error:
            log.problem(table.name, row.line, f"{columns[role].heading}: '{cells[role]}' {error}")
            continue
        lane, kind, road, way = (cells.get(r, "") for r in ("lane", "kind", "road", "direction"))
        station = Station(
            number * unit_m,
            unit_m,
            lanes if lanes > 0 else 0,
            lane,
            kind,
            road,
            way,
            falling_under(position),
        )
        for name in {same_id(row.cells[column.index]) for column in ids or [position]} - {""}:
            others = stations.setdefault(name, [])
            if any(o != station and o.direction == station.direction for o in others):
                log.problem(table.name, row.line, f"the station '{name}' is listed twice")
            if station not in others:
                others.append(station)
    log.check()
    if not stations:
        raise table.refusal("there are no stations under the header")
    return stations


def read_stations(path: Path, form: LoopFormat, log: Log) -> dict[str, list[Station]]:
    """By `same_id`, with an entry for each direction. Of a workbook, the sheet with positions."""
    with naming(path):
        heads = [
            (sheet, best_head(options, {}))
            for sheet in containers.sheets(path, form.encoding)
            if (options := possible_heads(sheet))
        ]
        if not heads:
            raise InputError(f"the file is empty; a table of stations has {SHAPE}")
        roles = [roles_in(head, {}) for _, (_, head) in heads]
        fits = [("position" in each, "time" not in each) for each in roles]
        sheet, head = heads[fits.index(max(fits))]
    with naming(sheet.name):
        return _read(table_under(sheet, *head), form, log)
