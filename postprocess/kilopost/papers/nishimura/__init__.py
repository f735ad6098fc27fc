"""Nishimura et al.: automated cars among human drivers, figures 3 to 12."""

from pathlib import Path

from matplotlib.figure import Figure

from kilopost.papers.claims import Claim
from kilopost.papers.nishimura import advice, findings
from kilopost.papers.nishimura import measures as m
from kilopost.plot import look
from kilopost.report.page import Page

LEGENDS = {"speed": "Automated cars' desired speed", "headway": "Automated cars' time gap"}
# Each scenario has these five figures, with a panel for each measure.
FIGURES = {
    "Capacity of three lanes (veh/h)": {m.CAPACITY: ""},
    "Travel time (s)": {m.HUMAN_TIME: "People", m.AUTOMATED_TIME: "Automated cars"},
    "Desired less mean speed (km/h)": {
        m.HUMAN_DEFICIT: "People",
        m.AUTOMATED_DEFICIT: "Automated cars",
    },
    "Cut-ins suffered (per hour)": {
        m.HUMAN_CUT_INS: "People, from automated cars",
        m.AUTOMATED_CUT_INS: "Automated cars, from people",
    },
    "Missed goal lanes (%)": {m.HUMAN_MISSES: "People", m.AUTOMATED_MISSES: "Automated cars"},
}


def _figure(experiment: m.Experiment, label: str) -> Figure:
    figure, panels = look.panels(1, len(FIGURES[label]), height=4.6, sharex=True, sharey=True)
    for axes, (measure, title) in zip(panels, FIGURES[label].items(), strict=True):
        study = experiment.study(measure)
        handles = study.draw_family(axes, measure, "share", "setting")
        axes.set(title=title, xlabel="Penetration (%)")
    panels[0].set_ylabel(label)
    names = [f"{setting:g}" for setting in study.values("setting")]
    look.legend(figure, handles, names, f"{LEGENDS[experiment.name]} ({experiment.unit})")
    return figure


def reproduce(results: Path, page: Page) -> list[Claim]:
    speed, headway = (m.Experiment.load(results, name) for name in LEGENDS)
    for first, scenario, experiment in ((3, "I", speed), (8, "II", headway)):
        for number, label in enumerate(FIGURES, start=first):
            text = f"Figure {number}, scenario {scenario}: {label.lower()}."
            page.figure(f"figure_{number:02}", _figure(experiment, label), text)
    page.section("Advice")
    margins = ", ".join(f"{row.label} {row.allowed} {row.unit}" for row in advice.MARGINS)
    page.note(f"Acceptable changes from all-human traffic, as means over all cars: {margins}.")
    settings = advice.table([speed, headway])
    page.table(settings)
    page.highlights.append(settings.to_string(index=False))
    return [
        *findings.speed_claims(speed),
        *findings.headway_claims(headway),
        *advice.claims(speed, "3-7"),
        *advice.claims(headway, "8-12"),
    ]
