"""Curves, families and heat maps of a sweep's results."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from kilopost.errors import InputError
from kilopost.exact import SolvableRing
from kilopost.plot import look
from kilopost.plot.digest import spread
from kilopost.results import Sweep
from kilopost.text.quantities import split_quantity, to_si, unit_of

MOST_PANELS = 9
MOST_CURVES = 12
MOST_TICKS = 12


@dataclass(frozen=True)
class Axis:
    """Where each value of a varied key lies: at its number, or else at its turn in the study."""

    key: str
    places: dict[str, float]
    unit: str | None  # None where the values are not numbers

    @classmethod
    def of(cls, key: str, column: pd.Series) -> "Axis":
        texts = list(column.unique())
        parts = [part for text in texts if (part := split_quantity(text))]
        if len(parts) == len(texts):
            unit = parts[-1][1]
            if all(part[1] == unit for part in parts):
                return cls(key, {t: p[0] for t, p in zip(texts, parts, strict=True)}, unit)
            try:
                # Cells, and values per lane, convert only with the road's own figures.
                if len({its.basis if (its := unit_of(text)) else "si" for text in texts}) == 1:
                    return cls(key, {t: to_si(t) / to_si(f"1 {unit}") for t in texts}, unit)
            except InputError:
                pass
        return cls(key, {text: float(turn) for turn, text in enumerate(texts)}, None)

    @property
    def label(self) -> str:
        return look.shorten(self.key) + (f" ({self.unit})" if self.unit else "")

    def in_turns(self) -> "Axis":
        """The values in order and evenly spaced, so that each cell of a map is as large."""
        texts = sorted(self.places, key=lambda text: self.places[text])
        return replace(self, places={text: float(turn) for turn, text in enumerate(texts)})

    def mark(self, axis: Any, columns: int = 0) -> None:
        """Names the values, which lie at their turns. `columns` of panels share the page."""
        names = [
            f"{self.places[text]:.6g}" if self.unit is not None else look.shorten(text) or "(unset)"
            for text in self.in_turns().places
        ]
        ticks = range(0, len(names), -(-len(names) // MOST_TICKS))
        slanted = sum(len(names[i]) + 1 for i in ticks) * columns > 70
        slant = {"rotation": 25, "ha": "right", "rotation_mode": "anchor"} if slanted else {}
        axis.set_ticks(ticks, [names[i] for i in ticks], **slant)


def describe(rows: pd.DataFrame, keys: list[str], *, named: bool = True) -> pd.Series:
    """Each row's values of some keys, under the shortest endings that tell the keys apart."""
    depth = 1
    while len({tuple(key.split(".")[-depth:]) for key in keys}) < len(keys):
        depth += 1
    names = [".".join(key.split(".")[-depth:]) + " " if named else "" for key in keys]
    texts = [
        ", ".join(name + value for name, value in zip(names, values, strict=True) if value)
        for values in rows[keys].to_numpy()
    ]
    return pd.Series(texts, index=rows.index, dtype=object)


class Layout:
    """The key with the most numeric values runs along x, the next tells the curves of a family
    apart, and the others get a panel for each of their combinations."""

    def __init__(self, sweep: Sweep) -> None:
        self.sweep = sweep
        self.rows = rows = sweep.results.copy()
        axes = [
            Axis.of(key, rows[key])
            for key in reversed(["name", *sweep.varied] if sweep.cases else sweep.keys)
        ]
        axes = [axis for axis in axes if len(axis.places) > 1] or axes[:1]
        axes.sort(key=lambda axis: (axis.unit is None, -len(axis.places)))
        keys = [axis.key for axis in axes]
        is_grid = bool(axes) and np.prod([float(len(a.places)) for a in axes]) == len(rows)
        if not axes or (len(keys) > 1 and not rows.duplicated(keys[1:]).any()):
            # Unrelated cases: no two rows lie on one curve.
            rows["case"] = describe(rows, keys)
            axes = [Axis("case", {n: float(i) for i, n in enumerate(rows["case"].unique())}, None)]
            keys = ["case"]
        self.x = axes[0]
        self.y = axes[1] if is_grid and len(axes) > 1 else None
        self.family = keys[1:2] if is_grid else keys[1:]
        self._panels = list(rows.groupby(describe(rows, keys[1 + len(self.family) :]), sort=False))
        self._curve = describe(rows, self.family, named=len(self.family) > 1)
        every_curve = list(self._curve.unique())
        self._curves = [every_curve[i] for i in spread(len(every_curve), MOST_CURVES)]
        self.is_partial = len(self._curves) < len(every_curve) or len(self._panels) > MOST_PANELS

    def _frame(self, *, in_turns: bool) -> tuple[Figure, list[tuple[Axes, pd.DataFrame]]]:
        shown = [self._panels[i] for i in spread(len(self._panels), MOST_PANELS)]
        columns = 2 if len(shown) == 4 else min(3, len(shown))
        lines = -(-len(shown) // columns)
        figure, axes = look.panels(lines, columns, height=2 + 2.3 * lines, sharex=True, sharey=True)
        for panel in axes[len(shown) :]:
            panel.set_visible(False)
        for panel in axes[len(shown) - columns : len(shown)]:
            panel.tick_params(labelbottom=True)
            panel.set_xlabel(self.x.label, size="medium" if columns == 1 else "small")
        for panel, (title, _) in zip(axes, shown, strict=False):
            panel.set_title(look.shorten(str(title)), size="small")
            if in_turns:
                self.x.mark(panel.xaxis, columns)
        return figure, [(panel, rows) for panel, (_, rows) in zip(axes, shown, strict=False)]

    def _exact(self, rows: pd.DataFrame, measure: str) -> tuple[look.Floats, look.Floats] | None:
        """The exact solution along a curve, if it applies to every point."""
        if not measure.endswith("flux") or self.x.unit is None or not self.sweep.has("scenario"):
            return None
        fixed = {key: rows[key].iloc[0] for key in self.sweep.keys if rows[key].iloc[0]}
        first = self.sweep.results.iloc[0]
        replaces_first = all(key in fixed for key in self.sweep.keys if first[key])
        base = self.sweep.first_scenario if replaces_first else self.sweep.scenario
        scenario = base.with_values(fixed)

        def flux(value: str) -> float:
            ring = SolvableRing.of(scenario.with_values({self.x.key: value}))
            return float(ring.flux().get(measure, np.nan)) if ring else np.nan

        if not all(np.isfinite(flux(value)) for value in rows[self.x.key]):
            return None
        places = np.linspace(min(self.x.places.values()), max(self.x.places.values()), 201)
        return places, np.array([flux(f"{place} {self.x.unit}") for place in places])

    def curves(self, measure: str) -> tuple[Figure, bool]:
        """Means with their 95 % intervals, and whether the lines are the exact solution."""
        figure, panels = self._frame(in_turns=self.x.unit is None)
        handles, is_exact = {}, False
        for panel, rows in panels:
            for i, name in enumerate(self._curves):
                own = rows[self._curve[rows.index] == name]
                if own.empty:
                    continue
                own = own.iloc[np.argsort(own[self.x.key].map(self.x.places), kind="stable")]
                shown = look.series_style(i, len(self._curves))
                if exact := self._exact(own, measure):
                    panel.plot(*exact, color=shown["color"], lw=1)
                    is_exact = True
                mean, low, high = (
                    own[f"{measure}.{part}"] for part in ("mean", "ci_low", "ci_high")
                )
                handles[name] = panel.errorbar(
                    own[self.x.key].map(self.x.places),
                    mean,
                    np.maximum(np.nan_to_num([mean - low, high - mean]), 0),
                    ls="" if exact or self.x.unit is None else "-",
                    lw=1.2,
                    capsize=2,
                    **shown,
                ).lines[0]
            panel.grid(alpha=0.3)
        figure.supylabel(look.shorten(look.measure_label(measure)), size="medium")
        if self.family:
            title = look.shorten(self.family[0]) if len(self.family) == 1 else ""
            look.legend(figure, list(handles.values()), [n or "(unset)" for n in handles], title)
        return figure, is_exact

    def heat_map(self, measure: str) -> Figure | None:
        """For a full grid of two or more keys."""
        if self.y is None:
            return None
        figure, panels = self._frame(in_turns=True)
        means = self.rows[f"{measure}.mean"]
        for panel, rows in panels:
            places = [rows[axis.key].map(axis.in_turns().places) for axis in (self.y, self.x)]
            table = means[rows.index].groupby(places).mean().unstack()
            mesh = panel.pcolormesh(
                look.edges_around(table.columns.to_numpy(dtype=float)),
                look.edges_around(table.index.to_numpy(dtype=float)),
                table.to_numpy(),
                cmap=look.SCALE,
                vmin=means.min(),
                vmax=means.max(),
                rasterized=True,
            )
            panel.set_facecolor(look.NO_DATA)
            self.y.mark(panel.yaxis)
        figure.supylabel(self.y.label, size="medium")
        label = look.shorten(look.measure_label(measure))
        figure.colorbar(mesh, ax=[panel for panel, _ in panels], label=label, pad=0.02)
        return figure
