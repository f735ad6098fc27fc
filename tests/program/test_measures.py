"""Time spent, waiting, delay, queues and travel times, against arithmetic and cumulative counts."""

import numpy as np
import pytest

from feature_roads import ROADS
from kilopost.analysis.travel_times import by_departure
from traffic import (
    between,
    cast,
    driver,
    flow,
    loop,
    model,
    placed,
    replaying,
    ring,
    scenario,
    stretch,
)

ITEMS = ["vehicles_counted", "time_spent_veh_h", "waiting_veh_h", "delay_veh_h", "distance_veh_km"]
CAR = driver(model("idm_plus", desired_speed=30), "lmrs")
EXACT = 1e-6  # relative: the sums are of whole 2^-20 units


def seconds(summary, name):
    return 3600 * summary[f"{name}_veh_h"]


def test_a_meters_waits_are_exact(kilopost):
    """A vehicle comes every 4 s and leaves every 12 s, so the k-th waits 8k s."""
    ramp = {"name": "r", "at": 2000, "inflow": flow(900), "meter": {"rate": "300 veh/h"}}
    road = scenario(stretch(4000, 2, on_ramps=[ramp]), CAR, 3600, 0.25, inflow=flow(1500))
    run = kilopost.run(road | {"output": {"trips": True}})
    trips = run.table("trips").sort_values("entry_time_s")
    held = trips[trips.origin == "r"]
    assert len(held) > 290
    assert held.wait_s.tolist() == [8 * k for k in range(len(held))]
    assert (held.delay_s > held.wait_s).all()
    assert (trips[trips.origin == "start"].wait_s == 0).all()

    arrivals = np.arange(held.entry_time_s.iloc[0], 3600, 4)
    entries = np.minimum(arrivals + 8 * np.arange(len(arrivals)), 3600)
    of_ramp = run.summary["origins"]["r"]
    assert of_ramp["vehicles_counted"] == len(arrivals) == 900
    assert seconds(of_ramp, "waiting") == pytest.approx((entries - arrivals).sum(), EXACT)
    assert run.summary["waiting_veh_h"] == of_ramp["waiting_veh_h"]

    queue = run.table("queues").query("queue == 'r' and 0 < time_s < 3600")
    assert queue.vehicles.to_numpy() == pytest.approx(queue.time_s / 4 - queue.time_s / 12, abs=1)
    assert queue.length_m.tolist() == (7 * queue.vehicles).tolist()


@pytest.mark.parametrize(
    ("road", "keys"),
    [
        ({"speed_limit": "80 km/h"}, {}),
        ({"speed_limit": 20}, {"limit_factor": 1.2}),
        ({"sections": [between(0, 4000, speed_factor=0.7)]}, {}),
        ({"sections": [between(0, 4000, speed_limit=15, compliance=0.5)], "lanes": 1}, {}),
    ],
    ids=str,
)
def test_a_limit_is_no_delay(kilopost, road, keys):
    document = scenario(stretch(4000) | road, CAR | keys, 1200, 0.5, inflow=flow(20))
    run = kilopost.run(document | {"output": {"trips": True}})
    assert run.table("trips").travel_time_s.max() > 4000 / 25
    assert run.table("trips").delay_s.abs().max() < 1e-3
    assert seconds(run.summary, "delay") == pytest.approx(0, abs=1e-3)


@pytest.mark.parametrize(
    ("section", "limited_m"),
    [(between(1000, 1700), 700), (between(0, 4000, begin=50, end=120), 700)],
    ids=["by place", "by time"],
)
def test_a_limit_counts_where_and_while_it_holds(kilopost, section, limited_m):
    """The vehicle drives 10 m/s throughout, would like 40, and is allowed 20 for 700 m."""
    classes = cast(car=replaying(kilopost, [(0, 10), (999, 10)]))
    road = stretch(4000, sections=[section | {"speed_limit": 20}])
    document = scenario(road, classes, 300, 0.5, initial=placed(kilopost, [("car", 1, 0, 10)]))
    free = kilopost.run(document, overrides={"road.sections": []}).summary
    desired = 3000 / (300 - seconds(free, "delay"))
    assert desired > 20
    allowed = limited_m / 20 + (3000 - limited_m) / desired
    assert seconds(kilopost.run(document).summary, "delay") == pytest.approx(300 - allowed, EXACT)


@pytest.mark.parametrize("name", ROADS)
def test_the_accounts_agree_with_edies_sums_and_with_their_parts(kilopost, name):
    """Edie's speed is summed apart from the accounts, from clocks and positions alone."""
    summary = kilopost.run(ROADS[name][0]).summary
    driving_h = summary["time_spent_veh_h"] - summary["waiting_veh_h"]
    assert summary["distance_veh_km"] / driving_h == pytest.approx(summary["speed_km_h"], 1e-5)
    for parts in (summary["classes"], summary["origins"]):
        for item in ITEMS:
            assert sum(part[item] for part in parts.values()) == pytest.approx(summary[item], EXACT)


def test_laps_of_a_ring_count_after_the_warm_up(kilopost):
    """At a spacing of 100 m and a time gap of 1 s nobody is held up; the order holds one up."""
    car = driver(model("idm_plus", desired_speed=30, time_gap=1))
    road = scenario(ring(1000), car, 300, warmup=100, initial={"count": 10, "speed": 30})
    summary = kilopost.run(road).summary
    assert seconds(summary, "time_spent") == pytest.approx(10 * 200, EXACT)
    assert summary["distance_veh_km"] == pytest.approx(10 * 200 * 30 / 1000, EXACT)
    assert seconds(summary, "delay") == pytest.approx(0, abs=1e-3)


def test_on_cells_delay_is_what_dawdling_costs(kilopost):
    """A lone NaSch car makes 5 - p cells a step, so it loses p / 5 of its time."""
    road = {"length": "500 cells", "cell": 7.5, "boundary": "ring"}
    car = driver(model("nasch", max_speed="5 cells/step", slowdown=0.25))
    summary = kilopost.run(scenario(road, car, 40_100, 1, 100, initial={"count": 1})).summary
    three_sd = 3 * np.sqrt(40_000 * 0.25 * 0.75) / 5
    assert seconds(summary, "delay") == pytest.approx(40_000 * 0.25 / 5, abs=three_sd)


@pytest.mark.parametrize("place", [4500, 400], ids=["on the road", "back into the entry"])
def test_a_closures_delay_is_the_area_between_its_cumulative_counts(kilopost, place):
    """Each is taken against the same arrivals on the open road."""
    closure = between(place, place + 100, lanes=[1], begin=300, end=750)
    road = scenario(stretch(5000, 2, closures=[closure]), CAR, 3000, 0.25, inflow=flow(3200))
    road["detectors"] = [{"name": "end", "at": 5000, "period": 1}]
    closed, opened = kilopost.run(road), kilopost.run(road, overrides={"road.closures": []})
    behind = (
        loop(opened, "end")["count"].cumsum().to_numpy() - loop(closed, "end")["count"].cumsum()
    )
    assert behind.max() > 100
    assert abs(behind.iloc[-1]) <= 2
    assert (closed.summary["waiting_veh_h"] > 1) == (place == 400)
    added = seconds(closed.summary, "delay") - seconds(opened.summary, "delay")
    assert added == pytest.approx(behind.sum(), 0.05)  # a vehicle's place is known to one count


def test_those_behind_a_shut_road_count(kilopost):
    """Nobody passes 3 km after 900 s. A vehicle that came at t would have left 133 s later."""
    shut = between(3000, 3100, lanes=[1], begin=900)
    road = scenario(stretch(4000, closures=[shut]), CAR, 1800, 0.25, inflow=flow(360))
    run = kilopost.run(road | {"output": {"travel_times": [between(0, 4000, name="all")]}})
    rows, summary = run.table("travel_times"), run.summary
    stuck = rows[rows.finished == 0]
    assert len(rows) == 180
    assert len(stuck) == summary["travel_times"]["all"]["unfinished"]
    assert len(stuck) == pytest.approx(100, abs=1)
    assert summary["travel_time_s"] == pytest.approx(4000 / 30, abs=0.5)
    assert (stuck.travel_time_s > 1800 - stuck.departure_s).all()
    finished = rows[rows.finished == 1].travel_time_s.sum()
    spent = finished + (1800 - stuck.departure_s).sum()
    assert seconds(summary, "time_spent") == pytest.approx(spent, EXACT)
    assert summary["travel_times"]["all"]["mean_s"] == pytest.approx(rows.travel_time_s.mean())
    assert "vehicles spent" in run.stdout.splitlines()[1]


def test_travel_times_are_those_of_the_trajectories(kilopost):
    road, _ = ROADS["junctions"]
    changes = {"output.trajectories": {"every": 0.2}, "output.travel_times": [between(900, 1400)]}
    run = kilopost.run(road, overrides=changes)
    rows, paths = run.table("travel_times"), run.table("trajectories").groupby("id")
    assert (rows.finished == 1).sum() > 50
    for row in rows[rows.finished == 1].itertuples():
        path = paths.get_group(row.id)
        passed = np.interp([900, 1400], path.position_m, path.time_s)
        assert [row.departure_s, row.departure_s + row.travel_time_s] == pytest.approx(
            passed, abs=0.2
        )  # a step

    counted = rows[rows.departure_s >= road["time"]["warmup"]]
    late = np.quantile(counted.travel_time_s, 0.95, method="inverted_cdf")
    assert run.summary["travel_times"]["0.9kp-1.4kp"]["p95_s"] == pytest.approx(late, 0.002)
    for period in by_departure(rows, 30).itertuples():
        own = rows[rows.departure_s // 30 * 30 == period.begin_s].travel_time_s
        assert period.p95_s == np.quantile(own, 0.95, method="inverted_cdf")
        assert period.mean_s == pytest.approx(own.mean())


@pytest.mark.parametrize(
    ("stretches", "complaint"),
    [
        ([between(900, 100)], "`to` must lie past `from`"),
        ([between(0, 9000)], "travel_times.0.to"),
        ([between(0, 100), between(0, 100)], "another stretch has the name"),
        ([between(0, 100 + i) for i in range(33)], "at most 32"),
    ],
)
def test_bad_stretches_are_refused(kilopost, stretches, complaint):
    road = scenario(stretch(4000), CAR, 10, inflow=flow(360), output={"travel_times": stretches})
    assert complaint in kilopost.run(road, status=2).stderr
