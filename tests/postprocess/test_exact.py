"""The expected figures are those that Hoshino et al. print."""

import numpy as np
import pytest

from kilopost import InputError, nasch_flux
from kilopost.exact import SolvableRing
from kilopost.scenario import Scenario

FINE = np.linspace(0, 1, 10_001)
RING = Scenario({}).with_values(
    {
        "road": "{length: 1000 cells, cell: 7.5 m, lanes: 2, boundary: ring}",
        "classes.acc.share": "50 %",
        "classes.acc.following": "{model: nasch, max_speed: 1 cells/step, slowdown: 0}",
        "classes.human.share": "rest",
        "classes.human.following": "{model: nasch, max_speed: 1 cells/step, slowdown: 0.2}",
        "initial": "{density: 0.5 veh/cell}",
    }
)


def test_half_acc_gains_13_9_percent():
    assert nasch_flux(0.5, 0.5, 0.2).total / nasch_flux(0.5, 0, 0.2).total == pytest.approx(
        1.139, abs=5e-4
    )


def test_critical_density():
    assert FINE[nasch_flux(FINE, 0.8, 0.2).total.argmax()] == pytest.approx(0.536, abs=5e-4)


def test_slowdown_of_the_largest_gain():
    gain = nasch_flux(0.5, 0.3, FINE).total - nasch_flux(0.5, 0, FINE).total
    assert FINE[gain.argmax()] == pytest.approx(0.260, abs=5e-4)


def test_acc_alone_is_deterministic():
    assert nasch_flux(FINE, 1, 0.7).total == pytest.approx(np.minimum(FINE, 1 - FINE))


def test_the_ends_of_every_range_have_a_flux():
    ends = np.array([0.0, 1.0])
    assert not nasch_flux(ends[:, None, None], ends[:, None], ends).total.any()


def test_classes_split_the_flux_by_share():
    flux = nasch_flux(0.3, 0.8, 0.2)
    assert (flux.acc, flux.human) == pytest.approx((0.8 * flux.total, 0.2 * flux.total))


def test_a_density_above_one_is_refused():
    with pytest.raises(InputError, match="from 0 to 1"):
        nasch_flux(1.2, 0, 0)


@pytest.mark.parametrize(
    "initial",
    [
        "density: 0.5 veh/cell",
        "density: 0.5 台/cell",
        "density: 66.6667 台/km/車線",
        "count: 1000",
        "density: 66.6667 veh/km/lane",
        "density: 66.6667 veh/lane/km",
        "density: 133.333 veh/km",
    ],
)
def test_a_scenario_gives_its_density_in_any_unit(initial):
    flux = SolvableRing.of(RING.with_values({"initial": initial})).flux()
    assert flux["flux"] == pytest.approx(0.31492, abs=1e-5)
    assert flux["classes.acc.flux"] == pytest.approx(0.31492 / 2, abs=1e-5)


@pytest.mark.parametrize(
    "change",
    [
        {"road.boundary": "open"},
        {"classes.acc.following.max_speed": "2 cells/step"},
        {"classes.acc.following.max_speed": "1 m/s", "road.cell": "0.5 m"},
        {"classes.acc.following.slowdown": "0.1"},
        {"classes.acc.following.slowdown": "{uniform: [0, 0.1]}"},
        {"classes.acc.following.model": "snfs"},
        {"classes.acc.lane_change": "{model: kukida}"},
    ],
)
def test_no_solution_is_claimed_for_other_roads(change):
    assert SolvableRing.of(RING.with_values(change)) is None


@pytest.mark.parametrize(
    "change",
    [
        {"road": "{length: 1000 cells, lanes: 2, boundary: Ring}"},
        {"classes.human.share": "REST", "classes.acc.following.model": "NaSch"},
        {"classes.acc.following.max_speed": "27 kph"},
        {"classes.acc.variants": "null", "road.name": "@ [1"},
    ],
)
def test_a_scenario_as_its_author_wrote_it_is_solved(change):
    flux = SolvableRing.of(RING.with_values(change)).flux()
    assert flux["flux"] == pytest.approx(0.31492, abs=1e-5)
