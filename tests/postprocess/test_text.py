"""The cases of tests/text_cases.yaml, which the simulator's own readers must pass too."""

from pathlib import Path

import pytest
import yaml

from kilopost import InputError
from kilopost.text.characters import without_apostrophe
from kilopost.text.clock import DAY_S, parse_clock, parse_clock_span
from kilopost.text.dates import day_numbers, split_date
from kilopost.text.encoding import decode
from kilopost.text.numbers import parse_number
from kilopost.text.quantities import UNITS, to_si, unit_of

CASES = yaml.load((Path(__file__).parents[1] / "text_cases.yaml").read_bytes(), yaml.BaseLoader)
QUANTITIES = [
    (dimension, value, basis, text)
    for dimension, rows in CASES["quantities"].items()
    for value, basis, texts in rows
    for text in texts
]


def number(expected):
    return None if expected == "refused" else float(expected)


def each_text(table):
    return [(number(value), text) for value, texts in CASES[table] for text in texts]


@pytest.mark.parametrize(("digits", "text"), CASES["encodings"])
def test_encodings(digits, text):
    if text == "refused":
        with pytest.raises(InputError):
            decode(bytes.fromhex(digits))
    else:
        assert decode(bytes.fromhex(digits)) == text


@pytest.mark.parametrize(("text", "point", "comma"), CASES["numbers"])
def test_numbers(text, point, comma):
    assert (parse_number(text, "."), parse_number(text, ",")) == (number(point), number(comma))
    unnamed = point if point != "refused" else comma
    is_ambiguous = "refused" not in (point, comma) and "," in text
    assert parse_number(text) == (None if is_ambiguous else number(unnamed))


@pytest.mark.parametrize(("dimension", "value", "basis", "text"), QUANTITIES)
def test_quantities(dimension, value, basis, text):
    if value == "refused":
        with pytest.raises(InputError):
            to_si(text)
        return
    assert to_si(text) == float(value)
    if ":" not in text:
        assert (unit_of(text).dimension, unit_of(text).basis) == (dimension, basis)


def test_every_unit_has_a_case():
    tested = {unit_of(text) for _, value, _, text in QUANTITIES if value != "refused"}
    assert set(UNITS) - tested == set()


@pytest.mark.parametrize(("seconds", "text"), each_text("clock_times"))
def test_clock_times(seconds, text):
    assert parse_clock(text) == seconds


@pytest.mark.parametrize(("start", "text"), each_text("periods"))
def test_periods(start, text):
    span = parse_clock_span(text)
    assert (span and span[0]) == start


@pytest.mark.parametrize(("first", "second", "apart"), CASES["dates"])
def test_dates(first, second, apart):
    dates, clocks = zip(split_date(first), split_date(second), strict=True)
    days = day_numbers(dates)
    if apart == "refused":
        assert None in days.values()
    else:
        begin, end = (DAY_S * days[d] + parse_clock(c) for d, c in zip(dates, clocks, strict=True))
        assert end - begin == float(apart)


@pytest.mark.parametrize(("cell", "name"), CASES["names"])
def test_names(cell, name):
    assert without_apostrophe(cell) == name
