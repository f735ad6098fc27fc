"""The options of the commands that read measured loops."""

import argparse
import datetime
from collections.abc import Sequence
from pathlib import Path

from kilopost.analysis import jams
from kilopost.analysis.faulty_stations import find_faults
from kilopost.analysis.loop_data import Loops
from kilopost.commands import places
from kilopost.commands.loop_options import add_format, assignment, read_files
from kilopost.errors import warn
from kilopost.text.characters import legible
from kilopost.text.clock import parse_clock, parse_clock_span, split_span
from kilopost.text.numbers import parse_number
from kilopost.units import DAY_S

__all__ = ["assignment"]

Span = tuple[float, float]
WHOLE_DAY = 0.0, DAY_S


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


def day(text: str) -> datetime.date:
    try:
        return datetime.date.fromisoformat(legible(text).strip().replace("/", "-"))
    except ValueError:
        raise argparse.ArgumentTypeError(f"'{text}' is not a date such as 2024-03-14") from None


def add_measured(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("measured", type=Path, nargs="+", metavar="LOOPS", help="the files of loop data")
    add("--day", type=day, metavar="DATE", help="of several, such as 2024-03-14")
    add("--period", type=clock_span, metavar="FROM-TO", help="use only 5:30-8:30, say")
    add(
        "--stretch",
        type=places.pair,
        metavar="FROM:TO",
        help="use only these stations; positions are in the file's own unit",
    )
    for flag, purpose in (
        ("--skip", "stations to leave out"),
        ("--keep", "stations to use although they seem faulty"),
    ):
        add(flag, type=places.post, nargs="+", default=[], metavar="POST", help=purpose)
    add_format(parser)


def add_figures(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--no-figures", action="store_true", help="write the scores alone, which is quicker"
    )


def add_threshold(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--congested",
        type=speed,
        default=jams.CONGESTED_KM_H,
        metavar="KM_H",
        help="the speed below which traffic has broken down (%(default)g)",
    )


def read_measured(options: argparse.Namespace) -> Loops:
    """All days of the stations that the options choose."""
    paths = options.measured
    loops = read_files([paths] if isinstance(paths, Path) else paths, options)
    return places.chosen(loops, options)


def on_day(
    loops: Loops, date: datetime.date | None, period: Span | None, clock_start: float = 0
) -> tuple[Loops, Span | None]:
    """The loops and the period, counted from the midnight of the day in question.

    Without a date, a period past 24:00 names a later day. `clock_start` is that of a run.
    """
    if date:
        return loops.on(date), period
    later = max(int(((period[0] if period else loops.begin) - clock_start) // DAY_S), 0)
    loops = loops.from_midnight(later)
    if period is None:
        return loops, None
    begin, end = (time - later * DAY_S for time in period)
    if not later and loops.end >= end + DAY_S:
        which = f"{loops.date}; --day chooses" if loops.date else "the first; add 24 h a day for"
        warn(f"the data cover several days, and the period is taken on {which} another")
    return loops, (begin, end)


def without_faults(loops: Loops, spells: Sequence[Loops], options: argparse.Namespace) -> Loops:
    """Says which stations it leaves out, and why."""
    trusted = {loops.station(places.position(loops, post, options)) for post in options.keep}
    faults = [f for f in find_faults(loops, spells) if loops.station(f.position) not in trusted]
    for fault in faults:
        warn(f"the station at {loops.posts.label(fault.position)} is left out: {fault.reason}")
    return loops.without([fault.position for fault in faults])
