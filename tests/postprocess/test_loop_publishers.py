"""The layouts of known publishers, with invented values; and their real files, if at hand."""

import datetime
import gzip
import json

import numpy as np
import openpyxl
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from kilopost import InputError
from kilopost.readers.loop_file import LoopFormat, read_loops, read_noted

NAN, MPH = np.nan, 1.609344
META = """ID\tFwy\tDir\tState_PM\tAbs_PM\tLength\tType\tLanes\tName
701\t5\tS\tR1.2\t20.5\t.4\tML\t3\tElm St
702\t5\tS\tR0.2\t19.5\t.4\tML\t2\tOak St
703\t5\tS\tR0.7\t20\t\tOR\t1\tAsh St
704\t5\tS\tR1.2\t20.5\t.4\tHV\t1\tElm St
705\t5\tN\tR1.2\t20.5\t.4\tML\t1\tElm St
706\t10\tE\t3\t3\t.4\tML\t1\tFir St
707\t5\tS\tR0.2\t19.5\t.4\tML\t1\tOak St again
708\t5\tS\t\t\t\tFF\t1
"""


@pytest.fixture
def read(tmp_path):
    def from_content(content, stations=None, name="loops", **form):
        path, table = tmp_path / name, tmp_path / "stations.txt"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        table.write_text(stations or "")
        loops, notes = read_noted(path, LoopFormat(stations=stations and table, **form))
        from_content.notes = "\n".join(notes)
        return loops

    return from_content


def posts(loops):
    return [loops.posts.of(position) for position in loops.positions]


def pems_row(time, station, total, speed, *lanes):
    own = [f"10,{flow},.01,{mph},1" for flow, mph in lanes] + [",,,,0"] * (8 - len(lanes))
    observed = 0 if ",N," in station else 100
    whole = f"03/04/2021 {time}:00,{station},.4,30,{observed},{total},.01,{speed}"
    return ",".join([whole, *own]) + "\n"


def test_a_pems_district(read):
    text = "".join(
        pems_row(time, *station)
        for time in ("06:00", "06:05")
        for station in (
            ("707,7,5,S,ML", 1, 50, (1, 50)),
            ("701,7,5,S,ML", 60, 55, (10, 50), (20, 55), (30, 60)),
            ("702,7,5,S,ML", 70, 65, (30, 70), (40, 60)),
            ("703,7,5,S,OR", 10, "", (10, "")),
            ("704,7,5,S,HV", 5, 70, (5, 70)),
            ("705,7,5,N,ML", 9, 70, (9, 70)),
            ("706,7,10,E,ML", 8, 70, (8, 70)),
        )
    )
    packed = gzip.compress(text.encode())
    with pytest.raises(InputError, match=r"--stations TABLE, the district's station metadata"):
        read(packed)
    with pytest.raises(InputError, match="'5', '10' with --road"):
        read(packed, META)
    loops = read(packed, META, road="I-5", direction="south")
    assert (loops.date, loops.begin, loops.period) == (datetime.date(2021, 3, 4), 21600, 300)
    assert (posts(loops), list(loops.lanes)) == ([20.5, 19.5], [3, 2])
    assert_allclose(loops.flow, [[720, 840]] * 2)
    assert_allclose(loops.speed[0], [55 * MPH, 65 * MPH])
    assert_allclose(loops.lane_flow[0], [[360, 240, 120], [480, 360, NAN]])
    ((name, position, joins, flow),) = [vars(ramp).values() for ramp in loops.ramps]
    assert (name, loops.posts.of(position), joins, list(flow)) == ("703", 20, True, [120, 120])
    assert "'704'" in read.notes
    assert "same place: '707'" in read.notes
    assert read(packed, META, road="5", direction="N").posts.mirror_m is None
    assert "nothing was observed at 'mi 20.5'" in read.notes


def test_pems_hours(read):
    rest = "0,0,0,0,0,0,400,.1,60,500,.1,60" + "," * 18
    text = "".join(
        f"03/04/2021 0{h}:00:00,706,7,10,E,ML,.4,9,100,900,.1,60,{rest}\n" for h in (6, 7)
    )
    loops = read(text, META)
    assert (loops.period, loops.flow.tolist(), loops.lane_flow) == (3600, [[900]] * 2, None)


def test_pems_workbooks_with_a_column_for_each_station(tmp_path):
    for name, quantity, values in (("a", "Flow", [100, 200, 10]), ("b", "Speed", [50, 60, None])):
        book = openpyxl.Workbook()
        book.active.append(
            ["5 Minutes", "702-ML", "701-ML", "703-OR", "# Lane Points", "% Observed"]
        )
        for time in ("3/4/2021 23:55", "3/5/2021 0:00"):
            book.active.append([time, *values, 6, 100])
        book.create_sheet("PeMS Report Description").append([None, "Quantity", quantity])
        book.save(tmp_path / f"{name}.xlsx")
    (tmp_path / "meta").write_text(META)
    loops = read_loops(sorted(tmp_path.glob("*.xlsx")), LoopFormat(stations=tmp_path / "meta"))
    assert (loops.date, loops.begin, posts(loops)) == (
        datetime.date(2021, 3, 4),
        86100,
        [20.5, 19.5],
    )
    assert_allclose(loops.flow, [[2400, 1200]] * 2)
    assert_allclose(loops.speed, [[60 * MPH, 50 * MPH]] * 2)
    assert list(loops.ramps[0].flow) == [120, 120]


def test_pems_contours_with_a_row_for_each_station(read):
    head = "Time,Postmile (Abs),Postmile (CA),VDS,AggFlow,# Lane Points,% Observed\n"
    loops = read(head + "06:00,20.5,R1.2,701,100,3,100\n06:05,20.5,R1.2,701,50,3,100\n")
    assert (posts(loops), loops.flow.tolist()) == ([20.5], [[1200], [600]])


def test_a_pems_stations_flows_and_speeds(tmp_path):
    tail = "# Lane Points,% Observed\n03/04/2021 06:00,{},2,100\n"
    flows = "5 Minutes,Lane 1 Flow (Veh/5 Minutes),Lane 2 Flow (Veh/5 Minutes)," + tail.format(
        "30,10"
    )
    speeds = "5 Minutes,Lane 1 Speed (mph),Lane 2 Speed (mph)," + tail.format("40,60")
    for name, text in (("702_q.csv", flows), ("702_v.tsv", speeds.replace(",", "\t")), ("m", META)):
        (tmp_path / name).write_text(text)
    loops = read_loops(tmp_path.glob("702*"), LoopFormat(stations=tmp_path / "m"))
    assert (posts(loops), loops.flow[0, 0], list(loops.lane_flow[0, 0])) == (
        [19.5],
        480,
        [120, 360],
    )
    assert loops.speed[0, 0] == pytest.approx(45 * MPH)


def test_a_pems_report_that_a_spreadsheet_saved_with_the_day_first(read):
    head = "5 Minutes,Flow (Veh/5 Minutes),# Lane Points\n"
    with pytest.raises(InputError, match="--date-order"):
        read(head + "04/03/2021 23:55,1,1\n05/03/2021 0:00,1,1\n", "id,mi\nany,1\n")


def test_ndw(read):
    head = (
        "id_meetlocatie,start_meetperiode,eind_meetperiode,data_error_intensiteit,gem_intensiteit,"
        "gem_snelheid,rijrichting,rijstrook_rijbaan,voertuigcategorie,wegnummer_vild\n"
    )
    rows = [
        ("hrl0305", "0,600,120.5,northBound,lane1,anyVehicle"),
        ("hrl0305", "0,900,90.5,northBound,lane2,anyVehicle"),
        ("hrl0305", "0,100,80,northBound,lane2,greaterThan 12.20"),
        ("hrl0298", "0,0,-1,northBound,lane1,anyVehicle"),
        ("hrl0298", "0,700,95,northBound,lane2,anyVehicle"),
        ("hrl0290", "1,0,-1,westBound,lane1,anyVehicle"),
        ("vwc0301", "0,800,70,westBound,lane1,anyVehicle"),
        ("hrr0305", "0,500,99,southBound,lane1,anyVehicle"),
    ]
    times = "2021-03-04 06:00:00,2021-03-04 06:01:00"
    text = head + "".join(f"RWS01_MONIBAS_0021{site}ra,{times},{rest},A2\n" for site, rest in rows)
    loops = read(text, direction="Li")
    assert (loops.period, posts(loops), list(loops.lanes)) == (60, [30.5, 29.8, 29], [2, 2, 1])
    assert_allclose(loops.flow[0], [1500, 700, NAN])
    assert_allclose(loops.speed[0], [102.5, 95, NAN])
    assert list(loops.lane_flow[0, 0]) == [900, 600]
    assert [(loops.posts.of(r.position), r.joins, r.flow[0]) for r in loops.ramps] == [
        (30.1, False, 800)
    ]
    assert read(text, direction="southBound").flow.tolist() == [[500]]


@pytest.mark.parametrize("saved_as", ["json", "csv", "site report"])
def test_webtris(read, saved_as):
    rows = [
        ("06:14:00", "4", "6", "50", "100"),
        ("06:27:00", "1", "1", "60", "80"),
        ("06:44:00", *[""] * 4),
    ]
    names = ["Time Period Ending", "661 - 1160 cm", "1160+ cm", "Avg mph", "Total Volume"]
    table = pd.DataFrame(rows, columns=names)
    table.insert(0, "Site Name", "M9/1234A")
    table.insert(1, "Report Date", "2021-03-04T00:00:00")
    texts = {
        "json": json.dumps({"Header": {"row_count": 3}, "Rows": table.to_dict("records")}),
        "csv": table.to_csv(index=False).replace("2021-03-04T", "04/03/2021 "),
        "site report": "MIDAS ID, Legacy MIDAS ID, Site Name\nAB12,3001,A site\n\n"
        "Local Date, Local Time,"
        " Total Flow vehicles 6.61m - 11.6m, Total Flow vehicles above 11.6m, Speed Value,"
        " Total Carriageway Flow\n" + "".join(f"2021-03-04,{','.join(row)}\n" for row in rows),
    }
    loops = read(texts[saved_as], "id,km\nM9/1234A,5\n3001,5\n")
    assert (loops.date, loops.begin, loops.period) == (datetime.date(2021, 3, 4), 21600, 900)
    assert_allclose(loops.flow[:, 0], [400, 320, NAN])
    assert_allclose(loops.truck_flow[:, 0], [40, 8, NAN])
    assert loops.speed[0, 0] == pytest.approx(50 if saved_as == "site report" else 50 * MPH)


def test_jartic(read):
    head = "時刻,情報源コード,計測地点番号,計測地点名称,断面交通量,リンク終端からの距離（×10m）\r\n"
    rows = "2021/03/04 06:00,3001,11,北口,30,5\r\n2021/03/04 06:05,3001,11,北口,,5\r\n"
    loops = read((head + rows).encode("cp932"), "id,km\n11,7\n")
    assert posts(loops) == [7]
    assert_allclose(loops.flow[:, 0], [360, NAN])


def test_bast(read):
    text = (
        "TKNR;Zst;Strklas;Strnum;Datum;Fahrtzw;Stunde;KFZ_R1;K_KFZ_R1;KFZ_R2;K_KFZ_R2;Lkw_R1;K_Lkw_R1\n"
        "1000;0815;A;   3;210304;w;24;  300;-;  400;-;   30;-\n"
        "1000;0815;A;   3;210305;w;01;    0;a;  200;s;   -1;x\n"
    )
    with pytest.raises(InputError, match="'r1', 'r2' with --direction"):
        read(text, "id,km\n815,7\n")
    first = read(text, "id,km\n815,7\n", direction="1")
    assert (first.date, first.begin, first.period) == (datetime.date(2021, 3, 4), 82800, 3600)
    assert_allclose([first.flow[:, 0], first.truck_flow[:, 0]], [[300, NAN], [30, NAN]])
    assert list(read(text, "id,km,direction\n815,7,R2\n").flow[:, 0]) == [400, 200]


def test_tennessee(read):
    text = (
        "day,unix_time,milemarker,lane1_speed,lane1_volume,lane2_speed,lane2_volume,crash_record\n"
        "4,1614859200,60.1,70,3.0,50,1.0,0\n4,1614859200,60.6,70,0.0,55,2.0,0\n"
    )
    loops = read(text)  # at 12:00 UTC
    assert (loops.date, loops.begin, loops.period) == (datetime.date(2021, 3, 4), 21600, 30)
    assert (posts(loops), loops.lane_flow[0].tolist()) == ([60.6, 60.1], [[240, 0], [120, 360]])
    assert_allclose(loops.speed[0], [55 * MPH, 65 * MPH])
    assert posts(read(text, increasing=True)) == [60.1, 60.6]


@pytest.mark.parametrize(
    "stations", ["id,m\nup,100\nmid,600\n", "id,m\nup_0,100\nup_1,100\nmid,600\n"]
)
def test_sumo(read, stations):
    loops = [("up_0", 600, 20), ("up_1", 1800, 30), ("mid", 0, -1)]
    intervals = "".join(
        f'<interval begin="{begin}.00" end="{begin + 60}.00" id="{name}" '
        f'nVehContrib="{flow // 60}" flow="{flow}.00" speed="{speed}.00"/>\n'
        for begin in (0, 60)
        for name, flow, speed in loops
    )
    loops = read(f'<?xml version="1.0"?>\n<detector>\n{intervals}</detector>', stations)
    assert (loops.date, loops.period, loops.flow.tolist()) == (None, 60, [[2400, 0]] * 2)
    assert_allclose(loops.speed[0], [99, NAN])
    assert list(loops.lane_flow[0, 0]) == [600, 1800]


@pytest.mark.parametrize(
    ("pattern", "ids", "form", "shape"),
    [
        ("pems_contour_*.xlsx", None, {}, (72, 17)),
        ("d04_*.gz", None, {"direction": "S"}, (1, 1)),
        ("pems_timeseries_speed.tsv", ["any"], {}, (288, 1)),
        ("pems_web_flow.csv", ["any"], {}, (28 * 288, 1)),
        ("ndw_a13_full.csv", [], {}, (96, 2)),
        ("webtris_api.json", ["7639/2"], {}, (200, 1)),
        ("webtris_daily.csv", ["7639/2"], {}, (200, 1)),
        ("jartic_type_b.csv", [1, 2], {}, (2, 2)),
        ("bast_hourly.csv", [9140], {"direction": "R1"}, (1, 1)),
        ("i24_rds.csv", [], {}, (1, 5)),
        ("sumo_e1.xml", ["555-westbound", "556-westbound"], {}, (20, 2)),
    ],
)
def test_the_real_files_load(shared, tmp_path, pattern, ids, form, shape):
    folder, table = shared / "data" / "agencies", tmp_path / "stations.csv"
    table.write_text("id,km\n" + "".join(f"{name},{i}\n" for i, name in enumerate(ids or [])))
    stations = folder / "pems_d04_meta.txt" if ids is None else table if ids else None
    loops = read_loops(folder.glob(pattern), LoopFormat(stations=stations, **form))
    assert loops.flow.shape == shape
    assert np.nanmax([loops.flow, loops.speed]) > 100


def test_real_lanes_add_up_to_their_carriageway(shared):
    lanes, whole = (read_loops(shared / "data" / f"a5_{name}.csv") for name in ("lanes", "loops"))
    part = lanes.between(whole.begin, whole.end).at([lanes.station(x) for x in whole.positions])
    assert_allclose(np.nansum(part.lane_flow, axis=2), whole.flow)
