"""A layer cannot include what it must not know."""

import json
import shlex
import subprocess

import pytest

from harness import BINARY, ROOT


def can_include(layer, header):
    """With the flags of the layer's own sources."""
    database = BINARY.with_name("compile_commands.json")
    if not database.exists():
        pytest.skip("the binary is not in its build folder")
    command = next(
        unit["command"]
        for unit in json.loads(database.read_bytes())
        if f"/kilopost_{layer}.dir/" in unit["command"]
    )
    compiler, *flags = shlex.split(command)
    words = [compiler, *(flag for flag in flags if flag.startswith("-I")), "-E", "-x", "c++", "-"]
    source = f'#if __has_include("{header}")\nfound\n#endif\n'
    done = subprocess.run(words, input=source, text=True, capture_output=True, check=True)
    return "found" in done.stdout.split()


@pytest.mark.parametrize(
    ("header", "seen_by", "hidden_from"),
    [
        ("lane_changes/courtesy.hpp", "traffic", "domain"),
        ("rules.hpp", "traffic", "domain"),
        ("kilopost/models/lane_change/lmrs.hpp", "traffic", "domain"),
        ("ghosts.hpp", "domain", "traffic"),
        ("kilopost/domain/simulation.hpp", "domain", "traffic"),
        ("kilopost/parallel/world.hpp", "domain", "traffic"),
        ("kilopost/output/files.hpp", "study", "traffic"),
        ("kilopost/scenario/scenario.hpp", "road", "text"),
        ("kilopost/models/parameter.hpp", "scenario", "text"),
    ],
)
def test_a_wrong_include_is_not_found(header, seen_by, hidden_from):
    assert can_include(seen_by, header)
    assert not can_include(hidden_from, header)


@pytest.mark.parametrize(("path", "status"), [("ghosts.hpp", 0), ("../traffic/rules.hpp", 1)])
def test_an_include_may_not_climb_out_of_its_layer(tmp_path, path, status):
    (tmp_path / "balance.cpp").write_text(f'#include "{path}"\n', encoding="utf-8")
    script = ROOT / "src" / "check_includes.cmake"
    words = ["cmake", f"-Dlayer={tmp_path}", f"-Dheaders={tmp_path}", "-P", script]
    assert subprocess.run(words, capture_output=True, check=False).returncode == status
