"""What a loop file does not say itself: as the user gives it, and as its publisher is known for."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from os import PathLike
from zoneinfo import ZoneInfo

from kilopost.errors import InputError
from kilopost.readers.loop_file import header
from kilopost.readers.loop_file.roles import MEASURES
from kilopost.text.dates import ORDERS

SIDES = ("slow", "fast")


@dataclass(frozen=True)
class LoopFormat:
    """What a file does not say about itself."""

    columns: Mapping[str, str] = field(default_factory=dict)  # {"speed": "V_avg"}
    units: Mapping[str, str] = field(default_factory=dict)  # {"speed": "mph"}
    encoding: str | None = None
    decimal: str | None = None  # "." or ","
    missing: tuple[str, ...] = ()  # further cells that mean no value, such as "-1"
    stamped_at_end: bool = False  # a row's time is when its period ends
    decreasing: bool = False  # traffic runs toward lower kiloposts; they are mirrored
    direction: str | None = None  # the one to read, of a file that has both
    lanes: Mapping[str, str] = field(default_factory=dict)  # {"0": "total"}; or "lane", "skip"
    stations: str | PathLike[str] | None = None  # the table that gives each id its position
    road: str | None = None  # the one to read, of a file that has several
    increasing: bool = False  # toward higher kiloposts, whatever the publisher's rule
    lane_one: str | None = None  # the side from which lanes are numbered
    timezone: str | None = None  # the road's, such as "Europe/Berlin"
    date_order: str | None = None  # "dmy", "mdy" or "ymd"
    interval: float | None = None  # s that a row covers
    holds: Mapping[str, str] = field(default_factory=dict)  # {"a.csv": "speed"}

    def check(self) -> None:
        header.check_options(self.columns, self.units)
        for given, choices in (
            (self.decimal, (".", ",")),
            (self.lane_one, SIDES),
            (self.date_order, ORDERS),
            *((role, MEASURES) for role in self.holds.values()),
        ):
            if given is not None and given not in choices:
                raise InputError(f"'{given}' is none of {header.listed(choices)}")
        if self.increasing and self.decreasing:
            raise InputError("give --increasing or --decreasing, not both")
        if self.interval is not None and not self.interval >= 1:
            raise InputError("the interval must be 1 s or more")
        try:
            ZoneInfo(self.timezone or "UTC")
        except (KeyError, ValueError, OSError) as error:
            cause = f"'{self.timezone}' is no time zone, such as Europe/Berlin or America/Chicago"
            raise InputError(cause) from error


@dataclass(frozen=True)
class Habits:
    """What holds for all of a publisher's files. The user's options come first."""

    publisher: str = ""
    period: float | None = None  # s, for a file with rows for just one time
    timezone: str | None = None
    date_order: str | None = None
    usual_date_order: str | None = None  # of files that spreadsheets often save in another
    lane_one: str | None = None
    falling: tuple[str, ...] = ()  # the directions in which its posts fall
    whole_stations: bool = True  # an id is a carriageway's, not one lane's
    positions_in: str = ""  # where it publishes them
