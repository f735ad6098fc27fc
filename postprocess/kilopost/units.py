"""Constants and text for durations and speeds, and what a script needs of kilopost.text."""

from kilopost.text.clock import DAY_S, parse_clock, parse_clock_span
from kilopost.text.quantities import split_quantity, to_si

__all__ = [
    "DAY_S",
    "KM_H",
    "format_clock",
    "format_duration",
    "parse_clock",
    "parse_clock_span",
    "split_quantity",
    "to_si",
]

KM_H = 1 / 3.6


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
