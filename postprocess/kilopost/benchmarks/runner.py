"""What jobs/bench_scale and jobs/bench_costs share: figures with targets, and the command line."""

import argparse
import sys
import tempfile
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from kilopost import Run
from kilopost.errors import exit_status
from kilopost.scaling import Shape
from kilopost.scaling.machines import simulate


class Figure(NamedTuple):
    what: str
    value: float
    least: float | None = None
    most: float | None = None

    def is_met(self) -> bool:
        return (self.least is None or self.value >= self.least) and (
            self.most is None or self.value <= self.most
        )

    def __str__(self) -> str:
        bounds = {"at least": self.least, "at most": self.most}
        target = ", ".join(f"{name} {at:g}" for name, at in bounds.items() if at is not None)
        verdict = f"{target}: {'met' if self.is_met() else 'MISSED'}" if target else ""
        return f"  {self.what:<44}{self.value:>9.4g}  {verdict}".rstrip()


def run_once(scenario: Path, folder: Path, shape: Shape, *words: str, status: int = 0) -> Run:
    simulate(shape, ["run", scenario, "-o", folder, "--quiet", *words], expected_status=status)
    return Run(folder)


def bytes_each(run: Run) -> float:
    """The peak resident memory of all ranks, the program and MPI included, per vehicle."""
    ranks = run.info["domains"]
    return float(sum(r["peak_memory_bytes"] for r in ranks) / sum(r["vehicles"] for r in ranks))


def main(
    program: str, about: str, offered: Sequence[Callable[[Path, int], Iterator[Figure]]]
) -> None:
    benchmarks = {benchmark.__name__: benchmark for benchmark in offered}
    listing = "\n".join(f"  {name:<9}{one.__doc__}" for name, one in benchmarks.items())
    parser = argparse.ArgumentParser(
        prog=program,
        description=about,
        epilog=f"benchmarks:\n{listing}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("names", nargs="*", metavar="BENCHMARK", help="all unless named")
    add("--repeats", type=int, default=3, metavar="N", help="of each timing (%(default)s)")
    add("--scratch", type=Path, metavar="DIR", help="where results go for the while (TMPDIR)")
    options = parser.parse_args()
    if unknown := set(options.names) - set(benchmarks):
        parser.error(f"{', '.join(sorted(unknown))}: choose from {', '.join(benchmarks)}")
    if options.repeats < 1:
        parser.error("--repeats must be at least 1")
    all_met = True
    with exit_status():
        for name in options.names or benchmarks:
            print(f"{name}: {benchmarks[name].__doc__}", flush=True)
            with tempfile.TemporaryDirectory(dir=options.scratch) as folder:
                for figure in benchmarks[name](Path(folder), options.repeats):
                    print(figure, flush=True)
                    all_met &= figure.is_met()
    sys.exit(0 if all_met else 1)
