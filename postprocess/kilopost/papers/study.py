"""A finished sweep as the checks use it: numeric keys under short names, and a value per seed.

The runs of one replication share their seed, so a contrast is taken within each replication, and
its interval across them.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes

from kilopost.errors import InputError
from kilopost.papers.claims import Estimate
from kilopost.plot import look
from kilopost.results import Sweep, load
from kilopost.text.quantities import to_si

# A short name's dotted key, and the unit in which to give its values; None keeps them as text.
Keys = Mapping[str, tuple[str, str | None]]
Pair = tuple[int, int]
Table = TypeVar("Table", pd.Series, pd.DataFrame)


@dataclass(frozen=True)
class Study:
    sweep: Sweep
    rows: pd.DataFrame  # indexed as the runs are

    @classmethod
    def load(cls, directory: Path, keys: Keys) -> "Study":
        """Keys that the sweep did not vary are passed over."""
        sweep = load(directory)
        if not isinstance(sweep, Sweep):
            raise InputError(f"{directory} holds a single run, not a sweep")
        if failed := int(sweep.runs["updates"].isna().sum()):
            raise InputError(f"{directory}: {failed} runs failed; resume the sweep to retry them")
        columns = {
            name: sweep.runs[key] if unit is None else _numbers(sweep.runs[key], unit)
            for name, (key, unit) in keys.items()
            if key in sweep.keys
        }
        return cls(sweep, pd.concat([sweep.runs, pd.DataFrame(columns)], axis=1))

    @property
    def size(self) -> str:
        """Points x seeds x simulated time."""
        scenario = self.sweep.first_scenario
        seconds = scenario.number("time.duration")
        if "flux" in self.rows:  # a cellular road
            length = f"{seconds / scenario.number('time.step'):,.0f} steps"
        else:
            length = f"{seconds / 3600:g} h" if seconds % 3600 == 0 else f"{seconds:,.0f} s"
        seeds = self.rows["replication"].nunique()
        return f"{len(self.sweep.results):,} × {seeds} × {length}"

    def with_rows(self, rows: pd.DataFrame) -> "Study":
        return Study(self.sweep, rows)

    def assign(self, **columns: Any) -> "Study":
        return self.with_rows(self.rows.assign(**columns))

    def where(self, **conditions: Any) -> "Study":
        """A condition is a value, or (least, most)."""
        rows = self.rows
        for name, wanted in conditions.items():
            column = rows[name]
            rows = rows[column.between(*wanted) if isinstance(wanted, tuple) else column == wanted]
        return self.with_rows(rows)

    def values(self, key: str) -> list[Any]:
        return list(self.rows[key].unique())

    def by_seed(self, measure: str, **conditions: Any) -> pd.Series:
        """For each replication, the mean over the runs that meet the conditions."""
        return self.where(**conditions).rows.groupby("replication")[measure].mean()

    def curves(self, measure: str, along: str, *more: str, **conditions: Any) -> pd.DataFrame:
        """A column for each replication, and a row for each value of the keys."""
        rows = self.where(**conditions).rows
        return rows.groupby([along, *more, "replication"])[measure].mean().unstack()

    def each(
        self, key: str, figure: Callable[[pd.DataFrame], pd.Series], measure: str, along: str
    ) -> pd.DataFrame:
        """A row for each value of `key`, with the `figure` of each seed's curve along another."""
        rows = {
            value: figure(self.curves(measure, along, **{key: value}).dropna())
            for value in self.values(key)
        }
        return pd.DataFrame(rows).T.rename_axis(key)

    def draw(self, axes: Axes, measure: str, along: str, **style: Any) -> Artist:
        """Means with their 95 % intervals."""
        curves = self.curves(measure, along)
        mean, _, high = np.reshape([Estimate.of(row) for row in curves.to_numpy()], (-1, 3)).T
        axes.grid(visible=True, alpha=0.3)
        style = {"lw": 1.2, "elinewidth": 0.6, "markersize": 3.5} | style
        return axes.errorbar(curves.index, mean, np.nan_to_num(high - mean), **style).lines[0]

    def draw_family(self, axes: Axes, measure: str, along: str, family: str) -> list[Artist]:
        """A curve for each of `values(family)`."""
        members = self.values(family)
        return [
            self.where(**{family: member}).draw(
                axes, measure, along, **look.series_style(index, len(members))
            )
            for index, member in enumerate(members)
        ]


def _numbers(column: pd.Series, unit: str) -> pd.Series:
    scale = to_si(f"1 {unit}")
    return column.map({text: round(to_si(text) / scale, 9) for text in column.unique() if text})


def percent_change(new: Table, old: Table | pd.Series) -> Table:
    return 100 * (new / old - 1)


def slopes(curves: pd.DataFrame) -> pd.Series:
    """The least-squares slope of each column against the index."""
    x = curves.index.to_numpy(dtype=float)
    x = x - x.mean()
    return curves.mul(x, axis=0).sum(skipna=False) / (x @ x or np.nan)


def peaks(curves: pd.DataFrame) -> pd.Series:
    """Where a cubic fitted to each column is highest, within the range of the index."""
    x = curves.index.to_numpy(dtype=float)
    if len(x) < 4:
        return pd.Series(np.nan, index=curves.columns)
    fine = np.linspace(x.min(), x.max(), 4001)
    fits = np.vander(fine, 4) @ np.polyfit(x, curves.to_numpy(), 3)
    return pd.Series(fine[fits.argmax(axis=0)], index=curves.columns)


def _contrasts(curves: pd.DataFrame, choose: Callable[[look.Floats], Pair]) -> pd.DataFrame:
    """Each column's values at two rows, which are chosen on the mean of the other columns: the
    highest of a column's own points would make a hump of mere noise."""
    values = curves.to_numpy()
    if len(curves) < 3 or len(curves.columns) < 2:
        return pd.DataFrame(np.nan, index=[0, 1], columns=curves.columns)
    pairs = {
        name: values[list(choose(np.delete(values, seed, axis=1).mean(axis=1))), seed]
        for seed, name in enumerate(curves.columns)
    }
    return pd.DataFrame(pairs)


def hump_heights(curves: pd.DataFrame) -> pd.Series:
    """By how many per cent each column's best inner point exceeds its better end."""
    found = _contrasts(curves, lambda y: (1 + int(y[1:-1].argmax()), 0 if y[0] > y[-1] else -1))
    return percent_change(found.iloc[0], found.iloc[1])


def spans(curves: pd.DataFrame) -> pd.Series:
    """From each column's lowest point to its highest. It errs low where points nearly tie."""
    found = _contrasts(curves, lambda y: (int(y.argmax()), int(y.argmin())))
    return found.iloc[0] - found.iloc[1]
