"""The files of a run or a sweep as pandas tables, each read when it is first used."""

import bisect
import csv
import hashlib
import json
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import Any

import h5py
import pandas as pd

from kilopost.errors import InputError
from kilopost.scenario import Scenario
from kilopost.text.characters import without_apostrophe

FORMAT = 1
CHUNK_ROWS = 1_000_000
_ENDINGS = (".csv", ".h5", ".json", ".yaml")
_SAVED_INPUT = ("scenario.yaml", "study.yaml")
_NAME_COLUMNS = (
    *("detector", "queue", "stretch", "origin", "exit"),
    *("class", "follower_class", "leader_class"),
)
_DETECTOR_NUMBERS = ("position_m", "begin_s", "end_s", "flow_veh_h", "speed_km_h")
# Before pandas 3.1 the last digit of a number could be misread.
_OLD_PANDAS = tuple(map(int, pd.__version__.split(".")[:2])) < (3, 1)
_EXACT_FLOATS = {"float_precision": "round_trip"} if _OLD_PANDAS else {}


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    """A file that was cut short, or saved again by a spreadsheet, is bad input."""
    try:
        yield
    except InputError:
        raise
    except (ValueError, OSError, csv.Error) as error:
        raise InputError(f"{path} is not as kilopost wrote it: {str(error).strip()}") from error


def _whole_rows(path: Path) -> int | None:
    """The rows before one that is still being written, or None where there is none."""
    with path.open("rb") as stream:
        stream.seek(max(0, path.stat().st_size - 1))
        if stream.read(1) in b"\n":
            return None
        stream.seek(0)
        return max(
            0, sum(part.count(b"\n") for part in iter(lambda: stream.read(1 << 20), b"")) - 1
        )


def _header(path: Path) -> list[str]:
    with path.open(encoding="utf-8-sig", newline="") as stream:
        names = next(csv.reader(stream), [])
    if len(names) < 2:
        raise ValueError("its first line is no header with commas")
    return names


def _read_csv(path: Path, text: list[str], **options: Any) -> Any:
    """Names stay text, even `NA` or `007`; only an empty field is a missing number."""
    text = [name for name in _header(path) if name in text]
    return pd.read_csv(
        path, dtype=dict.fromkeys(text, "str"), keep_default_na=False, na_values=[""], **options
    )


def _restore_names(table: pd.DataFrame, text: list[str]) -> pd.DataFrame:
    table = table.rename(columns=without_apostrophe)
    for column in table.columns.intersection(text):
        names = table[column].dropna().unique()
        quoted = {name: without_apostrophe(name) for name in names if name.startswith("'")}
        if quoted:
            table[column] = table[column].map(quoted).fillna(table[column])
    return table


def _checked(name: str, table: pd.DataFrame) -> pd.DataFrame:
    """Reports compute with the detectors, so a title or a row of units among them is refused."""
    for column in _DETECTOR_NUMBERS if name == "detectors" else ():
        if column not in table or (len(table) and table[column].dtype.kind not in "iuf"):
            raise ValueError(f"it has no column of numbers named {column}")
    return table


def _check_format(path: Path, version: Any) -> None:
    if int(version) > FORMAT:
        raise InputError(f"{path}: format {version} needs a newer kilopost package")


def read_json(path: Path) -> dict[str, Any]:
    with _reading(path):
        content: dict[str, Any] = json.loads(path.read_bytes())
    _check_format(path, content.get("format", FORMAT))
    return content


def _frame(file: h5py.File, rows: slice) -> pd.DataFrame:
    _check_format(Path(file.filename), file.attrs.get("format", FORMAT))
    table = pd.DataFrame({name: file[name][rows] for name in file})
    if "class" in table:
        names = [n.decode() if isinstance(n, bytes) else n for n in file.attrs["classes"]]
        table["class"] = pd.Categorical.from_codes(table["class"], pd.Index(names))
    return table


def flatten(tree: dict[str, Any], prefix: str = "") -> dict[str, Any]:
    """A summary's numbers under their dotted names."""
    flat: dict[str, Any] = {}
    for name, value in tree.items():
        flat |= (
            flatten(value, f"{prefix}{name}.")
            if isinstance(value, dict)
            else {prefix + name: value}
        )
    return flat


def _fingerprint(directory: Path) -> dict[str, bytes]:
    """Of the saved input, which decides the results: a run that goes on or is repeated keeps it."""
    found = {}
    for path in (*(directory / name for name in _SAVED_INPUT), *directory.glob("inputs/*")):
        with suppress(OSError), path.open("rb") as stream:
            found[str(path.relative_to(directory))] = hashlib.file_digest(stream, "sha256").digest()
    return found


class _Folder:
    def __init__(self, directory: str | PathLike[str]) -> None:
        self.directory = Path(directory)
        self._input = _fingerprint(self.directory)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({str(self.directory)!r})"

    def _check_same(self) -> None:
        now = _fingerprint(self.directory)
        self._input = self._input or now  # the folder may not have been written yet
        if any(now.get(name) != digest for name, digest in self._input.items()):
            raise InputError(
                f"the results in {self.directory} were replaced or removed after this "
                f"{type(self).__name__} was made: load the folder again, or give each its own"
            )

    def _path(self, *names: str) -> Path:
        self._check_same()
        for name in names:
            if (self.directory / name).is_file():
                return self.directory / name
        raise InputError(f"{self.directory} has no {' or '.join(names)}")

    def has(self, name: str) -> bool:
        """Whether there is a table or file of this name, such as `field` or `summary`."""
        self._check_same()
        return any((self.directory / (name + end)).is_file() for end in _ENDINGS)

    @cached_property
    def scenario(self) -> Scenario:
        return Scenario.read(self._path("scenario.yaml"))

    @cached_property
    def info(self) -> dict[str, Any]:
        """run.json or sweep.json: how the results were made."""
        return read_json(self._path("run.json", "sweep.json"))


class Run(_Folder):
    """The results of `kilopost run`. A table that the run did not write raises InputError."""

    @cached_property
    def summary(self) -> dict[str, Any]:
        return read_json(self._path("summary.json"))

    @cached_property
    def detectors(self) -> pd.DataFrame:
        """`lane` is text: "1", "2", ... and "all"."""
        return self._table("detectors")

    @cached_property
    def trips(self) -> pd.DataFrame:
        return self._table("trips")

    @cached_property
    def queues(self) -> pd.DataFrame:
        return self._table("queues")

    @cached_property
    def travel_times(self) -> pd.DataFrame:
        return self._table("travel_times")

    @cached_property
    def bottlenecks(self) -> pd.DataFrame:
        """Where queues formed, the costliest first. docs/measures.md has the columns."""
        from kilopost.overview import Overview  # late, as it loads SciPy and Matplotlib

        return Overview(self).bottlenecks

    @cached_property
    def collisions(self) -> pd.DataFrame:
        return self._table("collisions")

    @cached_property
    def final_state(self) -> pd.DataFrame:
        return self._table("final_state")

    @cached_property
    def field(self) -> pd.DataFrame:
        return self._table("field")

    @cached_property
    def trajectories(self) -> pd.DataFrame:
        return self._table("trajectories")

    def chunks(self, name: str, *, backward: bool = False) -> Iterator[pd.DataFrame]:
        """A table too large for memory, a million rows at a time. HDF5 can start at the end."""
        path = self._path(f"{name}.h5", f"{name}.csv")
        if path.suffix == ".csv":
            text = self._text_columns(name)
            options = {"chunksize": CHUNK_ROWS, "nrows": self._rows(path)}
            with _reading(path), _read_csv(path, text, **options) as reader:
                yield from (_restore_names(_checked(name, c), text) for c in reader if len(c))
            return
        with _reading(path), h5py.File(path) as file:
            starts = range(0, min((len(column) for column in file.values()), default=0), CHUNK_ROWS)
            for start in reversed(starts) if backward else starts:
                yield _frame(file, slice(start, start + CHUNK_ROWS))

    def trajectories_between(self, begin_s: float, end_s: float) -> Iterator[pd.DataFrame]:
        """The rows of a span of time, its ends included, in chunks."""
        with _reading(path := self._path("trajectories.h5")), h5py.File(path) as file:
            first = bisect.bisect_left(file["time_s"], begin_s)
            end = bisect.bisect_right(file["time_s"], end_s)
            for start in range(first, end, CHUNK_ROWS):
                yield _frame(file, slice(start, min(start + CHUNK_ROWS, end)))

    def _rows(self, path: Path) -> int | None:
        return None if self.has("summary") else _whole_rows(path)

    @staticmethod
    def _text_columns(name: str) -> list[str]:
        return [*_NAME_COLUMNS, "lane"] if name == "detectors" else [*_NAME_COLUMNS]

    def _table(self, name: str) -> pd.DataFrame:
        path = self._path(f"{name}.h5", f"{name}.csv")
        with _reading(path):
            if path.suffix == ".h5":
                with h5py.File(path) as file:
                    return _frame(file, slice(None))
            text = self._text_columns(name)
            table = _read_csv(path, text, nrows=self._rows(path), **_EXACT_FLOATS)
            return _restore_names(_checked(name, table), text)


class Sweep(_Folder):
    """The results of `kilopost sweep`. Varied keys are text, as the study writes them."""

    @cached_property
    def keys(self) -> list[str]:
        with _reading(path := self._path("results.csv")):
            columns = _header(path)
            return columns[: columns.index("runs")]

    @cached_property
    def first_scenario(self) -> Scenario:
        """The first combination with every default. Older sweeps give `scenario` as written."""
        text = self.info.get("first_scenario") if self.has("sweep") else None
        return Scenario.parse(text) if text else self.scenario

    @cached_property
    def runs(self) -> pd.DataFrame:
        """A row per run."""
        return self._table("runs.csv")

    @cached_property
    def results(self) -> pd.DataFrame:
        """A row per combination, with NAME.mean, NAME.sd, NAME.ci_low, NAME.ci_high, NAME.n."""
        return self._table("results.csv")

    @property
    def measures(self) -> list[str]:
        columns = self.results.columns
        return [name.removesuffix(".mean") for name in columns if name.endswith(".mean")]

    @cached_property
    def cases(self) -> list[str]:
        """The names of the study's cases, the base first. Empty if they have none."""
        listed = self._study.entries("cases")
        return list(self.results["name"].unique()) if listed and "name" in listed[0].tree else []

    @cached_property
    def varied(self) -> list[str]:
        """The keys of the study's `vary`."""
        return [key for key in self.keys if key in self._study.get("vary", {})]

    @cached_property
    def differences(self) -> pd.DataFrame:
        """Each named case less the base, seed by seed. docs/studies.md has the columns."""
        from kilopost.analysis.pairs import paired_differences  # late, as it loads SciPy

        if len(self.cases) < 2:
            raise InputError(f"{self.directory}: its study has no two `cases` with a `name`")
        return paired_differences(self.runs, self.results[["name", *self.varied]], self.measures)

    @cached_property
    def _study(self) -> Scenario:
        return Scenario.read(self._path("study.yaml")) if self.has("study") else Scenario({})

    def run(self, index: int) -> Run:
        """The full output of a run, which `--keep-outputs` keeps. The first is 0, the last -1."""
        if self.has("runs") or index < 0:
            count = len(self.runs)
            if not -count <= index < count:
                raise InputError(f"{self.directory} has no run {index}, only 0 to {count - 1}")
            index %= count
        return Run(self.directory / "runs" / str(index))

    def _table(self, name: str) -> pd.DataFrame:
        with _reading(path := self._path(name)):
            table = _read_csv(path, self.keys, **_EXACT_FLOATS)
        return _restore_names(table, self.keys).fillna(dict.fromkeys(self.keys, ""))


def load(directory: str | PathLike[str]) -> Run | Sweep:
    """The results in a folder that `kilopost run` or `kilopost sweep` wrote."""
    if not Path(directory).is_dir():
        raise InputError(f"{directory}: no such folder")
    if (Path(directory) / "scaling.json").is_file():
        raise InputError(f"{directory} holds a scaling study: read it with kilopost.Scaling")
    sweep = Sweep(directory)
    if sweep.has("runs"):
        return sweep
    if sweep.has("sweep"):
        raise InputError(
            f"{directory} holds an unfinished sweep: resume it, or merge its shards with "
            "`kilopost merge`"
        )
    run = Run(directory)
    if run.has("summary") or run.has("detectors"):
        return run
    raise InputError(f"{directory} holds no results: no summary.json, detectors.csv or runs.csv")
