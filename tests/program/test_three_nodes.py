"""Runs over three nodes whose views of one folder lag, as on NFS. See three_nodes.py."""

import contextlib
import os
import random
import re
import signal
import tempfile
import time
from collections import Counter
from itertools import chain
from pathlib import Path

import pytest

from harness import TIMEOUT_S, all_ranks, results_in
from slurm_cluster import TOOLS, why_not_installed
from small_roads import open_road, ring, wait_until
from three_nodes import (
    NAMES,
    ProgramOnNodes,
    SlurmOnNodes,
    crashed_in_mpi_init,
    three_nodes,
    why_unavailable,
)

pytestmark = pytest.mark.xdist_group("nodes")
KILLS = int(os.environ.get("KILOPOST_KILLS", 4))
OFTEN = ("--checkpoint-every", "0.002s")
# On a busy machine every step takes long enough to earn a checkpoint.
FEW_STEPS = open_road(
    time={"step": "0.5 s", "duration": "150 s"},
    road={"length": "3 km", "lanes": 1, "boundary": "open"},
)


@pytest.fixture(scope="module")
def running_nodes(binary):
    if reason := why_unavailable():
        pytest.skip(reason)
    # A short path, since it holds sockets.
    with tempfile.TemporaryDirectory(prefix="nodes") as folder, three_nodes(Path(folder)) as nodes:
        yield nodes


@pytest.fixture
def nodes(running_nodes):
    yield running_nodes
    for node in running_nodes.values():
        node.kill_processes()


@pytest.fixture
def folder(nodes):
    """An empty folder that the nodes share."""
    return Path(tempfile.mkdtemp(dir=nodes["node1"].shared))


@pytest.fixture
def on(nodes, folder):
    """`on("node2", "node1").run(...)` has rank 0 on node2, and rank 1 on node1."""
    return lambda *names: ProgramOnNodes(folder, [nodes[name] for name in names])


def litter_in(folder):
    return [path.name for path in folder.iterdir() if path.suffix in (".part", ".spool")]


def start_until(program, arguments, condition):
    """Returns the process once the condition holds, or it has ended well."""
    for _ in range(3):
        process = program.start(*arguments)
        if wait_until(condition, process):
            return process
        _, errors = process.communicate()
        if not crashed_in_mpi_init(errors):
            break
    assert process.returncode == 0, errors
    return process


def test_names_lag_on_other_nodes_until_they_list_the_folder(nodes, folder):
    def shell(name, script):
        return nodes[name].shell(f'cd "$1"; {script}', folder)

    shell("node1", "echo first > a; echo first > b")
    assert shell("node2", "cat a b; test ! -e c") == "first\nfirst"
    shell("node1", "mv a c; echo second > a; rm b; echo second > b")
    assert shell("node2", "cat a b; test ! -e c") == "first\nsecond"  # b was stale
    shell("node1", "rm b")
    assert shell("node2", "ls; cat a c; test ! -e b") == "a\nc\nsecond\nfirst"


def test_a_lock_on_a_file_reaches_other_nodes_and_one_on_a_folder_does_not(nodes, folder):
    contend = 'exec 3>>"$1/file" 4<"$1"; for lock in 3 4; do flock -n $lock && echo $lock; done; :'
    nodes["node1"].shell('exec 3>>"$1/file" 4<"$1"; flock 3; flock 4; sleep 60 >&- &', folder)
    assert nodes["node2"].shell(contend, folder).split() == ["4"]
    nodes["node1"].reboot()
    assert nodes["node2"].shell(contend, folder).split() == ["3", "4"]


def test_a_dead_node_loses_what_it_has_not_synced(nodes, folder):
    nodes["node1"].shell('echo kept > "$1"; sync "$1"; echo lost >> "$1"', folder / "file")
    assert (folder / "file").read_text() == "kept\nlost\n"
    nodes["node1"].reboot()
    assert (folder / "file").read_text() == "kept\n"


def test_checkpoints_and_a_resume_from_another_node_give_the_bytes_of_one_rank(kilopost, on):
    scenario = kilopost.write(FEW_STEPS)
    stopped = on(*NAMES).run(scenario, *OFTEN, "--stop-at", "80s", out="out", status=75)
    assert (stopped.directory / "checkpoint.previous.h5").exists()
    resumed = on("node2", "node3", "node1").run(scenario, *OFTEN, "--resume", out="out")
    assert "damaged" not in resumed.stderr
    assert (resumed.info["from_s"], resumed.info["ranks"]) == (80, 3)
    assert resumed.differences(kilopost.run(scenario)) == []
    assert litter_in(resumed.directory) == []


def test_overwriting_from_another_node_gives_the_bytes_of_one_rank(kilopost, on):
    on(*NAMES).run(kilopost.write(open_road(seed=8)), out="out")
    scenario = kilopost.write(open_road("4 min"))
    again = on("node3", "node1", "node2").run(scenario, "--overwrite", out="out")
    assert again.differences(kilopost.run(scenario)) == []
    assert litter_in(again.directory) == []


def test_a_second_run_from_another_node_is_refused(kilopost, nodes, on, folder):
    scenario = kilopost.write(open_road("2 h"))
    words = ("run", scenario, "-o", "out", "--resume")
    first = start_until(on("node1", "node2"), words, (folder / "out/run.json").exists)
    # Held still, the first outlasts the second's patience on any machine.
    (rank,) = nodes["node1"].ranks()
    (other_rank,) = nodes["node2"].ranks()
    for pid in (rank, other_rank):
        os.kill(pid, signal.SIGSTOP)
    second = on("node3")(*words, status=None)
    for pid in (rank, other_rank):
        os.kill(pid, signal.SIGCONT)
    _, errors = first.communicate(timeout=TIMEOUT_S)

    assert second.status == 2, second.text
    assert "in use by another run" in second.stderr
    assert first.returncode == 0, errors
    assert results_in(folder / "out").differences(kilopost.run(scenario)) == []


def test_shards_that_start_together_give_the_tables_of_one_process(kilopost, on, folder):
    kilopost.write(ring(), "ring.yaml")
    vary = {"initial.count": [30, 40, 50]}
    study = kilopost.write({"format": 1, "scenario": "ring.yaml", "vary": vary, "replications": 3})
    alone = kilopost.sweep(study)
    for out in ("one", "two", "three"):
        shards = [
            on(name).start("sweep", study, "-o", out, "--shard", f"{index}/3")
            for index, name in enumerate(NAMES)
        ]
        for name, shard in zip(NAMES, shards, strict=True):
            _, errors = shard.communicate(timeout=TIMEOUT_S)
            if crashed_in_mpi_init(errors):
                on(name)(*shard.args[shard.args.index("sweep") :])
            else:
                assert shard.returncode == 0, errors
        assert results_in(folder / out).differences(alone) == []
        assert (folder / out / "sweep.json").exists()


def test_results_outlive_every_node(kilopost, nodes, on):
    scenario = kilopost.write(open_road())
    ended = on(*NAMES).run(scenario, out="out")
    for node in nodes.values():
        node.reboot()
    assert [path.name for path in ended.directory.glob("[!.]*") if not path.stat().st_size] == []
    assert ended.differences(kilopost.run(scenario)) == []
    assert ended.info["status"] == "finished"


def files_named(pattern, folder):
    return {path.name: path.stat().st_mtime_ns for path in folder.glob(pattern)}


def appearance(pattern, folder):
    """A condition that holds once such a file has been made or changed."""
    before = files_named(pattern, folder)

    def has_appeared():
        try:
            return bool(files_named(pattern, folder).items() - before.items())
        except FileNotFoundError:  # it came and went
            return True

    return has_appeared


# When a kill comes: up to so many seconds after such a file appears, or else the victim's rank.
MOMENTS = {
    "starting": (None, 0.4),
    "in a checkpoint": ("checkpoint*.part", 0.02),
    "finishing": ("final_state*", 0.04),
    "after a checkpoint": ("checkpoint.h5", 0.15),
    "opening the folder": ("*", 0.02),
    "after the summary": ("summary.json", 0.01),
}


def kill_a_run(program, words, out, moment, whole_node, chance):
    """Starts a run and kills one of its ranks or nodes. False if the run had ended by then."""
    pattern, most_delay_s = MOMENTS[moment]
    victim = chance.choice(program.nodes)
    delay_s = chance.uniform(0, most_delay_s)
    process = start_until(program, words, appearance(pattern, out) if pattern else victim.ranks)
    if process.returncode == 0:
        return False
    time.sleep(delay_s)
    ranks = victim.ranks()
    if whole_node:
        victim.reboot()
    elif ranks:
        with contextlib.suppress(ProcessLookupError):
            os.kill(ranks[0], signal.SIGKILL)
    _, errors = process.communicate(timeout=TIMEOUT_S)
    for node in program.nodes:  # as a scheduler clears up after a job
        node.kill_processes()
    assert not re.search("damaged|kilopost failed", errors), errors
    if not (ranks or whole_node or crashed_in_mpi_init(errors)):
        assert process.returncode == 0, errors
    return bool(ranks) and process.returncode != 0


def test_random_kills_of_ranks_and_nodes_lose_no_byte(kilopost, on, folder):
    scenario = kilopost.write(FEW_STEPS)
    unbroken = kilopost.run(scenario)
    chance = random.Random(16)
    moments = chain(MOMENTS, iter(lambda: chance.choice(list(MOMENTS)), None))
    tally = Counter()
    runs = misses = 0
    while tally.total() < KILLS:
        runs += 1
        out = folder / f"out{runs}"
        words = ("run", scenario, "-o", out, "--resume", *OFTEN)
        for _ in range(min(chance.randint(3, 8), KILLS - tally.total())):
            moment, whole_node = next(moments), tally.total() % 2 == 0
            program = on(*chance.sample(NAMES, 3))
            hit = kill_a_run(program, words, out, moment, whole_node, chance)
            tally[moment, "node" if whole_node else "rank"] += hit
            misses += not hit
            if (out / "summary.json").exists():
                assert results_in(out).differences(unbroken) == [], f"{out.name}, {moment}"
                if chance.random() < 0.7:  # else kill a run that reopens finished results
                    break
        assert misses < 20 + 2 * KILLS, "the runs end before they can be killed"
        assert "damaged" not in on(*chance.sample(NAMES, 3))(*words).stderr
        assert results_in(out).differences(unbroken) == [], out.name
        assert litter_in(out) == []
    print(f"{tally.total()} kills in {runs} runs, and {misses} that came too late")
    for moment in MOMENTS:
        print(f"{moment:>20}: {tally[moment, 'rank']} ranks, {tally[moment, 'node']} nodes")


@pytest.fixture
def slurm(nodes):
    if reason := why_not_installed(TOOLS):
        pytest.skip(reason)
    with tempfile.TemporaryDirectory(prefix="slurm") as folder:
        cluster = SlurmOnNodes(Path(folder), nodes)
        try:
            cluster.start()
            yield cluster
        finally:
            cluster.stop()


def test_a_job_over_three_nodes_requeues_and_gives_the_bytes_of_one_rank(
    kilopost, on, folder, slurm
):
    output = {"final_state": True, "trips": True, "field": {"dx": "5 km", "dt": "2 min"}}
    road = {"length": "300 km", "lanes": 1, "boundary": "open"}
    loops = [{"every": "50 km", "period": "1 min"}]
    scenario = kilopost.write(open_road("1 h", road=road, output=output, detectors=loops))
    # The first part has one second to work in, and the later ones most of their ten minutes.
    site = kilopost.write("margin_s=$((${SLURM_RESTART_COUNT:-0} ? 15 : 599))", "site.sh")
    shape = ("--ranks=3", "--nodes=3", "--time=10", *all_ranks())
    words = ("run", scenario, *shape, "--simd=scalar", "--checkpoint-every=0.3s")
    env = slurm.environment | {"KILOPOST_SITE": str(site)}
    for out in (folder / "one", folder / "two", folder / "three"):
        queued = on("node1").job("slurm/submit", *words, "-o", out, env=env)
        job = re.search(r"as job (\d+)", queued.stderr)[1]
        outcome = slurm.outcome(job)
        logs = "".join(path.read_text() for path in (out / "logs").glob("run-*"))
        if not crashed_in_mpi_init(logs):
            break

    assert outcome == "COMPLETED", logs
    assert slurm.field(job, "NumNodes") == ["3"]
    assert "stopped by --max-walltime" in logs
    requeued = results_in(out)
    assert requeued.info["from_s"] > 0
    assert requeued.info["ranks"] == 3
    assert requeued.differences(kilopost.run(scenario)) == []
