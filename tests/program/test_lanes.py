"""Lane changes, freedom from collisions, convergence and the measures of safety."""

import numpy as np
import pytest

from traffic import (
    EVERYTHING,
    between,
    cast,
    driver,
    flow,
    histories,
    loop,
    mix,
    model,
    placed,
    replaying,
    ring,
    scenario,
    stretch,
    uniform,
)

PATHS = EVERYTHING | {"trajectories": {}}


@pytest.mark.parametrize("step", [0.05, 0.2, 0.5])
@pytest.mark.parametrize("changer", [None, "mobil", "lmrs", "nishimura", "matsuyama"])
@pytest.mark.parametrize("name", ["idm", "idm_plus", "gipps", "krauss"])
def test_no_collision_from_free_flow_to_standstill(kilopost, name, changer, step):
    """Fast traffic runs into a standing jam, which then dissolves."""
    following = model(name, desired_speed=uniform(22, 38))
    classes = cast(
        car=driver(following, changer),
        truck=driver(model(name, desired_speed=22, accel=0.6), changer, length=15),
        stalled=replaying(kilopost, [(0, 0), (70, 0), (80, 12)]),
    )
    rows = [("stalled", lane, 2400 + 5 * lane, 0) for lane in (1, 2, 3)] + [
        ("car" if (i + lane) % 5 else "truck", lane, 70 * i + 17 * lane, 22)
        for lane in (1, 2, 3)
        for i in range(28)
    ]
    rest = {"initial": placed(kilopost, rows), "output": {"trajectories": {"every": 10}}}
    result = kilopost.run(scenario(stretch(5000, 3), classes, 130, step, **rest))
    speed = histories(result, "speed_m_s")[0][:, 3:]
    assert speed[2].max() > 25
    assert (speed[7] < 0.5).sum() > 15
    assert (result.summary["lane_changes"] > 5) == bool(changer)
    assert result.summary["collisions"] == 0


@pytest.mark.parametrize("name", ["idm", "idm_plus", "gipps", "krauss"])
def test_flow_and_speed_converge_as_the_step_shrinks(kilopost, name):
    keys = {"sigma": 0} if name == "krauss" else {}
    car = driver(model(name, desired_speed=uniform(20, 35), **keys))
    initial = {"count": 80, "placement": "random"}
    runs = [
        kilopost.run(scenario(ring(3000), car, 60, step, initial=initial)).summary
        for step in (0.5, 0.1, 0.02, 0.004)
    ]
    for key in ("flow_veh_h_lane", "speed_km_h"):
        errors = [abs(run[key] / runs[-1][key] - 1) for run in runs[:-1]]
        assert errors[0] > 2 * errors[1] > 4 * errors[2]
        assert errors[1] < 0.01


@pytest.mark.parametrize("changer", ["mobil", "lmrs"])
def test_means_with_lane_changes_converge(kilopost, changer):
    car = driver(model("idm", desired_speed=uniform(20, 35)), changer)
    initial = {"count": 300, "speed": 15, "placement": "random"}
    coarse, fine, finest = (
        kilopost.run(scenario(ring(8000, 2), car, 120, step, initial=initial)).summary["speed_km_h"]
        for step in (0.5, 0.1, 0.05)
    )
    assert coarse == pytest.approx(finest, rel=0.03)
    assert fine == pytest.approx(finest, rel=0.01)


@pytest.mark.parametrize("changer", ["mobil", "lmrs", "nishimura", "matsuyama"])
def test_lane_1_is_the_slow_lane_on_either_side_of_the_road(kilopost, changer):
    """Drivers enter every lane alike, and sort themselves. The mirror image has the same bytes."""
    keys = {"goal_lane": "none"} if changer == "nishimura" else {}
    classes = mix(
        fast=driver(model("idm_plus", desired_speed=uniform(30, 38)), model(changer, **keys)),
        slow=driver(model("idm_plus", desired_speed=20), model(changer, **keys)),
    )
    rest = {"inflow": flow(1200, lane="random"), "output": EVERYTHING}
    left, right = (
        kilopost.run(scenario(stretch(3000, 3, keep=keep), classes, 1200, 0.25, **rest))
        for keep in ("left", "right")
    )
    for result in (left, right):
        lanes = result.table("trips").groupby("class")[["entry_lane", "exit_lane"]].mean()
        assert lanes.entry_lane.to_list() == pytest.approx([2, 2], abs=0.2)
        assert lanes.exit_lane["slow"] < 1.2
        assert lanes.exit_lane["fast"] > lanes.exit_lane["slow"] + 0.1
    assert left.differences(right) == []


@pytest.mark.parametrize("changer", ["mobil", "lmrs", "matsuyama"])
def test_a_fast_car_overtakes_and_returns_to_the_slow_lane(kilopost, changer):
    keys = {"mobil": {"bias": 0.3}, "matsuyama": {"delta_v": 1}}.get(changer, {})
    classes = cast(
        car=driver("idm_plus", model(changer, **keys)),
        slow=driver(model("idm_plus", desired_speed=15)),
    )
    initial = placed(kilopost, [("car", 1, 0, 33), ("slow", 1, 500, 15)])
    result = kilopost.run(scenario(stretch(4000, 2), classes, 90, initial=initial, output=PATHS))
    lane, position = histories(result, "lane", "position_m")
    assert (result.summary["lane_changes"], lane[-1, 0]) == (2, 1)
    assert position[-1, 0] > position[-1, 1]


def first_change(kilopost, road, classes, rows, duration):
    """Everyone's positions as the first vehicle decides to change."""
    initial = placed(kilopost, rows)
    result = kilopost.run(scenario(road, classes, duration, 0.05, initial=initial, output=PATHS))
    lane, position = histories(result, "lane", "position_m")
    return position[np.flatnonzero(np.diff(lane[:, 0]))[0]]


def test_lmrs_overtakes_once_the_anticipated_loss_is_worth_d_free(kilopost):
    """(1 - gap / x0) (desired - v_leader) / v_gain = d_free."""
    classes = cast(
        car=driver(model("idm_plus", desired_speed=30), "lmrs"),
        slow=driver(model("idm_plus", desired_speed=18)),
    )
    rows = [("car", 1, 0, 30), ("slow", 1, 400, 18)]
    position = first_change(kilopost, stretch(3000, 2), classes, rows, 40)
    gap = 295 * (1 - 0.365 * 69.6 / 3.6 / 12)
    assert position[1] - position[0] - 4.5 == pytest.approx(gap, abs=12 * 0.05)


@pytest.mark.parametrize(("speed", "changes"), [(30, 1), (30, 2), (5, 1)])
def test_lmrs_leaves_an_ending_lane_at_d_free(kilopost, speed, changes):
    """1 - x / (n max(x0, v t0)) = d_free."""
    road = stretch(3000, 1 + changes, sections=[between(2000, 3000, lanes=1)])
    car = driver(model("idm_plus", desired_speed=speed), "lmrs")
    distance = (1 - 0.365) * changes * max(295, 43 * speed)
    position = first_change(kilopost, road, car, [("car", 1, 1900 - distance, speed)], 25)
    assert 2000 - position[0] == pytest.approx(distance, abs=speed * 0.05)


def test_lmrs_accepts_a_short_time_gap_and_relaxes_it(kilopost):
    """The bias makes d = d_free, so T = d 0.56 s + (1 - d) 1.2 s, returning to 1.2 s in 25 s."""
    quick = model("idm_plus", desired_speed=20, accel=5, decel=5, min_gap=3)
    classes = cast(
        car=driver(quick, model("lmrs", duration=0, pause=100)),
        lead=driver(model("idm_plus", desired_speed=20)),
    )
    accepted = 0.365 * 0.56 + 0.635 * 1.2
    initial = placed(kilopost, [("car", 2, 0, 20), ("lead", 1, 7.5 + 20 * accepted, 20)])
    result = kilopost.run(scenario(stretch(3000, 2), classes, 60, initial=initial, output=PATHS))
    lane, position, speed = histories(result, "lane", "position_m", "speed_m_s")
    assert lane[1, 0] == 1
    time_gap = (position[:, 1] - position[:, 0] - 7.5) / speed[:, 0]
    relaxed = 1.2 - (1.2 - accepted) * np.exp(-np.arange(601) / 250)
    assert time_gap[50:] == pytest.approx(relaxed[50:], abs=0.02)  # it lags by about 2 s


@pytest.mark.parametrize("side", [-1, 1], ids=["behind", "ahead"])
@pytest.mark.parametrize("margin", [-0.5, 0.5])
@pytest.mark.parametrize(("changer", "spacing"), [("matsuyama", 40), ("nishimura", 31.5)])
def test_the_papers_least_gaps(kilopost, changer, spacing, margin, side):
    """At 20 m/s: Matsuyama's headway of 2 s, and Nishimura's gap s* of 3 + 1.2 x 20 m."""
    following = model("idm_plus", desired_speed=20)
    keys = {"goal_lane": "none"} if changer == "nishimura" else {}
    classes = cast(car=driver(following, model(changer, **keys)), other=driver(following))
    rows = [("car", 2, 100, 20), ("other", 1, 100 + side * (spacing + margin), 20)]
    road = scenario(stretch(900, 2), classes, 1, initial=placed(kilopost, rows))
    assert kilopost.run(road).summary["lane_changes"] == (margin > 0)


@pytest.mark.parametrize(
    ("keys", "spacing", "changes"),
    [
        ({}, 50, 0),  # the gap ahead is no longer there
        ({"target": "any"}, 41, 1),
        ({"target": "any", "measured": "lag"}, 44, 0),  # 2 s at 20 m/s, and a length of 4.5 m
        ({"target": "any", "measured": "lag"}, 45, 1),
    ],
)
def test_readings_of_matsuyamas_rule(kilopost, keys, spacing, changes):
    held = driver(model("idm_plus", desired_speed=30), model("matsuyama", **keys))
    classes = cast(car=held, other=driver(model("idm_plus", desired_speed=20)))
    rows = [("car", 1, 100, 20), ("other", 1, 160, 20), ("other", 2, 100 + spacing, 20)]
    road = scenario(stretch(900, 2), classes, 0.1, initial=placed(kilopost, rows))
    assert kilopost.run(road).summary["lane_changes"] == changes


@pytest.mark.parametrize(
    ("offset", "rates"), [(-10, (0, -2.09)), (-2, (0, 0)), (2, (0, 0)), (10, (-2.09, 0))]
)
def test_nishimuras_drivers_brake_only_for_a_car_wholly_ahead(kilopost, offset, rates):
    """Section 3.2.3. At a gap of 5.5 m equation 5 asks for more than `decel`, which caps it."""
    following = model("idm_plus", desired_speed=20)
    changer = driver(following, model("nishimura", goal_lane="none"))
    rows = [("car", 1, 100, 20), ("other", 2, 100 + offset, 20)]
    road = stretch(900, 2, closures=[between(250, 300, lanes=[1])])
    rest = {"initial": placed(kilopost, rows), "output": {"trajectories": {}}}
    result = kilopost.run(scenario(road, cast(car=changer, other=driver(following)), 0.1, **rest))
    (speed,) = histories(result, "speed_m_s")
    assert (speed[1] - speed[0]) / 0.1 == pytest.approx(rates, abs=1e-3)


@pytest.mark.parametrize("duration", [0, 4])
def test_a_vehicle_that_changes_lane_over_a_loop_counts_once(kilopost, duration):
    car = driver(model("idm_plus", desired_speed=20), model("lmrs", duration=duration), length=5)
    rest = {"initial": placed(kilopost, [("car", 3, 0, 20)]), "output": EVERYTHING}
    loops = [{"every": 1, "period": 20, "to": 250}]
    result = kilopost.run(scenario(stretch(300, 3), car, 20, detectors=loops, **rest))
    table = result.table("detectors")
    whole = table[table.lane == "all"]
    assert result.summary["lane_changes"] == 2
    assert whole["count"].to_list() == [1] * 250
    assert whole.occupancy.to_numpy() == pytest.approx(5 / 20 / 20 / 3, rel=1e-3)
    assert table[table.lane != "all"]["count"].sum() == 250
    assert result.summary["updates"] == pytest.approx(150, abs=1)


@pytest.mark.parametrize("lane", [1, 2])
def test_a_changing_vehicle_leads_and_follows_in_both_lanes(kilopost, lane):
    """It moves from lane 2 to 1 for 20 s. A leader stops in one; a follower is in the other."""
    classes = cast(
        changer=driver(model("idm", desired_speed=15), model("mobil", duration=20, bias=2)),
        behind=driver(model("idm", desired_speed=15)),
        lead=replaying(kilopost, [(0, 15), (1, 15), (5, 0)]),
    )
    rows = [("changer", 2, 100, 15), ("lead", lane, 160, 15), ("behind", 3 - lane, 40, 15)]
    initial = placed(kilopost, rows)
    result = kilopost.run(scenario(stretch(900, 2), classes, 40, initial=initial, output=PATHS))
    lanes, position, speed = histories(result, "lane", "position_m", "speed_m_s")
    assert (lanes[1, 0], result.summary["collisions"]) == (1, 0)
    assert speed[195].max() < 1.5
    assert position[195, 1] > position[195, 0] > position[195, 2]
    assert speed[-1, 0 if lane == 2 else 2] > 10  # once the change is over


def test_a_change_lasts_its_duration_and_is_followed_by_its_pause(kilopost):
    car = driver("idm", model("mobil", duration=3, pause=2, bias=1))
    initial = placed(kilopost, [("car", 4, 0, 30)])
    result = kilopost.run(scenario(stretch(900, 4), car, 20, initial=initial, output=PATHS))
    starts = np.flatnonzero(np.diff(histories(result, "lane")[0][:, 0])) / 10
    assert starts == pytest.approx([0, 5, 10], abs=0.21)


@pytest.mark.parametrize(("gap", "cut_ins"), [(31, 1), (33, 0)])
def test_a_cut_in_lands_closer_than_the_followers_wanted_gap(kilopost, gap, cut_ins):
    """The follower's s* is 2 + 1.5 x 20 = 32 m, and the changer's own is far less."""
    classes = cast(
        changer=driver(model("idm", desired_speed=20, time_gap=0.5), model("mobil", bias=3)),
        victim=driver(model("idm", desired_speed=20, time_gap=1.5, min_gap=2)),
    )
    initial = placed(kilopost, [("changer", 2, 104.5 + gap, 20), ("victim", 1, 100, 20)])
    result = kilopost.run(scenario(stretch(300, 2), classes, 20, initial=initial, output=PATHS))
    assert result.summary["lane_changes"] == 1
    suffered = result.summary["classes"]["victim"]["cut_ins_by"]
    assert suffered == {"changer": cut_ins, "victim": 0}
    assert result.table("trips").sort_values("id").cut_ins.to_list() == [0, cut_ins]


def test_time_to_collision_and_hard_braking(kilopost):
    """Closing at 10 m/s from 60.5 m, the time is under 3 s from 3.05 s. Braking at 5 m/s2 from 4 s,
    it is so until 20.5 - 10 t + 2.5 t^2 = 3 (10 - 5 t), which is 1.19 s later."""
    back = [(0, 20), (4, 20), (6, 10), (10, 10), (11, 6), (15, 6), (17, 2)]
    classes = cast(back=replaying(kilopost, back), front=replaying(kilopost, [(0, 10), (1, 10)]))
    initial = placed(kilopost, [("back", 1, 0, 20), ("front", 1, 65, 10)])
    parts = kilopost.run(scenario(stretch(900), classes, 20, 0.01, initial=initial)).summary
    measures = ("time_under_ttc_s", "hard_brakings", "hard_braking_s")
    found = {name: [part[key] for key in measures] for name, part in parts["classes"].items()}
    assert found == {"back": pytest.approx([2.14, 2, 3], abs=0.015), "front": [0, 0, 0]}


def test_a_collision_is_reported_once_with_its_time_and_place(kilopost):
    classes = cast(
        back=replaying(kilopost, [(0, 20), (1, 20)]), front=replaying(kilopost, [(0, 10), (1, 10)])
    )
    initial = placed(kilopost, [("back", 1, 0, 20), ("front", 1, 65, 10)])
    result = kilopost.run(scenario(stretch(900), classes, 20, initial=initial, output=PATHS))
    (crash,) = result.table("collisions").itertuples()
    assert (crash.time_s, crash.position_m, crash.closing_speed_m_s) == pytest.approx(
        (6.1, 121.5, 10)
    )
    assert (crash.follower_class, crash.leader_class) == ("back", "front")
    assert np.diff(histories(result, "position_m")[0]).min() == pytest.approx(4.5)


def test_goal_lanes_are_regained_and_misses_counted(kilopost):
    classes = mix(
        fast=driver(model("idm", desired_speed=25), "nishimura"),
        slow=driver(model("idm", desired_speed=15), "nishimura"),
    )
    rest = {"inflow": flow(2400, lane="random"), "detectors": [{"name": "end", "at": 3000}]}
    result = kilopost.run(scenario(stretch(3000, 3), classes, 600, 0.25, output=EVERYTHING, **rest))
    trips = result.table("trips")
    assert (trips.missed_goal_lane == (trips.entry_lane != trips.exit_lane)).all()
    assert result.summary["missed_goal_lane_share"] == pytest.approx(trips.missed_goal_lane.mean())
    assert trips[trips.lane_changes > 0].missed_goal_lane.mean() < 0.5
    assert loop(result, "end")["count"].sum() == len(trips)
