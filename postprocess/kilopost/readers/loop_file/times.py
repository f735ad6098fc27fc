"""When each row of a loop file begins, and how long it lasts."""

import datetime
from dataclasses import dataclass

import numpy as np
import pandas as pd

from kilopost.analysis.loop_data import Floats
from kilopost.errors import InputError
from kilopost.readers.loop_file import days, header
from kilopost.readers.loop_file.cells import Cells
from kilopost.text.clock import parse_clock, parse_clock_span
from kilopost.text.dates import day_numbers, split_date
from kilopost.text.numbers import parse_number
from kilopost.units import DAY_S


@dataclass(frozen=True)
class Times:
    stamps: Floats  # by row: s after the first day's midnight
    begin: float  # of the first period
    period: float
    steps: Floats  # by row: periods from the first
    lengths: Floats  # by row: s, of a time such as `6:30-6:35`; otherwise NaN
    date: datetime.date | None  # of the first midnight


def _clocks(cells: Cells) -> tuple[list[str], list[str]]:
    """Each row's date and time of day."""
    texts = cells.text("time")
    # After a date, -06:05 ends a period if every row's is then as long; otherwise it is a zone.
    parts = {text: split_date(text, zoned=False) for text in set(texts)}
    spans = (parse_clock_span(clock) for _, clock in parts.values())
    lengths = {span and span[1] - span[0] for span in spans}
    if None in lengths or len(lengths) > 1 or len({clock for _, clock in parts.values()}) < 2:
        parts = {text: split_date(text) for text in parts}
    column = cells.text("date") if "date" in cells.columns else [""] * len(texts)
    dates = [parts[text][0] or date for text, date in zip(texts, column, strict=True)]
    return dates, [parts[text][1] for text in texts]


def _seconds(cells: Cells, clocks: list[str]) -> tuple[Floats, Floats]:
    """Each row's seconds after its midnight, and its length where it states one."""
    values, lengths = np.full((2, len(clocks)), np.nan)
    for i, clock in enumerate(clocks):
        digits, factor = header.split_unit(clock, "time", cells.columns["time"].factor)
        number = parse_number(digits, cells.decimal)
        if (seconds := parse_clock(clock)) is not None:
            values[i] = seconds
        elif number is None and (span := parse_clock_span(clock)):
            values[i], lengths[i] = span[0], span[1] - span[0]
            if DAY_S / 2 < lengths[i] < DAY_S - 60:
                cells.complain("time", i, "lasts over 12 hours; write it on the 24-hour clock")
        elif number is None or not 0 <= number < 1e10 or factor == header.CLOCK:
            cells.complain("time", i, "is not a time such as 6:30")
        elif factor is None:
            cause = "has no unit; write it as 6:30, or give one, such as --unit time=min"
            cells.complain("time", i, cause)
            break
        else:
            values[i] = number * factor
    cells.check()
    return values, lengths


def _on_their_days(cells: Cells, values: Floats, dates: list[str]) -> Floats:
    if len(set(dates)) == 1:
        stations = np.array(cells.text("position"))
        fullest = stations == pd.Series(stations).value_counts().idxmax()
        if (doubt := days.unclear_day(values[fullest])) is not None:
            cause = (
                "follows a later time, so it may be on the next day; give the rows dates, "
                "write 6:00 of the next day as 30:00, or sort the rows by time"
            )
            cells.complain("time", int((fullest & (values == doubt)).argmax()), cause)
            cells.check()
        return days.past_midnight(values, values[fullest])
    numbers = day_numbers(set(dates))
    for date in (date for date, number in numbers.items() if number is None):
        cause = (
            f"the date '{date}' is unclear; write several days as YYYY-MM-DD"
            if date
            else "there is no date, but other rows have one; write it in every row"
        )
        cells.problems.append((cells.rows[dates.index(date)].line, cause))
    cells.check()
    found = np.array([numbers[date] for date in dates], dtype=float)
    return np.asarray(values + DAY_S * (found - found.min()))


def _period(cells: Cells, times: Floats) -> tuple[float, Floats]:
    """The usual step between times, and each row's number of steps from the first."""
    steps = pd.Series(np.diff(np.unique(times))).round()
    if not (steps > 0).any():
        raise InputError("the period is unknown: the file needs rows for two times or more")
    period = float(steps[steps > 0].mode().iloc[0])
    offsets = (times - times.min()) / period
    # A time in hours with few decimals is a little off its period's start.
    for i in np.flatnonzero(np.abs(offsets - offsets.round()) > 0.02):
        cells.complain(
            "time", int(i), f"is not a whole number of periods ({period:g} s) from the first"
        )
    return period, offsets.round()


def read_times(cells: Cells, *, at_end: bool) -> Times:
    """`at_end` says that a single time is when its period ends."""
    dates, clocks = _clocks(cells)
    values, lengths = _seconds(cells, clocks)
    at_end = at_end and bool(np.isnan(lengths).any())
    values += at_end * np.nan_to_num(lengths)
    stamps = _on_their_days(cells, values, dates).round(1)
    period, steps = _period(cells, stamps)
    for last in (1, 60):  # 6:00-6:04:59 and 6:00-6:04 name their last second or minute
        lengths[(lengths + last == period) | ((lengths + last) % 300 == 0)] += last
    lengths[lengths == 0] = np.nan
    begin = round(stamps.min()) - at_end * period
    first = min(day or 0 for day in day_numbers(set(dates)).values())
    date = datetime.date.fromordinal(first - (begin < 0)) if first > 100_000 else None
    return Times(stamps, begin if begin >= 0 else begin + DAY_S, period, steps, lengths, date)
