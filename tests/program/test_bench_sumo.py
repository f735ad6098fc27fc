"""The jobs give SUMO the same road. Nothing here depends on how fast either program is."""

import json
import shutil
import xml.etree.ElementTree as ET

import pytest

from harness import ROOT
from kilopost.benchmarks.against_sumo.network import Network
from kilopost.benchmarks.against_sumo.sumo import Sumo
from kilopost.benchmarks.against_sumo.traffic import flow_steps
from kilopost.junctions.roads import ROADS
from kilopost.junctions.runs import Trial
from kilopost.junctions.sumo_runs import run_in_sumo
from kilopost.scenario import Scenario

pytestmark = pytest.mark.skipif(not shutil.which("netconvert"), reason="SUMO is not installed")
CASES = ROOT / "inputs" / "benchmarks"


def test_the_corridor_keeps_its_lanes_ramps_and_demand(tmp_path):
    Sumo("sumo").prepare(Scenario.read(CASES / "corridor.yaml"), 0, tmp_path)
    lanes = ET.parse(tmp_path / "net.xml").iter("lane")
    lane_metres = sum(float(lane.get("length")) for lane in lanes if lane.get("id").startswith("e"))
    assert lane_metres == pytest.approx(3 * 12_000 + 2 * 2_000 + 250)
    routes = ET.parse(tmp_path / "routes.xml")
    rates = [3600 * float(flow.get("period").strip("exp()")) for flow in routes.iter("flow")]
    assert rates == pytest.approx([3000, 700])
    leaving = [r.get("probability") for r in routes.iter("route") if "off0" in r.get("edges")]
    assert leaving == ["0.2", "0.2"]


@pytest.mark.parametrize(
    ("start", "begin", "end", "seconds"),
    [
        ("06:00", "15 min", "30 min", (900, 1800)),
        ("06:00", "06:15", "06:30", (900, 1800)),
        ("06:00", "05:00", "06:30", (0, 1800)),
        ("23:00", "23:30", "00:30", (1800, 5400)),
        ("23:00", "00:10", "00:30", (4200, 5400)),
        ("06:00", "01:00", "02:00", (19 * 3600, 20 * 3600)),
    ],
)
def test_closures_and_limits_keep_their_times(tmp_path, start, begin, end, seconds):
    stretch = f"from: 6 km, to: 6.1 km, begin: '{begin}', end: '{end}'"
    timed = {
        "time.start": f"'{start}'",
        "road.closures": f"[{{{stretch}, lanes: [1]}}]",
        "road.sections": f"[{{{stretch}, speed_limit: 80 km/h}}]",
    }
    Network(Scenario.read(CASES / "corridor.yaml").with_values(timed)).write(tmp_path)
    signs = ET.parse(tmp_path / "additional.xml")
    (closed,) = signs.iter("interval")
    assert (float(closed.get("begin")), float(closed.get("end"))) == seconds
    assert tuple(float(step.get("time")) for step in signs.iter("step")) == seconds


def test_every_vehicle_of_a_ring_is_updated_at_every_step(tmp_path):
    small = {"road.length": "1 km", "time.duration": "100 s"}
    ring, sumo = Scenario.read(CASES / "long_highway.yaml").with_values(small), Sumo("sumo")
    sumo.prepare(ring, 60, tmp_path)
    timing = sumo.measure(ring, 60, tmp_path, seconds=100)
    assert (timing.inserted, timing.running) == (60, 60)
    assert timing.updates == pytest.approx(60 * 1000, rel=0.01)


def test_the_job_prints_both_rates_and_their_ratio(kilopost, tmp_path):
    short = (
        (CASES / "single_lane.yaml")
        .read_text()
        .replace("200 km", "2 km")
        .replace("10 min", "1 min")
    )
    printed = kilopost.job("bench_sumo", kilopost.write(short), "-o", "kept").stdout
    (road,) = json.loads((tmp_path / "kept" / "benchmark.json").read_text())["roads"]
    (run,) = (tmp_path / "kept").glob("*/kilopost/summary.json")
    (routes,) = (tmp_path / "kept").glob("*/sumo/routes.xml")
    assert json.loads(run.read_text())["vehicles"]["initial"] == 40
    assert len(ET.parse(routes).findall("vehicle")) == 40
    assert road["ratio"] == pytest.approx(road["kilopost"] / road["sumo"])
    assert f"{road['ratio']:.0f}  " in printed
    assert "same road" in printed


def junction(name):
    return Scenario.parse(json.dumps(ROADS[name].scenario))


def test_a_rising_flow_is_steps_with_the_same_number_of_vehicles():
    """3,600 to 5,400 veh/h in 70 minutes are 5,250 vehicles, and 30 minutes more 2,700."""
    steps = flow_steps(Scenario(junction("merge").get("inflow")), 3, 6000)
    assert sum((end - begin) * rate for begin, end, rate in steps) == pytest.approx(7950)


@pytest.mark.parametrize("added", [1, 2])
def test_a_weave_leads_from_the_entry_to_the_exit(tmp_path, added):
    sections = f"[{{from: 5000, to: 5700, lanes: {3 + added}}}]"
    Network(junction("weave").with_values({"road.sections": sections})).write(tmp_path)
    links = [
        tuple(link.get(key) for key in ("from", "to", "fromLane", "toLane"))
        for link in ET.parse(tmp_path / "connections.xml").iter("connection")
    ]
    weaving = [str(lane) for lane in range(added)]
    assert [link[1:] for link in links if link[0] == "on0"] == [("e5", n, n) for n in weaving]
    onward = [(lane, to) for source, to, lane, _ in links if source == "e5"]
    assert [lane for lane, to in onward if to == "off0"] == weaving
    assert len(onward) == 3 + added


def test_sumo_keeps_out_of_a_closed_lane_and_its_loops_read_as_ours(tmp_path):
    """Every 4 s a car enters, and drives at about the limit, or a little under it."""
    works = {
        "time": "{step: 0.5 s, duration: 10 min}",
        "road.speed_limit": "55 mph",
        "inflow": "{flow: 900 veh/h}",
        "detectors": "[{name: works, at: 6500, period: 300}, {name: start, at: 20, period: 300}]",
    }
    run = Sumo("sumo").run_defaults(junction("road_works").with_values(works), tmp_path)
    last = run.detectors.query("begin_s == 300").set_index(["detector", "lane"])
    assert last.loc[("works", "2"), "count"] == 0
    assert last.loc[("works", "1"), "count"] > 60
    start = last.loc[("start", "all")]
    assert start["flow_veh_h"] == pytest.approx(900, abs=12)
    assert 75 < start["speed_km_h"] < 95
    # A quarter of a 5 m car each second, over two lanes.
    assert start["occupancy"] == pytest.approx(0.25 * 5 / (start["speed_km_h"] / 3.6) / 2, rel=0.05)
    assert 70 < run.summary["speed_km_h"] < 95


def test_sumo_gives_the_figures_of_lane_use_but_no_missed_exits():
    short = {"time.duration": "15 min", "inflow.flow": "600 veh/h"}
    figures = run_in_sumo(Sumo("sumo"), Trial("plain_2000", 1, short))
    assert "missed_percent" not in figures
    assert figures["waiting_percent"] < 1
    assert 110 < figures["speed_km_h"] < 135
    # On a nearly empty road they keep to the slow side, and overtake now and then.
    assert figures["slow_percent"] > figures["fast_percent"]
    assert 0 < figures["changes_per_km"] < 1


def test_a_flow_by_the_clock_counts_from_the_start():
    points = [{"at": "06:30", "value": "0 veh/h"}, {"at": "06:32", "value": "3600 veh/h"}]
    steps = flow_steps(Scenario({"flow": points}), 1, 180, 6.5 * 3600)
    assert [rate for _, _, rate in steps] == pytest.approx([0.25, 0.75, 1])
