"""The errors and warnings that the package raises."""

import io
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any


class InputError(ValueError):
    """A file or an option is wrong. The commands exit with status 2."""


class SimulationError(RuntimeError):
    """The simulator is missing or failed. The commands exit with status 1."""


class Stopped(SimulationError):
    """The work was stopped, and can be resumed. The commands exit with status 75."""


class SimulationWarning(UserWarning):
    """The simulator ran, but has a doubt about the input or the results."""


def warn(message: str) -> None:
    print(f"warning: {message}", file=sys.stderr)


def _print_any_name() -> None:
    """A name that the locale cannot spell must not end a command. The C locale gets UTF-8."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            if stream.encoding == "ascii":
                stream.reconfigure(encoding="utf-8", errors="surrogateescape")
            elif stream.encoding != "utf-8" or stream.errors == "strict":
                stream.reconfigure(errors="backslashreplace")


@contextmanager
def _plain_warnings() -> Iterator[None]:
    """Prints each of the simulator's warnings once, without Python's file and line."""
    usual, shown = warnings.showwarning, set()

    def show(message: Warning | str, category: type[Warning], *place: Any, **more: Any) -> None:
        if category is not SimulationWarning:
            usual(message, category, *place, **more)
        elif str(message) not in shown:
            shown.add(str(message))
            warn(str(message))

    with warnings.catch_warnings():
        warnings.showwarning = show
        yield


@contextmanager
def exit_status() -> Iterator[None]:
    """Ends a command with a message and the simulator's exit status, and no traceback."""
    _print_any_name()
    try:
        with _plain_warnings():
            yield
    except Stopped as stop:
        print(stop, file=sys.stderr)
        sys.exit(75)
    except (InputError, SimulationError, OSError) as error:
        print(f"error: {str(error).removeprefix('error: ')}", file=sys.stderr)
        sys.exit(2 if isinstance(error, InputError) else 1)
    except KeyboardInterrupt:
        sys.exit(130)
