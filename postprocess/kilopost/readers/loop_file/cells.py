"""The cells under the header of a loop file, as text and as numbers."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice

import numpy as np

from kilopost.analysis.loop_data import Floats
from kilopost.errors import InputError
from kilopost.readers import sheet
from kilopost.readers.loop_file import header
from kilopost.text.characters import plain
from kilopost.text.numbers import parse_number

HEADER_WITHIN_ROWS = 50
MOST_PROBLEMS = 10
_MISSING = ("", "-", "--", "na", "n/a", "#n/a", "nan", "null", "none")
MOST = {"flow": 40_000, "truck_flow": 40_000, "speed": 300, "truck_share": 1, "lanes": 20}


@dataclass(frozen=True)
class LoopFormat:
    """What a file does not say about itself."""

    columns: Mapping[str, str] = field(default_factory=dict)  # {"speed": "V_avg"}
    units: Mapping[str, str] = field(default_factory=dict)  # {"speed": "mph"}
    encoding: str | None = None
    decimal: str | None = None  # "." or ","
    missing: tuple[str, ...] = ()  # further cells that mean no value, such as "-1"
    stamped_at_end: bool = False  # a row's time is when its period ends
    decreasing: bool = False  # traffic runs toward lower kiloposts; they are mirrored
    direction: str | None = None  # the one to read, of a file that has both
    lanes: Mapping[str, str] = field(default_factory=dict)  # {"0": "total"}; or "lane", "skip"


class Cells:
    """The rows under the header. Problems gather, so that they are reported together."""

    def __init__(self, text: str, form: LoopFormat) -> None:
        self.problems: list[tuple[int, str]] = []
        self.missing = {*_MISSING, *(word.casefold() for word in form.missing)}
        delimiter, head = self._find_header(text, form)
        body = [r for r in sheet.rows(text, delimiter) if r.line > head.line and not r.is_comment]
        try:
            found = header.candidates(head.cells, form.columns)
            if body and (with_units := header.with_units_row(found, body[0].cells)):
                found, body = with_units, body[1:]
            self.columns = header.resolve(found, form.columns, form.units)
        except InputError as error:
            raise InputError(f"line {head.line}: {error}") from error
        width = max(i for i, cell in enumerate(head.cells) if cell) + 1
        self.rows: list[sheet.Row] = []
        for row in body:
            if row.cells == head.cells:  # files that were joined
                continue
            if len(row.cells) < width or any(row.cells[len(head.cells) :]):
                self.problems.append(
                    (row.line, f"{len(row.cells)} fields, but the header has {width}")
                )
            else:
                self.rows.append(row)
        self._keep_direction(form.direction)
        used = {column.index for column in self.columns.values()}
        if "truck_flow" in self.columns and (share := self.columns.pop("truck_share", None)):
            used.remove(share.index)
        self.unused = tuple(cell for i, cell in enumerate(head.cells) if cell and i not in used)
        self.decimal = form.decimal or sheet.decimal_mark(
            (
                (row.line, header.split_unit(row.cells[column.index], role, None)[0])
                for row in self.rows
                for role, column in self.columns.items()
                if role not in ("date", "lane", "direction")
            ),
            delimiter,
        )

    @staticmethod
    def _find_header(text: str, form: LoopFormat) -> tuple[str, sheet.Row]:
        """The row and delimiter that show the most of the needed columns."""
        options: list[tuple[str, sheet.Row]] = []
        for delimiter in sheet.DELIMITERS:
            with suppress(InputError):  # the wrong delimiter, or the cut, may leave a quote open
                plain_rows = 0
                for row in islice(sheet.rows(text[:100_000], delimiter), 1000):
                    options.append((delimiter, row))
                    plain_rows += not row.is_comment
                    if plain_rows == HEADER_WITHIN_ROWS:
                        break
        if not options:
            next(sheet.rows(text, ","), None)  # raises what was passed over
            raise InputError("the file is empty")

        def merit(option: tuple[str, sheet.Row]) -> tuple[int, bool]:
            roles = header.candidates(option[1].cells, form.columns).keys()
            return len(roles & header.REQUIRED), not option[1].is_comment

        return max(options, key=merit)

    def _keep_direction(self, wanted: str | None) -> None:
        if "direction" not in self.columns:
            if wanted is not None:
                raise InputError(
                    "no column holds the direction; name it with --column direction=HEADING"
                )
            return
        own = [cell.casefold() for cell in self.text("direction")]
        found = [direction for direction in dict.fromkeys(own) if direction]
        listed = ", ".join(f"'{direction}'" for direction in found[:MOST_PROBLEMS])
        if wanted is not None and plain(wanted).casefold() not in found:
            raise InputError(f"no row has the direction '{wanted}'; the file has {listed}")
        if len(found) < 2:
            return
        if wanted is None:
            cause = f"is a second direction; choose one of {listed} with --direction"
            self.complain("direction", own.index(found[1]), cause)
        elif "" in own:
            self.complain("direction", own.index(""), "is empty; write it in every row")
        self.check()
        kept = plain(wanted or "").casefold()
        self.rows = [row for row, its in zip(self.rows, own, strict=True) if its == kept]

    def text(self, role: str) -> list[str]:
        index = self.columns[role].index
        return [row.cells[index] for row in self.rows]

    def complain(self, role: str, where: int, cause: str) -> None:
        row, column = self.rows[where], self.columns[role]
        self.problems.append((row.line, f"{column.heading}: '{row.cells[column.index]}' {cause}"))

    def check(self) -> None:
        if self.problems:
            lines = [
                f"line {line}: {cause}" for line, cause in sorted(self.problems)[:MOST_PROBLEMS]
            ]
            more = len(self.problems) - len(lines)
            raise InputError("\n".join(lines + ([f"and {more} more"] if more else [])))

    def numbers(self, role: str, counted_s: Floats) -> Floats:
        """A count becomes a flow over the seconds for which its row counted."""
        values = np.full(len(self.rows), np.nan)
        marks = {parse_number(mark, ".") for mark in self.missing}  # 255 is also 255.0
        for i, cell in enumerate(self.text(role)):
            if role != "position" and cell.casefold() in self.missing:
                continue
            digits, factor = header.split_unit(cell, role, self.columns[role].factor)
            factor = 1 if factor is None else factor or 3600 / counted_s[i]
            number = parse_number(digits, self.decimal)
            if number is None or not np.isfinite(number):
                hint = "" if role == "position" else "; if it means no value, list it in --missing"
                self.complain(role, i, f"is not a number{hint}")
            elif role != "position" and number in marks:
                continue
            elif role in MOST and not 0 <= number * factor <= MOST[role]:
                self.complain(role, i, "is out of range; check the unit, or list it in --missing")
            else:
                values[i] = number * factor
        return values
