"""Constants and text for durations and speeds, and what a script needs of kilopost.text."""

from kilopost.text.characters import legible, plain
from kilopost.text.clock import DAY_S, parse_clock, parse_clock_span
from kilopost.text.quantities import split_quantity, to_si

__all__ = [
    "DAY_S",
    "KM_H",
    "format_clock",
    "format_duration",
    "format_moment",
    "format_roughly",
    "legible",
    "parse_clock",
    "parse_clock_span",
    "plain",
    "split_quantity",
    "to_si",
]

KM_H = 1 / 3.6
MILE = 1609.344

# For scripts: spellings, and their values in s, m, km/h and veh/h.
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


def format_roughly(seconds: float) -> str:
    """`45 s`, `2 min 39 s` or `1 h 20 min`."""
    if round(abs(seconds)) < 100:
        return f"{round(seconds)} s"
    in_hours = abs(seconds) >= 3599.5
    large, small = divmod(round(abs(seconds) / (60 if in_hours else 1)), 60)
    units = ("h", "min") if in_hours else ("min", "s")
    return f"{'-' * bool(seconds < 0)}{large:,} {units[0]}" + (
        f" {small} {units[1]}" if small else ""
    )


def format_moment(seconds: float, clock_start: float | None) -> str:
    """A time in a run: by the clock where a start is given."""
    return format_roughly(seconds) if clock_start is None else format_clock(clock_start + seconds)
