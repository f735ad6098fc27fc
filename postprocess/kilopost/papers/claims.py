"""A paper's statement, the numbers that test it, and the verdict that follows from them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import stdtrit


class Verdict(StrEnum):
    REPRODUCED = "reproduced"
    CONSISTENT = "consistent"  # it holds, with substitutes for what the paper omits
    DIFFERS = "differs"
    UNDECIDABLE = "undecidable"


class Estimate(NamedTuple):
    """A mean and its 95 % interval, which is NaN where the samples give none."""

    mean: float
    low: float
    high: float

    @classmethod
    def of(cls, samples: ArrayLike) -> "Estimate":
        """Student's interval of independent samples, such as one for each seed."""
        values = np.asarray(samples, dtype=float)
        values = values[np.isfinite(values)]
        if len(values) < 2:
            return cls(float(values[0]) if len(values) else math.nan, math.nan, math.nan)
        half = stdtrit(len(values) - 1, 0.975) * values.std(ddof=1) / math.sqrt(len(values))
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

    def __str__(self) -> str:
        if math.isinf(self.high):
            return f"> {self.low:g}"
        return f"< {self.high:g}" if math.isinf(self.low) else f"{self.low:g} to {self.high:g}"


POSITIVE = Expected(low=0)
NEGATIVE = Expected(high=0)


@dataclass(frozen=True)
class Check:
    label: str
    estimate: Estimate
    unit: str
    expected: Expected

    @classmethod
    def of(cls, label: str, samples: ArrayLike, unit: str, expected: Expected) -> "Check":
        return cls(label, Estimate.of(samples), unit, expected)

    @property
    def holds(self) -> bool | None:
        """None where the interval lies partly in the expected range, or is missing."""
        found, expected = self.estimate, self.expected
        if expected.low < found.low and found.high < expected.high:
            return True
        return False if found.high <= expected.low or found.low >= expected.high else None

    def __str__(self) -> str:
        mark = {True: "✓", False: "✗", None: "?"}[self.holds]
        return f"{self.label}: {self.estimate} {self.unit}".strip() + f" ({self.expected} {mark})"


@dataclass(frozen=True)
class Claim:
    figures: str  # the paper's
    statement: str
    size: str
    checks: Sequence[Check]

    def verdict(self, *, substitutes: bool) -> Verdict:
        outcomes = {check.holds for check in self.checks}
        if False in outcomes:
            return Verdict.DIFFERS
        if outcomes != {True}:
            return Verdict.UNDECIDABLE
        return Verdict.CONSISTENT if substitutes else Verdict.REPRODUCED
