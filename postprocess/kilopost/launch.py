"""Runs the simulator from Python."""

import json
import os
import shlex
import shutil
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any

from kilopost.errors import InputError, SimulationError
from kilopost.results import Run, Sweep

Document = str | PathLike[str] | Mapping[str, Any]
_BAD_INPUT = 2
_STOPPED = 75


def find_binary() -> str:
    """The simulator: KILOPOST, else `kilopost` on PATH or beside this Python."""
    folders = os.pathsep.join([*os.get_exec_path(), str(Path(sys.executable).parent)])
    name = os.environ.get("KILOPOST") or "kilopost"
    found = shutil.which(name, path=folders)
    if not found:
        raise SimulationError(
            f"cannot find the simulator '{name}': put it on PATH, or its path in KILOPOST"
        )
    return found


def local_environment(threads: int | None = None) -> dict[str, str]:
    """This process's environment, for ranks on this machine that have `threads` threads each."""
    environment = dict(os.environ)
    if threads:
        environment["OMP_NUM_THREADS"] = str(threads)
    if os.geteuid() == 0:  # as in a container; Open MPI refuses root unless told twice
        environment |= {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1"}
    return environment


def _builtin(value: Any) -> Any:
    """What JSON can hold of a NumPy value, a range or a path."""
    if hasattr(value, "tolist"):
        return value.tolist()
    return list(value) if isinstance(value, range) else os.fspath(value)


def _json(value: Any) -> str:
    return json.dumps(value, default=_builtin, ensure_ascii=False)


def _anchored(node: Any, key: str = "") -> Any:
    """A dict's files are relative to the working directory, wherever the dict is saved."""
    if isinstance(node, Mapping):
        return {name: _anchored(value, str(name)) for name, value in node.items()}
    if isinstance(node, list | tuple):
        return [_anchored(item, key) for item in node]
    is_path = key.rpartition(".")[2] in ("file", "scenario") and isinstance(node, str | PathLike)
    return Path(node).absolute() if is_path else node


def _save(document: Document, path: Path) -> Path:
    if not isinstance(document, Mapping):
        return Path(document).absolute()
    content = {"format": 1} | _anchored(document)
    if isinstance(content.get("scenario"), Mapping):
        content["scenario"] = _save(document["scenario"], path.with_name("scenario.yaml"))
    path.write_text(_json(content), encoding="utf-8")
    return path


def _simulate(
    command: str,
    document: Document,
    output: Path,
    overrides: Mapping[str, Any] | None,
    ranks: int,
    threads: int | None,
    overwrite: bool,
    options: Sequence[str],
) -> None:
    launcher = shlex.split(os.environ.get("KILOPOST_LAUNCHER", "mpirun"))
    with tempfile.TemporaryDirectory() as scratch:
        source = _save(document, Path(scratch) / f"{command}.yaml")
        line = [*launcher, "-n", str(ranks)] if ranks > 1 else []
        line += [find_binary(), command, str(source), "-o", str(output.absolute()), *options]
        line += ["--overwrite"] if overwrite else []
        for key, value in (overrides or {}).items():
            line += ["--set", f"{key}={value if isinstance(value, str) else _json(value)}"]
        try:
            ended = subprocess.run(
                line,
                env=local_environment(threads),
                stdin=subprocess.DEVNULL,
                capture_output=True,
                encoding="utf-8",
                errors="replace",
            )
        except OSError as error:
            raise SimulationError(f"cannot start {line[0]}: {error.strerror}") from error
    if ended.returncode == _BAD_INPUT:
        raise InputError(ended.stderr.strip())
    if ended.returncode == _STOPPED:
        warnings.warn(f"{output} is unfinished: continue it with --resume", stacklevel=3)
    elif ended.returncode != 0:
        last_lines = "\n".join((ended.stderr or ended.stdout).splitlines()[-20:])
        raise SimulationError(f"kilopost {command} exited with {ended.returncode}:\n{last_lines}")


def run(
    scenario: Document,
    output: str | PathLike[str],
    overrides: Mapping[str, Any] | None = None,
    *,
    ranks: int = 1,
    threads: int | None = None,
    overwrite: bool = False,
    options: Sequence[str] = (),
) -> Run:
    """Runs a scenario, given as a path or a dict, into the folder `output`.

    `overrides` maps dotted keys to values as `--set` does, and `options` are further words of the
    command line. Raises InputError for bad input and SimulationError for a failed run.
    """
    _simulate("run", scenario, Path(output), overrides, ranks, threads, overwrite, options)
    return Run(output)


def sweep(
    study: Document,
    output: str | PathLike[str],
    overrides: Mapping[str, Any] | None = None,
    *,
    ranks: int = 1,
    threads: int | None = None,
    overwrite: bool = False,
    options: Sequence[str] = (),
) -> Sweep:
    """Runs a study as `run` does a scenario. A dict's `scenario` may itself be a dict."""
    _simulate("sweep", study, Path(output), overrides, ranks, threads, overwrite, options)
    return Sweep(output)
