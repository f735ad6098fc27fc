"""What the report says about a run."""

from pathlib import Path
from typing import Any

import pandas as pd

from kilopost.exact import SolvableRing
from kilopost.plot import digest, road, vehicles
from kilopost.plot.look import SpeedMap, measure_label
from kilopost.report.page import Page, format_value
from kilopost.results import Run, flatten
from kilopost.units import format_duration

MOST_CLASSES = 8
LISTED_DETECTORS = 30
LONGEST_LISTING = 50_000
_OF_THE_WHOLE_RUN = ("vehicles", "updates", "collisions", "lane_changes", "missed_exits")
_DRAWN_ELSEWHERE = ("format", "classes", "detectors", "follower_response")


def add_inputs(page: Page, directory: Path) -> None:
    files = [
        path for name in ("study.yaml", "scenario.yaml") if (path := directory / name).exists()
    ]
    if files:
        page.section("Input")
    for path in files:
        text = path.read_text(encoding="utf-8", errors="replace")
        page.listing(
            path.name, text if len(text) < LONGEST_LISTING else text[:LONGEST_LISTING] + "\n…"
        )


def _measures(summary: dict[str, Any]) -> dict[str, Any]:
    return flatten({name: value for name, value in summary.items() if name not in _DRAWN_ELSEWHERE})


def _add_summary(page: Page, run: Run) -> None:
    page.section("Summary")
    if not run.has("summary"):
        page.note("This run has not finished: the figures show what it has written.", warning=True)
        return
    if count := run.summary.get("collisions"):
        page.note(f"Collisions: {count:,}.", warning=True)
    counts = run.summary.get("vehicles", {})
    if counts.get("waiting", 0) > 0.01 * counts.get("demanded", 0):
        page.note(
            f"{counts['waiting']:,} vehicles were still waiting to enter at the end. "
            "Travel times leave out the wait.",
            warning=True,
        )
    classes = run.summary.get("classes", {})
    columns = [("All vehicles", _measures(run.summary))]
    if len(classes) > 1:
        columns += [(name, _measures(own)) for name, own in classes.items()][:MOST_CLASSES]
    names = dict.fromkeys(n for _, values in columns for n in values if values[n] is not None)
    groups = {"Whole run": list(names)}
    if warmup := run.scenario.number("time.warmup", 0):
        whole = [name for name in names if name.partition(".")[0] in _OF_THE_WHOLE_RUN]
        later = [name for name in names if name not in whole]
        groups = {"Whole run": whole, f"After the warm-up of {format_duration(warmup)}": later}
    for heading, group in groups.items():
        rows = [[measure_label(n), *(values.get(n) for _, values in columns)] for n in group]
        page.table(pd.DataFrame(rows, columns=[heading, *(t for t, _ in columns)], dtype=object))
    if len(classes) > MOST_CLASSES:
        page.note(f"These are {MOST_CLASSES} of {len(classes)} classes; summary.json has them all.")


def _map_caption(speeds: SpeedMap, *, of_field: bool) -> str:
    period = format_duration(speeds.times[1] - speeds.times[0])
    if not of_field:
        return (
            f"Mean speed at the detectors, by {period}. Traffic runs upward; "
            "grey is where no vehicle passed, on an empty road or in a standstill."
        )
    length = speeds.positions[1] - speeds.positions[0]
    size = f"{length:.6g} m" if length < 1000 else f"{length / 1000:,.6g} km"
    return (
        f"Mean speed of all lanes by Edie's definition, in cells of {size} and {period}. "
        "Traffic runs upward; grey is where none was recorded."
    )


def _periods(rows: pd.DataFrame) -> str:
    """`1 min or 5 min`, without a detector's short last period."""
    periods = (rows.end_s - rows.begin_s).round(6).groupby(rows.detector).max()
    usual = sorted(periods.value_counts().index[:3])
    return " or ".join(map(format_duration, usual))


def _add_detectors(page: Page, detectors: digest.Detectors, clock: float | None) -> None:
    page.section("Flow and density")
    caption = (
        f"Each point is {_periods(detectors.sample)} at one detector, with flow and density summed "
        "over the lanes. Speeds are arithmetic means."
    )
    if len(detectors.sample) == digest.SAMPLE_ROWS:
        caption += f" {digest.SAMPLE_ROWS:,} of them are drawn, chosen at random."
    page.figure("flow_density", road.flow_density(detectors), caption)

    page.section("Detectors")
    totals = detectors.totals
    caption = (
        f"Flow and speed of all lanes by {_periods(detectors.series)}, "
        f"at {detectors.series.detector.nunique()} of {len(totals):,} detectors."
    )
    page.figure("detector_series", road.detector_series(detectors, clock), caption)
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


def _add_vehicles(page: Page, run: Run, clock: float | None) -> None:
    window = digest.trajectory_window(run)
    everyone = window is not None and run.scenario.number("output.trajectories.sample", 1) == 1
    if not everyone and run.has("final_state"):
        state = next(run.chunks("final_state"), None)
        spaced = None if state is None else vehicles.spacings(state.assign(time_s=0))
        when = "at the end"
    else:
        spaced = vehicles.spacings(window) if window is not None and everyone else None
        when = "at a recorded time"
    has_lines = window is not None and window.time_s.nunique() > 1
    if has_lines or (spaced is not None and len(spaced)):
        page.section("Single vehicles")
    if window is not None and has_lines:
        caption = "A line for each recorded vehicle. Of a large record, the last part is drawn."
        page.figure("trajectories", vehicles.space_time(window, clock), caption)
    if spaced is not None and len(spaced):
        page.figure(
            "spacing_speed", vehicles.spacing_speed(spaced), f"Each point is a vehicle {when}."
        )


def _add_cellular(page: Page, run: Run) -> None:
    summary = flatten(run.summary)
    ring = SolvableRing.of(run.scenario)
    if ring and summary.get("flux") is not None:
        page.section("Exact solution")
        caption = (
            "Lines are the exact solution of Hoshino et al., and points this run: "
            f"a flux of {summary['flux']:.5f} against the exact {ring.flux()['flux']:.5f}."
        )
        page.figure("exact_flux", road.exact_flux(ring, summary), caption)
    response = road.response_table(summary)
    if not response.empty:
        page.section("Followers' response")
        caption = "How the driver behind a lane change accelerates, by speed."
        page.figure("follower_response", road.follower_response({"": response}), caption)


def _add_collisions(page: Page, run: Run, clock: float | None) -> None:
    rows = next(run.chunks("collisions"), None) if run.has("collisions") else None
    if rows is not None:
        page.section("Collisions")
        figure = vehicles.collisions(rows, run.scenario.number("time.duration"), clock)
        page.figure("collisions", figure, "Where and when vehicles overlapped.")
        ids = dict.fromkeys(("follower_id", "leader_id"), str)
        page.table(rows.astype(ids), "Collisions", folded=True)


def _add_performance(page: Page, info: dict[str, Any]) -> None:
    page.section("Performance")
    labels = {
        "updates_per_second": "Vehicle updates per second",
        "loop_seconds": "Wall time of the steps (s)",
        "ranks": "Ranks",
        "threads": "Threads per rank",
        "simd": "Vector width",
        "version": "Version",
        "commit": "Commit",
        "compiler": "Compiler",
    }
    facts = [(label, info[key]) for key, label in labels.items() if key in info]
    page.table(pd.DataFrame(facts, columns=["", "This run"], dtype=object))
    if info.get("phases"):
        times = pd.DataFrame(info["phases"]).T
        caption = "Time by phase"
        caption += (
            ": the mean over the ranks, with their range." if info.get("ranks", 1) > 1 else "."
        )
        page.figure("phases", road.phases(times), caption)


def describe_run(page: Page, run: Run) -> None:
    scenario = run.scenario
    clock = scenario.clock_start or None
    lanes = int(scenario.number("road.lanes", 1))
    page.subtitle = (
        f"{'Ring' if scenario.is_ring else 'Open road'} of "
        f"{format_value(scenario.metres('road.length') / 1000)} km, "
        f"{lanes} lane{'s' if lanes > 1 else ''}; "
        f"{format_duration(scenario.number('time.duration'))}; seed {scenario.get('seed', '')}"
    )
    _add_summary(page, run)
    detectors, field = digest.detectors(run), digest.field_map(run)
    if speeds := field or (detectors and detectors.speed_map):
        page.section("Speed map")
        figure = road.speed_map(speeds, clock, digest.landmarks(scenario))
        page.figure("speed_map", figure, _map_caption(speeds, of_field=field is not None))
    if detectors:
        _add_detectors(page, detectors, clock)
    if run.has("summary") and scenario.is_cellular:
        _add_cellular(page, run)
    _add_vehicles(page, run, clock)
    _add_collisions(page, run, clock)
    if run.has("run"):
        _add_performance(page, run.info)
    add_inputs(page, run.directory)
