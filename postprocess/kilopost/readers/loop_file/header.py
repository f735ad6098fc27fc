"""What the columns of a loop file hold, and in which units, going by their headings."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from kilopost.errors import InputError
from kilopost.readers.loop_file.roles import FLOW_ROLES, MEASURES, REQUIRED, ROLES, squash
from kilopost.text import quantities
from kilopost.text.characters import plain
from kilopost.text.numbers import parse_chainage

_PER_LANE = re.compile(
    r"(?:/|(?:per|je|pro)[ _]?|(?<=h)_) *(?:lane|ln|車線|fahrstreifen|spur)(?![a-z]|[ _]?\d)"
    r"|1?車線(?:あたり|当た?り)|(?<=vph)pl"
)


@dataclass(frozen=True)
class Column:
    index: int
    heading: str
    factor: float | None  # None where the heading gives no unit
    per_lane: bool = False
    station: str = ""  # of a column that holds just one
    lane: str = ""


def listed(names: Iterable[str], most: int = 30) -> str:
    quoted = [f"'{name[:60]}'" for name in names if name]
    return ", ".join(quoted[:most]) + f" and {len(quoted) - most} more" * (len(quoted) > most)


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
    for name in filter(word.startswith, f"{known.names} {known.spare * rare}".casefold().split()):
        if (factor := factor_of(word[len(name) :])) is not None or word == name:
            return Column(index, heading, factor, per_lane)
    return None


def measure(index: int, heading: str) -> tuple[str, Column] | None:
    """The role of a heading that names something measured, in any unit."""
    found = ((role, _recognise(role, index, heading, rare=True)) for role in MEASURES)
    return next(((role, column) for role, column in found if column), None)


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


def no_column(role: str) -> str:
    return f"no column holds the {role}; name it with --column {role}=HEADING"


def no_unit(role: str) -> str:
    return f"has no unit; give it with --unit {role}=UNIT, which is {ROLES[role].choices}"


def resolve(
    found: Mapping[str, list[Column]],
    chosen: Mapping[str, str],
    units: Mapping[str, str],
    required: Iterable[str] = REQUIRED,
    first_row: Sequence[str] = (),
) -> dict[str, Column]:
    """One column for each role that the file has. Raises InputError with all that is unclear.

    A heading needs no unit where its cell in the first row has one.
    """
    problems = [
        f"no column is named '{chosen[name]}'" if name in chosen else no_column(name)
        for name in dict.fromkeys((*required, *chosen))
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
        cell = "".join(first_row[column.index : column.index + 1])
        has_own = split_unit(cell, name, None)[1] is not None or parse_chainage(cell) is not None
        if column.factor is None and role.choices and not has_own:
            problems.append(f"'{column.heading}' {no_unit(name)}")
        columns[name] = column
    if problems:
        raise InputError("; ".join(problems))
    return columns
