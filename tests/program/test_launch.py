"""What the program makes of the launcher that started it, or seems to have."""

import os
import subprocess

import pytest

from harness import environment
from small_roads import open_road, ring

# What `srun --mpi=pmix` leaves to a shell.
LEFT_BY_SRUN = {
    "PMIX_RANK": "0",
    "PMIX_NAMESPACE": "slurm.pmix.7.0",
    "SLURM_PROCID": "0",
    "SLURM_STEP_NUM_TASKS": "4",
}


def shell(kilopost, script, *arguments, env):
    """Runs a script with the binary as $0, from a shell that outlives it."""
    words = ["sh", "-c", f"{script}; exit", kilopost.binary, *arguments]
    return subprocess.run(
        words, cwd=kilopost.folder, env=environment() | env, capture_output=True, text=True
    )


@pytest.mark.parametrize("command", ["run", "sweep"])
def test_tasks_that_mpi_does_not_join_are_refused(kilopost, command):
    kilopost.write(ring(), "run.yaml")
    kilopost.write({"format": 1, "scenario": "run.yaml"}, "sweep.yaml")
    plain_srun = {"SLURM_PROCID": "0", "SLURM_STEP_NUM_TASKS": "4"}
    refused = kilopost(command, f"{command}.yaml", "-o", "out", env=plain_srun, status=2)
    assert "the launcher started 4 tasks" in refused.stderr
    assert "--mpi=pmix" in refused.stderr
    assert not (kilopost.folder / "out").exists()


def test_a_script_under_plain_srun_starts_runs_of_its_own(kilopost):
    plain_srun = {"SLURM_PROCID": "3", "SLURM_STEP_NUM_TASKS": "4"}
    ended = shell(kilopost, '"$0" run "$1" -o out', kilopost.write(ring()), env=plain_srun)
    assert ended.returncode == 0, ended.stderr
    assert (kilopost.folder / "out/summary.json").exists()


def test_check_and_merge_need_no_mpi_in_a_task_of_srun(kilopost):
    scenario = kilopost.write(ring(), "ring.yaml")
    swept = kilopost.sweep({"format": 1, "scenario": "ring.yaml", "replications": 2})
    script = '"$0" check "$1" && "$0" merge "$2"'
    ended = shell(kilopost, script, scenario, swept.directory, env=LEFT_BY_SRUN)
    assert ended.returncode == 0, ended.stderr
    assert "a valid scenario" in ended.stdout


def test_a_run_typed_into_the_shell_of_srun_is_on_its_own(kilopost):
    typed = LEFT_BY_SRUN | {"SLURM_PTY_PORT": "1"}
    ended = shell(kilopost, '"$0" run "$1" -o out', kilopost.write(ring()), env=typed)
    assert ended.returncode == 0, ended.stderr
    assert "on 1 rank" in ended.stderr


def test_mpirun_typed_into_the_shell_of_srun_starts_ranks(kilopost):
    typed = {"SLURM_PROCID": "0", "SLURM_STEP_NUM_TASKS": "4", "SLURM_PTY_PORT": "1"}
    ended = shell(kilopost, 'mpirun -n 2 "$0" run "$1" -o out', kilopost.write(ring()), env=typed)
    assert ended.returncode == 0, ended.stderr
    assert "on 2 ranks" in ended.stderr


def test_ranks_that_read_different_scenarios_are_refused(kilopost):
    script = 'mpirun -n 1 "$0" run "$1" -o out : -n 1 "$0" run "$2" -o out'
    ended = shell(kilopost, script, kilopost.write(ring()), kilopost.write(ring(seed=8)), env={})
    assert ended.returncode == 2
    assert "rank 1 has other input than rank 0" in ended.stderr
    assert not (kilopost.folder / "out").exists()


def test_threads_on_one_bound_core_get_a_warning(kilopost):
    script = f'taskset -c {min(os.sched_getaffinity(0))} "$0" run "$1" -o "$2" --threads "$2"'
    one, two = (shell(kilopost, script, kilopost.write(ring()), n, env={}) for n in "12")
    assert "warning" not in one.stderr
    assert "2 threads are asked for, but the rank may use only 1 core" in two.stderr


def test_ranks_write_together_without_romio(kilopost):
    """Open MPI's own input and output, which is all that some sites build."""
    words = (open_road("1 min"), "--checkpoint-every=1s")
    together = kilopost.run(*words, ranks=2, env={"OMPI_MCA_io": "ompio"})
    assert together.differences(kilopost.run(*words)) == []
    assert [path.name for path in together.directory.glob("*.part*")] == []
