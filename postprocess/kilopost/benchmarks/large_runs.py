"""Measures efficiency on two cores and the memory of very large runs, each against its target."""

import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from kilopost import Scaling
from kilopost.benchmarks.runner import Figure, bytes_each, main, run_once
from kilopost.checkout import INPUTS
from kilopost.scaling import Shape, digests
from kilopost.scaling.machines import ALONE, USE_ALL, set_flags
from kilopost.scaling.study import Plan, Study

ROAD = INPUTS / "scaling" / "road_10000km.yaml"
TWO_RANKS = Shape(2, 1)
STOPPED = 75


def _million_cars(millions: int, steps: int) -> list[str]:
    road = f"road.length={millions * 1e6 / 60:.0f} km"
    return set_flags(road, f"time.duration={steps / 10} s", "detectors=null")


def _efficiency(
    folder: Path, repeats: int, least: float, seconds: int, start_in: str | None = None
) -> Iterator[Figure]:
    shapes = [ALONE, TWO_RANKS, Shape(1, 2)]
    times = [f"time.duration={seconds} s"]
    Study(Plan(str(ROAD), shapes, repeats, start_in=start_in, overrides=times), folder).run_here()
    study = Scaling(folder)
    results = study.results
    yield Figure("million updates a second on one core", results["updates_per_second"][0] / 1e6)
    yield Figure("efficiency on 2 ranks (%)", 100 * results["efficiency"][1], least)
    yield Figure("efficiency on 2 threads (%)", 100 * results["efficiency"][2], least)
    yield Figure("runs with other bytes", len(study.differences), most=0)


def even(folder: Path, repeats: int) -> Iterator[Figure]:
    """600,000 cars on 10,000 km of three lanes"""
    return _efficiency(folder, repeats, 90, 20)


def fifth(folder: Path, repeats: int) -> Iterator[Figure]:
    """120,000 cars on the first fifth of that road"""
    return _efficiency(folder, repeats, 85, 120, "2000km")


def _times_of_one_rank(scenario: Path, folder: Path, repeats: int, *words: str) -> float:
    """The stepping time on two ranks over that on one: the median of runs that take turns."""

    def seconds(shape: Shape) -> float:
        return float(run_once(scenario, folder, shape, "--overwrite", *words).info["loop_seconds"])

    return median(seconds(TWO_RANKS) / seconds(ALONE) for _ in range(repeats))


def spare(folder: Path, repeats: int) -> Iterator[Figure]:
    """small roads on two ranks, in times their stepping on one"""
    sag, corridor = INPUTS / "papers" / "sag.yaml", INPUTS / "benchmarks" / "corridor.yaml"
    yield Figure("the sag", _times_of_one_rank(sag, folder, repeats), most=1.2)
    yield Figure("the corridor", _times_of_one_rank(corridor, folder, repeats), most=1.2)
    busy = [subprocess.Popen([sys.executable, "-c", "while True: pass"]) for _ in range(2)]
    try:
        beside = _times_of_one_rank(corridor, folder, repeats)
        yield Figure("the corridor beside two busy programs", beside, most=1.5)
        forced = _times_of_one_rank(corridor, folder, repeats, USE_ALL)
        yield Figure(f"the same with {USE_ALL}", forced)
    finally:
        for program in busy:
            program.kill()
            program.wait()


def start(folder: Path, _: int) -> Iterator[Figure]:
    """10 million cars on two ranks"""
    run = run_once(ROAD, folder, TWO_RANKS, *_million_cars(10, 5))
    yield Figure("seconds before the first step", run.info["setup_seconds"], most=10)
    yield Figure("bytes a vehicle", bytes_each(run), most=200)
    for key, what in (("vehicles", "vehicles"), ("peak_memory_bytes", "memory")):
        held = [rank[key] for rank in run.info["domains"]]
        yield Figure(
            f"the fuller rank's share of the {what} (%)", 100 * max(held) / sum(held), most=55
        )


def cells(folder: Path, _: int) -> Iterator[Figure]:
    """a NaSch ring of 100 million cells at density 0.1"""
    words = set_flags("road.length=100000000 cells", "time.duration=100 s", "detectors=null")
    run = run_once(INPUTS / "benchmarks" / "nasch.yaml", folder, ALONE, *words)
    yield Figure("bytes a vehicle", bytes_each(run), most=48)
    yield Figure("million updates a second on one core", run.info["updates_per_second"] / 1e6)


def restart(folder: Path, _: int) -> Iterator[Figure]:
    """50 million cars, stopped on two ranks and resumed on two threads"""
    words = _million_cars(50, 4) + set_flags("detectors=[{every: 10 km, period: 0.4 s}]")
    broken = folder / "broken"
    first = run_once(ROAD, broken, TWO_RANKS, *words, "--stop-at=0.2s", status=STOPPED)
    closing = first.info["total_seconds"] - first.info["setup_seconds"] - first.info["loop_seconds"]
    yield Figure("seconds to write the checkpoint", closing)
    yield Figure("its size (GB)", (broken / "checkpoint.h5").stat().st_size / 1e9)
    yield Figure("bytes a vehicle, writing it", bytes_each(first))
    second = run_once(ROAD, broken, Shape(1, 2), *words, "--resume")
    yield Figure("seconds to resume", second.info["setup_seconds"])
    yield Figure("bytes a vehicle, resuming", bytes_each(second))
    whole = run_once(ROAD, folder / "whole", TWO_RANKS, *words)
    yield Figure("bytes a vehicle, unbroken", bytes_each(whole))
    different = set(digests(whole).items()) - set(digests(second).items())
    yield Figure("files unlike the unbroken run's", len(different), most=0)


if __name__ == "__main__":
    main("jobs/bench_scale", __doc__, (even, fifth, spare, start, cells, restart))
