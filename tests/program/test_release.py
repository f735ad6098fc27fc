"""Scenarios, results and scripts of release dfe5248 keep working, and keep their meaning.

Keys, options, columns and numbers may be added, and traffic rules corrected, so no test here asks
a new simulation for an old number. release/README.md describes the files. The C++ program among
them is run by test_install.py.
"""

import importlib
import json
import os
import re
import shutil
import sys
import tomllib

import h5py
import pandas as pd
import pytest

from harness import ROOT, Program, results_in
from kilopost.results import flatten

RELEASE = ROOT / "tests" / "program" / "release"
STORED = RELEASE / "results"
RUNS = ["corridor", "models", "cells", "entries", "changed"]
BLANK_FIGURES = """
from matplotlib.figure import Figure
Figure.get_layout_engine = lambda _: None
Figure.savefig = lambda _, path, **__: path.write_text(path.name)
"""

pytestmark = pytest.mark.xdist_group("release")


def listed(name):
    """The lines `NAME: WORD, WORD` of a list of the release's."""
    lines = (line.partition(":") for line in (RELEASE / name).read_text("utf-8").splitlines())
    return {name: set(words.strip().split(", ")) - {""} for name, _, words in lines}


def keys_of(schema):
    """Each dotted key with its choices, its default and the distributions that it takes."""
    found = {}

    def visit(node, key):
        if "$ref" in node:
            node = schema["definitions"][node["$ref"].rpartition("/")[2]]
        facts = found.setdefault(key, set())
        facts.update(node.get("enum", []))
        if "default" in node:
            facts.add(f"default {node['default']}".lower())
        for option in node.get("anyOf", []):
            visit(option, key)
        if "items" in node:
            visit(node["items"], key)
        if isinstance(named := node.get("additionalProperties"), dict):
            visit(named, f"{key}.NAME")
        children = node.get("properties", {})
        if "normal" in children:
            facts.update(children)
        elif not re.search(r"\.variants\.", key):  # whose models are those of the class
            if key.endswith(("following", "lane_change", "grade_response")) and children:
                key += f"({children['model']['default']})"
            for name, child in children.items():
                visit(child, f"{key}.{name}".lstrip("."))

    visit(schema, "")
    return found


def options_of(kilopost, command):
    program, *words = command.split()
    if program == "kilopost":
        text = kilopost(*words, "--help").stdout
    else:
        text = kilopost.job(ROOT / program, "--help").stdout
    return set(re.findall(r"(?<![\w-])--?[a-zA-Z][\w-]*|\bavx\d+", text))


def names_in(path):
    """A table's columns, with their units in HDF5, or the dotted keys of a JSON file."""
    if path.suffix == ".h5":
        with h5py.File(path) as file:
            return {*file.attrs, *(f"{name} in {file[name].attrs['units']}" for name in file)}
    if path.suffix == ".csv":
        names = pd.read_csv(path, nrows=0).columns
    else:
        names = flatten(json.loads(path.read_bytes()))
    # These are named after what happened in the traffic, and after the parts of the engine.
    return {name for name in names if not re.search(r"follower_response\.|^phases\.", name)}


@pytest.fixture
def copied(kilopost):
    """The binary, working in a copy of the release's files."""
    shutil.copytree(RELEASE, kilopost.folder, dirs_exist_ok=True)
    return kilopost


@pytest.fixture(scope="module")
def package(tmp_path_factory):
    """The environment of today's package, which draws nothing: that is slow, and has its tests."""
    site = tmp_path_factory.mktemp("site")
    (site / "sitecustomize.py").write_text(BLANK_FIGURES)
    return {"PYTHONPATH": f"{site}{os.pathsep}{ROOT / 'postprocess'}"}


@pytest.fixture(scope="module")
def rewritten(binary, package, tmp_path_factory):
    """The results/ that the release's shell script writes today."""
    work, programs = tmp_path_factory.mktemp("script"), tmp_path_factory.mktemp("bin")
    shutil.copytree(RELEASE / "inputs", work / "inputs")
    project = tomllib.loads((ROOT / "postprocess" / "pyproject.toml").read_text())["project"]
    for name, target in project["scripts"].items():
        module, function = target.split(":")
        code = f"import {module}; {module}.{function}()"
        (programs / name).write_text(f'#!/bin/sh\nexec "$PYTHON" -c \'{code}\' "$@"\n')
        (programs / name).chmod(0o755)
    (programs / "kilopost").unlink()
    (programs / "kilopost").symlink_to(binary)
    path = {"PATH": f"{programs}{os.pathsep}{os.environ['PATH']}"}
    Program(work).job(RELEASE / "scripts" / "commands.sh", env=package | path)
    return work / "results"


def test_every_key_keeps_its_choices_and_its_default(kilopost):
    today = keys_of(json.loads(kilopost("schema").stdout))
    release = listed("keys.txt")
    assert [key for key, facts in release.items() if key not in today or facts - today[key]] == []


@pytest.mark.parametrize("command", listed("options.txt"))
def test_every_command_keeps_its_options(kilopost, command):
    assert listed("options.txt")[command] - options_of(kilopost, command) == set()


def test_the_shell_script_gets_every_file_column_and_number(rewritten):
    parts = [*RUNS, "sweep", "demand", "comparison", "calibration"]
    for path in (path for part in parts for path in (STORED / part).rglob("*.*")):
        new = rewritten / path.relative_to(STORED)
        assert new.is_file()
        if path.suffix in (".csv", ".h5", ".json"):
            assert names_in(path) - names_in(new) == set(), path


def test_what_the_input_decides_is_as_it_was(rewritten):
    def same(run, table, columns):
        old, new = (results_in(top / run).table(table) for top in (STORED, rewritten))
        pd.testing.assert_frame_equal(new[columns], old[columns], check_dtype=False)

    for run in RUNS:
        old, new = (results_in(top / run).summary["vehicles"] for top in (STORED, rewritten))
        assert new["initial"] == old["initial"], run
        if run != "entries":  # whose arrivals are random, or wait for gaps
            assert new["demanded"] == pytest.approx(old["demanded"], abs=5), run  # one a stream
        same(run, "detectors", ["detector", "position_m", "lane", "begin_s", "end_s"])
    same("corridor", "field", ["begin_s", "end_s", "from_m", "to_m"])
    same("sweep", "runs", ["classes.car.delay", "inflow.min_gap", "replication", "seed"])
    same("demand", "inflow", ["time", "flow_veh_h"])
    same("comparison", "comparison", ["position_m"])
    old, new = (results_in(top / "corridor").table("trajectories") for top in (STORED, rewritten))
    assert set(new["time_s"]) == set(old["time_s"])
    assert new["position_m"].between(11_000, 13_000).all()


@pytest.mark.parametrize("run", RUNS)
def test_a_saved_scenario_means_what_its_input_means(rewritten, kilopost, run):
    """The saved one holds the release's defaults, and what the release made of each --set."""
    saved = kilopost.run(STORED / run / "scenario.yaml")
    assert saved.differences(results_in(rewritten / run)) == []


def test_a_saved_study_means_what_its_input_means(rewritten, kilopost):
    saved = kilopost.sweep(STORED / "sweep" / "study.yaml")
    assert saved.differences(results_in(rewritten / "sweep")) == []


def test_the_scenarios_of_a_demand_and_of_a_calibration_run(kilopost):
    for scenario in ("demand/corridor.yaml", "calibration/best/scenario.yaml"):
        demanded = kilopost.run(STORED / scenario).summary["vehicles"]["demanded"]
        old = results_in(STORED / "calibration" / "best").summary["vehicles"]["demanded"]
        assert demanded == pytest.approx(old, abs=5)


def test_the_python_script_reads_what_it_read(copied, package):
    printed = copied.job(sys.executable, "scripts/package.py", env=package).stdout.splitlines()
    expected = (RELEASE / "scripts" / "package.txt").read_text("utf-8").splitlines()
    assert [line for line in expected if line not in printed] == []
    for results in ("corridor", "sweep", "scaling", "calibration/best"):
        assert "<img" in (copied.folder / "results" / results / "report.html").read_text("utf-8")


@pytest.mark.parametrize(
    "name",
    [
        "loops.calibration.Calibration",
        "loops.cells.LoopFormat",
        "loops.demand.derive_demand",
        "loops.jams.breakdown_times",
        "loops.read.read_loops",
        "loops.scores.Comparison",
        "loops.smoothing.smoothed_speeds",
        "scaling.Scaling",
    ],
)
def test_a_module_is_still_at_its_path(name):
    module, _, member = f"kilopost.{name}".rpartition(".")
    assert callable(getattr(importlib.import_module(module), member))


def test_a_scaling_study_is_finished_again(copied, package):
    scaling = copied.folder / "results" / "scaling"
    (scaling / "scaling.csv").unlink()
    copied.job("scaling", "--finish", "-o", scaling, env=package)
    old, new = (results_in(path).table("scaling") for path in (STORED / "scaling", scaling))
    pd.testing.assert_frame_equal(new[old.columns], old)


def test_a_finished_sweep_merges_to_its_tables(copied):
    sweep = copied.folder / "results" / "sweep"
    for table in sweep.glob("*.csv"):
        table.unlink()
    copied("merge", sweep)
    for table in ("runs", "results"):
        old, new = (results_in(path).table(table) for path in (STORED / "sweep", sweep))
        pd.testing.assert_frame_equal(new[old.columns], old)


@pytest.mark.parametrize("shards", [1, 2])
def test_a_stopped_sweep_does_only_the_runs_that_it_lacks(copied, shards):
    stopped = copied.folder / "results" / "stopped_sweep"
    (journal,) = (stopped / "journal").iterdir()
    # A mark that no simulation gives tells a kept run from a repeated one.
    text, kept = re.subn(r'\["updates",\d+\]', '["updates",1]', journal.read_text("utf-8"))
    journal.write_text(text, "utf-8")
    copied("merge", stopped, status=1)

    study = copied.folder / "inputs" / "study.yaml", "--set=time.duration=2h"
    for shard in range(shards):
        resumed = copied.sweep(*study, "--resume", f"--shard={shard}/{shards}", out=stopped)
    copied("merge", stopped)
    runs, unbroken = resumed.table("runs"), copied.sweep(*study).table("runs")
    assert list(runs["updates"]) == [1] * kept + list(unbroken["updates"][kept:])
    old = [dict(json.loads(line)["summary"])["speed_km_h"] for line in text.splitlines()]
    assert list(runs["speed_km_h"]) == pytest.approx(old + list(unbroken["speed_km_h"][kept:]))
    assert list(resumed.table("results")["runs"]) == [2] * 4
