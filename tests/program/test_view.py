"""`kilopost view`, and the runs that it and the report simulate again."""

import pandas as pd
import pytest
from PIL import Image

import kilopost as package
from feature_roads import ROADS
from kilopost.commands import view
from kilopost.overview import Overview, Window
from small_roads import MERGE


@pytest.mark.parametrize(
    ("name", "ranks"),
    [("junctions", 2), ("changing_ring", 1), ("ordered_ring", 1), ("snfs_open", 1)],
)
def test_a_window_simulated_again_is_the_one_that_a_run_keeps(kilopost, name, ranks):
    road, _ = ROADS[name]
    kept = kilopost.run(road, overrides={"output.trajectories": {"every": 1}})
    bare = kilopost.run(road | {"output": {}})
    window = Window(600, 1950, 20, 70)
    wanted = window.cut(package.load(kept.directory).trajectories).reset_index(drop=True)
    assert len(wanted) > 500
    again = Overview(package.load(bare.directory)).simulate(window, ranks)
    pd.testing.assert_frame_equal(again, wanted, check_exact=True)


def test_it_writes_a_page_and_an_animation_and_changes_no_result(kilopost):
    run = kilopost.run(MERGE)
    before, film = run.contents(), kilopost.folder / "jam.gif"
    view.main([str(run.directory), "--begin", "10s", "--end", "0:00:19", "--save", str(film)])
    assert "data-widget" in (run.directory / "view.html").read_text(encoding="utf-8")
    with Image.open(film) as frames:
        assert frames.n_frames == 10
    assert run.contents() == before


def test_a_run_that_comes_out_otherwise_is_not_shown_as_the_same(kilopost, capsys):
    folder = kilopost.run(MERGE | {"detectors": [{"at": 100, "period": 5}]}).directory
    saved = folder / "scenario.yaml"
    saved.write_text(saved.read_text("utf-8").replace("600 veh/h", "1600 veh/h"), "utf-8")
    with pytest.raises(SystemExit):
        view.main([str(folder)])
    assert "gives another detectors.csv" in capsys.readouterr().err
    assert not (folder / "view.html").exists()


@pytest.mark.parametrize(
    ("words", "complaint"),
    [
        (["--from", "5km"], "none of the road"),
        (["--begin", "1h"], "no two frames"),
        (["--from", "3min"], "is not a length"),
        (["--end", "soon"], "--end"),
        (["--every=-1s"], "--every"),
        (["--ranks", "0"], "ranks"),
        (["--run", "1"], "holds no sweep"),
        (["--save", "film.avi"], "a .gif or an .mp4"),
        (["--save", "nowhere/film.gif"], "nowhere"),
    ],
)
def test_bad_options_are_refused(kilopost, capsys, words, complaint):
    with pytest.raises(SystemExit) as refusal:
        view.main([str(kilopost.run(MERGE).directory), *words])
    assert refusal.value.code == 2
    assert complaint in capsys.readouterr().err
