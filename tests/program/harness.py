"""Runs the real binary for the whole-program tests, and reads what it wrote."""

import json
import os
import signal
import subprocess
import sys
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import count
from pathlib import Path

import h5py
import pandas as pd
import pytest
import yaml

from kilopost.launch import local_environment

ROOT = Path(__file__).resolve().parents[2]
BINARY = Path(os.environ.get("KILOPOST", ROOT / "build" / "kilopost")).resolve()
TIMEOUT_S = 120


def environment(threads=1):
    """Lets more ranks and threads than cores take turns, under Open MPI and MPICH alike.

    A SLURM job in which the tests themselves run is hidden, so that all they start stays local.
    """
    inherited = local_environment(threads).items()
    return {k: v for k, v in inherited if not k.startswith(("SLURM", "SBATCH"))} | {
        "OMP_WAIT_POLICY": "passive",
        "OMPI_MCA_rmaps_base_oversubscribe": "1",
        "OMPI_MCA_hwloc_base_binding_policy": "none",
        "OMPI_MCA_mpi_yield_when_idle": "1",  # within the library's own calls
        "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe",
        "PRTE_MCA_hwloc_default_binding_policy": "none",
        # One machine needs no network drivers, and probing for them is most of the start-up time.
        "OMPI_MCA_pml": "ob1",
    }


@cache
def all_ranks(binary=BINARY):
    """The option that keeps every rank and thread at work on a small road, in releases with it."""
    text = subprocess.check_output([binary, "run", "--help"], env=environment(), text=True)
    return ["--use-all-ranks"] if "--use-all-ranks" in text else []


def stop(process):
    """Ends a process from `Program.start`. mpirun takes its ranks with it on SIGTERM."""
    for number in (signal.SIGTERM, signal.SIGKILL):
        if process.poll() is None:
            os.killpg(process.pid, number)
            try:
                process.wait(5)
            except subprocess.TimeoutExpired:
                continue


@dataclass
class Result:
    """A finished command. `directory` is its output folder, if it has one."""

    status: int
    stdout: str
    stderr: str
    directory: Path | None = None

    @property
    def text(self):
        return self.stdout + self.stderr

    @cached_property
    def summary(self):
        return json.loads((self.directory / "summary.json").read_bytes())

    @cached_property
    def info(self):
        """run.json."""
        return json.loads((self.directory / "run.json").read_bytes())

    def table(self, name):
        """NAME.csv or NAME.h5. The `lane` of detectors is text: "1", "2", ..., "all"."""
        stored = self.directory / f"{name}.h5"
        if stored.exists():
            with h5py.File(stored) as file:
                return pd.DataFrame({column: file[column][()] for column in file})
        return pd.read_csv(
            self.directory / f"{name}.csv",
            dtype={"detector": str, "lane": str} if name == "detectors" else None,
            keep_default_na=False,
            na_values=[""],
        )

    def contents(self):
        """All that must not depend on ranks, threads, vector width or restart, by name."""
        found = {path.name: path.read_bytes() for path in self.directory.glob("*.csv")}
        found |= {path.name: path.read_bytes() for path in self.directory.glob("summary.json")}
        for name in ("field.h5", "trajectories.h5"):
            if (self.directory / name).exists():
                with h5py.File(self.directory / name) as file:
                    found |= {f"{name}/{column}": file[column][()].tobytes() for column in file}
        assert found, f"no results in {self.directory}"
        return found

    def differences(self, other):
        """The names in `contents` that differ: `assert one.differences(two) == []`."""
        mine, theirs = self.contents(), other.contents()
        return sorted(name for name in mine | theirs if mine.get(name) != theirs.get(name))


def results_in(folder):
    """A folder that no command of the test wrote."""
    return Result(0, "", "", folder)


class Program:
    """The binary, working in one folder."""

    def __init__(self, folder, binary=BINARY, mpirun="mpirun"):
        self.folder = folder
        self.binary = binary
        self.mpirun = mpirun
        self.started = []
        self._numbers = count(1)

    def write(self, document, name=None):
        """Saves a dict or YAML text and returns its path; a path is returned as it is."""
        if isinstance(document, Path):
            return document
        path = self.folder / (name or f"input{next(self._numbers)}.yaml")
        if not isinstance(document, str):
            document = yaml.safe_dump(document, sort_keys=False, allow_unicode=True)
        path.write_text(document, encoding="utf-8")
        return path

    def start(self, *arguments, ranks=1, threads=1, env=None, use_all=True):
        """Starts `kilopost ARGUMENTS` in its own process group, and does not wait."""
        is_split = ranks > 1 or threads > 1 or any("--threads" in str(word) for word in arguments)
        if use_all and is_split and arguments[:1] == ("run",):
            arguments = ("run", *all_ranks(self.binary), *arguments[1:])
        launcher = [self.mpirun, "-n", str(ranks)] if ranks > 1 else []
        return self._spawn([*launcher, self.binary, *arguments], environment(threads) | (env or {}))

    def _spawn(self, words, env):
        process = subprocess.Popen(
            list(map(str, words)),
            cwd=self.folder,
            env=env,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            encoding="utf-8",
            errors="replace",
            start_new_session=True,
        )
        self.started.append(process)
        return process

    def __call__(self, *arguments, status=0, timeout=TIMEOUT_S, **shape):
        """Runs `kilopost ARGUMENTS`. Any status but `status` fails the test; None allows all."""
        return self._wait(self.start(*arguments, **shape), status, timeout)

    def job(self, script, *arguments, status=0, timeout=5 * TIMEOUT_S, env=None):
        """Runs jobs/SCRIPT, or a whole path, with this binary and this Python: nothing is built."""
        programs = {"KILOPOST": str(BINARY), "PYTHON": sys.executable}
        words = [ROOT / "jobs" / script, *arguments]
        return self._wait(
            self._spawn(words, environment() | programs | (env or {})), status, timeout
        )

    @staticmethod
    def _wait(process, status, timeout):
        try:
            stdout, stderr = process.communicate(timeout=timeout)
        except subprocess.TimeoutExpired:
            stop(process)
            pytest.fail(f"{process.args} did not end within {timeout} s")
        result = Result(process.returncode, stdout, stderr)
        if status is not None and result.status != status:
            pytest.fail(f"{process.args} exited with {result.status}, not {status}:\n{result.text}")
        return result

    def run(self, scenario, *flags, **options):
        """`kilopost run` on a dict, YAML text or Path.

        Options: `overrides` (a dict for --set), `out` (a folder; a new one by default), `ranks`,
        `threads`, `use_all` (False lets them sleep), `env`, `status`, `timeout`.
        """
        return self._simulate("run", scenario, flags, **options)

    def sweep(self, study, *flags, **options):
        """`kilopost sweep`, with the options of `run`."""
        return self._simulate("sweep", study, flags, **options)

    def _simulate(self, command, document, flags, *, overrides=None, out=None, **options):
        directory = self.folder / (out or f"out{next(self._numbers)}")
        for key, value in (overrides or {}).items():
            flags += ("--set", f"{key}={value if isinstance(value, str) else json.dumps(value)}")
        result = self(command, self.write(document), "-o", directory, *flags, **options)
        result.directory = directory
        return result
