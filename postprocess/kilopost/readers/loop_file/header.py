"""What the columns of a loop file hold, and in which units, going by their headings."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace

from kilopost.errors import InputError
from kilopost.units import DURATIONS, FLOWS, LENGTHS, MILE, SPEEDS, plain

PER_PERIOD = 0.0  # the factor of a count, which the period turns into a flow
CLOCK = -1.0  # the factor of a time that must be written as 6:30
_PER_LANE = re.compile(
    r"(?:/|(?:per|je|pro)[ _]?|(?<=h)_) *(?:lane|ln|車線|fahrstreifen|spur)(?![a-z]|[ _]?\d)"
    r"|1?車線(?:あたり|当た?り)|(?<=vph)pl"
)
FLOW_ROLES = ("flow", "truck_flow")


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
_SHARES = _words({"% pct": 0.01, "fraction": 1})
_HEAVY = (
    "truck trucks hgv hgvs hv heavy heavyvehicle heavyvehicles heavygoodsvehicles lorries "
    "lkw sv schwerverkehr 大型 大型車 貨物車 トラック"
)


def _heavy(kinds: str, units: Mapping[str, float]) -> dict[str, float]:
    """Headings such as `HGV %`, `% HGV` and `大型車率(%)`: the unit tells a share from a flow."""
    return {
        heading: factor
        for name in _HEAVY.split()
        for kind in ("", *kinds.split())
        for unit, factor in units.items()
        for heading in (name + kind + unit, unit + name + kind, kind + name + unit)
    }


ROLES = {
    "time": Role(
        "time t clock timestamp datetime timeofday begin start starttime "
        "zeit uhrzeit 時刻 時間 日時",
        _TIMES | _words({"hh:mm hh:mm:ss h:mm": CLOCK}),
        {word: factor for word, factor in _TIMES.items() if word != "時間"},  # also "time"
    ),
    "position": Role(
        "position pos x location distance station kilopost milepost 位置 距離 地点 キロポスト",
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
        _heavy("flow volume count q 交通量 台数", _FLOWS)
        | _words({"truckcount hgvcount 大型車台数": PER_PERIOD}),
        "veh/h",
    ),
    "truck_share": Role(
        "truckshare trucks heavyshare hgvshare lkwanteil 大型車混入率",
        _SHARES,
        _heavy("share ratio rate anteil 率 混入率 比率 割合", _SHARES),
        "%",
    ),
    "lanes": Role("lanes numberoflanes lanecount fahrstreifenanzahl 車線数", {}, {}),
    "lane": Role("lane spur fahrstreifen 車線", {}, {}),
    "date": Role("date day datum 日付 年月日", {}, {}),
    "direction": Role(
        "direction dir directionoftravel richtung fahrtrichtung "
        "方向 上下 上下線 上下別 上下区分 上り下り",
        {},
        {},
    ),
}
REQUIRED = ("time", "position", "flow", "speed")


@dataclass(frozen=True)
class Column:
    index: int
    heading: str
    factor: float | None  # None where the heading gives no unit
    per_lane: bool = False


def _word(role: str, text: str) -> tuple[str, bool]:
    """A heading or unit, squashed and without a flow's `per lane`, and whether it had that."""
    rest, count = _PER_LANE.subn("", plain(text).casefold()) if role in FLOW_ROLES else (text, 0)
    return squash(rest), count > 0


def _with_unit(role: str, column: Column, unit: str) -> Column:
    """A flow that is headed `per lane` stays so."""
    word, per_lane = _word(role, unit)
    factor = ROLES[role].units.get(word, column.factor)
    return replace(column, factor=factor, per_lane=column.per_lane or per_lane)


def _recognise(role: str, index: int, heading: str) -> Column | None:
    known, (word, per_lane) = ROLES[role], _word(role, heading)
    if word in known.bare:
        return Column(index, heading, known.bare[word], per_lane)
    for name in known.names.casefold().split():
        if word.startswith(name) and (word == name or word[len(name) :] in known.units):
            return Column(index, heading, known.units.get(word[len(name) :]), per_lane)
    return None


def candidates(headings: list[str], chosen: Mapping[str, str]) -> dict[str, list[Column]]:
    """The columns that may play each role. `chosen` maps roles to the user's own headings."""
    found: dict[str, list[Column]] = {}
    taken = {squash(heading): role for role, heading in chosen.items()}
    for index, heading in enumerate(headings):
        if name := taken.get(squash(heading)):
            last = re.search(r"[(\[]([^(\[]*)[)\]]$", heading)
            unknown = Column(index, heading, None, _word(name, heading)[1])
            column = _recognise(name, index, heading) or _with_unit(
                name, unknown, last[1] if last else ""
            )
            found.setdefault(name, []).append(column)
            continue
        matches = [
            (name, match)
            for name in ROLES
            if name not in chosen and (match := _recognise(name, index, heading))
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
        with_unit = _with_unit(name, column, cell)
        if column.factor not in (None, with_unit.factor):
            raise InputError(f"'{column.heading}' has another unit under it, '{cell}'")
        return with_unit

    has_unit = any(_word(name, cell)[0] in ROLES[name].units for cell in cells for name in ROLES)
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
        if _word(name, unit)[0] not in ROLES[name].units:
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
        options = [c for c in options if not c.per_lane] or options
        # A heading with a unit outranks one without, and a flow outranks the count beside it.
        best = [c for c in options if c.factor] or [c for c in options if c.factor is not None]
        column, *others = best or options
        if others:
            problems.append(
                f"'{column.heading}' and '{others[0].heading}' may both hold the {name}; "
                f"choose with --column {name}=HEADING"
            )
        if name in units:
            column = _with_unit(name, column, units[name])
        if column.factor is None and role.example:
            example = role.example + "/lane" * column.per_lane
            problems.append(
                f"'{column.heading}' has no unit; give one, such as --unit {name}={example}"
            )
        columns[name] = column
    if problems:
        raise InputError("; ".join(problems))
    return columns
