"""The rule of docs/adding-a-rule.md takes one file and one line, and all else follows.

It builds a copy of the source, which takes minutes, so it runs only with KILOPOST_SLOW_TESTS=1.
"""

import os
import re
import shutil
import subprocess

import pytest

from feature_roads import ROADS
from harness import ROOT, Program

pytestmark = [
    pytest.mark.skipif("KILOPOST_SLOW_TESTS" not in os.environ, reason="set KILOPOST_SLOW_TESTS=1"),
    pytest.mark.xdist_group("new_rule"),
]
PAGE = (ROOT / "docs" / "adding-a-rule.md").read_text(encoding="utf-8")
RULE = re.search(r"```cpp\n(.*?)```", PAGE, re.DOTALL)[1]


def build(source, rule):
    (source / "src/traffic/driving/wariness.hpp").write_text(rule, encoding="utf-8")
    folder = source / "build"
    subprocess.run(
        ["cmake", "-S", source, "-B", folder, "-DKILOPOST_TESTS=ON", "-DCMAKE_UNITY_BUILD=ON"],
        check=True,
    )
    targets = ["--target", "kilopost", "reach_probe"]
    subprocess.run(["cmake", "--build", folder, "-j", str(os.cpu_count()), *targets], check=True)
    return folder


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    copy = tmp_path_factory.mktemp("source")
    shutil.copytree(
        ROOT,
        copy,
        dirs_exist_ok=True,
        ignore=shutil.ignore_patterns("build", "build-*", ".git", "results"),
    )
    listing = copy / "src/traffic/rules.hpp"
    text = listing.read_text(encoding="utf-8")
    listing.write_text(
        text.replace("    Moving,\n", "    Wariness,\n    Moving,\n"), encoding="utf-8"
    )
    build(copy, RULE)
    return copy


@pytest.mark.parametrize("name", ["sag", "lmrs_ring", "junctions"])
def test_it_acts_and_no_shape_or_restart_shows(kilopost, source, name):
    road = kilopost.write(ROADS[name][0])
    wary = Program(kilopost.folder, source / "build" / "kilopost")
    plain = wary.run(road, out="plain")
    assert "summary.json" in plain.differences(kilopost.run(road))
    narrow = "--simd", "scalar", "--block-vehicles", 10, "--exchange-every", 1
    assert plain.differences(wary.run(road, *narrow, out="narrow", threads=2)) == []
    wary.run(road, "--stop-at", "30s", out="stopped", ranks=3, status=75)
    assert plain.differences(wary.run(road, "--resume", out="stopped", ranks=2)) == []
    kilopost.job(source / "build" / "reach_probe", road)


def test_a_checkpoint_from_before_it_goes_on(kilopost, source):
    stored = ROOT / "tests" / "program" / "stored" / "format1_corridor"
    shutil.copytree(stored, kilopost.folder / "out")
    wary = Program(kilopost.folder, source / "build" / "kilopost")
    assert "wariness is new" in wary.run(stored / "scenario.yaml", "--resume", out="out").stderr


def test_a_look_past_what_it_declares_is_found(kilopost, source):
    """It now watches the third vehicle ahead, in sight or not."""
    farther = RULE.replace("self.leader().speed()", "self.leader().shifted(2).speed()")
    probe = build(source, farther) / "reach_probe"
    road = kilopost.write(ROADS["lmrs_ring"][0])
    assert "following looks too far" in kilopost.job(probe, road, status=1).stdout
