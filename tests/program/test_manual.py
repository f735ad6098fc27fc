"""The tutorial and the guide to studies work as they are written."""

import os
import re
import shlex
import sys

import pytest

import kilopost as package
from harness import ROOT


def page(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


def commands(text):
    lines = re.findall(r"^    ((?:kilopost|mpirun|cmp)\b.*)$", text, re.MULTILINE)
    return [shlex.split(line, comments=True) for line in lines]


def block(text, language):
    return re.search(rf"```{language}\n(.*?)```", text, re.DOTALL)[1]


def follow(kilopost, words):
    match words:
        case ["kilopost", "report", folder]:
            package.load(kilopost.folder / folder)  # drawing is slow, and has its own tests
        case ["kilopost", *arguments]:
            kilopost(*arguments)
        case ["mpirun", "-n", ranks, "kilopost", *arguments]:
            kilopost(*arguments, ranks=int(ranks))
        case ["cmp", one, other]:
            assert (kilopost.folder / one).read_bytes() == (kilopost.folder / other).read_bytes()
        case _:
            pytest.fail(f"cannot follow {words}")


def test_the_tutorial(kilopost):
    text = page("tutorial.md")
    for words in commands(text):
        follow(kilopost, words)
    env = {"PYTHONPATH": os.pathsep.join(sys.path)}
    assert "truck" in kilopost.job(sys.executable, "-c", block(text, "python"), env=env).stdout

    incident, sooner, demand = (
        package.load(kilopost.folder / "results" / name)
        for name in ("incident", "sooner", "demand")
    )
    assert incident.summary["travel_time_s"] > sooner.summary["travel_time_s"] > 8000 / (110 / 3.6)
    remedies = package.load(kilopost.folder / "results" / "remedies").differences
    assert remedies.query("measure == 'time_spent_veh_h'").ci_high.iloc[0] < 0
    assert len(demand.runs) == 25
    assert demand.results["travel_time_s.mean"].is_monotonic_increasing
    queue = incident.field.query("speed_km_h < 30")
    assert 10 * 60 <= queue.begin_s.min() < 20 * 60 < queue.begin_s.max() < 40 * 60
    assert queue.query("begin_s > 25 * 60").to_m.max() < 5000


def test_the_guide_to_studies(kilopost):
    text = page("studies.md")
    kilopost.write(block(text, "yaml"), "study.yaml")
    shorter = ["--set=time.duration=20s", "--set=time.warmup=10s"]
    for words in commands(text):
        follow(kilopost, words + shorter * ("sweep" in words))
    assert len(package.load(kilopost.folder / "out").runs) == 75
