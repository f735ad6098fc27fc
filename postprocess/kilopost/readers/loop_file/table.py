"""A sheet's header, found among its titles, and the rows of values under it."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import chain, islice, pairwise

from kilopost.errors import InputError
from kilopost.readers.containers import Sheet
from kilopost.readers.loop_file import header
from kilopost.readers.loop_file.form import Habits
from kilopost.readers.loop_file.log import Log
from kilopost.readers.loop_file.roles import REQUIRED, squash
from kilopost.readers.sheet import Row
from kilopost.text.characters import is_summary

HEADER_WITHIN_ROWS = 50


def _filled(cells: list[str]) -> int:
    """How many there are up to the last that is not empty."""
    return max((i + 1 for i, cell in enumerate(cells) if cell), default=0)


@dataclass
class Spills:
    """Finds a number whose comma split it in two, where an empty last cell made room for that."""

    has_even_row: bool = False  # one with just the header's fields
    has_sound_row: bool = False  # a longer one, with nothing like 1,200 in it
    thousands: Row | None = None  # the first long row that has that
    decimals: Row | None = None  # or 112,5

    def see(self, row: Row) -> None:
        """A row that is longer than the header."""
        if self.thousands and self.has_sound_row:
            return
        pairs = [f"{a},{b}" for a, b in pairwise(row.cells) if a.isdecimal() and b[:1].isdecimal()]
        if any(re.fullmatch(r"[1-9]\d{0,2},\d{3}(\.\d+)?", pair) for pair in pairs):
            self.thousands = self.thousands or row
        else:
            self.has_sound_row = True
        self.decimals = self.decimals or (row if pairs else None)

    def suspect(self, *, last_is_read: bool) -> Row | None:
        if self.has_even_row:
            return self.thousands if last_is_read else self.decimals
        return None if last_is_read or self.has_sound_row else self.thousands


@dataclass(frozen=True)
class Table:
    name: str
    head: Row
    above: list[Row]
    below: Iterator[Row]
    delimiter: str
    about: str
    habits: Habits = field(default_factory=Habits)
    spills: Spills = field(default_factory=Spills)

    def refusal(self, cause: object) -> InputError:
        headings = header.listed(self.head.cells)
        return InputError(f"line {self.head.line}: {cause}. The headings are {headings}")

    def body(self, log: Log, key: int = 0, *, may_be_short: bool = False) -> Iterator[Row]:
        """Without comments, repeated headers, and rows that have `Total` for their `key` cell."""
        head, width = self.head.cells, _filled(self.head.cells)
        sums_up = cache(is_summary)
        for row in self.below:
            cells = row.cells
            label = (key < len(cells) and cells[key]) or next(filter(None, cells), "")
            if row.is_comment or cells == head or sums_up(label):
                continue
            if may_be_short:
                cells += [""] * (len(head) - len(cells))
            if len(cells) < width or any(cells[len(head) :]):
                log.problem(self.name, row.line, f"{len(cells)} fields, but the header has {width}")
                continue
            if len(cells) <= len(head) and not any(cells[width:]):
                self.spills.has_even_row = True
            elif self.delimiter == "," and cells[width - 1]:
                self.spills.see(row)
            cells += [""] * (len(head) - len(cells))
            yield row

    def check_spills(self, log: Log, read: Iterable[int]) -> None:
        """Once the body is read, of which the columns at these indices were used."""
        width = _filled(self.head.cells)
        if row := self.spills.suspect(last_is_read=width - 1 in read):
            cause = f"{len(row.cells)} fields, but the header has {width}"
            log.problem(self.name, row.line, f"{cause}; a number with a comma needs quotes")

    def with_rows(self, headings: Iterable[str], rows: Iterator[Row], habits: Habits) -> "Table":
        head = Row(self.head.line, list(headings))
        return replace(self, head=head, below=rows, habits=habits, spills=Spills())

    def rewritten(
        self,
        log: Log,
        headings: str,
        convert: Callable[[Mapping[str, str]], Iterable[list[str]]],
        habits: Habits,
    ) -> "Table":
        """`convert` takes a row's cells by squashed heading, and gives rows under `headings`."""
        names = [squash(cell) for cell in self.head.cells]

        def rows() -> Iterator[Row]:
            for row in self.body(log):
                try:
                    for cells in convert(dict(zip(names, row.cells, strict=False))):
                        yield Row(row.line, cells)
                except InputError as error:
                    log.problem(self.name, row.line, str(error))

        return self.with_rows(headings.split(), rows(), habits)

    def peeked(self, count: int = 1) -> tuple[list[Row], "Table"]:
        """The first rows under the header, and the table that still has them."""
        first = list(islice((row for row in self.below if not row.is_comment), count))
        return first, replace(self, below=chain(first, self.below))


def possible_heads(sheet: Sheet) -> list[tuple[str, Row]]:
    """The first rows, as each delimiter parts them."""
    options: list[tuple[str, Row]] = []
    for delimiter, rows in sheet.rows.items():
        with suppress(InputError):  # the wrong delimiter may leave a quote open
            plain_rows = 0
            for row in islice(rows(), 1000):
                options.append((delimiter, row))
                plain_rows += not row.is_comment
                if plain_rows == HEADER_WITHIN_ROWS:
                    break
    if not options:
        next(next(iter(sheet.rows.values()))(), None)  # raises what was passed over
    return options


def roles_in(row: Row, chosen: Mapping[str, str]) -> set[str]:
    words = [cell for cell in row.cells if not cell[:1].isdecimal() or cell in chosen.values()]
    return set(header.candidates(words, chosen))


def best_head(options: list[tuple[str, Row]], chosen: Mapping[str, str]) -> tuple[str, Row]:
    """The row and delimiter that show the most of the needed columns, and then the most columns."""

    def merit(option: tuple[str, Row]) -> tuple[int, bool, int]:
        row = option[1]
        roles = {"position" if role == "station" else role for role in roles_in(row, chosen)}
        if any(re.fullmatch(r"\d+:\d\d.*|\d+[-/.]\d+[-/.]\d+.*", cell) for cell in row.cells):
            roles.discard("time")  # in a row of values, `S` is no heading
        return len(roles.intersection(REQUIRED)), not row.is_comment, _filled(row.cells)

    return max(options, key=merit)


def table_under(sheet: Sheet, delimiter: str, head: Row) -> Table:
    rows, above = sheet.rows[delimiter](), []
    while (row := next(rows)) != head:
        above.append(row)
    return Table(sheet.name, head, above, rows, delimiter, sheet.about)
