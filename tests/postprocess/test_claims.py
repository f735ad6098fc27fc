"""The statistics and verdicts behind the checks of the papers, on numbers with known answers."""

import math

import numpy as np
import pandas as pd
import pytest

from kilopost.papers.beyond import breakdown_minute
from kilopost.papers.claims import NEGATIVE, POSITIVE, Check, Claim, Estimate, Expected
from kilopost.papers.matsuyama import wave_speed
from kilopost.papers.study import hump_heights, peaks, slopes, spans


def test_the_interval_is_students():
    # Mean 2 and SD 1; tables give t = 4.303 for two degrees of freedom.
    half = 4.303 / math.sqrt(3)
    assert Estimate.of([1, 2, math.nan, 3]) == pytest.approx((2, 2 - half, 2 + half), abs=1e-3)


@pytest.mark.parametrize(
    ("samples", "expected", "holds"),
    [
        ([10, 11, 12], POSITIVE, True),
        ([10, 11, 12], NEGATIVE, False),
        ([1, 2, 3], POSITIVE, None),
        ([10, 11, 12], Expected.near(11, 3), True),
        ([10, 11, 12], Expected.near(11, 1), None),
        ([0, 0, 0], POSITIVE, False),
        ([5], POSITIVE, None),
        ([], POSITIVE, None),
    ],
)
def test_a_check_needs_its_whole_interval(samples, expected, holds):
    assert Check.of("", samples, "", expected).holds is holds


@pytest.mark.parametrize(
    ("samples", "substitutes", "verdict"),
    [
        ([[5, 5], [6, 6]], False, "reproduced"),
        ([[5, 5], [6, 6]], True, "consistent"),
        ([[5, 5], [-1, 2]], False, "undecidable"),
        ([[5, 5], [-1, 2], [-5, -5]], True, "differs"),
        ([], False, "undecidable"),
    ],
)
def test_the_worst_check_gives_the_verdict(samples, substitutes, verdict):
    claim = Claim("", "", "", [Check.of("", values, "", POSITIVE) for values in samples])
    assert claim.verdict(substitutes=substitutes) == verdict


@pytest.mark.parametrize(
    ("basis", "samples", "verdict"),
    [
        ({"chosen": "a reading"}, [5, 5], "consistent"),
        ({"fitted": True}, [5, 5], "calibrated"),
        ({"fitted": True}, [-5, -5], "differs"),
    ],
)
def test_what_was_made_to_fit_is_not_reproduced(basis, samples, verdict):
    claim = Claim("", "", "", [Check.of("", samples, "", POSITIVE)], **basis)
    assert claim.verdict(substitutes=False) == verdict


@pytest.mark.parametrize(
    ("cell", "holds"), [([1, 2, 3, 2], True), ([-2, 1, -3, 2], None), ([-2, -2.1, -2, -2.1], False)]
)
def test_a_region_does_not_pass_on_its_mean(cell, holds):
    table = pd.DataFrame([[50, 51, 50, 51], cell], index=pd.Index([10, 20], name="share"))
    check = Check.in_cells("", table, "", POSITIVE)
    assert check.estimate.low > 0
    assert check.holds is holds
    assert ("at share 20" in str(check)) == (not holds)


def test_many_cells_of_noise_do_not_contradict_a_claim():
    """Of 200 cells with a true mean of 0, about five lie below 0 by their own 95 % intervals."""
    noise = pd.DataFrame(np.random.default_rng(1).normal(size=(200, 10))).rename_axis("cell")
    assert any(Check.of("", row, "", POSITIVE).holds is False for row in noise.to_numpy())
    assert Check.in_cells("", noise, "", POSITIVE).holds is None


@pytest.mark.parametrize(
    ("mean", "half", "text"),
    [
        (13.9412, 0.263, "13.94 ± 0.26"),
        (9120.4, 431.9, "9120 ± 432"),
        (0.5361, 0, "0.5361"),
        (-2e-9, 4e-9, "0"),
        (1800, 0.004, "1800.000 ± 0.004"),
    ],
)
def test_digits_follow_the_interval(mean, half, text):
    assert str(Estimate(mean, mean - half, mean + half)) == text


def test_slopes_and_peaks_of_known_curves():
    x = np.array([0, 0.1, 0.25, 0.5, 0.7, 1])
    lines = pd.DataFrame({0: 3 * x + 1, 1: -2 * x}, index=x)
    assert list(slopes(lines)) == pytest.approx([3, -2])
    humps = pd.DataFrame({0: x - x**3, 1: -((x - 0.2) ** 2)}, index=x)
    assert list(peaks(humps)) == pytest.approx([3**-0.5, 0.2], abs=1e-3)


def test_noise_makes_no_hump():
    noise = pd.DataFrame(np.random.default_rng(1).normal(100, 1, size=(20, 200)))
    assert Check.of("", hump_heights(noise), "", Expected.near(0, 0.5)).holds
    assert Check.of("", spans(noise), "", Expected(high=0.5)).holds  # its own range is about 3.7
    noise.loc[7] += 5
    assert Check.of("", hump_heights(noise), "", Expected.near(5, 0.5)).holds
    noise.loc[12] -= 5
    assert Check.of("", spans(noise), "", Expected.near(10, 0.5)).holds


@pytest.mark.parametrize(
    ("speeds", "minute"), [([90, 50, 90, 50, 40], 15), ([90, 50, 90, 90, 90], 25), ([50] * 5, 0)]
)
def test_a_breakdown_is_one_that_lasts(speeds, minute):
    ends = np.tile(300 * np.arange(1, 6), 2)
    loops = pd.DataFrame({"lane": "all", "end_s": ends, "speed_km_h": [100] * 5 + speeds})
    assert breakdown_minute(loops) == minute


@pytest.mark.parametrize("km_h", [-18, 0, 40])
def test_the_speed_of_a_jam_round_a_ring(km_h):
    t, x = (grid.ravel() for grid in np.meshgrid(np.arange(0, 900, 10), np.arange(0, 5000, 50)))
    from_jam = (x - km_h / 3.6 * t) % 5000 - 2500
    speeds = 70 - 60 * np.exp(-((from_jam / 200) ** 2))
    field = pd.DataFrame({"begin_s": t, "from_m": x, "speed_km_h": speeds})
    assert wave_speed(field) == pytest.approx(km_h, abs=0.3)
