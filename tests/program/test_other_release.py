"""A run or sweep that another release stopped goes on: its state is found by name."""

import json
import re
import shutil

import h5py
import numpy as np
import pytest

from checkpoint_file import column, columns, drop, edited
from harness import ROOT
from traffic import assert_conserved

# It has every kind of state, and two models of each role.
CORRIDOR = ROOT / "tests" / "program" / "stored" / "format1_corridor" / "scenario.yaml"
WARNING = "began under other traffic rules"


def resumed_after(kilopost, edit, stop_at="50s", **options):
    kilopost.run(CORRIDOR, "--stop-at", stop_at, out="out", status=75)
    with edited(kilopost.folder / "out" / "checkpoint.h5") as header:
        edit(header)
    return kilopost.run(CORRIDOR, "--resume", out="out", **options)


def reverse_columns(header):
    """Words of one name keep their order, and a row starts with what it is dealt out by."""
    for table in header["tables"]:
        fixed = {"vehicles": 4, "totals": 0}.get(table["name"], 1)
        rest = table["columns"][fixed:]
        table["columns"][fixed:] = sorted(rest, key=lambda each: each["name"], reverse=True)


def reverse_models(header):
    for role in ("following", "lane_change", "grade"):
        models = column(header, "vehicles", f"{role}.model")
        models["labels"].reverse()
        models["words"] = np.where(
            models["words"] < 0, -1, len(models["labels"]) - 1 - models["words"]
        )


def add_unknown_columns(header):
    for table in header["tables"]:
        words = np.full((table["rows"], 2), 7)
        table["columns"].insert(4, {"name": "mood", "unit": "", "count": 2, "words": words})


def drop_what_follows_from_the_rest(header):
    drop(header, "vehicles", "following.desired_speed", "following.model", "segment_grade")


def drop_a_key(header):
    header["scenario"], dropped = re.subn(r" +d_sync: .*\n", "", header["scenario"])
    assert dropped


@pytest.mark.parametrize(
    "edit",
    [
        reverse_columns,
        reverse_models,
        add_unknown_columns,
        drop_what_follows_from_the_rest,
        drop_a_key,
    ],
)
def test_the_same_state_written_another_way_gives_the_same_bytes(kilopost, edit):
    resumed = resumed_after(kilopost, edit, ranks=2)
    assert resumed.info["from_s"] == 50
    assert WARNING not in resumed.stderr
    assert kilopost.run(CORRIDOR).differences(resumed) == []


def test_an_absent_column_takes_its_default(kilopost):
    """Those on the road forget their lane changes so far, which changes nothing else."""
    saved = {}

    def forget(header):
        ids = column(header, "vehicles", "identity")["words"].ravel() % 2**44
        changes = column(header, "vehicles", "trip_counts")["words"].ravel() % 2**32
        for vehicle, count in zip(ids, changes, strict=True):
            saved[vehicle] = max(count, saved.get(vehicle, 0))
        drop(header, "vehicles", "trip_counts")

    resumed, unbroken = resumed_after(kilopost, forget), kilopost.run(CORRIDOR)
    assert unbroken.differences(resumed) == ["trips.csv"]
    trips = unbroken.table("trips")
    forgotten = trips.id.map(saved).fillna(0)
    assert forgotten.sum() > 0
    assert list(resumed.table("trips").lane_changes) == list(trips.lane_changes - forgotten)


def test_an_absent_counter_starts_at_zero(kilopost):
    resumed = resumed_after(kilopost, lambda header: drop(header, "totals", "lane_changes"))
    before = kilopost.run(CORRIDOR, overrides={"time.duration": "50 s"}).summary["lane_changes"]
    assert before > 0
    assert (
        resumed.summary["lane_changes"] == kilopost.run(CORRIDOR).summary["lane_changes"] - before
    )
    assert_conserved(resumed)


def test_absent_accounts_count_from_the_checkpoint(kilopost):
    items = ["time_spent_veh_h", "distance_veh_km", "waiting_veh_h", "delay_veh_h"]
    resumed = resumed_after(kilopost, lambda h: drop(h, "totals", "vehicles_counted", *items))
    later = kilopost.run(CORRIDOR, overrides={"time.warmup": "50 s"})
    assert [resumed.summary[item] for item in items] == [later.summary[item] for item in items]


def test_a_checkpoint_names_its_columns(kilopost):
    kilopost.run(CORRIDOR, "--stop-at", "50s", out="out", status=75)
    path = kilopost.folder / "out" / "checkpoint.h5"
    with edited(path) as header:
        units = {each["name"]: each["unit"] for each in columns(header, "vehicles")}
    assert (units["stop_at"], units["queued_command"]) == ("position", "m/s2")
    with h5py.File(path, "r+") as file:
        assert file.attrs["format"] == 2
        file.attrs.modify("format", 3)
    assert "it has format 3" in kilopost.run(CORRIDOR, "--resume", out="out", status=2).stderr


def test_a_row_of_format_1_that_is_too_wide_is_refused(kilopost):
    shutil.copytree(CORRIDOR.parent, kilopost.folder / "out")
    with edited(kilopost.folder / "out" / "checkpoint.h5") as header:
        vehicles = columns(header, "vehicles")
        vehicles.append({"words": vehicles[0]["words"][:, :1]})
    assert "does not fit" in kilopost.run(CORRIDOR, "--resume", out="out", status=1).stderr


def revise(rules):
    """As if these had been changed, added and removed since. Nothing here drives by Gipps."""
    rules.update(lmrs=rules["lmrs"] - 1, gipps=rules["gipps"] - 1, tailgating=1)
    del rules["courtesy"]
    was = rules["lmrs"]
    return [
        "courtesy is new",
        f"lmrs was revision {was} and is now {was + 1}",
        "tailgating is gone",
    ]


def test_a_run_resumed_under_other_rules_goes_on_and_says_so(kilopost):
    changes = []
    first = resumed_after(kilopost, lambda header: changes.extend(revise(header["rules"])), ranks=2)
    longer = kilopost.run(CORRIDOR, "--resume", out="out", overrides={"time.duration": "90 s"})
    for result in (first, longer):
        assert result.stderr.count(f"this run {WARNING} ({'; '.join(changes)})") == 1
    assert (longer.info["from_s"], longer.info["changed_rules"]) == (80, changes)


def test_a_sweep_resumed_under_other_rules_goes_on_and_says_so(kilopost):
    shutil.copy(CORRIDOR, kilopost.folder)
    study = kilopost.write({"format": 1, "scenario": "scenario.yaml", "replications": 3})
    kilopost.sweep(study, "--shard=0/3", out="out")
    assert WARNING not in kilopost.sweep(study, "--shard=1/3", out="out").stderr
    path = kilopost.folder / "out" / "sweep.json"
    record = json.loads(path.read_bytes())
    changes = revise(record["rules"])
    path.write_text(json.dumps(record), encoding="utf-8")

    resumed = kilopost.sweep(study, "--resume", out="out")
    assert f"this sweep {WARNING} ({'; '.join(changes)})" in resumed.stderr
    assert json.loads(path.read_bytes())["changed_rules"] == changes
    assert len(resumed.table("runs")) == 3
