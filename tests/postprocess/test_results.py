"""Running the simulator from Python, and loading what it wrote."""

import datetime
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import kilopost as package
from kilopost.scenario import Scenario
from made_up import steady, write_columns, write_run

ODD_NAMES = ["NA", "007", "-1kp", "=1+1", "'a", 'a,"b"', "大和"]
RING = {
    "seed": 1,
    "time": {"step": "0.5 s", "duration": "2 min"},
    "road": {"length": "1 km", "lanes": 1, "boundary": "ring"},
    "classes": {"乗用車": {"share": 1, "following": {"model": "idm_plus", "desired_speed": 20}}},
    "initial": {"count": 10, "speed": 20, "placement": "even"},
    "detectors": [{"name": n, "at": 100 * i + 55, "period": 60} for i, n in enumerate(ODD_NAMES)],
    "output": {"final_state": True, "field": {"dx": 500, "dt": 60}, "trajectories": {"every": 10}},
}


@pytest.mark.parametrize("ranks", [1, 2])
def test_a_run_comes_back_as_tables(kilopost, tmp_path, ranks):
    package.run(RING, tmp_path / "out", {"initial.count": np.int64(10)}, ranks=ranks)
    run = package.load(tmp_path / "out")
    # Ten free vehicles at 20 m/s on 1 km.
    assert run.summary["speed_km_h"] == pytest.approx(72)
    assert run.field.flow_veh_h.to_numpy() == pytest.approx(720, rel=0.01)
    assert list(run.detectors.detector.unique()) == ODD_NAMES
    assert set(run.detectors.lane) == {"1", "all"}
    assert set(run.trajectories["class"]) == set(run.final_state["class"]) == {"乗用車"}
    assert run.info["ranks"] == ranks
    with pytest.raises(package.InputError, match="has no trips"):
        _ = run.trips


def test_a_sweep_comes_back_as_tables(kilopost, tmp_path):
    study = {"scenario": RING, "replications": 2, "vary": {"initial.count": np.array([5, 10])}}
    sweep = package.sweep(study, tmp_path / "out", options=["--keep-outputs"])
    assert (sweep.keys, list(sweep.results["initial.count"])) == (["initial.count"], ["5", "10"])
    assert list(sweep.results["flow_veh_h_lane.mean"]) == pytest.approx([360, 720])
    assert len(sweep.run(3).final_state) == 10
    assert sweep.run(-1).directory == sweep.run(3).directory
    with pytest.raises(package.InputError, match="no run 4, only 0 to 3"):
        sweep.run(4)


def test_a_run_never_gives_the_numbers_of_a_later_one(kilopost, tmp_path):
    first, second = (
        package.run(RING, tmp_path / "out", {"initial.count": count}, overwrite=True)
        for count in (5, 10)
    )
    assert (first.summary["vehicles"]["initial"], len(second.final_state)) == (5, 10)
    with pytest.raises(package.InputError, match="were replaced"):
        _ = first.final_state


def test_a_run_that_is_resumed_stays_the_same_run(kilopost, tmp_path):
    with pytest.warns(package.SimulationWarning, match="unfinished"):
        stopped = package.run(RING, tmp_path / "out", options="--stop-at '1 min'")
    package.run(RING, tmp_path / "out", options="--resume")
    assert stopped.summary["updates"] == 10 * 240


def test_overrides_may_be_times_and_durations(kilopost, tmp_path):
    overrides = {
        "time.start": datetime.time(6, 30),
        "time.duration": datetime.timedelta(minutes=3),
        "time.warmup": np.timedelta64(1, "m"),
    }
    scenario = package.run(RING, tmp_path / "out", overrides).scenario
    assert [scenario.number(key) for key in overrides] == [23400, 180, 60]
    with pytest.raises(package.InputError, match="cannot hold the date"):
        package.run(RING, tmp_path / "out", {"time.start": datetime.date(2024, 3, 1)})


def test_a_name_may_hold_a_dot():
    scenario = Scenario.parse("classes: {a: {length: 4}, a.b: {length: 12}}")
    assert (scenario.get("classes.a.length"), scenario.get("classes.a.b.length")) == ("4", "12")
    assert scenario.with_values({"classes.a.b.length": "9"}).classes["a.b"].get("length") == "9"


def test_the_simulators_warnings_are_passed_on_once_and_not_without_end(tmp_path, monkeypatch):
    (fake := tmp_path / "fake").write_text(
        "#!/bin/sh\necho '2024-03-01 06:00:00 info: begun' >&2\n"
        'for n in 1 $(seq 12); do echo "2024-03-01 06:00:00 warning: doubt $n" >&2; done\n'
    )
    fake.chmod(0o755)
    monkeypatch.setenv("KILOPOST", str(fake))
    with pytest.warns(package.SimulationWarning) as caught:
        package.sweep({"scenario": RING}, tmp_path / "out")
    expected = [*(f"doubt {n}" for n in range(1, 11)), "and 2 more warnings"]
    assert [str(warning.message) for warning in caught] == expected
    assert caught[0].filename == __file__


def test_japanese_names_work_in_an_ascii_locale(kilopost, tmp_path):
    script = f"""
import kilopost
from kilopost.errors import exit_status
with exit_status():
    run = kilopost.run({RING!a}, "out", {{"classes.乗用車.length": 7}})
    print(*run.scenario.classes, run.scenario.number("classes.乗用車.length"))
"""
    (tmp_path / "script.py").write_text(script, encoding="utf-8")
    locale = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    environment = os.environ | locale | {"PYTHONPATH": str(Path(package.__file__).parents[1])}
    printed = subprocess.check_output([sys.executable, "script.py"], cwd=tmp_path, env=environment)
    assert printed.decode() == "乗用車 7.0\n"


def test_files_in_a_dict_are_relative_to_the_working_directory(kilopost, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("start.csv").write_text("id,class,lane,position_m,speed_m_s\n4,乗用車,1,0,20\n", "utf-8")
    assert list(package.run(RING | {"initial": {"file": "start.csv"}}, "out").final_state.id) == [4]


def test_bad_input_raises_the_simulators_message(kilopost, tmp_path):
    with pytest.raises(package.InputError, match="lanse"):
        package.run(RING, tmp_path / "out", {"road.lanse": 2})


def test_a_missing_simulator_is_explained(tmp_path, monkeypatch):
    monkeypatch.setenv("KILOPOST", str(tmp_path / "absent"))
    with pytest.raises(package.SimulationError, match="put it on PATH"):
        package.run(RING, tmp_path / "out")


def test_a_folder_without_results_is_refused(tmp_path):
    with pytest.raises(package.InputError, match="holds no results"):
        package.load(tmp_path)


def test_a_newer_format_is_refused(tmp_path):
    (write_run(tmp_path, steady([0])) / "summary.json").write_text('{"format": 2}')
    with pytest.raises(package.InputError, match="newer kilopost"):
        _ = package.load(tmp_path).summary


def test_chunks_cover_a_table_in_either_direction(tmp_path, monkeypatch):
    monkeypatch.setattr("kilopost.results.CHUNK_ROWS", 2)
    write_columns(tmp_path / "trajectories.h5", id=range(5))
    chunks = package.Run(tmp_path).chunks("trajectories", backward=True)
    assert [list(chunk.id) for chunk in chunks] == [[4], [2, 3], [0, 1]]


def test_a_row_that_is_still_being_written_is_left_out(tmp_path):
    (write_run(tmp_path, steady([0], periods=3)) / "summary.json").unlink()
    table = tmp_path / "detectors.csv"
    table.write_bytes(table.read_bytes()[:-10])
    run = package.load(tmp_path)
    for rows in (run.detectors, *run.chunks("detectors")):
        assert list(rows.speed_km_h) == [100, 100]


@pytest.mark.parametrize(
    "content",
    [
        b"",
        b"detector;lane\na;all\n",
        "detector,lane\n大和,all\n".encode("cp932"),
        b"My counts,\ndetector,position_m\na,0\n",
        b"position_m,begin_s,end_s,flow_veh_h,speed_km_h\nm,s,s,veh/h,km/h\n0,0,60,60,90\n",
    ],
)
def test_results_that_a_spreadsheet_saved_again_are_refused(tmp_path, content):
    (write_run(tmp_path, steady([0])) / "detectors.csv").write_bytes(content)
    with pytest.raises(package.InputError, match=r"detectors\.csv is not as kilopost wrote it"):
        _ = package.load(tmp_path).detectors
