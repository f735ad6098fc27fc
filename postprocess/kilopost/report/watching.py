"""The speed map of a run, and the replay to which it leads."""

import shlex
from dataclasses import dataclass
from itertools import product

import pandas as pd

from kilopost.overview import Overview, Window
from kilopost.plot import digest, look, road
from kilopost.plot.drawing import Drawing
from kilopost.plot.grid import even_edges
from kilopost.report import widgets
from kilopost.report.page import Page
from kilopost.units import format_duration

REPLAYED_SAMPLES = 1_200_000  # on one page: about 2 MB
MOST_CLASSES = 6
ALL = "(all)"
REPLAY_CAPTION = (
    "Traffic runs to the right, and on from one row to the next. Click a vehicle to follow it, "
    "drag to move along the road, or click the speed map to go to that place and time."
)


@dataclass(frozen=True)
class Recording:
    window: Window
    rows: pd.DataFrame
    has_everyone: bool = True


def recording_of(overview: Overview, most_samples: float = REPLAYED_SAMPLES) -> Recording | None:
    """Of the worst jam, or else of the nearest that the run kept."""
    window = overview.to_watch(most_samples)
    rows, has_everyone = overview.vehicles(window), True
    if rows is None and overview.kept:
        window = overview.to_watch(most_samples, overview.kept)
        rows, has_everyone = overview.read_kept(window), overview.kept_everyone
    if rows is None or rows.time_s.nunique() < 2:
        return None
    return Recording(window, rows, has_everyone)


def drawing_of(overview: Overview) -> Drawing:
    loops = overview.detectors.totals.position_m.unique().tolist() if overview.detectors else []
    return Drawing.of(overview.road, loops)


def view_command(directory: object, *options: str) -> str:
    return shlex.join(["kilopost", "view", str(directory), *options])


def _caption(overview: Overview, speeds: look.SpeedMap) -> str:
    period = format_duration(speeds.times[1] - speeds.times[0])
    if overview.source == "detectors":
        return (
            f"Mean speed at the detectors, by {period}. Traffic runs upward; "
            "grey is where no vehicle passed."
        )
    length = speeds.positions[1] - speeds.positions[0]
    size = f"{length:.6g} m" if length < 1000 else f"{length / 1000:,.6g} km"
    which = "the recorded vehicles" if overview.source == "trajectories" else "all lanes"
    return (
        f"Mean speed of {which}, in cells of {size} and {period}. Traffic runs upward; grey is "
        "where there was none. Drag to zoom, and double-click to zoom out."
    )


def _sampled_views(overview: Overview, recording: Recording, top: float) -> list[widgets.Data]:
    window, rows = recording.window, recording.rows
    dx, dt = overview.cell_size(window)
    times = even_edges(window.begin_s, window.end_s, max(dt, window.every_s))
    places = even_edges(window.from_m, window.to_m, dx)

    def options(values: pd.Series, most: int) -> list[str]:
        found = sorted(values.value_counts().loc[lambda count: count > 0].index[:most])
        return [ALL, *map(str, found)] if len(found) > 1 else [ALL]

    views = []
    note = "From the vehicles of the replay."
    for lane, name in product(options(rows.lane, 13), options(rows["class"], MOST_CLASSES)):
        own = rows if lane == ALL else rows[rows.lane == int(lane)]
        own = own if name == ALL else own[own["class"] == name]
        if (lane, name) != (ALL, ALL):
            shown = widgets.panel(digest.sampled_map([own], times, places), top)
            views.append(widgets.view({"Lane": lane, "Class": name}, [shown], note))
    return views


def add_speed_map(
    page: Page,
    overview: Overview,
    recording: Recording | None,
    lanes: dict[str, look.SpeedMap],
    name: str = "speed_map",
) -> None:
    """`lanes` are the detectors' maps, which stand in for a replay of less than the whole run."""
    if not (speeds := overview.shown_speeds):
        return
    drawing, top = drawing_of(overview), look.top_of(speeds.speeds)
    views = [widgets.view({"Lane": ALL, "Class": ALL}, [widgets.panel(speeds, top)])]
    views += _sampled_views(overview, recording, top) if recording else []
    if len(lanes) > 1 and not (recording and recording.window.covers(overview.whole)):
        of_loops = [
            widgets.view({"Lane": lane, "Class": ALL}, [widgets.panel(own, top)], "From the loops.")
            for lane, own in lanes.items()
        ]
        views[1:1] = of_loops
    page.section("Speed map")
    labels = drawing.labels or digest.landmarks(overview.scenario)
    page.figure(
        name,
        road.speed_map(speeds, overview.clock, labels, drawing),
        _caption(overview, speeds),
        widgets.maps(views, [drawing], overview.clock),
    )


def add_replay(page: Page, overview: Overview, recording: Recording | None, command: str) -> None:
    """`command` replays any window."""
    if recording:
        page.section("Replay")
        record = widgets.record(
            "", overview, drawing_of(overview), recording.window, recording.rows
        )
        page.widget(widgets.replay([record], overview, recording.window, command), REPLAY_CAPTION)
    elif overview.doubts:
        page.section("Replay")
        page.note(f"There is none: {min(overview.doubts)}.", warning=True)
    elif overview.run.has("run"):
        page.section("Replay")
        page.note(f"To watch the worst jam, simulate the run again with: {command}")
