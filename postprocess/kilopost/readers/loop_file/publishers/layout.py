"""What a publisher's layout consists of."""

from collections.abc import Callable
from dataclasses import dataclass

from kilopost.readers.loop_file.form import LoopFormat
from kilopost.readers.loop_file.log import Log
from kilopost.readers.loop_file.table import Table


@dataclass(frozen=True)
class Context:
    form: LoopFormat
    is_listed: Callable[[str], bool]  # whether the table of stations has an id
    log: Log


@dataclass(frozen=True)
class Layout:
    fits: Callable[[list[str]], bool]  # given a row's squashed cells
    rewrite: Callable[[Table, Context], Table]


def having(headings: str) -> Callable[[list[str]], bool]:
    return frozenset(headings.split()).issubset
