"""The series that stand side by side in a table: one, or one for each lane or station."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import PurePath

from kilopost.errors import InputError
from kilopost.readers.loop_file import header
from kilopost.readers.loop_file.form import LoopFormat
from kilopost.readers.loop_file.header import Column
from kilopost.readers.loop_file.roles import MEASURES, squash
from kilopost.readers.loop_file.stations import KINDS
from kilopost.readers.loop_file.table import Table

Found = dict[str, list[Column]]
Series = dict[str, Column]
_LANE = re.compile(
    r"(?<![a-z])(?:lane|ln|l|spur|fahrstreifen|fs|rijstrook|車線)[ _#.]*(\d\d?)(?!\d)|第?(\d)車線",
    re.IGNORECASE,
)
_WORD = re.compile(r"[^\W\d_]+|\d+(?:[.,]\d+)?")
_MOST_WORDS = 12


def _parts(text: str) -> Iterator[tuple[str, str]]:
    """Each run of its words, the shortest first, with the rest of the text."""
    words = list(_WORD.finditer(text))[-_MOST_WORDS:]
    for length in range(len(words)):
        for first, last in zip(words, words[length:], strict=False):
            yield text[first.start() : last.end()], f"{text[: first.start()]} {text[last.end() :]}"


def held(table: Table, form: LoopFormat) -> tuple[str, Column] | None:
    """What a table holds whose headings do not say: by the user's word, its name, or its title."""
    file, _, part = PurePath(table.name).name.removesuffix("]").partition("[")
    for name, role in form.holds.items():
        if PurePath(name).name in (file, part):
            return role, Column(0, role, None)
    for text in (part, file, *(" ".join(row.cells) for row in table.above)):
        runs = (run for run, _ in _parts(text) if len(run) > 1)
        named = [m for run in runs if (m := header.measure(0, re.sub(r"(?<=\w{5})s$", "", run)))]
        if len({role for role, _ in named}) == 1:
            role, column = named[-1]
            # A file of `counts` may well hold hourly rates.
            return role, replace(column, factor=column.factor or None)
    return None


def _with_ids(found: Found, form: LoopFormat) -> Found:
    """`station` is a position if it has a unit, and otherwise an id."""
    places = found.pop("position", [])
    ids = [
        c
        for c in places
        if c.factor is None and squash(c.heading) in ("station", "location", "地点")
    ]
    is_told = "position" in form.units and ids == places and not form.stations
    if is_told or "position" in form.columns:
        ids = []
    if others := [column for column in places if column not in ids]:
        found["position"] = others
    if "station" not in form.columns:
        ids += found.pop("station", [])
        ids = [column for column in ids if squash(column.heading) != "id"] or ids
        if len(ids) == 1 or (ids and (form.stations or not others)):
            found["station"] = ids
    return found


def _labelled(
    index: int, heading: str, holds: tuple[str, Column] | None, is_id: Callable[[str], bool]
) -> tuple[str, Column] | None:
    """The role of `Lane 2 speed`, `S4_flow` or `S4`, labelled with its lane and other words."""
    lane = None if is_id(heading) else _LANE.search(heading)
    rest = heading.replace(lane[0], " ", 1) if lane else heading
    whole = rest.strip(" _-")
    splits = () if is_id(whole) else (("", rest), *_parts(rest))
    readings = ((header.measure(index, words), label) for label, words in splits)
    unnamed = holds, "" if squash(whole) in ("value", "wert") else whole
    named, label = next((reading for reading in readings if reading[0]), unnamed)
    if not named:
        return None
    number = str(int(lane[1] or lane[2])) if lane else ""
    return named[0], replace(named[1], index=index, heading=heading, station=label, lane=number)


def _side_by_side(
    table: Table, found: Found, form: LoopFormat, is_id: Callable[[str], bool]
) -> Found:
    """The columns of single lanes or stations, among those that have no role yet."""
    taken = {column.index for columns in found.values() for column in columns}
    holds, more = held(table, form), Found()
    for index, heading in enumerate(table.head.cells):
        if heading and index not in taken and (named := _labelled(index, heading, holds, is_id)):
            more.setdefault(named[0], []).append(named[1])
    if not found.keys() & {"position", "station", *MEASURES}:
        stations = {column.station for columns in more.values() for column in columns} - {""}
        if len(stations) > 1 or any(map(is_id, stations)):
            return {role: [c for c in columns if c.station] for role, columns in more.items()}
    kept = Found()
    for role, columns in more.items():
        numbers = sorted(column.station for column in columns if column.station.isdecimal())
        if (
            role not in found
            and len(numbers) > 1
            and "".join(numbers) in ("123456789"[: len(numbers)], "012345678"[: len(numbers)])
        ):
            columns = [
                replace(c, station="", lane=c.station) for c in columns if c.station in numbers
            ]
        columns = [c for c in columns if not c.station and not (c.lane and "lane" in found)]
        if role in found:  # its lanes are a detail, which is not worth a refusal
            columns = [
                c for c in columns if c.lane and (c.factor is not None or role in form.units)
            ]
        kept[role] = columns
    return kept


def find_series(
    table: Table, first_row: list[str], form: LoopFormat, is_id: Callable[[str], bool]
) -> tuple[list[Series], bool]:
    """Each series' columns by role, and whether the first row holds their units."""
    found = header.candidates(table.head.cells, form.columns)
    if not table.habits.publisher:  # these headings may mean anything
        kinds = [squash(cell) for c in found.get("kind", []) for cell in first_row[c.index :][:1]]
        unsure = {"bearing", "observed", "" if set(kinds) <= KINDS.keys() else "kind"}
        found = {role: own for role, own in found.items() if role not in unsure - set(form.columns)}
    if "time" not in found and "time" not in form.columns:
        unnamed = [Column(i, "time", None) for i, cell in enumerate(table.head.cells) if not cell]
        dated = [
            c for c in found.get("date", []) + unnamed if ":" in "".join(first_row[c.index :][:1])
        ]
        found |= {"time": dated[:1]} if dated else {}
    for role, columns in _side_by_side(table, found, form, is_id).items():
        if columns:
            found[role] = found.get(role, []) + columns
    with_units = header.with_units_row(found, first_row)
    found = _with_ids(with_units or found, form)
    if "truck_flow" in found:
        found.pop("truck_share", None)
    shared = {role: columns for role, columns in found.items() if role not in MEASURES}
    own: dict[tuple[str, str], Found] = {}
    for role in MEASURES:
        for column in found.get(role, []):
            own.setdefault((column.station, column.lane), {}).setdefault(role, []).append(column)
    if not found.keys() & {"flow", "speed"}:
        may_be_wide = "time" in found and not found.keys() & {"position", "station"}
        wide = ", or if each column is a station, give --holds FILE=flow or FILE=speed"
        lacking = (role for role in ("time", "flow") if role not in found)
        raise InputError("; ".join(map(header.no_column, lacking)) + wide * may_be_wide)
    series = [
        header.resolve(shared | each, {}, form.units, ("time",), first_row) for each in own.values()
    ]
    return series, with_units is not None
