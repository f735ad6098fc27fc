"""Every documented name of the Python package. Run it beside inputs/ and results/.

It prints only what it reads from results/ and inputs/, never a number of a new simulation.
"""

import datetime
import os
import warnings
from pathlib import Path

import numpy as np
from kilopost.loops.data import loops_of_run
from matplotlib.figure import Figure

import kilopost
import kilopost.exact
import kilopost.loops
from kilopost.loops import Comparison, LoopFormat, Loops
from kilopost.plot import save, style
from kilopost.report import write_report


def show(name, *values):
    print(name, *(f"{v:.9g}" if isinstance(v, float) else v for v in values))


def show_table(name, table):
    for column, cells in table.items():
        is_number = cells.dtype.kind in "iuf"
        show(f"{name}.{column}", len(cells), cells.sum() if is_number else repr(cells.iloc[-1]))


def raises(kind, action):
    try:
        action()
    except kind:
        return True
    return False


run = kilopost.load(directory="results/corridor")
assert isinstance(run, kilopost.Run)
show("summary", run.summary["travel_time_s"], run.summary["classes"]["大型"]["vehicles"]["exited"])
show("info", run.info["ranks"], run.info["commit"])
show("lanes", *run.detectors["lane"].unique())
for name in ("detectors", "trips", "final_state", "field", "trajectories"):
    show_table(name, getattr(run, name))
    show(f"chunks.{name}", run.has(name=name), sum(map(len, run.chunks(name=name))))
show("collisions", len(run.collisions), *run.collisions.columns)
show("scenario", run.scenario.get(key="road.boundary"), run.scenario.number(key="road.speed_limit"))
cells = kilopost.Run(directory=Path("results/cells"))
assert not cells.has("trips") and raises(kilopost.InputError, lambda: cells.trips)

sweep = kilopost.load("results/sweep")
assert isinstance(sweep, kilopost.Sweep)
show("keys", *sweep.keys)
show("measures", *sweep.measures)
show_table("runs", sweep.runs[[*sweep.keys, "replication", "seed", "speed_km_h"]])
show_table("results", sweep.results.filter(regex=r"^(runs|speed_km_h\.)"))
show("sweep", sweep.info["combinations"], sweep.scenario.get("road.length"))
show("first_scenario", sweep.first_scenario.get("road.lanes"))
show("kept", sweep.run(index=0).summary["speed_km_h"], sweep.run(-1).summary["speed_km_h"])

scaling = kilopost.Scaling(directory="results/scaling")
show_table("scaling.results", scaling.results)
show_table("scaling.runs", scaling.runs)
show("scaling", scaling.differences, scaling.missing)

form = LoopFormat(
    columns={"speed": "V_avg"},
    units={"speed": "km/h"},
    encoding="cp1252",
    decimal=",",
    missing=("-1",),
    stamped_at_end=True,
    decreasing=True,
    direction="up",
    lanes={"0": "total"},
)
show_table("export", kilopost.loops.read_loops(path="inputs/export.csv", form=form).table())
measured = kilopost.loops.read_loops("inputs/loops.csv")
assert isinstance(measured, Loops)
show("loops", float(measured.begin), measured.period, *measured.positions, *measured.flow[1])
best = kilopost.load("results/calibration/best")
show_table("loops_of_run", loops_of_run(run=best, positions=np.array([1000, 4000])).table())
assert kilopost.loops.loops_of_run is loops_of_run
scores = Comparison.of(run=best, measured=measured, period=(21600, 22800), threshold=50).overall()
show("comparison", scores["speed_rmse_km_h"], scores["geh_mean"], scores["geh_below_5"])

flux = kilopost.nasch_flux(density=[0.2, 0.5], acc_share=0.8, slowdown=0.3)
show("nasch_flux", *flux.total, *flux.acc, *flux.human, *flux.speed)
assert kilopost.exact.nasch_flux is kilopost.nasch_flux

write_report(directory="results/corridor")
write_report("results/sweep", measures=["classes.car.speed_km_h"])
write_report("results/scaling")
write_report("results/calibration/best")
with style():
    assert save(figure=Figure(), stem=Path("scratch/figure")).is_file()

overrides = {
    "seed": np.int64(3),
    "time.start": datetime.time(6, 30),
    "time.duration": datetime.timedelta(seconds=30),
    "road.grade.file": Path("inputs/profile.csv"),
}
new = kilopost.run(
    scenario="inputs/lane.json",
    output="scratch/run",
    overrides=overrides,
    ranks=2,
    threads=1,
    overwrite=True,
    options="--simd scalar",
)
assert (new.info["ranks"], new.info["simd"], new.info["to_s"]) == (2, "scalar", 30)
new = kilopost.sweep(
    study={"scenario": "inputs/lane.json", "replications": 2, "vary": {"road.lanes": [1, 2]}},
    output=Path("scratch/sweep"),
    overrides={"time.duration": "30 s"},
    ranks=1,
    threads=2,
    overwrite=False,
    options=["--resume"],
)
assert list(new.runs["road.lanes"]) == ["1", "1", "2", "2"]

assert raises(kilopost.InputError, lambda: kilopost.run({"road": {}}, "scratch/bad"))
with warnings.catch_warnings(record=True) as caught:
    warnings.simplefilter("always")
    kilopost.run("inputs/lane.json", "scratch/warned", {"road.speed_limit": 80})
assert kilopost.SimulationWarning in [warning.category for warning in caught]
os.environ["KILOPOST"] = "no-such-simulator"
assert raises(kilopost.SimulationError, lambda: kilopost.run("inputs/lane.json", "scratch/failed"))
