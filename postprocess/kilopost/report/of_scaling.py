"""What the report says about a scaling study."""

import pandas as pd

from kilopost.plot import scaling as figures
from kilopost.report.of_run import add_inputs
from kilopost.report.page import Page, format_value
from kilopost.scaling import Scaling


def _table(results: pd.DataFrame) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "Ranks x threads": results["shape"],
            "Loop (s)": results["loop_seconds"].round(4),
            "M updates/s": (results["updates_per_second"] / 1e6).round(1),
            "Speed-up": results["speed_up"].round(2),
            "Efficiency (%)": (100 * results["efficiency"]).round(1),
            "Of the best smaller (%)": (100 * results["efficiency_of_best"].fillna(1)).round(1),
            "Set-up (s)": results["setup_seconds"].round(3),
            "Largest rank (MB)": (results["peak_memory_bytes"] / 1e6).round(1),
        }
    )


def _verdict(study: Scaling) -> list[tuple[str, bool]]:
    """Sentences, each with whether it is a warning."""
    notes = [(f"The results differ: {sentence}.", True) for sentence in study.differences]
    roads = {shape.cores if study.is_weak else 0 for shape, _, _ in study.finished}
    if not notes and len(study.finished) > len(roads):
        which = "Runs on equal numbers of cores" if study.is_weak else "All the runs"
        notes.append((f"{which} gave the same bytes.", False))
    if study.missing:
        notes.append((f"These runs have not finished: {', '.join(study.missing)}.", True))
    if study.is_simulated:
        notes.append(("These times are simulated by SimGrid, and memory is the heap alone.", True))
    cores = study.plan.get("local_cores")
    if cores and any(shape.cores > cores for shape in study.shapes):
        notes.append((f"Shapes beyond this machine's {cores} cores had to share them.", True))
    return notes


def _speed_up(study: Scaling, results: pd.DataFrame) -> str:
    *_, run = study.finished[-1]
    first, last = results.iloc[0], results.iloc[-1]
    road = f"{format_value(run.scenario.metres('road.length') / 1000)} km"
    subject = "Vehicles were updated" if study.is_weak else f"The road of {road} ran"
    machine = "simulated cores" if study.is_simulated else "cores"
    return (
        f"{subject} {last.speed_up / first.speed_up:.2f} times as fast on {last.cores:,} {machine} "
        f"as on {first.cores:,}: {last.updates_per_second / 1e6:,.0f} million updates a second."
    )


def describe_scaling(page: Page, study: Scaling) -> None:
    title = "Weak scaling" if study.is_weak else "Strong scaling"
    title += " on a simulated cluster" if study.is_simulated else ""
    page.subtitle = f"{title}: {len(study.finished):,} runs"
    page.section(title)
    results = study.results
    if len(results) > 1:
        page.finding([_speed_up(study, results)])
    for text, warning in _verdict(study):
        page.note(text, warning=warning)
        page.highlights.append(text)
    if results.empty:
        return
    table = _table(results)
    which = "Each piece of work at its quickest" if study.is_denoised else "Medians"
    page.table(table, f"{which} over the repeats. The loop includes the rows that it writes.")
    page.highlights.append(f"{title}\n{table.to_string(index=False)}")

    page.section("Speed-up and efficiency")
    caption = "By the rate of vehicle updates, with the range of the repeats."
    page.figure("speed_up", figures.speed_up(results, title), caption)
    page.section("Time by phase")
    caption = "Means over the ranks. Under perfect scaling all bars have one length."
    page.figure("phases", figures.phases(results, title), caption)
    add_inputs(page, study.finished[0][2].directory)
