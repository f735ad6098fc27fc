"""Results and loop data with known contents, written without the simulator."""

import itertools
import json

import h5py
import numpy as np
import pandas as pd
import yaml

from kilopost.analysis.loop_data import Loops


def write_columns(path, classes=("car",), **columns):
    with h5py.File(path, "w") as file:
        file.attrs["format"] = 1
        file.attrs["classes"] = list(classes)
        for name, values in columns.items():
            file[name] = values


def write_run(folder, loops, names=None, **scenario):
    """A run whose detectors saw `loops`."""
    folder.mkdir(exist_ok=True)
    periods, stations = loops.flow.shape
    begins = np.repeat(loops.times - loops.begin, stations)
    rows = {
        "detector": np.tile(names or [f"{at / 1000:g}kp" for at in loops.positions], periods),
        "position_m": np.tile(loops.positions, periods),
        "lane": "all",
        "begin_s": begins,
        "end_s": begins + loops.period,
        "count": (loops.flow.ravel() * loops.period / 3600).round().astype(int),
        "flow_veh_h": loops.flow.ravel(),
        "speed_km_h": loops.speed.ravel(),
        "density_veh_km": (loops.flow / loops.speed).ravel().round(3),
    }
    pd.DataFrame(rows).to_csv(folder / "detectors.csv", index=False)
    document = {
        "time": {"start": f"{loops.begin} s", "duration": f"{loops.end - loops.begin} s"},
        "road": {"length": f"{loops.positions[-1]} m", "lanes": 1},
    }
    (folder / "scenario.yaml").write_text(yaml.safe_dump(document | scenario))
    (folder / "summary.json").write_text(json.dumps({"format": 1, "speed_km_h": 72.5}))
    return folder


def write_sweep(folder, vary, measure):
    """A full grid, whose one measure is a function of the turns of the values, give or take 1."""
    folder.mkdir(exist_ok=True)
    rows = pd.DataFrame(itertools.product(*vary.values()), columns=list(vary))
    turns = itertools.product(*(range(len(values)) for values in vary.values()))
    means = np.array([measure(*turn) for turn in turns], dtype=float)
    rows.assign(replication=0, seed=1, speed_km_h=means).to_csv(folder / "runs.csv", index=False)
    parts = {"mean": means, "sd": 1, "ci_low": means - 1, "ci_high": means + 1}
    results = rows.assign(runs=3, **{f"speed_km_h.{part}": v for part, v in parts.items()})
    results.to_csv(folder / "results.csv", index=False)
    return folder


def steady(positions, periods=120, flow=1800.0, speed=100.0, begin=6 * 3600.0):
    shape = (periods, len(positions))
    return Loops(
        begin, 60.0, np.array(positions, float), np.full(shape, flow), np.full(shape, speed)
    )


def wave_speed_field(times, positions, wave_km_h=-15):
    """Stop-and-go between 10 and 50 km/h, as a function of t - x / c alone."""
    phase = times[:, None] - positions[None, :] / (wave_km_h / 3.6)
    return 30 + 12 * np.sin(2 * np.pi * phase / 780) + 8 * np.sin(2 * np.pi * phase / 1130)


def stop_and_go(wave_km_h=-15):
    loops = steady([0, 700, 1500, 2100])
    loops.speed[:] = wave_speed_field(loops.times + 30, loops.positions, wave_km_h)
    return loops
