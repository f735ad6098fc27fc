"""Gymnasium environments. Importing this module registers them; see docs/control.md."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from kilopost.control import Simulation
from kilopost.errors import InputError
from kilopost.launch import Document, example

try:
    import gymnasium
    from gymnasium import spaces
except ModuleNotFoundError as error:
    error.add_note("Kilopost's environments need it: pip install gymnasium")
    raise

Observation = NDArray[np.float32]


class _Episodes(gymnasium.Env[Observation, Any]):
    """An episode is a run of the scenario, with a seed drawn at each reset.

    `reset(options={"output": DIR})` keeps its results, and `sim` is the present Simulation.
    """

    sim: Simulation

    def __init__(
        self, scenario: Document, overrides: Mapping[str, Any] | None, period: str, observed: int
    ) -> None:
        self.scenario, self.overrides, self.period = scenario, dict(overrides or {}), period
        self.observation_space = spaces.Box(0, 1, (observed,), np.float32)

    def _begin(self) -> None:
        pass

    def _act(self, action: Any) -> None:
        raise NotImplementedError

    def _observe(self) -> list[float]:
        raise NotImplementedError

    def _reward(self, action: Any, seconds: float) -> float:
        raise NotImplementedError

    def _observation(self) -> Observation:
        observed: Observation = np.nan_to_num(np.array(self._observe(), np.float32)).clip(0, 1)
        return observed

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Observation, dict[str, Any]]:
        super().reset(seed=seed)
        self.close()
        overrides = self.overrides | {"seed": self.np_random.integers(2**63)}
        self.sim = Simulation(self.scenario, (options or {}).get("output"), overrides, threads=1)
        self._begin()
        return self._observation(), {"time_s": self.sim.time_s}

    def step(self, action: Any) -> tuple[Observation, float, bool, bool, dict[str, Any]]:
        began = self.sim.time_s
        self._act(action)
        self.sim.advance(self.period)
        reward = self._reward(action, self.sim.time_s - began)
        return self._observation(), reward, False, self.sim.finished, {"time_s": self.sim.time_s}

    def close(self) -> None:
        if hasattr(self, "sim"):
            self.sim.close()


class _Corridor(_Episodes):
    """Sees loops and a ramp's queue, and pays for each hour on the road or waiting for it."""

    def __init__(
        self,
        scenario: Document | None,
        overrides: Mapping[str, Any] | None,
        period: str,
        detectors: Sequence[str],
        ramp: str,
    ) -> None:
        periods = {f"detectors.{name}.period": period for name in detectors}
        scenario = example("corridors/merge") if scenario is None else scenario
        super().__init__(scenario, dict(overrides or {}) | periods, period, 2 * len(detectors) + 1)
        self.detectors, self.ramp = detectors, ramp

    def _observe(self) -> list[float]:
        loops = [self.sim.detector(name) for name in self.detectors]
        return [
            *(loop["occupancy"] for loop in loops),
            *(loop["speed_km_h"] / 200 for loop in loops),
            self.sim.queue(self.ramp)["vehicles"] / 500,
        ]

    def _reward(self, action: Any, seconds: float) -> float:
        totals = self.sim.totals()
        return -(totals["vehicles.on_road"] + totals["vehicles.waiting"]) * seconds / 3600


class RampMetering(_Corridor):
    """The action, from -1 to 1, sets the ramp's meter from the lowest to the highest rate."""

    def __init__(
        self,
        scenario: Document | None = None,
        overrides: Mapping[str, Any] | None = None,
        period: str = "1 min",
        detectors: Sequence[str] = ("before", "after"),
        ramp: str = "town",
        rates_veh_h: tuple[float, float] = (200, 1800),
    ) -> None:
        super().__init__(scenario, overrides, period, detectors, ramp)
        self.rates_veh_h = rates_veh_h
        self.action_space = spaces.Box(-1, 1, (1,), np.float32)

    def _act(self, action: Any) -> None:
        rate = np.interp(np.asarray(action, float).item(), (-1, 1), self.rates_veh_h)
        self.sim.set(f"road.on_ramps.{self.ramp}.meter", {"rate": f"{rate} veh/h"})


class SpeedLimits(_Corridor):
    """The action is an index into `limits`, for a stretch before the merge."""

    def __init__(
        self,
        scenario: Document | None = None,
        overrides: Mapping[str, Any] | None = None,
        period: str = "1 min",
        detectors: Sequence[str] = ("before", "after"),
        ramp: str = "town",
        stretch: tuple[str, str] = ("3 km", "5.5 km"),
        limits: Sequence[str | None] = (None, "120 km/h", "100 km/h", "80 km/h", "60 km/h"),
        compliance: float = 0.8,
    ) -> None:
        super().__init__(scenario, overrides, period, detectors, ramp)
        self.zone = {"from": stretch[0], "to": stretch[1], "compliance": compliance}
        self.limits = limits
        self.action_space = spaces.Discrete(len(limits))

    def _act(self, action: Any) -> None:
        if not 0 <= action < len(self.limits):
            raise InputError(f"the action {action} is not from 0 to {len(self.limits) - 1}")
        self.sim.set("road.sections.gantries", self.zone | {"speed_limit": self.limits[action]})


class Ring(_Episodes):
    """The action is one car's acceleration, from -1 to 1 m/s2, once the waves have formed.

    The reward is the mean speed of all cars in m/s, less a tenth of the action's size.
    """

    def __init__(
        self,
        scenario: Document | None = None,
        overrides: Mapping[str, Any] | None = None,
        period: str = "0.5 s",
        warmup: str = "2 min",
        vehicle: int = 0,
    ) -> None:
        super().__init__(
            example("control/ring") if scenario is None else scenario, overrides, period, 3
        )
        self.warmup, self.vehicle = warmup, vehicle
        self.action_space = spaces.Box(-1, 1, (1,), np.float32)

    def _begin(self) -> None:
        self.sim.advance(self.warmup)

    def _act(self, action: Any) -> None:
        self.sim.order(self.vehicle, acceleration=np.clip(action, -1, 1))

    def _observe(self) -> list[float]:
        cars = self.sim.vehicle_array()
        (car,) = cars[cars["id"] == self.vehicle]
        return [car["speed_m_s"] / 15, car["leader_speed_m_s"] / 15, car["gap_m"] / 100]

    def _reward(self, action: Any, seconds: float) -> float:
        effort = min(abs(np.asarray(action, float).item()), 1)
        return float(self.sim.vehicle_array()["speed_m_s"].mean() - 0.1 * effort)


for _name in ("RampMetering", "SpeedLimits", "Ring"):
    gymnasium.register(f"kilopost/{_name}-v0", f"{__name__}:{_name}")
