"""`kilopost.Simulation`: what it reads, what its actions do, and that they can be repeated."""

import math
import signal
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest

from feature_roads import ROADS
from harness import results_in
from kilopost import InputError, Simulation, SimulationError
from kilopost.results import flatten
from test_same_bytes import widths
from traffic import (
    EVERYTHING,
    assert_conserved,
    between,
    cast,
    driver,
    flow,
    model,
    placed,
    ring,
    scenario,
    stretch,
)

CAR = driver(model("idm_plus", desired_speed=30, time_gap=1.5, min_gap=2), "lmrs", length=4)
MOTORWAY = {
    "format": 1,
    "time": {"step": 0.25, "duration": 400, "warmup": 20},
    "road": stretch(
        5000,
        2,
        sections=[between(2600, 3600, name="shoulder", lanes=3, open=False)],
        on_ramps=[{"name": "town", "at": 1500, "inflow": flow(700, arrivals="poisson")}],
        off_ramps=[{"name": "out", "at": 4400, "share": 0.1, "capacity": "900 veh/h"}],
    ),
    "drivers": "europe",
    "initial": {"count": 120, "speed": 25},
    "inflow": flow(2800),
    "detectors": [{"name": "before", "at": 1000, "period": 30}, {"every": 2000, "period": 45}],
    "output": EVERYTHING | {"field": {"dx": 100, "dt": 20}, "trajectories": {"every": 7}},
}
CHANGES = [
    ("road.sections.zone", between(500, 2500, speed_limit="80 km/h", compliance=0.7)),
    ("road.on_ramps.town.meter", {"rate": "300 veh/h"}),
    ("road.closures.crash", between(3900, 4000, lanes=[2])),
    ("road.sections.shoulder.open", True),
    ("inflow.flow", "1000 veh/h"),
    ("road.speed_limit", "110 km/h"),
    ("road.on_ramps.town.meter", {"model": "alinea", "period": 10}),
    ("road.off_ramps.out.share", 0.4),
    ("road.sections.zone.speed_limit", None),
    ("road.restrictions.ban", between(0, 2000, lanes=[2], barred=["truck"])),
    ("road.closures.crash", None),
    ("road.sections.zone.time_gap_factor", 1.3),
    (
        "road.on_ramps.town.inflow.flow",
        [{"at": 0, "value": "0 veh/h"}, {"at": 400, "value": "900 veh/h"}],
    ),
    ("road.sections.shoulder.open", False),
    ("road.speed_limit", None),
    ("road.sections.zone", None),
    ("road.on_ramps.town.meter", None),
]
EVERY_TURN = range(len(CHANGES))


def meddle(sim, turns=EVERY_TURN):
    """Makes every kind of change and gives every kind of order. The draws follow from the turn."""
    for turn in turns:
        chance = np.random.default_rng(turn)
        sim.set(*CHANGES[turn])
        for part in range(2 * (turn > 1)):
            ids = chance.choice(sim.vehicle_array()["id"], 12, replace=False)
            sim.order(ids[:3], acceleration=chance.uniform(-0.3, 1.5, 3))
            sim.order(ids[2:6], desired_speed=chance.uniform(15, 40, 4), time_gap=0.8 + part)
            sim.order(ids[5:9], lane=chance.integers(1, 3, 4))
            sim.step()
            sim.hand_back(sim.vehicle_array()["id"][turn % 3 :: 3])
        sim.advance(22)


def alone(kilopost, *vehicles, lanes=1, car=CAR, duration=600, **road):
    """Rows of (lane, position, speed) on a long road."""
    initial = placed(kilopost, [("car", *vehicle) for vehicle in vehicles])
    return Simulation(scenario(stretch(30_000, lanes, **road), car, duration, initial=initial))


def by_id(sim):
    return sim.vehicles().set_index("id").sort_index()


@pytest.mark.parametrize("name", ["junctions", "managed_wide_ring", "nasch_ring"])
def test_without_actions_it_writes_the_bytes_of_the_command(kilopost, name):
    road, _ = ROADS[name]
    with Simulation(road, kilopost.folder / "live") as sim:
        while not sim.finished:
            sim.step(37)
            sim.totals(), sim.vehicles()
    plain = kilopost.run(road)
    assert results_in(kilopost.folder / "live").differences(plain) == []
    assert (kilopost.folder / "live/scenario.yaml").read_text() == (
        plain.directory / "scenario.yaml"
    ).read_text()
    state = pd.read_csv(plain.directory / "final_state.csv")
    pd.testing.assert_frame_equal(sim.vehicles()[list(state)], state, check_exact=True)
    summary = {k: math.nan if v is None else v for k, v in flatten(plain.summary).items()}
    np.testing.assert_equal(sim.totals() | {"format": 1}, summary)


def test_readings_on_the_way_are_those_of_a_run_that_ends_there(kilopost):
    sim = Simulation(MOTORWAY, None, {"road.on_ramps.town.meter.rate": "200 veh/h"})
    assert math.isnan(sim.detector("before")["speed_km_h"])
    sim.advance("3 min")
    overrides = {"road.on_ramps.town.meter.rate": "200 veh/h", "time.duration": 180}
    short = kilopost.run(MOTORWAY, overrides=overrides)
    rows = short.table("detectors").query("end_s == 180").set_index(["detector", "lane"])
    for name, lane in (("before", None), ("before", 2), ("2kp", None)):
        row = rows.loc[name, str(lane or "all")].drop("position_m")
        assert sim.detector(name, lane) == pytest.approx(row.to_dict(), rel=1e-11)  # 12 digits
    assert sim.totals()["speed_km_h"] == short.summary["speed_km_h"]
    waiting = sim.queue("town")["vehicles"]
    assert waiting + sim.queue("start")["vehicles"] == short.summary["vehicles"]["waiting"]
    assert waiting > 10
    assert sim.queue("town")["meter_rate_veh_h"] == pytest.approx(200)
    assert list(kilopost.folder.glob("**/run.json")) == [short.directory / "run.json"]


def test_gaps_and_leaders_reach_across_blocks_and_round_the_ring():
    road = scenario(
        ring(400_000, 2),
        driver("idm", length=4),
        1,
        initial={"count": 30_000, "placement": "random"},
    )
    sim = Simulation(road, threads=2)
    sim.step(3)
    everyone = sim.vehicles()
    for _, lane in everyone.groupby("lane"):
        assert list(lane.leader_id) == list(np.roll(lane.id, -1))
        spacing = (np.roll(lane.position_m, -1) - lane.position_m) % 400_000
        np.testing.assert_allclose(lane.gap_m, spacing - 4, atol=1e-6)
        assert list(lane.leader_speed_m_s) == list(np.roll(lane.speed_m_s, -1))
    part = everyone.query("100_000 <= position_m < 250_000").reset_index(drop=True)
    pd.testing.assert_frame_equal(sim.vehicles("100 km", 250_000), part)


@pytest.fixture
def controlled(kilopost):
    with Simulation(MOTORWAY, kilopost.folder / "live") as sim:
        meddle(sim)
        sim.advance("1 h")
    return results_in(kilopost.folder / "live")


def test_the_record_repeats_a_controlled_run_on_any_shape(kilopost, controlled):
    assert_conserved(controlled)
    assert controlled.summary["collisions"] == 0
    assert controlled.differences(kilopost.run(MOTORWAY)) != []
    record = controlled.directory / "scenario.yaml"
    narrow = ("--simd=scalar", "--block-vehicles=20", "--balance-every=37")
    for flags, shape in (
        ((), {}),
        ([f"--simd={widths()[:2][-1]}"], {"ranks": 3}),
        (narrow, {"threads": 2}),
    ):
        again = kilopost.run(record, *flags, **shape)
        assert again.differences(controlled) == [], shape
    assert (again.directory / "scenario.yaml").read_text() == record.read_text()


@pytest.mark.parametrize("stop_s", [44, 150.25, 336.5])
def test_the_record_resumes_from_before_at_and_after_an_action(kilopost, controlled, stop_s):
    record = controlled.directory / "scenario.yaml"
    kilopost.run(record, f"--stop-at={stop_s}s", out="out", ranks=2, status=75)
    assert kilopost.run(record, "--resume", out="out").differences(controlled) == []


def test_a_run_that_is_closed_early_goes_on_by_the_command(kilopost):
    folder = kilopost.folder / "live"
    with Simulation(MOTORWAY, folder) as sim:
        meddle(sim, range(6))
        sim.set("inflow.flow", "0 veh/h")
        rest = sim.fork()
    assert results_in(folder).info["status"] == "stopped"
    rest.advance("1 h")
    rest.save_scenario(kilopost.folder / "saved")
    resumed = kilopost.run(folder / "scenario.yaml", "--resume", out="live", ranks=2)
    assert resumed.info["from_s"] == sim.time_s
    assert resumed.summary["speed_km_h"] == rest.totals()["speed_km_h"]
    assert kilopost.run(kilopost.folder / "saved/scenario.yaml").differences(resumed) == []


def test_a_record_takes_further_actions_among_its_own(kilopost, controlled):
    with Simulation(controlled.directory / "scenario.yaml", kilopost.folder / "more") as sim:
        sim.advance(100)
        with pytest.raises(InputError, match="closures has no item 'crash'"):
            sim.set("road.closures", [])  # a later change lifts that one
        sim.set("road.sections.zone.speed_limit", "50 km/h")
        sim.order(sim.vehicle_array()["id"], time_gap=2)
        sim.advance("1 h")
    more = results_in(kilopost.folder / "more")
    assert more.differences(controlled) != []
    assert kilopost.run(more.directory / "scenario.yaml", ranks=2).differences(more) == []


def test_a_fork_does_the_same_on_the_same_actions_and_leaves_its_parent_alone():
    parent, unforked = Simulation(MOTORWAY), Simulation(MOTORWAY)
    meddle(parent, range(9))
    same, other = parent.fork(), parent.fork()
    assert same.detector("before") == parent.detector("before")
    other.set("road.speed_limit", "30 km/h")
    meddle(unforked, range(9))
    for sim in (other, same, parent, unforked):
        meddle(sim, range(9, len(CHANGES)))
    states = [sim.vehicle_array().tobytes() for sim in (unforked, parent, same, other)]
    assert states[0] == states[1] == states[2] != states[3]
    np.testing.assert_equal(same.totals(), unforked.totals())


@pytest.mark.parametrize("at", [0, 60])
@pytest.mark.parametrize(
    ("key", "item"),
    [
        ("road.sections.zone", between(500, 2500, speed_limit=15, compliance=0.5)),
        ("road.closures.crash", between(3900, 4000, lanes=[1])),
        # Doubling rounds alike, whether a driver starts with it or comes to it.
        ("road.sections.tunnel", between(500, 2500, time_gap_factor=2, lane_changes=False)),
        ("road.restrictions.ban", between(0, 2000, lanes=[2], barred=["truck"])),
    ],
)
def test_a_change_does_what_the_same_times_in_the_scenario_do(kilopost, key, item, at):
    with Simulation(MOTORWAY, kilopost.folder / "live") as sim:
        sim.advance(at)
        sim.set(key, item)
        sim.advance(120)
        sim.set(key, None)
        sim.advance("1 h")
    written = kilopost.run(MOTORWAY, overrides={key: item | {"begin": at, "end": at + 120}})
    assert written.differences(results_in(kilopost.folder / "live")) == []


@pytest.mark.parametrize("wait_s", [0, 30])
def test_the_record_repeats_a_first_order_that_follows_a_new_section(kilopost, wait_s):
    with Simulation(MOTORWAY, kilopost.folder / "live") as sim:
        sim.advance(60)
        sim.set("road.sections.tunnel", between(500, 2500, time_gap_factor=1.3))
        sim.advance(wait_s)
        sim.order(sim.vehicle_array(500, 2500)["id"], time_gap=2)
        sim.advance("1 h")
    live = results_in(kilopost.folder / "live")
    assert kilopost.run(live.directory / "scenario.yaml", ranks=2).differences(live) == []


def test_demand_and_meters_let_in_what_they_are_set_to():
    ramp = {"name": "town", "at": 500, "inflow": flow(0)}
    sim = Simulation(scenario(stretch(2000, 2, on_ramps=[ramp]), CAR, 3000, inflow=flow(720)))

    def entered_in_ten_minutes():
        before = sim.totals()["vehicles.entered"]
        sim.advance("10 min")
        return sim.totals()["vehicles.entered"] - before

    # Each of the three lanes may have an arrival on either side of a boundary.
    assert entered_in_ten_minutes() == pytest.approx(120, abs=1)
    sim.set("inflow.flow", "0 veh/h")
    assert entered_in_ten_minutes() == 0
    sim.set("road.on_ramps.town.inflow.flow", "600 veh/h")
    sim.set("road.on_ramps.town.meter.rate", "240 veh/h")
    assert entered_in_ten_minutes() == pytest.approx(40, abs=1)
    assert sim.queue("town")["vehicles"] == pytest.approx(60, abs=1)
    sim.set("road.on_ramps.town.meter", None)
    sim.set("inflow.flow", "180 veh/h/lane")
    assert entered_in_ten_minutes() == pytest.approx(60 + 100 + 60, abs=3)


def test_an_exit_takes_its_new_share_of_those_who_have_yet_to_choose(kilopost):
    road = stretch(9000, off_ramps=[{"name": "out", "at": 8000, "share": 0}])
    with Simulation(
        scenario(road, CAR, 900, inflow=flow(600), output=EVERYTHING), kilopost.folder
    ) as sim:
        sim.advance(300)
        chosen = sim.vehicles("4 km").id
        sim.set("road.off_ramps.out.share", 1)
        sim.advance(600)
    exits = results_in(kilopost.folder).table("trips").set_index("id")["exit"]
    assert set(exits[chosen]) == {"end"}
    assert set(exits[exits.index > chosen.max()]) == {"out"}


def test_the_shoulder_is_used_only_while_it_is_open():
    longer = {"road.sections.shoulder.from": 1900, "road.sections.shoulder.to": 4300}
    sim = Simulation(MOTORWAY, None, longer | {"inflow.flow": "3600 veh/h"})
    for is_open in (False, True, False):
        sim.set("road.sections.shoulder.open", is_open)
        sim.advance(100)
        assert (sim.vehicles(1900, 4300).lane == 1).any() == is_open


def test_a_share_of_the_drivers_heed_a_limit():
    cars = 2000
    road = scenario(
        ring(600 * cars),
        driver(model("idm_plus", desired_speed=30)),
        60,
        initial={"count": cars, "speed": 30},
    )
    sim = Simulation(road)
    sim.set("road.sections.all", between(0, 600 * cars, speed_limit=25, compliance=0.3))
    sim.advance(50)
    speeds = sim.vehicles().speed_m_s.round(1)
    assert set(speeds) == {25, 30}
    assert (speeds == 25).mean() == pytest.approx(0.3, abs=0.031)  # three standard deviations


def test_an_ordered_acceleration_is_exact_whatever_the_drivers_delay(kilopost):
    slow_witted = CAR | {"delay": 1, "response_time": 0.5}
    sim = alone(kilopost, (1, 0, 20), (1, 9000, 20), car=slow_witted)
    sim.order([0, 1], acceleration=[-1.5, 2])
    sim.advance(10)
    np.testing.assert_allclose(by_id(sim).speed_m_s, [5, 40])
    np.testing.assert_allclose(by_id(sim).position_m, [200 - 75, 9000 + 200 + 100])
    sim.hand_back([0, 1])
    sim.advance(120)
    np.testing.assert_allclose(by_id(sim).speed_m_s, 30)


def test_an_ordered_acceleration_stops_at_the_limit_but_not_at_the_drivers_speed(kilopost):
    sim = alone(kilopost, (1, 0, 30), sections=[between(3000, 6000, speed_limit=20)])
    sim.order(0, acceleration=0.5)
    sim.advance(20)
    assert by_id(sim).speed_m_s[0] == pytest.approx(40)
    sim.advance(130)
    assert list(sim.vehicles(3000, 6000).speed_m_s) == pytest.approx([20])
    sim.set("road.speed_limit", 10)
    sim.advance(5)
    assert by_id(sim).speed_m_s[0] == pytest.approx(20 - 5 * 1)  # as it slows for a sign
    sim.set("road.speed_limit", 35)
    sim.advance(200)
    assert by_id(sim).speed_m_s[0] == pytest.approx(35)


def test_handing_back_passes_over_those_who_have_left(kilopost):
    sim = alone(kilopost, (1, 0, 20), (1, 29_900, 20))
    sim.order([0, 1], desired_speed=20)
    sim.advance(10)
    sim.hand_back([0, 1])
    sim.advance(100)
    assert list(sim.vehicles().speed_m_s) == pytest.approx([30])


def test_full_throttle_hits_no_leader_that_brakes_its_hardest(kilopost):
    sim = alone(kilopost, (1, 0, 30), (1, 100, 30))
    sim.order(0, acceleration=5)
    sim.advance(60)
    assert by_id(sim).gap_m[0] < 30 * 1.5 / 2
    sim.order(1, acceleration=-20)
    sim.advance(30)
    assert sim.totals()["collisions"] == 0
    assert by_id(sim).gap_m[0] == pytest.approx(1, abs=0.1)


def test_an_ordered_speed_and_time_gap_are_kept_until_they_are_handed_back(kilopost):
    sim = alone(kilopost, (1, 0, 30), (1, 60, 30))
    sim.order(1, desired_speed="54 km/h")
    sim.order(0, time_gap=3)
    sim.advance(200)
    np.testing.assert_allclose(by_id(sim).speed_m_s, 15)
    assert by_id(sim).gap_m[0] == pytest.approx(2 + 3 * 15)  # IDM+'s steady gap
    assert sim.totals()["hard_brakings"] == 0
    sim.hand_back([0, 1], "time_gap")
    sim.advance(200)
    assert by_id(sim).gap_m[0] == pytest.approx(2 + 1.5 * 15)
    sim.hand_back(1)
    sim.advance(100)
    assert by_id(sim).speed_m_s[1] == pytest.approx(30)


def test_an_ordered_lane_is_reached_through_traffic_and_kept(kilopost):
    column = [(2, 49 * place, 30) for place in range(20)]
    sim = alone(kilopost, (1, 490, 30), *column, lanes=3)
    sim.order(range(1, 21), lane=2)
    sim.order(0, lane=3)
    sim.advance(200)
    assert list(by_id(sim).lane) == [3] + [2] * 20
    assert (sim.totals()["lane_changes"], sim.totals()["collisions"]) == (2, 0)
    sim.hand_back(range(21))
    sim.advance(200)
    assert by_id(sim).lane[0] < 3


def test_a_driver_leaves_an_ordered_lane_that_is_closed_and_comes_back(kilopost):
    sim = alone(kilopost, (1, 0, 30), lanes=2, closures=[between(3000, 3500, lanes=[2])])
    sim.order(0, lane=2)
    lanes = []
    for _ in range(200):
        sim.advance(1)
        lanes.append(sim.vehicle_array()["lane"][0])
    assert (lanes[30], lanes[108], lanes[-1], sim.totals()["lane_changes"]) == (2, 1, 2, 3)


BAD_ACTIONS = [
    (lambda sim: sim.set("road.speed_limit", "80 kg"), "road.speed_limit"),
    (lambda sim: sim.set("road.speed_limit", math.nan), "road.speed_limit"),
    (lambda sim: sim.set("road.lanes", 3), "only these can change"),
    (lambda sim: sim.set("road.sections.shoulder.lanes", 4), "lanes cannot come or go"),
    (lambda sim: sim.set("road.sections.shoulder", None), "lanes cannot come or go"),
    (lambda sim: sim.set("road.sections", 5), "expected a list"),
    (lambda sim: sim.set("road.sections.zoen.speed_limit", 20), "has no item 'zoen'"),
    (lambda sim: sim.set("road.closures.x", between(0, 99, lanes=[3])), "there is no lane 3"),
    (lambda sim: sim.set("road.on_ramps.town.at", 1600), "only its flow, speed and meter"),
    (lambda sim: sim.set("road.on_ramps.town.meter.rat", "9 veh/h"), "rate"),
    (lambda sim: sim.set("road.off_ramps.out", None), "ramps cannot come or go"),
    (lambda sim: sim.set("road.off_ramps.out.share", 30), "needs its % sign"),
    (lambda sim: sim.set("inflow", None), "only its flow"),
    (lambda sim: sim.set("inflow.flow", 900), "unit"),
    (lambda sim: sim.set("inflow.flow", {"file": "flow.csv"}), "cannot name a file"),
    (lambda sim: sim.order([0, 10**9], acceleration=1), "vehicle 1000000000 is not on the road"),
    (lambda sim: sim.order([0, 1], acceleration=[1, math.nan]), "nan is no number"),
    (lambda sim: sim.order([0, 1], acceleration=[1, 2, 3]), "3 values for 2 vehicles"),
    (lambda sim: sim.order([0, 1], acceleration=[]), "no values"),
    (lambda sim: sim.order(0, acceleration=1, desired_speed=-3), "outside the range"),
    (lambda sim: sim.order(0, desired_speed="3 km"), "is no speed"),
    (lambda sim: sim.order(0, lane=3), "the road has 2 lanes there"),
    (lambda sim: sim.order(0, lane=1.5), "whole number"),
    (lambda sim: sim.order([True, False], lane=1), "column `id`"),
    (lambda sim: sim.hand_back(0, "lanes"), "is none of"),
    (lambda sim: sim.hand_back(0, ["lane"]), "is none of"),
    (lambda sim: sim.step(0.5), "whole number"),
    (lambda sim: sim.advance("0.1 s"), "not a multiple of the step"),
    (lambda sim: sim.advance(-1), "negative"),
    (lambda sim: sim.step(-1), "cannot go back"),
    (lambda sim: sim.detector("befor"), "did you mean"),
    (lambda sim: sim.queue("city"), "no entry or exit"),
    (lambda sim: sim.vehicles(900, 100), "must not end before"),
]


def test_a_bad_action_names_its_cause_and_leaves_the_run_as_it_was(kilopost):
    with Simulation(MOTORWAY, kilopost.folder / "live") as sim:
        sim.advance(5)
        for action, cause in BAD_ACTIONS:
            with pytest.raises(InputError, match=cause):
                action(sim)
        sim.advance("1 h")
        sim.set(*CHANGES[0])  # as the last turn of a loop does
        for action in (sim.step, sim.fork):
            with pytest.raises(InputError, match="the run has finished"):
                action()
    plain = kilopost.run(MOTORWAY)
    assert results_in(kilopost.folder / "live").differences(plain) == []
    assert "\nchanges:" not in (kilopost.folder / "live/scenario.yaml").read_text()


def test_what_a_road_cannot_do_is_refused(kilopost):
    with pytest.raises(InputError, match="no class has a `lane_change` model"):
        alone(kilopost, (1, 0, 0), lanes=2, car=driver("idm")).order(0, lane=2)
    cellular = Simulation(ROADS["nasch_ring"][0])
    with pytest.raises(InputError, match="cellular vehicles take no orders"):
        cellular.order(0, acceleration=1)
    with pytest.raises(InputError, match="cellular road does not support"):
        cellular.set("road.speed_limit", 10)
    with pytest.raises(InputError, match="already holds"):
        Simulation(MOTORWAY, kilopost.run(MOTORWAY).directory)


def endless():
    return Simulation(scenario(ring(5000), cast(car=CAR), 1e8, initial={"count": 100}))


def test_ctrl_c_stops_an_advance_and_the_run_can_go_on():
    sim, twin = endless(), endless()
    usual = signal.signal(signal.SIGALRM, signal.default_int_handler)
    try:
        signal.setitimer(signal.ITIMER_REAL, 0.05)
        with pytest.raises(KeyboardInterrupt):
            sim.advance(1e8)
    finally:
        signal.signal(signal.SIGALRM, usual)
    sim.advance(10)
    twin.advance(sim.time_s)
    assert sim.vehicle_array().tobytes() == twin.vehicle_array().tobytes()


def test_threads_run_simulations_side_by_side(kilopost, controlled):
    def run(name):
        with Simulation(MOTORWAY, kilopost.folder / name) as sim:
            meddle(sim)
            sim.advance("1 h")
        return results_in(kilopost.folder / name)

    with ThreadPoolExecutor(3) as pool:
        assert [each.differences(controlled) for each in pool.map(run, "abc")] == [[]] * 3


def test_a_second_thread_runs_meanwhile_but_is_kept_out_of_the_same_simulation():
    sim = endless()
    stepping = threading.Thread(target=sim.advance, args=["20 h"])
    stepping.start()
    with pytest.raises(SimulationError, match="another thread"):
        while stepping.is_alive():
            sim.totals()
    stepping.join()
    assert sim.time_s == 20 * 3600
