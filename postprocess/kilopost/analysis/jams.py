"""When traffic breaks down at each station, what a queue discharges, and how fast its waves run."""

import numpy as np
import pandas as pd

from kilopost.analysis.loop_data import Floats, Loops, weighted_mean
from kilopost.units import KM_H

SCORED_PERIOD_S = 300.0
CONGESTED_KM_H = 60.0
TREND_S = 1200.0
SLOWEST_WAVE_KM_H = 6.0
LEAST_CORRELATION = 0.4
LEAST_JAM_S = 1200.0


def breakdown_times(loops: Loops, threshold: float = CONGESTED_KM_H) -> Floats:
    """By station, the start of the first five minutes slower than the threshold, or NaN."""
    coarse = loops.coarsened(SCORED_PERIOD_S)
    slow = coarse.speed < threshold
    return np.where(slow.any(axis=0), coarse.times[slow.argmax(axis=0)], np.nan)


def discharge_flows(loops: Loops, threshold: float = CONGESTED_KM_H) -> Floats:
    """By station, the mean flow in veh/h while it or the station before it has a queue, or NaN.

    A queue lasts from its second slow five minutes to its last. At the first station past a
    bottleneck this is what the bottleneck discharges.
    """
    coarse = loops.coarsened(SCORED_PERIOD_S)
    slow = coarse.speed < threshold
    queued = slow.copy()
    queued[:, 1:] |= slow[:, :-1]
    lasting = np.zeros_like(queued)
    lasting[1:] = np.logical_or.accumulate(queued)[:-1]
    lasting &= np.logical_or.accumulate(queued[::-1])[::-1]
    return weighted_mean(coarse.flow, lasting.astype(float), axis=0)


def _wave_speed(
    upstream: pd.Series, downstream: pd.Series, distance: float, period: float
) -> float:
    reach = int(distance / (SLOWEST_WAVE_KM_H * KM_H) / period) + 1
    lags = np.arange(-reach, reach + 1)
    least = max(5, LEAST_JAM_S / period)
    fits = np.zeros(len(lags))
    for i, lag in enumerate(lags):
        pairs = np.array([upstream, downstream.shift(int(lag))])
        pairs = pairs[:, np.isfinite(pairs).all(axis=0)]
        if pairs.shape[1] >= least and pairs.std(axis=1).min() > 1e-6:
            fits[i] = np.corrcoef(pairs)[0, 1]
    # Regular waves fit again a wavelength on: take the nearest peak that is nearly the best.
    inner = np.arange(1, len(lags) - 1)
    peaks = inner[(fits[inner] > fits[inner - 1]) & (fits[inner] >= fits[inner + 1])]
    peaks = peaks[(fits[peaks] >= max(LEAST_CORRELATION, 0.8 * fits.max())) & (lags[peaks] > 0)]
    if not len(peaks):
        return np.nan
    before, top, after = fits[peaks[0] - 1 : peaks[0] + 2]
    delay = (lags[peaks[0]] + (before - after) / (2 * (before - 2 * top + after))) * period
    return float(-distance / delay / KM_H)


def wave_speeds(loops: Loops, threshold: float = CONGESTED_KM_H) -> Floats:
    """By station, the speed in km/h (negative) of the jam waves that reach it from the next one.

    It comes from the delay at which their congested speeds, less a 20-minute trend, correlate best.
    NaN where they are not congested together for 20 minutes, or no delay stands out.
    """
    speeds = pd.DataFrame(loops.speed)
    window = 2 * round(TREND_S / loops.period / 2) + 1
    trend = speeds.rolling(window, center=True, min_periods=1).mean()
    ripples = (speeds - trend).where(trend < threshold + 10)
    found = [
        _wave_speed(ripples[i], ripples[i + 1], distance, loops.period)
        for i, distance in enumerate(np.diff(loops.positions))
    ]
    return np.array([*found, np.nan])
