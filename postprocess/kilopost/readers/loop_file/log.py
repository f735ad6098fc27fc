"""Gathers the problems of loop files, so that they are reported together, and the notes on them."""

from dataclasses import dataclass, field

import pandas as pd

from kilopost.readers.loop_file.form import Habits
from kilopost.readers.loop_file.header import Column
from kilopost.readers.sheet import FileError

MOST_PROBLEMS = 10


@dataclass(frozen=True)
class Origin:
    """The columns of one file that some readings came from."""

    file: str
    columns: dict[str, Column]
    habits: Habits


@dataclass
class Log:
    origins: list[Origin] = field(default_factory=list)  # by the readings' column `origin`
    problems: set[tuple[str, int, str]] = field(default_factory=set)
    notes: dict[str, None] = field(default_factory=dict)  # in order, and each once
    unused: dict[str, None] = field(default_factory=dict)  # headings

    def note(self, text: str) -> None:
        self.notes[text] = None

    def problem(self, file: str, line: int, cause: str) -> None:
        self.problems.add((file, line, cause))

    def complain(self, rows: pd.DataFrame, role: str, cause: str) -> None:
        """Of the first few of these readings, quoting their value for that role."""
        for row in rows.head(MOST_PROBLEMS + 1).to_dict("records"):
            origin, value = self.origins[int(row["origin"])], row[role]
            heading = origin.columns[role].heading if role in origin.columns else role
            cell = f"{value:.10g}" if isinstance(value, float) else value
            self.problem(origin.file, int(row["line"]), f"{heading}: '{cell}' {cause}")

    def check(self) -> None:
        if self.problems:
            first = sorted(self.problems)[:MOST_PROBLEMS]
            lines = [f"{file}:{line}: {cause}" for file, line, cause in first]
            raise FileError("\n".join(lines + ["and more"] * (len(self.problems) > len(first))))

    def by_publisher(self, rows: pd.DataFrame) -> "pd.Series[bool]":
        """Which readings are from a known layout, where an odd value is no sign of misreading."""
        return rows.origin.isin([i for i, o in enumerate(self.origins) if o.habits.publisher])
