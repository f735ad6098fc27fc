"""How closely simulated loops match measured ones."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from kilopost.analysis import jams
from kilopost.analysis.loop_data import Floats, Loops, loops_of_run, weighted_mean
from kilopost.errors import InputError
from kilopost.results import Run
from kilopost.units import format_clock

GOOD_GEH = 5.0


def geh(measured: Floats, simulated: Floats) -> Floats:
    """sqrt(2 (m - s)^2 / (m + s)) of hourly flows."""
    return np.asarray(
        np.abs(measured - simulated) * np.sqrt(2 / np.maximum(measured + simulated, 1e-9))
    )


def _mean(values: Floats) -> Floats:
    """Along the first axis, without NaN."""
    return weighted_mean(values, np.ones_like(values), axis=0)


def _statistic(function: Any, values: Floats) -> float | None:
    known = values[np.isfinite(values)]
    return float(function(known)) if len(known) else None


@dataclass(frozen=True)
class Comparison:
    """Both sets of loops on the same stations and periods."""

    measured: Loops
    simulated: Loops
    threshold: float = jams.CONGESTED_KM_H

    @classmethod
    def of(
        cls,
        run: Run,
        measured: Loops,
        period: tuple[float, float] | None = None,
        threshold: float = jams.CONGESTED_KM_H,
    ) -> "Comparison":
        """At the stations that the run has detectors for, over `period` or else after warm-up."""
        simulated = loops_of_run(run, measured.positions)
        measured = measured.at([measured.station(at) for at in simulated.positions])
        wanted = period or (simulated.begin + run.scenario.number("time.warmup", 0), simulated.end)
        begin = max(wanted[0], simulated.begin, measured.begin)
        end = min(wanted[1], simulated.end, measured.end)
        if begin >= end:
            spans = [(s.begin, s.end) for s in (simulated, measured)]
            run_span, data_span, span = ("-".join(map(format_clock, s)) for s in (*spans, wanted))
            raise InputError(
                f"nothing to compare in {span}: the run covers {run_span} and the measurements "
                f"{data_span}; `time.start` sets the run's clock"
            )
        coarser = max(measured, simulated, key=lambda loops: loops.period)
        measured, simulated = (
            loops.coarsened(coarser.period, coarser.begin).between(begin, end)
            for loops in (measured, simulated)
        )
        if not np.allclose(
            [measured.begin, measured.period], [simulated.begin, simulated.period], rtol=0
        ):
            raise InputError(
                f"simulated periods of {simulated.period:g} s from {format_clock(simulated.begin)}"
                f" do not line up with the measured ones of {measured.period:g} s from "
                f"{format_clock(measured.begin)}; change the detectors' `period` or `time.start`"
            )
        # A loop that was out of order is left out of both.
        flow = np.where(np.isfinite(measured.flow), simulated.flow, np.nan)
        return cls(measured, replace(simulated, flow=flow), threshold)

    def at(self, stations: list[int]) -> "Comparison":
        return replace(
            self, measured=self.measured.at(stations), simulated=self.simulated.at(stations)
        )

    def between(self, begin: float, end: float) -> "Comparison":
        parts = [loops.between(begin, end) for loops in (self.measured, self.simulated)]
        return replace(self, measured=parts[0], simulated=parts[1])

    def speed_errors(self) -> Floats:
        """Simulated less measured five-minute speeds in km/h, by [period, station].

        A loop that no simulated vehicle passed while real ones did counts as standing traffic.
        """
        measured, simulated = (
            loops.coarsened(jams.SCORED_PERIOD_S).speed for loops in (self.measured, self.simulated)
        )
        return np.nan_to_num(simulated) - measured

    def hourly_geh(self) -> Floats:
        """By [hour from the start, station]. A last part counts by its rate, from half an hour."""
        rows = len(self.measured.flow)
        hour = max(1, round(3600 / self.measured.period))
        starts = [i for i in range(0, rows, hour) if i == 0 or 2 * (rows - i) >= hour]
        flows = (self.measured.flow, self.simulated.flow)
        return np.array([geh(*(_mean(flow[i : i + hour]) for flow in flows)) for i in starts])

    def stations(self) -> pd.DataFrame:
        """A row of scores for each station. Times are seconds after midnight."""
        hourly = self.hourly_geh()
        columns = {
            "position_m": self.measured.positions,
            "geh_mean": _mean(hourly),
            "geh_max": np.fmax.reduce(hourly),
            "speed_rmse_km_h": np.sqrt(_mean(self.speed_errors() ** 2)),
        }
        for name, measure in (
            ("breakdown_s", jams.breakdown_times),
            ("discharge_veh_h", jams.discharge_flows),
            ("wave_speed_km_h", jams.wave_speeds),
        ):
            columns[f"measured_{name}"] = measure(self.measured, self.threshold)
            columns[f"simulated_{name}"] = measure(self.simulated, self.threshold)
        return pd.DataFrame(columns)

    def overall(self) -> dict[str, float | None]:
        """Scores of all stations together; None where there is nothing to score."""
        scores = fit_scores(self.speed_errors().ravel(), self.hourly_geh().ravel())
        for side, loops in (("measured", self.measured), ("simulated", self.simulated)):
            times = jams.breakdown_times(loops, self.threshold)
            first = _statistic(np.min, times)
            scores[f"{side}_breakdown_s"] = first
            scores[f"{side}_breakdown_position_m"] = _statistic(
                np.max, loops.positions[times == first]
            )
            waves = jams.wave_speeds(loops, self.threshold)
            scores[f"{side}_wave_speed_km_h"] = _statistic(np.median, waves)
        return scores


def fit_scores(speed_errors: Floats, hourly_geh: Floats) -> dict[str, float | None]:
    return {
        "speed_rmse_km_h": _statistic(lambda errors: np.sqrt(np.mean(errors**2)), speed_errors),
        "geh_mean": _statistic(np.mean, hourly_geh),
        "geh_below_5": _statistic(lambda values: np.mean(values < GOOD_GEH), hourly_geh),
    }
