"""Advances, reads and acts on a simulation in this process. See docs/control.md."""

import datetime
import math
import tempfile
import warnings
from collections.abc import Mapping
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from kilopost.errors import InputError, SimulationError, SimulationWarning
from kilopost.launch import Document, assignment, path_text, save_document, utf8, value_text
from kilopost.text.quantities import to_si, unit_of
from kilopost_engine import why_absent

# api::Vehicle, word for word.
VEHICLE = np.dtype(
    [
        *((name, np.int64) for name in ("id", "class", "lane")),
        *((name, np.float64) for name in ("position_m", "speed_m_s", "length_m", "gap_m")),
        ("leader_id", np.int64),
        ("leader_speed_m_s", np.float64),
    ]
)
_DETECTOR_KEYS = (
    "begin_s",
    "end_s",
    "count",
    "flow_veh_h",
    "occupancy",
    "speed_km_h",
    "harmonic_speed_km_h",
    "density_veh_km",
)
_QUEUE_KEYS = ("vehicles", "length_m", "meter_rate_veh_h")


def _engine() -> Any:
    try:
        import _kilopost
    except ModuleNotFoundError:
        raise SimulationError(why_absent()) from None
    return _kilopost


def _folder(path: str | PathLike[str] | None) -> bytes:
    return b"" if path is None else utf8(path_text(Path(path).absolute()))


def _si(name: str, value: float | str, dimension: str) -> float:
    if not isinstance(value, str):
        return float(value)
    unit = unit_of(value)
    if unit and unit.dimension not in (dimension, "number"):
        raise InputError(f"{name}: '{value}' is no {dimension}")
    return to_si(value)


def _values(name: str, values: ArrayLike | None, dimension: str, count: int) -> list[float]:
    if values is None:
        return []
    if isinstance(values, (float, int, str)):
        return [_si(name, values, dimension)]
    try:
        numbers: list[float] = np.asarray(values, float).ravel().tolist()
    except (TypeError, ValueError):
        raise InputError(f"{name}: expected one value, or a number for each vehicle") from None
    if count and not numbers:
        raise InputError(f"{name}: there are vehicles, but no values")
    return numbers


def _ids(ids: ArrayLike) -> list[int]:
    if isinstance(ids, np.int64):
        return [int(ids)]
    array = np.asarray(ids).ravel()
    if array.dtype.kind == "f" and ((array % 1 == 0) & (abs(array) < 2**53)).all():
        array = array.astype(np.int64)
    if array.dtype.kind not in "iu":
        raise InputError("vehicles are named by their whole numbers in the column `id`")
    whole: list[int] = array.astype(np.int64, copy=False).tolist()
    return whole


class Simulation:
    """A run in this process, started as by `kilopost.run`. With no `output` it writes nothing.

    A bad argument raises InputError and leaves the run as it was.
    """

    def __init__(
        self,
        scenario: Document,
        output: str | PathLike[str] | None = None,
        overrides: Mapping[str, Any] | None = None,
        *,
        threads: int | None = None,
        overwrite: bool = False,
    ) -> None:
        changes = [utf8(assignment(key, value)) for key, value in (overrides or {}).items()]
        doubts: list[bytes] = []
        with tempfile.TemporaryDirectory() as scratch:
            file = utf8(path_text(save_document(scenario, Path(scratch) / "run.yaml")))
            self._run = _engine().start(
                file, changes, _folder(output), threads or 0, overwrite, doubts
            )
        self._warn(doubts)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _warn(self, doubts: list[bytes]) -> None:
        for doubt in doubts:
            warnings.warn(doubt.decode(errors="replace"), SimulationWarning, stacklevel=3)

    @property
    def time_s(self) -> float:
        """Since the start."""
        return float(self._run.time_s())

    @property
    def step_s(self) -> float:
        return float(self._run.step_s())

    @property
    def duration_s(self) -> float:
        return float(self._run.duration_s())

    @property
    def finished(self) -> bool:
        return bool(self._run.finished())

    @property
    def classes(self) -> list[str]:
        return list(self._run.classes())

    @cached_property
    def _class_names(self) -> Any:
        return pd.Series(self.classes).array

    def advance(self, time: str | float | datetime.timedelta | None = None) -> None:
        """By a time such as "1 min", by seconds, or else by one step. It stops at the end."""
        if time is None:
            self._run.step(1)
        else:
            seconds = time.total_seconds() if isinstance(time, datetime.timedelta) else time
            self._run.advance(utf8(str(seconds)))
        self._warn(self._run.take_warnings())

    def step(self, steps: int = 1) -> None:
        if not isinstance(steps, (int, np.integer)):
            raise InputError(f"steps: expected a whole number, not {steps!r}")
        self._run.step(steps)
        self._warn(self._run.take_warnings())

    def close(self) -> None:
        """Ends the run. If it is unfinished, `kilopost run --resume` continues its folder."""
        self._run.close()
        self._warn(self._run.take_warnings())

    def fork(self) -> Self:
        """A copy that goes on by itself, and writes nothing."""
        copy = object.__new__(type(self))
        copy._run = self._run.fork()
        return copy

    def vehicle_array(
        self, start: float | str | None = None, end: float | str | None = None
    ) -> NDArray[np.void]:
        """`vehicles` as a structured array, which is far quicker. `class` indexes `classes`."""
        if start is None and end is None:
            return np.frombuffer(self._run.vehicles(), VEHICLE)
        first = -math.inf if start is None else _si("start", start, "length")
        last = math.inf if end is None else _si("end", end, "length")
        return np.frombuffer(self._run.vehicles_between(first, last), VEHICLE)

    def vehicles(
        self, start: float | str | None = None, end: float | str | None = None
    ) -> pd.DataFrame:
        """All, or those from one kilopost up to another, by lane and then by position."""
        array = self.vehicle_array(start, end)
        columns = {name: array[name] for name in VEHICLE.names or ()}
        return pd.DataFrame(columns | {"class": self._class_names.take(array["class"])}, copy=False)

    def detector(self, name: str, lane: int | None = None) -> dict[str, float]:
        """Its row of detectors.csv for the last whole period. Before that, its measures are NaN."""
        return dict(zip(_DETECTOR_KEYS, self._run.detector(utf8(name), lane), strict=True))

    def queue(self, name: str) -> dict[str, float]:
        """At a ramp, or at the road's `start`."""
        return dict(zip(_QUEUE_KEYS, self._run.queue(utf8(name)), strict=True))

    def totals(self) -> dict[str, float]:
        """The numbers of summary.json so far, by dotted name, such as `vehicles.exited`."""
        return dict(self._run.totals())

    def set(self, key: str, value: Any) -> None:
        """Changes a key of `--set` from now on. None lifts a limit, a closure or a meter."""
        self._run.set(utf8(key), utf8(value_text(key, value)))
        self._warn(self._run.take_warnings())

    def order(
        self,
        ids: ArrayLike,
        *,
        acceleration: ArrayLike | None = None,
        desired_speed: ArrayLike | None = None,
        time_gap: ArrayLike | None = None,
        lane: ArrayLike | None = None,
    ) -> None:
        """Each is one value or one for each vehicle, in SI, and holds until `hand_back`."""
        vehicles = _ids(ids)
        self._run.order(
            vehicles,
            _values("acceleration", acceleration, "acceleration", len(vehicles)),
            _values("desired_speed", desired_speed, "speed", len(vehicles)),
            _values("time_gap", time_gap, "duration", len(vehicles)),
            _values("lane", lane, "number", len(vehicles)),
        )

    def hand_back(self, ids: ArrayLike, *kinds: str) -> None:
        """Ends those kinds of order, such as "lane", or else all, of those still on the road."""
        self._run.hand_back(_ids(ids), [str(kind) for kind in kinds])

    def save_scenario(self, folder: str | PathLike[str]) -> None:
        """Writes scenario.yaml with the actions so far, as a run with an `output` does itself."""
        self._run.save_scenario(_folder(folder))
