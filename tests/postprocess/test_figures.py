"""What the figures draw."""

import json

import numpy as np
import pandas as pd
import pytest

from kilopost import Run, Sweep
from kilopost.plot import digest, look, road, vehicles
from kilopost.plot.sweeps import Axis, Layout
from kilopost.scenario import Scenario
from made_up import steady, write_columns, write_run, write_sweep


def test_merged_field_cells_keep_edies_speed(tmp_path, monkeypatch):
    monkeypatch.setattr(digest, "MAP_CELLS", 1)
    write_run(tmp_path, steady([300], periods=1))
    write_columns(
        tmp_path / "field.h5",
        begin_s=[0, 0, 0],
        end_s=[60, 60, 60],
        from_m=[0, 100, 200],
        to_m=[100, 200, 300],
        flow_veh_h=[900, 1100, 0],
        density_veh_km=[90, 10, 0],
        speed_km_h=[10, 110, np.nan],
    )
    assert digest.field_map(Run(tmp_path)).speeds.tolist() == [[(90 * 10 + 10 * 110) / 100]]


def test_lines_break_at_a_wrap_a_lane_change_and_an_absence():
    rows = pd.DataFrame(
        [
            *[(t, 1, 1, x) for t, x in enumerate([80, 90, 0, 10])],
            *[(t, 2, lane, 20 + t) for t, lane in enumerate([1, 2, 2])],
            *[(t, 3, 1, 50 + t) for t in (0, 2)],
        ],
        columns=["time_s", "id", "lane", "position_m"],
    )
    lines, _ = vehicles.segments(rows)
    assert lines.tolist() == [[[0, 80], [1, 90]], [[2, 0], [3, 10]], [[1, 21], [2, 22]]]


def test_spacing_is_to_the_leader_in_the_same_lane():
    rows = pd.DataFrame({"time_s": 0, "lane": [1, 2, 1, 1], "position_m": [70, 10, 0, 30]})
    assert list(vehicles.spacings(rows).spacing_m) == [30, 40]


def test_follower_responses_form_a_full_grid():
    prefix = "follower_response.speed_"
    table = road.response_table({f"{prefix}2.accel_-2": 0.1, f"{prefix}0.accel_1": 0.3, "flux": 1})
    assert (list(table.index), list(table.columns)) == ([-2, -1, 0, 1], [0, 1, 2])
    assert (table.loc[-2, 2], table.loc[1, 0], table.count().sum()) == (0.1, 0.3, 2)


def test_values_in_mixed_units_lie_on_one_axis():
    axis = Axis.of("road.length", pd.Series(["500 m", "2 km"]))
    assert (axis.label, list(axis.places.values())) == ("road.length (km)", [0.5, 2])


@pytest.mark.parametrize("texts", [["0.2 veh/cell", "40 veh/km/lane"], ["100 cells", "500 m"]])
def test_cells_are_not_measured_against_metres(texts):
    assert Axis.of("key", pd.Series(texts)).unit is None


def test_ramps_and_closures_are_named_beside_the_speed_map():
    road_keys = {
        "road.on_ramps": "[{name: east, at: 2 kp}]",
        "road.off_ramps": "[{name: west, at: 2.01 kp}]",
        "road.closures": "[{from: 500 m, to: 600 m}]",
    }
    speeds = look.SpeedMap(np.array([0, 60]), np.array([0, 3000]), np.array([[50.0]]))
    figure = road.speed_map(speeds, None, digest.landmarks(Scenario({}).with_values(road_keys)))
    labels = figure.axes[0].child_axes[0].get_yticklabels()
    assert [(label.get_position()[1], label.get_text()) for label in labels] == [
        (0.5, "closure"),
        (2, "east (on-ramp)"),
        (2.01, ""),
    ]


def test_three_keys_make_panels_of_families_and_of_heat_maps(tmp_path):
    vary = {"a.gap": ["1 s", "4 s", "2 s"], "model": ["idm", "gm"], "share": ["0", "0.5"]}
    layout = Layout(Sweep(write_sweep(tmp_path, vary, lambda i, j, k: i + 100 * j + 10 * k)))
    figure, _ = layout.curves("speed_km_h")
    assert [panel.get_title() for panel in figure.axes] == ["model idm", "model gm"]
    line, _, (bars,) = figure.axes[1].containers[1]
    assert line.get_xydata().tolist() == [[1, 110], [2, 112], [4, 111]]
    assert bars.get_segments()[0].tolist() == [[1, 109], [1, 111]]
    panel = layout.heat_map("speed_km_h").axes[0]
    assert panel.collections[0].get_array().tolist() == [[0, 2, 1], [10, 12, 11]]
    assert [label.get_text() for label in panel.get_xticklabels()] == ["1", "2", "4"]
    assert (list(panel.get_xticks()), panel.get_xlim()) == ([0, 1, 2], (-0.5, 2.5))


def test_unrelated_cases_stand_side_by_side(tmp_path):
    sweep = Sweep(write_sweep(tmp_path, {"a": ["1", "2"], "b": ["x", "y"]}, lambda i, j: i + j))
    sweep.results = sweep.results.iloc[[0, 3]]
    layout = Layout(sweep)
    assert list(layout.x.places) == ["a 1, b x", "a 2, b y"]
    assert layout.heat_map("speed_km_h") is None


@pytest.mark.parametrize("is_older", [False, True])
def test_the_exact_solution_runs_through_a_simulated_sweep(kilopost, is_older):
    """Older sweeps saved the scenario only as it was written."""

    def drivers(share, slowdown):
        model = {"model": "nasch", "max_speed": "1 cells/step", "slowdown": slowdown}
        return {"share": share, "following": model}

    ring = {
        "format": 1,
        "time": {"step": "1 s", "duration": "4000 s", "warmup": "2000 s"},
        "road": {"length": "1000 cells", "boundary": "ring"},
        "classes": {
            "acc": drivers(0.5 if is_older else "50 percent", 0),
            "human": drivers("rest", 0.2),
        },
        "initial": {"density": "0.5 veh/cell", "placement": "random"},
    }
    vary = {"initial.density": ["0.3 veh/cell", "0.5 veh/cell", "0.7 veh/cell"]}
    result = kilopost.sweep({"format": 1, "scenario": kilopost.write(ring).name, "vary": vary})
    if is_older:
        record = json.loads((result.directory / "sweep.json").read_bytes())
        record.pop("first_scenario", None)
        (result.directory / "sweep.json").write_text(json.dumps(record))
    figure, is_exact = Layout(Sweep(result.directory)).curves("flux")
    exact, points = figure.axes[0].lines[0], figure.axes[0].containers[0][0]
    assert is_exact
    assert np.interp(0.5, *exact.get_data()) == pytest.approx(0.31492, abs=1e-5)
    densities, fluxes = points.get_xydata().T
    assert fluxes == pytest.approx(np.interp(densities, *exact.get_data()), abs=0.005)
