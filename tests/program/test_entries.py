"""Who enters and when: capacity, queues, demand over time, shares and drawn parameters."""

import numpy as np
import pytest

from reference import optimal_velocity
from traffic import (
    EVERYTHING,
    assert_conserved,
    cast,
    driver,
    flow,
    histories,
    loop,
    model,
    placed,
    ring,
    scenario,
    stretch,
    uniform,
)

V = np.linspace(0.01, 30, 3000, endpoint=False)
CURVE = {"desired_speed": 30, "inflection": 25, "width": 11.6, "jam_spacing": 7}
USUAL = {"desired_speed": 30, "min_gap": 2}
# The most vehicles per second in uniform traffic, from each model's steady gap, at a length of 5 m.
CAPACITIES = {
    "idm": (USUAL | {"time_gap": 1.6}, max(V / (5 + (2 + 1.6 * V) / np.sqrt(1 - (V / 30) ** 4)))),
    "idm_plus": (USUAL | {"time_gap": 1.2}, 30 / (7 + 1.2 * 30)),
    "gipps": (USUAL | {"reaction_time": 1}, 30 / (7 + 1.5 * 30)),
    "krauss": (USUAL | {"time_gap": 1, "sigma": 0}, 30 / (7 + 30)),
    "acc": (USUAL | {"time_gap": 1.1}, 30 / (7 + 1.1 * 30)),
    "cacc": (USUAL | {"time_gap": 0.6}, 30 / (7 + 0.6 * 30)),
    "gm": ({"desired_speed": 30, "entry_time_gap": 2}, 30 / (5 + 2 * 30)),
    "ov": (CURVE, max(optimal_velocity(CURVE, s) / s for s in np.linspace(7, 100, 1000))),
    "spacing_speed": ({"desired_speed": 20}, 20 / (10 + 2 * 20)),
}


@pytest.mark.parametrize("step", [0.1, 0.5])
@pytest.mark.parametrize("name", CAPACITIES)
def test_entry_reaches_capacity_and_the_rest_waits(kilopost, record_property, name, step):
    parameters, capacity = CAPACITIES[name]
    car = driver(model(name, **parameters), length=5)
    rest = {"inflow": flow(6000), "output": EVERYTHING}
    result = kilopost.run(scenario(stretch(1500), car, 1200, step, 300, **rest))
    assert_conserved(result)
    record_property("found_and_exact_veh_h", (result.summary["outflow_veh_h"], 3600 * capacity))
    assert result.summary["outflow_veh_h"] == pytest.approx(3600 * capacity, rel=0.03)
    assert result.summary["vehicles"]["demanded"] == pytest.approx(2000, abs=1)
    assert result.summary["collisions"] == 0


@pytest.mark.parametrize("top", [1, 2, 5])
def test_cellular_entry_reaches_capacity(kilopost, top):
    car = driver(model("nasch", max_speed=f"{top} cells/step", slowdown=0))
    road = scenario(stretch("200 cells"), car, 2300, 1, 300, inflow=flow(5000))
    assert kilopost.run(road).summary["flux"] == pytest.approx(top / (top + 1), rel=0.03)


def test_nobody_enters_on_top_of_a_leader_that_is_out_of_sight(kilopost):
    """In what is left of the step since it arrived, the vehicle could cover 30 m."""
    classes = cast(car=driver("idm_plus"), stalled=driver(model("idm", desired_speed=0.1)))
    rest = {"initial": placed(kilopost, [("stalled", 1, 25, 0)]), "output": {"trajectories": {}}}
    inflow = flow(1700)
    result = kilopost.run(
        scenario(stretch(500, look_ahead=10), classes, 6, 1, inflow=inflow, **rest)
    )
    (position,) = histories(result, "position_m")
    assert position.shape[1] > 2
    assert np.nanmax(np.diff(position)) <= -4.5 + 1e-9


@pytest.mark.parametrize("step", [0.1, 0.5])
def test_the_field_has_the_whole_flow_from_its_first_cell(kilopost, step):
    rest = {"inflow": flow(1100), "output": {"field": {"dx": 20, "dt": 360}}}
    field = kilopost.run(scenario(stretch(100), driver("idm_plus"), 720, step, **rest)).table(
        "field"
    )
    assert field.flow_veh_h[field.begin_s > 0].to_list() == pytest.approx([1100] * 5, rel=0.01)


def entry_times(kilopost, inflow, duration, lanes=1, classes=None):
    """Trips in order of entry, on a road that takes every vehicle almost as it comes."""
    classes = classes or driver(model("idm_plus", time_gap=0.3, min_gap=0.5), length=1)
    road = scenario(stretch(50, lanes), classes, duration, 0.25, inflow=inflow, output=EVERYTHING)
    return kilopost.run(road).table("trips").sort_values("entry_time_s")


def test_even_arrivals_between_steps_keep_their_times(kilopost):
    trips = entry_times(kilopost, flow(1100), 300)
    assert np.diff(trips.entry_time_s) == pytest.approx(3600 / 1100, abs=1e-4)


def test_poisson_arrivals_have_exponential_headways(kilopost):
    headways = np.diff(entry_times(kilopost, flow(360, arrivals="poisson"), 30_000).entry_time_s)
    assert headways.mean() == pytest.approx(10, rel=0.06)
    assert np.mean(headways > 10) == pytest.approx(np.exp(-1), abs=0.03)
    assert np.mean(headways > 30) == pytest.approx(np.exp(-3), abs=0.015)


@pytest.mark.parametrize("lane", ["each", "random"])
def test_the_lanes_share_the_flow(kilopost, lane):
    trips = entry_times(kilopost, flow(1800, lane=lane), 6000, lanes=3)
    spread = 1 if lane == "each" else 3 * np.sqrt(3000 * 2 / 9)
    assert len(trips) == pytest.approx(3000, abs=3)
    assert trips.entry_lane.value_counts().to_list() == pytest.approx([1000] * 3, abs=spread)


def test_demand_follows_its_curve(kilopost):
    points = [(0, 0), (600, 1800), (600, 0), (900, 0), (900, 720)]
    inflow = {"flow": [{"at": at, "value": f"{value} veh/h"} for at, value in points]}
    times = entry_times(kilopost, inflow, 1510).entry_time_s
    counts, _ = np.histogram(times, [0, 300, 600.5, 900, 1500])
    assert counts == pytest.approx([37.5, 112.5, 0, 120], abs=1)


def test_a_share_follows_its_curve(kilopost):
    share = [{"at": 3000, "value": 0.1}, {"at": 3000, "value": 0.6}]
    classes = {"truck": driver("idm_plus", share=share), "car": driver("idm_plus", share="rest")}
    trips = entry_times(kilopost, flow(1800), 6000, classes=classes)
    found = (trips["class"] == "truck").groupby(trips.entry_time_s > 3000).mean()
    assert found.to_list() == pytest.approx([0.1, 0.6], abs=0.04)


def test_the_gap_rule_enters_at_the_leaders_speed_once_there_is_room(kilopost):
    car = driver(model("gm", desired_speed=20), length=4.5)
    rest = {"detectors": [{"name": "end", "at": 900, "period": 250}], "output": EVERYTHING}
    inflow = {"rule": "gap", "min_gap": 45, "min_speed": 14}
    result = kilopost.run(scenario(stretch(1000), car, 500, inflow=inflow, **rest))
    # 49.5 m at 20 m/s takes 2.475 s, so 25 steps.
    assert loop(result, "end").iloc[1][["count", "speed_km_h"]].to_list() == pytest.approx(
        [100, 72]
    )
    slow = kilopost.run(scenario(stretch(1000), car, 20, inflow=inflow | {"min_speed": 21}))
    assert slow.summary["vehicles"]["entered"] == 1


@pytest.mark.parametrize("placement", ["even", "random"])
@pytest.mark.parametrize("count", [7, 100, 1001])
def test_initial_classes_match_their_shares(kilopost, placement, count):
    shares = {"a": 0.125, "b": 0.33, "c": 0.545, "d": 0}
    classes = {name: driver("idm", share=share) for name, share in shares.items()}
    initial = {"count": count, "placement": placement}
    summary = kilopost.run(scenario(ring(4000, 3), classes, 0.1, initial=initial)).summary
    assert (summary["vehicles"]["initial"], summary["collisions"]) == (count, 0)
    for name, share in shares.items():
        assert abs(summary["classes"][name]["vehicles"]["initial"] - share * count) < 1


def desired_speeds(kilopost, desired, **keys):
    """`instant` takes its desired speed in the first step."""
    car = driver(model("spacing_speed", response="instant", desired_speed=desired), **keys)
    rest = {"initial": {"count": 20_000}, "output": {"trajectories": {}}}
    return histories(kilopost.run(scenario(ring(4e6), car, 0.1, **rest)), "speed_m_s")[0][1]


def test_normal_draws_are_cut_at_three_sd(kilopost):
    z = (desired_speeds(kilopost, {"normal": [30, 4]}) - 30) / 4
    assert 2.9 < np.abs(z).max() < 3
    # The moments of the cut distribution, within three standard errors.
    assert (z.mean(), z.std()) == pytest.approx((0, 0.9866), abs=0.02)
    assert np.mean(z**4) / z.var() ** 2 == pytest.approx(2.829, abs=0.08)


def test_uniform_draws(kilopost):
    u = np.sort(desired_speeds(kilopost, uniform(20, 32)) - 20) / 12
    assert np.abs(u - np.linspace(0, 1, len(u))).max() < 1.63 / np.sqrt(len(u))  # Kolmogorov, 1 %


def test_variants_are_drawn_by_weight(kilopost):
    variants = [{"weight": w, "following": {"desired_speed": 10 + w}} for w in (1, 2, 7)]
    speeds = desired_speeds(kilopost, 30, variants=variants).round(6)
    shares = [np.mean(speeds == 10 + weight) for weight in (1, 2, 7)]
    assert shares == pytest.approx([0.1, 0.2, 0.7], abs=0.01)


@pytest.mark.parametrize("seed", [1, 2])
def test_even_shares_hold_in_every_two_hundred_vehicles(kilopost, seed):
    """By chance, the counts would have standard deviations of 6 to 7."""
    exits = [{"name": name, "at": at, "share": 0.3} for name, at in (("a", 300), ("b", 600))]
    classes = {name: driver("idm_plus", share=share) for name, share in (("x", 0.4), ("y", 0.6))}
    road = scenario(stretch(900, off_ramps=exits), classes, 6100, 0.5, shares="even", seed=seed)
    trips = kilopost.run(road | {"inflow": flow(1200), "output": {"trips": True}}).table("trips")
    trips = trips.query("id < 2000")
    for chosen, share in (("`class` == 'x'", 0.4), ("exit == 'a'", 0.3), ("exit == 'b'", 0.21)):
        counts = trips.eval(chosen).groupby(trips.id // 200).sum()
        # Weyl's sequence errs by about log n in one dimension; the second exit has two.
        assert list(counts) == pytest.approx([200 * share] * 10, abs=5)
    both = trips.eval("`class` == 'x' and exit == 'a'").mean()
    assert both == pytest.approx(0.4 * 0.3, abs=0.005)
