"""The commands, their options and what they print."""

import contextlib
import json
import os
import pty
import re
import signal
import subprocess

import pytest

from harness import ROOT, environment
from small_roads import open_road, ring


def test_help_names_every_command_and_the_exit_statuses(kilopost):
    text = kilopost("--help").stdout
    for word in ("run", "sweep", "merge", "check", "models", "schema", "75"):
        assert re.search(rf"\b{word}\b", text)
    assert "--checkpoint-every" in kilopost("run", "--help").stdout
    assert "Usage" in kilopost(status=2).stderr


def test_version_is_printed_once_and_recorded(kilopost):
    version = kilopost.run(ring()).info["version"]
    assert kilopost("--version", ranks=2).stdout.count(f"kilopost {version}\n") == 1


def test_models_lists_parameters_with_units_and_sources(kilopost):
    page = kilopost("models", "idm").stdout
    assert re.search(r"time_gap +s ", page)
    assert "Treiber" in page
    assert page in kilopost("models").stdout
    assert "idm_plus" in kilopost("models", "imd", status=2).stderr


def test_every_model_has_a_page(kilopost):
    names = re.findall(r"^(\w+) \(\w+, \w+\)$", kilopost("models").stdout, re.MULTILINE)
    assert {"idm", "kukida"} <= set(names)
    index = (ROOT / "docs" / "models.md").read_text()
    for name in names:
        page = re.search(rf"\[[^][]*`{name}`[^][]*\]\((models/\w+.md)\)", index)[1]
        assert f"kilopost models {name}`" in (ROOT / "docs" / page).read_text()


def test_schema_is_json(kilopost):
    assert "road" in json.loads(kilopost("schema").stdout)["properties"]


def test_check_plans_for_other_ranks_and_writes_nothing(kilopost):
    path = kilopost.write(ring(vehicles=20_000))
    text = kilopost("check", path, "--ranks", 4).stdout
    domains = re.findall(r"^ +\d+ +([\d.]+) +([\d.]+) +([\d,]+) +\d+$", text, re.MULTILINE)
    assert len(domains) == 4
    assert (float(domains[0][0]), float(domains[-1][1])) == (0, 1000)
    assert sum(int(row[2].replace(",", "")) for row in domains) == pytest.approx(20_000, abs=4)
    assert "memory" in text
    assert "disk" in text
    assert list(kilopost.folder.iterdir()) == [path]


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--simd", "neon"], "scalar"),
        (["--threads", "0"], "--threads"),
        (["--max-walltime", "soon"], "--max-walltime"),
        (["--checkpoint-every", "5 km"], "--checkpoint-every"),
        (["--stop-at", "later"], "--stop-at"),
        (["--resume", "--overwrite"], "excludes"),
        (["--set", "road.lenght=1km"], "length"),
        (["--fast"], "--fast"),
    ],
)
def test_bad_options_exit_2_before_anything_is_written(kilopost, flags, cause):
    result = kilopost.run(ring(), *flags, status=2)
    assert cause in result.stderr
    assert not result.directory.exists()


def test_bad_input_is_reported_once_by_many_ranks(kilopost):
    result = kilopost.run(ring(colour="red"), ranks=3, status=2)
    assert len(re.findall(r"\.yaml:\d+: colour", result.text)) == 1
    assert not result.directory.exists()


def test_threads_default_to_the_ranks_share_of_the_cores(kilopost):
    unset = {"OMP_NUM_THREADS": ""}
    alone = kilopost.run(ring(), env=unset).info["threads"]
    assert 1 <= alone <= len(os.sched_getaffinity(0))
    assert kilopost.run(ring(), ranks=2, env=unset).info["threads"] == max(1, alone // 2)
    assert kilopost.run(ring(), threads=3).info["threads"] == 3
    assert kilopost.run(ring(), "--threads", 2, threads=3).info["threads"] == 2


def test_closing_tables_give_phases_and_named_detectors(kilopost):
    result = kilopost.run(open_road())
    assert re.search(r"phase +min s +mean s +max s", result.stdout)
    count = result.summary["detectors"]["middle"]["count"]
    assert re.search(rf"middle +{count:,}\n", result.stdout)
    assert "\r" not in result.stderr
    assert kilopost.run(open_road(), "--quiet").text == ""


def test_a_terminal_gets_a_bar_with_the_time_left(kilopost, binary):
    try:
        screen, terminal = pty.openpty()
    except OSError:
        pytest.skip("there are no terminals here: /dev/pts is not mounted")
    command = [binary, "run", kilopost.write(ring(duration="2000 h")), "-o", "out"]
    with subprocess.Popen(
        [*command, "--max-walltime", "30"],
        cwd=kilopost.folder,
        env=environment(),
        stdout=terminal,
        stderr=terminal,
    ) as process:
        os.close(terminal)
        shown = b""
        with contextlib.suppress(OSError):
            while b"left" not in shown:
                shown += os.read(screen, 1000)
        process.send_signal(signal.SIGINT)
    os.close(screen)
    assert re.search(rb"\r\[[#.]+\] +\d+ %.* left", shown)
    assert process.returncode == 75


@pytest.mark.parametrize("ranks", [1, 2])
def test_doubtful_input_gets_one_warning_and_runs(kilopost, ranks):
    road = kilopost.write(open_road("1 min"), "road.yaml")
    study = kilopost.write({"scenario": "road.yaml", "replications": 2})
    doubt = ("--set", "road.speed_limit=100")
    for result in (
        kilopost("check", road, *doubt, ranks=ranks),
        kilopost.run(road, "--quiet", *doubt, ranks=ranks),
        kilopost.sweep(study, *doubt, ranks=ranks),
    ):
        assert result.stderr.count("without a unit it is 100 m/s (360 km/h)") == 1
