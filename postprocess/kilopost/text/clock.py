"""Clock times and periods as people write them."""

import re
from itertools import product

from kilopost.text.characters import in_ascii
from kilopost.text.notation import NOTATION

DAY_S = 86400

_CLOCK = re.compile(
    r"(?:(?P<before>午前|午後)\s*|(?=\d+[:時]))(?P<hours>\d{1,6})"
    r"(?:時台?|[:時](?P<minutes>\d\d?)(?:分|[:分](?P<seconds>\d\d?(?:[.,]\d*)?)秒?)?)?"
    r"\s*(?:(?P<after>[ap])\.?m\.?)?"
)
_DASH = re.compile("|".join(map(re.escape, NOTATION["span_dashes"])))


def parse_clock(text: str) -> float | None:
    """Seconds after midnight of `6:30`, `06:30:15`, `6:30 PM` or `6時30分`; otherwise None."""
    found = _CLOCK.fullmatch(in_ascii(text).lower())
    if not found:
        return None
    hours, minutes = int(found["hours"]), int(found["minutes"] or 0)
    seconds = float((found["seconds"] or "0").replace(",", "."))
    halves = {12 * (word in ("p", "午後")) for word in found.group("before", "after") if word}
    if minutes >= 60 or seconds >= 60 or len(halves) > 1 or (halves and hours > 12):
        return None
    if halves:
        hours = hours % 12 + halves.pop()
    return 3600 * hours + 60 * minutes + seconds


def split_span(text: str) -> list[str]:
    return _DASH.split(in_ascii(text).lower())


def parse_clock_span(text: str) -> tuple[float, float] | None:
    """Both ends of `6:30-6:35`, `6:30～6:35 PM` or `23:55-0:00`, in seconds; otherwise None.

    An end before the start is on the next day. Where only one says AM or PM, the other is in
    whichever half of the day is nearer.
    """
    words = split_span(text)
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
