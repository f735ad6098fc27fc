"""Figures of a run's traffic as a whole."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullFormatter

from kilopost.analysis.loop_data import km
from kilopost.exact import SolvableRing
from kilopost.plot import look
from kilopost.plot.digest import SERIES, Detectors
from kilopost.plot.drawing import Drawing

MOST_LABELS = 28  # over the height of a map


def draw_beside(
    margin: Axes,
    drawing: Drawing | None,
    axes: Axes,
    speeds: look.SpeedMap,
    landmarks: Sequence[tuple[float, str]],
) -> None:
    """The road in the margin, and the names to the right of the axes. `landmarks` rise in position,
    in metres. Crowded ones get only a tick, and a crowd of them none.
    """
    low, high = speeds.positions[[0, -1]]
    if drawing:
        axes.set_ylabel("")
        drawing.draw(margin, upright=True)
        margin.set(ylim=(low / 1000, high / 1000), ylabel="Position (km)")
    ticks, names, last = [], [], -np.inf
    for at, name in landmarks:
        if low <= at <= high:
            has_room = at - last > (high - low) / MOST_LABELS
            last = at if has_room else last
            ticks.append(at / 1000)
            names.append(look.shorten(name, 24) if has_room else "")
    if 0 < len(ticks) <= MOST_LABELS:
        axes.secondary_yaxis("right").set_yticks(ticks, names, size="small")


def speed_map(
    speeds: look.SpeedMap,
    clock_start: float | None,
    landmarks: Sequence[tuple[float, str]] = (),
    drawing: Drawing | None = None,
) -> Figure:
    widths = [1, 12] if drawing else [1]
    figure, axes = look.panels(1, len(widths), height=4.8, sharey=True, width_ratios=widths)
    mesh = speeds.draw(axes[-1], look.top_of(speeds.speeds), clock_start)
    draw_beside(axes[0], drawing, axes[-1], speeds, landmarks)
    figure.colorbar(mesh, label="Speed (km/h)", pad=0.02)
    return figure


def over_time(
    lines: Mapping[str, pd.DataFrame], labels: Mapping[str, str], clock_start: float | None
) -> Figure:
    """A panel for each labelled column, with each table's values against its `time_s`."""
    figure, axes = look.panels(len(labels), height=1.6 + 1.6 * len(labels), sharex=True)
    everything = pd.concat(lines.values())
    for panel, (column, label) in zip(axes, labels.items(), strict=True):
        handles = [
            panel.plot(own.time_s, own[column], color=look.series_style(i, len(lines))["color"])[0]
            for i, own in enumerate(lines.values())
        ]
        panel.set(ylabel=label, ylim=(0, 1.08 * look.top_of(everything[column])))
        panel.grid(axis="y", alpha=0.3)
    look.time_axis(panel, 0, everything.time_s.max(), clock_start)
    look.legend(figure, handles, list(lines))
    return figure


def flow_density(detectors: Detectors) -> Figure:
    figure, (left, right) = look.panels(1, 2, height=3.9)
    rows, names = detectors.sample, list(detectors.totals.detector)
    groups = [rows[rows.detector == name] for name in names] if len(names) <= SERIES else [rows]
    dots: dict[str, Any] = {"s": 16, "alpha": 0.7} if len(rows) < 2000 else {"s": 5, "alpha": 0.25}
    for axes, column, label in (
        (left, "flow_veh_h", "Flow (veh/h)"),
        (right, "speed_km_h", "Speed (km/h)"),
    ):
        handles = [
            axes.scatter(
                group.density_veh_km,
                group[column],
                lw=0,
                rasterized=True,
                **dots,
                **look.series_style(i),
            )
            for i, group in enumerate(groups)
        ]
        axes.set(xlabel="Density (veh/km)", ylabel=label)
        axes.set_xlim(0, 1.05 * look.top_of(rows.density_veh_km))
        axes.set_ylim(0, 1.05 * look.top_of(rows[column]))
    if len(names) <= SERIES:
        look.legend(figure, handles, names)
    return figure


def detector_series(detectors: Detectors, clock_start: float | None) -> Figure:
    """A row of panels for each detector, the one farthest downstream on top as in the map."""
    rows = detectors.series
    shown = set(rows.detector)
    names = [name for name in detectors.totals.detector[::-1] if name in shown]
    places = dict(zip(detectors.totals.detector, detectors.totals.position_m, strict=True))
    figure, axes = look.panels(
        len(names), 2, height=1.2 + 1.1 * len(names), sharex=True, sharey="col"
    )
    for side, (column, label) in enumerate(
        (("flow_veh_h", "Flow (veh/h)"), ("speed_km_h", "Speed (km/h)"))
    ):
        for name, panel in zip(names, axes[side::2], strict=True):
            own = rows[rows.detector == name]
            marker = "." if len(own) < 60 else ""
            middles = (own.begin_s + own.end_s) / 2
            panel.plot(middles, own[column], lw=1, marker=marker, color=look.COLOURS[side])
            place = "" if name == f"{places[name] / 1000:.10g}kp" else f", {km(places[name])}"
            panel.set_title(look.shorten(name, 24) + place, loc="left", pad=3)
            panel.set_ylabel(label.replace(" ", "\n"))
            panel.grid(axis="y", alpha=0.3)
        panel.set_ylim(0, 1.1 * look.top_of(rows[column]))
        look.time_axis(panel, 0, rows.end_s.max(), clock_start)
    return figure


def exact_flux(ring: SolvableRing, summary: dict[str, Any]) -> Figure:
    """`summary` is flat."""
    figure, (axes,) = look.panels()
    densities = np.linspace(0, 1, 201)
    handles, names = [], []
    for i, (name, flux) in enumerate(ring.flux(densities).items()):
        if name in summary and (i == 0 or len(ring.shares) > 1):
            shown = look.series_style(i)
            axes.plot(densities, flux, color=shown["color"])
            handles += axes.plot(ring.density, summary[name], ms=8, mec="white", **shown)
            names.append(
                name.removeprefix("classes.").removesuffix(".flux") if i else "all vehicles"
            )
    axes.set(xlabel="Density (veh/cell)", ylabel=look.measure_label("flux"), xlim=(0, 1), ylim=0)
    look.legend(figure, handles, names)
    return figure


def response_table(summary: dict[str, Any]) -> pd.DataFrame:
    """Events per cell and step by acceleration (rows) and speed (columns), from a flat summary."""
    pattern = re.compile(r"follower_response\.speed_(\d+)\.accel_([-+]?\d+)")
    cells = [
        (int(found[2]), int(found[1]), value)
        for name, value in summary.items()
        if (found := pattern.fullmatch(name)) and value and value > 0
    ]
    if not cells:
        return pd.DataFrame()
    table = pd.DataFrame(cells).pivot(index=0, columns=1, values=2)
    accelerations = range(table.index.min(), table.index.max() + 1)
    return table.reindex(index=accelerations, columns=range(int(max(table.columns)) + 1))


def follower_response(tables: dict[str, pd.DataFrame]) -> Figure:
    """Fujiki et al.'s figure 6: a panel for each titled `response_table`."""
    columns = min(3, len(tables))
    rows = -(-len(tables) // columns)
    figure, axes = look.panels(rows, columns, height=1.6 + 2.5 * rows, sharex=True, sharey=True)
    values = np.concatenate([table.to_numpy().ravel() for table in tables.values()])
    norm = LogNorm(min(np.nanmin(values), np.nanmax(values) / 10), np.nanmax(values))
    for panel, (title, table) in zip(axes, tables.items(), strict=False):
        edges = [
            look.edges_around(np.array(axis, dtype=float)) for axis in (table.columns, table.index)
        ]
        mesh = panel.pcolormesh(edges[0], edges[1], table.to_numpy(), cmap=look.SCALE, norm=norm)
        panel.set(title=look.shorten(title), facecolor=look.NO_DATA)
        for axis in (panel.xaxis, panel.yaxis):
            axis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    for panel in axes[len(tables) :]:
        panel.set_visible(False)
    figure.supxlabel("Follower's speed (cells/step)", size="medium")
    figure.supylabel("Its acceleration (cells/step²)", size="medium")
    bar = figure.colorbar(mesh, ax=axes, label="Events per cell and step", pad=0.02)
    bar.ax.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    bar.ax.yaxis.set_minor_formatter(NullFormatter())
    return figure


def phases(times: pd.DataFrame) -> Figure:
    """`times` has the phases as its index, and `min`, `mean` and `max` over the ranks."""
    figure, (axes,) = look.panels(height=0.9 + 0.3 * len(times))
    spans = np.maximum([times["mean"] - times["min"], times["max"] - times["mean"]], 0)
    names = [name.replace("_", " ") for name in times.index]
    bars = spans if spans.any() else None
    axes.barh(names, times["mean"], xerr=bars, color=look.COLOURS[5], capsize=3)
    axes.invert_yaxis()
    axes.set_xlabel("Wall time (s)")
    return figure
