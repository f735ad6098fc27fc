"""The modules of kilopost.loops, used as scripts for the first release use them."""

import importlib

import numpy as np
import pandas as pd
import pytest
from kilopost.loops.cells import Cells, LoopFormat
from kilopost.loops.lanes import carriageway
from kilopost.loops.times import read_times
from numpy.testing import assert_allclose

from kilopost import InputError
from kilopost.loops import days, header, sheet

NAMES = {
    "cells": "HEADER_WITHIN_ROWS MOST_PROBLEMS MOST LoopFormat Cells",
    "days": "split_date day_numbers past_midnight unclear_day",
    "header": "PER_PERIOD CLOCK FLOW_ROLES squash Role ROLES REQUIRED Column candidates "
    "with_units_row split_unit check_options resolve",
    "lanes": "KINDS check_options carriageway",
    "read": "MOST_CELLS read_loops",
    "sheet": "LARGEST_BYTES DELIMITERS read_text Row rows parse_number decimal_mark",
    "times": "Times read_times",
}
LANES = """Morning counts
time;km;lane;count;speed;HGV %;dir;road
;;;veh;km/h;;;
6:00;1,5;1;100;80;20;up;A5
6:00;1,5;2;50;110;0;up;A5
6:00;1,5;1;7;70;0;down;A5
6:05;1,5;1;60;90;10;up;A5
6:05;1,5;2;-;100;0;up;A5
"""


def readings(cells):
    times = read_times(cells, at_end=False)
    counted = np.full(len(cells.rows), times.period)
    roles = cells.columns.keys() - {"time", "lane", "direction"}
    rows = pd.DataFrame({"step": times.steps} | {r: cells.numbers(r, counted) for r in roles})
    return rows.assign(lane=cells.text("lane") if "lane" in cells.columns else "all")


@pytest.mark.parametrize("name", NAMES)
def test_every_name_is_at_its_path(name):
    module = importlib.import_module(f"kilopost.loops.{name}")
    assert set(NAMES[name].split()) <= set(dir(module))


def test_cells_are_those_of_one_direction_in_their_units():
    cells = Cells(text=LANES, form=LoopFormat(direction="up"))
    assert [row.line for row in cells.rows] == [4, 5, 7, 8]
    assert (cells.decimal, cells.unused, cells.text("lane")) == (",", ("road",), list("1212"))
    assert_allclose(cells.numbers("flow", np.array([300, 600, 300, 300])), [1200, 300, 720, np.nan])
    with pytest.raises(InputError, match=r"^line 6: .*'down' is a second direction"):
        Cells(LANES, LoopFormat())


def test_problems_gather_until_they_are_checked():
    cells = Cells("time,km,vph,kph\n6:00,1,x,90\n6:05,1\n6:10,1,900,400\n", LoopFormat())
    assert_allclose(cells.numbers("speed", np.ones(2)), [90, np.nan])
    cells.complain("flow", 0, "is odd")
    with pytest.raises(InputError) as error:
        cells.check()
    assert str(error.value).splitlines() == [
        "line 2: vph: 'x' is odd",
        "line 3: 2 fields, but the header has 4",
        "line 4: kph: '400' is out of range; check the unit, or list it in --missing",
    ]


@pytest.mark.parametrize(
    ("first", "second", "at_end", "begin", "stamps"),
    [
        ("2024-03-01 23:55", "2024-03-02 0:00", False, 86100, [86100, 86400]),
        ("23:55", "0:00", True, 85800, [86100, 86400]),
        ("0:00", "0:05", True, 86100, [0, 300]),
    ],
)
def test_times(first, second, at_end, begin, stamps):
    cells = Cells(f"time,km,vph,kph\n{first},1,600,90\n{second},1,600,90\n", LoopFormat())
    times = read_times(cells, at_end=at_end)
    assert (times.begin, times.period) == (begin, 300)
    assert (list(times.stamps), list(times.steps)) == (stamps, [0, 1])


def test_lanes_are_summed_or_skipped():
    cells = Cells(LANES, LoopFormat(direction="up"))
    whole = carriageway(cells, readings(cells), kinds={})
    assert_allclose(
        whole[["step", "position", "flow", "speed", "truck_flow", "lanes"]],
        [[0, 1500, 1800, 90, 240, 2], [1, 1500, np.nan, 90, np.nan, 2]],
    )
    assert list(carriageway(cells, readings(cells), {"2": "skip"}).flow) == [1200, 720]


def test_a_flow_per_lane_is_multiplied_and_keeps_its_row():
    text = "time,km,flow (veh/h/lane),kph,lanes\n6:00,1,600,90,3\n6:05,1,500,80,2\n"
    cells = Cells(text, LoopFormat())
    whole = carriageway(cells, readings(cells).assign(mark=["a", "b"]), {})
    assert (list(whole.flow), list(whole.mark)) == ([1800, 1000], ["a", "b"])


def test_headings_and_their_roles():
    found = header.candidates(["id", "time", "km", "count", "Speed (m/s)"], chosen={})
    factors = {role: column.factor for role, column in header.resolve(found, {}, {}).items()}
    assert factors == {"time": None, "position": 1000, "flow": header.PER_PERIOD, "speed": 3.6}
    position = header.ROLES["position"]
    assert (position.units["mi"], position.example) == (1609.344, "km")
    assert header.ROLES["time"].units["hhmm"] == header.CLOCK


def test_dates_and_numbers():
    assert days.split_date("2024-03-01 6:30") == ("2024-03-01", "6:30")
    assert days.day_numbers(["45352"]) == {"45352": 45352}
    assert days.day_numbers(["0001-02-01"]) == {"0001-02-01": 32}
    assert sheet.parse_number(cell="1.234,5", decimal=",") == 1234.5
