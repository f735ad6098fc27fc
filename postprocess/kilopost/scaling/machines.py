"""Starts Kilopost here, on the simulated cluster or through SLURM."""

import os
import shlex
import subprocess
from collections.abc import Sequence
from functools import cache
from pathlib import Path

from kilopost import InputError, SimulationError
from kilopost.checkout import JOBS
from kilopost.launch import find_binary, local_environment
from kilopost.scaling import Shape

ALONE = Shape(1, 1)
USE_ALL = "--use-all-ranks"
Words = Sequence[str | Path]


def set_flags(*changes: str) -> list[str]:
    """The words of a command line that make each KEY=VALUE change."""
    return [word for change in changes for word in ("--set", change)]


def local_cores() -> int:
    return len(os.sched_getaffinity(0))


@cache
def _has_open_mpi() -> bool:
    return "Open MPI" in subprocess.getoutput("mpirun --version")


def _launcher(shape: Shape) -> list[str]:
    """Gives each rank cores of its own, where there are enough."""
    if shape.ranks == 1:
        return []
    if chosen := os.environ.get("KILOPOST_LAUNCHER"):
        words = shlex.split(chosen)
    elif not _has_open_mpi():
        words = ["mpirun", "-bind-to", f"core:{shape.threads}"]
    elif shape.cores > local_cores():
        words = ["mpirun", "--oversubscribe", "--bind-to", "none"]
    else:
        words = ["mpirun", "--oversubscribe", "--map-by", f"slot:PE={shape.threads}"]
        words += ["--bind-to", "core:overload-allowed"]
    return [*words, "-n", str(shape.ranks)]


def simulate(
    shape: Shape,
    arguments: Words,
    *,
    simulated: bool = False,
    timings: Path | None = None,
    expected_status: int = 0,
) -> None:
    """Runs `kilopost ARGUMENTS`, and lets its warnings and errors through.

    `timings` is a file in which simulated runs share the least times of their work.
    """
    environment = local_environment(shape.threads)
    if timings:
        timings.parent.mkdir(parents=True, exist_ok=True)
        environment["KILOPOST_TIMINGS"] = str(timings)
    if shape.threads > 1 and shape.cores <= local_cores():
        environment = {"OMP_PLACES": "cores", "OMP_PROC_BIND": "close"} | environment
    if simulated:
        program = [str(JOBS / "simgrid" / "run"), "-n", str(shape.ranks)]
    else:
        program = [*_launcher(shape), find_binary()]
    status = subprocess.call(
        [*program, *arguments], env=environment, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL
    )
    if status != expected_status:
        failure = InputError if status == 2 else SimulationError
        raise failure(f"kilopost {arguments[0]} on {shape} exited with {status}")


def queue(kind: str, folder: Path, options: Words, arguments: Words) -> str:
    """Queues jobs/slurm/KIND.sbatch, and returns the job's id."""
    command = [JOBS / "slurm" / "queue", kind, folder, *options, "--", *arguments]
    ended = subprocess.run(command, stdout=subprocess.PIPE, text=True)
    if ended.returncode != 0:
        raise SimulationError(f"the {kind} job did not succeed; see {folder / 'logs'}")
    return ended.stdout.strip()
