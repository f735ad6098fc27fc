"""The scripts in jobs/slurm, on a real SLURM that these tests start and stop."""

import json
import re
import tempfile
from pathlib import Path

import pytest

from harness import results_in
from slurm_cluster import Cluster, wait_for, why_unavailable
from small_roads import open_road, ring

pytestmark = pytest.mark.xdist_group("slurm")
AWKWARD = "渋滞 100%j $HOME 'a' \"b\" *"
# The first job's margin leaves it one second of its minute, and the later ones most of theirs.
SHORT_FIRST_JOB = "margin_s=$((${SLURM_RESTART_COUNT:-0} ? 15 : 59))"


@pytest.fixture(scope="module")
def cluster():
    if reason := why_unavailable():
        pytest.skip(reason)
    with tempfile.TemporaryDirectory(prefix="slurm") as folder:  # short: it holds sockets
        cluster = Cluster(Path(folder))
        try:
            cluster.start()
            yield cluster
        finally:
            cluster.stop()


@pytest.fixture
def submit(cluster, kilopost):
    """Runs a script with the given site settings. Its standard output is the last job's id."""

    def call(*arguments, site="", status=0, script="slurm/submit"):
        env = cluster.environment | {"KILOPOST_SITE": kilopost.write(site).name}
        result = kilopost.job(script, *arguments, status=status, env=env)
        work = re.search(r"as job (\d+)", result.stderr)
        result.work, result.report = work and work[1], result.stdout.strip()
        return result

    return call


def logs_of(folder):
    return "".join(path.read_text() for path in sorted((folder / "logs").iterdir()))


def test_daemons_listen_on_loopback_only(cluster):
    ports = re.findall(r"Port=(\d+)", (cluster.folder / "slurm.conf").read_text())
    rows = [line.split() for line in Path("/proc/net/tcp").read_text().splitlines()[1:]]
    listening = [row[1].split(":") for row in rows if row[3] == "0A"]
    ours = [address for address, port in listening if str(int(port, 16)) in ports]
    assert len(ours) == 2
    assert all(address.endswith("7F") for address in ours)


@pytest.mark.parametrize(("launcher", "ranks", "threads"), [("srun", 2, 1), ("mpirun", 2, 2)])
def test_run_meets_its_time_limit_requeues_and_ends_with_the_same_bytes(
    cluster, submit, kilopost, launcher, ranks, threads
):
    site = f"launcher={launcher}\n{SHORT_FIRST_JOB}"
    output = {"final_state": True, "trips": True, "field": {"dx": "5 km", "dt": "2 min"}}
    loops = [{"every": "50 km", "period": "1 min"}]
    scenario = kilopost.write(open_road("1 h", output=output, detectors=loops), f"{AWKWARD}.yaml")
    folder = kilopost.folder / AWKWARD
    shape = ("--ranks", ranks, "--threads", threads, "--time", 1, "--use-all-ranks")
    longer = ("--set", "road.length=200km")
    job = submit("run", scenario, "-o", AWKWARD, *shape, *longer, "--simd", "scalar", site=site)

    assert cluster.outcome(job.work) == "COMPLETED", logs_of(folder)
    assert int(cluster.field(job.work, "RestartCnt")[0]) >= 1
    assert "stopped by --max-walltime" in logs_of(folder)
    broken = results_in(folder)
    assert broken.info["from_s"] > 0
    assert (broken.info["ranks"], broken.info["threads"]) == (ranks, threads)
    assert broken.differences(kilopost.run(scenario, *longer)) == []
    assert cluster.outcome(job.report) == "COMPLETED", logs_of(folder)
    assert (folder / "report.html").is_file()


def test_signal_requeues_a_job_and_scancel_does_not(cluster, submit, kilopost):
    folder = kilopost.folder / "back\\slash"
    scenario = kilopost.write(ring(2000, "1000 h"))
    job = submit("run", scenario, "-o", folder, "--threads=2", "--overwrite")

    def status():
        return (folder / "run.json").exists() and results_in(folder).info["status"]

    wait_for(lambda: status() == "running", "the run to start")
    cluster("scancel", "--batch", "--signal=USR1", job.work)
    wait_for(lambda: status() == "stopped", "the run to stop")
    first = results_in(folder).info
    assert first["threads"] == 2
    wait_for(lambda: status() == "running", "the run to start again")
    cluster("scancel", job.work)

    assert cluster.outcome(job.work) == "CANCELLED"
    assert cluster.field(job.work, "RestartCnt") == ["1"]
    assert status() == "stopped", logs_of(folder)
    assert results_in(folder).info["from_s"] == first["to_s"]
    assert cluster.outcome(job.report) == "CANCELLED"


def test_srun_without_the_librarys_plugin_is_refused(cluster, submit, kilopost):
    words = ("run", kilopost.write(ring()), "-o", "out", "--ranks=2", "--wait")
    submit(*words, site="srun_mpi=none", status=1)
    assert "the launcher started 2 tasks" in logs_of(kilopost.folder / "out")
    assert [path.name for path in (kilopost.folder / "out").iterdir()] == ["logs"]


def test_job_that_never_finishes_gives_up(cluster, submit, kilopost):
    scenario = kilopost.write(ring(2000, "1000 h"))
    site = "margin_s=59\nmost_requeues=0"
    ended = submit("run", scenario, "-o", "out", "--time=1", "--wait", site=site, status=1)
    assert "out/logs" in ended.stderr
    assert "submit it again with --resume" in logs_of(kilopost.folder / "out")


def test_sweep_array_requeues_its_shards_and_gives_the_tables_of_one_process(
    cluster, submit, kilopost
):
    kilopost.write(ring(1000, "2 min"), "ring.yaml")
    study = kilopost.write(
        {"format": 1, "scenario": "ring.yaml", "vary": {"initial.count": [900, 1000]}}
    )
    folder = kilopost.folder / AWKWARD
    words = ("--time=1", "--simd=scalar", "--set", "replications=45")
    job = submit("sweep", study, "-o", folder, "--shards=2", *words, site=SHORT_FIRST_JOB)

    assert cluster.outcome(job.report) == "COMPLETED", logs_of(folder)
    assert cluster.field(job.work, "State") == ["COMPLETED"] * 2
    assert "0" not in cluster.field(job.work, "RestartCnt")
    alone = kilopost.sweep(study, overrides={"replications": 45})
    assert results_in(folder).differences(alone) == []
    assert (folder / "report.html").is_file()
    assert "already holds" in submit("sweep", study, "-o", folder, status=2).stderr


def test_scaling_study_gets_a_job_for_each_shape(cluster, submit, kilopost):
    folder = kilopost.folder / AWKWARD
    words = (kilopost.write(ring()), "-o", folder, "--shapes", 2, "1x2", "--repeats", 2)
    submit(*words, "--slurm", "--wait", script="scaling")

    assert "All the runs gave the same bytes" in logs_of(folder)
    infos = [results_in(run).info for run in sorted((folder / "runs").iterdir())]
    assert [(info["ranks"], info["threads"]) for info in infos] == [(1, 2)] * 2 + [(2, 1)] * 2
    assert len({info["slurm_job"] for info in infos}) == 2


def test_the_last_job_of_a_reproduction_checks_the_claims(cluster, submit, kilopost):
    small = ["--set=road.length=100cells", "--set=time.warmup=20s", "--set=time.duration=100s"]
    words = ("--slurm", "-o", "out", "fujiki", "--", "--shards=2", *small)
    folder = kilopost.folder / "out"
    last = submit(*words, script="reproduce.sh").report
    assert cluster.outcome(last) == "COMPLETED", logs_of(folder)
    assert json.loads((folder / "fujiki" / "claims.json").read_bytes())["claims"]


def test_a_calibration_requeues_and_ends_as_it_does_without_slurm(cluster, submit, kilopost):
    rows = [f"6:{minute:02},{km},900,95" for minute in range(20) for km in (1, 2)]
    kilopost.write("\n".join(["time,km,flow_veh_h,speed_km_h", *rows]), "loops.csv")
    quick = ["--generations=1", "--population=5", "--check-seeds=1", "--no-figures"]
    words = ("calibrate", "loops.csv", *quick)
    job = submit(*words, "-o", "out", "--ranks=2", "--time=1", site=SHORT_FIRST_JOB).report
    kilopost(*words, "-o", "alone")

    assert cluster.outcome(job) == "COMPLETED", logs_of(kilopost.folder / "out")
    assert cluster.field(job, "RestartCnt") != ["0"]
    queued, alone = (kilopost.folder / name / "calibration.json" for name in ("out", "alone"))
    assert queued.read_text() == alone.read_text()
    assert "already holds" in submit(*words, "-o", "out", status=2).stderr
    assert "no such" in submit("calibrate", "absent.csv", "-o", "x", status=2).stderr.lower()
