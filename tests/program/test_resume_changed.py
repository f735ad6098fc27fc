"""`--resume` takes a scenario that differs only after the checkpoint, and `changes` in a file."""

import pytest

from small_roads import files_in
from test_control import MOTORWAY
from traffic import between, save_csv

STOP = ("--stop-at", "100s")


def jump(at, before, after):
    return [{"at": at, "value": before}, {"at": at, "value": after}]


def differences(at):
    """Each acts from that time on."""
    return [
        {"road.closures.crash": between(3900, 4000, lanes=[2], begin=at, end=300)},
        {"road.sections.zone": between(500, 2500, speed_limit=15, time_gap_factor=1.2, begin=at)},
        {"road.sections.shoulder.open": [{"begin": at}]},
        {"inflow.flow": jump(at, "2800 veh/h", "900 veh/h")},
        {"road.on_ramps.town.inflow.flow": jump(at, "700 veh/h", "0 veh/h")},
        {"road.off_ramps.out.share": jump(at + 300, 0.1, 0.6)},
        {"changes": [{"at": at, "set": {"road.on_ramps.town.meter.rate": "200 veh/h"}}]},
    ]


@pytest.mark.parametrize("index", range(len(differences(0))))
def test_only_a_change_after_the_checkpoint_is_taken(kilopost, index):
    stopped = kilopost.run(MOTORWAY, *STOP, out="out", status=75)
    before = files_in(stopped.directory)
    early, late = differences(99)[index], differences(100.25)[index]
    refused = kilopost.run(MOTORWAY, "--resume", overrides=early, out="out", status=2)
    assert "only what acts after 1 min 40 s may change" in refused.stderr
    assert files_in(stopped.directory) == before

    resumed = kilopost.run(MOTORWAY, "--resume", overrides=late, out="out", ranks=2)
    assert resumed.info["from_s"] == 100
    assert resumed.differences(kilopost.run(resumed.directory / "scenario.yaml")) == []
    assert resumed.differences(kilopost.run(MOTORWAY)) != []


def test_files_may_gain_later_rows(kilopost):
    orders = save_csv(
        kilopost.folder, "time_s,id,order,value", [(5, 3, "desired_speed", "40 km/h")]
    )
    demand = save_csv(kilopost.folder, "time_s,flow_veh_h", [(0, 2000), (60, 2500)])
    road = MOTORWAY | {"orders": {"file": orders}, "inflow": {"flow": {"file": demand}}}
    kilopost.run(road, *STOP, out="out", status=75)
    for path, row in ((orders, "100,3,desired_speed,driver"), (demand, "150,500")):
        with open(path, "a", encoding="utf-8") as file:  # noqa: PTH123
            print(row, file=file)
    resumed = kilopost.run(road, "--resume", out="out")
    assert resumed.info["from_s"] == 100
    assert resumed.differences(kilopost.run(road)) == []


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        ("- {at: 9, set: {road.lanes: 3}}", ":3: road.lanes: during a run only"),
        ("- {at: 9, set: {inflow.flow: fast}}", ":3: inflow.flow:"),
        ("- {at: 9, set: []}", ":3: changes.0.set: expected dotted keys"),
        ("- {set: {road.speed_limit: 9}}", "changes.0.at: this key is required"),
        ("- {at: 9, set: {road.speed_limit: 9}}\n- {at: 8, set: {road.speed_limit: 8}}", ":4: "),
    ],
)
def test_a_bad_change_is_named_with_its_line(kilopost, lines, cause):
    road = f"time: {{duration: 60}}\nchanges:\n{lines}\n"
    road += "road: {length: 900}\ndrivers: us\ninflow: {flow: 9 veh/h}"
    assert cause in kilopost("check", kilopost.write(road), status=2).stderr


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ((9, 1, "speed", 3), "is no order"),
        ((9, 1, "lane", 0), "outside the range"),
        ((9, 1, "time_gap", "3 m"), "value"),
        ((9, -1, "lane", 1), "no vehicle has such an id"),
        ((1, 1, "lane", 1), "it goes back"),
        ((-1, 1, "lane", 1), "before the start"),
    ],
)
def test_a_bad_order_is_named_with_its_line(kilopost, row, cause):
    file = save_csv(kilopost.folder, "time_s,id,order,value", [(5, 1, "lane", "driver"), row])
    refused = kilopost("check", kilopost.write(MOTORWAY | {"orders": {"file": file}}), status=2)
    assert f"{file}:3" in refused.stderr
    assert cause in refused.stderr
