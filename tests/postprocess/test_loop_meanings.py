"""Loop files that would be easy to misread: totals, trucks, directions, periods and midnight."""

import pytest

from kilopost import InputError
from kilopost.commands import demand
from kilopost.commands.options import clock_span
from kilopost.readers.loop_file import LoopFormat, read_loops


@pytest.fixture
def read(tmp_path):
    def from_lines(*lines, saved_as="utf-8", **form):
        (tmp_path / "loops.csv").write_text("\n".join(lines), encoding=saved_as)
        return read_loops(tmp_path / "loops.csv", LoopFormat(**form))

    return from_lines


def lanes(flows):
    rows = [f"{t},1,{lane},{flow},90" for t in ("6:00", "6:05") for lane, flow in flows.items()]
    return ["time,km,lane,flow_veh_h,kph", *rows]


def steady(heading, cell):
    return [f"time,km,kph,{heading}", f"6:00,1,90,{cell}", f"6:05,1,90,{cell}"]


def counts(*times):
    return ["time,km,count,kph", *(f"{time},1,100,90" for time in times)]


@pytest.mark.parametrize(
    "label", ["All lanes", "小計", "全体", "Both", "断面計", "Σ", "1+2", "1-2"]
)
def test_a_total_is_no_further_lane(read, label):
    assert read(*lanes({1: 500, 2: 700, label: 1200})).flow.tolist() == [[1200]] * 2


@pytest.mark.parametrize(
    "labels", [(0, 1, 2), ("Lane 1", "L2", "3rd"), ("第1走行", "第二走行車線", "追越車線")]
)
def test_lanes_are_summed_under_their_usual_names(read, labels):
    assert read(*lanes(dict(zip(labels, (200, 500, 900), strict=True)))).flow[0, 0] == 1600


@pytest.mark.parametrize(
    ("flows", "label", "cause", "as_lane", "as_total"),
    [
        ({1: 500, 2: 700, 0: 1200}, "0", "equals the sum", 2400, 1200),
        ({1: 500, 2: 700, 9: 1201}, "9", "equals the sum", 2401, 1201),
        ({1: 500, 0: 500}, "0", "equals the sum", 1000, 500),
        ({1: 500, 2: 700, "Mean": 600}, "Mean", "may be a lane or a total", 1800, 600),
        ({"1+2": 900, 3: 700}, "1+2", "may be a lane or a total", 1600, 900),
    ],
)
def test_a_doubtful_lane_is_refused_until_it_is_explained(
    read, flows, label, cause, as_lane, as_total
):
    with pytest.raises(InputError, match=f"{cause}.*--lane"):
        read(*lanes(flows))
    for kind, flow in (("lane", as_lane), ("total", as_total), ("skip", as_lane - as_total)):
        assert read(*lanes(flows), lanes={label: kind}).flow[0, 0] == flow


def test_two_totals_must_agree(read):
    assert read(*lanes({"小計": 900, "合計": 900})).flow[0, 0] == 900
    with pytest.raises(InputError, match="totals that differ"):
        read(*lanes({"小計": 900, "合計": 1200}))


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("HGV %", 20),
        ("% trucks", 20),
        ("Heavy vehicles (%)", 20),
        ("大型車率(%)", 20),
        ("大型車(台/時)", 240),
        ("大型車(台)", 20),
    ],
)
def test_trucks_are_read_under_their_usual_headings(read, heading, cell):
    assert read(*steady(f"vph,{heading}", f"1200,{cell}")).truck_flow[0, 0] == pytest.approx(240)


def test_a_command_lists_the_columns_that_it_did_not_use(read, tmp_path, capsys):
    read(*steady("vph,Buses,Note", "1200,5,"))
    demand.main([str(tmp_path / "loops.csv"), "-o", str(tmp_path / "out")])
    assert "columns not used: 'Buses', 'Note'" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("heading", "form"),
    [
        ("flow (veh/h/lane)", {}),
        ("Flow per lane (veh/h)", {}),
        ("交通量(台/時/車線)", {}),
        ("flow (veh/h/lane)", {"columns": {"flow": "flow (veh/h/lane)"}}),
        ("n per lane", {"columns": {"flow": "n per lane"}, "units": {"flow": "veh/h"}}),
        ("flow", {"units": {"flow": "veh/h/lane"}}),
    ],
)
def test_a_flow_per_lane_counts_for_every_lane(read, heading, form):
    loops = read(*steady(f"{heading},lanes,HGV %", "600,3,10"), **form)
    assert (loops.flow[0, 0], loops.truck_flow[0, 0]) == (1800, 180)
    assert read(*steady(f"{heading},lane", "600,1"), **form).flow[0, 0] == 600
    with pytest.raises(InputError, match="needs the number of lanes"):
        read(*steady(heading, 600), **form)


def test_one_direction_is_read_at_a_time(read):
    lines = [*steady("vph,direction", "600,Up"), "6:00,2,90,900,down", "6:05,2,90,900,down"]
    with pytest.raises(InputError, match=r":4: .*'up', 'down' with --direction"):
        read(*lines)
    with pytest.raises(InputError, match="no row has the direction 'north'"):
        read(*lines, direction="north")
    assert read(*lines, direction="Down").flow.tolist() == [[900]] * 2


@pytest.mark.parametrize(
    ("times", "minutes"),
    [
        (["6:00-6:05 PM", "6:05-6:10 PM"], [1080, 1085]),
        (["午後6:00～6:05", "午後6:05～6:10"], [1080, 1085]),
        (["11:55-12:00 PM", "12:00-12:05 PM"], [715, 720]),
        (["11:55-12:00 AM", "12:00-12:05 AM"], [1435, 1440]),
        (["6:00-6:05", "6:15-6:20"], [360, 375]),
        (["6:00-6:04", "6:05-6:09"], [360, 365]),
        (["2024-03-01 06:00-06:05", "2024-03-01 06:15-06:20"], [360, 375]),
        (["2024-03-01 04:50-05:00", "2024-03-01 04:55-05:00"], [290, 295]),
        (["23:55", "1900/1/1 0:00"], [1435, 1440]),
        (["1900/1/0 23:55", "1900/1/1 0:00"], [1435, 1440]),
        (["00.01.1900 23:55", "01.01.1900 00:00"], [1435, 1440]),
        (["0:05", "0:00", "23:55"], [1435, 1440, 1445]),
    ],
)
def test_a_hundred_vehicles_in_five_minutes_at_the_right_time(read, times, minutes):
    loops = read(*counts(*times))
    assert list(loops.times / 60) == minutes
    assert set(loops.flow[:, 0]) == {1200}


def test_a_morning_after_an_evening_needs_its_day(read):
    with pytest.raises(InputError, match=r":4: time: '6:00' .*next day"):
        read(*counts("22:00", "22:05", "6:00", "6:05"))
    assert read(*counts("22:00", "22:05", "30:00", "30:05")).end == 30 * 3600 + 600


@pytest.mark.parametrize(
    ("text", "minutes"),
    [("23:50-0:10", (1430, 1450)), ("6:00-30:00", (360, 1800)), ("5:00-7:00 PM", (1020, 1140))],
)
def test_a_period_may_pass_midnight(text, minutes):
    assert clock_span(text) == (60 * minutes[0], 60 * minutes[1])


@pytest.mark.parametrize(
    ("heading", "saved_as", "read_as"),
    [("ﾊﾞｽ", "cp932", "バス"), ("ｶｰ", "cp932", "カー"), ("GRÖßE", "cp1252", "GRÖßE")],
)
def test_half_width_katakana_is_told_from_german(read, heading, saved_as, read_as):
    assert read(*steady(f"vph,{heading}", "600,1"), saved_as=saved_as).unused == (read_as,)
