"""Ranks and threads that would not speed a run up sleep through it."""

import os
import signal
import time
from pathlib import Path

import pytest

from harness import TIMEOUT_S
from small_roads import open_road, ranks_of, ring, wait_until

two_cores = pytest.mark.skipif(len(os.sched_getaffinity(0)) < 2, reason="needs two cores")


def shape_used(result):
    return result.info["ranks_used"], result.info["threads_used"]


def processor_seconds(pid):
    fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


@pytest.fixture
def long_run(kilopost):
    """Starts two ranks, and returns mpirun and the ranks' process ids, the root's first."""

    def start(use_all):
        words = ("run", kilopost.write(ring(duration="10000 h")), "-o", "out")
        process = kilopost.start(*words, ranks=2, use_all=use_all)
        assert wait_until((kilopost.folder / "out/run.json").exists, process)
        return process, sorted(ranks_of(process), key=rank_number)

    return start


def rank_number(pid):
    entries = Path(f"/proc/{pid}/environ").read_bytes().split(b"\0")
    return next(e for e in entries if e.startswith((b"OMPI_COMM_WORLD_RANK=", b"PMI_RANK=")))


@pytest.mark.parametrize(("ranks", "threads"), [(3, 1), (1, 2), (2, 2)])
def test_a_small_road_takes_one_core_and_says_so(kilopost, ranks, threads):
    spared = kilopost.run(open_road(), ranks=ranks, threads=threads, use_all=False)
    assert shape_used(spared) == (1, 1)
    assert (spared.info["ranks"], len(spared.info["domains"])) == (ranks, ranks)
    assert "using 1 rank x 1 thread" in spared.stderr
    forced = kilopost.run(open_road(), ranks=ranks, threads=threads)
    assert shape_used(forced) == (ranks, threads)
    assert "sleep" not in forced.stderr
    assert spared.differences(forced) == []


@two_cores
def test_a_large_road_takes_a_rank_for_each_core(kilopost):
    cores = os.sched_getaffinity(0)
    large = ring(50_000, "2 s", output={"final_state": True})
    os.sched_setaffinity(0, sorted(cores)[:2])
    try:
        result = kilopost.run(large, ranks=3, use_all=False)
    finally:
        os.sched_setaffinity(0, cores)
    assert shape_used(result) == (2, 1)
    assert "the job has no cores for more" in result.stderr
    assert result.differences(kilopost.run(large)) == []


def test_a_refusal_reaches_the_sleeping_ranks(kilopost):
    kilopost.run(ring(), out="out")
    again = kilopost.run(ring(), out="out", ranks=3, use_all=False, status=2)
    assert again.stderr.count("already holds") == 1


def test_a_signal_to_a_sleeping_rank_stops_the_run(kilopost, long_run):
    process, (_, sleeper) = long_run(use_all=False)
    os.kill(sleeper, signal.SIGUSR1)
    _, errors = process.communicate(timeout=TIMEOUT_S)
    assert process.returncode == 75, errors
    assert (kilopost.folder / "out/checkpoint.h5").exists()


@pytest.mark.parametrize("use_all", [False, True])
def test_a_rank_that_waits_gives_up_its_core(long_run, use_all):
    _, (root, other) = long_run(use_all)

    def seconds_while_the_root_stands_still():
        time.sleep(0.05)
        os.kill(root, signal.SIGSTOP)
        try:
            before = processor_seconds(other)
            time.sleep(2)
            return processor_seconds(other) - before
        finally:
            os.kill(root, signal.SIGCONT)

    # Spinning would take all of a core, or a third of one beside the other tests. The root may
    # by chance be stopped within one of MPI's own brief calls, which do spin.
    assert any(seconds_while_the_root_stands_still() < 0.2 for _ in range(5))
