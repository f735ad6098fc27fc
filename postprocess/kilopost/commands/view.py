"""Writes DIR/view.html: a replay of any stretch and time of a run, by default of its worst jam.

What the run did not keep is simulated again, which gives the same traffic.
"""

import argparse
import sys
import tempfile
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import pandas as pd

from kilopost import rerun
from kilopost.errors import InputError, exit_status
from kilopost.overview import Overview, Window
from kilopost.plot import animation, style
from kilopost.report import watching
from kilopost.report.findings import distance
from kilopost.report.of_run import subtitle_of
from kilopost.report.page import Page
from kilopost.results import Run, Sweep, load
from kilopost.text.characters import legible
from kilopost.text.clock import parse_clock
from kilopost.text.quantities import to_si, unit_of
from kilopost.units import DAY_S, format_moment

USUAL_M = 4000.0
USUAL_S = 600.0
MOST_SAMPLES = 10_000_000  # that a browser takes at ease


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="kilopost-view", description=__doc__)
    add = parser.add_argument
    add("directory", type=Path, metavar="DIR", help="the results of a run or a sweep")
    add("--from", dest="first", metavar="POSITION", help="where the stretch starts, such as 4km")
    add("--to", metavar="POSITION", help="where it ends")
    add("--begin", metavar="TIME", help="when the replay begins, such as 20min or 7:15")
    add("--end", metavar="TIME", help="when it ends")
    add("--every", metavar="TIME", help="the time between its frames (1 s)")
    add("--run", type=int, metavar="INDEX", help="of a sweep: the row of runs.csv, from 0")
    add("--save", type=Path, metavar="FILE", help="also write an animation: a .gif or an .mp4")
    add("--ranks", type=int, default=1, metavar="N", help="MPI ranks for the simulation (1)")
    return parser


def _value(text: str | None, option: str, dimension: str, overview: Overview) -> float | None:
    if text is None:
        return None
    text = legible(text)
    if option in ("--begin", "--end") and (clock := parse_clock(text)) is not None:
        since = clock - overview.scenario.clock_start
        return since if since >= 0 else since + DAY_S
    unit = unit_of(text)
    try:
        value = to_si(text)
    except InputError as error:
        raise InputError(f"{option}: {error}") from error
    if unit and unit.dimension != dimension:
        raise InputError(f"{option}: '{text}' is not a {dimension}")
    return value * (overview.scenario.cell if unit and unit.basis == "cells" else 1)


def _window(options: argparse.Namespace, overview: Overview) -> Window:
    """An end that is not given lies a usual way from the other, or else at the worst jam."""
    whole = overview.whole
    usual = overview.around_worst(USUAL_M, USUAL_S, whole)

    def ends(first: float | None, last: float | None, own: tuple[float, float]) -> Sequence[float]:
        size = own[1] - own[0]
        if first is None:
            return own if last is None else (last - size, last)
        return first, first + size if last is None else last

    first, to = ends(
        _value(options.first, "--from", "length", overview),
        _value(options.to, "--to", "length", overview),
        (usual.from_m, usual.to_m),
    )
    begin, end = ends(
        _value(options.begin, "--begin", "duration", overview),
        _value(options.end, "--end", "duration", overview),
        (usual.begin_s, usual.end_s),
    )
    every = _value(options.every, "--every", "duration", overview)
    if every is not None and every <= 0:
        raise InputError("--every must be above zero")
    every = overview.in_steps(every or 1)
    window = Window(
        max(first, whole.from_m), min(to, whole.to_m), max(begin, 0), min(end, whole.end_s)
    )
    if window.to_m <= window.from_m:
        raise InputError(
            f"--from and --to enclose none of the road, which runs from {distance(whole.from_m)} "
            f"to {distance(whole.to_m)}"
        )
    if window.end_s < window.begin_s + 2 * every:
        raise InputError(
            "--begin and --end enclose no two frames of the run, which lasts from "
            f"{format_moment(0, overview.clock)} to {format_moment(whole.end_s, overview.clock)}"
        )
    window = replace(window, every_s=every)
    if (samples := overview.samples(window)) > MOST_SAMPLES:
        raise InputError(
            f"the window holds about {samples / 1e6:,.0f} million places of vehicles, and a page "
            f"{MOST_SAMPLES / 1e6:.0f} million: choose less road or time, or a longer --every"
        )
    return window


def _chosen_run(options: argparse.Namespace, scratch: Path) -> Run:
    results = load(options.directory)
    if isinstance(results, Sweep):
        return rerun.run_of(results, options.run or 0, scratch)
    if options.run is not None:
        raise InputError(f"--run: {options.directory} holds no sweep")
    return results


def _vehicles(overview: Overview, window: Window, ranks: int) -> pd.DataFrame:
    if overview.has_kept(window):
        return overview.read_kept(window)
    print(f"Simulating again, up to {format_moment(window.end_s, overview.clock)}", file=sys.stderr)
    return overview.simulate(window, ranks)


def main(arguments: Sequence[str] | None = None) -> None:
    options = _parser().parse_args(arguments)
    with exit_status(), tempfile.TemporaryDirectory() as scratch, style():
        if options.ranks < 1:
            raise InputError("--ranks must be 1 or more")
        if options.save:
            animation.writer_for(options.save)
        overview = Overview(_chosen_run(options, Path(scratch)))
        window = _window(options, overview)
        rows = _vehicles(overview, window, options.ranks)
        if rows.time_s.nunique() < 2:
            raise InputError("no vehicle drove there at that time")
        recording = watching.Recording(window, rows)
        page = Page(options.directory / "view.html", options.directory.resolve().name)
        page.subtitle = subtitle_of(overview.run)
        run = [] if options.run is None else ["--run", str(options.run)]
        watching.add_replay(
            page, overview, recording, watching.view_command(options.directory, *run)
        )
        watching.add_speed_map(page, overview, recording, {}, "view_map")
        page.write()
        print(f"Replay: {page.path}")
        if options.save:
            rows = rows.assign(track=overview.road.tracks(rows.lane, rows.position_m))
            stretch = window.from_m, window.to_m
            drawing = watching.drawing_of(overview)
            animation.save_animation(rows, drawing, stretch, overview.clock, options.save)
            print(f"Animation: {options.save}")


if __name__ == "__main__":
    main()
