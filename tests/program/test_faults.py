"""Traffic that no road shows: chatter, crashes after a cut-in, deadlocks and distorted demand."""

import numpy as np
import pytest

from kilopost.junctions.figures import undone_percent
from test_corridors import on_ramp
from traffic import (
    between,
    cast,
    driver,
    flow,
    histories,
    loop,
    model,
    placed,
    replaying,
    scenario,
    stretch,
)

cruise_controls = pytest.mark.parametrize("controller", ["acc", "cacc"])


def spread(name):
    return model(name, desired_speed={"normal": ["120 km/h", "10 km/h"]})


def busy(veh_h):
    return flow(veh_h, arrivals="poisson")


@cruise_controls
@pytest.mark.parametrize("step", [0.05, 0.1, 0.2])
def test_cruise_control_catches_up_without_hard_braking(kilopost, controller, step):
    road = scenario(stretch(3000), driver(spread(controller)), 600, step, inflow=busy(1000))
    assert kilopost.run(road).summary["hard_brakings"] == 0


@cruise_controls
@pytest.mark.parametrize("changer", ["mobil", "lmrs"])
@pytest.mark.parametrize("seed", [2, 3])
def test_cruise_control_survives_a_busy_merge(kilopost, controller, changer, seed):
    road = stretch(5000, 2, on_ramps=on_ramp(0, 3000, inflow=busy(1000)))
    cars = driver(spread(controller), changer)
    summary = kilopost.run(scenario(road, cars, 1500, seed=seed, inflow=busy(3800))).summary
    assert summary["collisions"] == 0
    assert summary["lane_changes"] > 400


@cruise_controls
def test_cruise_control_allows_for_its_vehicles_response_time(kilopost, controller):
    road = stretch(2500, 2, closures=[between(2000, 2100, lanes=[1, 2], begin=150, end=250)])
    cars = driver(spread(controller), "mobil", response_time=0.5)
    assert kilopost.run(scenario(road, cars, 400, inflow=busy(3000))).summary["collisions"] == 0


def test_cruise_control_changes_lane_without_jamming_a_half_empty_road(kilopost):
    cars = driver(spread("acc"), "motorway")
    middle = [{"name": "middle", "at": 3000, "period": 600}]
    road = scenario(stretch(6000, 3), cars, 1200, inflow=busy(4200), detectors=middle)
    result = kilopost.run(road)
    assert result.summary["vehicles"]["waiting"] < 10
    assert loop(result, "middle").speed_km_h.min() > 100


@pytest.mark.parametrize("changer", ["mobil", "lmrs", "motorway"])
def test_no_lane_flows_freely_beside_the_queue_for_a_lane_drop(kilopost, changer):
    road = stretch(5000, 3, sections=[between(3250, 5000, lanes=2, side="fast")])
    queue = [{"name": "queue", "at": 2500, "period": 750}]
    cars = driver(spread("idm"), changer)
    result = kilopost.run(scenario(road, cars, 1500, 0.2, inflow=busy(5000), detectors=queue))
    speeds = [loop(result, "queue", lane, 750).speed_km_h.item() for lane in "123"]
    assert max(speeds) - min(speeds) < 25  # km/h; in the A5's queue they differ by up to 16


@pytest.mark.parametrize(
    ("following", "changer"),
    [
        *(("idm_plus", changer) for changer in ("lmrs", "mobil", "motorway", "nishimura")),
        ("acc", "lmrs"),
        ("acc", "motorway"),
    ],
)
def test_traffic_gets_round_a_vehicle_that_has_broken_down(kilopost, following, changer):
    classes = cast(car=driver(spread(following), changer), broken=replaying(kilopost, [(0, 0)]))
    initial = placed(kilopost, [("broken", 1, 2000, 0)])
    road = scenario(stretch(3000, 2), classes, 1800, 0.25, initial=initial, inflow=busy(900))
    summary = kilopost.run(road).summary
    assert summary["vehicles"]["exited"] > 0.8 * summary["vehicles"]["demanded"]
    assert summary["collisions"] == 0


def test_the_ready_made_drivers_seldom_change_back_in_a_queue(kilopost):
    road = stretch(3000, 3, sections=[between(2500, 3000, lanes=2)])
    document = scenario(road, {}, 900, 0.25, drivers="europe", inflow=busy(5400))
    result = kilopost.run(document | {"output": {"trajectories": {"every": 1}}})
    assert undone_percent(result.table("trajectories").query("1000 < position_m < 2400")) < 5


def test_a_driver_who_stands_at_a_lanes_end_is_let_in(kilopost):
    """From 115 km/h a stop at 1.1 m/s2 takes 29 s, and the kilometre after it 50 s at most."""
    ramp = {"name": "in", "at": 2000, "merge_length": 20, "inflow": flow(20, speed="5 km/h")}
    road = stretch(3000, 3, on_ramps=[ramp])
    document = scenario(road, {}, 3000, 0.25, drivers="us", inflow=busy(5200))
    trips = kilopost.run(document | {"output": {"trips": True}}).table("trips")
    let_in = trips.query("origin == 'in' and `class` == 'car'")
    assert len(let_in) > 10
    assert let_in.travel_time_s.max() < 29 + 50


@pytest.mark.parametrize("lane", ["each", "random"])
def test_arrivals_at_a_closed_lane_take_an_open_one(kilopost, lane):
    road = stretch(1500, 3, closures=[between(0, 500, lanes=[1])])
    inflow = flow(3000, lane=lane)
    document = scenario(road, driver("idm_plus", "lmrs"), 900, 0.25, inflow=inflow)
    result = kilopost.run(document | {"output": {"trips": True}})
    assert result.summary["vehicles"]["waiting"] <= 3
    assert set(result.table("trips").entry_lane) == {2, 3}


def test_a_class_too_common_for_its_lanes_share_still_has_its_own(kilopost):
    classes = {
        "car": driver("idm_plus", share="rest"),
        "truck": driver("idm_plus", share=0.45, max_lane=1),
    }
    document = scenario(stretch(500, 3), classes, 3600, 0.5, inflow=flow(2000))
    trips = kilopost.run(document | {"output": {"trips": True}}).table("trips")
    trucks = trips[trips["class"] == "truck"]
    assert len(trucks) == pytest.approx(900, abs=67)  # three binomial SD
    assert set(trucks.entry_lane) == {1}


@pytest.mark.parametrize(
    ("following", "longest"), [("cacc", 0.6), ("gipps", 0.8), ("ov", 0.5), ("krauss", 1)]
)
def test_a_step_too_long_for_the_model_is_warned_of(kilopost, following, longest):
    def warnings(step):
        document = scenario(stretch(100), driver(following), 10 * step, step)
        return kilopost("check", kilopost.write(document)).stderr

    assert warnings(longest) == ""
    assert "needs a time.step of" in warnings(1.25 * longest)


@pytest.mark.parametrize("step", [0.05, 0.25, 0.5])
def test_a_response_time_costs_the_same_at_any_step(kilopost, step):
    """From rest under a command of 2 m/s2, the speed tends to 2 (t - lag). A step's hold is half a
    step late for a command that changes, but not for one that starts with the run."""
    following = model("idm", accel=2, free_road="constant")
    initial = {"count": 1}
    document = scenario(stretch(900), driver(following, response_time=0.25), 10, step)
    result = kilopost.run(document | {"initial": initial, "output": {"trajectories": {}}})
    speed = np.nanmax(histories(result, "speed_m_s")[0])
    last = result.table("trajectories").time_s.max()
    assert speed == pytest.approx(2 * (last - (0.25 - step / 2)))
