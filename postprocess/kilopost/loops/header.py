"""What the columns of a loop file hold, and in which units, going by their headings."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from kilopost.errors import InputError
from kilopost.units import DURATIONS, FLOWS, LENGTHS, MILE, SPEEDS, plain

PER_PERIOD = 0.0  # the factor of a count, which the period turns into a flow
CLOCK = -1.0  # the factor of a time that must be written as 6:30


def _words(table: Mapping[str, float]) -> dict[str, float]:
    return {squash(word): factor for words, factor in table.items() for word in words.split()}


def squash(text: str) -> str:
    """Only the letters and digits count: `Flow (veh/h)` is `flow_veh_h`."""
    return re.sub(r"[\W_]+", "", plain(text).casefold().replace("%", "percent"))


@dataclass(frozen=True)
class Role:
    """A heading is a name, a unit, or a name and a unit. Factors lead to s, m, veh/h and km/h."""

    names: str
    units: Mapping[str, float]
    bare: Mapping[str, float]  # headings that imply their unit
    example: str = ""  # of a unit, for a role that needs one


_TIMES, _LENGTHS, _SPEEDS = _words(DURATIONS), _words(LENGTHS), _words(SPEEDS)
_FLOWS = _words(
    {**FLOWS, "1/h kfz/h fz/h": 1, "kfz/min": 60, "veh vehicles count 台 kfz": PER_PERIOD}
)
ROLES = {
    "time": Role(
        "time t clock timestamp datetime timeofday begin start starttime "
        "zeit uhrzeit 時刻 時間 日時",
        _TIMES | _words({"hh:mm hh:mm:ss h:mm": CLOCK}),
        {word: factor for word, factor in _TIMES.items() if word != "時間"},  # also "time"
    ),
    "position": Role(
        "position pos x location distance station 位置 距離 地点",
        _LENGTHS,
        _LENGTHS
        | _words(
            {"kilopost kilometre kilometer キロポスト": 1000, "milepost postmile abspm": MILE}
        ),
        "km",
    ),
    "flow": Role(
        "flow q totalflow flowrate volume count verkehrsstärke 交通量 流量 台数",
        _FLOWS,
        _words({"count 台数": PER_PERIOD, "veh/h vph": 1}),
        "veh/h",
    ),
    "speed": Role(
        "speed v meanspeed avgspeed averagespeed velocity geschwindigkeit 速度 平均速度",
        _SPEEDS,
        _SPEEDS,
        "km/h",
    ),
    "truck_flow": Role(
        "truckflow trucks truckcount truckvolume heavyflow hgvflow qlkw 大型車交通量 大型車台数",
        _FLOWS,
        _words({"truckcount 大型車台数": PER_PERIOD}),
        "veh/h",
    ),
    "truck_share": Role(
        "truckshare trucks heavyshare hgvshare lkwanteil 大型車混入率",
        _words({"% pct": 0.01, "fraction": 1}),
        {},
        "%",
    ),
    "lanes": Role("lanes numberoflanes lanecount fahrstreifenanzahl 車線数", {}, {}),
    "lane": Role("lane spur fahrstreifen 車線", {}, {}),
    "date": Role("date day datum 日付 年月日", {}, {}),
}
REQUIRED = ("time", "position", "flow", "speed")


@dataclass(frozen=True)
class Column:
    index: int
    heading: str
    factor: float | None  # None where the heading gives no unit


def _recognise(role: Role, index: int, heading: str) -> Column | None:
    word = squash(heading)
    if word in role.bare:
        return Column(index, heading, role.bare[word])
    for name in role.names.casefold().split():
        if word.startswith(name) and (word == name or word[len(name) :] in role.units):
            return Column(index, heading, role.units.get(word[len(name) :]))
    return None


def candidates(headings: list[str], chosen: Mapping[str, str]) -> dict[str, list[Column]]:
    """The columns that may play each role. `chosen` maps roles to the user's own headings."""
    found: dict[str, list[Column]] = {}
    taken = {squash(heading): role for role, heading in chosen.items()}
    for index, heading in enumerate(headings):
        if name := taken.get(squash(heading)):
            last = re.search(r"[(\[]([^(\[]*)[)\]]$", heading)
            factor = ROLES[name].units.get(squash(last[1])) if last else None
            column = _recognise(ROLES[name], index, heading) or Column(index, heading, factor)
            found.setdefault(name, []).append(column)
            continue
        matches = [
            (name, match)
            for name, role in ROLES.items()
            if name not in chosen and (match := _recognise(role, index, heading))
        ]
        for name, match in matches[:1]:
            found.setdefault(name, []).append(match)
    return found


def with_units_row(
    found: Mapping[str, list[Column]], cells: list[str]
) -> dict[str, list[Column]] | None:
    """The columns with the units of the row under the headings, or None if that row holds data."""

    def stated(name: str, column: Column) -> Column:
        cell = cells[column.index] if column.index < len(cells) else ""
        factor = ROLES[name].units.get(squash(cell), column.factor)
        if column.factor not in (None, factor):
            raise InputError(f"'{column.heading}' has another unit under it, '{cell}'")
        return Column(column.index, column.heading, factor)

    has_unit = any(squash(cell) in role.units for cell in cells for role in ROLES.values())
    if not has_unit or any(re.match(r"[-+]?\d(?!/h)", cell) for cell in cells):
        return None
    return {name: [stated(name, column) for column in columns] for name, columns in found.items()}


def split_unit(cell: str, role: str, factor: float | None) -> tuple[str, float | None]:
    """A cell's number, and the factor of the unit typed beside it or else the column's."""
    parts = None if cell[-1:].isdigit() else re.fullmatch(r"(.*?\d)\s*([^\d\s.,].*)", cell)
    if parts and squash(parts[2]) in ROLES[role].units:
        return parts[1], ROLES[role].units[squash(parts[2])]
    return cell, factor


def check_options(columns: Mapping[str, str], units: Mapping[str, str]) -> None:
    for name in (*columns, *units):
        if name not in ROLES:
            raise InputError(f"'{name}' is none of the columns {', '.join(ROLES)}")
    for name, unit in units.items():
        if squash(unit) not in ROLES[name].units:
            raise InputError(f"'{unit}' is no known unit of {name}")


def resolve(
    found: Mapping[str, list[Column]], chosen: Mapping[str, str], units: Mapping[str, str]
) -> dict[str, Column]:
    """One column for each role that the file has. Raises InputError with all that is unclear."""
    problems = [
        f"no column is named '{chosen[name]}'"
        if name in chosen
        else f"no column holds the {name}; name it with --column {name}=HEADING"
        for name in dict.fromkeys((*REQUIRED, *chosen))
        if name not in found
    ]
    columns = {}
    for name, options in found.items():
        role = ROLES[name]
        # A heading with a unit outranks one without, and a flow outranks the count beside it.
        best = [c for c in options if c.factor] or [c for c in options if c.factor is not None]
        column, *others = best or options
        if others:
            problems.append(
                f"'{column.heading}' and '{others[0].heading}' may both hold the {name}; "
                f"choose with --column {name}=HEADING"
            )
        if name in units:
            column = Column(column.index, column.heading, role.units[squash(units[name])])
        if column.factor is None and role.example:
            problems.append(
                f"'{column.heading}' has no unit; give one, such as --unit {name}={role.example}"
            )
        columns[name] = column
    if problems:
        raise InputError("; ".join(problems))
    return columns
