"""Figures of single vehicles."""

import numpy as np
import pandas as pd
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure

from kilopost.plot import look
from kilopost.plot.digest import SAMPLE_ROWS

SEGMENTS_PER_LANE = 20_000
SHADES = 24
LINES_GROUND = "#d5d7db"  # on white, the pale middle of the scale would vanish


def segments(rows: pd.DataFrame) -> tuple[look.Floats, pd.DataFrame]:
    """Each move from one record to the next as [[t0, x0], [t1, x1]], and the row that it leaves.

    A line breaks where the vehicle wraps round a ring, changes lane or was out of the window.
    """
    rows = rows.assign(frame=np.unique(rows.time_s, return_inverse=True)[1])
    rows = rows.sort_values(["id", "frame"])
    change = rows[["id", "frame", "lane", "position_m"]].diff(-1)
    same = rows.id.to_numpy() == np.roll(rows.id.to_numpy(), -1)  # ids can exceed a float's digits
    joined = same & (change.frame == -1) & (change.lane == 0) & (change.position_m <= 0)
    starts = np.flatnonzero(joined)
    points = rows[["time_s", "position_m"]].to_numpy(dtype=float)
    return np.stack([points[starts], points[starts + 1]], axis=1), rows.iloc[starts]


def space_time(rows: pd.DataFrame, clock_start: float | None) -> Figure:
    """`rows` hold two times or more."""
    # Of many records one a second is enough; then the last of them that can be told apart.
    times = np.unique(rows.time_s)
    stride = max(1, min(len(times) // 500, round(1 / np.diff(times).min())))
    rows = rows[rows.time_s.isin(times[::stride])]
    room = SEGMENTS_PER_LANE * rows.lane.nunique()
    if len(rows) > room:
        rows = rows[rows.time_s >= rows.time_s.nlargest(room).iloc[-1]]
    lines, leaving = segments(rows)
    lanes = sorted(set(rows.lane), reverse=True)
    height = 4.8 if len(lanes) == 1 else 1 + 2.6 * len(lanes)
    figure, axes = look.panels(len(lanes), height=min(height, 14), sharex=True, sharey=True)
    top = look.top_of(3.6 * rows.speed_m_s)
    scale = ScalarMappable(Normalize(0, top), look.SPEED_SCALE)
    shades = (3.6 * leaving.speed_m_s.to_numpy() / top * SHADES).astype(int)
    # One broken line for each shade draws far faster than a line for each move.
    broken = np.pad(lines / [1, 1000], [(0, 0), (0, 1), (0, 0)], constant_values=np.nan)
    for lane, panel in zip(lanes, axes, strict=True):
        for shade in np.unique(shades):
            points = broken[(leaving.lane == lane).to_numpy() & (shades == shade)].reshape(-1, 2)
            colour = scale.cmap((shade + 0.5) / SHADES)
            panel.plot(*points.T, color=colour, lw=0.6, solid_capstyle="butt", rasterized=True)
        panel.set_facecolor(LINES_GROUND)
        panel.set_ylabel("Position (km)")
        panel.set_title(f"Lane {lane}" if lane else "Ramps", loc="left")
    low, high = rows.position_m.min(), rows.position_m.max()
    panel.set_ylim(low / 1000, max(high, low + 1) / 1000)
    look.time_axis(panel, rows.time_s.min(), rows.time_s.max(), clock_start)
    figure.colorbar(scale, ax=axes, label="Speed (km/h)", pad=0.02, aspect=20 * len(lanes))
    return figure


def spacings(rows: pd.DataFrame) -> pd.DataFrame:
    """The rows that have a leader in their lane, with `spacing_m` from front to front."""
    rows = rows[rows.lane > 0].sort_values(["time_s", "lane", "position_m"])
    spacing = -rows.groupby(["time_s", "lane"]).position_m.diff(-1)
    return rows.assign(spacing_m=spacing).dropna(subset="spacing_m")


def spacing_speed(rows: pd.DataFrame) -> Figure:
    """`rows` come from `spacings`."""
    figure, (axes,) = look.panels()
    rows = rows.sample(min(len(rows), SAMPLE_ROWS), random_state=0)
    groups = dict(list(rows.groupby("class", observed=True)))
    alpha = 0.7 if len(rows) < 2000 else 0.25
    handles = []
    for i, group in enumerate(groups.values()):
        shown = look.series_style(i, len(groups))
        speeds = 3.6 * group.speed_m_s
        axes.scatter(group.spacing_m, speeds, s=8, lw=0, alpha=alpha, rasterized=True, **shown)
        handles += axes.plot([], [], ls="", **shown)
    axes.set(xlabel="Spacing, front to front (m)", ylabel="Speed (km/h)")
    axes.set_xlim(0, 1.1 * look.top_of(rows.spacing_m.quantile(0.98)))
    axes.set_ylim(0, 1.05 * look.top_of(3.6 * rows.speed_m_s))
    look.legend(figure, handles[:20], [str(name) for name in groups][:20])
    return figure


def collisions(rows: pd.DataFrame, duration: float, clock_start: float | None) -> Figure:
    figure, (axes,) = look.panels(height=3.4)
    rows = rows.sample(min(len(rows), SAMPLE_ROWS), random_state=0)
    speeds = 3.6 * rows.closing_speed_m_s
    dots = axes.scatter(
        rows.time_s, rows.position_m / 1000, c=speeds, s=18, cmap=look.SCALE, rasterized=True
    )
    dots.set_clim(0, look.top_of(speeds))
    look.time_axis(axes, 0, duration, clock_start)
    axes.set_ylabel("Position (km)")
    figure.colorbar(dots, label="Closing speed (km/h)", pad=0.02)
    return figure
