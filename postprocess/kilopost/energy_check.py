"""Fits each EPA test car's base power and efficiency to its CO2 on the city and highway cycles,
and predicts its US06. The simulator drives every cycle.
"""

import argparse
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.optimize import lsq_linear

import kilopost
from kilopost.checkout import shared_folder
from kilopost.errors import InputError, exit_status

CYCLES = {"FTP": "udds.csv", "HWY": "hwfet.csv", "US06": "us06.csv"}  # by the EPA's test category
CAR_LIST = "epa_test_cars_2022.csv"
FUELS = {"Tier 2 Cert Gasoline": "petrol", "Federal Cert Diesel 7-15 PPM Sulfur": "diesel"}
POUND_KG, POUND_FORCE_N, MILE_KM, MPH_M_S = 0.45359237, 4.4482216, 1.609344, 0.44704
GRAVITY, AIR_DENSITY = 9.81, 1.2
COAST_DOWN_MPH = np.arange(10, 71, 5)  # over which the EPA's road load is measured
PROBE_W = 10_000.0
CLASSES_A_RUN = 250


def read_cars(path: Path) -> pd.DataFrame:
    """A row for each car that has all three tests: its powertrain's keys, and its CO2 in g/km."""
    tests = pd.read_csv(path, encoding="utf-8-sig")
    tests["model"] = tests["Test Fuel Type Description"].map(FUELS)
    tests = tests[tests.model.notna() & (tests["CO2 (g/mi)"] > 0)]
    car = ["Test Vehicle ID", "Test Veh Configuration #", "model"]
    co2 = tests.pivot_table("CO2 (g/mi)", car, "Test Category")[list(CYCLES)].dropna() / MILE_KM
    own = tests.groupby(car).median(numeric_only=True).loc[co2.index]
    mass = POUND_KG * own["Equivalent Test Weight (lbs.)"]
    # The EPA's road load A + B v + C v^2, as the nearest one without a linear term.
    terms = own.filter(like="Target Coef").to_numpy()
    force = POUND_FORCE_N * np.vander(COAST_DOWN_MPH, 3, increasing=True) @ terms.T
    square, constant = np.polyfit((MPH_M_S * COAST_DOWN_MPH) ** 2, force, 1)
    return co2.assign(
        mass=mass,
        rolling_resistance=constant / (GRAVITY * mass),
        drag_area=2 * square / AIR_DENSITY,
    ).reset_index()


def drive(cars: pd.DataFrame, cycle: Path) -> pd.Series:
    """Each car's CO2 in g/km."""
    speeds = pd.read_csv(cycle, encoding="utf-8-sig").iloc[:, :2]
    keys = ["model", "mass", "rolling_resistance", "drag_area", "base_power", "efficiency"]
    found = []
    with tempfile.TemporaryDirectory() as scratch:
        trace, places = Path(scratch, "speeds.csv"), Path(scratch, "cars.csv")
        speeds.to_csv(trace, header=["time_s", "speed_m_s"], index=False)
        following = {"model": "replay", "file": trace}
        for first in range(0, len(cars), CLASSES_A_RUN):
            powertrains = cars[keys][first : first + CLASSES_A_RUN].to_dict("records")
            classes = {
                f"car{i}": {"share": int(i == 0), "following": following, "powertrain": own}
                for i, own in enumerate(powertrains)
            }
            rows = pd.DataFrame({"class": list(classes), "lane": 1, "speed_m_s": 0})
            rows.assign(position_m=100 * (rows.index + 1)).to_csv(places, index_label="id")
            scenario = {
                "time": {"step": "1 s", "duration": len(speeds) - 1},
                "road": {"length": "100 km"},
                "classes": classes,
                "initial": {"file": places},
                "output": {"energy": True},
            }
            summary = kilopost.run(scenario, Path(scratch, str(first))).summary
            found += [
                1000 * c["co2_kg"] / c["distance_veh_km"] for c in summary["classes"].values()
            ]
    return pd.Series(found, cars.index)


def fitted(cars: pd.DataFrame, folder: Path) -> pd.DataFrame:
    """CO2 is linear in the base power and in 1 / efficiency, so two runs a cycle give the fit."""
    terms = []
    for test in ("FTP", "HWY"):
        work, both = (
            drive(cars.assign(base_power=power, efficiency=1), folder / CYCLES[test])
            for power in (0, PROBE_W)
        )
        terms.append(np.c_[(both - work) / cars[test], work / cars[test]])
    bounds = ([0, 1], [np.inf, 20])
    base, losses = np.transpose(
        [lsq_linear(own, [1, 1], bounds, "bvls").x for own in np.stack(terms, 1)]
    )
    return cars.assign(base_power=PROBE_W * base, efficiency=1 / losses)


def main() -> None:
    parser = argparse.ArgumentParser(prog="jobs/energy", description=__doc__)
    add = parser.add_argument
    add("folder", type=Path, nargs="?", metavar="FOLDER", help="$KILOPOST_SHARED/data/energy")
    add("-o", "--output", type=Path, metavar="FILE.csv", help="also write a row for each car")
    options = parser.parse_args()
    folder = options.folder or shared_folder() / "data" / "energy"
    if options.folder is None and not folder.is_dir():
        print(f"Skipped: there is no {folder}. docs/models/powertrains.md says where to get it.")
        return
    with exit_status():
        if missing := [n for n in (CAR_LIST, *CYCLES.values()) if not (folder / n).is_file()]:
            raise InputError(f"{folder} lacks {', '.join(missing)}")
        cars = fitted(read_cars(folder / CAR_LIST), folder)
        cars["predicted"] = drive(cars, folder / CYCLES["US06"])
        cars["error_percent"] = 100 * (cars.predicted / cars.US06 - 1)
        for name, own in [("all", cars), *cars.groupby("model")]:
            print(
                f"{name}: {len(own)} cars, median error on US06 "
                f"{own.error_percent.abs().median():.1f} %, "
                f"median bias {own.error_percent.median():+.1f} %"
            )
        if options.output:
            cars.to_csv(options.output, index=False)


if __name__ == "__main__":
    main()
