"""Choosing days and stations, and calibrating on several days."""

import datetime
import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from kilopost.analysis.scores import Comparison, mean_of_other_days
from kilopost.commands import calibrate, compare, demand
from kilopost.results import Run
from kilopost.scenario import Scenario
from made_up import steady, write_run

MONDAY = datetime.date(2024, 3, 11)
QUICK = ["--generations=1", "--population=5", "--check-seeds=2", "--no-figures"]


def write_week(folder, posts=(10.0, 10.5, 11.0), days=4):
    """Day k has 60 + 5 k vehicles in five minutes, at 55 + k mph, from 06:00 to 07:00."""
    rows = [
        (f"{MONDAY + datetime.timedelta(day)} 6:{minute:02}", post, 60 + 5 * day, 55 + day)
        for day in range(days)
        for minute in range(0, 60, 5)
        for post in posts
    ]
    path = folder / "week.csv"
    pd.DataFrame(rows, columns=["time", "milepost", "count", "speed_mph"]).to_csv(path, index=False)
    return str(path)


def built(tmp_path, *options, **road):
    demand.main([write_week(tmp_path, **road), "-o", str(tmp_path / "out"), *options])
    scenario = Scenario.read(tmp_path / "out" / "corridor.yaml")
    names = [detector.get("name") for detector in scenario.entries("detectors")]
    return scenario, names, pd.read_csv(tmp_path / "out" / "inflow.csv")


@pytest.mark.parametrize(
    "options", [["--day=2024-03-13", "--period=6:20-7:00"], ["--period=54:20-55:00"]]
)
def test_a_later_day_gives_its_own_demand_and_a_valid_scenario(kilopost, tmp_path, options):
    scenario, _, inflow = built(tmp_path, *options)
    assert set(inflow.flow_veh_h) == {840}
    assert (scenario.get("time.start"), scenario.get("time.warmup")) == ("06:15", "300 s")
    kilopost("check", tmp_path / "out" / "corridor.yaml")


def test_a_period_without_a_day_says_which_it_takes(tmp_path, capsys):
    assert set(built(tmp_path, "--period=6:20-7:00")[2].flow_veh_h) == {720}
    assert "taken on 2024-03-11; --day chooses" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("options", "names"),
    [
        ("--stretch=10.5:11", ["mi10.5", "mi11"]),
        ("--stretch=10.52:11", ["mi10.5", "mi11"]),
        ("--skip 10.5", ["mi10", "mi11"]),
        ("--skip 16.898", ["mi10", "mi11"]),  # km, as earlier scripts have it
        ("--decreasing --stretch=10.5:10", ["mi10.5", "mi10"]),
        ("--decreasing --skip 11", ["mi10.5", "mi10"]),
    ],
)
def test_positions_are_the_files_own(tmp_path, options, names):
    scenario, found, _ = built(tmp_path, "--day=2024-03-11", *options.split())
    assert found == names
    assert scenario.unit("road.start") == "mi"


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--day=2024-04-01", "they run from 2024-03-11 to 2024-03-14"),
        ("--stretch=20:30", "from mi 10 to mi 11"),
        ("--skip 10.7", "the nearest is mi 10.5"),
        ("--day=2024-03-11 --incident=10:10,6:10-6:20", "between two stations"),
    ],
)
def test_a_choice_that_the_data_lack_is_refused(tmp_path, capsys, options, message):
    with pytest.raises(SystemExit, match="2"):
        built(tmp_path, *options.split())
    assert message in capsys.readouterr().err


def test_a_faulty_station_is_left_out_unless_it_is_kept(tmp_path, capsys):
    loops = steady([0, 1000, 2000])
    loops.flow[:, 1] *= 1.5
    loops.table().to_csv(tmp_path / "loops.csv", index=False)
    words = [str(tmp_path / "loops.csv"), "-o", str(tmp_path / "out"), "--overwrite"]
    demand.main(words)
    printed = capsys.readouterr()
    assert "km 1 is left out: it counts +50%" in printed.err and "ramp" not in printed.out
    demand.main([*words, "--keep", "1"])
    assert "on_ramp_1, km 0 to km 1: 900 veh/h" in capsys.readouterr().out


def test_a_stated_incident_passes_what_was_counted(kilopost, tmp_path):
    loops = replace(steady([0, 1500, 3000], periods=50, flow=3000.0), lanes=np.full(3, 2.0))
    loops.flow[20:40, 2], loops.flow[40:, 2] = 1500, 6000
    loops.table().to_csv(tmp_path / "loops.csv", index=False)
    words = ["--incident=1.5:3,6:20-6:40"]
    demand.main([str(tmp_path / "loops.csv"), "-o", str(tmp_path / "out"), *words])
    changes = {"road.on_ramps": None, "road.off_ramps": None}
    run = Run(kilopost.run(tmp_path / "out" / "corridor.yaml", overrides=changes).directory)
    flow = Comparison.of(run, loops).between(6 * 3600 + 1500, 6 * 3600 + 2400).simulated.flow
    assert flow[:, 2].mean() == pytest.approx(1500, rel=0.15)  # a first guess, from steady gaps


def week_of_speeds():
    """Day k runs at 100 + k km/h."""
    loops = replace(steady([0], periods=7 * 1440, begin=0.0), date=MONDAY)
    loops.speed[:, 0] += np.arange(7 * 1440) // 1440
    return loops


@pytest.mark.parametrize(("day", "speed"), [(0, 102), (3, 101), (4, 101.5), (5, 106)])
def test_the_other_days_are_those_of_the_same_kind(day, speed):
    loops = week_of_speeds().on(MONDAY + datetime.timedelta(day))
    assert mean_of_other_days(loops, loops.between(21600, 25200)).speed == pytest.approx(speed)


def test_a_comparison_prints_its_baselines_and_who_was_left_waiting(tmp_path, capsys):
    run = write_run(tmp_path / "run", steady([10.5 * 1609.344], periods=60, flow=780.0))
    (run / "summary.json").write_text(json.dumps({"format": 1, "vehicles": {"waiting": 12}}))
    compare.main([str(run), write_week(tmp_path), "--day=2024-03-12", "--no-figures"])
    scores = json.loads((run / "comparison" / "comparison.json").read_text())
    assert scores["speed_rmse_km_h"] == pytest.approx(100 - 56 * 1.609344)
    assert scores["station_mean_rmse_km_h"] == pytest.approx(0, abs=1e-9)
    assert scores["other_days_rmse_km_h"] == pytest.approx(((55 + 57 + 58) / 3 - 56) * 1.609344)
    printed = capsys.readouterr().out
    assert "1.1 for the mean of the other days" in printed and "Station (mi)" in printed
    assert "12 simulated vehicles were left waiting" in printed
    assert not (run / "comparison" / "figures").exists()


def test_lanes_are_scored_where_both_have_the_same():
    def by_lane(flows, speeds):
        arrays = (np.tile(np.array(values, float), (120, 1, 1)) for values in (flows, speeds))
        return replace(steady([0, 1000]), lane_flow=next(arrays), lane_speed=next(arrays))

    measured = by_lane([[600, 1200], [1800, np.nan]], [[80, 110], [100, np.nan]])
    simulated = by_lane([[900, 900], [900, 900]], [[85, 100], [0, 0]])
    lanes = Comparison(measured, simulated).lanes()
    assert lanes.drop(columns=["lane", "speed_rmse_km_h"]).to_numpy() == pytest.approx(
        np.array([[1, 1 / 3, 0.5, 5], [1, 2 / 3, 0.5, -10]])
    )


def test_a_runs_lanes_add_up_to_its_carriageway(kilopost, tmp_path):
    loops = replace(steady([0, 1000], periods=10), lanes=np.array([2.0, 3.0]))
    loops.table().to_csv(tmp_path / "loops.csv", index=False)
    demand.main([str(tmp_path / "loops.csv"), "-o", str(tmp_path / "out")])
    run = Run(kilopost.run(tmp_path / "out" / "corridor.yaml").directory)
    simulated = Comparison.of(run, loops).simulated
    assert np.nansum(simulated.lane_flow, axis=2) == pytest.approx(simulated.flow)
    assert np.isfinite(simulated.lane_flow[0]).tolist() == [[True, True, False], [True] * 3]


def fit(tmp_path, name, *options, loops=None):
    words = [loops or write_week(tmp_path), "-o", str(tmp_path / name), "--period=6:10-6:30"]
    calibrate.main([*words, *QUICK, *options])
    return json.loads((tmp_path / name / "calibration.json").read_text())


def test_days_are_fitted_together_and_others_predicted_on_fresh_seeds(kilopost, tmp_path):
    record = fit(tmp_path, "fit")
    assert {name: day["held_out"] for name, day in record["days"].items()} == {
        "2024-03-11": False,
        "2024-03-13": False,
        "2024-03-12": True,
        "2024-03-14": True,
    }
    assert not set(record["fitting_seeds"]) & set(record["check_seeds"])
    for part in ("fitted", "held_out"):
        assert record[part]["geh_below_5"] == 1
        assert record[part]["speed_rmse_km_h"] < 8  # the days differ by up to 5 km/h
        assert {"station_mean_rmse_km_h", "other_days_rmse_km_h"} <= record[part].keys()
    one, other = (Run(tmp_path / "fit" / path).scenario for path in ("best", "days/2024-03-14"))
    assert one.get("classes") == other.get("classes")
    assert one.get("road.sections") == other.get("road.sections")


def test_a_held_out_days_speeds_do_not_move_the_fit(kilopost, tmp_path):
    days = ["--days", "2024-03-11", "--hold-out-days", "2024-03-12"]
    table = pd.read_csv(write_week(tmp_path))
    table.loc[table.time.str.contains("03-12"), "speed_mph"] = 30
    table.to_csv(tmp_path / "slow.csv", index=False)
    usual, slow = (
        fit(tmp_path, "a", *days),
        fit(tmp_path, "b", *days, loops=str(tmp_path / "slow.csv")),
    )
    assert usual["parameters"] == slow["parameters"]
    assert slow["held_out"]["speed_rmse_km_h"] > 30


def test_a_stopped_calibration_resumes_to_the_same_result(kilopost, tmp_path):
    whole = fit(tmp_path, "whole", "--days=2024-03-11")
    journal = tmp_path / "parts" / "trials.jsonl"
    for part in (1, 2):
        with pytest.raises(SystemExit, match="75"):
            fit(tmp_path, "parts", "--days=2024-03-11", "--resume", "--max-walltime=1e-6s")
        assert len(journal.read_text().splitlines()) == part
    journal.write_text(journal.read_text() + '{"format": 1, "key": "cut sho')
    assert fit(tmp_path, "parts", "--days=2024-03-11", "--resume") == whole
    assert journal.read_text() == (tmp_path / "whole" / "trials.jsonl").read_text()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--days 2024-03-11 --hold-out-days 2024-03-11", "both fitted and held out"),
        ("--hold-out 6:20-6:30", "need a scenario"),
        ("--incident 10:10.5,6:10-6:20", "needs its date"),
        ("--population 2", "5 or more"),
    ],
)
def test_a_senseless_calibration_is_refused_before_any_run(tmp_path, capsys, options, message):
    with pytest.raises(SystemExit, match="2"):
        fit(tmp_path, "fit", *options.split())
    assert message in capsys.readouterr().err
    assert not (tmp_path / "fit").exists()
