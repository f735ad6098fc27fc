"""Which day each row of a loop file belongs to, where no dates say so."""

import numpy as np
import pandas as pd

from kilopost.analysis.loop_data import Floats
from kilopost.units import DAY_S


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
