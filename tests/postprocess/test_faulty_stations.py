import re

import numpy as np
import pytest

from kilopost.analysis.faulty_stations import find_faults
from kilopost.loops import read_loops
from made_up import steady


def morning():
    """Six stations for five hours, with a peak, and the noise of counting."""
    loops = steady(1000 * np.arange(6), periods=300)
    peak = 3000 + 1500 * np.sin(np.linspace(0, np.pi, 300))
    loops.flow[:] = peak[:, None] + np.random.default_rng(1).normal(0, 200, loops.flow.shape)
    return loops


def faults(loops, spells=()):
    return {fault.position: fault.reason for fault in find_faults(loops, spells)}


def test_a_junction_is_no_fault():
    loops = morning()
    loops.flow[:, 2:] *= 0.7
    loops.flow[:, 3:] += np.linspace(800, 2200, 300)[:, None]
    loops.speed[100:200, :3] = 25
    assert faults(loops) == {}


@pytest.mark.parametrize(
    ("flow", "speed", "reason"),
    [
        (0, 1, "no vehicle"),
        (np.repeat([1, np.nan, np.nan], 100), 1, "only 33% of the periods"),
        (1.25, 1, r"\+2[456]% against its neighbours"),
        (0.8, 1, "-(19|20|21)% against its neighbours"),
        (np.repeat([1, 0.6, 1.1, 0.7, 1], 60), 1, "its neighbours|scatters"),
        (1, 0.7, "reads 70 km/h"),
    ],
)
def test_a_faulty_station_alone_is_named_with_its_reason(flow, speed, reason):
    loops = morning()
    loops.flow[:, 2] *= flow
    loops.speed[:, 2] *= speed
    ((position, found),) = faults(loops).items()
    assert position == 2000
    assert re.search(reason, found)


def test_a_fault_does_not_hide_its_neighbours():
    loops = morning()
    loops.flow[:, 3] *= 1.3
    loops.speed[:, 2] = 70
    assert list(faults(loops)) == [2000, 3000]


def test_a_station_that_is_silent_only_when_it_is_needed_is_left_out():
    loops = morning()
    loops.flow[:60, 5] = np.nan
    assert faults(loops) == {}
    assert list(faults(loops, [loops.between(6 * 3600, 7 * 3600)])) == [5000]


@pytest.mark.parametrize(
    ("name", "posts"),
    [("a5_lanes", [484.1, 485]), ("a8_lanes", []), ("i15_week", [290.06, 291.15, 294.17])],
)
def test_measured_roads_have_the_faults_published_with_them(shared, name, posts):
    loops = read_loops(shared / "data" / f"{name}.csv")
    assert [loops.posts.of(position) for position in faults(loops)] == posts
