"""A replay as a film."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import animation
from matplotlib.colors import Normalize

from kilopost.errors import InputError
from kilopost.plot import look
from kilopost.plot.drawing import Drawing
from kilopost.units import format_moment

FRAMES_PER_SECOND = 12
MOST_FRAMES = 360
ROW_M = 1000.0
MOST_ROWS = 4


def writer_for(path: Path) -> animation.AbstractMovieWriter:
    if not path.parent.is_dir():
        raise InputError(f"{path}: there is no folder {path.parent}")
    if path.suffix.lower() == ".gif":
        return animation.PillowWriter(FRAMES_PER_SECOND)
    if path.suffix.lower() != ".mp4":
        raise InputError(f"{path}: an animation is a .gif or an .mp4")
    if not animation.FFMpegWriter.isAvailable():
        raise InputError(f"{path}: an .mp4 needs ffmpeg on PATH; a .gif needs nothing")
    return animation.FFMpegWriter(FRAMES_PER_SECOND)


def save_animation(
    rows: pd.DataFrame,
    drawing: Drawing,
    stretch: tuple[float, float],
    clock_start: float | None,
    path: Path,
) -> None:
    """`rows` are trajectories with their `track`. The road runs on from row to row."""
    count = int(np.clip(round((stretch[1] - stretch[0]) / ROW_M), 1, MOST_ROWS))
    edges = np.linspace(*stretch, count + 1) / 1000
    figure, axes = look.panels(count, height=1 + count)
    scale = Normalize(0, look.top_of(3.6 * rows.speed_m_s))
    closures, dots = [], []
    for panel, first, last in zip(axes, edges, edges[1:], strict=False):
        closures += drawing.draw(panel, upright=False)
        panel.set_xlim(first, last)
        shown: dict[str, Any] = {
            "cmap": look.SPEED_SCALE,
            "norm": scale,
            "edgecolors": "#333333",
            "lw": 0.3,
        }
        dots.append(panel.scatter([], [], c=[], s=12, marker="s", zorder=3, **shown))
    panel.set_xlabel("Position (km)")
    figure.colorbar(dots[0], ax=axes, label="Speed (km/h)", pad=0.02)
    clock = figure.suptitle("0", x=0.02, ha="left")
    figure.draw_without_rendering()
    figure.set_layout_engine(None)

    frames = list(rows.groupby("time_s"))
    writer = writer_for(path)
    with writer.saving(figure, str(path), dpi=100):
        for _, frame in frames[:: -(-len(frames) // MOST_FRAMES)]:
            time = frame.time_s.iloc[0]
            clock.set_text(format_moment(time, clock_start))
            for artist, closure in closures:
                artist.set_visible(closure["begin_s"] <= time < closure["end_s"])
            for own in dots:
                own.set_offsets(np.c_[frame.position_m / 1000, drawing.side * (frame.track + 0.5)])
                own.set_array(3.6 * frame.speed_m_s)
            writer.grab_frame()
