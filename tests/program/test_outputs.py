"""The files of a run, and their reference in docs/output.md."""

import json
import re

import h5py
import pandas as pd
import pytest

from harness import ROOT, Program
from small_roads import EVERY_OUTPUT, IDM, open_road, ring


@pytest.fixture(scope="module")
def run(binary, tmp_path_factory):
    return Program(tmp_path_factory.mktemp("outputs")).run(open_road(duration="4 min"))


def documented(heading):
    """The names in the first column of the table under a heading of docs/output.md."""
    page = (ROOT / "docs/output.md").read_text()
    section = page.split(f"\n## {heading}\n")[1].split("\n## ")[0]
    cells = re.findall(r"^\| (`.*?) \|", section, re.MULTILINE)
    return [name for cell in cells for name in re.findall(r"`(.*?)`", cell)]


@pytest.mark.parametrize(
    "name",
    [
        "detectors.csv",
        "trips.csv",
        "travel_times.csv",
        "queues.csv",
        "collisions.csv",
        "final_state.csv",
        "field.h5",
        "trajectories.h5",
    ],
)
def test_columns_are_those_of_the_manual(run, name):
    assert list(run.table(name.split(".")[0]).columns) == documented(name)


def test_files_and_provenance_are_those_of_the_manual(run):
    assert {path.name for path in run.directory.iterdir()} <= set(documented("Files"))
    assert sorted(run.info) == sorted(documented("run.json"))
    assert set(run.summary) <= set(documented("summary.json"))


def test_provenance_describes_the_job(kilopost):
    result = kilopost.run(
        ring(vehicles=400), "--simd", "scalar", ranks=2, env={"SLURM_JOB_ID": "42"}
    )
    info = result.info
    assert (info["format"], info["status"], info["slurm_job"]) == (1, "finished", "42")
    assert (info["ranks"], info["threads"], info["simd"]) == (2, 1, "scalar")
    assert info["command_line"][-2:] == ["--simd", "scalar"]
    assert info["updates_per_second"] * info["loop_seconds"] == pytest.approx(400 * 600)
    assert all(phase["min"] <= phase["mean"] <= phase["max"] for phase in info["phases"].values())
    assert sum(domain["vehicles"] for domain in info["domains"]) == 400
    assert all(domain["peak_memory_bytes"] > 1e6 for domain in info["domains"])


def test_hdf5_files_carry_format_units_and_classes(run):
    for name in ("field.h5", "trajectories.h5"):
        with h5py.File(run.directory / name) as file:
            assert file.attrs["format"] == 1
            assert list(file.attrs["classes"]) == ["car", "truck"]
            assert all(column.ndim == 1 and column.attrs["units"] for column in file.values())
    assert len(run.table("field")) == 10 * 12


def test_ranks_write_the_same_files_together(kilopost):
    every_step = EVERY_OUTPUT | {"trajectories": {"every": "0.1 s"}}
    scenario = open_road(duration="3 min", output=every_step)
    alone = kilopost.run(scenario)
    assert (alone.directory / "trajectories.h5").stat().st_size > 3e6  # several buffers' worth
    assert kilopost.run(scenario, ranks=3, out="at 12:00").differences(alone) == []


def test_times_have_no_binary_residue(kilopost):
    result = kilopost.run(
        ring(
            duration="1 s",
            detectors=[{"name": "a", "at": "10 m", "period": "0.3 s"}],
            output={"trajectories": {"every": "0.3 s"}},
        )
    )
    table = pd.read_csv(result.directory / "detectors.csv", dtype=str)
    assert list(table[table.lane == "all"].end_s) == ["0.3", "0.6", "0.9", "1"]
    assert set(result.table("trajectories").time_s) - {0} == {0.3, 0.6, 0.9}


def test_missing_values_are_empty_or_null(kilopost):
    result = kilopost.run(open_road(duration="1 s", initial={"count": 0}))
    assert "middle,2500,all,0,1,0,0,0,,,0\n" in (result.directory / "detectors.csv").read_text()
    text = (result.directory / "summary.json").read_text()
    assert json.loads(text, parse_constant=pytest.fail)["travel_time_s"] is None


def test_names_stay_text_and_read_back(kilopost):
    scenario = ring(
        road={"start": "-1 kp", "length": "2.5 km", "lanes": 1, "boundary": "ring"},
        classes={"=SUM(1,2)": {"share": 1, "following": IDM}},
        detectors=[
            {"name": '大和 "east", 1', "at": "0.5 kp", "period": "1 min"},
            {"every": "1 km", "period": "1 min"},
        ],
        output={"final_state": True},
    )
    result = kilopost.run(scenario)
    assert {'大和 "east", 1', "'-1kp"} <= set(result.table("detectors").detector)
    assert set(result.table("final_state")["class"]) == {"'=SUM(1,2)"}
    again = kilopost.run(
        scenario | {"initial": {"file": str(result.directory / "final_state.csv")}}
    )
    assert again.summary["vehicles"]["initial"] == 50


def test_trips_name_their_origins_and_exits(run):
    trips = run.table("trips")
    assert set(trips.origin) == {"initial", "start"}
    assert set(trips.exit) == {"end"}
    assert len(trips) == run.summary["vehicles"]["exited"]


def test_collisions_are_listed_and_the_first_few_announced(kilopost):
    pairs = [f"{2 * i},car,1,{300 * i},60\n{2 * i + 1},car,1,{300 * i + 6},0\n" for i in range(8)]
    (kilopost.folder / "doomed.csv").write_text(
        "id,class,lane,position_m,speed_m_s\n" + "".join(pairs)
    )
    result = kilopost.run(ring(duration="5 s", initial={"file": "doomed.csv"}), ranks=2)
    collisions = result.table("collisions")
    assert len(collisions) == result.summary["collisions"] >= 8
    warnings = re.findall(r"collision at ([\d.]+) s, at ([\d.]+) m in lane 1", result.stderr)
    assert len(warnings) == 5
    first = collisions.iloc[0]
    assert tuple(map(float, warnings[0])) == pytest.approx(
        (first.time_s, first.position_m), abs=0.05
    )
