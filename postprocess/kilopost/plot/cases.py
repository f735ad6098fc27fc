"""A study's cases beside its base."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from kilopost.plot import look
from kilopost.plot.drawing import Drawing
from kilopost.plot.look import SpeedMap
from kilopost.plot.road import draw_beside


def difference(case: SpeedMap, base: SpeedMap) -> SpeedMap:
    """The case's speeds less those of the base, in the base's cells."""
    cells, inside = [], []
    for own, wanted in ((case.times, base.times), (case.positions, base.positions)):
        middles = (wanted[1:] + wanted[:-1]) / 2
        cells.append(np.searchsorted(own[1:-1], middles))
        inside.append((own[0] < middles) & (middles < own[-1]))
    speeds = np.where(np.outer(*inside), case.speeds[np.ix_(*cells)], np.nan)
    return replace(base, speeds=speeds - base.speeds)


def largest(changes: Sequence[SpeedMap]) -> float:
    """The end of a scale for differences, on which small ones stay pale."""
    return max(10, *(look.top_of(np.abs(change.speeds)) for change in changes))


def side_by_side(
    cases: Mapping[str, SpeedMap], drawings: Mapping[str, Drawing], clock_start: float | None
) -> Figure:
    """A row for each case but the first: its road, the first, itself and the difference."""
    (base_name, base), *others = cases.items()
    changes = [difference(case, base) for _, case in others]
    top = max(look.top_of(case.speeds) for case in cases.values())
    figure, axes = look.panels(
        len(others), 4, height=1.4 + 2.8 * len(others), sharey=True, width_ratios=[1, 6, 6, 6]
    )
    for row, ((name, case), change) in enumerate(zip(others, changes, strict=True)):
        road, left, middle, right = axes[4 * row : 4 * row + 4]
        base.draw(left, top, clock_start)
        speeds = case.draw(middle, top, clock_start)
        gains = change.draw(right, largest(changes), clock_start, signed=True)
        for panel, title in ((left, base_name), (middle, name), (right, "Difference")):
            panel.set(title=look.shorten(title, 30), ylabel="")
            panel.tick_params(axis="x", labelsize="x-small")
        draw_beside(road, drawings[name], right, base, drawings[name].labels)
    below: dict[str, Any] = {"location": "bottom", "pad": 0.02}
    figure.colorbar(speeds, ax=[left, middle], label="Speed (km/h)", aspect=42, **below)
    figure.colorbar(gains, ax=right, label="Faster than the base (km/h)", **below)
    return figure


def differences(rows: pd.DataFrame) -> Figure:
    """Of rows of Sweep.differences, each with the `label` of its case."""
    measures, labels = rows.measure.unique(), list(rows.label.unique())
    columns = min(3, len(measures))
    lines = -(-len(measures) // columns)
    height = lines * (0.9 + 0.25 * len(labels))
    figure, axes = look.panels(lines, columns, height=height + 0.3, sharey=True)
    for panel, measure in zip(axes, measures, strict=False):
        own = rows[rows.measure == measure]
        turns = [labels.index(label) for label in own.label]
        margin = (own.ci_high - own.difference).fillna(0)
        panel.axvline(0, color="grey", lw=0.8)
        panel.errorbar(own.difference, turns, xerr=margin, ls="", capsize=3, **look.series_style(0))
        panel.set_yticks(range(len(labels)), [look.shorten(label, 32) for label in labels])
        panel.set(
            title=look.shorten(look.measure_label(measure), 36), ylim=(len(labels) - 0.5, -0.5)
        )
        panel.locator_params(axis="x", nbins=4)
    for panel in axes[len(measures) :]:
        panel.set_visible(False)
    figure.supxlabel("Difference from the base", size="medium")
    return figure
