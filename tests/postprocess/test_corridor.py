"""The road and the demand that made-up loops imply, worked out by hand."""

from dataclasses import replace

import numpy as np
import pytest

from kilopost import Run
from kilopost.analysis import queue_heads
from kilopost.analysis.conservation import UNSEEN_DENSITY
from kilopost.analysis.corridor import survey
from kilopost.analysis.demand import derive_demand
from kilopost.analysis.loop_data import RampLoop
from kilopost.analysis.scores import Comparison
from kilopost.analysis.tuning import first_guess
from made_up import steady


def road(flows, lanes=None, periods=180):
    loops = steady(1000 * np.arange(len(flows)), periods=periods)
    loops.flow[:] = flows
    return replace(loops, lanes=None if lanes is None else np.array(lanes, float))


def test_a_ramp_also_brings_the_vehicles_that_a_queue_stores():
    """At half the speed, 3,000 and 3,600 veh/h are 30 and 36 vehicles a km more."""
    loops = road([3000, 3600])
    loops.speed[60:120] = 50
    (ramp,) = derive_demand(loops).on_ramps
    stored = np.cumsum(ramp.values - 600) / 12
    assert stored[[5, 17, -1]] == pytest.approx([0, UNSEEN_DENSITY * 33, 0], abs=0.5)


def test_a_counting_error_makes_no_ramp_and_adds_no_vehicles():
    demand = derive_demand(road([3000, 3060, 3660]))
    assert not demand.off_ramps
    assert [(ramp.upstream, *ramp.values.round()[:1]) for ramp in demand.on_ramps] == [(1000, 660)]


def test_small_losses_add_up_to_an_exit():
    (ramp,) = derive_demand(road([3000, 2940, 2880, 2880])).off_ramps
    assert (ramp.upstream, ramp.values[0]) == (1000, pytest.approx(0.04))


def test_a_junction_that_gains_and_later_loses_has_both_ramps():
    loops = road([3000, 3000], periods=360)
    loops.flow[:, 1] += np.repeat([600, -600], 180)
    demand = derive_demand(loops)
    (leaving,), (joining,) = demand.off_ramps, demand.on_ramps
    assert leaving.position < joining.position
    assert [*joining.values[[0, -1]], *leaving.values[[0, -1]]] == pytest.approx([600, 0, 0, 0.2])


def test_ramp_loops_show_what_the_stations_cannot(kilopost, tmp_path):
    ramps = [("in", 1700, True, 500), ("out", 1200, False, 600)]
    loops = road([3000, 3000, 2900], periods=30)
    loops = replace(loops, ramps=tuple(RampLoop(*r[:3], np.full(30, r[3], float)) for r in ramps))
    demand = derive_demand(loops)
    (leaving,), (joining,) = demand.off_ramps, demand.on_ramps
    assert (leaving.loop, leaving.position, leaving.values[0]) == ("out", 1333, pytest.approx(0.2))
    assert (joining.loop, joining.position, joining.values[0]) == ("in", 1667, pytest.approx(500))
    kilopost("check", demand.write(tmp_path)[-1])


def test_the_demand_behind_a_queue_falls_evenly_and_has_the_counts_total():
    loops = road([4000, 4000])
    loops.flow[60:120], loops.speed[60:120] = 3400, 20
    inflow = derive_demand(loops).inflow
    assert inflow.sum() == pytest.approx(loops.flow[:, 0].sum() / 5)
    assert inflow[12] > 3800 and inflow[23] < 3100
    assert (np.diff(inflow[12:24]) < 0).all()


def test_the_demand_behind_a_queue_that_lasts_stays_as_it_was():
    loops = road([4000, 4000])
    loops.flow[120:], loops.speed[120:] = 3400, 20
    assert derive_demand(loops).inflow == pytest.approx(4000)


def test_a_lane_ends_with_its_exit_and_begins_with_its_entry():
    corridor = survey([road([4000, 4000, 3300, 4500, 4500], [3, 4, 3, 4, 3])])
    leaving, joining = corridor.ramps
    assert (leaving.position, joining.position, joining.merge_length) == (1500, 2500, 0)
    assert corridor.lane_sections == [(500, 1500, 4), (2500, 3667, 4)]


def test_lanes_follow_the_peak_flows_and_outlast_a_dip():
    assert list(survey([road([4000, 6000, 4500, 7000, 2000])]).lanes) == [2, 3, 3, 3, 1]


def test_free_speeds_come_from_the_hours_around_a_queue():
    loops = road([3000, 3000], periods=300)
    loops.speed[:] = [120, 90]
    loops.speed[120:180] = 30
    guess = first_guess(survey([loops.spell(8 * 3600, 9 * 3600)]), "europe")
    assert guess.speed_factors == pytest.approx([1, 0.75])
    assert 120 < guess.desired_speed < 135  # cars make up for the trucks


def test_a_road_without_queues_is_not_given_the_capacity_of_its_light_traffic():
    guess = first_guess(survey([road([1000, 1000], [2, 2])]), "europe")
    assert guess.time_gap_factors(guess.capacities) == pytest.approx(1, abs=0.1)


def test_blame_goes_to_where_the_slowness_ends():
    slow = np.tile([0.4, 0.6, 0, 0.3, 0.1], (4, 1))
    assert 5 * queue_heads.blame(slow) == pytest.approx([0, 0, 1.0, 0, 0.2, 0.2])


def test_a_jam_from_beyond_the_last_station_comes_into_the_road(kilopost, tmp_path):
    """From 06:20 the end passes 2,000 of 3,600 veh/h. The tail moves up a km in five minutes."""
    loops = road([3600] * 4, [2] * 4, periods=60)
    for station in range(4):
        begin = 20 + 5 * (3 - station)
        loops.flow[begin:, station], loops.speed[begin:, station] = 2000, 15
    demand = derive_demand(loops)
    run = Run(kilopost.run(demand.write(tmp_path / "corridor")[-1]).directory)
    comparison = Comparison.of(run, loops)
    speeds = comparison.simulated.coarsened(300).speed
    assert (speeds[0] > 80).all() and (speeds[-1] < 40).all()
    late = comparison.between(6.5 * 3600, 7 * 3600)
    assert late.hourly_geh()[0, -1] < 5


@pytest.mark.parametrize("seed", range(12))
def test_any_row_of_stations_gives_a_road_that_the_simulator_accepts(kilopost, tmp_path, seed):
    random = np.random.default_rng(seed)
    count = random.integers(1, 9)
    loops = steady(np.cumsum(random.choice([40, 150, 600, 3000], count)), periods=120)
    loops.flow[:] = np.repeat(random.uniform(500, 9000, (2, count)), 60, axis=0)
    loops.speed[:] = np.repeat(random.uniform(10, 130, (4, count)), 30, axis=0)
    if seed % 2:
        loops = replace(loops, lanes=random.integers(1, 7, count).astype(float))
    kilopost("check", derive_demand(loops).write(tmp_path)[-1])
