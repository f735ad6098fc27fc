"""The options with which a corridor is built, and the days of loop data that they choose."""

import argparse
import datetime
from collections.abc import Sequence
from dataclasses import dataclass

from kilopost.analysis.corridor import Corridor, peak_flows, survey
from kilopost.analysis.demand import Demand, derive_demand, filling_time
from kilopost.analysis.incidents import Incident
from kilopost.analysis.loop_data import Loops
from kilopost.commands import options as shared
from kilopost.commands import places
from kilopost.errors import InputError
from kilopost.text.clock import parse_clock
from kilopost.text.quantities import to_si, unit_of


def clock(text: str) -> float:
    if (seconds := parse_clock(text)) is None:
        raise argparse.ArgumentTypeError(f"'{text}' is not a time such as 7:50")
    return seconds


def duration(text: str) -> float:
    unit = unit_of(text)
    if (unit and unit.dimension != "duration") or (seconds := to_si(text)) <= 0:
        raise argparse.ArgumentTypeError(f"'{text}' is not a duration such as 5min")
    return seconds


def incident(
    text: str,
) -> tuple[tuple[places.Post, places.Post], shared.Span, datetime.date | None]:
    if len(parts := text.split(",")) not in (2, 3):
        raise argparse.ArgumentTypeError(f"'{text}' is not of the form 42.8:43.6,17:45-18:15")
    date = shared.day(parts[2]) if parts[2:] else None
    return places.pair(parts[0]), shared.clock_span(parts[1]), date


def add_corridor(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("the corridor").add_argument
    add(
        "--every",
        type=duration,
        default="5 min",
        metavar="DURATION",
        help="the period of the demand (5 min)",
    )
    for flag in ("--on-ramp", "--off-ramp"):
        purpose = (
            "the stations either side of one; with neither option, ramps are found from the flows"
        )
        add(flag, type=places.pair, action="append", default=[], metavar="FROM:TO", help=purpose)
    add(
        "--incident",
        type=incident,
        action="append",
        default=[],
        metavar="FROM:TO,BEGIN-END[,DATE]",
        help="a known obstruction between two stations",
    )
    add(
        "--hold-inflow",
        type=clock,
        metavar="TIME",
        help="from then on, the inflow is the mean of the half hour before",
    )
    add("--drivers", choices=("europe", "us", "japan"), default="europe", help="(%(default)s)")


@dataclass(frozen=True)
class Day:
    """Times count from its midnight."""

    measured: Loops  # all days, of the stations that are sound
    period: shared.Span
    demand: Demand


def _driven(loops: Loops, period: shared.Span) -> Loops:
    """With the time before it in which the road fills, as far as there are data."""
    return loops.spell(max(period[0] - filling_time(loops.positions), 0), period[1])


def _incidents(loops: Loops, days: int, options: argparse.Namespace) -> list[Incident]:
    if days > 1 and any(date is None for _, _, date in options.incident):
        raise InputError("with several days an --incident needs its date: 4:5,7:45-8:15,2024-03-14")
    return [
        Incident.measured(loops, places.between(loops, ends, options), period)
        for ends, period, date in options.incident
        if date is None or date == loops.date
    ]


def build_days(
    loops: Loops,
    surveyed: Sequence[datetime.date | None],
    others: Sequence[datetime.date],
    options: argparse.Namespace,
) -> tuple[Corridor, list[Day]]:
    """The corridor that the `surveyed` days give, and its demand on them and then on the others."""
    dates = [*surveyed, *others]
    for _, _, date in options.incident:
        if date:
            loops.on(date)  # refuses a day that the data lack

    days = []
    for date in dates:
        day, period = shared.on_day(loops, date, options.period)
        days.append((day, period or (shared.WHOLE_DAY if date else (day.begin, day.end))))
    sound = shared.without_faults(loops, [day.between(*period) for day, period in days], options)
    kept = [loops.station(position) for position in sound.positions]
    days = [(day.at(kept), period) for day, period in days]
    driven = [_driven(*day) for day in days]
    incidents = [_incidents(day, len(dates), options) for day in driven]
    ramps = [
        [places.between(sound, ends, options) for ends in stated]
        for stated in (options.on_ramp, options.off_ramp)
    ]
    corridor = survey(driven[: len(surveyed)], ramps[0], ramps[1], peak_flows(sound))
    return corridor, [
        Day(
            day,
            period,
            derive_demand(
                spell,
                options.every,
                hold_from=options.hold_inflow,
                corridor=corridor,
                incidents=stated,
            ),
        )
        for (day, period), spell, stated in zip(days, driven, incidents, strict=True)
    ]
