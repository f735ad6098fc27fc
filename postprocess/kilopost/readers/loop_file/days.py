"""Which day each row of a loop file belongs to."""

import datetime
import re
from collections.abc import Collection

import numpy as np
import pandas as pd

from kilopost.analysis.loop_data import Floats
from kilopost.units import DAY_S

_DATE = r"\d{1,4}[-/.年]\d\d?[-/.月]\d{1,4}|\d\d?[- ][A-Za-z]{3}[- ]\d{2,4}"
_DATED = re.compile(rf"({_DATE})日?[T ,]*(.*?)(Z|[-+]\d\d:?\d\d)?")
# Excel shows hours past 24 as days of January 1900, and earlier ones as its day 0 or with no date.
_EXCEL_DAY = re.compile(r"1900\D0?1\D(\d\d?)日?|0?1\D(\d\d?)\D1900|(\d\d?)\D0?1\D1900|")
# A layout's shape, and its format once the parts are joined by spaces.
_LAYOUTS = (
    (r"\d{4}\D.*", "%Y %m %d"),
    (r"\d{8}", "%Y%m%d"),
    (r"\d\d?\D.*\D\d{4}", "%d %m %Y"),
    (r"\d\d?[-/].*\D\d{4}", "%m %d %Y"),  # nobody puts the month first with dots
    (r".*\D\d{4}", "%d %b %Y"),
    (r".*\D\d\d", "%d %b %y"),
)


def split_date(cell: str, *, zoned: bool = True) -> tuple[str, str]:
    """`2024-03-01 6:30` as its date and its time. The date is empty where there is none."""
    dated = _DATED.fullmatch(cell)
    if not dated:
        return "", cell
    return dated[1], (dated[2] or "0:00") + ("" if zoned else dated[3] or "")


def _day(date: str, shape: str, layout: str) -> int | None:
    parts = " ".join(re.findall(r"\d+|[A-Za-z]+", date))
    try:
        day = datetime.datetime.strptime(parts, layout).toordinal()
    except ValueError:
        return None
    return day if re.fullmatch(shape, date) else None


def day_numbers(dates: Collection[str]) -> dict[str, int | None]:
    """Each date's day, in the one layout that fits the most; None where that does not tell."""
    if all(re.fullmatch(r"\d{5}", date) for date in dates):  # a spreadsheet's own count of days
        return {date: int(date) for date in dates}
    excel = {date: found for date in dates if (found := _EXCEL_DAY.fullmatch(date))}
    if len(excel) == len(dates):
        return {date: int("".join(found.groups("")) or 0) for date, found in excel.items()}
    readings = [{date: _day(date, *layout) for date in dates} for layout in _LAYOUTS]
    fits = [sum(day is not None for day in reading.values()) for reading in readings]
    best, *rivals = (r for r, fit in zip(readings, fits, strict=True) if fit == max(fits))
    return {d: day if all(r[d] == day for r in rivals) else None for d, day in best.items()}


def _gaps(order: Floats) -> tuple[float, float, float] | None:
    """Of times that rise, fall back once and stay below the first; otherwise None.

    The gap between the two parts if midnight lies between them, the gap if they are one day's rows
    in another order, and the longest gap that is no break in the data.
    """
    steps = np.diff(order)
    if (steps < 0).sum() != 1 or order[-1] >= order[0] or steps.min() <= -DAY_S:
        return None
    usual = min(steps[steps > 0], default=0)
    return DAY_S + steps.min(), order[0] - order[-1], max(3600, usual)


def past_midnight(times: Floats, of_one_station: Floats) -> Floats:
    """One day's times, with hours past 24 where a station's rows run from 23:55 on to 0:00."""
    rows = pd.unique(of_one_station)
    for order in (rows, rows[::-1]) if len(rows) > 2 else (rows,):  # the latest may come first
        if (gaps := _gaps(order)) and gaps[0] <= gaps[2]:
            return np.where(times < (order[0] + order[-1]) / 2, times + DAY_S, times)
    return times


def unclear_day(of_one_station: Floats) -> float | None:
    """A time that may be earlier that day or on the next, as 6:00 after 22:00 and 22:05."""
    order = pd.unique(of_one_station)
    is_unclear = len(order) > 2 and (gaps := _gaps(order)) and min(gaps[:2]) > gaps[2]
    return float(order.min()) if is_unclear else None
