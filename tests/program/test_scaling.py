"""jobs/scaling, its loader and its report."""

import json
import os
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from harness import ROOT, results_in
from kilopost import InputError, Scaling
from kilopost.benchmarks import long_lists
from kilopost.scaling import Shape
from kilopost.scaling.study import Plan, Study, times
from small_roads import open_road, ring

SIMGRID = Path(os.environ.get("KILOPOST_SIMGRID", ROOT / "build-simgrid" / "kilopost"))
needs_simgrid = pytest.mark.skipif(
    not SIMGRID.is_file(), reason="no SimGrid build; jobs/simgrid/run makes one"
)
BY_DENSITY = {"initial": {"density": "20 veh/km", "speed": "20 m/s"}}


@pytest.fixture
def scaling(kilopost):
    return lambda *arguments, **options: kilopost.job("scaling", *arguments, **options).text


def made_up_study(folder, seconds, weak=None, **more):
    """`seconds` maps a shape to the loop times of its repeats, each for a million updates."""
    shapes = [{"ranks": ranks, "threads": threads} for ranks, threads in seconds]
    plan = {"format": 1, "shapes": shapes, "repeats": 3, "weak": weak, "machine": "local"} | more
    (folder / "scaling.json").write_text(json.dumps(plan))
    for (ranks, threads), loops in seconds.items():
        for repeat, loop in enumerate(loops, 1):
            run = folder / "runs" / f"{ranks}x{threads}-{repeat}"
            run.mkdir(parents=True)
            updates = 1e6 * (ranks * threads if weak else 1)
            info = dict.fromkeys(("setup_seconds", "loop_seconds", "total_seconds"), loop)
            info |= {"updates_per_second": updates / loop, "phases": {"driving": {"mean": loop}}}
            (run / "run.json").write_text(
                json.dumps(info | {"domains": [{"peak_memory_bytes": 1}]})
            )
            (run / "summary.json").write_text(json.dumps({"updates": updates}))
    return Scaling(folder)


def test_strong_efficiency_is_from_medians_and_the_smallest_shape(tmp_path):
    study = made_up_study(tmp_path, {(4, 2): [4, 5, 50], (2, 1): [16, 15, 17], (4, 1): [8]})
    assert list(study.results["shape"]) == ["2x1", "4x1", "4x2"]
    assert list(study.results["speed_up"]) == pytest.approx([1, 2, 3.2])
    assert list(study.results["efficiency"]) == pytest.approx([1, 1, 0.8])
    assert study.missing == ["4x1-2", "4x1-3"]


def test_a_slow_base_does_not_flatter_the_efficiency_against_the_best(tmp_path):
    study = made_up_study(tmp_path, {(1, 1): [100], (10, 1): [8], (100, 1): [1]})
    assert list(study.results["efficiency"]) == pytest.approx([1, 1.25, 1])
    assert list(study.results["efficiency_of_best"][1:]) == pytest.approx([1.25, 0.8])


def test_a_denoised_study_is_timed_by_its_last_repeat(tmp_path):
    study = made_up_study(tmp_path, {(1, 1): [9, 8.5, 8], (2, 1): [7, 6, 5]}, denoise=True)
    assert list(study.results["loop_seconds"]) == [8, 5]


def test_weak_efficiency_is_the_ratio_of_times(tmp_path):
    study = made_up_study(tmp_path, {(1, 1): [9, 9, 9], (8, 1): [10, 10, 10]}, weak="1 km")
    assert list(study.results["efficiency"]) == pytest.approx([1, 0.9])
    assert study.differences == []


def test_strong_study_reports_and_notices_other_bytes(scaling, kilopost):
    folder = kilopost.folder / "a study's $folder"
    command = (kilopost.write(open_road("1 min")), "-o", folder, "--repeats", 1, "--shapes")
    assert "All the runs gave the same bytes" in scaling(*command, 1, 2, "1x2")
    table = pd.read_csv(folder / "scaling.csv")
    assert list(table["shape"]) == ["1x1", "2x1", "1x2"]
    for shape in Scaling(folder).shapes:
        info = Scaling(folder).run(shape, 1).info
        assert (info["ranks"], info["threads"]) == shape
    assert {path.stem for path in (folder / "figures").glob("*.png")} == {"speed_up", "phases"}

    trips = folder / "runs" / "2x1-1" / "trips.csv"
    trips.write_bytes(trips.read_bytes().replace(b"car", b"cat", 1))
    text = scaling(*command, 3, "--resume", status=1)
    assert "2x1-1 differs from 1x1-1 in trips.csv" in text
    assert "3x1, repeat 1" in text
    assert "2x1, repeat 1" not in text
    assert "in trips.csv" in (folder / "report.html").read_text()


def test_weak_study_gives_each_core_its_length_of_road(kilopost):
    scenario = str(kilopost.write(ring(duration="5 s", **BY_DENSITY)))
    Study(Plan(scenario, [Shape(1, 1), Shape(1, 3)], 1, weak="1.5km"), kilopost.folder).run_here()
    placed = [run.summary["vehicles"]["initial"] for *_, run in Scaling(kilopost.folder).finished]
    assert placed == [30, 90]


def test_traffic_can_start_in_one_part_of_the_road(kilopost):
    scenario = kilopost.write(ring(1000, "1 s", output={"final_state": True}, **BY_DENSITY))
    folder = kilopost.folder / "渋滞: {a}"
    Study(Plan(str(scenario), [Shape(1, 1)], 1, start_in="10km"), folder).run_here()
    run = Scaling(folder).run(Shape(1, 1), 1)
    assert run.scenario.metres("road.length") == 50_000
    assert len(run.final_state) == 200
    assert run.final_state["position_m"].max() < 10_050


def test_a_study_is_kept_unless_told_otherwise(kilopost):
    plan = Plan(str(kilopost.write(ring(duration="1 s"))), [Shape(1, 1)], 1)
    folder = kilopost.folder / "out"
    Study(plan, folder).run_here()
    with pytest.raises(InputError, match="already holds"):
        Study(plan, folder)
    plan.overrides = ["seed=2"]
    with pytest.raises(InputError, match="different study: overrides"):
        Study(plan, folder, "resume")
    assert Scaling(folder).missing == []
    (folder / "report.html").write_text("of the first study")
    Study(plan, folder, "overwrite")
    assert not (folder / "report.html").exists()
    assert Scaling(folder).missing == ["1x1-1"]


def test_bad_input_leaves_no_folder(scaling, kilopost):
    command = (kilopost.write(ring()), "-o", "out", "--shapes")
    assert "RANKSxTHREADS" in scaling(*command, "2y2", status=2)
    assert "road.lanes" in scaling(*command, 1, "--set", "road.lanes=0", status=2)
    assert "road.length" in scaling(*command, 1, "--start-in", "far", status=2)
    assert not (kilopost.folder / "out").exists()
    with pytest.raises(InputError, match="not a length"):
        times("far", 2)


@pytest.mark.parametrize("kind", long_lists.KINDS)
def test_the_work_of_a_long_list_grows_with_it(kilopost, kind):
    """`jobs/bench_costs inputs` expects four times the time, so it must ask for as much work."""
    few, many = (kilopost.run(long_lists.KINDS[kind](n)).summary["updates"] for n in (100, 400))
    assert many / few == pytest.approx(4, rel=0.25)


@needs_simgrid
def test_simulated_cluster_gives_the_bytes_of_a_real_run(scaling, kilopost, monkeypatch):
    monkeypatch.setenv("KILOPOST_SIMGRID", str(SIMGRID))
    scenario = kilopost.write(open_road("1 min", output={"final_state": True, "trips": True}))
    text = scaling(scenario, "-o", "out", "--simulated", "--repeats", 1, "--shapes", 2, 13)
    assert "These times are simulated" in text
    simulated = results_in(kilopost.folder / "out" / "runs" / "13x1-1")
    assert len(simulated.info["domains"]) == 13
    assert simulated.differences(kilopost.run(scenario)) == []


@needs_simgrid
def test_denoising_charges_the_least_time_of_the_same_work(scaling, kilopost, monkeypatch):
    monkeypatch.setenv("KILOPOST_SIMGRID", str(SIMGRID))
    words = (kilopost.write(ring(400, "2 s")), "-o", "out", "--simulated", "--denoise")
    scaling(*words, "--repeats", 1, "--shapes", 4)
    file = kilopost.folder / "out/runs/4x1.timings"
    timings = np.fromfile(file, [("burst", "u8"), ("nanoseconds", "i8")])
    timings["nanoseconds"] = 0
    timings.tofile(file)
    scaling(*words, "--repeats", 2, "--shapes", 4, "--resume")
    driving = Scaling(kilopost.folder / "out").runs["phase.driving"]
    assert driving[0] > 0
    assert driving[1] == 0
