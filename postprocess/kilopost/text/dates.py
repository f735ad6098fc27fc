"""Dates as people write them."""

import datetime
import re
from collections.abc import Collection

_DATE = r"\d{1,4}[-/.年]\d\d?[-/.月]\d{1,4}|\d\d?[- ][A-Za-z]{3}[- ]\d{2,4}"
_ZONE = r"Z|UTC|GMT|[-+]\d\d:?\d\d|(?<=:\d\d:\d\d)[-+]\d\d"
_DATED = re.compile(rf"({_DATE})日?[T ,]*(.*?)({_ZONE})?")
EXCEL_DAY_0 = datetime.datetime(1899, 12, 30)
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


ORDERS = {
    "dmy": ("%d %m %Y", "%d %m %y", "%d%m%Y"),
    "mdy": ("%m %d %Y", "%m %d %y", "%m%d%Y"),
    "ymd": ("%y %m %d", "%y%m%d"),
}


def split_date(cell: str, *, zoned: bool = True) -> tuple[str, str]:
    """`2024-03-01 6:30` as its date and its time. The date is empty where there is none."""
    dated = _DATED.fullmatch(cell)
    if not dated:
        return "", cell
    return dated[1], (dated[2] or "0:00") + ("" if zoned else dated[3] or "")


def utc_offset(cell: str) -> int | None:
    """Seconds by which the zone that ends `2024-03-01T06:30+01:00` is ahead of UTC."""
    if not (dated := _DATED.fullmatch(cell)) or not (zone := dated[3]):
        return None
    digits = re.sub(r"\D", "", zone).ljust(4, "0")
    return (3600 * int(digits[:2]) + 60 * int(digits[2:])) * (-1 if zone[0] == "-" else 1)


def _day(date: str, shape: str, layout: str) -> int | None:
    parts = " ".join(re.findall(r"\d+|[A-Za-z]+", date))
    try:
        day = datetime.datetime.strptime(parts, layout).toordinal()
    except ValueError:
        return None
    return day if re.fullmatch(shape, date) else None


def day_numbers(dates: Collection[str], order: str | None = None) -> dict[str, int | None]:
    """Each date's day, in the one layout that fits the most; None where that does not tell.

    `order`, one of ORDERS, is that of the dates that do not begin with a year of four digits.
    """
    if all(re.fullmatch(r"\d{5}", date) for date in dates):  # a spreadsheet's own count of days
        return {date: int(date) + EXCEL_DAY_0.toordinal() for date in dates}
    excel = {date: found for date in dates if (found := _EXCEL_DAY.fullmatch(date))}
    if len(excel) == len(dates):
        return {date: int("".join(found.groups("")) or 0) for date, found in excel.items()}
    layouts = list(_LAYOUTS)
    if order:
        layouts = [layout for layout in layouts if layout[1] not in ("%d %m %Y", "%m %d %Y")]
        layouts += [(r"(?!(19|20)\d{6}).*", layout) for layout in ORDERS[order]]
    readings = [{date: _day(date, *layout) for date in dates} for layout in layouts]
    fits = [sum(day is not None for day in reading.values()) for reading in readings]
    best, *rivals = (r for r, fit in zip(readings, fits, strict=True) if fit == max(fits))
    return {d: day if all(r[d] == day for r in rivals) else None for d, day in best.items()}
