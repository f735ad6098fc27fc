"""Sets a run beside measured loop data: speed maps, and scores for each station."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

from kilopost.analysis.loop_data import km
from kilopost.analysis.scores import Comparison
from kilopost.commands import options as shared
from kilopost.errors import InputError, exit_status
from kilopost.report.of_comparison import write_comparison
from kilopost.results import Run, load


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(prog="kilopost-compare", description=__doc__)
    parser.add_argument(
        "run", type=Path, metavar="RUN", help="a run with detectors at the stations"
    )
    shared.add_measured(parser)
    shared.add_threshold(parser)
    parser.add_argument(
        "-o", "--output", type=Path, metavar="DIR", help="where to write (RUN/comparison)"
    )
    options = parser.parse_args(arguments)
    with exit_status():
        run, measured = load(options.run), shared.read_measured(options)
        if not isinstance(run, Run):
            raise InputError(f"{options.run} holds a sweep; name one of its runs, such as runs/0")
        comparison = Comparison.of(run, measured, options.period, options.congested)
        for position in sorted({*measured.positions} - {*comparison.measured.positions}):
            print(f"warning: the run has no detector at {km(position)}", file=sys.stderr)
        title = f"{options.run.resolve().name} against {options.measured.name}"
        page = write_comparison(comparison, options.output or options.run / "comparison", title)
        print(*page.highlights, f"Report: {page.path}", sep="\n")


if __name__ == "__main__":
    main()
