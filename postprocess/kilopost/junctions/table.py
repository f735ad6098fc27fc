"""The figures of several seeds, beside their targets."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from kilopost.junctions.runs import Trial, run_all
from kilopost.junctions.targets import TARGETS, Target

FIRST_SEED = 201  # a fit uses a seed for each generation, from 1


def _range_text(target: Target) -> str:
    if math.isinf(target.low):
        return f"up to {target.high:g}"
    return f"from {target.low:g}" if math.isinf(target.high) else f"{target.low:g}-{target.high:g}"


def table(roads: Sequence[str], seeds: int, overrides: Mapping[str, Any]) -> pd.DataFrame:
    """A row for each target. A seed without the figure is left out of its mean."""
    trials = [Trial(road, FIRST_SEED + k, overrides) for road in roads for k in range(seeds)]
    figures = pd.DataFrame(run_all(trials), index=[trial.road for trial in trials])
    rows = []
    for road in roads:
        no_collisions = Target(road, "collisions", -math.inf, 0, 1)
        for target in (*(each for each in TARGETS if each.road == road), no_collisions):
            values = figures.loc[[road], target.figure]
            rows.append(
                {
                    "road": road,
                    "figure": target.figure,
                    "real": _range_text(target),
                    "mean": values.mean(),
                    "sd": values.std(),
                    "seeds": values.count(),
                    "holds": "yes" if target.holds(values.mean()) else "NO",
                }
            )
    return pd.DataFrame(rows)
