"""NaSch against its exact solution, and two-lane S-NFS against an independent program's table."""

import math

import pytest

from traffic import CELL, cast, driver, histories, model, placed, ring, scenario


def exact_flux(density, share, slowdown):
    """Hoshino et al., equations 21 and 24."""
    if share == 1:
        return min(density, 1 - density)
    b = 1 - share * slowdown * density
    return (b - math.sqrt(b**2 - 4 * density * (1 - density) * (1 - slowdown))) / 2


def crowd(density):
    return {"density": f"{density} veh/cell", "placement": "random"}


@pytest.mark.parametrize("share", [0, 0.3, 0.8, 1])
def test_nasch_flux_is_exact_to_0_002(kilopost, record_property, share):
    errors = []
    for density, slowdown in ((0.1, 0.2), (0.3, 0.7), (0.5, 0.2), (0.536, 0.5), (0.85, 0.35)):
        classes = {
            name: driver(model("nasch", max_speed="1 cells/step", slowdown=p), share=part)
            for name, p, part in (("acc", 0, share), ("human", slowdown, "rest"))
        }
        road = scenario(ring("2000 cells"), classes, 16_000, 1, 8000, initial=crowd(density))
        summary = kilopost.run(road).summary
        exact = exact_flux(density, share, slowdown)
        errors.append(abs(summary["flux"] - exact))
        assert summary["classes"]["acc"]["flux"] == pytest.approx(share * exact, abs=0.002)
    record_property("largest_error", max(errors))
    assert max(errors) < 0.002


# Flux and the share of wishes that succeed at each density, from small serial programs written to
# the same rules. The keys are the rule, P1, and the reading of a wish.
DENSITIES = (0.2, 0.3, 0.5, 0.7)
TWO_LANES = {
    ("no changes", 0.999, "wish"): ((0.804, None), (0.700, None), (0.500, None), (0.300, None)),
    ("immediate", 0.999, "wish"): ((0.723, 0.61), (0.650, 0.50), (0.508, 0.32), (0.346, 0.27)),
    ("ignore", 0.999, "wish"): ((0.709, 0.51), (0.655, 0.43), (0.497, 0.35), (0.301, 0.33)),
    ("immediate", 0.15, "no_wish"): ((0.716, 0.88), (0.649, 0.82), (0.508, 0.68), (0.347, 0.69)),
    ("ignore", 0.15, "no_wish"): ((0.742, 0.51), (0.697, 0.43), (0.500, 0.42), (0.300, 0.39)),
    ("yield", 0.15, "no_wish"): ((0.661, 0.79), (0.593, 0.81), (0.447, 0.85), (0.285, 0.86)),
    ("block", 0.15, "no_wish"): ((0.744, 0.48), (0.695, 0.43), (0.500, 0.42), (0.300, 0.39)),
}


def changer(rule, **keys):
    if rule in ("immediate", "no changes"):
        return model("kukida", **keys) if rule == "immediate" else None
    return model("kukida", timing="signalled", response=rule, **keys)


@pytest.mark.parametrize(("rule", "p1", "alongside"), TWO_LANES)
@pytest.mark.parametrize("density", DENSITIES)
def test_two_lane_flux_and_success(kilopost, record_property, density, rule, p1, alongside):
    flux, success = TWO_LANES[rule, p1, alongside][DENSITIES.index(density)]
    car = driver(model("snfs", P1=p1), changer(rule, alongside=alongside))
    road = scenario(ring("500 cells", 2), car, 4000, 1, 1000, initial=crowd(density))
    summary = kilopost.run(road).summary
    record_property("flux_and_success", (summary["flux"], summary.get("lane_change_success")))
    assert summary["flux"] == pytest.approx(flux, abs=0.02)
    if success:
        assert summary["lane_change_success"] == pytest.approx(success, abs=0.05)


def signal(kilopost, response, q, more=()):
    """One step in which a car at 2 cells/step signals to a follower at 3, who is car 0."""
    sure = model("snfs", q=q, r=1, P1=1, P2=1, P3=1, P4=1)
    classes = cast(car=driver(sure, changer(response)), other=driver(sure))
    cells = [("car", 2, 17, 3), ("car", 1, 20, 2), ("other", 1, 22, 0), *more]
    rows = [(name, lane, CELL * x, CELL * v) for name, lane, x, v in cells]
    rest = {"initial": placed(kilopost, rows), "output": {"trajectories": {}}}
    return kilopost.run(scenario(ring("100 cells", 2), classes, 1, 1, **rest))


@pytest.mark.parametrize(("q", "speed"), [(0, 4), (1, 2)])
def test_one_who_blocks_still_starts_slowly(kilopost, q, speed):
    """A step ago it was in cell 14 and its second leader in 18, with two empty cells between.
    Without that, its gap of four cells is the limit."""
    result = signal(kilopost, "block", q, [("other", 2, 22, 5), ("other", 2, 23, 5)])
    assert result.summary["lane_change_wishes"] == 1
    assert histories(result, "speed_m_s")[0][1, 0] == CELL * speed


@pytest.mark.parametrize(
    ("response", "speed", "changes"), [("ignore", 4, 0), ("yield", 2, 1), ("block", 5, 0)]
)
def test_answers_to_a_signal(kilopost, response, speed, changes):
    """Fujiki et al., equations 3 and 5."""
    result = signal(kilopost, response, 0)
    assert histories(result, "speed_m_s")[0][1, 0] == CELL * speed
    assert result.summary["lane_change_wishes"] == 1
    # The signaller ends in cell 22 at speed 2. A follower in 21 at 4 is too fast (equation 2).
    assert result.summary["lane_changes"] == changes
