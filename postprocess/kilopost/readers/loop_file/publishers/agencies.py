"""The layouts of NDW, WebTRIS, JARTIC, BASt, Tennessee's radars and SUMO's loops."""

import re
from collections.abc import Iterator, Mapping
from functools import cache

from kilopost.errors import InputError
from kilopost.readers.loop_file.form import Habits
from kilopost.readers.loop_file.publishers.layout import Context, Layout, having
from kilopost.readers.loop_file.roles import squash
from kilopost.readers.loop_file.stations import KINDS, same_id
from kilopost.readers.loop_file.table import Table
from kilopost.text.clock import parse_clock
from kilopost.text.dates import split_date
from kilopost.text.numbers import parse_number
from kilopost.units import DAY_S, format_clock

Cells = Mapping[str, str]
Rows = Iterator[list[str]]

# Rijkswaterstaat names a site by road, carriageway and hectometre: 0131hrr0132ra. Posts rise along
# the right carriageway (Re), whose exit is slip road a and entry b; c and d are those of the left.
_RWS_SITE = re.compile(r"(\d{3})\d([a-z]{3})(\d{4})ra")
_RWS_CARRIAGEWAYS = {
    "hrr": ("mainline", "Re"),
    "hrl": ("mainline", "Li"),
    "vwa": ("off-ramp", "Re"),
    "vwb": ("on-ramp", "Re"),
    "vwc": ("off-ramp", "Li"),
    "vwd": ("on-ramp", "Li"),
}


def _value(cell: str, *, is_bad: bool = False) -> str:
    """Publishers write -1 for no value."""
    return "" if is_bad or cell.startswith("-") else cell


def _first(table: Table) -> tuple[Cells, Table]:
    rows, table = table.peeked()
    cells = rows[0].cells if rows else []
    return dict(zip(map(squash, table.head.cells), cells, strict=False)), table


def _ndw(table: Table, context: Context) -> Table:
    @cache
    def site(name: str, carriageway: str, road: str, bearing: str) -> list[str]:
        stated = KINDS.get(squash(carriageway), "other")
        if not (code := _RWS_SITE.search(name)):
            return [name, "", stated, road, bearing, ""]
        kind, side = _RWS_CARRIAGEWAYS.get(code[2], ("other", ""))
        kind = stated if side and stated.endswith("ramp") else kind
        return [name, f"{int(code[3])}e-1", kind, road or f"A{int(code[1])}", side, bearing]

    def measured(row: Cells, what: str) -> str:
        has_error = row.get(f"dataerror{what}", "").casefold() in ("1", "1.0", "true")
        is_unused = row.get(f"gebruikteminuten{what}") in ("0", "0.0", "0,0")
        return _value(row.get(f"gem{what}", ""), is_bad=has_error or is_unused)

    def convert(row: Cells) -> Rows:
        if row.get("voertuigcategorie", "") in ("anyVehicle", ""):  # the others are parts of it
            lane = row.get("rijstrookrijbaan", "")
            words = ("idmeetlocatie", "specifiekebaan", "wegnummervild", "rijrichting")
            yield [
                row["startmeetperiode"],
                *site(*(row.get(word, "") for word in words)),
                "all" if lane.startswith("allLanes") else lane,
                row.get("totaalaantalrijstroken", ""),
                *(measured(row, what) for what in ("intensiteit", "snelheid")),
            ]

    first, table = _first(table)
    begin, end = (
        parse_clock(split_date(first.get(f"{w}meetperiode", ""))[1]) for w in ("start", "eind")
    )
    period = None if begin is None or end is None else (end - begin) % DAY_S
    habits = Habits("NDW", period, "Europe/Amsterdam", "dmy", lane_one="fast", falling=("li",))
    headings = "time station km kind road direction bearing lane lanes flow_veh_h speed_km_h"
    return table.rewritten(context.log, headings, convert, habits)


def _webtris(table: Table, context: Context) -> Table:
    """The daily report, or a site's own. A row has the last minute of its quarter of an hour."""
    if "totalvolume" in map(squash, table.head.cells):
        words, unit = ("reportdate", "timeperiodending", "totalvolume", "avgmph"), "mph"
        long, site = ["6611160cm", "1160cm"], []
    else:
        words, unit = ("localdate", "localtime", "totalcarriagewayflow", "speedvalue"), "km_h"
        long = ["totalflowvehicles661m116m", "totalflowvehiclesabove116m"]
        site = [cell for row in table.above[1:2] for cell in row.cells[1:2]]  # its legacy id
    is_named = "sitename" in map(squash, table.head.cells) or bool(site)

    def convert(row: Cells) -> Rows:
        date, time, flow, speed = (row.get(word, "") for word in words)
        if (seconds := parse_clock(time)) is None:
            raise InputError(f"'{time}' is not a time such as 06:14:00")
        counts = [parse_number(row.get(word, "")) for word in long]  # of vehicles over 6.6 m
        trucks = "" if None in counts else f"{sum(filter(None, counts)):.0f}"
        name = [row["sitename"]] if "sitename" in row else site
        yield [date, format_clock(seconds // 900 * 900), flow, speed, trucks, *name]

    headings = f"date time flow_veh_15min speed_{unit} truck_flow_veh_15min" + " station" * is_named
    habits = Habits("WebTRIS", 900, date_order="dmy")
    return table.rewritten(context.log, headings, convert, habits)


def _jartic(table: Table, context: Context) -> Table:
    """Its distance is from the end of a link of a map that is sold apart, so is no position."""

    def convert(row: Cells) -> Rows:
        yield [row["時刻"], row["計測地点番号"], _value(row["断面交通量"])]

    return table.rewritten(context.log, "time station count", convert, Habits("JARTIC", 300))


def _bast(table: Table, context: Context) -> Table:
    """A row has both directions, and the hour at which it ends. Each count has a check letter."""

    def count(row: Cells, word: str) -> str:
        return _value(row.get(word, ""), is_bad=row.get(f"k{word}") in ("a", "d", "x"))

    def convert(row: Cells) -> Rows:
        day, hour = same_id(row["datum"]), same_id(row["stunde"])
        if not (hour.isdecimal() and 1 <= int(hour) <= 24):
            raise InputError(f"Stunde: '{hour}' is not an hour from 1 to 24")
        if re.fullmatch(r"\d{3,6}", day):
            day = f"{19 if day.zfill(6) >= '7' else 20}{day.zfill(6)}"
        road = row.get("strklas", "") + row.get("strnum", "")
        for way in (way for way in ("r1", "r2") if f"kfz{way}" in row):
            counts = (count(row, f"{what}{way}") for what in ("kfz", "lkw"))
            yield [day, f"{int(hour) - 1}:00", row["zst"], road, way.upper(), *counts]

    headings = "date time station road direction flow_veh_h truck_flow_veh_h"
    return table.rewritten(context.log, headings, convert, Habits("BASt", 3600))


def _tennessee(table: Table, context: Context) -> Table:
    """Only the labelled data set is known to be of the I-24 westbound, toward Nashville."""
    words = [squash(cell) for cell in table.head.cells]
    units = {"volume": "count", "speed": "speed_mph"}
    lanes = [found for word in words if (found := re.fullmatch(r"(lane\d+)(volume|speed)", word))]
    direction = ["W"] if "crashrecord" in words else []
    if not direction and not (context.form.decreasing or context.form.increasing):
        context.log.note("the file names no direction; if it is south or west, give --decreasing")

    def convert(row: Cells) -> Rows:
        values = (_value(row[lane[0]]) for lane in lanes)
        yield [row["unixtime"], row["milemarker"], *direction, *values]

    headings = [
        "unix_time milepost",
        *["direction"][: len(direction)],
        *(f"{c[1]}_{units[c[2]]}" for c in lanes),
    ]
    habits = Habits("Tennessee's RDS", 30, "America/Chicago", lane_one="fast", falling=("w",))
    return table.rewritten(context.log, " ".join(headings), convert, habits)


def _sumo(table: Table, context: Context) -> Table:
    """A loop is one lane's: `north_0` is lane 0 of `north`, unless the table has it whole."""

    @cache
    def place(name: str) -> tuple[str, str]:
        station, _, lane = name.rpartition("_")
        if not (station and lane.isdecimal()):
            return name, "all"
        return name if context.is_listed(name) else station, lane

    def convert(row: Cells) -> Rows:
        yield [row["begin"], *place(row["id"]), row["flow"], _value(row["speed"])]

    first, table = _first(table)
    begin, end = (
        parse_clock(c := first.get(w, "")) or parse_number(c) or 0 for w in ("begin", "end")
    )
    habits = Habits("SUMO's loops", end - begin, whole_stations=False)
    return table.rewritten(context.log, "time_s station lane flow_veh_h speed_m_s", convert, habits)


LAYOUTS = (
    Layout(having("idmeetlocatie startmeetperiode gemintensiteit"), _ndw),
    Layout(having("reportdate timeperiodending totalvolume"), _webtris),
    Layout(having("localdate localtime totalcarriagewayflow"), _webtris),
    Layout(having("時刻 計測地点番号 断面交通量"), _jartic),
    Layout(having("zst datum stunde kfzr1"), _bast),
    Layout(having("unixtime milemarker lane1volume"), _tennessee),
    Layout(having("begin id nvehcontrib flow speed"), _sumo),
)
