"""Quantities and clock times as people write them."""

import re
import unicodedata
from itertools import product

from kilopost.errors import InputError

KM_H = 1 / 3.6
MILE = 1609.344
DAY_S = 86400

# Spellings, and their values in s, m, km/h and veh/h. Loop files' headings use them too.
DURATIONS = {
    "s sec secs second seconds 秒": 1,
    "min mins minute minutes 分": 60,
    "h hr hrs hour hours 時 時間": 3600,
}
LENGTHS = {
    "m metres meters": 1,
    "km kp kilometres kilometers": 1000,
    "mi mile miles": MILE,
    "ft": 0.3048,
}
SPEEDS = {"km/h kmh kph km/hr km/時 km/hour": 1, "m/s": 3.6, "mph mi/h": MILE / 1000}
FLOWS = {
    "veh/h vph veh/hr veh/hour vehicles/h vehicles/hour 台/h 台/時 台/時間": 1,
    "veh/15min 台/15分": 4,
    "veh/5min 台/5分": 12,
    "veh/min 台/分": 60,
    "veh/s": 3600,
}
# The other units that the simulator writes. Cells count as lengths of 1: they only meet cells.
_OTHERS = {
    "m/s2 /s /s2 w/kg veh/m cell cells cell/step cells/step veh/cell": 1,
    "cm %": 0.01,
    "mm ms veh/km ‰": 0.001,
    "ft/s ft/s2": 0.3048,
    "d day days": DAY_S,
    "km/h/s": KM_H,
    "/min": 1 / 60,
    "veh/day": 1 / DAY_S,
    "veh/mi": 1 / MILE,
}


def _in_english(unit: str) -> str:
    return re.sub("台|vehicles?", "veh", unit).replace("車線", "lane")


_SI = {
    _in_english(spelling): factor / per
    for table, per in ((DURATIONS, 1), (LENGTHS, 1), (SPEEDS, 3.6), (FLOWS, 3600), (_OTHERS, 1))
    for spellings, factor in table.items()
    for spelling in spellings.split()
}
_QUANTITY = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*([^\d\s.,:].*|1/\S+)?")
_CLOCK = re.compile(
    r"(午前|午後)?\s*(\d{1,6})[:時](\d\d?)分?(?::?(\d\d?(?:[.,]\d+)?)秒?)?\s*(?:([ap])\.?m\.?)?"
)


def plain(text: str) -> str:
    """Trims text, and turns full-width digits, superscripts and the like into ordinary ones."""
    return unicodedata.normalize("NFKC", text).replace("−", "-").strip()


def legible(text: str) -> str:
    """An argument or a file name that the locale could not decode, read as UTF-8."""
    return text.encode("utf-8", "surrogateescape").decode("utf-8", "replace")


def split_quantity(text: str) -> tuple[float, str] | None:
    """`80 km/h` as (80.0, "km/h"), or None for text that is no quantity."""
    found = _QUANTITY.fullmatch(plain(text))
    return (float(found[1]), _in_english(found[2] or "")) if found else None


def to_si(text: str) -> float:
    """The SI value of a quantity. One given per lane stays per lane."""
    if (seconds := parse_clock(text)) is not None:
        return seconds
    parts = split_quantity(text)
    if parts:
        number, unit = parts
        spelling = unit.lower().replace("^", "").removeprefix("1").removesuffix("/lane")
        factor = _SI.get(spelling) if unit else 1.0
        if factor is not None:
            return number * factor
    raise InputError(f"'{text}' is not a number with a known unit")


def parse_clock(text: str) -> float | None:
    """Seconds after midnight of `6:30`, `06:30:15`, `6:30 PM` or `6時30分`; otherwise None."""
    found = _CLOCK.fullmatch(plain(text).lower())
    if not found:
        return None
    hours, minutes = int(found[2]), int(found[3])
    seconds = float((found[4] or "0").replace(",", "."))
    half = found[1] or found[5]
    if minutes >= 60 or seconds >= 60 or (half and hours > 12):
        return None
    if half:
        hours = hours % 12 + (12 if half in ("p", "午後") else 0)
    return 3600 * hours + 60 * minutes + seconds


def parse_clock_span(text: str) -> tuple[float, float] | None:
    """Both ends of `6:30-6:35`, `6:30～6:35 PM` or `23:55-0:00`, in seconds; otherwise None.

    An end before the start is on the next day. Where only one says AM or PM, the other is in
    whichever half of the day is nearer.
    """
    words = re.split("[-–~〜]", plain(text).lower())
    ends = [end for word in words if (end := parse_clock(word)) is not None]
    if len(words) != 2 or len(ends) != 2:
        return None
    halves = [bool(re.search("[ap午]", word)) for word in words]
    choices = [
        [end % (DAY_S / 2), end % (DAY_S / 2) + DAY_S / 2]
        if any(halves) and not has_half and end < 13 * 3600
        else [end]
        for end, has_half in zip(ends, halves, strict=True)
    ]
    begin, end = min(product(*choices), key=lambda span: (span[1] - span[0]) % DAY_S or DAY_S)
    return begin, begin + (end - begin) % DAY_S if end < begin else end


def format_duration(seconds: float) -> str:
    """`2 h`, `90 min` or `45 s`: in the largest unit that comes out whole."""
    for unit, name in ((3600, "h"), (60, "min")):
        if seconds >= unit and round(seconds, 6) % unit == 0:
            return f"{seconds / unit:,.0f} {name}"
    return f"{seconds:,.10g} s"


def format_clock(seconds: float) -> str:
    """`06:30`, with seconds where there are any. Hours go on past 24."""
    minutes, rest = divmod(round(seconds), 60)
    return f"{minutes // 60:02}:{minutes % 60:02}" + (f":{rest:02}" if rest else "")
