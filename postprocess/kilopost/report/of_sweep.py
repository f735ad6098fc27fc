"""What the report says about a sweep."""

import difflib
from collections.abc import Sequence

import pandas as pd

from kilopost.errors import InputError
from kilopost.plot import road
from kilopost.plot.digest import spread
from kilopost.plot.look import measure_label, shorten
from kilopost.plot.sweeps import MOST_PANELS, Layout, describe
from kilopost.report.of_cases import add_cases
from kilopost.report.of_run import add_inputs
from kilopost.report.page import Page, format_value
from kilopost.results import Sweep

MOST_MEASURES = 10
_FIRST = (
    "flux",
    "delay_veh_h",
    "flow_veh_h_lane",
    "speed_km_h",
    "travel_time_s",
    "wishes_per_cell_step",
    "lane_change_success",
    "lane_changes",
    "collisions",
)


def _choose(sweep: Sweep, wanted: Sequence[str]) -> list[str]:
    """The wanted measures, or else the main ones among those that the sweep changes."""
    known = sweep.measures
    for name in wanted:
        if name not in known:
            nearest = ", ".join(difflib.get_close_matches(name, known, cutoff=0))
            raise InputError(
                f"{sweep.directory} has no measure '{name}'; the nearest are {nearest}"
            )
    if wanted:
        return list(wanted)
    names = [name for name in _FIRST if name in known]
    if "flux" in names:  # flow says the same again
        names = [name for name in names if name != "flow_veh_h_lane"]
    names += [name for name in known if name.startswith("detectors.") and name.endswith(".count")]
    for last in ("flux", "travel_time_s"):
        by_class = [n for n in known if n.startswith("classes.") and n.endswith(f".{last}")]
        names += by_class if len(by_class) > 1 else []
    values = {name: sweep.results[f"{name}.mean"].nunique() for name in names}
    changing = [name for name in names if values[name] > 1]
    return (changing or [name for name in names if values[name]][:1])[:MOST_MEASURES]


def _add_responses(page: Page, sweep: Sweep) -> None:
    rows = sweep.results.iloc[spread(len(sweep.results), MOST_PANELS)]
    tables = {}
    for title, (_, row) in zip(describe(rows, sweep.keys), rows.iterrows(), strict=True):
        table = road.response_table({name: row[f"{name}.mean"] for name in sweep.measures})
        if not table.empty:
            tables[title] = table
    if tables:
        page.section("Followers' response")
        caption = "How the driver behind a lane change accelerates, by speed."
        page.figure("follower_response", road.follower_response(tables), caption)


def _with_interval(results: pd.DataFrame, name: str) -> list[str]:
    means, highs = results[f"{name}.mean"], results[f"{name}.ci_high"]
    return [
        format_value(mean)
        + (f" ± {format_value(float(f'{high - mean:.2g}'))}" if high > mean else "")
        for mean, high in zip(means, highs, strict=True)
    ]


def _warnings(sweep: Sweep) -> list[str]:
    runs, found = sweep.runs, []
    if sweep.results.empty:
        return ["No run has finished."]
    if (lacking := len(runs) - sweep.results["runs"].sum()) > 0:
        found.append(f"{lacking:,} of the runs failed or are unfinished.")
    if "collisions" in runs and (crashed := int((runs["collisions"] > 0).sum())):
        found.append(f"Vehicles collided in {crashed:,} of the runs.")
    if "vehicles.waiting" in runs and (
        queued := int((runs["vehicles.waiting"] > 0.01 * runs["vehicles.demanded"]).sum())
    ):
        found.append(
            f"In {queued:,} of the runs vehicles were still waiting to enter at the end, so their "
            "delay is not over."
        )
    return found


def _range_of(sweep: Sweep, measure: str) -> str:
    means = sweep.results[f"{measure}.mean"].dropna()
    if means.nunique() < 2:
        return f"{measure_label(measure)}: {format_value(means.mean()) or 'no value'} throughout."
    ends = sweep.results.loc[[means.idxmin(), means.idxmax()]]
    low, high = describe(ends, sweep.keys)
    return (
        f"{measure_label(measure)} runs from {format_value(means.min())}, at {shorten(low)}, "
        f"to {format_value(means.max())}, at {shorten(high)}."
    )


def describe_sweep(page: Page, sweep: Sweep, wanted: Sequence[str]) -> None:
    results = sweep.results
    page.subtitle = f"A sweep of {len(results):,} combinations in {len(sweep.runs):,} runs"
    measures = _choose(sweep, wanted)
    warnings = _warnings(sweep)
    if len(sweep.cases) > 1 and sweep.measures:
        add_cases(page, sweep, wanted, warnings)
        if not sweep.varied:
            return add_inputs(page, sweep.directory)
        warnings = []
    page.section("Summary")
    for warning in warnings:
        page.note(warning, warning=True)
    if results.empty:
        return None
    layout = Layout(sweep)
    if measures and not sweep.cases:
        page.finding([_range_of(sweep, measures[0])])
    varied = [
        (key, results[key].nunique(), ", ".join(results[key].unique()[:12])) for key in sweep.keys
    ]
    page.table(pd.DataFrame(varied, columns=["Varied key", "Values", "Such as"]))
    if layout.is_partial:
        page.note("The figures show an even choice of the combinations; results.csv has them all.")
    seeds = int(results["runs"].max())
    basis = f"means of {seeds:,} runs, with 95 % intervals" if seeds > 1 else "one run a point"
    table = results[[*sweep.keys, "runs"]].assign(
        **{measure_label(name): _with_interval(results, name) for name in measures}
    )
    page.table(table, f"All values: {basis}", folded=True)

    for name in measures:
        page.section(measure_label(name))
        figure, is_exact = layout.curves(name)
        caption = f"{name}: {basis}."
        if (results.get(f"{name}.n", results["runs"]) < results["runs"]).any():
            caption += " Runs in which it has no value are left out: see its column `.n`."
        if is_exact:
            caption += " Lines are the exact solution of Hoshino et al."
        page.figure(name, figure, caption)
        if heat_map := layout.heat_map(name):
            page.figure(f"{name}_map", heat_map, f"{name}: the same values as a heat map.")
    _add_responses(page, sweep)
    return add_inputs(page, sweep.directory)
