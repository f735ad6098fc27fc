"""An obstruction that the user knows of."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from kilopost.analysis.loop_data import Loops
from kilopost.errors import InputError


@dataclass(frozen=True)
class Incident:
    """It narrows a stretch between two stations, in metres, for a time."""

    PASSED_KM_H: ClassVar[float] = 40

    start: float
    stop: float
    begin: float  # s after midnight
    end: float
    station: int  # the first past it
    flow: float  # veh/h that got past

    @classmethod
    def measured(
        cls, loops: Loops, stretch: tuple[float, float], period: tuple[float, float]
    ) -> "Incident":
        first, last = sorted(map(loops.station, stretch))
        passed = loops.between(*period).flow[:, last]
        if first == last or np.isnan(passed).all():
            raise InputError("an incident lies between two stations, of which the second has flows")
        start, stop = np.linspace(loops.positions[first], loops.positions[last], 5)[2:4].round()
        return cls(start, stop, *period, last, float(np.nanmean(passed)))
