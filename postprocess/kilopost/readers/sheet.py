"""Text tables as spreadsheets save them: the encoding, the delimiter and the decimal mark."""

import codecs
import csv
import io
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from kilopost.errors import InputError
from kilopost.units import plain

LARGEST_BYTES = 1 << 30
DELIMITERS = ",;\t|"
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
# Windows-1252 read as Shift_JIS gives lone kanji; Japanese gives runs of them.
# Its capitals give half-width katakana, but as in GRÖßE, inside a word.
_JAPANESE = re.compile(
    r"[\u3000-\u30ff\u4e00-\u9fff\uff01-\uff5e]{2}|[\u3000\uff01-\uff5e]"
    r"|[ｦ-ﾟ]{3}|(?<![A-Za-z])[ｦ-ﾟ]{2}(?![A-Za-z])"
)
_END = "\x1a"  # put after the text, to show whether the last quotation mark was closed
_RULE = re.compile(r"[-=]*")
_COMMENT = re.compile(r"#(?!N/A$|[A-Z/0]+[!?]$|#{3,}$)")  # but for a spreadsheet's #DIV/0!


def _encodings(data: bytes) -> Iterator[str]:
    marked = [encoding for mark, encoding in _MARKS if data.startswith(mark)]
    if marked:
        yield marked[0]
    elif b"\0" in data[:200]:
        yield "utf-16-be" if data[:200:2].count(0) > data[1:200:2].count(0) else "utf-16-le"
    else:
        yield "utf-8"
        if not _JAPANESE.search(data.decode("cp932", errors="replace")):
            yield "cp1252"
        yield from ("cp932", "cp1252")


def read_text(path: Path, encoding: str | None = None) -> str:
    try:
        if path.stat().st_size > LARGEST_BYTES:
            raise InputError(f"{path}: larger than the limit of 1 GiB")
        data = path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from error
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError(f"{path}: this is a workbook or an archive; save the sheet as CSV")
    for candidate in [encoding] if encoding else _encodings(data):
        try:
            return data.decode(candidate).lstrip("\ufeff").rstrip("\x1a")
        except UnicodeDecodeError:
            continue
        except LookupError as error:
            raise InputError(f"unknown encoding '{candidate}'") from error
    raise InputError(f"{path}: cannot decode the text; name its encoding with --encoding")


@dataclass(frozen=True)
class Row:
    line: int
    cells: list[str]

    @property
    def is_comment(self) -> bool:
        return bool(_COMMENT.match(self.cells[0]))


def rows(text: str, delimiter: str) -> Iterator[Row]:
    """The rows that hold more than blanks and dashes, with plain trimmed cells."""
    stream = io.StringIO(f"{text}\n{_END}", newline=None)
    reader = csv.reader(stream, delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for raw in reader:
            if raw == [_END]:
                return
            if raw and raw[-1].endswith(f"\n{_END}"):
                raise csv.Error("a quotation mark is never closed")
            cells = [plain(cell) for cell in raw]
            if not all(map(_RULE.fullmatch, cells)):
                yield Row(line, cells)
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"line {line}: {error}") from error


def _pattern(decimal: str) -> re.Pattern[str]:
    group = f"[{'.' if decimal == ',' else ','} '’]"
    whole = rf"(?:\d+|[1-9]\d{{0,2}}(?:{group}\d{{3}})+)"
    return re.compile(rf"[-+]?(?:{whole}(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][-+]?\d+)?")


_NUMBER = {mark: _pattern(mark) for mark in ".,"}


def parse_number(cell: str, decimal: str) -> float | None:
    if not _NUMBER[decimal].fullmatch(cell):
        return None
    return float(re.sub(rf"[^-+\deE{decimal}]", "", cell).replace(",", "."))


def decimal_mark(cells: Iterable[tuple[int, str]], delimiter: str) -> str:
    """The mark that these (line, cell) pairs use. `1,140` alone does not tell."""
    proof: dict[str, tuple[int, str]] = {}
    doubt = None
    for line, cell in cells:
        if "." in cell or "," in cell:
            marks = [mark for mark, pattern in _NUMBER.items() if pattern.fullmatch(cell)]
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
