"""Measures what an update costs on one core, and what adds to it, each against its target."""

import json
import subprocess
from collections.abc import Iterator, Sequence
from pathlib import Path

import yaml

from kilopost import SimulationError
from kilopost.benchmarks.long_lists import inputs
from kilopost.benchmarks.runner import Figure, bytes_each, main, run_once
from kilopost.checkout import INPUTS
from kilopost.launch import find_binary
from kilopost.scaling.machines import ALONE, set_flags

ROADS = INPUTS / "benchmarks"
Case = tuple[str, Sequence[str]]  # a road in ROADS or a whole path, without .yaml; and its options


def _rates(folder: Path, repeats: int, *cases: Case) -> list[float]:
    """Million updates a second: the best of runs that take turns, so that noise hits all alike."""
    best = [0.0] * len(cases)
    for _ in range(repeats):
        for index, (road, words) in enumerate(cases):
            run = run_once(ROADS / f"{road}.yaml", folder, ALONE, "--overwrite", *words)
            best[index] = max(best[index], run.info["updates_per_second"] / 1e6)
    return best


def limits(folder: Path, repeats: int) -> Iterator[Figure]:
    """each road beside a bare loop of its arithmetic, at each vector width"""
    seconds = {"single_lane": 1200, "long_highway": 120, "lmrs_delay": 60, "nasch": 1200}
    flags = Path("/proc/cpuinfo").read_text().split()
    for width in [name for name in ("avx2", "avx512") if name in flags or f"{name}vl" in flags]:
        program = Path(find_binary()).resolve().with_name(f"limits_{width}")
        if not program.is_file():
            raise SimulationError(f"{program} is missing; without KILOPOST, the job builds it")
        command = [str(program), "--benchmark_format=json", "--benchmark_min_time=0.3"]
        output = subprocess.run(command, check=True, capture_output=True).stdout
        bare = {case["name"]: case for case in json.loads(output)["benchmarks"]}
        yield Figure(f"{width} memory bandwidth (GB/s)", bare["memory"]["bytes_per_second"] / 1e9)
        cases = [
            (road, ["--simd", width, *set_flags(f"time.duration={time} s")])
            for road, time in seconds.items()
        ]
        for road, rate in zip(seconds, _rates(folder, repeats, *cases), strict=True):
            limit = bare[road]["items_per_second"] / 1e6
            yield Figure(f"{width} {road}: bare loop (million/s)", limit)
            yield Figure(f"{width} {road}: the engine's share (%)", 100 * rate / limit)


def size(folder: Path, repeats: int) -> Iterator[Figure]:
    """from 10 thousand to 10 million vehicles"""
    for road, lanes, most, steps in (("single_lane", 1, 3, 64), ("long_highway", 3, 2, 10)):
        cases = [
            (road, set_flags(f"road.length={cars / lanes / 20:.0f} km", f"time.duration={time} s"))
            for cars, time in ((1e4, 30 * steps), (1e7, steps / 10))
        ]
        every = set_flags("detectors=[{every: 10 km, period: 1 min}]")
        small, large = _rates(folder, repeats, *((road, [*words, *every]) for _, words in cases))
        yield Figure(f"{road}: growth in an update's cost", small / large, most=most)


def jams(folder: Path, repeats: int) -> Iterator[Figure]:
    """stop-and-go traffic at 55 veh/km/lane against free flow at 10, with equal numbers"""
    for road in ("single_lane", "long_highway", "lmrs_delay"):
        both = ["time.duration=5 min", "initial.density=null", "initial.count=3300"]
        both += ["classes.car.following.accel=0.8", "initial.placement=random"]
        lanes = 1 if road == "single_lane" else 3
        free = set_flags(*both, f"road.length={330 // lanes} km")
        dense = set_flags(*both, f"road.length={60 // lanes} km", "initial.speed=5")
        quick, slow = _rates(folder, repeats, (road, free), (road, dense))
        yield Figure(f"{road}: cost in a jam over free flow", quick / slow, most=2)


def outputs(folder: Path, repeats: int) -> Iterator[Figure]:
    """the trips and a field of 100 m by 30 s, on open roads"""
    both = set_flags("output={trips: true, field: {dx: 100 m, dt: 30 s}}")
    for road, minutes in (("single_lane", 20), ("long_highway", 3), ("corridor", 20)):
        words = set_flags("road.boundary=open", f"time.duration={minutes} min")
        cases = (road, [*words, *set_flags("output=null")]), (road, [*words, *both])
        without, with_both = _rates(folder, repeats, *cases)
        yield Figure(f"{road}: added cost (%)", 100 * (without / with_both - 1), most=15)


def _junction_road(folder: Path, junctions: int, *, built: bool) -> Case:
    road = yaml.safe_load((ROADS / "corridor.yaml").read_text())
    places = range(0, 5000 * junctions, 5000) if built else []
    ramp = {"merge_length": 250, "inflow": {"flow": "400 veh/h"}}
    road["road"] = {
        "length": 5000 * junctions,
        "lanes": 3,
        "boundary": "ring",
        "on_ramps": [{"name": f"on{at}", "at": at + 3000, **ramp} for at in places],
        "off_ramps": [{"name": f"off{at}", "at": at + 2500, "share": 0.1} for at in places],
    }
    road["initial"] = {"density": "10 veh/km/lane", "speed": 25}
    road["time"] = {"step": 0.1, "duration": 10}
    path = folder / f"junctions_{junctions}_{built}"
    path.with_suffix(".yaml").write_text(yaml.safe_dump(road))
    return str(path), set_flags("output=null", "detectors=null", "inflow=null")


def ramps(folder: Path, repeats: int) -> Iterator[Figure]:
    """a junction every 5 km, on 50 km and on 5,000 km, against the same rings without"""
    cases = [_junction_road(folder, n, built=built) for n in (10, 1000) for built in (False, True)]
    short, few, long, many = _rates(folder / "run", repeats, *cases)
    yield Figure("cost of an update with 20 ramps over none", short / few)
    yield Figure("cost of an update with 2,000 ramps over none", long / many)


def state(folder: Path, _: int) -> Iterator[Figure]:
    """3 million cars with IDM+ and LMRS on an open road of three lanes"""
    road = ["road.length=50000 km", "road.boundary=open", "detectors=null"]
    words = set_flags(*road, "time.duration=1 s", "classes.car.delay=0")
    run = run_once(ROADS / "lmrs_delay.yaml", folder, ALONE, *words)
    yield Figure("bytes a vehicle", bytes_each(run), most=256)


if __name__ == "__main__":
    main("jobs/bench_costs", __doc__, (limits, size, jams, outputs, ramps, inputs, state))
