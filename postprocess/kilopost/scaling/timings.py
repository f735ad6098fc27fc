"""The timings of a scaling study, which jobs/scaling writes."""

import hashlib
from collections.abc import Iterator
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

import h5py
import pandas as pd

from kilopost.errors import InputError
from kilopost.results import CHUNK_ROWS, Run, read_json

PLAN = "scaling.json"


class Shape(NamedTuple):
    ranks: int
    threads: int

    @property
    def cores(self) -> int:
        return self.ranks * self.threads

    def __str__(self) -> str:
        return f"{self.ranks}x{self.threads}"


def digests(run: Run) -> dict[str, str]:
    """A hash of each file that must not depend on the ranks and threads; of HDF5, its values."""
    found = {}
    for path in [run.directory / "summary.json", *run.directory.glob("*.csv")]:
        with path.open("rb") as stream:
            found[path.name] = hashlib.file_digest(stream, "sha256").hexdigest()
    for name in filter(run.has, ("field", "trajectories")):
        digest = hashlib.sha256()
        with h5py.File(run.directory / f"{name}.h5") as file:
            for column in file.values():
                for start in range(0, len(column), CHUNK_ROWS):
                    digest.update(column[start : start + CHUNK_ROWS].tobytes())
        found[f"{name}.h5"] = digest.hexdigest()
    return found


class Scaling:
    """One scenario timed on several shapes of ranks x threads."""

    def __init__(self, directory: str | PathLike[str]) -> None:
        self.directory = Path(directory)
        if not self.is_in(directory):
            raise InputError(f"{directory} has no {PLAN}")
        self.plan = read_json(self.directory / PLAN)
        try:
            shapes = [Shape(**shape) for shape in self.plan["shapes"]]
            self.repeats: int = self.plan["repeats"]
            self.is_weak: bool = self.plan["weak"] is not None
            self.is_simulated: bool = self.plan["machine"] == "simulated"
            self.is_denoised: bool = self.plan.get("denoise", False)
        except (KeyError, TypeError) as error:
            raise InputError(f"{self.directory / PLAN} is damaged: {error}") from error
        self.shapes = sorted(shapes, key=lambda shape: (shape.cores, shape.threads))

    @staticmethod
    def is_in(directory: str | PathLike[str]) -> bool:
        return (Path(directory) / PLAN).is_file()

    def run(self, shape: Shape, repeat: int) -> Run:
        """Repeats count from 1."""
        return Run(self.directory / "runs" / f"{shape}-{repeat}")

    def _planned(self) -> Iterator[tuple[Shape, int, Run]]:
        for shape in self.shapes:
            for repeat in range(1, self.repeats + 1):
                yield shape, repeat, self.run(shape, repeat)

    @cached_property
    def finished(self) -> list[tuple[Shape, int, Run]]:
        return [planned for planned in self._planned() if planned[2].has("summary")]

    @cached_property
    def missing(self) -> list[str]:
        return [run.directory.name for _, _, run in self._planned() if not run.has("summary")]

    @cached_property
    def differences(self) -> list[str]:
        """A sentence for each run whose results are not those of the first run of its road."""
        firsts: dict[int, tuple[str, dict[str, str]]] = {}
        sentences = []
        for shape, _, run in self.finished:
            name, own = run.directory.name, digests(run)
            first, theirs = firsts.setdefault(shape.cores if self.is_weak else 0, (name, own))
            if files := sorted(f for f in own | theirs if own.get(f) != theirs.get(f)):
                sentences.append(f"{name} differs from {first} in {', '.join(files)}")
        return sentences

    @cached_property
    def runs(self) -> pd.DataFrame:
        """A row per finished run. `phase.NAME` is the mean over the ranks, in seconds."""
        rows = []
        for shape, repeat, run in self.finished:
            info = run.info
            row: dict[str, Any] = {"shape": str(shape), **shape._asdict(), "cores": shape.cores}
            row["repeat"] = repeat
            for key in ("setup_seconds", "loop_seconds", "total_seconds", "updates_per_second"):
                row[key] = info[key]
            row["peak_memory_bytes"] = max(rank["peak_memory_bytes"] for rank in info["domains"])
            rows.append(row | {f"phase.{name}": s["mean"] for name, s in info["phases"].items()})
        return pd.DataFrame(rows)

    @cached_property
    def results(self) -> pd.DataFrame:
        """A row per shape, with medians over the repeats, or the last of a denoised study.

        Speed-up is the rate of vehicle updates over that of the shape with the fewest cores, and
        efficiency is speed-up per core added. So both serve strong and weak scaling alike.
        `efficiency_of_best` is the rate per core over the best of any shape with fewer cores.
        """
        if self.runs.empty:
            return self.runs
        groups = self.runs.groupby(["shape", "ranks", "threads", "cores"], sort=False)
        table = groups.last() if self.is_denoised else groups.median()
        table = table.drop(columns="repeat").assign(repeats=groups.size())
        rates = groups["updates_per_second"]
        base = table["updates_per_second"].iloc[0]
        table["speed_up"] = table["updates_per_second"] / base
        table["speed_up_low"], table["speed_up_high"] = rates.min() / base, rates.max() / base
        table = table.reset_index()
        table["efficiency"] = table["speed_up"] * table["cores"].iloc[0] / table["cores"]
        each = table["efficiency"]
        table["efficiency_of_best"] = each / [
            each[table["cores"] < n].max() for n in table["cores"]
        ]
        return table
