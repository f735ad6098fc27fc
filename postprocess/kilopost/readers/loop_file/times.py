"""When each row of a loop file begins, on the road's own clock, and how long it lasts."""

import datetime
import re
from dataclasses import dataclass
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from kilopost.analysis.loop_data import Floats
from kilopost.errors import InputError
from kilopost.readers.loop_file import days, header
from kilopost.readers.loop_file.form import LoopFormat
from kilopost.readers.loop_file.log import Log
from kilopost.readers.loop_file.roles import CLOCK
from kilopost.text.clock import parse_clock, parse_clock_span
from kilopost.text.dates import EXCEL_DAY_0, split_date, utc_offset
from kilopost.text.numbers import parse_number
from kilopost.units import DAY_S

_UNIX_DAY_0 = datetime.date(1970, 1, 1).toordinal()
_COMPACT = re.compile(
    r"((?:19|20)\d\d)(0\d|1[0-2])([0-3]\d)[T _]?([0-2]\d):?([0-5]\d):?([0-5]\d)?(Z?)"
)
_ASK_ZONE = "give the road's time zone, as in --timezone Europe/Berlin"


@dataclass(frozen=True)
class Times:
    stamps: Floats  # by row: s after the first day's midnight
    begin: float  # of the first period
    period: float
    steps: Floats  # by row: periods from the first
    lengths: Floats  # by row: s, of a time such as `6:30-6:35`; otherwise NaN
    date: datetime.date | None = None  # of the midnight before `begin`


def _in_iso(text: str, column: header.Column, decimal: str, *, has_zone: bool) -> str:
    """`202403010630`, a spreadsheet's days, or Unix time in s to ns, as ISO 8601."""
    if compact := _COMPACT.fullmatch(text):
        return "{}-{}-{}T{}:{}:{}{}".format(*compact.groups("00"))
    number = parse_number(text, decimal) or 0
    if column.factor == DAY_S and 20_000 < number < 80_000:
        return (EXCEL_DAY_0 + datetime.timedelta(seconds=round(number * DAY_S))).isoformat()
    # From 1990 million on, it may be a date and an hour, as 2024030106 is.
    last = 1e10 if re.search("unix|epoch", column.heading.casefold()) else 1.99e9
    for seconds in (number / 1000**power for power in range(4)):
        if 3e8 <= seconds < last:
            if not has_zone:
                raise InputError(f"is a Unix time; {_ASK_ZONE}")
            return datetime.datetime.fromtimestamp(seconds, datetime.UTC).isoformat()
    return text


def _seconds(clock: str, column: header.Column, decimal: str) -> tuple[float, float]:
    """After midnight, and its length where it states one."""
    if (seconds := parse_clock(clock)) is not None:
        return seconds, np.nan
    digits, factor = header.split_unit(clock, "time", column.factor)
    number = parse_number(digits, decimal)
    if number is None and (span := parse_clock_span(clock)):
        if DAY_S / 2 < span[1] - span[0] < DAY_S - 60:
            raise InputError("lasts over 12 hours; write it on the 24-hour clock")
        return span[0], span[1] - span[0]
    if number is None or not 0 <= number < 1e9 or factor == CLOCK:
        raise InputError("is not a time such as 6:30")
    if factor is None:
        raise InputError(
            "has no unit; write it as 6:30, or give --unit time=UNIT, which is s, min or h "
            "from midnight, or d for a spreadsheet's count of days"
        )
    return number * factor, np.nan


def _ends_in_spans(texts: list[str]) -> bool:
    """After a date, -06:05 ends a period if every row's is then as long; otherwise it is a zone."""
    clocks = {split_date(text, zoned=False)[1] for text in texts}
    lengths = {span and span[1] - span[0] for span in map(parse_clock_span, clocks)}
    return None not in lengths and len(lengths) == 1 and len(clocks) > 1


def with_clocks(rows: pd.DataFrame, decimal: str, form: LoopFormat, log: Log) -> pd.DataFrame:
    """One file's rows, with the `date` as text, and the `clock`, `length` and `offset` in s."""
    origin = log.origins[rows.origin.iloc[0]]
    column, has_zone = origin.columns["time"], bool(form.timezone or origin.habits.timezone)
    codes, texts = pd.factorize(rows.time)
    firsts = np.unique(codes, return_index=True)[1]
    zoned, in_utc = not _ends_in_spans(list(texts)), "utc" in column.heading.casefold()
    dates, parsed, causes = np.full(len(texts), "", object), np.full((len(texts), 3), np.nan), set()
    for code, text in enumerate(texts):
        try:
            text = _in_iso(text, column, decimal, has_zone=has_zone)
            dates[code], clock = split_date(text, zoned=zoned)
            offset = utc_offset(text) if zoned else None
            parsed[code, :2] = _seconds(clock, column, decimal)
            parsed[code, 2] = (0 if in_utc else np.nan) if offset is None else offset
        except InputError as error:
            if "--" not in str(error) or str(error) not in causes:  # an option is asked for once
                log.complain(rows.iloc[firsts[code : code + 1]], "time", str(error))
            causes.add(str(error))
            if len(log.problems) > 1000:
                break
    beside = rows.date.map({cell: split_date(cell)[0] or cell for cell in rows.date.unique()})
    return rows.assign(
        date=beside.where(dates[codes] == "", dates[codes]),
        clock=parsed[codes, 0],
        length=parsed[codes, 1],
        offset=parsed[codes, 2],
    )


def _undated(rows: pd.DataFrame, values: Floats, log: Log) -> Floats:
    fullest = (rows.position == rows.position.value_counts().idxmax()).to_numpy()
    if (doubt := days.unclear_day(values[fullest])) is not None:
        cause = (
            "follows a later time, so it may be on the next day; give the rows dates, "
            "write 6:00 of the next day as 30:00, or sort the rows by time"
        )
        log.complain(rows[fullest & (values == doubt)].head(1), "time", cause)
        log.check()
    return days.past_midnight(values, values[fullest])


def _to_local(rows: pd.DataFrame, moments: Floats, form: LoopFormat, log: Log) -> Floats:
    """`moments` are s since day number 0, on the clock of each row's own zone."""
    zone = form.timezone or next((z for o in log.origins if (z := o.habits.timezone)), None)
    zoned = rows.offset.notna().to_numpy()
    if not zoned.any():
        return moments
    if not zone:
        if (rows.offset == 0).all():
            log.note(f"the times are in UTC; for local times, {_ASK_ZONE}")
        return moments
    unix = moments - DAY_S * _UNIX_DAY_0
    cause = f"needs a date from 1970 to 2286, to be put on the clock of {zone}"
    log.complain(rows[zoned & ((unix < 0) | (unix > 1e10))].head(1), "time", cause)
    log.check()
    codes, utc = pd.factorize((moments - rows.offset.to_numpy())[zoned])
    on_clock = ZoneInfo(zone)
    local = (datetime.datetime.fromtimestamp(s - DAY_S * _UNIX_DAY_0, on_clock) for s in utc)
    ahead = np.array([(time.utcoffset() or datetime.timedelta()).total_seconds() for time in local])
    moments[zoned] = (utc + ahead)[codes]
    return moments


def is_repeated(time: datetime.datetime, zone: str | None) -> bool:
    """Whether the clocks go back over it: in the zone, or else on the usual Sundays."""
    if zone:
        first, second = (time.replace(tzinfo=ZoneInfo(zone), fold=fold) for fold in (0, 1))
        return first.timestamp() < second.timestamp()
    on_day = time.day >= 25 if time.month == 10 else time.day <= 7 and time.month in (4, 11)
    return on_day and time.isoweekday() == 7 and 1 <= time.hour < 4


def _period(rows: pd.DataFrame, times: Floats, form: LoopFormat, log: Log) -> tuple[float, Floats]:
    """The usual step between times, and each row's number of steps from the first."""
    steps = pd.Series(np.diff(np.unique(times))).round()
    stated = (*rows.length.dropna()[:1], *(origin.habits.period for origin in log.origins))
    period = next(filter(None, (form.interval, *steps[steps > 0].mode(), *stated)), None)
    if period is None:
        raise InputError(
            "the period is unknown: give rows for two times or more, or --interval with its length"
        )
    offsets = (times - times.min()) / period
    # A time in hours with few decimals is a little off its period's start.
    cause = f"is not a whole number of periods ({period:g} s) from the first"
    log.complain(rows[np.abs(offsets - offsets.round()) > 0.02], "time", cause)
    return float(period), offsets.round()


def read_times(rows: pd.DataFrame, form: LoopFormat, log: Log) -> Times:
    """Of the rows of all the files."""
    lengths = rows.length.to_numpy(copy=True)
    at_end = form.stamped_at_end and bool(np.isnan(lengths).any())
    clocks = rows.clock.to_numpy() + at_end * np.nan_to_num(lengths)
    day = np.nan_to_num(days.dated_days(rows, form, log))
    if rows.date.nunique() == 1:
        clocks = _undated(rows, clocks, log)
    moments = _to_local(rows, clocks + DAY_S * day, form, log)
    is_dated = day.min() >= days.FIRST_DATED
    first = moments.min() // DAY_S if is_dated and rows.offset.notna().any() else day.min()
    stamps = (moments - DAY_S * first).round(1)
    period, steps = _period(rows, stamps, form, log)
    for last in (1, 60):  # 6:00-6:04:59 and 6:00-6:04 name their last second or minute
        lengths[(lengths + last == period) | ((lengths + last) % 300 == 0)] += last
    lengths[lengths == 0] = np.nan
    begin = round(stamps.min()) - at_end * period
    if begin < 0:
        stamps, begin, first = stamps + DAY_S, begin + DAY_S, first - 1
    date = datetime.date.fromordinal(int(first)) if is_dated else None
    return Times(stamps, begin, period, steps, lengths, date)
