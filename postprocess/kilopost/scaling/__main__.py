"""Times a scenario on several shapes, checks that all gave the same bytes, and writes a report."""

import argparse
import re
from pathlib import Path

from kilopost import InputError
from kilopost.errors import exit_status
from kilopost.scaling import Shape
from kilopost.scaling.study import Plan, Study, finish


def shape(text: str) -> Shape:
    match = re.fullmatch(r"([1-9]\d*)(?:x([1-9]\d*))?", text)
    if not match:
        raise argparse.ArgumentTypeError(f"'{text}' is not RANKS or RANKSxTHREADS, such as 8x4")
    return Shape(int(match[1]), int(match[2] or 1))


def parse() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="jobs/scaling", description=__doc__)
    add = parser.add_argument
    add("scenario", type=Path, nargs="?", metavar="SCENARIO")
    add("-o", "--output", type=Path, required=True, metavar="DIR")
    add("--shapes", type=shape, nargs="+", metavar="RANKS[xTHREADS]", help="such as 1 2 4 2x2")
    add("--repeats", type=int, default=3, metavar="N", help="runs of each shape (%(default)s)")
    add("--set", action="append", default=[], metavar="KEY=VALUE", help="as for `kilopost run`")
    add("--option", action="append", default=[], metavar="WORD", help="as --option=--simd=avx2")
    road = parser.add_mutually_exclusive_group().add_argument
    road("--weak", metavar="LENGTH", help="weak scaling, with this length of road for each core")
    road("--start-in", metavar="LENGTH", help="start with traffic only on the road's first LENGTH")
    machine = parser.add_mutually_exclusive_group().add_argument
    for name, purpose in (("slurm", "a job for each shape"), ("simulated", "on SimGrid's cluster")):
        machine(f"--{name}", dest="machine", action="store_const", const=name, help=purpose)
    add("--denoise", action="store_true", help="time simulated work by its quickest repeat")
    add("--sbatch", action="append", default=[], metavar="WORD", help="as --sbatch=--time=20")
    add("--wait", action="store_true", help="return when SLURM has written the report")
    existing = parser.add_mutually_exclusive_group().add_argument
    for name, purpose in (
        ("resume", "do only the runs that DIR lacks; shapes and repeats may be added"),
        ("overwrite", "replace the study in DIR"),
        ("finish", "run nothing; check what is in DIR and write the report"),
    ):
        existing(f"--{name}", dest="existing", action="store_const", const=name, help=purpose)
    return parser.parse_args()


def plan_of(options: argparse.Namespace) -> Plan:
    if not options.scenario or not options.shapes:
        raise InputError("name a SCENARIO and its --shapes")
    if options.repeats < 1:
        raise InputError("--repeats must be at least 1")
    if options.machine == "simulated" and any(one.threads > 1 for one in options.shapes):
        raise InputError("a simulated rank has one thread")
    if options.machine != "slurm" and (options.sbatch or options.wait):
        raise InputError("--sbatch and --wait go with --slurm")
    if options.machine != "simulated" and options.denoise:
        raise InputError("--denoise goes with --simulated")
    return Plan(
        scenario=str(options.scenario.absolute()),
        shapes=list(dict.fromkeys(options.shapes)),
        repeats=options.repeats,
        machine=options.machine or "local",
        weak=options.weak,
        start_in=options.start_in,
        overrides=options.set,
        options=options.option,
        denoise=options.denoise,
    )


def main() -> None:
    options = parse()
    with exit_status():
        if options.existing != "finish":
            study = Study(plan_of(options), options.output, options.existing)
            if options.machine == "slurm":
                print(study.submit(options.sbatch, options.wait))
                return
            study.run_here()
        finish(options.output)


if __name__ == "__main__":
    main()
