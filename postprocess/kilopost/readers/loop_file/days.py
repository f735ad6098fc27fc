"""Which day each row of a loop file belongs to, by its date or by the order of the rows."""

import numpy as np
import pandas as pd

from kilopost.analysis.loop_data import Floats
from kilopost.readers.loop_file.form import LoopFormat
from kilopost.readers.loop_file.log import Log
from kilopost.text.dates import day_numbers
from kilopost.units import DAY_S

FIRST_DATED = 100_000  # below it, a day number counts from an unknown day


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


def _in_usual_order(dates: set[str], order: str, log: Log) -> dict[str, int | None]:
    """Unless the other order puts the days closer together."""
    usual, other = (day_numbers(dates, o) for o in (order, {"mdy": "dmy", "dmy": "mdy"}[order]))
    spans = [np.ptp([day or 0 for day in reading.values()]) for reading in (usual, other)]
    if spans[0] > spans[1]:
        return {}
    log.note(f"dates are read in the publisher's order, {order} (see --date-order)")
    return usual


def dated_days(rows: pd.DataFrame, form: LoopFormat, log: Log) -> Floats:
    """Each row's day number; NaN if all have the same date, and that is unclear."""
    days, every = np.full(len(rows), np.nan), set(rows.date.unique())
    for _, own in rows.groupby("file"):
        habits, dates = log.origins[own.origin.iloc[0]].habits, set(own.date.unique())
        numbers = day_numbers(dates, form.date_order or habits.date_order)
        if None in numbers.values() and not form.date_order:
            numbers = day_numbers(every)  # another file may show the order
            if None in numbers.values() and habits.usual_date_order:
                numbers |= _in_usual_order(every, habits.usual_date_order, log)
        days[own.index] = own.date.map(numbers).astype(float)
    advice = "give --date-order dmy, mdy or ymd, or write it as YYYY-MM-DD"
    unclear = np.isnan(days) | ((days < FIRST_DATED) & (days >= FIRST_DATED).any())
    if len(every) > 1:
        for row in rows[unclear].drop_duplicates("date").to_dict("records"):
            cause = (
                f"the date '{row['date']}' is unclear; {advice}"
                if row["date"]
                else "there is no date, but other rows have one; write it in every row"
            )
            log.problem(log.origins[row["origin"]].file, row["line"], cause)
        log.check()
    elif unclear.any():
        log.note(f"the date '{every.pop()}' is unclear, and is not used; to use it, {advice}")
    return days
