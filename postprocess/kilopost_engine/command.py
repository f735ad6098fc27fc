"""The `kilopost` that pip installs, which becomes the wheel's engine or another build."""

import os
import signal
import sys
from pathlib import Path

from kilopost_engine import BINARY, why_absent

PYTHON_COMMANDS = ("report", "view", "demand", "compare", "calibrate")
LAUNCHERS_MARKS = ("OMPI_COMM_WORLD_RANK", "PMI_RANK", "PMI_ID", "PMIX_RANK", "PALS_RANKID")


def other_build() -> Path | None:
    """The first compiled `kilopost` on PATH, which this command may hide."""
    for folder in os.get_exec_path():
        file = Path(folder, "kilopost")
        if file.is_file() and os.access(file, os.R_OK | os.X_OK):
            with file.open("rb") as program:
                if program.read(4) == b"\x7fELF":
                    return file
    return None


def main() -> None:
    own = BINARY if BINARY.is_file() else None
    wants_ranks = any(mark in os.environ for mark in LAUNCHERS_MARKS)
    program = (other_build() or own) if wants_ranks or not own else own
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # Python ignores it, and exec would keep that
    if program:
        os.execv(program, sys.argv)
    if sys.argv[1:2] and sys.argv[1] in PYTHON_COMMANDS:
        module = f"kilopost.commands.{sys.argv[1]}"
        os.execv(sys.executable, [sys.executable, "-P", "-m", module, *sys.argv[2:]])
    sys.exit(f"error: {why_absent()}")
