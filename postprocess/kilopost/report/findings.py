"""What a run or a comparison of cases comes to, in a few plain sentences."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from kilopost.overview import Overview
from kilopost.plot.look import shorten
from kilopost.units import format_moment, format_roughly

MOST_NAMED = 3


def amount(value: float) -> str:
    """To three digits, or whole."""
    return f"{value:,.0f}" if abs(value) >= 99.5 else f"{round(value, 3) + 0.0:.3g}"


def distance(metres: float) -> str:
    return f"{metres:,.0f} m" if abs(metres) < 1000 else f"{metres / 1000:,.1f} km"


def of_jams(overview: Overview) -> Iterator[str]:
    speeds, table = overview.speeds, overview.bottlenecks
    if not speeds or np.isnan(speeds.speeds).all():
        return
    if table.empty:
        where = " at the detectors" if overview.source == "detectors" else ""
        yield f"No jam formed{where}."
        return
    worst = table.iloc[0]
    place = f"km {worst.position_m / 1000:,.1f}" + (
        f" ({shorten(worst.cause)})" if worst.cause else ""
    )
    begin, end = (format_moment(time, overview.clock) for time in (worst.begin_s, worst.end_s))
    if worst.end_s >= speeds.times[-1]:
        end = "the end of the run"
    opening = "Traffic jammed" if len(table) == 1 else f"The worst of {len(table):,} jams formed"
    text = f"{opening} at {place}, from {begin} to {end}. "
    text += f"Its queue reached {distance(worst.longest_queue_m)}"
    text += ", and the start of the road." if worst.reached_start else "."
    if np.isfinite(worst.flow_before_veh_h):
        text += (
            f" The road carried {round(worst.flow_before_veh_h, -1):,.0f} veh/h there before it, "
            f"and {round(worst.discharge_veh_h, -1):,.0f} while it lasted."
        )
    yield text


def _time_lost(overview: Overview, summary: dict[str, Any]) -> Iterator[str]:
    if not (vehicles := summary.get("vehicles_counted")):
        return
    delay, waiting = summary["delay_veh_h"], summary["waiting_veh_h"]
    each = 3600 / vehicles
    if each * delay < 0.5:
        yield f"None of the {vehicles:,} vehicles was delayed, on average."
        return
    yield (
        f"{vehicles:,} vehicles lost {amount(delay)} hours in all: "
        f"{format_roughly(each * delay)} each, of the "
        f"{format_roughly(each * summary['time_spent_veh_h'])} that they spent."
    )
    if each * waiting >= 1:
        text = f"Waiting to enter took {amount(waiting)} of those hours."
        if (queues := overview.queues) is not None:
            longest = queues.iloc[queues.vehicles.argmax()]
            name = "the start" if longest.queue == "start" else shorten(longest.queue)
            text += f" The queue at {name} reached {longest.vehicles:,.0f} vehicles."
        yield text


def of_run(overview: Overview) -> list[str]:
    summary = overview.run.summary if overview.run.has("summary") else {}
    sentences = [*of_jams(overview), *_time_lost(overview, summary)]
    for name, times in list(summary.get("travel_times", {}).items())[:MOST_NAMED]:
        if times["vehicles"]:
            sentences.append(
                f"The stretch {shorten(name)} took {format_roughly(times['mean_s'])} on average, "
                f"and one vehicle in twenty took {format_roughly(times['p95_s'])} or more."
            )
    if "fuel_l" in summary:
        used = [
            f"{amount(summary['fuel_l'])} l of fuel, giving {amount(summary['co2_kg'])} kg of CO₂"
        ]
        used = used if summary["fuel_l"] or not summary["electricity_kwh"] else []
        used += [f"{amount(kwh)} kWh of electricity"] if (kwh := summary["electricity_kwh"]) else []
        sentences.append(f"The vehicles used {', and '.join(used)}.")
    return sentences


def verdict(row: Any) -> str:
    """Of a row of Sweep.differences."""
    if row.pairs == 0:
        return "no value"
    if row.difference == 0 and not row.ci_high > 0:
        return "the same"
    if row.ci_low > 0 or row.ci_high < 0:
        return "more" if row.difference > 0 else "less"
    return "cannot tell"


def _share(row: Any) -> str:
    return f"{100 * row.difference / abs(row.base):+.1f} %, " if row.base else ""


def _change(label: str, base: str, row: Any, noun: str, unit: str) -> str:
    said = verdict(row)
    if said == "the same":
        return f"{label} leaves the {noun} of {base} as it is."
    if row.pairs == 1:
        return (
            f"One seed cannot tell whether {label} changes the {noun}: in it, the difference from "
            f"{base} was {amount(row.difference)} {unit}. Give the study `replications`."
        )
    low, high = amount(row.ci_low), amount(row.ci_high)
    if said == "cannot tell":
        return (
            f"{row.pairs:,} seeds cannot tell whether {label} changes the {noun}: the difference "
            f"from {base} may be anything from {low} to {high} {unit}."
        )
    low, high = (low, high) if said == "more" else (amount(-row.ci_high), amount(-row.ci_low))
    return (
        f"Against {base}, {label} {'raises' if said == 'more' else 'cuts'} the {noun} by "
        f"{amount(abs(row.difference))} {unit} ({_share(row)}95 % interval {low} to {high})."
    )


def of_case(label: str, base: str, rows: pd.DataFrame, *, has_demand: bool) -> str:
    """`rows` are the case's differences. With a given demand the question is how long it takes to
    serve; otherwise it is how much traffic the road carries.
    """
    by_measure: dict[Any, Any] = {row.measure: row for row in rows.itertuples() if row.pairs}
    label, base = f"“{shorten(label)}”", f"“{shorten(base)}”"
    measure, noun, unit = "time_spent_veh_h", "time spent", "vehicle-hours"
    if not has_demand:
        measure, noun, unit = "distance_veh_km", "distance driven", "vehicle-km"
    if measure not in by_measure:
        return f"{label} and {base} have no finished runs with a seed in common."
    text = _change(label, base, by_measure[measure], noun, unit)

    def clear(start: str, end: str) -> list[tuple[str, Any]]:
        found = [
            (shorten(str(name)[len(start) : -len(end)]), row)
            for name, row in by_measure.items()
            if str(name).startswith(start) and str(name).endswith(end)
        ]
        found = [(name, row) for name, row in found if verdict(row) in ("more", "less")]
        return sorted(found, key=lambda pair: -abs(pair[1].difference))[:MOST_NAMED]

    origins = clear("origins.", ".time_spent_veh_h") if has_demand else []
    if len({verdict(row) for _, row in origins}) > 1:
        parts = [
            f"from {'the start' if name == 'start' else name} "
            f"{'lose' if row.difference > 0 else 'gain'} {amount(abs(row.difference))}"
            for name, row in origins
        ]
        text += f" Those {'; those '.join(parts)}."
    counts = [] if has_demand else sorted(clear("detectors.", ".count"), key=lambda pair: pair[0])
    if counts:
        parts = [
            f"from {row.base:,.0f} to {row.base + row.difference:,.0f} at {name}"
            for name, row in counts
        ]
        text += f" The count goes {', '.join(parts)}."
    return text
