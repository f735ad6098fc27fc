"""The numbers in a loop file's cells, in m, veh/h and km/h."""

import re
from collections.abc import Iterable

import numpy as np

from kilopost.errors import InputError
from kilopost.readers import sheet
from kilopost.readers.loop_file import header
from kilopost.readers.loop_file.form import LoopFormat
from kilopost.readers.loop_file.roles import ROLES
from kilopost.text.numbers import parse_chainage, parse_number

MOST = {"flow": 40_000, "truck_flow": 40_000, "speed": 300, "truck_share": 1, "lanes": 20}
OUT_OF_RANGE = "is out of range; check the unit, or list it in --missing"
FOOT_M, MILE_M = 0.3048, 1609.344
_MISSING = ("", "-", "--", "na", "n/a", "#n/a", "nan", "null", "none")
_PLAIN = re.compile(r"[0-9]{1,15}(\.[0-9]+)?")


class Values:
    """Reads the cells of one file, once it has seen them all as (line, role, cell)."""

    def __init__(
        self, cells: Iterable[tuple[int, str, str]], delimiter: str, form: LoopFormat
    ) -> None:
        self.decimal = form.decimal or sheet.decimal_mark(
            (
                (line, header.split_unit(cell, role, None)[0])
                for line, role, cell in cells
                if "." in cell or "," in cell
            ),
            delimiter or ",",
        )
        self.missing = {*_MISSING, *(word.casefold() for word in form.missing)}
        self.marks = {parse_number(mark, ".") for mark in self.missing}  # 255 is also 255.0

    def number(self, cell: str, role: str, factor: float | None) -> tuple[float, float]:
        """The number, and the factor of its unit. Raises InputError with what follows the cell."""
        number: float | None
        if self.decimal == "." and _PLAIN.fullmatch(cell):
            number = float(cell)
        elif role != "position" and cell.casefold() in self.missing:
            return np.nan, 1
        elif (
            role == "position"
            and factor != MILE_M
            and (metres := parse_chainage(cell, in_feet=factor == FOOT_M)) is not None
        ):
            return metres / (factor or 1000), factor or 1000
        else:
            digits, factor = header.split_unit(cell, role, factor)
            number = parse_number(digits, self.decimal)
        if number is None:
            hint = "" if role == "position" else "; if it means no value, list it in --missing"
            raise InputError(f"is not a number{hint}")
        if role != "position" and number in self.marks:
            return np.nan, 1
        if abs(number) > 1e15:
            raise InputError("is out of range")
        if factor is None and ROLES[role].choices:
            raise InputError(header.no_unit(role))
        return number, 1 if factor is None else factor
