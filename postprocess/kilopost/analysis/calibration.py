"""Fits parameters to measured loops by differential evolution, a sweep a generation."""

import json
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import scipy

from kilopost.analysis import jams
from kilopost.analysis.loop_data import Floats, Loops
from kilopost.analysis.scores import Comparison, pooled_scores
from kilopost.analysis.trials import Subject, Trials
from kilopost.errors import InputError
from kilopost.text.quantities import split_quantity

Span = tuple[float, float]
Scores = dict[str, float | None]
SMALLEST_POPULATION = 5  # that differential evolution works with
_NOTHING_TO_FIT = "no measured speeds are left to fit; hold out a shorter period or fewer stations"


class _Refused(Exception):
    """Carries an InputError through SciPy, which would take a ValueError for a fault of its own."""


def check_settings(settings: Mapping[str, Any]) -> None:
    """Those of a search that are given, by their names in `Calibration`."""
    if settings.get("population", SMALLEST_POPULATION) < SMALLEST_POPULATION:
        raise InputError(f"the population must be {SMALLEST_POPULATION} or more")
    counts = ("generations", "replications", "check_seeds", "ranks")
    if min(settings.get(name, 1) for name in counts) < 1:
        raise InputError("generations, replications, check seeds and ranks must be 1 or more")
    if settings.get("seed", 0) < 0 or not 0 <= settings.get("geh_weight", 0) < np.inf:
        raise InputError("the seed and the weight of GEH must be 0 or more")


@dataclass(frozen=True)
class Parameter:
    """One number to fit, which sets all of its keys."""

    keys: tuple[str, ...]
    low: float
    high: float
    unit: str = ""
    step: float = 0  # values are low + k step, where it is not 0

    @classmethod
    def parse(cls, text: str) -> "Parameter":
        """`KEY[,KEY]...=LOW:HIGH[:STEP]`. A unit, written once or on each, applies to all."""
        keys, _, bounds = text.partition("=")
        words = bounds.split(":")
        parts = [part for word in words if (part := split_quantity(word))]
        if not keys or len(parts) != len(words) or len(parts) not in (2, 3):
            raise InputError(f"--fit {text}: write it as KEY=LOW:HIGH, such as KEY=0.9s:1.6s")
        units = {unit for _, unit in parts if unit}
        if len(units) > 1:
            raise InputError(f"--fit {text}: give the bounds in one unit")
        low, high, step = (*(number for number, _ in parts), 0.0)[:3]
        if low >= high or step < 0:
            raise InputError(f"--fit {text}: LOW must be below HIGH, and STEP positive")
        return cls(tuple(key.strip() for key in keys.split(",")), low, high, "".join(units), step)

    def text(self, value: float) -> str:
        """To about a thousandth of the range, so that the values that ran can be published."""
        if self.step:
            steps = min(
                round((value - self.low) / self.step),
                int((self.high - self.low) / self.step + 1e-9),
            )
            value = self.low + self.step * steps
        else:
            digits = 3 - int(np.log10(self.high - self.low) // 1)
            value = min(max(round(value, digits), self.low), self.high)
        return f"{value:.10g} {self.unit}".strip()


@dataclass(frozen=True)
class Calibration:
    """What to fit to what. Times are seconds after midnight, and stations positions in metres."""

    scenario: Path
    measured: Loops
    parameters: Sequence[Parameter]
    period: Span | None = None
    held_out_period: Span | None = None
    held_out_stations: Sequence[float] = ()
    geh_weight: float = 2.0  # km/h of speed RMSE that one unit of mean GEH counts as
    generations: int = 15
    population: int = 16
    replications: int = 1
    check_seeds: int = 5
    seed: int = 0  # of the optimiser
    threshold: float = jams.CONGESTED_KM_H
    overrides: Mapping[str, Any] = field(default_factory=dict)
    ranks: int = 1
    resume: bool = False
    most_seconds: float = math.inf

    def values(self, point: Floats) -> dict[str, str]:
        pairs = zip(self.parameters, point, strict=True)
        return {key: parameter.text(value) for parameter, value in pairs for key in parameter.keys}

    def split(self, comparison: Comparison) -> tuple[Scores, Scores | None]:
        """Scores on the data that are fitted, and on those that are held out."""
        loops = comparison.measured
        held = [loops.station(position) for position in self.held_out_stations]
        kept = [i for i in range(len(loops.positions)) if i not in held]
        begin, end = np.clip(self.held_out_period or (loops.end, loops.end), loops.begin, loops.end)
        if self.held_out_period and end - begin < jams.SCORED_PERIOD_S:
            raise InputError("the held-out period lies outside the times that are compared")
        fitted = [(kept, (loops.begin, begin)), (kept, (end, loops.end))]
        held_out = [(kept, (begin, end)), (held, (loops.begin, loops.end))]

        def pooled(pieces: list[tuple[list[int], Span]]) -> Scores | None:
            parts = [
                comparison.at(stations).between(*span)
                for stations, span in pieces
                if stations and span[1] - span[0] >= jams.SCORED_PERIOD_S
            ]
            return pooled_scores(parts) if parts else None

        scores = pooled(fitted)
        if scores is None or scores["speed_rmse_km_h"] is None:
            raise InputError(_NOTHING_TO_FIT)
        return scores, pooled(held_out)

    def objective(self, scores: Scores) -> float:
        return (scores["speed_rmse_km_h"] or 0) + self.geh_weight * (scores["geh_mean"] or 0)

    def check(self) -> None:
        keys = [key for parameter in self.parameters for key in parameter.keys]
        if not keys or len(set(keys)) < len(keys):
            raise InputError("name each key to fit once, and at least one")
        check_settings(vars(self))
        held = {self.measured.station(position) for position in self.held_out_stations}
        begin, end = np.clip(self.period or (0, np.inf), self.measured.begin, self.measured.end)
        first, last = self.held_out_period or (np.inf, np.inf)
        if len(held) == len(self.measured.positions) or first <= begin < end <= last:
            raise InputError(_NOTHING_TO_FIT)

    def _explained(self, error: InputError) -> InputError:
        unstepped = [key for each in self.parameters if not each.step for key in each.keys]
        if "delay" in str(error) and any(key.endswith(".delay") for key in unstepped):
            hint = "a delay is fitted in whole time steps: give one as STEP, as in 0.5s:1.5s:0.1s"
            return InputError(f"{error}\n{hint}")
        return error

    def run(self, folder: Path, log: Callable[[str], None] = print) -> dict[str, Any]:
        """Writes history.csv as it goes, then calibration.json, whose content it returns."""
        self.check()
        trials = Trials(folder, self.overrides, self.ranks, self.resume, self.most_seconds)
        subject = Subject(self.scenario, self.measured, self.period, self.threshold)
        purpose = (self.held_out_period, list(self.held_out_stations), self.geh_weight)
        history: list[dict[str, Any]] = []
        used_seeds: set[int] = set()

        def verdict(comparison: Comparison, seed: int) -> tuple[float, int]:
            return self.objective(self.split(comparison)[0]), seed

        def evaluate(points: Floats) -> Any:  # an objective for each column
            cases = [self.values(point) for point in points.T]
            try:
                runs = trials.judge(subject, cases, self.replications, None, verdict, purpose)
            except InputError as error:
                raise _Refused(error) from error
            objectives, seeds = zip(*runs, strict=True)
            used_seeds.update(seeds)
            means: Floats = np.reshape(objectives, (len(cases), -1)).mean(axis=1)
            generation = len(history) // self.population + 1
            history.extend(
                {"generation": generation, **case, "objective": mean}
                for case, mean in zip(cases, means, strict=True)
            )
            pd.DataFrame(history).to_csv(folder / "history.csv", index=False)
            best = min(row["objective"] for row in history)
            log(f"Generation {generation} of {self.generations}: best objective {best:.3f}")
            return means

        lows, highs = np.array([(each.low, each.high) for each in self.parameters]).T
        spread = scipy.stats.qmc.LatinHypercube(len(lows), rng=self.seed).random(self.population)
        try:
            found = scipy.optimize.differential_evolution(
                evaluate,
                scipy.optimize.Bounds(lows, highs),
                init=scipy.stats.qmc.scale(spread, lows, highs),
                maxiter=self.generations - 1,
                tol=0,
                rng=self.seed,
                vectorized=True,
                updating="deferred",
                polish=False,  # a simulation has no gradient to follow
            )
        except _Refused as refused:
            raise self._explained(refused.args[0]) from None
        values = self.values(found.x)
        fresh = (max(used_seeds) + 1) % 2**64
        comparisons, seeds = trials.compare(subject, [values], self.check_seeds, fresh)
        fitted, held_out = zip(*map(self.split, comparisons), strict=True)
        record = {
            "format": 1,
            "parameters": values,
            "objective": float(found.fun),
            "fitting_seeds": sorted(used_seeds),
            "check_seeds": seeds,
            "held_out_period_s": self.held_out_period,
            "held_out_stations_m": list(self.held_out_stations),
            "fitted": mean_scores(fitted),
            "held_out": mean_scores(held_out),
            "by_check_seed": [comparison.overall() for comparison in comparisons],
        }
        (folder / "calibration.json").write_text(json.dumps(record, indent=2) + "\n")
        return record


def mean_scores(scores: Sequence[Scores | None]) -> Scores | None:
    if scores[0] is None:
        return None
    means = pd.DataFrame(list(scores), dtype=float).mean()
    return {str(name): float(mean) if np.isfinite(mean) else None for name, mean in means.items()}
