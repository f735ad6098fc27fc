"""Ramps that are lanes: exit-only and deceleration lanes, forks, and entries that add lanes."""

import pytest

from test_corridors import any_changer, from_ramp, off_ramp, on_ramp, run
from traffic import between, driver, flow, loop, scenario, stretch


def assert_share_leaves(result, share):
    """Within three standard deviations of the binomial count, and no one misses the exit."""
    trips = result.table("trips")
    within = 3 * (share * (1 - share) / len(trips)) ** 0.5
    assert (trips.exit == "exit").mean() == pytest.approx(share, abs=within)
    assert result.summary["missed_exits"] == 0
    return trips.query("exit == 'exit'")


@pytest.mark.parametrize("changer", ["lmrs", "mobil", "motorway"])
@pytest.mark.parametrize("at", [3000, 2999.5, 2950])
def test_no_one_brakes_for_a_lanes_end_at_or_beyond_their_exit(kilopost, changer, at):
    road = stretch(3300, 3, sections=[between(3000, 3300, lanes=2)], off_ramps=off_ramp(0.25, at))
    gore = [{"name": "gore", "at": at - 1, "period": 900}]
    result = run(kilopost, road, changer, 900, inflow=flow(1200), detectors=gore)
    assert (assert_share_leaves(result, 0.25).exit_lane == 1).all()
    assert loop(result, "gore", "1").speed_km_h.item() > 90  # they want 97 to 119


@any_changer
def test_a_closure_beyond_the_exit_concerns_only_those_who_stay(kilopost, changer):
    road = stretch(3000, 2, closures=[between(2520, 2600, lanes=[1])], off_ramps=off_ramp(1, 2500))
    result = run(kilopost, road, changer, 300, inflow=flow(300))
    assert set(result.table("trips").exit) == {"exit"}
    assert result.table("trajectories").speed_m_s.min() > 25


@pytest.mark.parametrize(("side", "lanes"), [("slow", {1, 2}), ("fast", {3, 4})])
def test_a_fork_takes_both_of_its_lanes(kilopost, side, lanes):
    sections = [between(3000, 3300, lanes=2, side=side)]
    road = stretch(3300, 4, sections=sections, off_ramps=off_ramp(0.5, 3000))
    result = run(kilopost, road, "motorway", 900, inflow=flow(2400))
    assert set(assert_share_leaves(result, 0.5).exit_lane) == lanes


def test_an_exit_on_the_fast_side_is_open_to_a_class_kept_from_that_lane(kilopost):
    road = stretch(3300, 3, off_ramps=[{"name": "exit", "at": 3000, "share": 0.3, "side": "fast"}])
    cars = driver("idm_plus", "motorway", max_lane=2)
    result = run(kilopost, road, None, 900, cars=cars, inflow=flow(900))
    assert set(assert_share_leaves(result, 0.3).exit_lane) == {3}


def test_only_those_who_leave_take_a_deceleration_lane(kilopost):
    road = stretch(3300, 2, sections=[between(2750, 3000, lanes=3)], off_ramps=off_ramp(0.3, 3000))
    result = run(kilopost, road, "motorway", 900, inflow=flow(1200))
    assert_share_leaves(result, 0.3)
    in_it = result.table("trajectories").query("lane == 1 and 2750 <= position_m < 3000").id
    assert not result.table("trips").query("exit == 'end'").id.isin(in_it).any()


@pytest.mark.parametrize(("side", "lanes"), [("slow", {1, 2}), ("fast", {3, 4})])
def test_an_entry_of_two_lanes_brings_more_than_one_could(kilopost, side, lanes):
    """At a time gap of 1.2 s, one lane carries under 2,500 veh/h."""
    sections = [between(1000, 2000, lanes=4, side=side)]
    road = stretch(2000, 2, sections=sections, on_ramps=on_ramp(3600, merge_length=0))
    result = run(kilopost, road, "motorway", 300, inflow=flow(1200))
    assert result.summary["vehicles"]["waiting"] <= 2  # one may be due at each of its lanes
    assert set(from_ramp(result).entry_lane) == lanes


def test_a_meter_on_two_lanes_holds_the_rate_of_both(kilopost):
    ramps = on_ramp(2000, merge_length=0, meter={"rate": "720 veh/h"})
    road = stretch(1500, 2, sections=[between(1000, 1500, lanes=4)], on_ramps=ramps)
    entered = run(kilopost, road, "motorway", 600).summary["vehicles"]["entered"]
    assert entered == pytest.approx(120, abs=2)  # each lane's first needs no credit


@pytest.mark.parametrize(
    ("ramps", "cause"),
    [
        (on_ramp(600, 900, merge_length=0), "none begin at 900 m"),
        (on_ramp(600, merge_length=5), "10 m or more"),
        (
            [*on_ramp(600, merge_length=0), on_ramp(9, merge_length=0)[0] | {"name": "twin"}],
            "already those of",
        ),
    ],
)
def test_a_ramp_with_no_lane_of_its_own_is_refused(kilopost, ramps, cause):
    road = stretch(2000, 2, sections=[between(1000, 2000, lanes=3)], on_ramps=ramps)
    assert cause in kilopost.run(scenario(road, driver("idm", "lmrs"), 10), status=2).stderr
