"""Loop files as people save them."""

import re

import numpy as np
import pytest
from numpy.testing import assert_allclose

from kilopost import InputError
from kilopost.readers.loop_file import LoopFormat, read_loops

PLAIN = """time,km,flow_veh_h,speed_km_h
6:00,1.5,1200,100.5
6:00,2.25,1260,90
6:05,1.5,0,
6:05,2.25,600,45.5
"""
ROWS = PLAIN.partition("\n")[2]
GERMAN = "Zeit;Position (km);Verkehrsstärke (Kfz/h);Geschwindigkeit [km/h]\n" + ROWS.replace(
    ",", ";"
).replace(".", ",").replace("1200", "1.200")
JAPANESE = "東名高速 上り\n\n時刻,キロポスト,交通量（台/時）,平均速度［km/h］\n" + ROWS.replace(
    "1200", "１２００"
).replace("6:05", "6時05分")
FORMS = {
    "plain": PLAIN.encode(),
    "kiloposts with their unit": PLAIN.replace(",km,", ",キロポスト(km),").encode(),
    "byte-order mark": PLAIN.encode("utf-8-sig"),
    "utf-16 with tabs": PLAIN.replace(",", "\t").encode("utf-16"),
    "utf-16 without a mark": PLAIN.encode("utf-16-be"),
    "crlf and blank rows": PLAIN.replace("\n", "\r\n,,,\r\n\r\n").encode(),
    "windows-1252": GERMAN.encode("cp1252"),
    "shift_jis": JAPANESE.encode("cp932"),
    "capitals": PLAIN.upper().replace("SPEED_KM_H", "Speed (kph)").encode(),
    "title": f"Loops, site 4; June\n{PLAIN}".encode(),
    "reversed columns": "\n".join(",".join(r.split(",")[::-1]) for r in PLAIN.split()).encode(),
    "units in a row": f"time,position,flow,speed\n-,km,[1/h],km/h\n{ROWS}".encode(),
    "units in cells": PLAIN.replace("2.25", "2250 m").replace("90", "25m/s").encode(),
    "a rare unit": PLAIN.replace("speed_km_h", "speed_kmph").replace("2.25", "2.25 キロ").encode(),
    "a rare unit beside a common one": PLAIN.replace("\n", ",7\n")
    .replace("_h,7", "_h,flow (veh/day)")
    .encode(),
    "thousands": PLAIN.replace("1200", '"1,200"').encode(),
    "minutes": PLAIN.replace("time", "minute")
    .replace("6:00", "360")
    .replace("6:05", "365")
    .encode(),
    "dates": PLAIN.replace("6:0", "2001-06-11T06:0").encode(),
    "twelve hours": re.sub(r"(6:0.)", r"6/11/2001 \1:00 AM", PLAIN).encode(),
    "month names": PLAIN.replace("6:0", "1 Mar 2024 6:0").encode(),
    "periods": PLAIN.replace("6:05", "6:05～6:10").replace("6:00", "6:00-6:05").encode(),
    "header as a comment": f"# {PLAIN}#6:10,1.5,60,80\n".encode(),
    "comment like a header": f"# time, km, count, mph\n{PLAIN}".encode(),
    "page breaks in the title": f"Loops\f\fJune\n{PLAIN}".encode(),
    "a rule under the header": PLAIN.replace("_h\n", "_h\n,--,--,--\n").encode(),
    "fenced": f"```csv\n{PLAIN}```\n".encode(),
    "totals": f"{PLAIN}6:05,Total,600,\nDaily total,3060\n合計,,3060,\n".encode(),
    "a comma ends each row": ("time,km,vph,kph\n" + ROWS.replace("\n", ",\n")).encode(),
    "chainage": PLAIN.replace(",km,", ",Chainage,")
    .replace(",1.5,", ",1+500,")
    .replace("2.25", "K2+250")
    .encode(),
    "counts in five minutes": PLAIN.replace("flow_veh_h", "Flow (Veh/5 Minutes)")
    .replace("1200", "100")
    .replace("1260", "105")
    .replace("600", "50")
    .encode(),
    "digits for date and time": PLAIN.replace("6:0", "20240301060").encode(),
    "other columns": PLAIN.replace("\n", ",a,b,50%\n")
    .replace("_h,a,b,50%", "_h,kind,id,% observed")
    .encode(),
    "counts": PLAIN.replace("flow_veh_h", "count")
    .replace("1200", "100")
    .replace("1260", "105")
    .replace("600", "50")
    .encode(),
}


@pytest.fixture
def read(tmp_path):
    def from_text(content, **form):
        path = tmp_path / "loops.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_loops(path, LoopFormat(**form))

    return from_text


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_loops(read, form):
    loops = read(FORMS[form])
    assert (loops.begin, loops.period, list(loops.positions)) == (21600, 300, [1500, 2250])
    assert_allclose(loops.flow, [[1200, 1260], [0, 600]])
    assert_allclose(loops.speed, [[100.5, 90], [np.nan, 45.5]])


def test_its_own_table_reads_back(read):
    loops = read(PLAIN)
    assert read(loops.table().to_csv(index=False)).table().equals(loops.table())


def test_options_name_columns_units_and_conventions(read):
    loops = read(
        "when,post,n,V_avg\n6:01,10,30,50\n6:02,10,-1,-1\n6:01,9,20,60\n",
        columns={"time": "when", "position": "post", "flow": "n", "speed": "v avg"},
        units={"position": "mi", "flow": "veh", "speed": "mph"},
        missing=("-1",),
        stamped_at_end=True,
        decreasing=True,
    )
    assert loops.begin == 21600
    assert_allclose(loops.positions, [14484.096, 16093.44])
    assert_allclose(loops.flow, [[1800, 1200], [np.nan, np.nan]])
    assert_allclose(loops.speed[0], [80.4672, 96.56064])


def test_lanes_are_summed_and_a_missing_lane_is_no_low_flow(read):
    loops = read(
        "time,km,lane,flow_veh_h,speed_km_h,Trucks (%)\n"
        "6:00,1,1,600,80,50\n6:00,1,2,1800,120,0 %\n6:01,1,1,600,80,10\n"
    )
    assert_allclose(loops.flow[:, 0], [2400, np.nan])
    assert (loops.speed[0, 0], loops.truck_flow[0, 0], loops.lanes[0]) == (110, 300, 2)


def test_a_station_without_totals_has_its_lanes_summed(read):
    rows = ["1,1,600,80", "1,2,600,80", "1,計,1200,80", "2,1,500,90", "2,2,400,90"]
    lines = [f"{time},{row}\n" for time in ("6:00", "6:01") for row in rows]
    loops = read("time,km,lane,flow_veh_h,speed_km_h\n" + "".join(lines))
    assert loops.flow.tolist() == [[1200, 900]] * 2


@pytest.mark.parametrize(
    "days",
    [
        ("2024/2/29", "2024/3/1"),
        ("29/02/2024", "01/03/2024"),
        ("2/29/2024", "3/1/2024"),
        ("01.02.2024", "02.02.2024"),
        ("29-Feb-24", "1-Mar-24"),
        ("20240229", "20240301"),
        ("45351", "45352"),
        ("", ""),
    ],
)
def test_times_go_on_past_midnight(read, days):
    text = PLAIN.replace("6:00", f"{days[0]},23:55").replace("6:05", f"{days[1]},0:00")
    loops = read(f"date,{text}")
    assert list(loops.times) == [86100, 86400]
    assert loops.flow.tolist() == [[1200, 1260], [0, 600]]


@pytest.mark.parametrize("hours", [[*range(10, 24), *range(6, 10)], [*range(23, -1, -1)]])
def test_rows_in_another_order_stay_on_their_day(read, hours):
    loops = read("time,km,count,kph\n" + "".join(f"{hour}:00,1,{hour},90\n" for hour in hours))
    assert (loops.begin, list(loops.flow[:, 0])) == (3600 * min(hours), sorted(hours))


def test_a_period_that_ends_at_midnight_begins_the_day_before(read):
    text = PLAIN.replace("6:0", "0:0")
    assert list(read(text, stamped_at_end=True).times) == [86100, 86400]


def test_a_missing_mark_is_found_however_it_is_written(read):
    text = "kph,time,km,flow_veh_h\n255.0,6:00,1,60\n#DIV/0!,6:01,1,120\n#N/A,6:02,1,180\n"
    loops = read(text, missing=("255", "#DIV/0!"))
    assert np.isnan(loops.speed).all()
    assert list(loops.flow[:, 0]) == [60, 120, 180]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        (PLAIN.partition("\n")[0], "no rows"),
        (PLAIN.replace("speed_km_h", "speed"), r":1: 'speed' has no unit.*--unit speed="),
        (PLAIN.replace("flow_veh_h", "n"), ":1: no column holds the flow.*'km', 'n', 'speed_km_h'"),
        (PLAIN.replace("flow_veh_h", "flow"), "veh for a count in each period, or veh/h for an"),
        ("time,km,vph,note\n6:00,1,90,\n6:05,1,1,200,\n", ":3: 5 fields.*needs quotes"),
        ("time,km,vph,note\n6:00,1,1,100,\n6:05,1,1,200,\n", ":2: 5 fields.*needs quotes"),
        ("time,km,vph,kph\n6:00,1,90,80\n6:05,1,1,200,\n", ":3: 5 fields.*needs quotes"),
        ("time,km,vph,\n6:00,1,90,\n6:05,1,1,200\n", ":3: 4 fields.*needs quotes"),
        ("time,km,vph,note\n6:00,1,90,a\n6:05,1,90,5,\n", ":3: 5 fields.*needs quotes"),
        ("time,chainage,vph\n6:00,1+500,90\n6:00,2500,90\n", ":3: chainage: '2500' has no unit"),
        ("time,mi,vph\n6:00,1+500,90\n", r":2: mi: '1\+500' is not a number"),
        ("time,km,count\n6:00,1,90\n", "the period is unknown.*--interval"),
        (PLAIN.replace("time,km", "time,km,mile"), "may both hold the position"),
        (PLAIN.replace("_h\n", "_h\n,,,mph\n"), "another unit under it"),
        (PLAIN.replace("90", "fast"), ":3: speed_km_h: 'fast' is not a number"),
        (PLAIN.replace("90", "-1").replace("600", "1e9"), r"(?s):3: .*out of range.*:5: "),
        (PLAIN.replace("100.5", "100,5"), ":2: 5 fields"),
        (PLAIN.replace("100.5", '"100,5"'), ":2: '100,5' has a decimal comma"),
        (PLAIN + "6:05,1.5,60,80\n", ":6: .*twice at km 1.5"),
        (PLAIN + "6:10,1.5,60,80\n6:12,1.5,60,80\n", ":7: .*not a whole number of periods"),
        (PLAIN + "Summer,1,3060,\n", ":6: time: 'Summer' is not a time"),
        (PLAIN.replace("6:0", "36"), ":2: time: '360' has no unit"),
        (PLAIN.replace("6:00", "01/02/2024 6:00").replace("6:05", "02/02/2024 6:00"), "YYYY-MM-DD"),
        ("time;km;flow_veh_h;speed_km_h\n6:00;1;1.200;90\n", ":2: '1.200' may hold decimals"),
        (PLAIN.replace("time", "time (hhmm)").replace("6:", "6"), ":2: .*'600' is not a time"),
        (PLAIN.replace("\n", ",a\n").replace("90,a", '90,"a'), ":3: a quotation mark is never"),
        ('"' + PLAIN, ":1: a quotation mark is never"),
        (PLAIN.replace("\n", ",lane\n").replace("90,lane", "90,"), ":3: lane: '' is empty"),
        (
            "minute,km,count,kph\n0,1,9,90\n1,1,9,90\n2,1,9,90\n3,1,9,90\n"
            "0,2,45,90\n5,2,45,90\n10,2,45,90\n",
            ":6: .*a row every 300 s",
        ),
        (b"PK\x03\x04", "save the sheet as CSV"),
    ],
)
def test_what_is_wrong_or_ambiguous_is_named(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)
