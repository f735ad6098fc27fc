"""Running the simulator from Python, and loading what it wrote."""

from pathlib import Path

import numpy as np
import pytest

import kilopost as package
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
