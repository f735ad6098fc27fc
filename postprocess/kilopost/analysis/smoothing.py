"""The adaptive smoothing method of Treiber and Helbing (2002)."""

import numpy as np
import scipy

from kilopost.analysis.loop_data import Floats, Loops
from kilopost.units import KM_H

FREE_WAVE_KM_H = 80.0
JAM_WAVE_KM_H = -15.0
CROSSOVER_KM_H = 60.0
CROSSOVER_WIDTH_KM_H = 20.0


def _along_waves(loops: Loops, times: Floats, positions: Floats, wave_km_h: float) -> Floats:
    """The mean of the speeds with weights exp(-|dx| / sigma - |dt - dx / c| / tau)."""
    sigma = float(np.diff(loops.positions).mean()) / 2 if len(loops.positions) > 1 else 500.0
    tau = loops.period / 2
    decay = np.exp(-loops.period / tau)
    terms = np.stack([np.nan_to_num(loops.speed), np.isfinite(loops.speed).astype(float)])
    earlier = scipy.signal.lfilter([1], [1, -decay], terms, axis=1)
    later = scipy.signal.lfilter([1], [1, -decay], terms[:, ::-1], axis=1)[:, ::-1]
    in_time = earlier + later - terms
    middles = loops.times + loops.period / 2

    sums = np.zeros((2, len(times), len(positions)))
    for station, at in enumerate(loops.positions):
        weights = np.exp(-np.abs(positions - at) / sigma)
        near = weights > 1e-6
        arrivals = times[:, None] - (positions[near] - at) / (wave_km_h * KM_H)
        for total, series in zip(sums, in_time[:, :, station], strict=True):
            total[:, near] += weights[near] * np.interp(arrivals, middles, series)
    return np.asarray(sums[0] / np.where(sums[1] > 1e-9, sums[1], np.nan))


def smoothed_speeds(loops: Loops, times: Floats, positions: Floats) -> Floats:
    """Speeds in km/h by [time, position], between the stations too.

    Disturbances run downstream in free traffic and upstream in a jam. The speeds are smoothed along
    both directions, and the slower result decides how the two are mixed.
    """
    free = _along_waves(loops, times, positions, FREE_WAVE_KM_H)
    jam = _along_waves(loops, times, positions, JAM_WAVE_KM_H)
    jammed = (1 + np.tanh((CROSSOVER_KM_H - np.fmin(free, jam)) / CROSSOVER_WIDTH_KM_H)) / 2
    return np.asarray(jammed * jam + (1 - jammed) * free)
