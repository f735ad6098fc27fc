"""The paper's cases and measures, from a sweep over density."""

from pathlib import Path

import pandas as pd

from kilopost.papers.study import Study

KEYS = {
    "timing": ("classes.car.lane_change.timing", None),
    "response": ("classes.car.lane_change.response", None),
    "P1": ("classes.car.following.P1", ""),
    "density": ("initial.density", "veh/cell"),
}
CASES = {
    "immediate": "Immediate",
    "ignore": "Signalled, ignored",
    "yield": "Signalled, all yield",
    "block": "Signalled, all block",
    "": "One lane",
}
WISHES, SUCCESS = "wishes_per_cell_step", "lane_change_success"
FIGURE_6_DENSITIES = (0.2, 0.5)


def responses(study: Study) -> pd.DataFrame:
    """Each run's answers per cell and step, with columns by (speed, acceleration)."""
    table = study.rows.filter(like="follower_response.")
    found = table.columns.str.extract(r"speed_(\d+)\.accel_(-?\d+)").astype(int)
    return table.set_axis(pd.MultiIndex.from_frame(found, names=["speed", "accel"]), axis=1)


def load(directory: Path) -> Study:
    """`band` is the density, rounded down to a tenth."""
    study = Study.load(directory, KEYS)
    rows, answers = study.rows, responses(study)
    gains_one = answers.loc[:, answers.columns.get_level_values("accel") == 1]
    return study.assign(
        case=rows["response"].mask(rows["timing"] == "immediate", "immediate"),
        P1=rows.get("P1", study.sweep.first_scenario.classes["car"].number("following.P1")),
        band=(10 * rows["density"] + 1e-6) // 1 / 10,
        changes=rows[WISHES] * rows[SUCCESS],
        gains_one=100 * gains_one.sum(axis=1) / answers.sum(axis=1),
    )
