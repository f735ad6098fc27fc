"""Loop data in other shapes: ids, lanes and stations side by side, several files, other clocks."""

import argparse
import datetime
import gzip
import json
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from kilopost import InputError
from kilopost.commands.loop_options import add_format, read_files
from kilopost.readers import sheet
from kilopost.readers.loop_file import LoopFormat, read_loops, read_noted

NAN = np.nan
STATIONS = "id,position_km,lanes\nS1,1.5,3\nS2,2.25,2\nTotal,3.75,25\n"
LONG = "time,station,vph,kph\n6:00,S1,1200,100\n6:00,S2,900,90\n6:05,S1,600,80\n6:05,S2,300,70\n"
FLOWS, SPEEDS = "6:00,1200,900\n6:05,600,300\n", "6:00,100,90\n6:05,80,70\n"


@pytest.fixture
def read(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def from_texts(files, stations=None, **form):
        files = files if isinstance(files, dict) else {"loops.csv": files}
        for name, text in (files | {"stations.csv": stations or ""}).items():
            (tmp_path / name).write_text(text, "utf-8")
        loops, from_texts.notes = read_noted(
            list(files), LoopFormat(stations=stations and "stations.csv", **form)
        )
        return loops

    return from_texts


def assert_is_the_usual(loops):
    assert (loops.begin, loops.period, list(loops.positions)) == (21600, 300, [1500, 2250])
    assert_allclose(loops.flow, [[1200, 900], [600, 300]])
    assert_allclose(loops.speed, [[100, 90], [80, 70]])


@pytest.mark.parametrize(
    ("files", "form"),
    [
        (LONG, {}),
        (LONG.replace("station", "Detector ID").replace("S1", "s1"), {}),
        (LONG.replace("station", "Nr"), {"columns": {"station": "nr"}}),
        (LONG + "6:00,S9,1,1\n", {}),
        (
            "time,S1 vph,S2 vph,v_S1_kph,v_S2_kph\n6:00,1200,900,100,90\n6:05,600,300,80,70",
            {},
        ),
        ({"flow_veh_h.csv": f"time,S1,S2\n{FLOWS}", "speeds_kph.csv": f",S1,S2\n{SPEEDS}"}, {}),
        (
            {
                "a": f"Flow (veh/h)\ntime,S1,S2\n{FLOWS}",
                "b": f"Speed\ntime,S1,S2\n,kph,kph\n{SPEEDS}",
            },
            {},
        ),
        (
            {"a.csv": f"time,S1,S2\n{FLOWS}", "b.csv": f"time,S1,S2\n{SPEEDS}"},
            {
                "holds": {"a.csv": "flow", "b.csv": "speed"},
                "units": {"flow": "veh/h", "speed": "km/h"},
            },
        ),
        (
            {
                "q": "time,id,n\n6:00,S1,100\n6:00,S2,75\n6:05,S1,50\n6:05,S2,25\n",
                "v": "time,id,kph\n6:05,S1,80\n6:05,S2,70\n6:00,S1,100\n6:00,S2,90\n",
            },
            {"columns": {"flow": "n"}, "units": {"flow": "veh"}},
        ),
        (
            {
                "loop_S1.csv": "time,vph,kph\n6:00,1200,100\n6:05,600,80\n",
                "S2.txt": "time;count;kph\n6:00;75;90\n6:05;25;70\n",
            },
            {},
        ),
        ({"all": LONG, "overlap": LONG.partition("6:05")[0]}, {}),
    ],
)
def test_a_table_of_stations_gives_ids_their_places(read, files, form):
    loops = read(files, STATIONS, **form)
    assert_is_the_usual(loops)
    assert list(loops.lanes) == [3, 2]


def test_headings_may_be_positions(read):
    heads = {"vph": "time,km 1.5,km 2.25\n", "kph": "time,1500 m,2250 m\n"}
    assert_is_the_usual(read({"vph.csv": heads["vph"] + FLOWS, "kph.csv": heads["kph"] + SPEEDS}))


def test_positions_are_the_ids_of_a_file_without_any(read):
    loops = read(
        "time,mi,vph\n6:00,1.50,60\n6:00,2,60\n", "milepost,lanes\n1.5,4\n2.0,5\n", interval=60
    )
    assert (list(loops.lanes), loops.posts.unit, loops.period) == ([4, 5], "mi", 60)


@pytest.mark.parametrize("suffix", ["gz", "zip", "xlsx", "parquet", "json"])
def test_every_container_gives_the_same_loops(tmp_path, suffix):
    times = pd.to_datetime(["2024-03-01 06:00"] * 2 + ["2024-03-01 06:05"] * 2)
    columns = {"km": [1.5, 2.25] * 2, "vph": [1200, 900, 600, 300], "kph": [100, 90, 80, 70]}
    table, path = pd.DataFrame({"time": times} | columns), tmp_path / f"loops.{suffix}"
    if suffix == "xlsx":
        with pd.ExcelWriter(path) as book:
            pd.DataFrame({"About": ["Made up"]}).to_excel(book, sheet_name="Cover")
            for name in ("vph", "kph"):
                table[["time", "km", name]].to_excel(book, sheet_name=name, index=False)
    elif suffix == "parquet":
        table.set_index("time").rename_axis(None).to_parquet(path)
    elif suffix == "json":
        path.write_text(json.dumps({"rows": table.astype({"time": str}).to_dict("records")}))
    else:
        table.to_csv(path, index=False)
        if suffix == "zip":
            with zipfile.ZipFile(path, "w") as archive:
                archive.writestr("loops.csv", table.to_csv(index=False))
    loops = read_loops(path)
    assert_is_the_usual(loops)
    assert loops.date == datetime.date(2024, 3, 1)


def test_a_workbooks_percentages_and_times_are_read_as_shown(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["time", "km", "vph", "HGV %"])
    for time in (datetime.time(23, 55), datetime.timedelta(hours=24)):
        book.active.append([time, 1, 600, 0.25])
        book.active.cell(book.active.max_row, 4).number_format = "0%"
    book.save(tmp_path / "a.xlsx")
    loops = read_loops(tmp_path / "a.xlsx")
    assert (list(loops.times), list(loops.truck_flow[:, 0])) == ([86100, 86400], [150, 150])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (gzip.compress(b"0" * 20_000), "larger than the limit"),
        (gzip.compress(LONG.encode())[:-9], "cannot be read as gzip"),
        (b"PAR1 and no more", "cannot be read as Parquet"),
        (b'{"rows": [{"a": 1}', "not valid JSON"),
        (b'<!DOCTYPE d [<!ENTITY a "b">]><detector><interval id="&a;"/></detector>', "entities"),
        (b'<additional><inductionLoop id="a" pos="5"/></additional>', "gives no position"),
        (b"<detector>\n<interval", ":2: unclosed"),
    ],
    ids=lambda value: "" if isinstance(value, bytes) else None,  # gzip holds the time of day
)
def test_a_bad_container_is_refused(tmp_path, monkeypatch, content, message):
    monkeypatch.setattr(sheet, "LARGEST_BYTES", 10_000)
    (tmp_path / "loops").write_bytes(content)
    with pytest.raises(InputError, match=message):
        read_loops(tmp_path / "loops")


def test_an_archive_is_bounded_by_its_unpacked_size(tmp_path, monkeypatch):
    monkeypatch.setattr(sheet, "LARGEST_BYTES", 10_000)
    with zipfile.ZipFile(tmp_path / "a.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("a.csv", "0" * 20_000)
    with pytest.raises(InputError, match="larger than the limit"):
        read_loops(tmp_path / "a.zip")


@pytest.mark.parametrize(
    "pattern",
    [
        "Lane {n} {what} ({unit})",
        "{what}_{unit}_l{n}",
        "{what}{n} [{unit}]",
        "第{n}車線 {what} {unit}",
    ],
)
def test_a_column_for_each_lane(read, pattern):
    measures = (("flow", "veh/h"), ("speed", "km/h"))
    heads = [pattern.format(n=n, what=w, unit=u) for w, u in measures for n in (1, 2, 3)]
    rows = "6:00,1,600,1200,0,80,110,0\n6:00,2,300,300,,60,100,\n"
    loops = read(f"time,km,{','.join(heads)}\n{rows}", interval=60)
    assert (list(loops.flow[0]), list(loops.speed[0]), list(loops.lanes)) == (
        [1800, 600],
        [100, 80],
        [3, 2],
    )
    assert_allclose(loops.lane_flow[0], [[600, 1200, 0], [300, 300, NAN]])
    assert_allclose(loops.lane_speed[0], [[80, 110, NAN], [60, 100, NAN]])


@pytest.mark.parametrize(
    ("labels", "form", "flows"),
    [
        ((1, 2), {}, [700, 500]),
        ((2, 1), {}, [700, 500]),
        ((1, 2), {"lane_one": "slow"}, [500, 700]),
        (("left", "right"), {}, [700, 500]),
        (("追越", "第1走行"), {}, [700, 500]),
    ],
)
def test_lanes_count_from_the_slow_side(read, labels, form, flows):
    text = "time,km,lane,vph,kph\n6:00,1,{},500,120\n6:00,1,{},700,90\n".format(*labels)
    assert list(read(text, interval=60, **form).lane_flow[0, 0]) == flows


def test_ids_may_be_single_lanes(read):
    loops = read(LONG, "id,km,lane\nS1,1,2\nS2,1,1\n")
    assert (list(loops.flow[:, 0]), list(loops.lane_flow[0, 0])) == ([2100, 900], [900, 1200])


def test_counts_need_no_speeds(read):
    loops = read("time,km,count,tempo\n6:00,1,100,90\n6:15,1,50,90\n")
    assert (list(loops.flow[:, 0]), loops.unused) == ([400, 200], ("tempo",))
    assert np.isnan(loops.speed).all()
    assert "no column holds the speed" in read.notes[0]


def test_one_road_and_direction_with_its_ramps(read):
    stations = (
        "id,mi,kind,road,direction\n1,10,,I-5,South\n2,8,mainline,I-5,South\n3,9.5,on-ramp,I-5,South\n"
        "4,9,Off-ramp,I-5,South\n5,9,hov,I-5,South\n6,9,,I-5,North\n7,9,,I-8,West\n"
    )
    text = "time,id,vph\n" + "".join(
        f"6:0{m},00{n},{100 * n + m}\n" for m in (0, 5) for n in range(1, 8)
    )
    with pytest.raises(InputError, match="choose one of 'i-5', 'i-8' with --road"):
        read(text, stations)
    with pytest.raises(InputError, match="choose one of 'south', 'north' with --direction"):
        read(text, stations, road="5")
    loops = read(text, stations, road="5", direction="SB", decreasing=True)
    assert [loops.posts.label(position) for position in loops.positions] == ["mi 10", "mi 8"]
    assert loops.flow.tolist() == [[100, 200], [105, 205]]
    ramps = [(r.name, loops.posts.of(r.position), r.joins, list(r.flow)) for r in loops.ramps]
    assert ramps == [("003", 9.5, True, [300, 305]), ("004", 9, False, [400, 405])]


@pytest.mark.parametrize(
    ("times", "zone"),
    [
        (("1719806400", "1719806700"), "Europe/Berlin"),
        (("1719806400000", "1719806700000"), "Europe/Berlin"),
        (("2024-06-30T21:00:00Z", "2024-06-30T21:05:00.000Z"), "Asia/Tokyo"),
        (("2024-07-01 12:00:00+01", "2024-07-01 11:05 UTC"), "America/Chicago"),
        (("2024-07-01T06:00:00-05:00", "2024-07-01T06:05:00-05:00"), None),
        (("2024-07-01 06:00", "2024-07-01 06:05"), "Asia/Tokyo"),
    ],
)
def test_times_are_on_the_roads_clock(read, times, zone):
    loops = read("time,km,count\n{},1,10\n{},1,20\n".format(*times), timezone=zone)
    assert (loops.date, list(loops.times)) == (datetime.date(2024, 7, 1), [21600, 21900])


@pytest.mark.parametrize("written", ["%Y-%m-%d %H:%M", "%Y-%m-%dT%H:%M%z", "unix"])
@pytest.mark.parametrize(
    ("day", "flows"), [("2024-03-31", [1, 2, NAN, 3, 4, 5]), ("2024-10-27", [1, 2, 3, 5])]
)
def test_a_clock_change(read, written, day, flows):
    hours = pd.date_range(day, periods=5, freq="h", tz="Europe/Berlin")
    times = [int(t.timestamp()) if written == "unix" else t.strftime(written) for t in hours]
    text = "time,km,count\n" + "".join(f"{time},1,{i + 1}\n" for i, time in enumerate(times))
    loops = read(text, timezone="Europe/Berlin" if written == "unix" else None)
    assert (str(loops.date), loops.begin) == (day, 0)
    assert_allclose(loops.flow[:, 0], flows)


def test_a_spreadsheets_count_of_days(read):
    loops = read("time,km,vph\n45352.25,1,60\n45352.2534722,1,60\n", units={"time": "d"})
    assert (loops.date, list(loops.times)) == (datetime.date(2024, 3, 1), [21600, 21900])


def test_postmiles_with_three_decimals_are_no_thousands(read):
    loops = read(LONG, "ID\tDir\tAbs_PM\nS1\tN\t101.125\nS2\tN\t102.250\n")
    assert [loops.posts.of(position) for position in loops.positions] == [101.125, 102.25]


def test_the_order_of_a_date_is_given_or_shown_by_another_file(read):
    files = {
        day: f"time,km,vph\n{day}/03/2024 6:00,1,60\n{day}/03/2024 7:00,1,60\n"
        for day in ("12", "13")
    }
    assert read(files).days == [datetime.date(2024, 3, 12), datetime.date(2024, 3, 13)]
    assert read(files["12"]).date is None
    assert read(files["12"], date_order="mdy").date == datetime.date(2024, 12, 3)


@pytest.mark.parametrize(
    ("files", "stations", "message"),
    [
        (LONG, None, "'S1', 'S2' are missing.*--stations TABLE.*id and position_km.*'vph'"),
        (LONG, "id,km\nA,1\n", "lists none of the stations.*'S1'.*its ids are 'a'"),
        (LONG, "id,position\nS1,1\n", "stations.csv:1: 'position' has no unit"),
        (LONG, "id,lat,lon\nS1,1,2\n", "no column holds the position.*'lat'"),
        (LONG, "id,km\nS1,1\nS1,2\n", "stations.csv:3: .*listed twice"),
        (LONG, "id,km,kind\nS1,1,ramp\n", "stations.csv:2: kind: 'ramp' is no kind"),
        (LONG, "id,mi\nS1,1\nS2,1\n", ":3: .*twice at mi 1 "),
        (f"time,S1,S2\n{FLOWS}", STATIONS, "--holds FILE=flow"),
        ({"counts.csv": f"time,S1,S2\n{FLOWS}"}, STATIONS, "has no unit"),
        ({"kph.csv": f"time,S1,S2\n{SPEEDS}"}, STATIONS, "give the file of flows too"),
        ({"a": LONG, "b": LONG.replace("900", "901")}, STATIONS, "b:3: .*another flow"),
        (
            {
                "a": LONG,
                "b": "time,id,kph\n7:00,S1,9\n8:00,S1,9\n9:00,S1,9\n7:00,S2,9",
                "c": LONG.replace("6:0", "6:1"),
            },
            STATIONS,
            "b:2: .*files of one period",
        ),
        (
            {"a": LONG, "b": LONG.replace("6:0", "2024-03-01 6:0")},
            STATIONS,
            "a:2: there is no date",
        ),
        ("time,km,vph\n6:00,1,1e308\n", None, ":2: vph: '1e308' is out of range"),
        ("time,km,vph\n1719806400,1,60\n", None, ":2: .*Unix time.*--timezone"),
        ("time,km,vph\n" + "2024-10-20 2:00,1,60\n" * 2 + "2024-10-20 3:00,1,60", None, "twice"),
    ],
)
def test_what_is_lacking_or_wrong_is_named(read, files, stations, message):
    with pytest.raises(InputError, match=message):
        read(files, stations)


def test_the_options_of_a_command(tmp_path, capsys):
    (tmp_path / "a.csv").write_text("time,id,count,note\n1719806400,7,10,x\n1719806400,8,1,x\n")
    (tmp_path / "s.csv").write_text("id,ft\n7,1000\n")
    parser = argparse.ArgumentParser()
    add_format(parser)
    words = ["--stations", str(tmp_path / "s.csv"), "--timezone=Europe/London", "--interval=30s"]
    loops = read_files([tmp_path / "a.csv"], parser.parse_args(words))
    assert (loops.begin, loops.flow[0, 0], loops.posts.label(304.8)) == (18000, 1200, "ft 1000")
    assert (
        "note: left out, as they have no position (see --stations): '8'" in capsys.readouterr().err
    )


def test_counts_may_be_further_apart_than_their_interval(read):
    loops = read("time,km,count\n6:00,1,50\n6:10,1,60\n6:20,1,70\n", interval=300)
    assert_allclose(loops.flow[:, 0], [600, NAN, 720, NAN, 840])


def test_an_unknown_decimal_mark_is_refused(read):
    with pytest.raises(InputError, match="';' is none of"):
        read(LONG, STATIONS, decimal=";")


def test_a_publishers_row_may_have_none_of_the_cells_that_are_read(read):
    text = "時刻,情報源コード,計測地点番号,断面交通量\n2024/03/01 06:00,1,5,10\n,note,,\n"
    assert read(text, "id,km\n5,1\n").flow.tolist() == [[120]]
