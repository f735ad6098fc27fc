"""How closely simulated loops match measured ones."""

import datetime
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from kilopost.analysis import jams
from kilopost.analysis.loop_data import Floats, Loops, loops_of_run, weighted_mean
from kilopost.errors import InputError
from kilopost.results import Run
from kilopost.units import DAY_S, format_clock

GOOD_GEH = 5.0
THURSDAY, SATURDAY = 3, 5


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


def _rms(values: Floats) -> float:
    return float(np.sqrt(np.mean(values**2)))


def _like_days(day: datetime.date, days: Sequence[datetime.date]) -> list[datetime.date]:
    """The others of its kind: Monday to Thursday, Friday, Saturday or Sunday. Failing those, the
    other weekdays, or the other days of weekends."""
    others = [other for other in days if other != day]
    return [o for o in others if max(o.weekday(), THURSDAY) == max(day.weekday(), THURSDAY)] or [
        other for other in others if (other.weekday() >= SATURDAY) == (day.weekday() >= SATURDAY)
    ]


def mean_of_other_days(whole: Loops, spell: Loops) -> Loops | None:
    """The spell with the mean five-minute speeds of like days at its times, if there are any."""
    if not spell.days or spell.end - spell.begin > DAY_S or whole.end - whole.begin <= DAY_S:
        return None
    day = spell.days[0]
    whole, spell = (loops.coarsened(jams.SCORED_PERIOD_S) for loops in (whole, spell))
    rows = (spell.times - whole.begin) / whole.period
    speeds = [
        pd.DataFrame(whole.speed).reindex(
            (rows + (other - day).days * DAY_S / whole.period).round()
        )
        for other in _like_days(day, whole.days)
    ]
    return replace(spell, speed=_mean(np.array(speeds))) if speeds else None


@dataclass(frozen=True)
class Comparison:
    """Both sets of loops on the same stations and periods."""

    measured: Loops
    simulated: Loops
    threshold: float = jams.CONGESTED_KM_H
    other_days: Loops | None = None  # their mean five-minute speeds
    left_waiting: int = 0  # simulated vehicles that had yet to enter at the end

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
        measured = whole = measured.at([measured.station(at) for at in simulated.positions])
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
        waiting = run.summary.get("vehicles", {}).get("waiting", 0) if run.has("summary") else 0
        other_days = mean_of_other_days(whole, measured)
        return cls(measured, replace(simulated, flow=flow), threshold, other_days, waiting)

    def _part(self, cut: Callable[[Loops], Loops]) -> "Comparison":
        return replace(self, measured=cut(self.measured), simulated=cut(self.simulated))

    def at(self, stations: list[int]) -> "Comparison":
        others = self.other_days and self.other_days.at(stations)
        return replace(self._part(lambda loops: loops.at(stations)), other_days=others)

    def between(self, begin: float, end: float) -> "Comparison":
        return self._part(lambda loops: loops.between(begin, end))

    def speed_errors(self) -> Floats:
        """Simulated less measured five-minute speeds in km/h, by [period, station].

        A loop that no simulated vehicle passed while real ones did counts as standing traffic.
        """
        measured, simulated = (
            loops.coarsened(jams.SCORED_PERIOD_S).speed for loops in (self.measured, self.simulated)
        )
        return np.nan_to_num(simulated) - measured

    def baseline_errors(self) -> dict[str, Floats]:
        """As `speed_errors`, of two predictions that need no simulator, by their scores' names."""
        measured = self.measured.coarsened(jams.SCORED_PERIOD_S)
        errors = {"station_mean_rmse_km_h": _mean(measured.speed) - measured.speed}
        if self.other_days:
            usual = self.other_days.between(measured.begin, measured.end).speed
            errors["other_days_rmse_km_h"] = usual - measured.speed
        return errors

    def lanes(self) -> pd.DataFrame:
        """A row for each lane from the slow side, over the stations where both have the same."""
        measured, simulated = (
            loops.coarsened(jams.SCORED_PERIOD_S) for loops in (self.measured, self.simulated)
        )
        if measured.lane_flow is None or simulated.lane_flow is None:
            return pd.DataFrame()
        flows = measured.lane_flow, simulated.lane_flow
        counts = [np.isfinite(flow).any(axis=0).sum(axis=1) for flow in flows]
        rows = []
        for lane in range(counts[0][counts[0] == counts[1]].max(initial=0)):
            alike = (counts[0] == counts[1]) & (counts[0] > lane)
            row = {"lane": lane + 1, "stations": alike.sum()}
            for side, flow in zip(("measured", "simulated"), flows, strict=True):
                row[f"{side}_share"] = np.nansum(flow[:, alike, lane]) / np.nansum(flow[:, alike])
            if measured.lane_speed is not None and simulated.lane_speed is not None:
                errors = simulated.lane_speed[:, alike, lane] - measured.lane_speed[:, alike, lane]
                row["speed_rmse_km_h"] = _statistic(_rms, errors)
                row["speed_bias_km_h"] = _statistic(np.mean, errors)
            rows.append(row)
        return pd.DataFrame(rows)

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
        posts = self.measured.posts
        columns["post"] = np.array([posts.of(at) for at in self.measured.positions])
        return pd.DataFrame(columns)

    def overall(self) -> dict[str, float | None]:
        """Scores of all stations together; None where there is nothing to score."""
        scores = pooled_scores([self])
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
        "speed_rmse_km_h": _statistic(_rms, speed_errors),
        "geh_mean": _statistic(np.mean, hourly_geh),
        "geh_below_5": _statistic(lambda values: np.mean(values < GOOD_GEH), hourly_geh),
    }


def pooled_scores(parts: Sequence[Comparison]) -> dict[str, float | None]:
    """Of all their periods and stations together, with the baselines."""
    scores = fit_scores(
        np.concatenate([part.speed_errors().ravel() for part in parts]),
        np.concatenate([part.hourly_geh().ravel() for part in parts]),
    )
    baselines = [part.baseline_errors() for part in parts]
    for name in baselines[0]:
        if all(name in each for each in baselines):
            scores[name] = _statistic(_rms, np.concatenate([e[name].ravel() for e in baselines]))
    return scores
