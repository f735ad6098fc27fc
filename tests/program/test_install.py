"""`cmake --install` and the C++ API, as a user outside the checkout meets them."""

import re
import shutil
import subprocess
from collections import defaultdict

import numpy as np
import pandas as pd
import pytest

from harness import BINARY, ROOT, environment, results_in
from kilopost import Simulation, example

INCIDENT = ROOT / "inputs" / "tutorial" / "incident.yaml"
SHORT = "time.duration=6min"

# What CMake reads of a parallel HDF5 2, which has no HDF5_ENABLE_PARALLEL.
HDF5_PACKAGE = """
set(HDF5_PROVIDES_PARALLEL ON)
set(HDF5_INCLUDE_DIR {module}/include)
add_library(hdf5-shared SHARED IMPORTED)
set_target_properties(hdf5-shared PROPERTIES IMPORTED_CONFIGURATIONS RELEASE
                      IMPORTED_LOCATION_RELEASE {module}/lib/libhdf5.so)
"""

pytestmark = pytest.mark.xdist_group("install")


def call(*words, cwd=None, status=0):
    done = subprocess.run(
        words, cwd=cwd, env=environment(), capture_output=True, text=True, check=False
    )
    assert done.returncode == status, done.stdout + done.stderr
    return done


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    """Installed in one place and then moved, as a package's files are."""
    if not (BINARY.parent / "cmake_install.cmake").exists():
        pytest.skip("the binary is not in its build")
    folder = tmp_path_factory.mktemp("install")
    call("cmake", "--install", BINARY.parent, "--prefix", folder / "first")
    return (folder / "first").rename(folder / "moved here")


@pytest.fixture(scope="module")
def consumer(prefix, tmp_path_factory):
    build = tmp_path_factory.mktemp("consumer")
    call("cmake", "-S", ROOT / "tests" / "consumer", "-B", build, f"-DCMAKE_PREFIX_PATH={prefix}")
    call("cmake", "--build", build)
    return build / "consumer"


@pytest.mark.parametrize("flag", ["-ffast-math", "-ffinite-math-only"])
def test_fast_arithmetic_is_refused_before_the_build(tmp_path, flag):
    ended = call("cmake", "-S", ROOT, "-B", tmp_path, f"-DCMAKE_CXX_FLAGS={flag}", status=1)
    assert "Fast arithmetic would make results depend" in " ".join(ended.stderr.split())


def test_a_cluster_with_a_module_of_hdf5_2_and_without_highway(tmp_path, monkeypatch):
    module, build = tmp_path / "hdf5", tmp_path / "build"
    (module / "lib").mkdir(parents=True)
    (module / "lib" / "libhdf5.so").touch()
    (module / "hdf5-config.cmake").write_text(HDF5_PACKAGE.format(module=module))
    monkeypatch.setenv("HDF5_ROOT", str(module))
    monkeypatch.setenv("LIBRARY_PATH", str(module / "lib"), prepend=":")
    narrow = ("-DKILOPOST_WIDE=OFF", "-DCMAKE_DISABLE_FIND_PACKAGE_hwy=ON")
    call("cmake", "-S", ROOT, "-B", build, *narrow)

    assert f"{module}/include" in (build / "compile_commands.json").read_text()
    package = build / "src" / "package"
    (exported,) = (path.read_text() for path in package.rglob("kilopost-targets.cmake"))
    assert f"{module}/lib/libhdf5.so" in exported
    assert "hwy" not in exported
    kept = re.search('NEW_RPATH "(.*)"', (package / "cmake_install.cmake").read_text())[1]
    assert str(module / "lib") in kept.split(":")
    assert "/usr/lib/" not in kept


def test_only_the_api_header_is_installed_and_it_needs_no_other_library(prefix):
    (header,) = (path for path in (prefix / "include").rglob("*") if path.is_file())
    assert header == prefix / "include" / "kilopost" / "api.hpp"
    included = [line for line in header.read_text().splitlines() if line.startswith("#include")]
    assert not [line for line in included if "." in line or "/" in line]


def test_the_installed_command_copies_an_example_and_runs_it(prefix, tmp_path):
    command = prefix / "bin" / "kilopost"
    advice = call(command, "init", "incident", cwd=tmp_path).stdout.split("Next: kilopost ")[1]
    assert (tmp_path / "incident.yaml").read_bytes() == INCIDENT.read_bytes()
    call(command, *advice.split(), "--set", SHORT, cwd=tmp_path)
    assert results_in(tmp_path / "results" / "incident").summary["vehicles"]["exited"] > 0


@pytest.mark.parametrize(
    ("table", "column"),
    [("detectors", "harmonic_speed_km_h"), ("field", "speed_km_h"), ("trajectories", "id")],
)
def test_the_api_writes_and_reads_what_the_command_writes(consumer, kilopost, table, column):
    changes = [SHORT, "detectors.upstream.name==up, stream", "output.trajectories={every: 1 min}"]
    expected = kilopost.run(INCIDENT, *(f"--set={change}" for change in changes))
    folder = kilopost.folder / "api"
    read = defaultdict(list)
    for line in call(consumer, INCIDENT, folder, table, column, *changes).stdout.splitlines():
        name, value = line.split(" ", 1)
        read[name].append(value)

    assert results_in(folder).differences(expected) == []
    assert read["version"] == [expected.info["version"]]
    assert read["done"] == ["1"]
    assert set(read["detector"]) == {"=up, stream", "downstream"}
    np.testing.assert_array_equal(np.array(read["cell"], float), expected.table(table)[column])
    summary = pd.json_normalize(expected.summary).iloc[0].drop("format").astype(float)
    for name in summary.index.drop("detectors.=up, stream.count"):
        np.testing.assert_equal(float(read[name][0]), summary[name], name)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["trips", "id", "road.lnes=2"], "lanes"),
        (["final_state", "id"], "no such table"),
        (["trips", "colour"], "no column colour"),
        (["field", "colour"], "column colour"),
        (["trips", "class"], "holds text"),
    ],
)
def test_the_api_names_the_cause_of_bad_input(consumer, tmp_path, words, cause):
    assert cause in call(consumer, INCIDENT, tmp_path, *words, SHORT, status=2).stderr


def test_the_api_controls_a_run_as_python_does(consumer, kilopost):
    merge = example("corridors/merge")
    call(consumer.with_name("controller"), merge, kilopost.folder / "api")
    with Simulation(merge, kilopost.folder / "python", {"time.duration": "20 min"}) as sim:
        while not sim.finished:
            sim.advance("5 min")
            busy = sim.detector("before")["flow_veh_h"] > 2400
            sim.set("road.speed_limit", "80 km/h" if busy else None)
            sim.order(sim.vehicles(5000, 6000).id, time_gap=1.6)
    api, python = (results_in(kilopost.folder / name) for name in ("api", "python"))
    assert "80 km/h" in (api.directory / "scenario.yaml").read_text().partition("\nchanges:")[2]
    assert api.differences(python) == []
    assert kilopost.run(api.directory / "scenario.yaml", ranks=2).differences(api) == []


def test_the_api_keeps_earlier_results(consumer, kilopost):
    earlier = kilopost.run(INCIDENT, "--set", SHORT)
    before = earlier.contents()
    call(consumer, INCIDENT, earlier.directory, "trips", "id", "seed=2", status=2)
    assert earlier.contents() == before


def test_a_program_of_an_earlier_release_builds_and_reads_what_it_read(consumer, tmp_path):
    shutil.copytree(ROOT / "tests" / "program" / "release", tmp_path, dirs_exist_ok=True)
    printed = call(consumer.with_name("release_api"), cwd=tmp_path).stdout.splitlines()
    expected = (tmp_path / "scripts" / "api.txt").read_text("utf-8").splitlines()
    assert [line for line in expected if line not in printed] == []
