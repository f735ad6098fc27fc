"""A calibration from loop files alone: it builds a corridor for each day, fits and scores them."""

import argparse
import datetime
import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from kilopost import launch
from kilopost.analysis.calibration import check_settings, mean_scores
from kilopost.analysis.corridor_fit import CorridorFit, FittedDay
from kilopost.analysis.loop_data import Loops
from kilopost.analysis.scores import Comparison, pooled_scores
from kilopost.analysis.trials import Subject, Trials
from kilopost.commands import options as shared
from kilopost.commands.corridor_options import build_days
from kilopost.commands.demand import describe
from kilopost.errors import InputError
from kilopost.report.of_comparison import calibration_lines, write_comparison

CHECK_SEEDS = 10
MOST_DAYS = 3  # that are fitted, and that are held out, unless the user names them
Dates = list[datetime.date]


def _choose_days(loops: Loops, options: argparse.Namespace) -> tuple[Dates, Dates]:
    """Without dates from the user: of the days with the most queue, every other one is held out."""
    fitted = list(dict.fromkeys([*options.days, *filter(None, [options.day])]))
    held_out = list(dict.fromkeys(options.hold_out_days))
    if both := set(fitted) & set(held_out):
        raise InputError(f"{min(both)} cannot be both fitted and held out")
    if fitted or (len(loops.days) < 2 and not held_out):
        return fitted, held_out

    def queueing(date: datetime.date) -> float:
        try:
            day = loops.on(date).between(*(options.period or shared.WHOLE_DAY))
        except InputError:
            return np.nan
        return float(np.mean(day.speed < options.congested)) if np.nansum(day.flow) else np.nan

    shares = {date: queueing(date) for date in loops.days if date not in held_out}
    ranked = sorted((d for d in shares if np.isfinite(shares[d])), key=lambda d: -shares[d])
    if not ranked:
        raise InputError("no day with data in the period is left to fit")
    if held_out:
        return sorted(ranked[:MOST_DAYS]), held_out
    return sorted(ranked[: 2 * MOST_DAYS : 2]), sorted(ranked[1 : 2 * MOST_DAYS : 2])


def _scores(days: Sequence[list[Comparison]]) -> dict[str, float | None] | None:
    """The days are pooled, and the seeds averaged."""
    return mean_scores([pooled_scores(seed) for seed in zip(*days, strict=True)]) if days else None


def run(options: argparse.Namespace, settings: dict[str, Any]) -> None:
    check_settings(settings | {"ranks": options.ranks})
    folder: Path = options.output
    loops = shared.read_measured(options)
    if np.isnan(loops.speed).all():
        raise InputError("a corridor is fitted to speeds, and the loop data have none")
    fitted, held_out = _choose_days(loops, options)
    corridor, built = build_days(loops, fitted or [None], held_out, options)
    names = [str(day.demand.loops.date or "day") for day in built]
    split = len(fitted) or 1
    describe(built[0].demand)
    print(f"Fitted: {', '.join(names[:split])}. Held out: {', '.join(names[split:]) or 'none'}")
    if options.check:
        return

    days = []
    for name, day in zip(names, built, strict=True):
        place = folder / "first_guess" / name
        scenario = day.demand.write(place, overwrite=True, drivers=options.drivers)[-1]
        subject = Subject(scenario, day.measured, day.period, options.congested)
        days.append(FittedDay(subject, day.demand))
    trials = Trials(folder, dict(options.set), options.ranks, options.resume, options.max_walltime)
    check_seeds = settings.pop("check_seeds", CHECK_SEEDS)
    fit = CorridorFit(corridor, days[:split], trials, options.drivers, **settings)
    fit.log = lambda line: print(line, flush=True)
    tuning = fit.run()

    checks, values = [], []
    for name, each in zip(names, days, strict=True):
        fit.log(f"Scoring {name} on {check_seeds} fresh seeds")
        values.append(fit.values(tuning, each))
        checks.append(trials.compare(each.subject, values[-1:], check_seeds, fit.next_seed)[0])
    record = {
        "format": 1,
        "parameters": values[0],
        "objective": fit.objective,
        "fitting_seeds": list(range(1, fit.next_seed)),
        "check_seeds": list(range(fit.next_seed, fit.next_seed + check_seeds)),
        "held_out_period_s": None,
        "held_out_stations_m": [],
        "fitted": _scores(checks[:split]),
        "held_out": _scores(checks[split:]),
        "by_check_seed": [comparison.overall() for comparison in checks[0]],
        "days": {
            name: {"held_out": index >= split, **(_scores([check]) or {})}
            | {"left_waiting": float(np.mean([each.left_waiting for each in check]))}
            for index, (name, check) in enumerate(zip(names, checks, strict=True))
        },
    }
    (folder / "calibration.json").write_text(json.dumps(record, indent=2) + "\n")
    print(*calibration_lines(record), sep="\n")

    figures = not options.no_figures
    for index, name in enumerate(names):
        results = folder / ("best" if index == 0 else f"days/{name}")
        overrides = {**trials.overrides, **values[index], "seed": fit.next_seed}
        launch.run(days[index].subject.scenario, results, overrides, overwrite=True)
        title = f"{'Prediction of' if index >= split else 'Calibration to'} {name}"
        place = folder if index == 0 else results / "comparison"
        page = write_comparison(checks[index][0], place, title, with_figures=figures)
        print(f"Scenario: {results / 'scenario.yaml'}\nReport: {page.path}")
