"""A paper's statement, the numbers that test it, and the verdict that follows from them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import stdtrit


class Verdict(StrEnum):
    REPRODUCED = "reproduced"
    CONSISTENT = "consistent"  # it holds, with substitutes for what the paper omits
    CALIBRATED = "calibrated"  # it holds, but was fitted, and so is no evidence
    DIFFERS = "differs"
    UNDECIDABLE = "undecidable"


class Estimate(NamedTuple):
    """A mean and its 95 % interval, which is NaN where the samples give none."""

    mean: float
    low: float
    high: float

    @classmethod
    def of(cls, samples: ArrayLike, risk: float = 0.05) -> "Estimate":
        """Student's interval of independent samples, such as one for each seed."""
        values = np.asarray(samples, dtype=float)
        values = values[np.isfinite(values)]
        if len(values) < 2:
            return cls(float(values[0]) if len(values) else math.nan, math.nan, math.nan)
        half = stdtrit(len(values) - 1, 1 - risk / 2) * values.std(ddof=1) / math.sqrt(len(values))
        mean = float(values.mean())
        return cls(mean, float(mean - half), float(mean + half))

    @classmethod
    def exact(cls, value: float) -> "Estimate":
        return cls(value, value, value)

    def __str__(self) -> str:
        """To two digits of the interval, or fewer where that is under 1 % of the mean."""
        half = round(self.high - self.mean, 7)  # less is rounding error
        if math.isnan(self.mean):
            return "no value"
        if not half > 0:
            return f"{round(self.mean, 7):z.4g}"
        decimals = 1 - math.floor(math.log10(max(half, abs(self.mean) / 100)))
        decimals = max(decimals, -math.floor(math.log10(half)), 0)
        return f"{self.mean:z.{decimals}f} ± {half:.{decimals}f}"


class Expected(NamedTuple):
    """The open range in which a number lies if the statement is true."""

    low: float = -math.inf
    high: float = math.inf

    @classmethod
    def near(cls, value: float, margin: float) -> "Expected":
        return cls(value - margin, value + margin)

    def contains(self, found: Estimate) -> bool:
        return self.low < found.low and found.high < self.high

    def excludes(self, found: Estimate) -> bool:
        return found.high <= self.low or found.low >= self.high

    def __str__(self) -> str:
        if math.isinf(self.high):
            return f"> {self.low:g}"
        return f"< {self.high:g}" if math.isinf(self.low) else f"{self.low:g} to {self.high:g}"


POSITIVE = Expected(low=0)
NEGATIVE = Expected(high=0)
# In per cent. A smaller change is no improvement, and a larger one is not slight.
LEAST_GAIN = 0.5
SLIGHT = 10


class Cell(NamedTuple):
    """A part of a region. Its interval is widened so that all parts hold at 95 % together."""

    name: str
    estimate: Estimate


@dataclass(frozen=True)
class Check:
    label: str
    estimate: Estimate
    unit: str
    expected: Expected
    cells: Sequence[Cell] = ()

    @classmethod
    def of(cls, label: str, samples: ArrayLike, unit: str, expected: Expected) -> "Check":
        return cls(label, Estimate.of(samples), unit, expected)

    @classmethod
    def in_cells(cls, label: str, table: pd.DataFrame, unit: str, expected: Expected) -> "Check":
        """Of a region, given a row for each of its cells and a column for each seed."""
        places = table.index.to_frame().to_dict("records")
        cells = [
            Cell(
                ", ".join(f"{key} {value:g}" for key, value in place.items()),
                Estimate.of(row, 0.05 / len(table)),
            )
            for place, row in zip(places, table.to_numpy(), strict=True)
        ]
        return cls(label, Estimate.of(table.mean()), unit, expected, cells)

    @property
    def strays(self) -> list[Cell]:
        """The cells whose means are not in the range. One that is surely outside comes first."""
        low, high = self.expected
        found = [cell for cell in self.cells if not low < cell.estimate.mean < high]

        def rank(cell: Cell) -> tuple[bool, float]:
            mean = cell.estimate.mean
            return self.expected.excludes(cell.estimate), max(low - mean, mean - high)

        return sorted(found, key=rank, reverse=True)

    @property
    def holds(self) -> bool | None:
        """None where the evidence is not enough. No cell is outweighed by the others."""
        if any(map(self.expected.excludes, [self.estimate, *(c.estimate for c in self.cells)])):
            return False
        return True if self.expected.contains(self.estimate) and not self.strays else None

    def __str__(self) -> str:
        mark = {True: "✓", False: "✗", None: "?"}[self.holds]
        text = f"{self.label}: {self.estimate} {self.unit}".strip() + f" ({self.expected} {mark})"
        if strays := self.strays:
            name, estimate = strays[0]
            text += f"; {len(strays)} of {len(self.cells)} cells outside, as {estimate} at {name}"
        return text


@dataclass(frozen=True)
class Claim:
    figures: str  # the paper's
    statement: str
    size: str
    checks: Sequence[Check]
    chosen: str = ""  # a reading of the paper that it needs, and that was taken because it fits
    fitted: bool = False  # the substitutes were calibrated to it

    def verdict(self, *, substitutes: bool) -> Verdict:
        outcomes = {check.holds for check in self.checks}
        if False in outcomes:
            return Verdict.DIFFERS
        if outcomes != {True}:
            return Verdict.UNDECIDABLE
        if self.fitted:
            return Verdict.CALIBRATED
        return Verdict.CONSISTENT if substitutes or self.chosen else Verdict.REPRODUCED
