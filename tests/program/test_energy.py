"""Fuel, CO2 and electricity, against road-load arithmetic and the EPA's measured cars."""

import re

import pytest

from traffic import cast, driver, flow, mix, model, placed, replaying, scenario, stretch

BODY = {"mass": "2 t", "rolling_resistance": 0.01, "drag_area": "0.5 m2"}
ENGINE = {"base_power": "10 kW", "efficiency": 0.4}
WEIGHT_N = 2000 * 9.81
CLOSE = 1e-6  # relative: the sums are of whole 2^-30 litres


def driven(kilopost, powertrain, speeds, **road):
    classes = cast(car=replaying(kilopost, speeds, powertrain=powertrain))
    initial = placed(kilopost, [("car", 1, 0, speeds[0][1])])
    document = scenario(stretch(5000, **road), classes, speeds[-1][0], initial=initial)
    return kilopost.run(document | {"output": {"energy": True}}).summary


@pytest.mark.parametrize(("name", "mj_per_litre"), [("petrol", 32.2), ("diesel", 35.9)])
@pytest.mark.parametrize("grade", [0, 0.03, -0.05])
def test_fuel_at_a_steady_speed(kilopost, name, mj_per_litre, grade):
    summary = driven(kilopost, model(name, **BODY, **ENGINE), [(0, 20), (100, 20)], grade=grade)
    force = WEIGHT_N * (0.01 + grade) + 0.5 * 1.2 * 0.5 * 20**2
    megajoules = (10_000 * 100 + max(force, 0) * 2000 / 0.4) / 1e6
    assert summary["fuel_l"] == pytest.approx(megajoules / mj_per_litre, CLOSE)
    assert summary["co2_kg"] == pytest.approx(0.0733 * megajoules, CLOSE)
    assert summary["electricity_kwh"] == 0


def test_a_hill_costs_its_height(kilopost):
    """The grade rises to 4 % and falls to none over 1 km: 20 m."""
    hill = [{"at": at, "value": value} for at, value in ((500, 0), (1000, 0.04), (1500, 0))]
    car = model("electric", **BODY, **ENGINE)
    level, hilly = (driven(kilopost, car, [(0, 20), (100, 20)], grade=g) for g in (0, hill))
    extra = hilly["electricity_kwh"] - level["electricity_kwh"]
    assert extra == pytest.approx(WEIGHT_N * 20 / 0.4 / 3.6e6, 1e-4)  # the steps cut the corners


@pytest.mark.parametrize("regeneration", [0, 0.6])
def test_a_stop_costs_the_motion_that_is_not_won_back(kilopost, regeneration):
    keys = {"mass": 2000, "rolling_resistance": 0, "drag_area": 0, "base_power": 0}
    car = model("electric", **keys, efficiency=0.8, regeneration=regeneration)
    summary = driven(kilopost, car, [(0, 20), (20, 0), (30, 0), (50, 20), (60, 20)])
    joules = (1 - regeneration) * 0.5 * 1.03 * 2000 * 20**2 / 0.8
    assert summary["electricity_kwh"] == pytest.approx(joules / 3.6e6, CLOSE)
    assert summary["fuel_l"] == summary["co2_kg"] == 0


def test_energy_changes_no_traffic_and_a_long_vehicle_is_a_truck(kilopost):
    classes = mix(car=driver("idm"), lorry=driver("idm", length=12))
    road = scenario(stretch(2000, grade=0.01), classes, 300, inflow=flow(900))
    road["output"] = {"trips": True}
    off, on = kilopost.run(road), kilopost.run(road, overrides={"output.energy": True})
    assert off.differences(on) == ["summary.json"]
    assert "fuel_l" not in off.summary
    named = {"classes.car.powertrain.model": "petrol", "classes.lorry.powertrain.model": "truck"}
    assert on.differences(kilopost.run(road, overrides=named | {"output.energy": True})) == []


def test_the_epas_cars_are_predicted_on_a_cycle_that_the_fit_did_not_see(kilopost, shared):
    printed = kilopost.job("energy", shared / "data" / "energy").stdout
    cars, error = re.match(r"all: (\d+) cars, median error on US06 ([\d.]+) %", printed).groups()
    assert int(cars) > 250
    assert float(error) <= 12  # what a straight line in road-load power is known to reach


def test_without_the_data_the_job_says_that_it_was_skipped(kilopost, tmp_path):
    nowhere = {"KILOPOST_SHARED": str(tmp_path)}
    assert kilopost.job("energy", env=nowhere).stdout.startswith("Skipped:")
    assert "lacks epa_test_cars_2022.csv" in kilopost.job("energy", ".", status=2).stderr
