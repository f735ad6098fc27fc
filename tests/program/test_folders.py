"""What a folder of results says, and that a second command never costs the first its work."""

import pytest

import kilopost as package
from small_roads import MERGE, files_in, open_road, ring, wait_until


def test_python_reads_a_scenario_in_any_spelling(kilopost):
    spelt = {"time.duration": "0:02:00", "road.length": "１,５ kilometres", "time.step": "100 msec"}
    saved = package.load(kilopost.run(MERGE, overrides=spelt).directory).scenario
    values = [package.units.to_si(str(saved.get(key))) for key in spelt]
    assert values == pytest.approx([120, 1500, 0.1])


def test_results_are_kept_unless_overwriting(kilopost):
    first = kilopost.run(open_road(), out="out")
    before = files_in(first.directory)
    assert "--overwrite" in kilopost.run(ring(), out="out", status=2).stderr
    assert files_in(first.directory) == before


def test_overwrite_removes_our_files_and_no_others(kilopost):
    (kilopost.folder / "grade.csv").write_text("distance_m,elevation_m\n0,0\n5000,20\n")
    hill = {"road.grade": {"file": "grade.csv"}}
    folder = kilopost.run(
        open_road(), "--checkpoint-every", "1h", out="out", overrides=hill
    ).directory
    assert (folder / "inputs/grade.csv").exists()
    theirs = {"notes.csv": b"a\n", "inputs/mine.csv": b"b\n", "draft.part": b"c\n"}
    for name, content in theirs.items():
        (folder / name).write_bytes(content)
    kilopost.run(ring(), "--overwrite", out="out")
    fresh = files_in(kilopost.run(ring()).directory)
    after = files_in(folder)
    assert set(after) == set(fresh) | set(theirs)
    assert {name: after[name] for name in theirs} == theirs


def test_a_run_repeats_from_its_own_folder_and_into_it(kilopost):
    grade = kilopost.folder / "grade.csv"
    grade.write_text("distance_m,elevation_m\n0,0\n5000,20\n")
    first = kilopost.run(open_road(), overrides={"road.grade": {"file": "grade.csv"}}, out="out")
    before = files_in(first.directory)
    grade.unlink()
    kilopost.run(first.directory / "scenario.yaml", "--overwrite", out="out")
    after = files_in(first.directory)
    assert after | {"run.json": b""} == before | {"run.json": b""}


def test_a_users_scenario_inside_the_folder_is_never_lost(kilopost):
    path = kilopost.write(ring(), "scenario.yaml")
    path.write_text("# my notes\n" + path.read_text())
    original = path.read_bytes()
    assert "scenario.yaml" in kilopost.run(path, out=".", status=2).stderr
    assert "scenario.original.yaml" in kilopost.run(path, "--overwrite", out=".").stderr
    assert (kilopost.folder / "scenario.original.yaml").read_bytes() == original


def test_a_run_may_start_from_the_final_state_that_it_replaces(kilopost):
    scenario = ring(output={"final_state": True})
    state = kilopost.run(scenario, out="out").directory / "final_state.csv"
    earlier = state.read_bytes()
    kilopost.run(scenario | {"initial": {"file": "out/final_state.csv"}}, "--overwrite", out="out")
    assert (state.parent / "inputs/final_state.csv").read_bytes() == earlier
    assert state.read_bytes() != earlier


def test_resuming_keeps_the_finished_results_of_another_scenario(kilopost):
    first = kilopost.run(MERGE)
    before = (first.directory / "summary.json").read_bytes()
    again = ("run", kilopost.write(MERGE), "-o", first.directory, "--resume")
    assert "road.lanes" in kilopost(*again, "--set", "road.lanes=3", status=2).text
    assert (first.directory / "summary.json").read_bytes() == before


def test_resuming_keeps_a_file_that_no_run_wrote(kilopost, tmp_path):
    (tmp_path / "mine").mkdir()
    (tmp_path / "mine" / "results.csv").write_text("mine")
    kilopost("run", kilopost.write(MERGE), "-o", tmp_path / "mine", "--resume", status=2)
    assert (tmp_path / "mine" / "results.csv").read_text() == "mine"


def test_overwriting_removes_the_old_report(kilopost):
    folder = kilopost.run(MERGE).directory
    (folder / "report.html").write_text("of the first run")
    kilopost("run", kilopost.write(MERGE), "-o", folder, "--overwrite")
    assert not (folder / "report.html").exists()


def test_a_run_does_not_overwrite_a_sweep_at_work(kilopost, tmp_path):
    road = kilopost.write(open_road("1 h"))
    study = kilopost.write({"format": 1, "scenario": str(road), "replications": 100000})
    sweep = kilopost.start("sweep", study, "-o", tmp_path / "live")
    assert wait_until(lambda: any(f.stat().st_size for f in tmp_path.glob("live/journal/*")), sweep)
    refusal = kilopost("run", road, "-o", tmp_path / "live", "--overwrite", status=2)
    assert "in use by another sweep" in refusal.text
