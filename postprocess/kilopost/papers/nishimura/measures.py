"""The paper's two scenarios, and its measures of flow and stress."""

from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from kilopost.papers.study import Study

CAPACITY = "outflow_veh_h"
HUMAN_TIME, AUTOMATED_TIME = (f"classes.{c}.travel_time_s" for c in ("human", "automated"))
HUMAN_DEFICIT, AUTOMATED_DEFICIT = (
    f"classes.{c}.speed_deficit_km_h" for c in ("human", "automated")
)
HUMAN_CUT_INS, AUTOMATED_CUT_INS = "human_cut_ins", "automated_cut_ins"  # by the other class
HUMAN_MISSES, AUTOMATED_MISSES = "human_misses", "automated_misses"

_SETTINGS = {
    "speed": ("classes.automated.following.desired_speed", "km/h"),
    "headway": ("classes.automated.following.time_gap", "s"),
}

Range = tuple[float, float]


@dataclass(frozen=True)
class Experiment:
    """Scenario I or II. Its studies have the keys `setting` and `share`, in per cent."""

    name: str
    unit: str
    capacity: Study  # of each point and seed, the run with the most outflow
    stress: Study

    @classmethod
    def load(cls, results: Path, name: str) -> "Experiment":
        keys = {"setting": _SETTINGS[name], "share": ("classes.automated.share", "%")}
        inflows = Study.load(results / f"nishimura_{name}_capacity", keys)
        most = inflows.rows.groupby(["setting", "share", "replication"])[CAPACITY].idxmax()
        stress = _with_stress(Study.load(results / f"nishimura_{name}", keys))
        return cls(name, _SETTINGS[name][1], inflows.with_rows(inflows.rows.loc[most]), stress)

    def study(self, measure: str) -> Study:
        return self.capacity if measure == CAPACITY else self.stress

    def cells(self, measure: str, setting: Range, share: Range) -> pd.DataFrame:
        return self.study(measure).curves(measure, "setting", "share", setting=setting, share=share)

    def all_human(self, measure: str) -> pd.Series:
        return self.study(measure).by_seed(measure, share=0)


def _with_stress(study: Study) -> Study:
    scenario, rows = study.sweep.first_scenario, study.rows
    hours = (scenario.number("time.duration") - scenario.number("time.warmup")) / 3600
    return study.assign(
        human_cut_ins=rows["classes.human.cut_ins_by.automated"] / hours,
        automated_cut_ins=rows["classes.automated.cut_ins_by.human"] / hours,
        human_misses=100 * rows["classes.human.missed_goal_lane_share"],
        automated_misses=100 * rows["classes.automated.missed_goal_lane_share"],
        cut_ins_per_100_trips=100 * rows["cut_ins"] / rows["trips"],
        misses=100 * rows["missed_goal_lane_share"],
    )
