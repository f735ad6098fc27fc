import json
import shutil

import numpy as np
import pytest

from kilopost.commands import report
from kilopost.report import scripts, write_report
from made_up import steady, write_run, write_sweep

MARKUP = "<b id=injected>$\\x$"


def figures(folder):
    pictures, documents = ({p.stem for p in folder.glob(f"figures/*.{e}")} for e in ("png", "pdf"))
    assert pictures == documents
    return pictures


@pytest.fixture(scope="module")
def odd_names(tmp_path_factory):
    names = [MARKUP, "大和トンネル", "_hidden"]
    listed = [{"name": name, "at": "1 km"} for name in names]
    folder = tmp_path_factory.mktemp("run")
    return write_report(write_run(folder, steady([0, 500, 1000]), names, detectors=listed))


def test_named_detectors_are_counted_for_the_terminal(odd_names):
    assert "Count at 大和トンネル: 3600 vehicles" in odd_names.highlights


def test_japanese_names_have_a_font(odd_names):
    assert b"IPAexGothic" in (odd_names.path.parent / "figures/detector_series.pdf").read_bytes()


def test_the_page_of_ten_thousand_detectors_stays_small(tmp_path, png_only):
    loops = steady(1000.0 * np.arange(10_000), periods=20)
    loops.speed[:] = np.random.default_rng(1).integers(5, 120, loops.speed.shape)
    size = write_report(write_run(tmp_path, loops)).path.stat().st_size
    assert size - len(scripts.library()) < 1_500_000


def test_an_unfinished_run_of_an_empty_road_has_a_report(tmp_path, png_only):
    (write_run(tmp_path, steady([0, 500], flow=0.0, speed=np.nan)) / "summary.json").unlink()
    assert "has not finished" in write_report(tmp_path).path.read_text(encoding="utf-8")


def test_a_real_run_gets_every_figure(kilopost, png_only):
    result = kilopost.run("""
        format: 1
        time: {step: 0.5 s, duration: 2 min}
        road: {length: 1 km, lanes: 2, boundary: ring}
        classes: {car: {share: 1, following: {model: idm}, lane_change: {model: mobil}}}
        initial: {count: 40, placement: random}
        detectors: [{every: 250 m, period: 30 s}]
        output: {field: {dx: 100 m, dt: 10 s}, trajectories: {every: 1 s}}
    """)
    report.main([str(result.directory)])
    assert figures(result.directory) == {
        *("speed_map", "flow_density", "detector_series"),
        *("trajectories", "spacing_speed", "phases"),
    }


def test_signalled_lane_changes_show_the_followers_response(kilopost, png_only):
    result = kilopost.run("""
        format: 1
        time: {step: 1 s, duration: 500 s}
        road: {length: 500 cells, cell: 7.5 m, lanes: 2, boundary: ring}
        classes:
          car: {share: 1, following: {model: snfs}, lane_change: {model: kukida, timing: signalled}}
        initial: {density: 0.3 veh/cell, placement: random}
    """)
    page = write_report(result.directory)
    assert "follower_response" in figures(result.directory)
    assert "Share of wishes that succeed" in page.path.read_text(encoding="utf-8")


def test_a_sweep_of_two_keys_gets_curves_and_a_heat_map(tmp_path, png_only):
    write_sweep(tmp_path, {"gap": ["1 s", "2 s"], "name": [MARKUP, "b"]}, lambda i, j: 50 + i + j)
    text = write_report(tmp_path).path.read_text(encoding="utf-8")
    assert figures(tmp_path) == {"speed_km_h", "speed_km_h_map"}
    assert "52 ± 1" in text
    assert MARKUP not in text


def test_an_unknown_measure_is_bad_input(tmp_path, capsys):
    write_sweep(tmp_path, {"gap": ["1 s"]}, lambda _: 50)
    with pytest.raises(SystemExit) as refusal:
        report.main([str(tmp_path), "--measure", "speed"])
    assert refusal.value.code == 2
    assert "speed_km_h" in capsys.readouterr().err


def test_old_figures_go_and_the_users_files_stay(tmp_path, blank_figures):
    write_report(write_run(tmp_path, steady([0, 500])))
    folder = tmp_path / "figures"
    shutil.copy(folder / "speed_map.png", folder / "speed_map_before.png")
    (folder / "speed_map.pdf").write_text("edited")
    write_report(write_run(tmp_path, steady([0])))
    assert [path.name for path in sorted(folder.glob("speed_map*"))] == [
        "speed_map.pdf",
        "speed_map_before.png",
    ]


def test_a_sweeps_other_figures_stay_until_its_results_change(tmp_path, blank_figures):
    write_report(write_sweep(tmp_path, {"a": ["1", "2"], "b": ["1", "2"]}, lambda i, j: i + j))
    write_sweep(tmp_path, {"a": ["1", "2"]}, lambda i: i)
    page = write_report(tmp_path)
    assert figures(tmp_path) == {"speed_km_h", "speed_km_h_map"}
    page.path.unlink()  # as --overwrite does
    write_report(tmp_path)
    assert figures(tmp_path) == {"speed_km_h"}


def test_the_summary_says_what_each_number_covers(tmp_path, blank_figures):
    write_run(tmp_path, steady([0, 500]), time={"duration": "2 h", "warmup": "300 s"})
    summary = {"vehicles": {"demanded": 900, "waiting": 86}, "lane_changes": 7, "cut_ins": 3}
    (tmp_path / "summary.json").write_text(json.dumps(summary))
    page = write_report(tmp_path)
    warning, (whole, later) = page.sections[0].blocks[-1], page.sections[-1].blocks
    assert page.subtitle.startswith("Open road of 0.5 km, 1 lane; 2 h")
    assert warning["text"].startswith("86 vehicles were still waiting")
    assert (whole["header"][0], whole["rows"][-1]) == ("Whole run", ["Lane changes", "7"])
    assert later["header"][0] == "After the warm-up of 5 min"
    assert later["rows"] == [["Cut-ins suffered", "3"]]
