"""Sets a run beside measured loop data: speed maps, and scores for each station and lane."""

import argparse
from collections.abc import Sequence
from pathlib import Path

from kilopost.analysis.scores import Comparison
from kilopost.commands import options as shared
from kilopost.errors import InputError, exit_status, warn
from kilopost.report.of_comparison import write_comparison
from kilopost.results import Run, load


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(prog="kilopost-compare", description=__doc__)
    parser.add_argument(
        "run", type=Path, metavar="RUN", help="a run with detectors at the stations"
    )
    shared.add_measured(parser)
    shared.add_threshold(parser)
    shared.add_figures(parser)
    parser.add_argument(
        "-o", "--output", type=Path, metavar="DIR", help="where to write (RUN/comparison)"
    )
    options = parser.parse_args(arguments)
    with exit_status():
        run, loops = load(options.run), shared.read_measured(options)
        if not isinstance(run, Run):
            raise InputError(f"{options.run} holds a sweep; name one of its runs, such as runs/0")
        clock_start = run.scenario.clock_start
        measured, period = shared.on_day(loops, options.day, options.period, clock_start)
        if not options.day and not period and len(measured.days) > 1:
            warn(f"the run is taken to start on {measured.date}; --day chooses another day")
        comparison = Comparison.of(run, measured, period, options.congested)
        if lacking := sorted({*measured.positions} - {*comparison.measured.positions}):
            warn(f"the run has no detector at {', '.join(map(measured.posts.label, lacking))}")
        page = write_comparison(
            comparison,
            options.output or options.run / "comparison",
            f"{options.run.resolve().name} against {options.measured[0].name}",
            with_figures=not options.no_figures,
        )
        print(*page.highlights, f"Report: {page.path}", sep="\n")


if __name__ == "__main__":
    main()
