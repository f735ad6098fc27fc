"""Sweeps give the same tables however their runs are shared out or interrupted."""

import json
import os
import signal

import pandas as pd
import pytest

from small_roads import MERGE, files_in, open_road, ranks_of, ring, wait_until

GAP = "classes.car.following.time_gap"
STUDY = {
    "format": 1,
    "scenario": "road.yaml",
    "replications": 3,
    "vary": {GAP: ["1 s", "1.5 s"], "inflow.flow": ["600 veh/h", "1200 veh/h"]},
}


@pytest.fixture(autouse=True)
def road(kilopost):
    return kilopost.write(open_road("2 min"), "road.yaml")


def flatten(summary):
    return pd.json_normalize(summary).drop(columns="format").iloc[0].astype(float)


def journal_runs(folder):
    """The run of every whole line in the journals."""
    lines = [
        line for path in folder.glob("journal/*") for line in path.read_text().split("\n")[:-1]
    ]
    return sorted(json.loads(line)["run"] for line in lines)


def test_rows_are_in_order_and_equal_single_runs(kilopost, road):
    runs = kilopost.sweep(STUDY).table("runs")
    assert list(runs.columns[:4]) == [GAP, "inflow.flow", "replication", "seed"]
    assert list(runs[GAP]) == ["1 s"] * 6 + ["1.5 s"] * 6
    assert list(runs["inflow.flow"]) == (["600 veh/h"] * 3 + ["1200 veh/h"] * 3) * 2
    assert list(runs.seed) == [7, 8, 9] * 4
    single = kilopost.run(road, overrides={GAP: "1.5 s", "inflow.flow": "600 veh/h", "seed": 9})
    row = runs.iloc[8, 4:].astype(float)
    assert row.sort_index().equals(flatten(single.summary).sort_index())


def test_results_hold_mean_sd_and_students_interval(kilopost):
    sweep = kilopost.sweep(STUDY)
    speeds = sweep.table("runs").groupby([GAP, "inflow.flow"], sort=False).speed_km_h
    results = sweep.table("results")
    margin = 4.302653 * speeds.std().values / 3**0.5  # t for two degrees of freedom, from a table
    assert list(results.runs) == [3] * 4
    assert results["speed_km_h.mean"].values == pytest.approx(speeds.mean().values)
    assert results["speed_km_h.sd"].values == pytest.approx(speeds.std().values)
    assert results["speed_km_h.ci_low"].values == pytest.approx(speeds.mean().values - margin)
    assert results["speed_km_h.ci_high"].values == pytest.approx(speeds.mean().values + margin)
    once = kilopost.sweep(STUDY, overrides={"replications": 1}).table("results")
    assert once["speed_km_h.sd"].isna().all()


@pytest.mark.parametrize(
    ("flags", "shape"),
    [
        ([], {"threads": 3}),
        ([], {"ranks": 3, "threads": 2}),
        (["--ranks-per-run", 2], {"ranks": 4}),
        (["--ranks-per-run", 1], {"threads": 2}),
        (["--keep-outputs"], {"ranks": 2, "threads": 2}),
    ],
)
def test_any_ranks_and_threads_give_the_same_bytes(kilopost, flags, shape):
    shared_out = kilopost.sweep(STUDY, *flags, **shape)
    assert shared_out.differences(kilopost.sweep(STUDY)) == []
    assert journal_runs(shared_out.directory) == list(range(12))


def test_the_last_shard_merges(kilopost):
    for shard in ("2/3", "0/3"):
        folder = kilopost.sweep(STUDY, "--shard", shard, out="out").directory
    assert not (folder / "runs.csv").exists()
    assert "4 of 12 runs" in kilopost("merge", folder, status=1).stderr
    assert "--resume" in kilopost.sweep(STUDY, "--shard", "0/3", out="out", status=2).stderr
    last = kilopost.sweep(STUDY, "--shard", "1/3", out="out")
    whole = kilopost.sweep(STUDY)
    assert last.differences(whole) == []
    (folder / "results.csv").unlink()
    kilopost("merge", folder)
    assert last.differences(whole) == []


def test_shards_may_start_together_and_outnumber_the_runs(kilopost):
    study = kilopost.write(STUDY | {"replications": 1})
    shards = [kilopost.start("sweep", study, "-o", "out", "--shard", f"{i}/6") for i in range(6)]
    assert [shard.wait(60) for shard in shards] == [0] * 6
    expected = (kilopost.sweep(study).directory / "runs.csv").read_bytes()
    assert (kilopost.folder / "out/runs.csv").read_bytes() == expected


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--shard", "3/3"], "0 to N-1"),
        (["--shard", "1"], "0 to N-1"),
        (["--shard", "0/2", "--overwrite"], "other shards"),
        (["--ranks-per-run", "2"], "does not divide"),
        (["--set", "vary={road.lanes: [1, 2, 99]}"], "road.lanes"),
    ],
)
def test_bad_input_is_refused_before_the_first_run(kilopost, flags, cause):
    result = kilopost.sweep(STUDY, *flags, status=2)
    assert cause in result.stderr
    assert not result.directory.exists()


@pytest.mark.parametrize(("number", "ranks"), [(signal.SIGKILL, 1), (signal.SIGUSR1, 2)])
def test_resuming_repeats_no_finished_run(kilopost, number, ranks):
    kilopost.write(ring(1000, "10 min"), "ring.yaml")
    study = kilopost.write({"format": 1, "scenario": "ring.yaml", "replications": 24})
    folder = kilopost.folder / "out"
    process = kilopost.start("sweep", study, "-o", folder, ranks=ranks)
    assert wait_until(lambda: journal_runs(folder), process)
    os.kill(ranks_of(process)[-1] if ranks > 1 else process.pid, number)
    process.communicate(timeout=60)
    assert process.returncode == (75 if number == signal.SIGUSR1 else -number)
    assert 0 < len(journal_runs(folder)) < 24
    with (folder / "journal/shard-0-of-1.jsonl").open("a") as journal:
        journal.write('{"format":1,"run":23,"se')  # as a kill during a write leaves it
    resumed = kilopost.sweep(study, "--resume", out="out", threads=2)
    assert journal_runs(folder) == list(range(24))
    assert resumed.differences(kilopost.sweep(study, threads=2)) == []


def test_a_different_study_is_refused_by_name(kilopost):
    folder = kilopost.sweep(STUDY, out="out").directory
    before = files_in(folder)
    refusal = kilopost.sweep(STUDY, "--resume", out="out", overrides={"seed": 1}, status=2)
    assert "seed: was 7, is now 1" in refusal.stderr
    assert files_in(folder) == before


def test_a_failed_run_is_named_and_loses_no_other(kilopost):
    obstacle = kilopost.folder / "out/runs/4"
    obstacle.parent.mkdir(parents=True)
    obstacle.write_text("not a folder")
    sweep = kilopost.sweep(STUDY, "--keep-outputs", out="out", ranks=2, status=1)
    assert (
        f"run 4 ({GAP}=1 s, inflow.flow=1200 veh/h, replication 1, seed 8) failed" in sweep.stderr
    )
    assert list(sweep.table("runs").updates.isna()) == [run == 4 for run in range(12)]
    assert list(sweep.table("results").runs) == [3, 2, 3, 3]
    obstacle.unlink()
    resumed = kilopost.sweep(STUDY, "--keep-outputs", "--resume", out="out")
    assert "finished 1 run" in resumed.stderr
    assert resumed.differences(kilopost.sweep(STUDY)) == []


def test_kept_outputs_are_whole_runs_and_overwrite_removes_them(kilopost):
    folder = kilopost.sweep(STUDY, "--keep-outputs", out="out", threads=2).directory
    kept = files_in(folder / "runs/10")
    repeated = files_in(kilopost.run(folder / "runs/10/scenario.yaml").directory)
    assert kept | {"run.json": b""} == repeated | {"run.json": b""}
    kilopost.sweep(STUDY, "--overwrite", out="out")
    assert not (folder / "runs").exists()
    assert journal_runs(folder) == list(range(12))


def test_the_saved_study_repeats_the_sweep(kilopost):
    first = kilopost.sweep(STUDY, overrides={"seed": 20})
    assert kilopost.sweep(first.directory / "study.yaml").differences(first) == []
    record = json.loads((first.directory / "sweep.json").read_text())
    assert (record["format"], record["runs"], record["keys"]) == (1, 12, [GAP, "inflow.flow"])


def test_the_record_has_the_first_scenario_with_its_defaults(kilopost, road):
    sweep = kilopost.sweep(STUDY | {"replications": 1})
    first = kilopost.run(road, overrides={GAP: "1 s", "inflow.flow": "600 veh/h"})
    record = json.loads((sweep.directory / "sweep.json").read_text())
    assert record["first_scenario"] == (first.directory / "scenario.yaml").read_text()


def test_check_takes_a_study_and_run_points_to_sweep(kilopost):
    assert "4 combinations x 3 replications" in kilopost("check", kilopost.write(STUDY)).stdout
    assert "kilopost sweep" in kilopost.run(STUDY, status=2).stderr


def test_a_study_cannot_vary_one_value_by_index_and_by_name(kilopost):
    vary = {f"road.on_ramps.{item}.inflow.flow": ["100 veh/h"] for item in (0, "north")}
    study = kilopost.write({"format": 1, "scenario": str(kilopost.write(MERGE)), "vary": vary})
    assert "would replace" in kilopost("check", study, status=2).text


def test_results_say_how_many_runs_a_mean_rests_on(kilopost):
    study = {"format": 1, "scenario": str(kilopost.write(MERGE)), "replications": 3}
    results = kilopost.sweep(study | {"vary": {"time.duration": [5, 60]}}).table("results")
    assert list(results["travel_time_s.n"]) == [0, 3]
