"""The options that say what a loop file does not say itself, and the reading of files by them."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

from kilopost.analysis.loop_data import Loops
from kilopost.readers.loop_file import LoopFormat, header, read_loops
from kilopost.text.characters import legible


def assignment(text: str) -> tuple[str, str]:
    key, sign, value = legible(text).partition("=")
    if not sign:
        raise argparse.ArgumentTypeError(f"'{text}' is not of the form NAME=VALUE")
    return key.strip(), value.strip()


def add_format(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("what the loop file does not say itself").add_argument
    roles = ", ".join(header.ROLES)
    for flag, form, purpose in (
        ("--column", "ROLE=HEADING", f"the column that holds one of: {roles}"),
        ("--unit", "ROLE=UNIT", "a column's unit, such as speed=mph; `veh` is a count per period"),
        ("--lane", "LABEL=KIND", "what the rows of a lane label are: lane, total or skip"),
    ):
        add(flag, type=assignment, action="append", default=[], metavar=form, help=purpose)
    add("--direction", type=legible, metavar="TEXT", help="the one to read, such as up")
    add(
        "--missing",
        type=legible,
        action="append",
        default=[],
        metavar="TEXT",
        help="a cell that means no value",
    )
    add("--encoding", help="such as cp932; found from the text unless given")
    add("--decimal", choices=[".", ","], metavar="MARK", help="the decimal mark: . or ,")
    add("--stamped-at-end", action="store_true", help="a row's time is the end of its period")
    add("--decreasing", action="store_true", help="traffic runs toward lower kiloposts")


def read_files(paths: Sequence[Path], options: argparse.Namespace) -> Loops:
    """All their days and stations. What the user should know of the reading goes to stderr."""
    form = LoopFormat(
        columns=dict(options.column),
        units=dict(options.unit),
        encoding=options.encoding,
        decimal=options.decimal,
        missing=tuple(options.missing),
        stamped_at_end=options.stamped_at_end,
        decreasing=options.decreasing,
        direction=options.direction,
        lanes=dict(options.lane),
    )
    (path,) = paths
    loops = read_loops(path, form)
    if loops.unused:
        listed = ", ".join(f"'{heading}'" for heading in loops.unused)
        print(f"note: columns not used: {listed} (see --column)", file=sys.stderr)
    return loops
