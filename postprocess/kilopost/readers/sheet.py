"""Text tables as spreadsheets save them: their rows, and the decimal mark that they use."""

import csv
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache
from itertools import chain
from pathlib import Path

from kilopost.errors import InputError
from kilopost.text import numbers
from kilopost.text.characters import plain
from kilopost.text.encoding import decode

LARGEST_BYTES = 1 << 30
DELIMITERS = ",;\t|"
_END = "\x1a"  # put after the text, to show whether the last quotation mark was closed
_LINE = re.compile(r"([^\r\n]*)(?:\r\n?|\n|\Z)")
_RULE = re.compile(r"[-=]*")
_COMMENT = re.compile(r"```|#(?!N/A$|[A-Z/0]+[!?]$|#{3,}$)")  # but for a spreadsheet's #DIV/0!


class FileError(InputError):
    """An error that already names its file."""


@contextmanager
def naming(file: object) -> Iterator[None]:
    """Turns the error `line 3: cause` into `FILE:3: cause`."""
    try:
        yield
    except FileError:
        raise
    except OSError as error:
        raise FileError(f"{file}: {error.strerror or error}") from error
    except InputError as error:
        cause = re.sub(r"^(?:line (\d+:))? ?", r"\1 ", str(error))
        raise FileError(f"{file}:{cause}") from error


def check_size(size: int) -> None:
    if size > LARGEST_BYTES:
        raise InputError("larger than the limit of 1 GiB")


def read_bytes(path: Path) -> bytes:
    check_size(path.stat().st_size)
    return path.read_bytes()


def read_text(path: Path, encoding: str | None = None) -> str:
    with naming(path):
        return decode(read_bytes(path), encoding)


@dataclass(frozen=True, slots=True)
class Row:
    line: int
    cells: list[str]

    @property
    def is_comment(self) -> bool:
        return bool(_COMMENT.match(self.cells[0]))


def rows(text: str, delimiter: str) -> Iterator[Row]:
    """The rows that hold more than blanks and dashes, with plain trimmed cells."""
    lines = (f"{found[1]}\n" for found in _LINE.finditer(text))
    reader = csv.reader(chain(lines, [_END]), delimiter=delimiter, skipinitialspace=True)
    tidied = str.strip if text.isascii() else lru_cache(1 << 16)(plain)
    line = 1
    try:
        for raw in reader:
            if raw == [_END]:
                return
            if raw and raw[-1].endswith(f"\n{_END}"):
                raise csv.Error("a quotation mark is never closed")
            cells = list(map(tidied, raw))
            if not all(map(_RULE.fullmatch, cells)):
                yield Row(line, cells)
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"line {line}: {error}") from error


def parse_number(cell: str, decimal: str) -> float | None:
    return numbers.parse_number(cell, decimal)


def decimal_mark(cells: Iterable[tuple[int, str]], delimiter: str) -> str:
    """The mark that these (line, cell) pairs use. `1,140` alone does not tell."""
    proof: dict[str, tuple[int, str]] = {}
    doubt = None
    for line, cell in cells:
        if "," in cell or ("." in cell and ("." not in proof or cell.count(".") > 1)):
            marks = numbers.fitting_marks(cell)
            if len(marks) == 1:
                proof.setdefault(marks[0], (line, cell))
            elif marks and ("," in cell or delimiter != ","):
                doubt = doubt or (line, cell)
    if len(proof) == 2:
        raise InputError(
            f"line {proof[','][0]}: '{proof[','][1]}' has a decimal comma, "
            f"but '{proof['.'][1]}' on line {proof['.'][0]} a decimal point"
        )
    if doubt and not proof:
        raise InputError(
            f"line {doubt[0]}: '{doubt[1]}' may hold decimals or thousands; "
            "name the decimal mark with --decimal"
        )
    return next(iter(proof), ".")
