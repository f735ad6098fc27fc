"""Recognises the layouts of known publishers, and rewrites them under the usual headings."""

from collections.abc import Callable, Iterator
from pathlib import Path

from kilopost.errors import InputError
from kilopost.readers import containers
from kilopost.readers.loop_file.form import LoopFormat
from kilopost.readers.loop_file.log import Log
from kilopost.readers.loop_file.publishers import agencies, pems
from kilopost.readers.loop_file.publishers.layout import Context, Layout
from kilopost.readers.loop_file.roles import squash
from kilopost.readers.loop_file.table import Table, best_head, possible_heads, roles_in, table_under
from kilopost.readers.sheet import Row, naming

LAYOUTS = (*pems.LAYOUTS, *agencies.LAYOUTS)


def _head(options: list[tuple[str, Row]], form: LoopFormat) -> tuple[str, Row, Layout | None]:
    """A user who names one of a file's columns is not overruled by its publisher's layout."""
    named = set(map(squash, form.columns.values()))
    for delimiter, row in options:
        words = [squash(cell) for cell in row.cells[:200]]
        for layout in LAYOUTS if named.isdisjoint(words) else ():
            if layout.fits(words):
                return delimiter, row, layout
    return *best_head(options, form.columns), None


def tables_in(
    path: Path, form: LoopFormat, is_listed: Callable[[str], bool], log: Log
) -> Iterator[Table]:
    """Of a workbook or an archive, every sheet that has times."""
    heads = []
    for sheet in containers.sheets(path, form.encoding):
        with naming(sheet.name):
            if options := possible_heads(sheet):
                heads.append((sheet, *_head(options, form)))
    if not heads:
        with naming(path):
            raise InputError("the file is empty")
    timed = [head for head in heads if head[3] or "time" in roles_in(head[2], form.columns)]
    for head in heads:
        sheet, delimiter, row, layout = head
        if head not in (timed or heads[:1]):
            if not sheet.name.endswith("Report Description]"):
                log.note(f"{sheet.name} is left out, as no column holds the time")
            continue
        with naming(sheet.name):
            table = table_under(sheet, delimiter, row)
            if layout:
                table = layout.rewrite(table, Context(form, is_listed, log))
                log.note(f"read in the layout of {table.habits.publisher}")
        yield table
