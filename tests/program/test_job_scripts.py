"""What the scripts in jobs/ do before anything runs: options, refusals, and what they build."""

import json
import re
import shutil
import sys

import pytest

import kilopost as package
from harness import BINARY, ROOT
from kilopost.scaling import Scaling
from small_roads import ring

# Appended to a copy of setup.sh, so that a script only says what it would install and build.
DRY_RUN = """
install_packages() { :; }
install_missing() { say "install $*"; }
install_python() { :; }
build_program() { say "build"; }
"""


@pytest.fixture
def checkout(tmp_path):
    """A copy of jobs/ whose build is this binary, and a report that prints its DIR."""
    root = tmp_path / "a checkout"
    shutil.copytree(ROOT / "jobs", root / "jobs")
    with (root / "jobs" / "setup.sh").open("a") as setup:
        setup.write(DRY_RUN)
    for name in ("inputs", "postprocess"):
        (root / name).symlink_to(ROOT / name)
    report = root / "build" / "venv" / "bin" / "kilopost-report"
    report.parent.mkdir(parents=True)
    report.write_text('#!/bin/sh\necho "report on $1"\n')
    report.chmod(0o755)
    (root / "build" / "kilopost").symlink_to(BINARY)
    return root


def test_run_takes_a_new_folder_unless_told_to_reuse_the_last(kilopost, checkout):
    def reported(*options):
        ended = kilopost.job(
            checkout / "jobs/run.sh", road, "--quiet", *options, env={"RANKS": "1"}
        )
        return ended.stdout.removeprefix(f"report on {checkout}/results/").strip()

    road = kilopost.write(ring(), "my.road.yaml")
    assert [reported(), reported(), reported("--overwrite")] == [
        "my.road",
        "my.road-2",
        "my.road-2",
    ]


def test_run_takes_a_folder_and_options_without_a_scenario(kilopost, checkout):
    words = ("--set", "time.duration=1min", "--output=my results")
    ended = kilopost.job(checkout / "jobs/run.sh", *words)
    folder = kilopost.folder / "my results"
    assert ended.stdout.endswith(f"report on {folder}\n")
    info = json.loads((folder / "run.json").read_bytes())
    assert (info["ranks"], info["to_s"]) == (2, 60)
    assert not (checkout / "results").exists()


def test_run_alone_compares_the_sag_and_times_a_motorway(kilopost, checkout):
    (checkout / "inputs").unlink()
    shutil.copytree(ROOT / "inputs", checkout / "inputs")
    for name in ("papers/sag", "tutorial/sag_assist", "scaling/road_1000km"):
        file = checkout / "inputs" / f"{name}.yaml"
        file.write_text(re.sub(r"duration: \d+ \w+", "duration: 10 s", file.read_text()))
    python = checkout / "build" / "venv" / "bin" / "python"
    python.write_text(f'#!/bin/sh\nPYTHONPATH={ROOT}/postprocess exec {sys.executable} "$@"\n')
    python.chmod(0o755)
    folder = checkout / "results" / "sag"
    for options in ([], ["--overwrite"]):
        ended = kilopost.job(checkout / "jobs/run.sh", *options)
        assert ended.stdout.endswith(f"report on {folder}/assist\n")
    assert package.load(folder).summary["updates"] > 0
    assert package.load(folder / "assist").cases[0] == "no assist"
    assert Scaling(folder / "scaling").results["cores"].tolist() == [1, 2]


@pytest.mark.parametrize(
    ("words", "env", "complaint"),
    [(["mistyped.yaml"], {}, "no such"), (["-o"], {}, "needs"), ([], {"RANKS": "0"}, "RANKS")],
)
def test_run_refuses_bad_input_before_it_builds(kilopost, checkout, words, env, complaint):
    ended = kilopost.job(checkout / "jobs/run.sh", *words, env=env, status=2)
    assert complaint in ended.stderr
    assert "==>" not in ended.stderr


def test_scripts_find_their_checkout_whatever_cdpath_holds(kilopost, checkout):
    ended = kilopost.job("/bin/sh", "-c", "cd 'a checkout'; CDPATH=. jobs/reproduce.sh --help")
    assert ended.stdout.startswith("Usage: jobs/reproduce.sh")


@pytest.mark.parametrize(
    ("words", "builds"),
    [
        (["scaling"], True),
        (["scaling", "--slurm"], False),
        (["a5"], True),
        (["energy"], True),
        (["junctions"], True),
        (["bench_scale"], True),
        (["bench_sumo"], True),
        (["bench_sumo", "--help"], False),
        (["bench_costs", "-h"], False),
    ],
    ids=str,
)
def test_a_job_brings_the_binary_up_to_date_unless_queued_jobs_may_need_it(
    kilopost, checkout, words, builds
):
    script, *options = words
    env = {"KILOPOST": "", "PYTHON": "true"}
    ended = kilopost.job(checkout / "jobs" / script, *options, env=env)
    assert ("==> build" in ended.stderr) == builds


@pytest.mark.parametrize(("words", "needed"), [([], True), (["--slurm"], False)], ids=str)
def test_mpirun_is_needed_only_without_slurm(kilopost, checkout, words, needed):
    (checkout / "build" / "kilopost").unlink()
    line = 'source "$0"; install_missing() { wanted "$@"; }; prepare_programs "$@"'
    words = ("-c", line, checkout / "jobs/programs.sh", *words)
    ended = kilopost.job(shutil.which("bash"), *words, env={"KILOPOST": ""})
    assert "mpi.h" in ended.stderr
    assert ("mpirun" in ended.stderr) == needed


@pytest.mark.parametrize(
    ("processor", "wide", "needed"),
    [("x86_64", "ON", True), ("x86_64", "OFF", False), ("aarch64", "ON", False)],
)
def test_highway_is_needed_only_for_wide_kernels(kilopost, checkout, processor, wide, needed):
    (checkout / "build" / "CMakeCache.txt").write_text(f"KILOPOST_WIDE:BOOL={wide}\n")
    line = f'source "$0"; uname() {{ echo {processor}; }}; wanted run'
    ended = kilopost.job(shutil.which("bash"), "-c", line, checkout / "jobs/setup.sh")
    assert ("libhwy-dev" in ended.stdout) == needed


@pytest.mark.parametrize(
    ("script", "python"), [("run.sh", ""), ("scaling", ""), ("scaling", "python3")]
)
def test_an_old_python_is_reported_before_the_build(kilopost, checkout, script, python):
    setup = checkout / "jobs" / "setup.sh"
    setup.write_text(setup.read_text().replace("install_python() { :; }", ""))
    (checkout / "postprocess").unlink()
    (checkout / "postprocess").mkdir()
    project = (ROOT / "postprocess" / "pyproject.toml").read_text()
    (checkout / "postprocess" / "pyproject.toml").write_text(project.replace('">=3.', '">=9.'))
    env = {"KILOPOST": "", "PYTHON": python}
    ended = kilopost.job(checkout / "jobs" / script, env=env, status=1)
    assert "or newer is needed, and python3 is: Python 3." in ended.stderr
    assert "==> build" not in ended.stderr


def test_a_job_sees_the_sites_python_modules_and_not_the_working_folders(kilopost, checkout):
    (kilopost.folder / "modules").mkdir()
    kilopost.write("print('from the site')", "modules/provided.py")
    kilopost.write("print('from the folder')", "provided.py")
    site = kilopost.write("load_environment() { export PYTHONPATH=$PWD/modules; }")
    line = 'source "$0"; run_python provided'
    env = {"KILOPOST_SITE": str(site)}
    ended = kilopost.job(shutil.which("bash"), "-c", line, checkout / "jobs/programs.sh", env=env)
    assert ended.stdout == "from the site\n"


@pytest.mark.parametrize(
    ("words", "complaint"),
    [
        (["--set", "road.lanes=0"], "road.lanes"),
        (["--ranks", "two"], "--ranks: 'two'"),
        (["--stop-at=1min"], "--stop-at cannot be used"),
        (["--shards", "2"], "for a sweep"),
        (["--time"], "needs a value"),
    ],
)
def test_submit_refuses_bad_input_before_anything_is_queued(kilopost, words, complaint):
    ended = kilopost.job(
        "slurm/submit", "run", kilopost.write(ring()), "-o", "out", *words, status=2
    )
    assert complaint in ended.stderr
    assert not (kilopost.folder / "out").exists()


def test_submit_tells_a_study_from_a_scenario(kilopost):
    road = kilopost.write(ring())
    study = kilopost.write({"format": 1, "scenario": road.name})
    for kind, path, fitting in (("run", study, "sweep"), ("sweep", road, "run")):
        ended = kilopost.job("slurm/submit", kind, path, "-o", "out", status=2)
        assert f"is for 'submit {fitting}'" in ended.stderr
    assert not (kilopost.folder / "out").exists()


def test_a_missing_bare_loop_is_named(kilopost):
    alone = shutil.copy(BINARY, kilopost.folder)
    if kilopost.run(ring()).info["simd"] == "scalar":
        pytest.skip("the bare loops need AVX2")
    ended = kilopost.job("bench_costs", "limits", env={"KILOPOST": alone}, status=1)
    assert "limits_avx2 is missing" in ended.stderr
