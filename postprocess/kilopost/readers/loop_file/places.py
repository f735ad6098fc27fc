"""Which stations are read: those that have a position, on one road and in one direction."""

import re
from dataclasses import dataclass, field
from pathlib import Path, PurePath
from typing import NamedTuple

from kilopost.errors import InputError
from kilopost.readers.loop_file import stations
from kilopost.readers.loop_file.form import LoopFormat
from kilopost.readers.loop_file.header import listed, no_column
from kilopost.readers.loop_file.log import Log, Origin
from kilopost.readers.loop_file.roles import squash
from kilopost.readers.loop_file.stations import Station, same_direction, same_id
from kilopost.readers.loop_file.table import Table
from kilopost.readers.sheet import FileError
from kilopost.text.characters import is_summary, plain


class Label(NamedTuple):
    """What a row says of its place, by role."""

    station: str
    position: str
    kind: str
    road: str
    direction: str
    bearing: str


@dataclass(frozen=True)
class Place:
    name: str
    kind: str
    direction: str
    falls: bool  # its posts, along the road
    listed: Station | None


def _is_road(wanted: str, road: str) -> bool:
    """`I-880` is also `880`, but `A8` is not `B8`."""
    first, second = squash(wanted), squash(road)
    return first == second or any(
        a.isdecimal() and re.fullmatch(rf"\D*0*{a}", b)
        for a, b in ((first, second), (second, first))
    )


@dataclass
class Choice:
    """The roads or the directions that rows have, each with its first file and line."""

    role: str
    wanted: str | None
    seen: dict[str, tuple[str, int]] = field(default_factory=dict)
    taken: dict[str, str] = field(default_factory=dict)  # as written, by their one spelling

    def fits(self, *names: str) -> bool:
        if self.wanted is None or not names[0]:
            return True
        if self.role == "road":
            return any(_is_road(road, names[0]) for road in (self.wanted, *self.wanted.split(",")))
        return same_direction(plain(self.wanted)) in map(same_direction, names)

    def takes(self, where: tuple[str, int], *names: str) -> bool:
        """With none wanted, rows of a second one are dropped, as `check` will refuse them."""
        name = names[0].casefold()
        self.seen.setdefault(name, where)
        if not name or not self.fits(*names):
            return not name
        self.taken.setdefault(spelt := same_direction(name), name)
        return self.wanted is not None or spelt == next(iter(self.taken))

    def check(self, log: Log) -> None:
        found = [name for name in self.seen if name]
        names = listed(
            sorted(found, key=lambda name: name.zfill(8)) if self.role == "road" else found, 60
        )
        if self.wanted is not None and not self.taken:
            cause = f"no row has the {self.role} '{self.wanted}'; the file has {names}"
            raise InputError(cause if found else no_column(self.role))
        if len(self.taken) > 1 and not (self.role == "road" and "," in (self.wanted or "")):
            second = list(self.taken.values())[1]
            cause = f"'{second}' is a second {self.role}; choose one of {names} with --{self.role}"
            log.problem(*self.seen[second], cause)
        elif "" in self.seen and len(set(map(same_direction, found))) > 1:
            log.problem(*self.seen[""], f"the {self.role} is empty; write it in every row")
        log.check()


class Places:
    def __init__(self, form: LoopFormat, log: Log) -> None:
        self.form, self.log = form, log
        self.table = stations.read_stations(Path(form.stations), form, log) if form.stations else {}
        self.roads, self.directions = (
            Choice("road", form.road),
            Choice("direction", form.direction),
        )
        self.found: list[Place] = []
        self.unplaced: dict[str, None] = {}
        self.beside: dict[str, None] = {}
        self.first_unplaced: tuple[Table, Origin] | None = None

    def is_listed(self, name: str) -> bool:
        return same_id(name) in self.table

    def id_of(self, table: Table) -> str:
        """Of the one station of a file that names none: a listed id in the file's name."""
        file = PurePath(table.name).name.partition("[")[0]
        stem = re.sub(r"(\.[a-zA-Z]+)+$", "", file)
        for names in ([file], [stem], re.findall(r"[^\W_]+", stem), self.table):
            if len(known := set(filter(self.is_listed, names))) == 1:
                return known.pop()
        return stem

    def _entry(self, name: str, direction: str) -> Station | None:
        entries, own = self.table.get(same_id(name), []), same_direction(direction)
        for wanted in (own, same_direction(self.form.direction or "") if not own else None):
            if same := [entry for entry in entries if same_direction(entry.direction) == wanted]:
                return same[0]
        if len(entries) > 1 and not own:
            raise InputError(f"'{name}' is listed in two directions; choose one with --direction")
        if len(entries) != 1 or (
            own.isdecimal() and same_direction(entries[0].direction).isdecimal()
        ):
            return None
        return entries[0]

    def index(self, label: Label, table: Table, origin: Origin, line: int) -> int:
        """The place's index in `found`, or -1 if its rows are not to be read."""
        name = label.station or label.position
        entry = self._entry(name, label.direction)
        if not entry and is_summary(label.position or name) and " " not in name:
            return -1
        road = label.road or (entry.road if entry else "")
        direction = label.direction or (entry.direction if entry else "")
        is_wanted = self.roads.fits(road) and self.directions.fits(direction, label.bearing)
        has_position = label.position or (
            "position" in origin.columns and not origin.habits.publisher
        )
        if not (entry if self.table else has_position):
            if is_wanted or not self.table:
                self.unplaced[name] = None
            self.first_unplaced = self.first_unplaced or (table, origin)
            return -1
        written = (entry and entry.kind) or label.kind
        if (kind := stations.KINDS.get(squash(written))) is None:
            self.log.problem(table.name, line, f"'{written}' {stations.NO_KIND}")
        elif kind == "other" and is_wanted:
            self.beside[name] = None
        where = (table.name, line)
        if kind in (None, "other") or not self.roads.takes(where, road):
            return -1
        if not self.directions.takes(where, direction, label.bearing):
            return -1
        falling = entry.falling if entry else origin.habits.falling
        if not entry and "position" in origin.columns:
            falling += stations.falling_under(origin.columns["position"])
        way = same_direction(direction or self.form.direction or "")
        self.found.append(Place(name, str(kind), way, way in falling, entry))
        return len(self.found) - 1

    def _ask_for_positions(self, table: Table, origin: Origin) -> FileError:
        ids = listed(self.unplaced, 8)
        if self.table:
            return FileError(
                f"{self.form.stations}: lists none of the stations that are wanted of {table.name}"
                f"{f' ({ids})' if ids else ''}; its ids are {listed(self.table, 8)}"
            )
        ask = f"give --stations TABLE, {origin.habits.positions_in or stations.SHAPE}"
        if not origin.habits.publisher:
            ask = f"{no_column('position')}, or {ask}. The headings are {listed(table.head.cells)}"
        lack = f"the positions of the stations {ids} are missing"
        return FileError(f"{table.name}:{max(table.head.line, 1)}: {lack}: {ask}")

    def check(self) -> None:
        """Once every file is read."""
        self.log.check()
        unknown = self.first_unplaced
        if unknown and not (self.roads.seen and (self.table or unknown[1].habits.publisher)):
            raise self._ask_for_positions(*unknown)
        self.roads.check(self.log)
        self.directions.check(self.log)
        for names, why in (
            (self.unplaced, "have no position (see --stations)"),
            (self.beside, "are neither on the main carriageway nor on a ramp"),
        ):
            if names:
                self.log.note(f"left out, as they {why}: {listed(names, 8)}")
