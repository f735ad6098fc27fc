"""Fits parameters of a scenario to measured loop data, and scores the result on fresh seeds."""

import argparse
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from kilopost import launch
from kilopost.analysis.calibration import Calibration, Parameter
from kilopost.analysis.scores import Comparison
from kilopost.commands import options as shared
from kilopost.errors import InputError, exit_status
from kilopost.report.of_comparison import write_comparison
from kilopost.report.page import format_value
from kilopost.text.characters import legible

_SETTINGS = {
    "generations": "sweeps to run",
    "population": "sets of values in each",
    "replications": "seeds for each set",
    "check_seeds": "fresh seeds that score the result",
    "geh_weight": "km/h of speed RMSE that one unit of mean GEH counts as",
    "seed": "of the optimiser",
    "ranks": "MPI ranks of each sweep",
}


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="kilopost-calibrate", description=__doc__)
    add = parser.add_argument
    add("scenario", type=Path, metavar="SCENARIO", help="with a detector at each station")
    shared.add_measured(parser)
    shared.add_threshold(parser)
    add("-o", "--output", type=Path, required=True, metavar="DIR", help="the folder to write")
    add(
        "--fit",
        type=legible,
        action="append",
        required=True,
        metavar="KEY=LOW:HIGH[:STEP]",
        help="such as classes.car.following.time_gap=0.9s:1.6s; KEY,KEY gives several one value",
    )
    add("--hold-out", type=shared.clock_span, metavar="FROM-TO", help="a period only to score on")
    add(
        "--hold-out-stations",
        type=shared.kilopost,
        nargs="+",
        default=[],
        metavar="KM",
        help="likewise",
    )
    add(
        "--set",
        type=shared.assignment,
        action="append",
        default=[],
        metavar="KEY=VALUE",
        help="as for a run",
    )
    for name, purpose in _SETTINGS.items():
        default = getattr(Calibration, name)
        flag = f"--{name.replace('_', '-')}"
        add(flag, type=type(default), default=default, metavar="N", help=f"{purpose} ({default})")
    add("--overwrite", action="store_true", help="replace a calibration that is in DIR")
    return parser


def _describe(record: dict[str, Any]) -> None:
    for key, value in record["parameters"].items():
        print(f"{key} = {value}")
    print(f"Means over {len(record['check_seeds'])} seeds that were not used in fitting:")
    for part, title in (("fitted", "data that were fitted"), ("held_out", "data held out")):
        scores = (record[part] or {}).items()
        listed = ", ".join(f"{name} {format_value(value)}" for name, value in scores)
        print(f"  {title}: {listed or 'none, so every score is in-sample'}")


def main(arguments: Sequence[str] | None = None) -> None:
    options = _parser().parse_args(arguments)
    with exit_status():
        folder = options.output
        if (folder / "history.csv").exists() and not options.overwrite:
            raise InputError(f"{folder} holds a calibration; give --overwrite to replace it")
        calibration = Calibration(
            options.scenario,
            shared.read_measured(options),
            [Parameter.parse(text) for text in options.fit],
            period=options.period,
            held_out_period=options.hold_out,
            held_out_stations=options.hold_out_stations,
            threshold=options.congested,
            overrides=dict(options.set),
            **{name: getattr(options, name) for name in _SETTINGS},
        )
        record = calibration.run(folder, log=lambda line: print(line, flush=True))
        _describe(record)
        values = {**calibration.overrides, **record["parameters"], "seed": record["check_seeds"][0]}
        best = launch.run(options.scenario, folder / "best", values, overwrite=options.overwrite)
        comparison = Comparison.of(best, calibration.measured, options.period, options.congested)
        page = write_comparison(comparison, folder, f"Calibration to {options.measured.name}")
        print(f"Scenario: {best.directory / 'scenario.yaml'}\nReport: {page.path}")


if __name__ == "__main__":
    main()
