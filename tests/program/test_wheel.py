"""What pip installs, with its engine and without."""

import os
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest

from feature_roads import ROADS
from harness import ROOT, Program, environment

pytestmark = pytest.mark.xdist_group("wheel")
CONTROL = "import kilopost; kilopost.Simulation(kilopost.example('control/ring')).step()"


def installed(folder, package, **env):
    """The command of a new environment with that package, and the libraries of this one."""
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", folder], check=True)
    pip = [sys.executable, "-m", "pip", "--python", folder / "bin/python"]
    subprocess.run([*pip, "install", "-q", "--no-deps", package], env=os.environ | env, check=True)
    (site,) = folder.glob("lib/python*/site-packages")
    (site / "libraries.pth").write_text(sysconfig.get_path("purelib"))
    return folder / "bin/kilopost"


@pytest.fixture(scope="module")
def without_engine(tmp_path_factory):
    lacking = "-DCMAKE_DISABLE_FIND_PACKAGE_fmt=ON -DCMAKE_DISABLE_FIND_PACKAGE_CLI11=ON"
    return installed(tmp_path_factory.mktemp("pure"), ROOT / "postprocess", CMAKE_ARGS=lacking)


@pytest.fixture(scope="module")
def with_engine(tmp_path_factory):
    if "KILOPOST_WHEEL" not in os.environ:
        pytest.skip("name a wheel of jobs/wheel in KILOPOST_WHEEL")
    return installed(tmp_path_factory.mktemp("wheel"), Path(os.environ["KILOPOST_WHEEL"]))


def python_beside(command, code):
    words = [command.with_name("python"), "-c", code]
    return subprocess.run(words, env=environment(), capture_output=True, text=True)


def test_without_its_libraries_the_package_names_them_and_still_reports(kilopost, without_engine):
    command, bare = Program(kilopost.folder, without_engine), {"PATH": os.defpath}
    assert "libfmt-dev" in command("run", "road.yaml", env=bare, status=1).stderr
    assert "libcli11-dev" in python_beside(without_engine, CONTROL).stderr
    folder = kilopost.run(ROADS["sag"][0]).directory
    command("report", folder, env=bare)
    assert (folder / "report.html").exists()
    own_build = {"PATH": f"{without_engine.parent}:{kilopost.binary.parent}"}
    assert command("--version", env=own_build).stdout == kilopost("--version").stdout


@pytest.mark.parametrize("name", ROADS)
def test_the_wheel_and_the_cluster_build_resume_each_other(kilopost, with_engine, name):
    road, wheel = kilopost.write(ROADS[name][0]), Program(kilopost.folder, with_engine)
    plain = kilopost.run(road, out="plain")
    assert wheel.run(road, out="whole", threads=2).differences(plain) == []
    third = ROADS[name][0]["time"]["duration"] / 3
    wheel.run(road, f"--stop-at={third}s", out="out", status=75)
    kilopost.run(road, "--resume", f"--stop-at={2 * third}s", out="out", ranks=2, status=75)
    assert wheel.run(road, "--resume", out="out").differences(plain) == []


def test_the_wheel_controls_a_run(with_engine):
    assert python_beside(with_engine, CONTROL).returncode == 0


def test_asked_for_ranks_the_wheel_says_how_or_gives_way(kilopost, with_engine):
    road, wheel = kilopost.write(ROADS["sag"][0]), Program(kilopost.folder, with_engine)
    refused = wheel.run(road, ranks=2, env={"PATH": os.defpath}, status=2)
    assert "this build has no MPI" in refused.stderr
    behind = {"PATH": f"{with_engine.parent}:{kilopost.binary.parent}:{os.defpath}"}
    assert wheel.run(road, ranks=2, env=behind).info["ranks"] == 2
