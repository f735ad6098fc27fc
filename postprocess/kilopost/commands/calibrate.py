"""Fits a corridor to measured loop data, and scores it on fresh seeds and on days held out.

With loop files alone it builds the corridor and chooses what to fit. With a scenario before them,
it fits the keys that --fit names.
"""

import argparse
import math
import signal
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from kilopost import launch
from kilopost.analysis.calibration import Calibration, Parameter
from kilopost.analysis.corridor_fit import CorridorFit
from kilopost.analysis.scores import Comparison
from kilopost.commands import calibrate_corridor, places
from kilopost.commands import options as shared
from kilopost.commands.corridor_options import add_corridor, duration
from kilopost.errors import InputError, Stopped, exit_status
from kilopost.report.of_comparison import calibration_lines, write_comparison
from kilopost.text.characters import legible

_SETTINGS = {
    "generations": (int, "of the search (as a budget allows; 15 with --fit)"),
    "population": (int, f"sets of values in each ({CorridorFit.population}; 16 with --fit)"),
    "replications": (int, "seeds for each set (1)"),
    "check_seeds": (int, "fresh seeds that score the result (10; 5 with --fit)"),
    "geh_weight": (float, "km/h of speed RMSE that a unit of mean GEH counts as (1; 2 with --fit)"),
    "seed": (int, "of the optimiser (0)"),
}


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="kilopost-calibrate",
        usage="%(prog)s [SCENARIO] LOOPS... -o DIR [OPTION]...",
        description=__doc__,
    )
    shared.add_measured(parser)
    shared.add_threshold(parser)
    shared.add_figures(parser)
    add_corridor(parser)
    add = parser.add_argument
    add("-o", "--output", type=Path, required=True, metavar="DIR", help="the folder to write")
    for flag, purpose in (("--days", "to fit"), ("--hold-out-days", "only to score on")):
        add(flag, type=shared.day, nargs="+", default=[], metavar="DATE", help=f"days {purpose}")
    add(
        "--set",
        type=shared.assignment,
        action="append",
        default=[],
        metavar="KEY=VALUE",
        help="as for a run",
    )
    for name, (kind, purpose) in _SETTINGS.items():
        add(f"--{name.replace('_', '-')}", type=kind, metavar="N", help=purpose)
    add("--ranks", type=int, default=1, metavar="N", help="MPI ranks of each sweep (1)")
    add("--max-walltime", type=duration, default=math.inf, metavar="TIME", help="then stop")
    add("--check", action="store_true", help="only read the input, and say what would be done")
    existing = parser.add_mutually_exclusive_group().add_argument
    existing("--resume", action="store_true", help="repeat no run that DIR has a record of")
    existing("--overwrite", action="store_true", help="replace a calibration that is in DIR")

    add = parser.add_argument_group(
        "with a SCENARIO that has a detector at each station"
    ).add_argument
    add(
        "--fit",
        type=legible,
        action="append",
        default=[],
        metavar="KEY=LOW:HIGH[:STEP]",
        help="such as classes.car.following.time_gap=0.9s:1.6s; KEY,KEY gives several one value",
    )
    add("--hold-out", type=shared.clock_span, metavar="FROM-TO", help="a period only to score on")
    add(
        "--hold-out-stations",
        type=places.post,
        nargs="+",
        default=[],
        metavar="POST",
        help="likewise",
    )
    return parser


def _fit_keys(scenario: Path, options: argparse.Namespace, settings: dict[str, Any]) -> None:
    if options.hold_out_days or len(options.days) > 1:
        raise InputError("a scenario has one day's demand; to fit several, give the loops alone")
    parameters = [Parameter.parse(text) for text in options.fit]
    day = options.day or next(iter(options.days), None)
    measured, period = shared.on_day(shared.read_measured(options), day, options.period)
    calibration = Calibration(
        scenario,
        measured,
        parameters,
        period=period,
        held_out_period=options.hold_out,
        held_out_stations=[
            places.position(measured, p, options) for p in options.hold_out_stations
        ],
        threshold=options.congested,
        overrides=dict(options.set),
        ranks=options.ranks,
        resume=options.resume,
        most_seconds=options.max_walltime,
        **settings,
    )
    if options.check:
        return calibration.check()
    folder = options.output
    record = calibration.run(folder, log=lambda line: print(line, flush=True))
    for key, value in record["parameters"].items():
        print(f"{key} = {value}")
    print(*calibration_lines(record), sep="\n")
    values = {**calibration.overrides, **record["parameters"], "seed": record["check_seeds"][0]}
    best = launch.run(
        scenario, folder / "best", values, overwrite=options.overwrite or options.resume
    )
    comparison = Comparison.of(best, measured, period, options.congested)
    title = f"Calibration to {options.measured[0].name}"
    page = write_comparison(comparison, folder, title, with_figures=not options.no_figures)
    print(f"Scenario: {best.directory / 'scenario.yaml'}\nReport: {page.path}")


def _stop(*_: object) -> None:
    raise Stopped("the calibration is unfinished: continue it with --resume")


def main(arguments: Sequence[str] | None = None) -> None:
    options = _parser().parse_intermixed_args(arguments)
    usual = signal.signal(signal.SIGUSR1, _stop)
    try:
        with exit_status():
            _calibrate(options)
    finally:
        signal.signal(signal.SIGUSR1, usual)


def _calibrate(options: argparse.Namespace) -> None:
    if (options.output / "history.csv").exists() and not (options.overwrite or options.resume):
        raise InputError(f"{options.output} holds a calibration; give --resume or --overwrite")
    settings = {n: value for n in _SETTINGS if (value := getattr(options, n)) is not None}
    first, *others = options.measured
    if options.fit and others:
        options.measured = others
        return _fit_keys(first, options, settings)
    if options.fit or options.hold_out or options.hold_out_stations:
        raise InputError(
            "--fit, --hold-out and --hold-out-stations need a scenario before the loop file, and "
            "the last two need --fit; `kilopost demand` writes one"
        )
    if first.suffix.lower() in (".yaml", ".yml"):
        raise InputError(f"name what to fit in {first} with --fit, or give the loop files alone")
    calibrate_corridor.run(options, settings)


if __name__ == "__main__":
    main()
