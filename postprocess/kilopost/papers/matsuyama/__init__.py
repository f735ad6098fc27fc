"""Matsuyama, Yanagihara and Oneyama: acceleration and flow, figures 5 and 9 to 22."""

from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from kilopost.papers.claims import Claim
from kilopost.papers.matsuyama import findings
from kilopost.papers.matsuyama.measures import CONDITIONS, FLOW, load, wave_speed
from kilopost.papers.study import Study
from kilopost.plot import look, vehicles
from kilopost.report.page import Page
from kilopost.text.quantities import to_si

__all__ = ["reproduce", "wave_speed"]

SHOWN_M = 1500
CLOSE_UP_M, CLOSE_UP_S = 600, 120


def _after_lane_changes(rows: pd.DataFrame) -> Figure:
    """A close-up, with a ring where each change into a lane begins."""
    arrives = rows.groupby("id")["lane"].diff().fillna(0) != 0
    shown = (rows["position_m"] < CLOSE_UP_M) & (rows["time_s"] < rows["time_s"].min() + CLOSE_UP_S)
    figure = vehicles.space_time(rows[shown], None)
    for axes, lane in zip(figure.axes, sorted(set(rows[shown]["lane"]))[::-1], strict=False):
        changes = rows[shown & arrives & (rows["lane"] == lane)]
        axes.plot(changes["time_s"], changes["position_m"] / 1000, "o", mfc="none", mec="#D55E00")
    return figure


def _draw_vehicles(study: Study, page: Page) -> None:
    records = {
        name: study.sweep.run(study.where(condition=name).rows.index[0]).trajectories
        for name in CONDITIONS
    }
    text = "Figure 5: lane changes (rings) and the slowing behind them, under condition II-2."
    page.figure("figure_05", _after_lane_changes(records["II-2"]), text)
    for number, (name, rows) in enumerate(records.items(), start=9):
        figure = vehicles.space_time(rows[rows["position_m"] < SHOWN_M], None)
        text = f"Figure {number}: cars on part of the ring under condition {name}, at 30 veh/km."
        page.figure(f"figure_{number:02}", figure, text)
    for number, (name, rows) in enumerate(records.items(), start=12):
        figure = vehicles.spacing_speed(vehicles.spacings(rows))
        figure.legends.clear()
        figure.axes[0].set(xlim=(0, 120), ylim=(0, 100), title=f"Condition {name}")
        page.figure(f"figure_{number}", figure, f"Figure {number}: speed against spacing.")


def _records(study: Study) -> pd.DataFrame:
    """The loop's rows of 125 s, lane by lane, of the first three seeds after the warm-up."""
    warmup = study.sweep.first_scenario.number("time.warmup")
    first = study.where(replication=(0, 2)).rows.index
    rows = pd.concat(study.sweep.run(index).detectors for index in first)
    return rows[(rows["lane"] != "all") & (rows["begin_s"] >= warmup)]


def _flow_density(study: Study, name: str) -> Figure:
    figure, (axes,) = look.panels()
    own = study.where(condition=name)
    rows = _records(own)
    dots = axes.plot(
        rows["density_veh_km"], rows["flow_veh_h"], ".", c="grey", ms=2, alpha=0.4, rasterized=True
    )
    simulated = own.draw(axes, FLOW, "density", **look.series_style(0))
    driver = study.sweep.first_scenario.classes["car"]
    desired = to_si(driver.get("following.desired_speed.normal")[0])
    reaction_time = driver.number("following.reaction_time")
    density = np.linspace(0, max(study.values("density")), 200) / 1000
    congested = (1 - density * own.values("jam_spacing")[0]) / reaction_time
    uniform = axes.plot(
        1000 * density, 3600 * np.minimum(density * desired, congested), "k--", lw=1
    )
    axes.set(title=f"Condition {name}", xlabel="Density (veh/km/lane)", ylim=(0, 1900))
    axes.set_xlim(0, 80)
    axes.set_ylabel(look.measure_label(FLOW))
    names = ["Records of 125 s", "Mean of a run", "Evenly spaced"]
    look.legend(figure, [*dots, simulated, *uniform], names)
    return figure


def _flow_family(study: Study, along: str, label: str, family: str, title: str) -> Figure:
    figure, (axes,) = look.panels(height=4.8)
    handles = study.draw_family(axes, FLOW, along, family)
    axes.set(xlabel=label, ylabel=look.measure_label(FLOW))
    names = [name if isinstance(name, str) else f"{name:g}" for name in study.values(family)]
    look.legend(figure, handles, names, title)
    return figure


def reproduce(results: Path, page: Page) -> list[Claim]:
    waves, density, tolerance, decel, accel = (
        load(results, name) for name in ("waves", "density", "tolerance", "decel", "accel")
    )
    _draw_vehicles(waves, page)
    for number, name in enumerate(CONDITIONS, start=15):
        text = f"Figure {number}: flow against density."
        page.figure(f"figure_{number}", _flow_density(density, name), text)
    for number, name in enumerate(CONDITIONS, start=18):
        own = tolerance.where(condition=name)
        figure = _flow_family(own, "delta_v", "delta_v (m/s)", "density", "Density (veh/km/lane)")
        figure.axes[0].set(title=f"Condition {name}", ylim=(0, 1900))
        text = f"Figure {number}: flow against the loss of speed that drivers put up with."
        page.figure(f"figure_{number}", figure, text)
    for number, study, rate, label in (
        (21, decel, "decel", "Deceleration"),
        (22, accel, "accel", "Acceleration"),
    ):
        figure = _flow_family(study, rate, f"{label} (m/s²)", "condition", "Condition")
        text = f"Figure {number}: flow against {label.lower()}, at 20 veh/km/lane."
        page.figure(f"figure_{number}", figure, text)
    return [
        *findings.wave_claims(waves),
        *findings.density_claims(density),
        *findings.tolerance_claims(tolerance),
        *findings.rate_claims(decel, accel),
    ]
