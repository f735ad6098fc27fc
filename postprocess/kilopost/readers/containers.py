"""The sheets of rows in a file: text, gzip, zip, xlsx, Parquet, JSON or SUMO's XML."""

import datetime
import gzip
import io
import json
import re
import warnings
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from itertools import chain, islice
from pathlib import Path
from typing import Any
from xml.sax import SAXParseException
from xml.sax.handler import ContentHandler

from kilopost.errors import InputError
from kilopost.readers import sheet
from kilopost.readers.sheet import Row
from kilopost.text.characters import plain
from kilopost.text.encoding import decode

MOST_VALUES = 200_000_000  # of a workbook's sheet or a Parquet file, which pack very tightly


@dataclass(frozen=True)
class Sheet:
    name: str  # the file's path, and in brackets its part if it has several
    rows: Mapping[str, Callable[[], Iterator[Row]]]  # by each delimiter that it may have
    about: str = ""  # the first rows of a workbook's last sheet, where reports describe themselves


@contextmanager
def _damaged(what: str, *errors: type[Exception]) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except errors as error:
        raise InputError(f"cannot be read as {what} ({error}); save the sheet as CSV") from error


def _text(value: object) -> str:
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return "" if value is None else plain(str(value))


def _numbered(records: Iterable[Iterable[object]], first: int = 1) -> Iterator[Row]:
    """Rows that are all at least as long as the longest above them."""
    width = values = 0
    for line, record in enumerate(records, first):
        cells = [_text(value) for value in record]
        width = max(width, len(cells))
        if (values := values + width + 1) > MOST_VALUES:
            raise InputError(f"has more than the limit of {MOST_VALUES:,} cells")
        if any(cells):
            yield Row(line, cells + [""] * (width - len(cells)))


def _workbook(name: str, data: bytes) -> Iterator[Sheet]:
    import openpyxl

    def shown(cell: Any) -> object:
        """A cell that shows 20 % holds 0.2."""
        is_percent = isinstance(cell.value, int | float) and "%" in cell.number_format
        return f"{100 * cell.value:.12g}%" if is_percent else cell.value

    def rows(page: Any) -> Iterator[Row]:
        page.reset_dimensions()  # which some programs write wrongly
        with _damaged("a workbook", Exception):  # openpyxl has no error class of its own
            yield from _numbered(map(shown, row) for row in page.iter_rows())

    with _damaged("a workbook", Exception), warnings.catch_warnings(action="ignore"):
        pages = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True).worksheets
    last = chain.from_iterable(map(rows, pages[1:][-1:]))
    about = "\n".join("\t".join(row.cells) for row in islice(last, 40))
    for page in pages:
        part = f"[{page.title}]" * (len(pages) > 1)
        yield Sheet(name + part, {"": partial(rows, page)}, about)


def _parquet(data: bytes) -> Iterator[Row]:
    import pyarrow as pa
    from pyarrow.parquet import ParquetFile

    with _damaged("Parquet", pa.ArrowException, OSError):
        file = ParquetFile(io.BytesIO(data))
        groups = map(file.metadata.row_group, range(file.num_row_groups))
        sheet.check_size(sum(group.total_byte_size for group in groups))
        names = [field.name for field in file.schema_arrow if not pa.types.is_nested(field.type)]
        records = (
            zip(*(batch[name].cast(pa.string()).to_pylist() for name in names), strict=True)
            for batch in file.iter_batches(4096, columns=names)
        )
        headings = ["" if name == "__index_level_0__" else name for name in names]  # from pandas
        yield from _numbered(chain([headings], chain.from_iterable(records)), 0)


def _json(text: str) -> list[Row]:
    """A list of objects, or an object that holds one. A row's line is its number in the list."""
    try:
        whole = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"is not valid JSON: {error}") from error
    lists = [
        part
        for part in (whole.values() if isinstance(whole, dict) else [whole])
        if part and isinstance(part, list) and all(isinstance(each, dict) for each in part)
    ]
    if len(lists) != 1:
        raise InputError(f"the JSON must hold one list of rows, but has {len(lists)}")
    keys = list(dict.fromkeys(chain.from_iterable(lists[0])))
    return list(_numbered(chain([keys], (map(record.get, keys) for record in lists[0])), 0))


def _intervals(data: bytes) -> list[Row]:
    """The attributes of the elements `interval`, in which SUMO's detectors report."""
    from defusedxml import DefusedXmlException, sax

    rows: list[Row] = []

    class Handler(ContentHandler):
        def setDocumentLocator(self, locator: Any) -> None:
            self.line = locator.getLineNumber

        def startElement(self, name: str, attrs: Any) -> None:
            if name == "interval":
                if not rows:
                    rows.append(Row(self.line(), list(attrs.keys())))
                rows.append(Row(self.line(), [attrs.get(key, "") for key in rows[0].cells]))

    try:
        sax.parseString(data, Handler())
    except SAXParseException as error:
        raise InputError(f"line {error.getLineNumber()}: {error.getMessage()}") from error
    except DefusedXmlException as error:
        raise InputError("XML with entities is not read") from error
    except (LookupError, ValueError) as error:
        raise InputError(f"cannot decode the XML: {error}") from error
    if not rows:
        raise InputError(
            "this XML is not the output of SUMO's loops, as it has no element `interval`. (An "
            "additional file places a loop on its lane, not on the road, so gives no position.)"
        )
    return rows


def _archive(name: str, data: bytes, encoding: str | None) -> Iterator[Sheet]:
    faults = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, OSError)
    with _damaged("a workbook or an archive", *faults):
        archive = zipfile.ZipFile(io.BytesIO(data))
        sheet.check_size(sum(member.file_size for member in archive.infolist()))
        if "[Content_Types].xml" in archive.namelist():
            yield from _workbook(name, data)
            return
        for member in archive.infolist():
            if re.fullmatch(r"(?i)(?!__MACOSX).*\.(csv|tsv|txt|json|xml)", member.filename):
                with archive.open(member) as stream:
                    content = stream.read(member.file_size)
                yield _plain(f"{name}[{member.filename}]", content, encoding)


def text_sheet(name: str, text: str) -> Sheet:
    return Sheet(name, {mark: partial(sheet.rows, text, mark) for mark in sheet.DELIMITERS})


def _plain(name: str, data: bytes, encoding: str | None) -> Sheet:
    with sheet.naming(name):
        if re.match(rb"(\xef\xbb\xbf)?\s*<(\?xml|!|detector|additional)", data):
            return Sheet(name, {"": _intervals(data).__iter__})
        text = decode(data, encoding)
        if re.match(r'\s*(\[\s*)?\{\s*"', text):
            return Sheet(name, {"": _json(text).__iter__})
        return text_sheet(name, text)


def sheets(path: Path, encoding: str | None = None) -> list[Sheet]:
    """Goes by what the file holds, not by its name."""
    with sheet.naming(path):
        data = sheet.read_bytes(path)
        if data.startswith(b"\x1f\x8b"):
            with _damaged("gzip", OSError, EOFError, zlib.error):
                stream, unpacked = gzip.GzipFile(fileobj=io.BytesIO(data)), io.BytesIO()
                while block := stream.read(1 << 20):
                    sheet.check_size(unpacked.tell() + len(block))
                    unpacked.write(block)
            data = unpacked.getvalue()
        if data.startswith(b"PAR1"):
            return [Sheet(str(path), {"": partial(_parquet, data)})]
        if not data.startswith(b"PK\x03\x04"):
            return [_plain(str(path), data, encoding)]
        if found := list(_archive(str(path), data, encoding)):
            return found
        raise InputError("the archive holds no table; save the sheet as CSV")
