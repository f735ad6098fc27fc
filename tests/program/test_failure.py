"""A job that cannot go on ends with a message, and never hangs."""

import os
import resource
import shutil
import signal
import subprocess

import pytest

from small_roads import open_road, ranks_of, ring, wait_until

ENDLESS = ring(
    vehicles=2000, duration="1000 h", output={"trajectories": {"every": "10 s", "sample": 0.1}}
)


@pytest.fixture
def small_disk(tmp_path):
    """A folder on a file system of 2 MB."""
    folder = tmp_path / "disk"
    folder.mkdir()
    mount = ["mount", "-t", "tmpfs", "-o", "size=2m", "tmpfs", folder]
    if not shutil.which("mount") or subprocess.run(mount, capture_output=True).returncode != 0:
        pytest.skip("mounting a small file system needs root")
    yield folder
    subprocess.run(["umount", "--lazy", folder], check=True)


FILLERS = {
    "table": (ring(2000, "2 h", detectors=[{"every": "100 m", "period": "1 s"}]), []),
    "spool": (ENDLESS, []),
    "hdf5": (ring(1000, "30 s", output={"trajectories": {"every": "1 s"}}), []),
    "final state": (ring(100_000, "1 s", output={"final_state": True}), []),
    "checkpoint": (ring(100_000, "2 s"), ["--stop-at", "1s"]),
}


@pytest.mark.parametrize("ranks", [1, 2])
@pytest.mark.parametrize("filler", FILLERS)
def test_a_full_disk_ends_the_job(kilopost, small_disk, filler, ranks):
    scenario, flags = FILLERS[filler]
    result = kilopost.run(scenario, *flags, out=small_disk / "out", ranks=ranks, status=1)
    assert f"cannot write {result.directory}" in result.stderr
    assert "No space left on device" in result.stderr
    assert not (result.directory / "summary.json").exists()


def start_endless(kilopost, ranks):
    process = kilopost.start("run", kilopost.write(ENDLESS), "-o", "out", ranks=ranks)
    assert wait_until((kilopost.folder / "out/trajectories.spool").exists, process)
    return process


def test_a_failure_on_one_rank_ends_them_all(kilopost):
    process = start_endless(kilopost, ranks=3)
    resource.prlimit(ranks_of(process)[-1], resource.RLIMIT_FSIZE, (1, 1))
    _, errors = process.communicate(timeout=60)
    assert process.returncode == 1
    assert errors.count("kilopost failed on rank") == 1
    assert "File too large" in errors


def test_a_killed_rank_ends_the_job(kilopost):
    process = start_endless(kilopost, ranks=2)
    os.kill(ranks_of(process)[-1], signal.SIGKILL)
    process.communicate(timeout=60)
    assert process.returncode not in (0, 75)


def test_two_runs_cannot_share_a_folder(kilopost):
    start_endless(kilopost, ranks=1)
    assert "in use" in kilopost.run(ring(), "--overwrite", out="out", status=2).stderr


def test_a_run_too_large_for_the_memory_is_refused_at_once(kilopost):
    huge = {
        "road": {"length": "1000000 km", "lanes": 8, "boundary": "ring"},
        "initial": {"density": "100 veh/km/lane", "speed": 0},
    }
    if os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") > 30e9:
        pytest.skip("800 million vehicles might fit in this machine")
    result = kilopost.run(ring(**huge), status=2, timeout=30)
    assert "memory" in result.stderr
    assert not result.directory.exists()


def test_a_folder_that_cannot_be_made_is_bad_input(kilopost):
    (kilopost.folder / "file").write_text("")
    result = kilopost.run(open_road(), out="file/out", ranks=2, status=2)
    assert result.stderr.count("cannot write results to") == 1
