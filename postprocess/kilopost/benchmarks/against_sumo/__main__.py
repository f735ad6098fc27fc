"""Prints the vehicle updates per second of Kilopost and SUMO on one core, and their ratio."""

import argparse
import json
import statistics
import sys
import tempfile
import time
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import kilopost
from kilopost.benchmarks.against_sumo.control import report_control
from kilopost.benchmarks.against_sumo.sumo import Sumo
from kilopost.checkout import INPUTS
from kilopost.errors import exit_status

ONE_LANE = INPUTS / "benchmarks" / "single_lane.yaml"
CASES = [
    ONE_LANE,
    *(
        INPUTS / "benchmarks" / f"{n}.yaml"
        for n in ("long_highway", "lmrs_delay", "corridor", "nasch")
    ),
    INPUTS / "papers" / "sag_sluggish.yaml",
]


@dataclass(frozen=True)
class Rate:
    updates_per_second: float
    basis: str


class Benchmark:
    def __init__(self, options: argparse.Namespace, folder: Path) -> None:
        self.options = options
        self.folder = folder
        self.sumo = None if options.no_sumo else Sumo(options.sumo, options.sumo_threads)
        self.measured: dict[Path, Rate] = {}

    def kilopost_rate(self, case: Path, folder: Path) -> Rate:
        """The median of up to five runs, fewer where they are long."""
        rates: list[float] = []
        began = time.monotonic()
        while not rates or (len(rates) < 5 and time.monotonic() - began < self.options.seconds / 3):
            simd = ["--simd", self.options.simd] if self.options.simd else []
            run = kilopost.run(case, folder, threads=1, overwrite=True, options=simd)
            rates.append(run.info["updates_per_second"])
        return Rate(statistics.median(rates), f"{run.info['simd']}, median of {len(rates)}")

    def sumo_rate(self, case: Path, run: kilopost.Run) -> Rate | None:
        if self.sumo is None:
            return None
        if case not in self.measured:
            placed, folder = run.summary["vehicles"]["initial"], run.directory.with_name("sumo")
            try:
                if run.scenario.is_cellular:
                    raise kilopost.InputError("the road is cellular")
                self.sumo.prepare(run.scenario, placed, folder)
            except kilopost.InputError as reason:
                print(f"{case.name} has no counterpart in SUMO: {reason}", file=sys.stderr)
                return self.one_lane_rate
            timing = self.sumo.measure(run.scenario, placed, folder, self.options.seconds)
            basis = f"same road, first {timing.simulated_s:g} s"
            self.measured[case] = Rate(timing.updates / timing.seconds, basis)
        return self.measured[case]

    @cached_property
    def one_lane_rate(self) -> Rate | None:
        output = self.folder / "one_lane" / "kilopost"
        rate = self.sumo_rate(ONE_LANE, kilopost.run(ONE_LANE, output, threads=1, overwrite=True))
        return rate and Rate(rate.updates_per_second, "its one-lane rate")

    def report(self) -> None:
        peer = self.sumo.name if self.sumo else "SUMO skipped"
        print(f"Million vehicle updates per second; Kilopost on one core; {peer}")
        rows = [] if self.options.control else self.roads()
        record: dict[str, Any] = {"format": 1, "peer": peer, "roads": rows}
        if self.options.control or not self.options.scenarios:
            record["control"] = report_control(self.sumo, self.folder / "control")
        (self.folder / "benchmark.json").write_text(json.dumps(record, indent=2) + "\n")

    def roads(self) -> list[dict[str, Any]]:
        print(f"{'Road':<16}{'Kilopost':>10}{'SUMO':>8}{'Ratio':>8}  Basis", flush=True)
        rows = []
        for number, case in enumerate(self.options.scenarios or CASES, 1):
            output = self.folder / f"{number}-{case.stem}" / "kilopost"
            ours = self.kilopost_rate(case, output)
            theirs = self.sumo_rate(case.resolve(), kilopost.Run(output))
            row = {"road": case.stem, "kilopost": ours.updates_per_second, "basis": ours.basis}
            beside = f"{'-':>8}{'-':>8}"
            if theirs:
                ratio = ours.updates_per_second / theirs.updates_per_second
                row |= {"sumo": theirs.updates_per_second, "ratio": ratio}
                row["basis"] = f"{ours.basis}; SUMO: {theirs.basis}"
                beside = f"{theirs.updates_per_second / 1e6:8.3f}{ratio:8.0f}"
            rows.append(row)
            print(
                f"{case.stem:<16}{ours.updates_per_second / 1e6:10.1f}{beside}  {row['basis']}",
                flush=True,
            )
        return rows


def main() -> None:
    parser = argparse.ArgumentParser(prog="jobs/bench_sumo", description=__doc__)
    add = parser.add_argument
    add("scenarios", nargs="*", type=Path, help="default: inputs/benchmarks and the sag")
    add("--simd", choices=["scalar", "avx2", "avx512"], help="Kilopost's vector width")
    add("--sumo", default="sumo", metavar="PROGRAM", help="another SUMO binary")
    add("--sumo-threads", type=int, default=1, metavar="N", help="SUMO's --threads")
    add("--no-sumo", action="store_true", help="time Kilopost alone")
    add("--control", action="store_true", help="time only control from Python, on the merge road")
    add("--seconds", type=float, default=10, help="wall time of SUMO's stepping per road (10)")
    add("-o", "--output", type=Path, metavar="DIR", help="keep all files, and benchmark.json")
    options = parser.parse_args()
    with exit_status(), tempfile.TemporaryDirectory() as scratch:
        Benchmark(options, options.output or Path(scratch)).report()


if __name__ == "__main__":
    main()
