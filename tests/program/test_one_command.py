"""`kilopost` leads to the Python package's commands, and completes itself in a shell."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from small_roads import ring

WITH_PACKAGE = {"PATH": f"{Path(sys.executable).parent}:{os.defpath}"}


@pytest.mark.parametrize("name", ["report", "view", "demand", "compare", "calibrate"])
def test_a_command_of_the_package_goes_by_both_names(kilopost, name):
    assert f"\n  {name} " in kilopost("--help").stdout
    hyphenated = kilopost.job(Path(sys.executable).with_name(f"kilopost-{name}"), "--help")
    assert kilopost(name, "--help", env=WITH_PACKAGE).stdout == hyphenated.stdout


def test_arguments_and_the_exit_status_pass_through(kilopost):
    folder = kilopost.run(ring(), out="a b").directory
    kilopost("report", "a b", env=WITH_PACKAGE)
    assert (folder / "report.html").exists()
    assert "nowhere" in kilopost("report", "nowhere", env=WITH_PACKAGE, status=2).stderr


def test_without_the_package_it_says_what_to_install(kilopost):
    kilopost.binary = shutil.copy(kilopost.binary, kilopost.folder)
    ended = kilopost("report", "out", env={"PATH": ""}, status=1)
    assert "install Kilopost's Python package" in ended.stderr


@pytest.mark.parametrize(
    ("typed", "offered"),
    [
        ("c", "compare calibrate check completion"),
        ("run road.yaml --o", "--output --overwrite"),
        ("run road.yaml --simd a", "avx2 avx512"),
        ("report --m", "--measure"),
        ("init corridors/m", "corridors/merge corridors/merge_meter corridors/motorway"),
        ("models id", "idm idm_plus"),
        ("run ro", ""),  # so the shell offers files
    ],
)
def test_completion(binary, typed, offered):
    script = """source <("$0" completion); COMP_WORDS=("$0" "$@"); COMP_CWORD=$#
        _kilopost; echo "${COMPREPLY[*]}" """
    words = ["bash", "-c", script, binary, *typed.split()]
    assert subprocess.check_output(words, env=WITH_PACKAGE, text=True).strip() == offered
