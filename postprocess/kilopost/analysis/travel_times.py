"""Travel times by the time of departure."""

from collections.abc import Sequence

import pandas as pd


def by_departure(rows: pd.DataFrame, period_s: float, by: Sequence[str] = ()) -> pd.DataFrame:
    """Of rows of travel_times.csv: for each period, and each value of the columns `by`, the number
    of `vehicles`, how many are `unfinished`, `mean_s` and `p95_s` (the nearest rank).
    """
    rows = rows.assign(
        begin_s=rows.departure_s // period_s * period_s, unfinished=1 - rows.finished
    )
    rows = rows.sort_values("travel_time_s")
    keys = [*by, "begin_s"]
    groups = rows.groupby(keys, observed=True)
    is_late = groups.cumcount() + 1 >= 0.95 * groups.travel_time_s.transform("size")
    table = groups.agg(
        vehicles=("travel_time_s", "size"),
        unfinished=("unfinished", "sum"),
        mean_s=("travel_time_s", "mean"),
    )
    late = rows[is_late].groupby(keys, observed=True).travel_time_s.min()
    return table.assign(p95_s=late).reset_index()
