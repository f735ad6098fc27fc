"""What the columns of a loop file hold, and in which units, going by their headings."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction

from kilopost.errors import InputError
from kilopost.text import quantities
from kilopost.text.characters import plain

PER_PERIOD = 0.0  # the factor of a count, which the period turns into a flow
CLOCK = -1.0  # the factor of a time that must be written as 6:30
_PER_LANE = re.compile(
    r"(?:/|(?:per|je|pro)[ _]?|(?<=h)_) *(?:lane|ln|車線|fahrstreifen|spur)(?![a-z]|[ _]?\d)"
    r"|1?車線(?:あたり|当た?り)|(?<=vph)pl"
)
FLOW_ROLES = ("flow", "truck_flow")


def _words(table: Mapping[str, float]) -> dict[str, float]:
    squashed = {squash(word): factor for words, factor in table.items() for word in words.split()}
    return {word: factor for word, factor in squashed.items() if word}  # `‰` leaves nothing


def squash(text: str) -> str:
    """Only the letters and digits count: `Flow (veh/h)` is `flow_veh_h`."""
    return re.sub(r"[\W_]+", "", plain(text).casefold().replace("%", "percent"))


@dataclass(frozen=True)
class Units:
    """Factors to s, m, veh/h and km/h, by squashed spelling."""

    common: Mapping[str, float] = field(default_factory=dict)
    every: Mapping[str, float] = field(default_factory=dict)

    @classmethod
    def of(cls, dimension: str, per_si: Fraction | int, own: Mapping[str, float]) -> "Units":
        """`own` are words that only loop files use."""
        factors = {
            unit: float(unit.in_si * per_si)
            for unit in quantities.UNITS
            if (unit.dimension, unit.basis) == (dimension, "si")
        }
        every = {quantities.in_english(" ".join(u.spellings)): f for u, f in factors.items()}
        return cls(_words({u.common: f for u, f in factors.items()} | dict(own)), _words(every))

    def factor(self, word: str) -> float | None:
        return self.common.get(word, self.every.get(quantities.in_english(word)))


@dataclass(frozen=True)
class Role:
    """A heading is a name, a unit, or a name and a unit."""

    names: str
    units: Units = Units()
    bare: Mapping[str, float] = field(default_factory=dict)  # headings that imply their unit
    example: str = ""  # of a unit, for a role that needs one


_TIMES = Units.of("duration", 1, {"時": 3600, "hh:mm hh:mm:ss h:mm": CLOCK})
_LENGTHS, _SPEEDS = Units.of("length", 1, {}), Units.of("speed", Fraction(36, 10), {})
_FLOWS = Units.of("flow", 3600, {"1/h fz/h": 1, "veh vehicles count 台 kfz": PER_PERIOD})
_SHARES = Units.of("fraction", 1, {"fraction": 1})
_HEAVY = (
    "truck trucks hgv hgvs hv heavy heavyvehicle heavyvehicles heavygoodsvehicles lorries "
    "lkw sv schwerverkehr 大型 大型車 貨物車 トラック"
)


def _heavy(kinds: str, units: Units) -> dict[str, float]:
    """Headings such as `HGV %`, `% HGV` and `大型車率(%)`: the unit tells a share from a flow."""
    return {
        heading: factor
        for name in _HEAVY.split()
        for kind in ("", *kinds.split())
        for unit, factor in units.common.items()
        for heading in (name + kind + unit, unit + name + kind, kind + name + unit)
    }


ROLES = {
    "time": Role(
        "time t clock timestamp datetime timeofday begin start starttime "
        "zeit uhrzeit 時刻 時間 日時",
        _TIMES,
        {w: f for w, f in _TIMES.common.items() if f != CLOCK and w != "時間"},  # also "time"
    ),
    "position": Role(
        "position pos x location distance station kilopost milepost 位置 距離 地点 キロポスト",
        _LENGTHS,
        {
            **_LENGTHS.common,
            **_words({"kilopost kilometre kilometer キロポスト": _LENGTHS.common["km"]}),
            **_words({"milepost postmile abspm": _LENGTHS.common["mi"]}),
        },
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
        _SPEEDS.common,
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
    "lanes": Role("lanes numberoflanes lanecount fahrstreifenanzahl 車線数"),
    "lane": Role("lane spur fahrstreifen 車線"),
    "date": Role("date day datum 日付 年月日"),
    "direction": Role(
        "direction dir directionoftravel richtung fahrtrichtung "
        "方向 上下 上下線 上下別 上下区分 上り下り",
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
    if (factor := ROLES[role].units.factor(word)) is None:
        factor = column.factor
    return replace(column, factor=factor, per_lane=column.per_lane or per_lane)


def _recognise(role: str, index: int, heading: str, *, rare: bool = False) -> Column | None:
    """`rare` admits any spelling of a unit after the name."""
    known, (word, per_lane) = ROLES[role], _word(role, heading)
    if word in known.bare:
        return Column(index, heading, known.bare[word], per_lane)
    factor_of = known.units.factor if rare else known.units.common.get
    for name in filter(word.startswith, known.names.casefold().split()):
        if (factor := factor_of(word[len(name) :])) is not None or word == name:
            return Column(index, heading, factor, per_lane)
    return None


def candidates(headings: list[str], chosen: Mapping[str, str]) -> dict[str, list[Column]]:
    """The columns that may play each role. `chosen` maps roles to the user's own headings."""
    found: dict[str, list[Column]] = {}
    taken = {squash(heading): role for role, heading in chosen.items()}
    for index, heading in enumerate(headings):
        if name := taken.get(squash(heading)):
            last = re.search(r"[(\[]([^(\[]*)[)\]]$", heading)
            unknown = Column(index, heading, None, _word(name, heading)[1])
            column = _recognise(name, index, heading, rare=True) or _with_unit(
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
    # `flow (veh/day)` is the flow only where no other column is.
    free = [(i, heading) for i, heading in enumerate(headings) if squash(heading) not in taken]
    for name in (name for name in REQUIRED if name not in found and name not in chosen):
        if columns := [c for each in free if (c := _recognise(name, *each, rare=True))]:
            found[name] = columns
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

    has_unit = any(_word(n, cell)[0] in ROLES[n].units.common for cell in cells for n in ROLES)
    if not has_unit or any(re.match(r"[-+]?\d(?!/h)", cell) for cell in cells):
        return None
    return {name: [stated(name, column) for column in columns] for name, columns in found.items()}


def split_unit(cell: str, role: str, factor: float | None) -> tuple[str, float | None]:
    """A cell's number, and the factor of the unit typed beside it or else the column's."""
    digits, unit = (cell, "") if cell[-1:].isdigit() else quantities.split_unit(cell)
    if unit and (own := ROLES[role].units.factor(squash(unit))) is not None:
        return digits, own
    return cell, factor


def check_options(columns: Mapping[str, str], units: Mapping[str, str]) -> None:
    for name in (*columns, *units):
        if name not in ROLES:
            raise InputError(f"'{name}' is none of the columns {', '.join(ROLES)}")
    for name, unit in units.items():
        if ROLES[name].units.factor(_word(name, unit)[0]) is None:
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
