"""Numbers as people write them, with either decimal mark and with or without thousands."""

import math
import re

from kilopost.text.characters import in_ascii


def _pattern(decimal: str) -> re.Pattern[str]:
    other = "." if decimal == "," else ","
    # Before an exponent, as in 1,234e5, a single mark is the decimal one.
    grouped = rf"(?!\d+[{other}]\d+[eE])[1-9]\d{{0,2}}(?P<mark>[{other} '])\d{{3}}"
    whole = rf"\d+|{grouped}(?:(?P=mark)\d{{3}})*"
    return re.compile(
        rf"(?P<digits>[-+]?(?:(?:{whole})(?:[{decimal}]\d*)?|[{decimal}]\d+))"
        r"(?:[eE](?P<exponent>[-+]?\d{1,5}))?"
    )


_NUMBER = {mark: _pattern(mark) for mark in ".,"}
_CHAINAGE = re.compile(r"(?:km?|kp|pk)? ?(\d+) ?\+ ?(\d{2,3})([.,]\d+)?", re.IGNORECASE)


def fitting_marks(text: str) -> list[str]:
    """The decimal marks with which the text is a number: both for `1,140`."""
    return [mark for mark, pattern in _NUMBER.items() if pattern.fullmatch(in_ascii(text))]


def parse_chainage(text: str, *, in_feet: bool = False) -> float | None:
    """Metres of `12+345`, in km and m; or of `123+45`, in hundreds of feet and feet."""
    found = _CHAINAGE.fullmatch(in_ascii(text))
    if not found or len(found[2]) != (2 if in_feet else 3):
        return None
    return float("".join(found.groups("")).replace(",", ".")) * (0.3048 if in_feet else 1)


def parse_number(text: str, decimal: str | None = None, power_of_ten: int = 0) -> float | None:
    """The power of ten is applied to the digits, before they are rounded.

    Unless `decimal` names the mark, it is a point, or a comma that cannot be grouping thousands.
    """
    if decimal is None:
        marks = fitting_marks(text)
        if not marks or (len(marks) == 2 and "," in in_ascii(text)):
            return None
        decimal = marks[0]
    found = _NUMBER[decimal].fullmatch(in_ascii(text))
    if not found:
        return None
    digits, mark, exponent = found.groups("")
    value = float(
        f"{digits.replace(mark, '').replace(',', '.')}e{int(exponent or 0) + power_of_ten}"
    )
    return value if math.isfinite(value) else None
