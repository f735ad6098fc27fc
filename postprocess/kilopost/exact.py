"""The exact flux of NaSch traffic with ACC at max speed 1 (Hoshino, Tsuboi and Hamamatsu)."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from kilopost.errors import InputError
from kilopost.scenario import Scenario


class Flux(NamedTuple):
    """Vehicles per step and lane, and the mean speed of both classes in cells per step."""

    total: NDArray[np.float64]
    acc: NDArray[np.float64]
    human: NDArray[np.float64]
    speed: NDArray[np.float64]


def nasch_flux(density: ArrayLike, acc_share: ArrayLike, slowdown: ArrayLike) -> Flux:
    """The steady state of a ring, by equations 21-25. Arguments lie in 0..1 and broadcast.

    With b = 1 - alpha p rho, J = (b - sqrt(b^2 - 4 rho (1 - rho) (1 - p))) / 2, which jumps to
    min(rho, 1 - rho) at alpha = 1. The classes split J by their shares.
    """
    rho, alpha, p = (np.asarray(value, dtype=float) for value in (density, acc_share, slowdown))
    if not all(np.all((value >= 0) & (value <= 1)) for value in (rho, alpha, p)):
        raise InputError("density, acc_share and slowdown must lie from 0 to 1")
    p = np.where(alpha == 1, 0.0, p)  # nobody dawdles, and equation 22 becomes 24
    b = 1 - alpha * p * rho
    # Equation 21 with the root moved to the denominator, so that it holds at rho = 0.
    speed = (
        2 * (1 - rho) * (1 - p) / (b + np.sqrt(np.maximum(b**2 - 4 * rho * (1 - rho) * (1 - p), 0)))
    )
    total = rho * speed
    return Flux(total, alpha * total, (1 - alpha) * total, speed)


@dataclass(frozen=True)
class SolvableRing:
    """A scenario to which `nasch_flux` applies."""

    density: float
    acc_share: float
    slowdown: float
    shares: dict[str, float]

    @classmethod
    def of(cls, scenario: Scenario) -> "SolvableRing | None":
        try:
            shares = scenario.shares
            slowdowns = {}
            for name, drivers in scenario.classes.items():
                if (
                    drivers.word("following.model") != "nasch"
                    or not math.isclose(_max_speed(drivers, scenario), 1)
                    or drivers.get("variants")
                    or drivers.get("lane_change")
                ):
                    return None
                slowdowns[name] = drivers.number("following.slowdown")
            density = min(_density(scenario), 1)  # a full ring, but for rounding
        except InputError:  # a distribution, a curve or a file where the solution needs a number
            return None
        dawdling = {p for p in slowdowns.values() if p > 0}
        if not scenario.is_ring or len(dawdling) > 1:
            return None
        humans = sum(shares[name] for name, p in slowdowns.items() if p > 0)
        return cls(density, max(0, 1 - humans), max(dawdling, default=0), shares)

    def flux(self, density: ArrayLike | None = None) -> dict[str, NDArray[np.float64]]:
        """`flux` and `classes.NAME.flux`, at the ring's own density unless given."""
        rho = self.density if density is None else density
        total = nasch_flux(rho, self.acc_share, self.slowdown).total
        return {"flux": total} | {f"classes.{n}.flux": s * total for n, s in self.shares.items()}


def _max_speed(drivers: Scenario, scenario: Scenario) -> float:
    """Cells per step."""
    speed = drivers.number("following.max_speed")
    if drivers.unit("following.max_speed").startswith("cell"):
        return speed
    return speed * scenario.number("time.step", 1) / scenario.cell


def _density(scenario: Scenario) -> float:
    """Vehicles per cell."""
    lanes, cell = scenario.number("road.lanes", 1), scenario.cell
    if scenario.get("initial.density") is None:
        return scenario.number("initial.count") * cell / (lanes * scenario.metres("road.length"))
    density, unit = scenario.number("initial.density"), scenario.unit("initial.density")
    if unit == "veh/cell":
        return density
    return density * cell / (1 if unit.endswith("/lane") else lanes)
