"""The paper's three conditions, and the speed of waves."""

from pathlib import Path

import numpy as np
import pandas as pd

from kilopost.papers.study import Study

KEYS = {
    "response": ("classes.car.following.response", None),
    "jam_spacing": ("classes.car.following.jam_spacing", "m"),
    "accel": ("classes.car.following.accel", "m/s2"),
    "decel": ("classes.car.following.decel", "m/s2"),
    "delta_v": ("classes.car.lane_change.delta_v", "m/s"),
    "density": ("initial.density", "veh/km/lane"),
}
CONDITIONS = ("I", "II-1", "II-2")
FLOW = "flow_veh_h_lane"
WAVE_LAG_S = 60


def load(results: Path, name: str) -> Study:
    study = Study.load(results / f"matsuyama_{name}", KEYS)
    rows = study.rows
    kinds = [rows["response"] == "instant", rows["jam_spacing"] == 0]
    return study.assign(condition=np.select(kinds, CONDITIONS[:2], CONDITIONS[2]))


def wave_speed(field: pd.DataFrame) -> float:
    """How fast the pattern of speeds moves round a ring, in km/h, from the shift that best matches
    it a minute later."""
    speeds = field.pivot(index="begin_s", columns="from_m", values="speed_km_h")
    dt, dx = (float(np.diff(axis)[0]) for axis in (speeds.index, speeds.columns))
    lag = max(1, round(WAVE_LAG_S / dt))
    spectra = np.fft.fft(speeds.sub(speeds.mean(axis=1), axis=0).fillna(0).to_numpy())
    match = np.fft.ifft((spectra[lag:] * spectra[:-lag].conj()).sum(axis=0)).real
    best = int(match.argmax())
    before, top, after = match.take([best - 1, best, best + 1], mode="wrap")
    bend = before - 2 * top + after
    if not bend < 0:
        return np.nan
    cells = np.fft.fftfreq(len(match), 1 / len(match))[best] + (before - after) / (2 * bend)
    return float(3.6 * cells * dx / (lag * dt))
