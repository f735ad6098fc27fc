"""The colours, fonts and axes that all figures share."""

import importlib.util
import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib import font_manager
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator, MultipleLocator
from numpy.typing import ArrayLike, NDArray

from kilopost.units import DAY_S, format_clock

Floats = NDArray[np.float64]

# Okabe and Ito's colours, which colour-blind readers can tell apart. Markers differ as well.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
MARKERS = "os^DvPX"
SCALE = "viridis"
SPEED_SCALE = "RdYlBu"  # jams are red, and free traffic is blue to every eye
DIFFERENCE_SCALE = "PiYG"
NO_DATA = "#e6e6e6"
LONGEST_LABEL = 48
DPI = 130

_MEASURES = {
    "flux": "Flux (veh/step/lane)",
    "flow_veh_h_lane": "Flow (veh/h/lane)",
    "speed_km_h": "Speed (km/h)",
    "density_veh_km_lane": "Density (veh/km/lane)",
    "travel_time_s": "Travel time (s)",
    "time_spent_veh_h": "Time spent (veh·h)",
    "waiting_veh_h": "Waiting to enter (veh·h)",
    "delay_veh_h": "Delay (veh·h)",
    "distance_veh_km": "Distance (veh·km)",
    "fuel_l": "Fuel (l)",
    "co2_kg": "CO₂ (kg)",
    "electricity_kwh": "Electricity (kWh)",
    "mean_s": "Mean travel time (s)",
    "p95_s": "95th percentile of travel time (s)",
    "count": "Count (veh)",
    "wishes_per_cell_step": "Wishes to change lane (per cell and step)",
    "lane_change_success": "Share of wishes that succeed",
    "updates": "Vehicle updates",
    "cut_ins": "Cut-ins suffered",
    "time_under_ttc_s": "Time under the TTC threshold (veh·s)",
    "hard_braking_s": "Time in hard braking (veh·s)",
}
_UNIT_ENDINGS = {
    "_veh_h_lane": "veh/h/lane",
    "_veh_h": "veh/h",
    "_km_h": "km/h",
    "_m_s": "m/s",
    "_s": "s",
    "_m": "m",
}


def measure_label(name: str) -> str:
    """`classes.car.speed_km_h` as `Speed (km/h), car`."""
    name, _, culprit = name.partition("cut_ins_by.")
    if culprit:
        return measure_label(f"{name}cut_ins").replace("suffered", f"suffered from {culprit}", 1)
    owner, _, last = name.rpartition(".")
    label = _MEASURES.get(last)
    if label is None:
        label = last.replace("_", " ").capitalize()
        for ending, unit in _UNIT_ENDINGS.items():
            if last.endswith(ending):
                label = f"{label[: -len(ending)]} ({unit})"
                break
    if re.fullmatch(r"(classes\..+\.)?vehicles", owner):
        owner, label = owner.rpartition(".")[0], f"Vehicles {label.lower()}"
    owner = re.sub(r"^(classes|detectors|ramps|travel_times)[.]", "", owner)
    return f"{label}, {re.sub(r'^origins[.]', 'from ', owner)}" if owner else label


def shorten(name: str, longest: int = LONGEST_LABEL) -> str:
    half = longest // 2
    return name if len(name) <= longest else f"{name[: half - 1]}…{name[-half:]}"


@cache
def _fonts() -> list[str]:
    """DejaVu, then IPAexGothic for Japanese. Importing its package would restyle every plot."""
    package = importlib.util.find_spec("matplotlib_fontja")
    files = list(Path(package.origin).parent.rglob("*.ttf")) if package and package.origin else []
    for file in files:
        font_manager.fontManager.addfont(file)
    return ["DejaVu Sans", *(font_manager.get_font(str(file)).family_name for file in files)]


@contextmanager
def style() -> Iterator[None]:
    settings: Any = {
        "font.family": _fonts(),
        "font.size": 10,
        "text.parse_math": False,  # a user's `$` is a dollar sign
        "text.usetex": False,
        "pdf.fonttype": 42,
        "agg.path.chunksize": 10_000,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.titlesize": 10,
        "axes.titley": 1.0,  # finding the place afresh is much of the time to draw
        "axes.formatter.useoffset": False,
        "axes.formatter.limits": (-5, 8),
        "legend.frameon": False,
        "lines.markersize": 4.5,
        "savefig.dpi": DPI,
        "figure.autolayout": False,
        "figure.constrained_layout.use": False,
    }
    with mpl.rc_context(settings):
        yield


def panels(
    rows: int = 1, columns: int = 1, *, height: float = 4.2, **options: Any
) -> tuple[Figure, list[Axes]]:
    """A figure as wide as the page, and its axes row by row."""
    figure = Figure(figsize=(9, height), layout="constrained")
    return figure, list(figure.subplots(rows, columns, squeeze=False, **options).flat)


def series_style(index: int, count: int = 1) -> dict[str, Any]:
    many = count > len(COLOURS)
    colour = mpl.colormaps[SCALE](0.9 * index / count) if many else COLOURS[index % len(COLOURS)]
    return {"color": colour, "marker": MARKERS[index % len(MARKERS)]}


def legend(
    figure: Figure, handles: Sequence[Artist], names: Sequence[str], title: str = ""
) -> None:
    labels = [shorten(name) for name in names]
    columns = max(1, min(len(labels), 100 // (max(map(len, labels)) + 9)))
    figure.legend(handles, labels, title=title or None, loc="outside lower center", ncols=columns)


def save(figure: Figure, stem: Path) -> Path:
    """Writes STEM.png and STEM.pdf, and returns the first."""
    stem.parent.mkdir(parents=True, exist_ok=True)
    picture = stem.with_name(f"{stem.name}.png")
    with warnings.catch_warnings():
        warnings.filterwarnings("once", "Glyph")
        if layout := figure.get_layout_engine():
            figure.set_dpi(DPI)
            layout.execute(figure)
            figure.set_layout_engine(None)  # while it has one, every save draws the figure twice
        figure.savefig(picture)
        figure.savefig(stem.with_name(f"{stem.name}.pdf"), metadata={"CreationDate": None})
    return picture


def time_axis(axes: Axes, begin: float, end: float, clock_start: float | None = None) -> None:
    """Labels an x axis whose data are seconds, by the clock where a start is given."""
    span = max(end - begin, 1e-9)
    unit, name = (3600, "h") if span > 4 * 3600 else (60, "min") if span > 600 else (1, "s")
    axes.set_xlim(begin, begin + span)
    if clock_start is None:
        ticks = MaxNLocator(8, steps=[1, 2, 3, 5, 10]).tick_values(0, span / unit)
        axes.xaxis.set_major_locator(MultipleLocator(unit * (ticks[1] - ticks[0])))
        axes.xaxis.set_major_formatter(FuncFormatter(lambda t, _: f"{t / unit:.10g}"))
        axes.set_xlabel(f"Time ({name})")
        return
    steps = (10, 60, 120, 300, 600, 900, 1800, 3600, 7200, 14400, 21600, 43200)
    step = next((s for s in steps if span / s <= 5), DAY_S * np.ceil(span / DAY_S / 5))
    axes.xaxis.set_major_locator(MultipleLocator(step, offset=-clock_start % step))
    axes.xaxis.set_major_formatter(FuncFormatter(lambda t, _: format_clock(t + clock_start)))
    axes.set_xlabel("Time of day (h:min:s)" if step < 60 else "Time of day (h:min)")


@dataclass(frozen=True)
class SpeedMap:
    """Values by [time, position], between edges in seconds and metres. NaN is no value."""

    times: Floats
    positions: Floats
    speeds: Floats  # km/h
    flows: Floats | None = None  # veh/h
    densities: Floats | None = None  # veh/km

    def draw(
        self, axes: Axes, top: float, clock_start: float | None, *, signed: bool = False
    ) -> Any:
        """`signed` speeds are differences."""
        axes.set_facecolor(NO_DATA)
        mesh = axes.pcolormesh(
            self.times,
            self.positions / 1000,
            self.speeds.T,
            cmap=DIFFERENCE_SCALE if signed else SPEED_SCALE,
            vmin=-top if signed else 0,
            vmax=top,
            rasterized=True,
        )
        time_axis(axes, self.times[0], self.times[-1], clock_start)
        axes.set_ylabel("Position (km)")
        return mesh


def top_of(values: ArrayLike) -> float:
    """The upper end of a scale from zero."""
    numbers = np.asarray(values, dtype=float)
    return float(numbers[np.isfinite(numbers)].max(initial=0)) or 1.0


def ratio(numerator: ArrayLike, denominator: ArrayLike) -> Floats:
    """NaN where the denominator is not positive."""
    below = np.asarray(denominator, dtype=float)
    return np.asarray(np.asarray(numerator, dtype=float) / np.where(below > 0, below, np.nan))


def edges_around(centres: Floats) -> Floats:
    """Edges halfway between sorted centres."""
    if len(centres) == 1:
        return np.array([centres[0] - 0.5, centres[0] + 0.5])
    inner = (centres[1:] + centres[:-1]) / 2
    return np.concatenate([[2 * centres[0] - inner[0]], inner, [2 * centres[-1] - inner[-1]]])
