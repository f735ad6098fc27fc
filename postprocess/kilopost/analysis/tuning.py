"""A corridor's drivers and local capacities: a first guess from its loops, and their keys."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from kilopost.analysis.corridor import Corridor
from kilopost.analysis.incidents import Incident
from kilopost.analysis.loop_data import Floats

BOTH = ("car", "truck")
# Each habit's classes, its key within them, and its unit.
KEYS = {
    "min_gap": (BOTH, "following.min_gap", "m"),
    "accel": (BOTH, "following.accel", "m/s2"),
    "decel": (("car",), "following.decel", "m/s2"),
    "queue_gap_factor": (BOTH, "queue_gap_factor", ""),
    "queue_speed": (BOTH, "queue_speed", "km/h"),
    "queue_memory": (BOTH, "queue_memory", "s"),
    "duration": (BOTH, "lane_change.duration", "s"),
    "min_time_gap": (BOTH, "lane_change.min_time_gap", "s"),
    "room_desire": (BOTH, "lane_change.room_desire", ""),
    "merge_distance": (BOTH, "lane_change.merge_distance", "m"),
    "v_gain": (("car",), "lane_change.v_gain", "km/h"),
}
TRUCK_EXTRA_GAP_M, TRUCK_ACCEL_SHARE = 1.4, 0.5


@dataclass(frozen=True)
class Manner:
    """How a road's traffic queues."""

    name: str
    habits: Mapping[str, float]
    truck_share: float  # where the loops count none
    pace: float  # the cars' desired speed, over their speed in free traffic
    head_floor: float  # the least capacity at a queue's head, over the peak flow
    plain_head: float  # a factor on it where nothing merges, and so no one closes up
    margin: float  # the capacity elsewhere, over the peak flow
    beyond: float  # the time gap past the last station, over that at it


# Both were found by trials: the first on the A5 and the A8, the second on the I-15.
# fmt: off
STOP_AND_GO = Manner(
    "stop-and-go",
    {"min_gap": 3, "accel": 1.8, "decel": 2.5, "queue_gap_factor": 1.6, "queue_speed": 70,
     "queue_memory": 80, "duration": 1.5, "min_time_gap": 0.45, "room_desire": 0.7,
     "merge_distance": 900, "v_gain": 20, "speed_spread": 11},
    truck_share=0.1, pace=1.04, head_floor=0.85, plain_head=1.1, margin=1.1, beyond=0.9,
)
ROLLING = Manner(
    "rolling",
    {"min_gap": 4.8, "accel": 2.55, "decel": 1.4, "queue_gap_factor": 1.34, "queue_speed": 80,
     "queue_memory": 80, "duration": 0.8, "min_time_gap": 0.4, "room_desire": 0.6,
     "merge_distance": 800, "v_gain": 9, "speed_spread": 11},
    truck_share=0.03, pace=0.97, head_floor=0.93, plain_head=1.0, margin=1.13, beyond=1.08,
)
# fmt: on
MANNERS = (STOP_AND_GO, ROLLING)

# The cars' mean time gap in s, and the trucks' speed in km/h, of src/scenario/drivers.
DRIVERS = {"europe": (1.0, 88), "us": (1.32, 102), "japan": (1.25, 85)}
USUAL_LANE_VEH_H = 2250.0  # where the loops show no queue's head
LEAST_RECOVERY = 0.04  # of a station that is wholly taken for a queue's head
CAPACITY_KM_H = 75.0


@dataclass(frozen=True)
class Tuning:
    """Nothing in it depends on the day or the time, but the capacity of a stated incident."""

    drivers: str
    manner: Manner
    habits: Mapping[str, float]
    desired_speed: float | None  # km/h, the cars' mean
    truck_share: float
    counts_trucks: bool
    capacities: Floats  # veh/h/lane, by station; nominal, as lane changes add and take some
    speed_factors: Floats
    incident_factor: float = 1  # on the flow that got past one
    beyond_factor: float = 1  # on the manner's `beyond`

    def time_gap_factors(self, capacities: Floats, km_h: float = CAPACITY_KM_H) -> Floats:
        """From headway = time gap + spacing at rest / speed, with trucks' longer ones and the
        memory of a queue. So a habit may change and leave the capacities much as they are."""
        habits, trucks = self.habits, self.truck_share
        spacing = 4.5 + 12 * trucks + habits["min_gap"]
        memory = 1 + (habits["queue_gap_factor"] - 1) * max(0, 1 - km_h / habits["queue_speed"])
        usual = DRIVERS[self.drivers][0] * (1 + 1.3 * trucks) * memory
        return np.asarray((3600 / capacities - spacing / (km_h / 3.6)) / usual).clip(0.4, 10)

    def class_values(self) -> dict[str, str]:
        """By the keys of --set."""
        values = {}
        for habit, (classes, key, unit) in KEYS.items():
            for name in classes:
                value = self.habits[habit]
                if name == "truck" and habit == "min_gap":
                    value += TRUCK_EXTRA_GAP_M
                if name == "truck" and habit == "accel":
                    value *= TRUCK_ACCEL_SHARE
                values[f"classes.{name}.{key}"] = f"{round(value, 2):g} {unit}".strip()
        if self.desired_speed:
            spread = min(self.habits["speed_spread"], self.desired_speed / 4)
            speeds = f"{{normal: [{self.desired_speed:.1f} km/h, {spread:.1f} km/h]}}"
            values["classes.car.following.desired_speed"] = speeds
        if not self.counts_trucks:
            values["classes.truck.share"] = f"{self.truck_share:.3f}"
        return values

    def section_values(
        self, corridor: Corridor, incidents: Sequence[Incident] = ()
    ) -> dict[str, dict[str, str]]:
        """The factors of each section, by its name."""
        gaps = self.time_gap_factors(self.capacities)
        sections = {
            f"zone_{number}": {"speed_factor": f"{speed:.3f}", "time_gap_factor": f"{gap:.3f}"}
            for number, (speed, gap) in enumerate(zip(self.speed_factors, gaps, strict=True), 1)
        }
        beyond = np.clip(gaps[-1] * self.manner.beyond * self.beyond_factor, 0.1, 10)
        sections["beyond"] = {"time_gap_factor": f"{beyond:.3f}"}
        for number, incident in enumerate(incidents, 1):
            flow = self.incident_factor * max(incident.flow, 1) / corridor.lanes[incident.station]
            gap = self.time_gap_factors(np.array(flow), Incident.PASSED_KM_H)
            factor = min(gap / gaps[incident.station], 10)
            sections[f"incident_{number}"] = {"time_gap_factor": f"{factor:.3f}"}
        return sections

    def values(self, corridor: Corridor, incidents: Sequence[Incident] = ()) -> dict[str, str]:
        """All of it, by the keys of --set."""
        return self.class_values() | {
            f"road.sections.{name}.{key}": value
            for name, factors in self.section_values(corridor, incidents).items()
            for key, value in factors.items()
        }


def _capacities(corridor: Corridor, manner: Manner) -> Floats:
    """A queue's head carries what it discharged. Any other place carries a margin more than it, or
    the place before it, ever did; and no less than the heads."""
    queues, peaks = corridor.queues, corridor.peak_flows / corridor.lanes
    headship = (queues.recovery / max(queues.recovery.max(), LEAST_RECOVERY)) ** 2
    heads = np.fmax(queues.discharge / corridor.lanes, manner.head_floor * peaks)
    heads *= np.where(corridor.has_merge, 1, manner.plain_head)
    doubt = max(1 - headship.max(), 0)
    usual = np.average([*heads, USUAL_LANE_VEH_H], weights=[*headship, doubt])
    elsewhere = np.maximum(manner.margin * np.maximum(peaks, np.append(0, peaks[:-1])), usual)
    return np.asarray(headship * heads + (1 - headship) * elsewhere)


def first_guess(corridor: Corridor, drivers: str, manner: Manner | None = None) -> Tuning:
    """From the loops alone, with no simulation."""
    manner = manner or (ROLLING if corridor.queues.are_rolling else STOP_AND_GO)
    trucks = manner.truck_share if corridor.truck_share is None else corridor.truck_share
    desired, factors = None, np.ones_like(corridor.lanes, dtype=float)
    if np.isfinite(corridor.free_speeds).any():
        top, share = np.nanmax(corridor.free_speeds), min(trucks, 0.5)
        cars = (top - share * min(DRIVERS[drivers][1], top)) / (1 - share)
        desired = float(np.clip(manner.pace * cars, 30, 200))
        factors = np.nan_to_num(corridor.free_speeds / top, nan=1).clip(0.3)
    return Tuning(
        drivers,
        manner,
        manner.habits,
        desired,
        trucks,
        corridor.truck_share is not None,
        _capacities(corridor, manner),
        factors,
    )
