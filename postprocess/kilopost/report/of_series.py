"""What the report says about a run over time: at its detectors, its entries and its stretches."""

from itertools import product

import pandas as pd

from kilopost.analysis.travel_times import by_departure
from kilopost.overview import Overview
from kilopost.plot import digest, road
from kilopost.report import widgets
from kilopost.report.page import Page
from kilopost.report.watching import ALL
from kilopost.units import format_duration

LISTED_DETECTORS = 30
MOST_POINTS = 150_000  # of the detectors that can be chosen
MOST_GROUPS = 8
DEPARTURE_PERIODS = (10, 30, 60, 120, 300, 600, 900, 1800, 3600)


def choosable(detectors: digest.Detectors) -> list[str]:
    periods = len(detectors.series) / detectors.series.detector.nunique()
    most = max(digest.SERIES, min(200, int(MOST_POINTS / 4 / periods)))
    return [*{*digest.notable(detectors.totals, most).detector, *detectors.series.detector}]


def _periods(rows: pd.DataFrame) -> str:
    """`1 min or 5 min`, without a detector's short last period."""
    periods = (rows.end_s - rows.begin_s).round(6).groupby(rows.detector).max()
    usual = sorted(periods.value_counts().index[:3])
    return " or ".join(map(format_duration, usual))


def _detector_widget(overview: Overview, first: set[str], rows: pd.DataFrame) -> widgets.Data:
    rows = rows.assign(time_s=(rows.begin_s + rows.end_s) / 2, lane=rows.lane.replace("all", ALL))
    rows = rows.sort_values(["position_m", "lane"], kind="stable")
    several = f"({len(first)} of them)" if rows.detector.nunique() > len(first) else ALL
    lines = [
        widgets.line(
            str(name),
            own,
            ("flow_veh_h", "speed_km_h"),
            Detector=[several, str(name)] if name in first else [str(name)],
            Lane=[str(lane)],
        )
        for (name, lane), own in rows.groupby(["detector", "lane"], sort=False)
    ]
    lines.sort(key=lambda line: several not in line["when"]["Detector"])
    return widgets.series(lines, ["Flow (veh/h)", "Speed (km/h)"], overview.clock)


def add_detectors(
    page: Page, overview: Overview, detectors: digest.Detectors, rows: pd.DataFrame
) -> None:
    """`rows` are those of the detectors that can be chosen."""
    page.section("Detectors")
    totals, first = detectors.totals, set(detectors.series.detector)
    caption = (
        f"Flow and speed by {_periods(detectors.series)}, "
        f"at {len(first)} of {len(totals):,} detectors."
    )
    figure = road.detector_series(detectors, overview.clock)
    page.figure("detector_series", figure, caption, _detector_widget(overview, first, rows))
    listed = digest.notable(totals, LISTED_DETECTORS)
    table = {
        "Detector": listed.detector,
        "Position (km)": [f"{at / 1000:.10g}" for at in listed.position_m],
        "Count (veh)": listed["count"],
        "Mean speed (km/h)": listed.speed_km_h.map("{:.1f}".format, "ignore"),
    }
    caption = f"Totals of the whole run at {len(listed)} of {len(totals):,} detectors"
    page.table(pd.DataFrame(table), caption, folded=len(listed) > 10)
    named = digest.notable(totals[totals.named], 10)
    page.highlights += [
        f"Count at {name}: {count} vehicles"
        for name, count in zip(named.detector, named["count"], strict=True)
    ]

    page.section("Flow and density")
    caption = (
        f"Each point is {_periods(detectors.sample)} at one detector, with flow and density summed "
        "over the lanes. Speeds are arithmetic means."
    )
    if len(detectors.sample) == digest.SAMPLE_ROWS:
        caption += f" {digest.SAMPLE_ROWS:,} of them are drawn, chosen at random."
    page.figure("flow_density", road.flow_density(detectors), caption)


def add_queues(page: Page, overview: Overview) -> None:
    if overview.queues is None:
        return
    queues = {str(name): own for name, own in overview.queues.groupby("queue", sort=False)}
    labels = {"vehicles": "Waiting (veh)", "length_m": "Length (m)"}
    lines = [widgets.line(name, own, list(labels)) for name, own in queues.items()]
    page.section("Queues")
    page.figure(
        "queues",
        road.over_time(queues, labels, overview.clock),
        "The longest queues off the carriageway: at its start, on entries and on exits.",
        widgets.series(lines, list(labels.values()), overview.clock),
    )


def _timed(overview: Overview) -> tuple[pd.DataFrame | None, str]:
    if (rows := digest.thinned(overview.run, "travel_times")) is not None:
        return (
            rows,
            "A vehicle that has not arrived is taken to drive the rest at its desired speed.",
        )
    trips = digest.thinned(overview.run, "trips")
    if trips is None or "wait_s" not in trips:
        return None, ""
    trips = trips[(trips.exit == "end") & (trips.origin != "initial")]
    rows = trips.assign(
        stretch="to the end",
        departure_s=(trips.entry_time_s - trips.wait_s).clip(lower=0),
        travel_time_s=trips.travel_time_s + trips.wait_s,
        finished=1,
    )
    return rows, (
        "These are the finished trips, with their wait to enter. Those who had not arrived are "
        "missing: `output.travel_times` counts them too."
    )


def add_travel_times(page: Page, overview: Overview) -> None:
    rows, caveat = _timed(overview)
    if rows is None or rows.empty:
        return
    duration = overview.whole.end_s
    period = next((p for p in DEPARTURE_PERIODS if duration / p <= 60), DEPARTURE_PERIODS[-1])
    labels = {"mean_s": "Mean (s)", "p95_s": "95th percentile (s)"}
    # Trips from different origins differ in length, so each origin has a line.
    line_of = "stretch" if overview.run.has("travel_times") else "origin"
    choices = {"Class": "class"} | ({"Origin": "origin"} if line_of == "stretch" else {})
    usual = {c: rows[c].value_counts().index[:MOST_GROUPS] for c in (line_of, *choices.values())}

    lines, drawn = [], dict[str, pd.DataFrame]()
    for chosen in product(*([ALL, *usual[column]] for column in choices.values())):
        own = rows[rows[line_of].isin(usual[line_of])]
        for column, option in zip(choices.values(), chosen, strict=True):
            own = own if option == ALL else own[own[column] == option]
        table = by_departure(own, period, [line_of]).assign(time_s=lambda t: t.begin_s + period / 2)
        when = {choice: [option] for choice, option in zip(choices, chosen, strict=True)}
        for value, times in table.groupby(line_of):
            name = str(value) if line_of == "stretch" else f"from {value}"
            lines.append(widgets.line(name, times, list(labels), **when))
            drawn.setdefault(name, times)
    page.section("Travel times")
    page.figure(
        "travel_times",
        road.over_time(drawn, labels, overview.clock),
        f"Travel time by the time of departure, in periods of {format_duration(period)}. {caveat}",
        widgets.series(lines, list(labels.values()), overview.clock),
    )
