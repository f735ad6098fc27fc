"""Runs the simulator from Python."""

import datetime
import json
import os
import re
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

import numpy as np

from kilopost.errors import InputError, SimulationError, SimulationWarning
from kilopost.results import Run, Sweep
from kilopost.text.characters import legible
from kilopost_engine import examples, why_absent

Document = str | PathLike[str] | Mapping[str, Any]
_BAD_INPUT = 2
_STOPPED = 75
MOST_WARNINGS = 10
# After the log's date and time; indented lines go on with it.
_WARNING = re.compile(r"^(?:[-\d]+ [:\d]+ )?(.*?)\bwarning: (.*(?:\n[ \t].*)*)", re.MULTILINE)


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


def example(name: str) -> Path:
    """The file of an example that `kilopost init` lists, such as `corridors/merge`."""
    file = examples() / f"{name}.yaml"
    if not examples().is_dir():
        raise SimulationError(why_absent())
    if not file.is_file():
        raise InputError(f"there is no example '{name}'; `kilopost init` lists them")
    return file


def local_environment(threads: int | None = None) -> dict[str, str]:
    """This process's environment, for ranks on this machine that have `threads` threads each."""
    environment = dict(os.environ)
    if threads:
        environment["OMP_NUM_THREADS"] = str(threads)
    if os.geteuid() == 0:  # as in a container; Open MPI refuses root unless told twice
        environment |= {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1"}
    return environment


def utf8(text: str) -> bytes:
    """The simulator reads names and values as UTF-8, whatever the locale."""
    return text.encode("utf-8", "surrogateescape")


def path_text(path: str | PathLike[str]) -> str:
    """Text whose UTF-8 is the bytes of a file's name."""
    try:
        return os.fsencode(path).decode("utf-8", "surrogateescape")
    except UnicodeEncodeError as error:
        raise InputError(
            f"{path}: the locale's encoding, {error.encoding}, cannot spell this path; "
            "set PYTHONUTF8=1"
        ) from error


def _named_file(path: str | PathLike[str]) -> str:
    """A path inside a scenario or a study, which are UTF-8 throughout."""
    if legible(text := path_text(path)) != text:
        raise InputError(
            f"{path}: a path in a scenario or a study must be UTF-8, which this one is not; "
            "give the file and its folders ASCII names"
        )
    return text


def _builtin(value: Any) -> Any:
    """What JSON can hold of a time, a duration, a NumPy value, a range or a path."""
    if isinstance(value, datetime.time):
        return value.replace(tzinfo=None).isoformat()
    if isinstance(value, datetime.timedelta):
        return f"{value.total_seconds():.15g} s"
    if isinstance(value, np.timedelta64):
        return f"{value / np.timedelta64(1, 's'):.15g} s"
    if isinstance(value, range) or (isinstance(value, np.ndarray) and value.dtype.kind == "m"):
        return list(value)
    if hasattr(value, "tolist"):
        return value.tolist()
    if isinstance(value, PathLike):
        return _named_file(value)
    raise InputError(f"a scenario cannot hold the {type(value).__name__} {value!r}")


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


def save_document(document: Document, path: Path) -> Path:
    if not isinstance(document, Mapping):
        return Path(document).absolute()
    content = {"format": 1} | _anchored(document)
    if isinstance(content.get("scenario"), Mapping):
        content["scenario"] = save_document(document["scenario"], path.with_name("scenario.yaml"))
    path.write_bytes(utf8(_json(content)))
    return path


def value_text(key: str, value: Any) -> str:
    """The value as `--set` takes it."""
    if not isinstance(value, str):
        return _json(_anchored(value, key))
    return _named_file(value) if key.endswith(".file") else value


def assignment(key: str, value: Any) -> str:
    return f"{key}={value_text(key, value)}"


def _warnings(log: str) -> list[str]:
    found = list(dict.fromkeys(place + text for place, text in _WARNING.findall(log)))
    more = len(found) - MOST_WARNINGS
    return found[:MOST_WARNINGS] + ([f"and {more} more warnings"] if more > 0 else [])


def _simulate(
    command: str,
    document: Document,
    output: Path,
    overrides: Mapping[str, Any] | None,
    ranks: int,
    threads: int | None,
    overwrite: bool,
    options: Sequence[str | PathLike[str]],
) -> None:
    launcher = shlex.split(os.environ.get("KILOPOST_LAUNCHER", "mpirun"))
    with tempfile.TemporaryDirectory() as scratch:
        source = save_document(document, Path(scratch) / f"{command}.yaml")
        line = [*launcher, "-n", str(ranks)] if ranks > 1 else []
        line += [find_binary(), command, str(source), "-o", str(output.absolute())]
        words = [path_text(word) for word in line]
        for word in shlex.split(options) if isinstance(options, str) else options:
            words.append(path_text(word) if isinstance(word, PathLike) else str(word))
        words += ["--overwrite"] if overwrite else []
        for key, value in (overrides or {}).items():
            words += ["--set", assignment(key, value)]
        try:
            ended = subprocess.run(
                [utf8(word) for word in words],
                env=local_environment(threads),
                stdin=subprocess.DEVNULL,
                capture_output=True,
                encoding="utf-8",
                errors="replace",
            )
        except OSError as error:
            advice = "; ranks need MPI and a build with it (docs/install.md)" * (ranks > 1)
            raise SimulationError(f"cannot start {line[0]}: {error.strerror}{advice}") from error
    if ended.returncode == _BAD_INPUT:
        raise InputError(ended.stderr.strip())
    if ended.returncode not in (0, _STOPPED):
        last_lines = "\n".join((ended.stderr or ended.stdout).splitlines()[-20:])
        raise SimulationError(f"kilopost {command} exited with {ended.returncode}:\n{last_lines}")
    doubts = _warnings(ended.stderr)
    if ended.returncode == _STOPPED:
        doubts.append(f"{output} is unfinished: continue it with --resume")
    for doubt in doubts:
        warnings.warn(doubt, SimulationWarning, stacklevel=3)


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
    command line. Raises InputError for bad input and SimulationError for a failed run, and
    passes the simulator's warnings on as SimulationWarning.
    """
    _simulate("run", scenario, Path(output), overrides, ranks, threads, overwrite, options)
    results = Run(output)
    if results.has("summary"):
        _ = results.summary  # read now, since a loop may write the next run over this one
    return results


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
