"""What the report says about a study's named cases: how each differs from the first."""

import tempfile
import warnings
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pandas as pd

from kilopost import rerun
from kilopost.errors import SimulationWarning
from kilopost.overview import Overview
from kilopost.plot import cases as figures
from kilopost.plot import look
from kilopost.plot.sweeps import describe
from kilopost.report import findings, watching, widgets
from kilopost.report.page import Page, format_value
from kilopost.results import Sweep

MOST_SENTENCES = 6
MOST_DRAWN = 24  # cases in the figure of differences
MOST_MAPPED = 4  # with the base
MOST_OF_A_KIND = 6
RESIZED = 0.1  # a class or an origin whose size a case changes by more is not compared
_MAIN = (
    *("time_spent_veh_h", "delay_veh_h", "waiting_veh_h", "distance_veh_km", "speed_km_h"),
    *("outflow_veh_h", "fuel_l", "co2_kg", "electricity_kwh", "collisions"),
)
_KINDS = (
    ("detectors.", (".count",)),
    ("travel_times.", (".mean_s", ".p95_s")),
    ("origins.", (".time_spent_veh_h",)),
    ("classes.", (".delay_veh_h",)),
)


@contextmanager
def _quiet_threads() -> Iterator[ThreadPoolExecutor]:
    """Threads share the filters of warnings, so one that ends would lift another's."""
    with (
        warnings.catch_warnings(action="ignore", category=SimulationWarning),
        ThreadPoolExecutor() as pool,
    ):
        yield pool


def _has_demand(sweep: Sweep) -> bool:
    """Whether vehicles arrive at a given rate, and not whenever there is room."""
    scenario = sweep.first_scenario
    inflows = [scenario, *scenario.entries("road.on_ramps")]
    return (
        any(each.get("inflow.flow") for each in inflows) and scenario.word("inflow.rule") != "gap"
    )


def _measures(sweep: Sweep, *, has_demand: bool) -> list[str]:
    """Those that are zero throughout say nothing. Without a demand, the counts say most."""
    known = [name for name in sweep.measures if sweep.runs[name].fillna(0).any()]
    kinds = [[n for n in known if n.startswith(start) and n.endswith(end)] for start, end in _KINDS]
    counts, times, *groups = (names[:MOST_OF_A_KIND] for names in kinds)
    sizes = sweep.differences[sweep.differences.measure.str.endswith(".vehicles_counted")]
    resized = sizes.measure[sizes.difference.abs() > RESIZED * sizes.base].str.rpartition(".")
    parts = [name for names in groups if len(names) > 1 for name in names]
    parts = [name for name in parts if name.rpartition(".")[0] not in set(resized.get(0, []))]
    main = [name for name in _MAIN if name in known]
    return main + times + parts + counts if has_demand else counts + main + times + parts


def _table(rows: pd.DataFrame) -> pd.DataFrame:
    def signed(value: float) -> str:
        return "+" * bool(value > 0) + findings.amount(value) if np.isfinite(value) else ""

    intervals = zip(map(signed, rows.ci_low), map(signed, rows.ci_high), strict=True)
    return pd.DataFrame(
        {
            "Measure": rows.measure.map(look.measure_label),
            "Case": rows.label.map(look.shorten),
            "Base": rows.base.map(format_value),
            "With it": (rows.base + rows.difference).map(format_value),
            "Difference": rows.difference.map(signed),
            "95 % interval": [f"{low} to {high}" if low else "" for low, high in intervals],
            "Verdict": [findings.verdict(row) for row in rows.itertuples()],
        }
    )


def _typical_runs(sweep: Sweep) -> list[int]:
    """The cases' runs with the varied values at which the base has the most delay, and with the
    seed whose delay is the base's median there. None if one of them failed or is slow to repeat.
    """
    each = len(sweep.runs) // len(sweep.cases)
    seeds = len(sweep.runs) // len(sweep.results)
    if "delay_veh_h" not in sweep.runs:
        return []
    delays = sweep.runs.delay_veh_h[:each].fillna(-np.inf).to_numpy().reshape(-1, seeds)
    values = int(np.median(delays, axis=1).argmax())
    first = values * seeds + int(np.argsort(delays[values], kind="stable")[seeds // 2])
    indices = list(range(first, len(sweep.runs), each))[:MOST_MAPPED]
    cost = sweep.runs.updates[indices].max(skipna=False) / rerun.USUAL_UPDATES_PER_SECOND
    is_quick = cost <= rerun.QUICK_CORE_SECONDS and rerun.has_simulator()
    is_kept = all(sweep.run(index).has("summary") for index in indices)
    return indices if is_quick or is_kept else []


def _add_maps(page: Page, overviews: dict[str, Overview], which: str) -> None:
    maps = {name: speeds for name, each in overviews.items() if (speeds := each.shown_speeds)}
    if len(maps) < len(overviews):
        return
    drawings = {name: watching.drawing_of(each) for name, each in overviews.items()}
    (base_name, base), *others = maps.items()
    top = max(look.top_of(each.speeds) for each in maps.values())
    changes = [figures.difference(case, base) for _, case in others]
    views = [
        widgets.view(
            {"Case": name},
            [
                widgets.panel(base, top, base_name),
                widgets.panel(case, top, name),
                widgets.panel(change, figures.largest(changes), "Difference", signed=True),
            ],
            road=index,
        )
        for index, ((name, case), change) in enumerate(zip(others, changes, strict=True), 1)
    ]
    clock = overviews[base_name].clock
    page.section("Speed maps")
    page.figure(
        "speed_maps",
        figures.side_by_side(maps, drawings, clock),
        f"Mean speed over space and time, {which}. Traffic runs upward; waiting to enter does not "
        "show. Drag to zoom, and double-click to zoom out.",
        widgets.maps(views, list(drawings.values()), clock),
    )


def _add_replay(page: Page, overviews: dict[str, Overview], command: str) -> None:
    base = next(iter(overviews.values()))
    window = base.to_watch(watching.REPLAYED_SAMPLES / len(overviews))
    shown = {name: each for name, each in overviews.items() if each.whole.covers(window)}
    with _quiet_threads() as pool:
        recorded = list(pool.map(lambda each: each.vehicles(window), shown.values()))
    records = [
        widgets.record(name, each, watching.drawing_of(each), window, rows)
        for (name, each), rows in zip(shown.items(), recorded, strict=True)
        if rows is not None and rows.time_s.nunique() > 1
    ]
    if records:
        page.section("Replay")
        page.widget(widgets.replay(records, base, window, command), watching.REPLAY_CAPTION)


def _add_pictures(page: Page, sweep: Sweep) -> None:
    """They follow the finding, to which they add the base's jam."""
    if not (indices := _typical_runs(sweep)):
        page.note(
            "To see the cases' speed maps, give the sweep --keep-outputs and an output.field."
        )
        return
    with tempfile.TemporaryDirectory() as scratch, _quiet_threads() as pool:
        try:
            runs = list(pool.map(lambda i: rerun.run_of(sweep, i, Path(scratch, str(i))), indices))
        except rerun.OtherTrafficError as doubt:
            page.note(f"There are no speed maps: {doubt}.", warning=True)
            return
        overviews = dict(zip(sweep.cases, map(Overview, runs), strict=False))
        for jam in findings.of_jams(overviews[sweep.cases[0]]):
            page.note(f"In the base's run below: {jam[0].lower()}{jam[1:]}")
        row = sweep.runs.iloc[indices[:1]]
        values = describe(row, sweep.varied).iloc[0] if sweep.varied else ""
        which = f"with seed {row.seed.iloc[0]}, whose delay in the base is the median"
        _add_maps(page, overviews, f"at {values}, {which}" if values else which)
        _add_replay(
            page, overviews, watching.view_command(sweep.directory, "--run", str(indices[0]))
        )


def add_cases(page: Page, sweep: Sweep, wanted: Sequence[str], warnings: Sequence[str]) -> None:
    rows, has_demand = sweep.differences, _has_demand(sweep)
    values = describe(rows, sweep.varied) if sweep.varied else ""
    rows = rows.assign(label=rows["name"] + (" at " + values if sweep.varied else ""))
    cases = list(rows.groupby("label", sort=False))
    page.section("Finding")
    page.finding(
        [
            findings.of_case(str(label), sweep.cases[0], own, has_demand=has_demand)
            for label, own in cases[:MOST_SENTENCES]
        ]
    )
    if len(cases) > MOST_SENTENCES:
        page.note(f"These are {MOST_SENTENCES} of {len(cases):,} comparisons; the table has more.")
    for warning in warnings:
        page.note(warning, warning=True)
    _add_pictures(page, sweep)

    turns = {name: i for i, name in enumerate(wanted or _measures(sweep, has_demand=has_demand))}
    rows = rows[rows.measure.isin(turns) & (rows.pairs > 0)]
    if rows.empty:
        return
    rows = rows.sort_values("measure", key=lambda names: names.map(turns), kind="stable")
    page.section("Differences")
    caption = (
        f"Each case less the base, seed by seed: the mean of {rows.pairs.max():,} pairs, with its "
        "95 % interval. Where that takes in zero, the seeds cannot tell."
    )
    page.table(_table(rows), caption)
    drawn = rows[rows.label.isin(rows.label.unique()[:MOST_DRAWN])]
    page.figure("differences", figures.differences(drawn), "The same differences and intervals.")
