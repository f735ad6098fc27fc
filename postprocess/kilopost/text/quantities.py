"""Numbers with units."""

import re
from dataclasses import dataclass
from fractions import Fraction

from kilopost.errors import InputError
from kilopost.text.characters import in_ascii
from kilopost.text.clock import parse_clock
from kilopost.text.notation import NOTATION
from kilopost.text.numbers import parse_number


@dataclass(frozen=True)
class Unit:
    """A row of the units in notation.yaml."""

    dimension: str
    common: str = ""
    rare: str = ""
    exponent: int = 0
    times: int = 1
    over: int = 1
    basis: str = "si"

    @property
    def spellings(self) -> list[str]:
        return f"{self.common} {self.rare}".split()

    @property
    def in_si(self) -> Fraction:
        return Fraction(10) ** self.exponent * self.times / self.over


def _replaced(text: str, table: str) -> str:
    for old, new in NOTATION[table].items():
        text = text.replace(old, new)
    return text


def in_english(unit: str) -> str:
    """`veh/h` of `台/h` or `vehicles/h`."""
    return _replaced(unit, "unit_words")


def _spelling(written: str) -> str:
    return in_english(_replaced(in_ascii(written).lower(), "unit_punctuation"))


UNITS = [Unit(dimension, **row) for dimension, rows in NOTATION["units"].items() for row in rows]
_SPELT = {_spelling(spelling): unit for unit in UNITS for spelling in unit.spellings}
_QUANTITY = re.compile(
    r"([-+]?(?:[\d.,]|[ '](?=\d{3}))+(?:[eE][-+]?\d+)?)\s*([^\d\s.,:].*|1/\S+|)", re.DOTALL
)


def find_unit(spelling: str) -> Unit | None:
    return _SPELT.get(_spelling(spelling))


def split_unit(text: str) -> tuple[str, str]:
    """`80` and `km/h` of `80 km/h`. Text of another form comes back as it is, without a unit."""
    found = _QUANTITY.fullmatch(in_ascii(text))
    return (found[1], found[2]) if found else (text, "")


def split_quantity(text: str) -> tuple[float, str] | None:
    """`80 km/h` as (80.0, "km/h"), or None for text that is no quantity."""
    digits, spelling = split_unit(text)
    number = parse_number(digits)
    return None if number is None else (number, in_english(spelling))


def unit_of(text: str) -> Unit | None:
    return find_unit(split_unit(text)[1])


def to_si(text: str) -> float:
    """The SI value of a quantity, as the simulator has it. Cells, and `per lane`, stay so."""
    if (seconds := parse_clock(text)) is not None:
        return seconds
    digits, spelling = split_unit(text)
    unit = find_unit(spelling) if spelling else Unit("number")
    if unit and (number := parse_number(digits, power_of_ten=unit.exponent)) is not None:
        return number * unit.times / unit.over
    raise InputError(f"'{text}' is not a number with a known unit")
