"""No rule looks farther than it declares. tests/reach/reach_probe.cpp says how that is found."""

import pytest

from feature_roads import HASTY, ROADS, crowd, varied
from harness import BINARY
from traffic import driver, model, ring, scenario


def short_sighted(lane_change):
    """With so short a sight, chains of drivers who just see each other are common."""
    car = driver(varied("idm", time_gap=0.3), lane_change, length=2)
    return scenario(ring(1500, 3, look_ahead=20), car, 6, step=0.02, initial=crowd(150, 20))


PROBED = {name: road for name, (road, _) in ROADS.items()} | {
    "hasty": short_sighted(HASTY | {"duration": 0}),
    "polite": short_sighted(model("mobil", politeness=1, threshold=0)),
}


def probe(kilopost, name, *shortened, status):
    program = BINARY.with_name("reach_probe")
    if not program.exists():
        pytest.skip(f"{program} is built with KILOPOST_TESTS=ON")
    return kilopost.job(program, kilopost.write(PROBED[name]), *shortened, status=status)


@pytest.mark.parametrize("name", PROBED)
def test_nothing_beyond_the_declared_reach_matters(kilopost, name):
    assert probe(kilopost, name, status=0).stdout == ""


@pytest.mark.parametrize(
    ("name", "phase", "direction", "share"),
    [
        ("junctions", "entries", "ahead", 0.9),
        ("ring_with_ramps", "entries", "behind", 0),
        ("every_following_model", "following", "ahead", 0.5),
        ("polite", "following", "ahead", 0.8),
        ("polite", "wishes", "behind", 0.8),
        ("hasty", "opening_gaps", "ahead", 0),
        ("polite", "opening_gaps", "behind", 0),
        ("pile_ups", "moving", "behind", 0),
        ("nasch_ring", "moving", "behind", 0.9),
        ("snfs_ring", "following", "ahead", 0),
        ("kukida_immediate", "early_changes", "ahead", 0),
        ("kukida_immediate", "early_changes", "behind", 0),
    ],
)
def test_a_reach_that_is_too_short_is_found(kilopost, name, phase, direction, share):
    assert "looks too far" in probe(kilopost, name, phase, direction, share, status=1).stdout
