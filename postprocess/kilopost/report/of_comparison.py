"""The page, and the tables, that set a run beside measured loops."""

import json
from pathlib import Path

import numpy as np
import pandas as pd

from kilopost.analysis.jams import SCORED_PERIOD_S
from kilopost.analysis.scores import Comparison
from kilopost.plot import comparison as figures
from kilopost.plot import style
from kilopost.report.page import Page
from kilopost.units import format_clock, format_duration


def _readable(stations: pd.DataFrame) -> pd.DataFrame:
    def both(name: str, form: str) -> list[str]:
        def text(value: float) -> str:
            if np.isnan(value):
                return "-"
            return format_clock(value) if form == "clock" else format(value, form)

        pairs = zip(stations[f"measured_{name}"], stations[f"simulated_{name}"], strict=True)
        return [f"{text(measured)} / {text(simulated)}" for measured, simulated in pairs]

    return pd.DataFrame(
        {
            "Station (km)": [f"{at / 1000:.10g}" for at in stations.position_m],
            "Mean GEH": stations.geh_mean.map("{:.1f}".format, "ignore"),
            "Worst GEH": stations.geh_max.map("{:.1f}".format, "ignore"),
            "Speed RMSE (km/h)": stations.speed_rmse_km_h.map("{:.1f}".format, "ignore"),
            "Breakdown": both("breakdown_s", "clock"),
            "Discharge (veh/h)": both("discharge_veh_h", ".0f"),
            "Waves (km/h)": both("wave_speed_km_h", ".1f"),
        }
    )


def write_comparison(comparison: Comparison, directory: Path, title: str) -> Page:
    """Writes comparison.html, comparison.csv, comparison.json and the figures."""
    measured = comparison.measured
    stations, overall = comparison.stations(), comparison.overall()
    page = Page(directory / "comparison.html", title)
    span = f"{format_clock(measured.begin)}-{format_clock(measured.end)}"
    page.subtitle = f"{len(stations)} stations, {span}"
    period = format_duration(measured.coarsened(SCORED_PERIOD_S).period)
    verdicts = []
    if (error := overall["speed_rmse_km_h"]) is not None:
        verdicts.append(f"The RMSE of speeds by {period} is {error:.1f} km/h.")
    if (share := overall["geh_below_5"]) is not None:
        verdicts.append(f"GEH is below 5 for {100 * share:.0f} % of the station-hours.")
    table = _readable(stations)
    caption = f"Pairs are measured / simulated. Breakdown is below {comparison.threshold:g} km/h."
    page.highlights = [page.subtitle, table.to_string(index=False), caption, *verdicts]

    page.section("Scores")
    page.note(" ".join(verdicts))
    page.table(table, caption)
    with style():
        if len(stations) > 1:
            page.section("Speed maps")
            caption = (
                "Adaptive smoothing of the speeds at the stations, which the ticks on the right "
                "mark. Traffic runs upward."
            )
            page.figure("comparison_map", figures.speed_maps(comparison), caption)
        page.section("Stations")
        for name, label in (("speed", "Speed (km/h)"), ("flow", "Flow (veh/h)")):
            figure = figures.station_series(comparison, name, label)
            shown = f"{min(len(stations), figures.MOST_STATIONS)} of {len(stations)} stations"
            caption = f"{name.capitalize()} of all lanes by {period}, at {shown}."
            page.figure(f"comparison_{name}", figure, caption)
    page.write()
    stations.to_csv(directory / "comparison.csv", index=False, float_format="%.10g")
    record = {"format": 1, "begin_s": measured.begin, "end_s": measured.end} | overall
    (directory / "comparison.json").write_text(json.dumps(record, indent=2) + "\n")
    return page
