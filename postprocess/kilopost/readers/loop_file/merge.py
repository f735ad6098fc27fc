"""From the readings of all the files to one reading for each period, station and lane."""

import datetime

import numpy as np
import pandas as pd

from kilopost.analysis.loop_data import Posts
from kilopost.readers.loop_file.form import LoopFormat
from kilopost.readers.loop_file.header import listed
from kilopost.readers.loop_file.log import MOST_PROBLEMS, Log
from kilopost.readers.loop_file.roles import FLOW_ROLES, MEASURES
from kilopost.readers.loop_file.times import Times, is_repeated
from kilopost.readers.loop_file.values import MOST, OUT_OF_RANGE
from kilopost.units import format_clock

KEY = ["step", "site", "lane"]


def _check_periods(rows: pd.DataFrame, period: float, log: Log) -> None:
    """A station that counts over longer periods than the others would get too high a flow."""
    counts = rows[rows.flow_is_count & rows.length.isna()] if "flow" in rows else rows[:0]
    least = min(np.diff(np.unique(rows.step)), default=1)  # over 1 only with a given interval
    for part, key, what, advice in (
        (counts, "site", "station", "give flows in veh/h instead of counts"),
        (rows, "file", "file", "give files of one period"),
    ):
        for _, own in part[[key, "step"]].groupby(key):
            gaps = np.diff(np.unique(own.step))
            if len(gaps) > 1 and gaps.min() > least and (key == "site" or rows.file.nunique() > 1):
                cause = (
                    f"is from a {what} with a row every {gaps.min() * period:g} s, but others have "
                    f"one every {least * period:g} s; {advice}"
                )
                log.complain(rows.loc[own.index[:1]], "time", cause)
        log.check()


def as_flows(rows: pd.DataFrame, times: Times, log: Log) -> pd.DataFrame:
    """A count becomes a flow over the seconds for which its row counted."""
    _check_periods(rows, times.period, log)
    per_hour = 3600 / np.nan_to_num(times.lengths, nan=times.period)
    for role in (role for role in MOST if role in rows):
        values = rows[role]
        if role in FLOW_ROLES:
            values = values.mask(rows[f"{role}_is_count"], values * per_hour)
        is_odd = (values < 0) | (values > MOST[role])
        log.complain(rows[is_odd & ~log.by_publisher(rows)], role, OUT_OF_RANGE)
        if is_odd.any():
            log.note(f"{is_odd.sum():,} values of {role} are out of range, and count as missing")
        rows = rows.assign(**{role: values.mask(is_odd)})
    log.check()
    return rows


def without_twins(rows: pd.DataFrame, names: list[str], log: Log) -> pd.DataFrame:
    """Where a publisher has two stations in one place, the one that counts more is kept."""
    whole = [i for i, o in enumerate(log.origins) if o.habits.publisher and o.habits.whole_stations]
    own = rows[rows.origin.isin(whole)]
    by_place = own.groupby(["site", "place"]).flow.sum().reset_index()
    by_place["name"] = [names[place] for place in by_place.place]
    totals = (
        by_place.groupby(["site", "name"])
        .flow.sum()
        .sort_values(ascending=False, kind="stable")
        .reset_index()
    )
    twins = totals[totals.duplicated("site")]
    if twins.empty:
        return rows
    log.note(f"left out, as another station is in the same place: {listed(twins.name, 8)}")
    return rows[~rows.place.isin(by_place.merge(twins, on=["site", "name"]).place)]


def _without_repeated_hour(
    rows: pd.DataFrame, times: Times, form: LoopFormat, log: Log
) -> pd.DataFrame:
    """Of the hour that comes twice when the clocks go back, the first is kept."""
    if times.date is None:
        return rows
    midnight = datetime.datetime.combine(times.date, datetime.time())
    earlier_first = rows.sort_values("offset", ascending=False, kind="stable")
    turn = earlier_first.groupby([*KEY, "file"]).cumcount()
    second = earlier_first[turn == 1]
    moments = {s: midnight + datetime.timedelta(seconds=s) for s in second.stamp.unique()}
    repeated = [s for s, moment in moments.items() if is_repeated(moment, form.timezone)]
    for day in sorted({moments[s].date() for s in repeated}):
        log.note(f"the clocks went back on {day}; the hour that came again is left out")
    return rows.drop(index=second.index[second.stamp.isin(repeated)])


def _complain_of_twice(rows: pd.DataFrame, posts: Posts, advice: str, log: Log) -> None:
    for i in range(min(len(rows), MOST_PROBLEMS + 1)):
        place, clock = posts.label(rows.position.iloc[i]), format_clock(rows.stamp.iloc[i])
        log.complain(rows.iloc[i : i + 1], "time", f"comes twice at {place} ({clock}){advice}")
    log.check()


def merged(
    rows: pd.DataFrame, times: Times, posts: Posts, form: LoopFormat, log: Log
) -> pd.DataFrame:
    """Files may overlap where they agree, and one may hold what another lacks."""
    if not rows.duplicated(KEY).any():
        return rows
    rows = _without_repeated_hour(rows, times, form, log)
    again = rows.duplicated([*KEY, "file"])
    is_slip = rows.duplicated([*KEY, "file", "place"]) & log.by_publisher(rows)
    advice = "; rows of one time and place must differ in their lane, direction or kind"
    _complain_of_twice(rows[again & ~is_slip], posts, advice, log)
    if is_slip.any():
        log.note(f"{is_slip.sum():,} rows repeat the time of a row above, and are left out")
    rows = rows[~again]
    groups = rows.groupby(KEY, sort=False)
    for role in (role for role in MEASURES if role in rows):
        differs = (rows[role] - groups[role].transform("first")).abs() > 1e-6
        _complain_of_twice(rows[differs], posts, f", with another {role} in another file", log)
    flags = [column for column in rows.columns if column.endswith("_per_lane")]
    first = groups.first()
    first[flags] = groups[flags].any()
    return first.reset_index()
