"""The sweeps of a calibration, with a journal from which it resumes."""

import hashlib
import json
import math
import tempfile
import time
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from kilopost import launch
from kilopost.analysis import jams
from kilopost.analysis.loop_data import Loops
from kilopost.analysis.scores import Comparison
from kilopost.errors import InputError, SimulationWarning, Stopped
from kilopost.scenario import Scenario

JOURNAL = "trials.jsonl"
JOURNAL_FORMAT = 1
Case = Mapping[str, str]  # as --set takes them


@dataclass(frozen=True)
class Subject:
    """A scenario, and what its runs are compared with."""

    scenario: Path
    measured: Loops
    period: tuple[float, float] | None = None
    threshold: float = jams.CONGESTED_KM_H

    @property
    def compared(self) -> Loops:
        return self.measured.between(*self.period) if self.period else self.measured

    def digest(self) -> str:
        """Of the scenario with the tables beside it, and of the measurements."""
        content = hashlib.sha256(repr((self.period, self.threshold, self.measured.begin)).encode())
        tables = [path for path in self.scenario.parent.glob("*.csv") if path.name != "history.csv"]
        for path in (self.scenario, *sorted(tables)):
            content.update(path.read_bytes() if path.is_file() else b"")
        for values in (self.measured.positions, self.measured.flow, self.measured.speed):
            content.update(np.ascontiguousarray(values).tobytes())
        return content.hexdigest()


@dataclass
class Trials:
    """An optimiser that is given the same answers asks the same questions. So it resumes by
    starting again, and the journal answers until it comes to what is new."""

    folder: Path
    overrides: Mapping[str, Any] = field(default_factory=dict)
    ranks: int = 1
    resume: bool = False
    most_seconds: float = math.inf

    def __post_init__(self) -> None:
        self._deadline = time.monotonic() + self.most_seconds
        self._has_run = False
        self._known: dict[str, list[Any]] = {}
        self.folder.mkdir(parents=True, exist_ok=True)
        path = self.folder / JOURNAL
        text = path.read_text("utf-8") if self.resume and path.exists() else ""
        whole = text[: text.rfind("\n") + 1]  # a kill may have cut the last line short
        for number, line in enumerate(whole.splitlines(), 1):
            try:
                entry = json.loads(line)
                if entry["format"] != JOURNAL_FORMAT:
                    raise ValueError(f"its format is {entry['format']}")
                self._known[entry["key"]] = entry["runs"]
            except (ValueError, KeyError, TypeError) as error:
                raise InputError(f"{path}:{number}: this line cannot be read: {error}") from error
        with path.open("ab") as journal:
            journal.truncate(len(whole.encode()))

    def compare(
        self, subject: Subject, cases: Sequence[Case], replications: int, seed: int | None = None
    ) -> tuple[list[Comparison], list[int]]:
        """The comparison and the seed of each run. The runs' own files are not kept."""
        if self._has_run and time.monotonic() > self._deadline:
            raise Stopped(f"{self.folder} is unfinished: continue it with --resume")
        trees = [{key: Scenario.parse(text).tree for key, text in case.items()} for case in cases]
        study = {"scenario": subject.scenario, "replications": replications, "cases": trees}
        overrides = {**self.overrides, "output": None} | ({} if seed is None else {"seed": seed})
        with (
            tempfile.TemporaryDirectory(prefix="sweep-", dir=self.folder) as scratch,
            warnings.catch_warnings(),
        ):
            if self._has_run:
                warnings.simplefilter("ignore", SimulationWarning)
            results = Path(scratch) / "results"
            sweep = launch.sweep(
                study, results, overrides, ranks=self.ranks, options=["--keep-outputs"]
            )
            if not sweep.has("runs"):  # a signal has stopped it
                raise Stopped(f"{self.folder} is unfinished: continue it with --resume")
            self._has_run = True
            runs = map(sweep.run, range(len(cases) * replications))
            comparisons = [
                Comparison.of(run, subject.measured, subject.period, subject.threshold)
                for run in runs
            ]
            return comparisons, [int(seed) for seed in sweep.runs["seed"]]

    def judge(
        self,
        subject: Subject,
        cases: Sequence[Case],
        replications: int,
        seed: int | None,
        verdict: Callable[[Comparison, int], Any],
        purpose: object = None,
    ) -> list[Any]:
        """The verdict on each run and its seed, which JSON must hold. `purpose` is all else that
        it depends on."""
        question = (subject.digest(), cases, replications, seed, self.overrides, purpose)
        key = hashlib.sha256(repr(question).encode()).hexdigest()
        if key not in self._known:
            runs = list(map(verdict, *self.compare(subject, cases, replications, seed)))
            line = json.dumps({"format": JOURNAL_FORMAT, "key": key, "runs": runs})
            with (self.folder / JOURNAL).open("a", encoding="utf-8") as journal:
                journal.write(line + "\n")
            self._known[key] = json.loads(line)["runs"]
        return self._known[key]
