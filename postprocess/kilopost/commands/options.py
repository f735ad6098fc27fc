"""The options of the commands that read measured loops."""

import argparse
import sys
from pathlib import Path

from kilopost.analysis import jams
from kilopost.analysis.loop_data import Loops
from kilopost.readers.loop_file import LoopFormat, header, read_loops
from kilopost.text.characters import legible
from kilopost.text.clock import parse_clock, parse_clock_span, split_span
from kilopost.text.numbers import parse_number
from kilopost.units import DAY_S


def assignment(text: str) -> tuple[str, str]:
    key, sign, value = legible(text).partition("=")
    if not sign:
        raise argparse.ArgumentTypeError(f"'{text}' is not of the form NAME=VALUE")
    return key.strip(), value.strip()


def clock_span(text: str) -> tuple[float, float]:
    """`5:30-8:30` in seconds after midnight. `23:50-0:10` is a night, but `8:30-5:30` a slip."""
    span = parse_clock_span(legible(text))
    last = parse_clock(split_span(legible(text))[-1]) or 0
    is_slip = span and span[0] < DAY_S / 2 and 0 < last < DAY_S < span[1]
    if span is None or span[0] >= span[1] or is_slip:
        raise argparse.ArgumentTypeError(
            f"'{text}' is not a period such as 5:30-8:30 or 22:00-2:00"
        )
    return span


def kilopost(text: str) -> float:
    """Metres."""
    if (km := parse_number(legible(text))) is None:
        raise argparse.ArgumentTypeError(f"'{text}' is not a kilopost such as 468.35")
    return 1000 * km


def speed(text: str) -> float:
    if (km_h := parse_number(legible(text)) or 0) <= 0:
        raise argparse.ArgumentTypeError(f"'{text}' is not a speed above 0")
    return km_h


def add_measured(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("measured", type=Path, metavar="MEASURED.csv", help="the loop data")
    parser.add_argument(
        "--period", type=clock_span, metavar="FROM-TO", help="use only 5:30-8:30, say"
    )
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
    add("--skip", type=kilopost, nargs="+", default=[], metavar="KM", help="stations to leave out")


def add_threshold(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--congested",
        type=speed,
        default=jams.CONGESTED_KM_H,
        metavar="KM_H",
        help="the speed below which traffic has broken down (%(default)g)",
    )


def read_measured(options: argparse.Namespace) -> Loops:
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
    loops = read_loops(options.measured, form)
    if loops.unused:
        listed = ", ".join(f"'{heading}'" for heading in loops.unused)
        print(f"note: columns not used: {listed} (see --column)", file=sys.stderr)
    skipped = {loops.station(position) for position in options.skip}
    return loops.at([i for i in range(len(loops.positions)) if i not in skipped])
