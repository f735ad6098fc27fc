"""Measured and simulated loops side by side."""

import numpy as np
from matplotlib.figure import Figure

from kilopost.analysis.jams import SCORED_PERIOD_S
from kilopost.analysis.scores import Comparison
from kilopost.analysis.smoothing import smoothed_speeds
from kilopost.plot import look
from kilopost.plot.digest import spread

MAP_TIMES = 400
MAP_POSITIONS = 250
MOST_STATIONS = 12
SIDES = ("Measured", "Simulated")


def speed_maps(comparison: Comparison) -> Figure:
    """Both are smoothed alike from the same stations, which the ticks on the right mark."""
    measured = comparison.measured
    times = np.linspace(measured.begin, measured.end, MAP_TIMES + 1)
    positions = np.linspace(measured.positions[0], measured.positions[-1], MAP_POSITIONS + 1)
    middles = [(edges[1:] + edges[:-1]) / 2 for edges in (times, positions)]
    speeds = [smoothed_speeds(loops, *middles) for loops in (measured, comparison.simulated)]
    figure, axes = look.panels(1, 2, height=4.4, sharey=True)
    for panel, title, field in zip(axes, SIDES, speeds, strict=True):
        mesh = look.SpeedMap(times, positions, field).draw(panel, look.top_of(speeds), 0)
        panel.set_title(title)
        panel.secondary_yaxis("right").set_yticks(measured.positions / 1000, [])
        panel.label_outer()
    if (posts := measured.posts.shown).unit_m != 1000 or posts.mirror_m is not None:
        marks = np.linspace(positions[0], positions[-1], 7)
        axes[0].set_yticks(marks / 1000, [f"{posts.of(at):.5g}" for at in marks])
        axes[0].set_ylabel(f"Position ({posts.unit})")
    figure.colorbar(mesh, ax=axes, label="Speed (km/h)", pad=0.02)
    return figure


def station_series(comparison: Comparison, quantity: str, label: str) -> Figure:
    """Five-minute values of `flow` or `speed`."""
    sides = [
        loops.coarsened(SCORED_PERIOD_S) for loops in (comparison.measured, comparison.simulated)
    ]
    stations = spread(len(sides[0].positions), MOST_STATIONS)
    columns = min(len(stations), 2 if len(stations) <= 6 else 3)
    rows = -(-len(stations) // columns)
    figure, axes = look.panels(rows, columns, height=1.3 + 1.5 * rows, sharex=True, sharey=True)
    for panel, station in zip(axes, stations, strict=False):
        handles = [
            panel.plot(
                loops.times + loops.period / 2,
                getattr(loops, quantity)[:, station],
                line,
                color=colour,
            )[0]
            for loops, line, colour in zip(sides, ("-", "--"), look.COLOURS, strict=False)
        ]
        panel.set_title(sides[0].posts.label(sides[0].positions[station]), loc="left", pad=2)
        panel.grid(alpha=0.3)
    panel.set_ylim(0, 1.05 * look.top_of([getattr(loops, quantity) for loops in sides]))
    for panel in axes[len(stations) :]:
        panel.set_visible(False)
    for panel in axes[len(stations) - columns : len(stations)]:
        look.time_axis(panel, sides[0].begin, sides[0].end, 0)
        panel.tick_params("x", labelbottom=True, labelsize="small")
    figure.supylabel(label, size="medium")
    look.legend(figure, handles, SIDES)
    return figure
