"""What a simulated morning must get right, and each seed's figures for it."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import pandas as pd

from kilopost.analysis.scores import Comparison

BEFORE_MERGE_M, PAST_MERGE_M = 470_450.0, 471_550.0


@dataclass(frozen=True)
class Target:
    figure: str
    wording: str
    holds: Callable[[float], bool]


TARGETS = (
    Target("starts_at_merge", "1: no station upstream is slow earlier", lambda share: share == 1),
    Target("breakdown_error_min", "within 10", lambda error: abs(error) <= 10),
    Target("discharge_error_percent", "within 5", lambda error: abs(error) <= 5),
    Target("wave_speed_km_h", "-20 to -12", lambda speed: -20 <= speed <= -12),
    Target("geh_below_5_percent", "85 or more", lambda share: share >= 85),
    Target("speed_rmse_km_h", "15 or less", lambda error: error <= 15),
)


def figures(comparison: Comparison) -> dict[str, float]:
    """NaN where a run has no such figure, as when it never breaks down."""
    overall = {name: math.nan if x is None else x for name, x in comparison.overall().items()}
    stations = comparison.stations()
    before, past = (
        stations.iloc[comparison.measured.station(at)] for at in (BEFORE_MERGE_M, PAST_MERGE_M)
    )
    first = overall["simulated_breakdown_position_m"]
    discharge = past["simulated_discharge_veh_h"]
    return {
        "starts_at_merge": float(first in (before["position_m"], past["position_m"])),
        "breakdown_error_min": (overall["simulated_breakdown_s"] - overall["measured_breakdown_s"])
        / 60,
        "discharge_veh_h": discharge,
        "discharge_error_percent": 100 * (discharge / past["measured_discharge_veh_h"] - 1),
        "wave_speed_km_h": overall["simulated_wave_speed_km_h"],
        "geh_below_5_percent": 100 * overall["geh_below_5"],
        "speed_rmse_km_h": overall["speed_rmse_km_h"],
    }


def verdicts(by_seed: pd.DataFrame) -> pd.DataFrame:
    """A row for each target. A seed without the figure misses it, and is left out of the mean."""
    rows = []
    for target in TARGETS:
        values = by_seed[target.figure]
        rows.append(
            {
                "figure": target.figure,
                "target": target.wording,
                "mean": values.mean(),
                "least": values.min(),
                "most": values.max(),
                "seeds_with_figure": values.count(),
                "seeds_on_target": sum(map(target.holds, values)),
                "mean_on_target": bool(target.holds(values.mean())),
            }
        )
    return pd.DataFrame(rows)
