"""Builds the A5 morning's demand from its loop data, runs it on fresh seeds and scores it."""

import argparse
import shutil
from pathlib import Path

import pandas as pd

import kilopost
from kilopost.a5_morning import targets
from kilopost.analysis.loop_data import Loops
from kilopost.analysis.scores import Comparison
from kilopost.checkout import ROOT, shared_folder
from kilopost.commands import calibrate, demand
from kilopost.commands.options import clock_span
from kilopost.errors import InputError, exit_status
from kilopost.readers.loop_file import read_loops
from kilopost.report.of_comparison import write_comparison
from kilopost.units import format_clock

HERE = Path(__file__).resolve().parent
DRIVEN = "5:15-8:30"
SCORED = "5:30-8:30"
FIRST_SEED = 401  # fitting used seeds up to 310
DEMAND = [
    f"--period={DRIVEN}",
    "--hold-inflow=7:50",
    "--off-ramp=469.88:470.45",
    "--on-ramp=470.45:471.55",
]
FIT = [
    f"--period={SCORED}",
    "--fit=road.sections.past_merge.time_gap_factor=1:1.3",
    "--fit=classes.car.following.time_gap.normal.0=1.05s:1.45s",
    "--fit=classes.car.following.min_gap=2m:4m",
    "--fit=classes.car.following.desired_speed.normal.0=122km/h:138km/h",
    "--fit=classes.car.queue_gap_factor=1:1.4",
    "--fit=classes.car.lane_change.v_gain=9km/h:20km/h",
    "--fit=classes.car.following.accel=1.2m/s2:1.8m/s2",
    "--geh-weight=1",
    "--replications=3",
    "--population=10",
    "--generations=9",
    "--check-seeds=1",
]


def _options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="jobs/a5", description=__doc__)
    add = parser.add_argument
    add(
        "loops",
        type=Path,
        nargs="?",
        metavar="LOOPS.csv",
        help="$KILOPOST_SHARED/data/a5_loops.csv",
    )
    add("-o", "--output", type=Path, default=ROOT / "results" / "a5", metavar="DIR")
    add("--fit", action="store_true", help="calibrate again, rather than use the published values")
    add("--seeds", type=int, default=10, metavar="N", help="runs to score (%(default)s)")
    add("--ranks", type=int, default=1, metavar="N", help="MPI ranks of each sweep (%(default)s)")
    add("--overwrite", action="store_true", help="replace results that are in DIR")
    return parser.parse_args()


def _write_truck_share(measured: Loops, path: Path) -> None:
    """Past the merge, where it is lower than at the first station: the ramp brings few."""
    loops = measured.between(*clock_span(DRIVEN))
    loops = loops.coarsened(300, loops.begin)
    if loops.truck_flow is None:
        raise InputError("the loop data have no flows of trucks")
    station = loops.station(targets.PAST_MERGE_M)
    share = loops.truck_flow[:, station] / loops.flow[:, station]
    table = pd.DataFrame({"time": map(format_clock, loops.times), "share": share})
    table.dropna().to_csv(path, index=False, float_format="%.4f")


def _study(loops: Path, options: argparse.Namespace) -> None:
    folder: Path = options.output
    overwrite = ["--overwrite"] if options.overwrite else []
    if options.seeds < 1:
        raise InputError("--seeds must be 1 or more")
    demand.main([str(loops), "-o", str(folder / "demand"), *DEMAND, *overwrite])
    measured = read_loops(loops)
    _write_truck_share(measured, folder / "demand" / "truck_share_past_merge.csv")
    scenario = Path(shutil.copy(HERE / "a5.yaml", folder / "demand"))
    if options.fit:
        places = [str(scenario), str(loops), "-o", str(folder / "fit")]
        calibrate.main([*places, *FIT, f"--ranks={options.ranks}", *overwrite])
        scenario = folder / "fit" / "best" / "scenario.yaml"

    sweep = kilopost.sweep(
        {"scenario": scenario, "replications": options.seeds},
        folder / "seeds",
        {"seed": FIRST_SEED},
        ranks=options.ranks,
        overwrite=options.overwrite,
        options=["--keep-outputs"],
    )
    comparisons = [
        Comparison.of(sweep.run(index), measured, clock_span(SCORED))
        for index in range(options.seeds)
    ]
    by_seed = pd.DataFrame(map(targets.figures, comparisons))
    by_seed = sweep.runs[["seed", "collisions", "missed_exits"]].join(by_seed)
    by_seed.to_csv(folder / "seeds.csv", index=False)
    verdicts = targets.verdicts(by_seed)
    verdicts.to_csv(folder / "targets.csv", index=False)
    page = write_comparison(comparisons[0], folder, f"The A5 morning, seed {FIRST_SEED}")
    print(verdicts.to_string(index=False, float_format="{:.1f}".format))
    print(f"All of these are in-sample: only the seeds are fresh.\nReport: {page.path}")


def main() -> None:
    options = _options()
    loops = options.loops or shared_folder() / "data" / "a5_loops.csv"
    if options.loops is None and not loops.is_file():
        print(f"Skipped: the loop data are not at {loops}; see docs/measured-roads.md.")
        return
    with exit_status():
        _study(loops, options)


if __name__ == "__main__":
    main()
