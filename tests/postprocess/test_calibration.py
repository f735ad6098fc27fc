import json
from pathlib import Path

import pandas as pd
import pytest

from kilopost import InputError
from kilopost.analysis.calibration import Calibration, Parameter
from kilopost.analysis.scores import Comparison
from kilopost.commands import calibrate
from made_up import steady

SPEED = "classes.car.following.desired_speed"
ROAD = """
format: 1
seed: 7
time: {start: "6:00", step: 0.5 s, duration: 20 min, warmup: 5 min}
road: {length: 2 km, lanes: 1, boundary: open}
classes:
  car: {share: 1, following: {model: idm_plus, desired_speed: 120 km/h}}
inflow: {flow: 600 veh/h, arrivals: even}
detectors: [{every: 500 m, period: 1 min}]
"""


def test_a_known_speed_is_recovered_without_the_held_out_data(kilopost, tmp_path, blank_figures):
    # Free IDM+ drivers keep their desired speed, so 93 km/h fits. All the data would give 82.
    measured = steady([500, 1000, 1500], periods=20, flow=600.0, speed=93.0)
    measured.speed[:, 2] = measured.speed[15:] = 73
    measured.table().to_csv(tmp_path / "loops.csv", index=False)
    calibrate.main(
        [
            *map(str, (kilopost.write(ROAD), tmp_path / "loops.csv", "-o", tmp_path / "fit")),
            *("--fit", f"{SPEED}=70:130 km/h", "--generations", "6", "--population", "10"),
            *("--hold-out", "6:15-6:20", "--hold-out-stations", "1.5", "--check-seeds", "2"),
        ]
    )
    record = json.loads((tmp_path / "fit" / "calibration.json").read_text())
    assert float(record["parameters"][SPEED].removesuffix("km/h")) == pytest.approx(93, abs=2)
    assert record["fitted"]["speed_rmse_km_h"] < 2
    assert record["held_out"]["speed_rmse_km_h"] == pytest.approx(20, abs=2)
    assert (record["fitting_seeds"], record["check_seeds"]) == ([7], [8, 9])
    assert len(pd.read_csv(tmp_path / "fit" / "history.csv")) == 60
    assert (tmp_path / "fit" / "best" / "scenario.yaml").exists()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--fit classes.car.following.timegap=1s:2s", "timegap"),
        ("--fit classes.car.delay=0.5s:1.5s", "as STEP"),
        (f"--fit {SPEED}=20:30 --hold-out 6:00-6:30", "hold out a shorter period"),
        (f"--fit {SPEED}=20:30 --hold-out 6:05-6:30", "hold out a shorter period"),
    ],
)
def test_a_mistake_ends_with_its_cause(kilopost, tmp_path, capsys, options, message):
    steady([500, 1000], periods=20).table().to_csv(tmp_path / "loops.csv", index=False)
    paths = map(str, (kilopost.write(ROAD), tmp_path / "loops.csv", "-o", tmp_path / "fit"))
    with pytest.raises(SystemExit, match="2"):
        calibrate.main([*paths, "--population", "5", *options.split()])
    assert message in capsys.readouterr().err


def test_held_out_data_are_scored_apart():
    measured, simulated = steady([0, 1000]), steady([0, 1000], speed=97.0)
    simulated.speed[30:60] = 90
    calibration = Calibration(Path(), measured, [], held_out_period=(6.5 * 3600, 7 * 3600))
    fitted, held_out = calibration.split(Comparison(measured, simulated))
    assert (fitted["speed_rmse_km_h"], held_out["speed_rmse_km_h"]) == (3, 10)


def test_values_keep_their_unit_step_and_bounds():
    assert Parameter.parse("a,b=0.9:1.6s") == Parameter(("a", "b"), 0.9, 1.6, "s")
    assert Parameter.parse("a=0.9:1.6s").text(1.23456789) == "1.2346 s"
    assert Parameter.parse("delay=0.2s:0.98s:0.1s").text(0.98) == "0.9 s"


@pytest.mark.parametrize("text", ["a", "a=1", "a=2:1", "a=1s:2min", "a=1:fast", "=1:2"])
def test_bad_bounds_are_refused(text):
    with pytest.raises(InputError, match="--fit"):
        Parameter.parse(text)


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ({"seed": -1}, "0 or more"),
        ({"geh_weight": -1}, "0 or more"),
        ({"ranks": 0}, "1 or more"),
        ({"held_out_stations": [500]}, "no station at km 0.5"),
        ({"held_out_stations": [float("nan")]}, "no station"),
    ],
)
def test_bad_settings_are_refused_before_any_run(tmp_path, setting, message):
    calibration = Calibration(Path(), steady([0]), [Parameter.parse("a=1:2")], **setting)
    with pytest.raises(InputError, match=message):
        calibration.run(tmp_path)
