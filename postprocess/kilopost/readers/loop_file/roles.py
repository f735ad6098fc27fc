"""What a column of a loop file can hold, and the words and units that head each."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction

from kilopost.text import quantities
from kilopost.text.characters import plain

PER_PERIOD = 0.0  # the factor of a count, which the period turns into a flow
CLOCK = -1.0  # the factor of a time that must be written as 6:30
FLOW_ROLES = ("flow", "truck_flow")
MEASURES = ("flow", "speed", "truck_flow", "truck_share")
_COUNTED = re.compile(r"veh(?:per|pro|je)?([1-9]\d*)(\D+)")  # as in `Veh/5 Minutes`


def _words(table: Mapping[str, float]) -> dict[str, float]:
    squashed = {squash(word): factor for words, factor in table.items() for word in words.split()}
    return {word: factor for word, factor in squashed.items() if word}  # `‰` leaves nothing


def squash(text: str) -> str:
    """Only the letters and digits count: `Flow (veh/h)` is `flow_veh_h`."""
    return re.sub(r"[\W_]+", "", plain(text).casefold().replace("%", "percent"))


@dataclass(frozen=True)
class Units:
    """Factors to s, m, veh/h and km/h, by squashed spelling."""

    common: Mapping[str, float] = field(default_factory=dict)
    every: Mapping[str, float] = field(default_factory=dict)
    counts: bool = False  # whether vehicles in any span of time are a unit

    @classmethod
    def of(cls, dimension: str, per_si: Fraction | int, own: Mapping[str, float]) -> "Units":
        """`own` are words that only loop files use."""
        factors = {
            unit: float(unit.in_si * per_si)
            for unit in quantities.UNITS
            if (unit.dimension, unit.basis) == (dimension, "si")
        }
        every = {quantities.in_english(" ".join(u.spellings)): f for u, f in factors.items()}
        return cls(
            _words({u.common: f for u, f in factors.items()} | dict(own)),
            _words(every),
            dimension == "flow",
        )

    def factor(self, word: str) -> float | None:
        counted = self.counts and _COUNTED.fullmatch(quantities.in_english(word))
        if counted and (seconds := _TIMES.common.get(counted[2], 0)) > 0:
            return 3600 / (int(counted[1]) * seconds)
        return self.common.get(word, self.every.get(quantities.in_english(word)))


@dataclass(frozen=True)
class Role:
    """A heading is a name, a unit, or a name and a unit."""

    names: str
    units: Units = Units()
    bare: Mapping[str, float] = field(default_factory=dict)  # headings that imply their unit
    choices: str = ""  # of unit, for a role that needs one
    spare: str = ""  # names that count only where no other column has the role


_TIMES = Units.of("duration", 1, {"時": 3600, "hh:mm hh:mm:ss h:mm": CLOCK})
_LENGTHS, _SPEEDS = Units.of("length", 1, {}), Units.of("speed", Fraction(36, 10), {})
_FLOWS = Units.of("flow", 3600, {"1/h fz/h": 1, "veh vehicles count 台 kfz": PER_PERIOD})
_FLOW_CHOICES = "veh for a count in each period, or veh/h for an hourly rate"
_SHARES = Units.of("fraction", 1, {"fraction": 1})
_HEAVY = (
    "truck trucks hgv hgvs hv heavy heavyvehicle heavyvehicles heavygoodsvehicles lorries "
    "lkw sv schwerverkehr 大型 大型車 貨物車 トラック"
)


def _heavy(kinds: str, units: Units) -> dict[str, float]:
    """Headings such as `HGV %`, `% HGV` and `大型車率(%)`: the unit tells a share from a flow."""
    return {
        heading: factor
        for name in _HEAVY.split()
        for kind in ("", *kinds.split())
        for unit, factor in units.common.items()
        for heading in (name + kind + unit, unit + name + kind, kind + name + unit)
    }


ROLES = {
    "time": Role(
        "time t clock timestamp datetime timeofday begin start starttime "
        "zeit uhrzeit 時刻 時間 日時",
        _TIMES,
        {w: f for w, f in _TIMES.common.items() if f != CLOCK and w != "時間"},  # also "time"
        spare="unixtime timeunix unixtimestamp unix epoch utc timeutc timestamputc datetimeutc "
        "localtime intervalstart periodstart zeitstempel",
    ),
    "position": Role(
        "position pos x location distance station kilopost milepost 位置 距離 地点 キロポスト",
        _LENGTHS,
        {
            **_LENGTHS.common,
            **_words({"kilopost kilometre kilometer キロポスト": _LENGTHS.common["km"]}),
            **_words({"milepost postmile abspm postmileabs milemarker": _LENGTHS.common["mi"]}),
        },
        "km, m, mi or ft",
        "chainage",
    ),
    "flow": Role(
        "flow q totalflow flowrate volume count verkehrsstärke 交通量 流量 台数",
        _FLOWS,
        _words({"count 台数": PER_PERIOD, "veh/h vph": 1}),
        _FLOW_CHOICES,
    ),
    "speed": Role(
        "speed v meanspeed avgspeed averagespeed velocity geschwindigkeit 速度 平均速度",
        _SPEEDS,
        _SPEEDS.common,
        "km/h, mph or m/s",
    ),
    "truck_flow": Role(
        "truckflow trucks truckcount truckvolume heavyflow hgvflow qlkw 大型車交通量 大型車台数",
        _FLOWS,
        _heavy("flow volume count q 交通量 台数", _FLOWS)
        | _words({"truckcount hgvcount 大型車台数": PER_PERIOD}),
        _FLOW_CHOICES,
    ),
    "truck_share": Role(
        "truckshare trucks heavyshare hgvshare lkwanteil 大型車混入率",
        _SHARES,
        _heavy("share ratio rate anteil 率 混入率 比率 割合", _SHARES),
        "% or fraction",
    ),
    "lanes": Role("lanes numberoflanes lanecount fahrstreifenanzahl 車線数"),
    "lane": Role("lane spur fahrstreifen 車線"),
    "date": Role("date day datum 日付 年月日"),
    "direction": Role(
        "direction dir directionoftravel richtung fahrtrichtung "
        "方向 上下 上下線 上下別 上下区分 上り下り",
    ),
    "station": Role(
        "id stationid site siteid sitename detector detectorid sensor sensorid loop loopid vds "
        "zst zählstelle messstelle 地点番号 計測地点番号 観測地点"
    ),
    "kind": Role("kind stationtype lanetype"),
    "road": Role("road route fwy freeway highway straße 路線 路線名"),
    "bearing": Role("bearing"),  # another name for the direction
    "observed": Role("percentobserved", _SHARES),
}
REQUIRED = ("time", "position", "flow", "speed")
