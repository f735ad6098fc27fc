"""The options that say what a loop file does not say itself, and the reading of files by them."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from kilopost.analysis.loop_data import Loops
from kilopost.errors import InputError
from kilopost.readers.loop_file import LoopFormat, header, read_noted
from kilopost.readers.loop_file.form import SIDES
from kilopost.readers.loop_file.roles import ROLES
from kilopost.text.characters import legible
from kilopost.text.dates import ORDERS
from kilopost.text.quantities import to_si, unit_of


def assignment(text: str) -> tuple[str, str]:
    key, sign, value = legible(text).partition("=")
    if not sign:
        raise argparse.ArgumentTypeError(f"'{text}' is not of the form NAME=VALUE")
    return key.strip(), value.strip()


def interval(text: str) -> float:
    unit = unit_of(legible(text))
    if unit is None or unit.dimension != "duration":
        raise argparse.ArgumentTypeError(f"'{text}' is not a duration such as 30s or 5min")
    return to_si(legible(text))


def add_format(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("what the loop file does not say itself").add_argument
    add(
        "--stations",
        type=Path,
        metavar="TABLE",
        help="each station's id and position, and perhaps its lanes, kind, road and direction",
    )
    roles = ", ".join(ROLES)
    for flag, form, purpose in (
        ("--column", "ROLE=HEADING", f"the column that holds one of: {roles}"),
        ("--unit", "ROLE=UNIT", "a column's unit, such as speed=mph; `veh` is a count per period"),
        ("--lane", "LABEL=KIND", "what the rows of a lane label are: lane, total or skip"),
        ("--holds", "FILE=ROLE", "what a file with a column for each station holds: flow or speed"),
    ):
        add(flag, type=assignment, action="append", default=[], metavar=form, help=purpose)
    add("--road", type=legible, metavar="NAME", help="the one to read, such as 880")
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
    add(
        "--increasing",
        action="store_true",
        help="or toward higher ones, whatever the publisher's rule",
    )
    add("--lane-one", choices=SIDES, help="the side from which lanes are numbered")
    add(
        "--timezone",
        metavar="ZONE",
        help="the road's, such as Europe/Berlin, for Unix times or UTC",
    )
    add("--date-order", choices=list(ORDERS), help="of dates such as 03/04/2024")
    add("--interval", type=interval, metavar="TIME", help="how long a row lasts, such as 5min")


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
        stations=options.stations,
        road=options.road,
        increasing=options.increasing,
        lane_one=options.lane_one,
        timezone=options.timezone,
        date_order=options.date_order,
        interval=options.interval,
        holds=dict(options.holds),
    )
    loops, notes = read_noted(paths, form)
    if loops.unused:
        notes.append(f"columns not used: {header.listed(loops.unused)} (see --column)")
    for note in notes:
        print(f"note: {note}", file=sys.stderr)
    if np.isnan(loops.flow).all():
        raise InputError(f"{paths[0]}: there are no flows; give the file of flows too")
    return loops
