"""What the report says about a run."""

from pathlib import Path
from typing import Any

import pandas as pd

from kilopost.exact import SolvableRing
from kilopost.overview import Overview
from kilopost.plot import digest, road, vehicles
from kilopost.plot.look import SpeedMap, measure_label
from kilopost.report import findings, of_series, watching
from kilopost.report.page import Page, format_value
from kilopost.results import Run, flatten
from kilopost.units import format_duration, format_moment

MOST_CLASSES = 8
MOST_BOTTLENECKS = 10  # before their table is folded
LONGEST_LISTING = 50_000
PICTURE_M = 3000.0  # single vehicles can be told apart on so much road,
PICTURE_S = 600.0  # and over so much time
_OF_THE_WHOLE_RUN = ("vehicles", "updates", "collisions", "lane_changes", "missed_exits")
_DRAWN_ELSEWHERE = ("format", "classes", "origins", "detectors", "follower_response")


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


def _add_finding(page: Page, overview: Overview) -> None:
    run = overview.run
    page.section("Finding")
    page.finding(findings.of_run(overview))
    if not run.has("summary"):
        page.note("This run has not finished: the figures show what it has written.", warning=True)
        return
    if count := run.summary.get("collisions"):
        page.note(f"Collisions: {count:,}.", warning=True)
    counts = run.summary.get("vehicles", {})
    if counts.get("waiting", 0) > 0.01 * counts.get("demanded", 0):
        page.note(
            f"{counts['waiting']:,} vehicles were still waiting to enter at the end, so the delay "
            "is not over. Lengthen the run to count all of it.",
            warning=True,
        )


def _add_bottlenecks(page: Page, overview: Overview) -> None:
    found = overview.bottlenecks
    if found.empty:
        return

    def whole(values: pd.Series) -> pd.Series:
        return values.round(-1).map("{:,.0f}".format, "ignore")

    table = {
        "At (km)": (found.position_m / 1000).map("{:,.2f}".format),
        "Near": found.cause,
        "From": [format_moment(time, overview.clock) for time in found.begin_s],
        "To": [format_moment(time, overview.clock) for time in found.end_s],
        "Longest queue (m)": whole(found.longest_queue_m),
        "Flow before (veh/h)": whole(found.flow_before_veh_h),
        "Discharge (veh/h)": whole(found.discharge_veh_h),
    }
    page.section("Bottlenecks")
    caption = f"Where traffic slower than {overview.jammed_km_h:.0f} km/h began, the worst first"
    page.table(pd.DataFrame(table), caption, folded=len(found) > MOST_BOTTLENECKS)


def _add_origins(page: Page, origins: dict[str, dict[str, float]]) -> None:
    if len(origins) > 1:
        table = pd.DataFrame.from_dict(origins, orient="index").rename(columns=measure_label)
        page.table(table.reset_index(names="Origin"), "By origin", folded=len(origins) > 10)


def _add_summary(page: Page, run: Run) -> None:
    page.section("All numbers")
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
    _add_origins(page, run.summary.get("origins", {}))


def _add_vehicles(page: Page, overview: Overview, recording: watching.Recording | None) -> None:
    run, spaced = overview.run, None
    if recording:
        page.section("Single vehicles")
        rows = overview.around_worst(PICTURE_M, PICTURE_S, recording.window).cut(recording.rows)
        rows = rows if rows.time_s.nunique() > 1 else recording.rows
        where = "as the worst jam forms" if len(overview.bottlenecks) else "in the densest traffic"
        figure = vehicles.space_time(rows, overview.clock)
        page.figure("trajectories", figure, f"A line for each recorded vehicle, {where}.")
        spaced, when = vehicles.spacings(rows) if recording.has_everyone else None, "there"
    if spaced is None and run.has("final_state"):
        state = next(run.chunks("final_state"), None)
        spaced, when = (
            None if state is None else vehicles.spacings(state.assign(time_s=0)),
            "at the end",
        )
    if spaced is not None and len(spaced):
        if not recording:
            page.section("Single vehicles")
        caption = f"Each point is a vehicle {when}."
        page.figure("spacing_speed", vehicles.spacing_speed(spaced), caption)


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


def subtitle_of(run: Run) -> str:
    scenario = run.scenario
    lanes = int(scenario.number("road.lanes", 1))
    return (
        f"{'Ring' if scenario.is_ring else 'Open road'} of "
        f"{format_value(scenario.metres('road.length') / 1000)} km, "
        f"{lanes} lane{'s' if lanes > 1 else ''}; "
        f"{format_duration(scenario.number('time.duration'))}; seed {scenario.get('seed', '')}"
    )


def describe_run(page: Page, run: Run) -> None:
    overview = Overview(run)
    page.subtitle = subtitle_of(run)
    _add_finding(page, overview)
    recording, detectors = watching.recording_of(overview), overview.detectors
    rows, lanes = pd.DataFrame(), dict[str, SpeedMap]()
    if detectors:
        rows, lanes = digest.by_lane(run, detectors, of_series.choosable(detectors))
    watching.add_speed_map(page, overview, recording, lanes)
    watching.add_replay(page, overview, recording, watching.view_command(run.directory))
    _add_bottlenecks(page, overview)
    of_series.add_queues(page, overview)
    of_series.add_travel_times(page, overview)
    if detectors:
        of_series.add_detectors(page, overview, detectors, rows)
    if run.has("summary") and run.scenario.is_cellular:
        _add_cellular(page, run)
    _add_vehicles(page, overview, recording)
    _add_collisions(page, run, overview.clock)
    add_inputs(page, run.directory)
    if run.has("summary"):
        _add_summary(page, run)
    if run.has("run"):
        _add_performance(page, run.info)
