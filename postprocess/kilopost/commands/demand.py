"""Builds a corridor's demand files, and a scenario that uses them, from measured loop data."""

import argparse
from collections.abc import Sequence
from pathlib import Path

from kilopost.analysis.demand import Demand
from kilopost.commands import options as shared
from kilopost.commands.corridor_options import add_corridor, build_days, clock, duration
from kilopost.errors import exit_status, warn
from kilopost.units import format_clock, format_duration

__all__ = ["clock", "describe", "duration", "main", "stretch"]


def stretch(text: str) -> tuple[float, float]:
    """`4:5` as metres."""
    upstream, downstream = map(shared.kilopost, text.split(":"))
    return upstream, downstream


def describe(demand: Demand) -> None:
    loops, post = demand.loops, demand.loops.posts.label
    print(
        f"{len(loops.positions)} stations from {post(loops.positions[0])} to "
        f"{post(loops.positions[-1])}, {f'{loops.date} ' if loops.date else ''}"
        f"{format_clock(loops.begin)}-{format_clock(loops.end)}, "
        f"in periods of {format_duration(loops.period)}"
    )
    print(f"inflow: {demand.inflow.mean():.0f} veh/h on average")
    for ramps, form in ((demand.off_ramps, "{:.1%}"), (demand.on_ramps, "{:.0f} veh/h")):
        for ramp in ramps:
            print(
                f"{ramp.name}, {post(ramp.upstream)} to {post(ramp.downstream)}: "
                f"{form.format(ramp.values.mean())} on average"
                + (f", by the loop {ramp.loop}" if ramp.loop else "")
            )
    if demand.outflow is not None:
        print("outflow: that of the last station, while it is slow")
    for warning in demand.warnings:
        warn(warning)


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(prog="kilopost-demand", description=__doc__)
    shared.add_measured(parser)
    add_corridor(parser)
    add = parser.add_argument
    add("-o", "--output", type=Path, required=True, metavar="DIR", help="the folder to write")
    add("--overwrite", action="store_true", help="replace files that are in DIR")
    options = parser.parse_args(arguments)
    with exit_status():
        _, (day,) = build_days(shared.read_measured(options), [options.day], [], options)
        demand = day.demand
        written = demand.write(options.output, overwrite=options.overwrite, drivers=options.drivers)
        describe(demand)
        print(f"Scenario: {written[-1]}")


if __name__ == "__main__":
    main()
