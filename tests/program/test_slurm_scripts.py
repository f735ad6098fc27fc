"""What the scripts in jobs/slurm ask of SLURM, with stand-ins for its commands."""

import json
import os
import time

import pytest

from harness import ROOT
from small_roads import ring

# Records its words, fails once for each line of NAME.silences, and then runs its body.
STAND_IN = """#!/usr/bin/env bash
echo "$*" >>"$0.calls"
if [[ -s $0.silences ]]; then sed -i 1d "$0.silences"; exit 1; fi
"""
BODIES = {
    "sbatch": "echo 7",
    "squeue": "if [[ $* == *%T* ]]; then echo RUNNING; else echo 1:00:00 50:00; fi",
    "scontrol": "",
    "sleep": "",
    "srun": "exit 75",
    "mpirun": "exit 75",
}
WHO_PAYS = ["--account=traffic", "-p", "long", "-qhigh", "--reserv", "monday"]
SIZE = ["--mem=2T", "-N", "8", "--exclusive", "--ntasks-per-node", "4", "-c2", "--gres=gpu:1"]


class StandIns:
    def __init__(self, kilopost):
        self.kilopost = kilopost
        self.folder = kilopost.folder / "bin"
        self.folder.mkdir()
        for name, body in BODIES.items():
            self.define(name, body)

    def define(self, name, body):
        path = self.folder / name
        path.write_text(STAND_IN + body)
        path.chmod(0o755)
        return str(path)

    def silence(self, name, times):
        (self.folder / f"{name}.silences").write_text("\n" * times)

    def calls(self, name):
        path = self.folder / f"{name}.calls"
        return path.read_text().splitlines() if path.exists() else []

    def script(self, *words, site="", status=0, **env):
        env["PATH"] = f"{self.folder}{os.pathsep}{os.environ['PATH']}"
        env["KILOPOST_SITE"] = str(self.kilopost.write(site))
        return self.kilopost.job(*words, env=env, status=status)

    def job(self, *options, status=75, **env):
        """Job 7, whose run stops at a checkpoint unless `srun` has been given another body."""
        words = (ROOT / "jobs/slurm/run.sbatch", self.kilopost.write(ring()), "out", *options)
        env |= {"SLURM_JOB_ID": "7", "KILOPOST_ROOT": str(ROOT)}
        return self.script("/usr/bin/env", "bash", *words, status=status, **env)


@pytest.fixture
def slurm(kilopost):
    return StandIns(kilopost)


@pytest.mark.parametrize(
    ("library", "site", "start"),
    [
        ("Open MPI v4.1.4", "", "srun --mpi=pmix "),
        ("MPICH Version: 4.0.2", "", "srun --mpi=pmi2 "),
        ("Intel(R) MPI Library 2021.6 for Linux* OS", "", "srun --mpi=pmi2 "),
        ("MVAPICH2 Version      : 2.3.6", "", "srun --mpi=pmi2 "),
        (
            "MPI VERSION    : CRAY MPICH version 8.1.28 (ANL base 3.4)",
            "",
            "srun --mpi=cray_shasta ",
        ),
        ("MPICH Version: 4.0.2", "srun_mpi=pmix_v4", "srun --mpi=pmix_v4 "),
        ("MPICH Version: 4.0.2", "with_srun() { launch=(srun -n $1); }", "srun -n 1 "),
        ("Open MPI v4.1.4", "launcher=mpirun", "mpirun -n 1 --map-by slot:PE=1 "),
        ("MPICH Version: 4.0.2", "launcher=mpirun", "mpirun -n 1 -bind-to core:1 "),
    ],
)
def test_the_launch_follows_the_mpi_library_unless_the_site_says(slurm, library, site, start):
    program = slurm.define("kilopost", f"echo 'commit 0, IntelLLVM 2025, {library}, with HDF5'")
    slurm.job(site=site, KILOPOST=program)
    launcher, words = start.split(" ", 1)
    assert slurm.calls(launcher)[0].startswith(words)


def test_a_job_outlasts_time_outs(slurm):
    slurm.silence("squeue", 2)
    slurm.silence("scontrol", 2)
    slurm.job()
    assert slurm.calls("srun")[0].endswith("--max-walltime 2700")
    assert slurm.calls("scontrol") == ["requeue 7"] * 3


def test_a_time_out_does_not_revive_a_cancelled_job(slurm):
    slurm.define("squeue", "echo CANCELLED")
    slurm.define("srun", f"echo >'{slurm.folder}/squeue.silences'; exit 75")
    slurm.job()
    assert slurm.calls("scontrol") == []


def test_a_job_runs_and_requeues_while_squeue_stays_silent(slurm):
    slurm.silence("squeue", 100)
    assert "does not tell the time left" in slurm.job().stderr
    now = int(time.time())
    slurm.job(SLURM_JOB_START_TIME=str(now - 600), SLURM_JOB_END_TIME=str(now + 3000))
    unlimited, limited = slurm.calls("srun")
    assert "--max-walltime" not in unlimited
    assert 2600 < int(limited.split("--max-walltime ")[1]) <= 2700
    assert slurm.calls("scontrol") == ["requeue 7"] * 2


def test_a_job_that_cannot_requeue_says_how_to_go_on(slurm):
    slurm.silence("scontrol", 100)
    assert "submit it again with --resume" in slurm.job(status=1).stderr


@pytest.mark.parametrize("options", [["--overwrite"], []], ids=str)
@pytest.mark.parametrize("owner", ["7", "77"])
def test_a_requeued_job_resumes_only_a_run_of_its_own(slurm, kilopost, owner, options):
    kilopost.run(ring(), "--stop-at=10s", out="out", env={"SLURM_JOB_ID": owner}, status=75)
    slurm.define("srun", 'while [[ $1 == -* ]]; do shift; done; exec "$@"')
    refused = owner != "7" and not options
    slurm.job(*options, SLURM_RESTART_COUNT="1", status=2 if refused else 0)
    info = json.loads((kilopost.folder / "out" / "run.json").read_bytes())
    expected = (10, 60) if owner == "7" else (0, 10) if refused else (0, 60)
    assert (info["from_s"], info["to_s"]) == expected


@pytest.mark.parametrize("script", ["slurm/submit", "reproduce.sh"])
def test_the_last_job_gets_the_users_account_but_not_the_size(slurm, kilopost, script):
    if script == "slurm/submit":
        words = ["run", kilopost.write(ring()), "-o", "out", "--time=600"]
    else:
        words = ["--slurm", "-o", "out", "fujiki", "--"]
    words += ["--sbatch", WHO_PAYS[0], *(f"--sbatch={word}" for word in WHO_PAYS[1:] + SIZE)]
    slurm.script(script, *words, site="report_options=(--time=5)")
    first, *_, last = slurm.calls("sbatch")
    assert " ".join(WHO_PAYS + SIZE) in first
    own = "--dependency=afterok" + last.split("--dependency=afterok")[1].split()[0]
    own += " --ntasks=1 --kill-on-invalid-dep=yes --time=5 "
    assert f" --time=12:00:00 {' '.join(WHO_PAYS)} {own}" in last


def test_queue_refuses_a_command_without_its_dashes(slurm):
    assert "-- must come" in slurm.script("slurm/queue", "report", "out", "out", status=2).stderr
    assert slurm.calls("sbatch") == []
