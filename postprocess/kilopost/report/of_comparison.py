"""The page, and the tables, that set a run beside measured loops."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from kilopost.analysis.jams import SCORED_PERIOD_S
from kilopost.analysis.scores import Comparison
from kilopost.plot import comparison as figures
from kilopost.plot import style
from kilopost.report.page import Page
from kilopost.units import format_clock, format_duration


def _readable(stations: pd.DataFrame, unit: str) -> pd.DataFrame:
    def both(name: str, form: str) -> list[str]:
        def text(value: float) -> str:
            if np.isnan(value):
                return "-"
            return format_clock(value) if form == "clock" else format(value, form)

        pairs = zip(stations[f"measured_{name}"], stations[f"simulated_{name}"], strict=True)
        return [f"{text(measured)} / {text(simulated)}" for measured, simulated in pairs]

    return pd.DataFrame(
        {
            f"Station ({unit})": stations.post.map("{:.10g}".format),
            "Mean GEH": stations.geh_mean.map("{:.1f}".format, "ignore"),
            "Worst GEH": stations.geh_max.map("{:.1f}".format, "ignore"),
            "Speed RMSE (km/h)": stations.speed_rmse_km_h.map("{:.1f}".format, "ignore"),
            "Breakdown": both("breakdown_s", "clock"),
            "Discharge (veh/h)": both("discharge_veh_h", ".0f"),
            "Waves (km/h)": both("wave_speed_km_h", ".1f"),
        }
    )


def _readable_lanes(lanes: pd.DataFrame) -> pd.DataFrame:
    shares = zip(lanes.measured_share, lanes.simulated_share, strict=True)
    columns = {
        "Lane": lanes.lane,
        "Stations": lanes.stations,
        "Share of flow (%)": [f"{100 * one:.0f} / {100 * other:.0f}" for one, other in shares],
    }
    for name, heading in (("rmse", "Speed RMSE (km/h)"), ("bias", "Too fast by (km/h)")):
        if (values := lanes.get(f"speed_{name}_km_h")) is not None:
            columns[heading] = values.astype(float).map("{:.1f}".format, "ignore")
    return pd.DataFrame(columns)


def baselines(scores: Mapping[str, float | None]) -> str:
    """What predictions without a simulator score, for a speed RMSE to be set against."""
    names = {
        "station_mean_rmse_km_h": "each station's own mean",
        "other_days_rmse_km_h": "the mean of the other days of its kind",
    }
    known = [
        f"{scores[key]:.1f} for {name}"
        for key, name in names.items()
        if scores.get(key) is not None
    ]
    return " and ".join(known)


def calibration_lines(record: Mapping[str, Any]) -> list[str]:
    """The scores of calibration.json, for a terminal."""

    def line(title: str, scores: Mapping[str, Any] | None) -> str:
        if not scores or scores["speed_rmse_km_h"] is None:
            return f"  {title}: none, so every score is in-sample"
        waiting = round(scores.get("left_waiting", 0))
        return (
            f"  {title}: speed RMSE {scores['speed_rmse_km_h']:.1f} km/h, against "
            f"{baselines(scores)}; GEH below 5 for {scores['geh_below_5'] or 0:.0%}"
        ) + f"; warning: {waiting:,} vehicles were left waiting" * bool(waiting)

    days = record.get("days", {})
    return [
        f"Means over {len(record['check_seeds'])} seeds that were not used in fitting:",
        *(
            line(f"{name}, {'held out' if d['held_out'] else 'fitted'}", d)
            for name, d in days.items()
        ),
        *[line("data that were fitted", record["fitted"])] * (len(days) != 1),
        line("data held out", record["held_out"]),
    ]


def _draw(page: Page, comparison: Comparison, period: str) -> None:
    stations = len(comparison.measured.positions)
    has_speeds = np.isfinite(comparison.measured.speed).any()
    if stations > 1 and has_speeds:
        page.section("Speed maps")
        caption = (
            "Adaptive smoothing of the speeds at the stations, which the ticks on the right "
            "mark. Traffic runs upward."
        )
        page.figure("comparison_map", figures.speed_maps(comparison), caption)
    page.section("Stations")
    for name, label in (("speed", "Speed (km/h)"), ("flow", "Flow (veh/h)")):
        figure = figures.station_series(comparison, name, label)
        shown = f"{min(stations, figures.MOST_STATIONS)} of {stations} stations"
        caption = f"{name.capitalize()} of all lanes by {period}, at {shown}."
        page.figure(f"comparison_{name}", figure, caption)


def write_comparison(
    comparison: Comparison, directory: Path, title: str, *, with_figures: bool = True
) -> Page:
    """Writes comparison.html, comparison.csv, comparison.json and the figures."""
    measured = comparison.measured
    stations, overall = comparison.stations(), comparison.overall()
    page = Page(directory / "comparison.html", title)
    span = f"{format_clock(measured.begin)}-{format_clock(measured.end)}"
    page.subtitle = f"{len(stations)} stations, {measured.date or ''} {span}".replace("  ", " ")
    period = format_duration(measured.coarsened(SCORED_PERIOD_S).period)
    verdicts = []
    if (error := overall["speed_rmse_km_h"]) is not None:
        verdicts.append(f"The RMSE of speeds by {period} is {error:.1f} km/h.")
        verdicts.append(f"It is {baselines(overall)}.")
    if (share := overall["geh_below_5"]) is not None:
        verdicts.append(f"GEH is below 5 for {100 * share:.0f} % of the station-hours.")
    if waiting := comparison.left_waiting:
        verdicts.append(
            f"Warning: {waiting:,} simulated vehicles were left waiting to enter, so the road "
            "carried less than its demand."
        )
    table, lanes = _readable(stations, measured.posts.unit), comparison.lanes()
    caption = f"Pairs are measured / simulated. Breakdown is below {comparison.threshold:g} km/h."
    page.highlights = [page.subtitle, table.to_string(index=False), caption]

    page.section("Scores")
    page.note(" ".join(verdicts))
    page.table(table, caption)
    if not lanes.empty:
        by_lane = _readable_lanes(lanes)
        page.table(by_lane, "Lane 1 is the slow one. Shares are measured / simulated.")
        page.highlights.append(by_lane.to_string(index=False))
    page.highlights += verdicts
    if with_figures:
        with style():
            _draw(page, comparison, period)
    page.write()
    stations.to_csv(directory / "comparison.csv", index=False, float_format="%.10g")
    record = {"format": 1, "begin_s": measured.begin, "end_s": measured.end} | overall
    record |= {
        "left_waiting": comparison.left_waiting,
        "lanes": json.loads(lanes.to_json(orient="records")),
    }
    (directory / "comparison.json").write_text(json.dumps(record, indent=2) + "\n")
    return page
