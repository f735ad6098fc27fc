"""Fujiki, Tanimoto, Hagishima and Ikegaya: signalled lane changes, figures 2 to 6."""

from itertools import product
from pathlib import Path

from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from kilopost.papers.claims import Claim
from kilopost.papers.fujiki import findings
from kilopost.papers.fujiki.measures import (
    CASES,
    FIGURE_6_DENSITIES,
    KEYS,
    SUCCESS,
    WISHES,
    load,
    responses,
)
from kilopost.papers.study import Study
from kilopost.plot import look
from kilopost.report.page import Page

METASTABLE = (0.1, 0.3)  # the densities of figure 5's inset
# The cars of the episode, by id: the follower, the one who signals and its leader.
EPISODE_COLOURS = (look.COLOURS[5], look.COLOURS[4], look.NO_DATA)
EPISODE_CELLS = 11


def _episode(study: Study) -> Figure:
    cell = study.sweep.first_scenario.number("road.cell")
    figure, panels = look.panels(2, len(study.rows), height=2.4)
    for column, (index, response) in enumerate(study.rows["response"].items()):
        frames = study.sweep.run(int(str(index))).trajectories.groupby("time_s")
        own = panels[column :: len(study.rows)]
        for axes, when, (_, cars) in zip(own, ("Signal", "Next step"), frames, strict=False):
            for car in cars.to_dict("records"):
                x, lane = car["position_m"] / cell, car["lane"]
                axes.add_patch(Rectangle((x, lane - 1), 1, 1, color=EPISODE_COLOURS[car["id"]]))
                speed = f"{car['speed_m_s'] / cell:.0f}"
                axes.text(x + 0.5, lane - 0.55, speed, ha="center", va="center", clip_on=True)
            axes.set(xlim=(0, EPISODE_CELLS), ylim=(0, 2), aspect=1)
            axes.set_xticks(range(EPISODE_CELLS + 1), [])
            axes.set_yticks(range(3), [])
            axes.tick_params(length=0)
            axes.grid()
            axes.set_title(f"{when}: the follower's answer is {response}")
    return figure


def _against_density(study: Study, measure: str) -> Figure:
    figure, panels = look.panels(1, len(study.values("P1")), sharey=True)
    if measure != "flux":
        study = study.with_rows(study.rows[study.rows["case"] != ""])
    for axes, p1 in zip(panels, study.values("P1"), strict=True):
        handles = study.where(P1=p1).draw_family(axes, measure, "density", "case")
        axes.set(title=f"P1 = {p1:g}", xlabel="Density (veh/cell)", xlim=(0, 1))
        if measure == "flux":
            inset = axes.inset_axes((0.62, 0.62, 0.37, 0.37))
            study.where(P1=p1, density=METASTABLE).draw_family(inset, measure, "density", "case")
            inset.tick_params(labelsize="x-small")
            axes.set_ylim(0, 1.1)
    if measure == SUCCESS:
        panels[0].set_ylim(0, 1.05)
    panels[0].set_ylabel(look.measure_label(measure))
    look.legend(figure, handles, [CASES[case] for case in study.values("case")])
    return figure


def _response_figure(study: Study) -> Figure:
    figure, panels = look.panels(2, 3, height=7, sharey=True)
    settings = product(FIGURE_6_DENSITIES, ("ignore", "yield", "block"))
    for axes, (density, case) in zip(panels, settings, strict=True):
        rates = responses(study.where(case=case, density=density)).mean().unstack("speed")
        totals = rates.sum()
        shares = (rates / totals).where(rates > 0)
        mesh = axes.pcolormesh(rates.columns, rates.index, shares, cmap=look.SCALE, vmin=0, vmax=1)
        labels = [f"{speed}\n{1000 * total:.1f}" for speed, total in totals.items()]
        axes.set_xticks(rates.columns, labels, size="small")
        axes.set(title=f"{CASES[case]}, ρ = {density}", facecolor=look.NO_DATA)
    figure.supxlabel("Speed (cells/step), over the answers per 1,000 cells and step", size="medium")
    figure.supylabel("The follower's acceleration (cells/step²)", size="medium")
    figure.colorbar(mesh, ax=panels, label="Share of the answers at that speed", aspect=40)
    return figure


def reproduce(results: Path, page: Page) -> list[Claim]:
    text = "Figure 2: a staged episode. Orange signals to blue; digits are speeds in cells/step."
    page.figure("figure_02", _episode(Study.load(results / "fujiki_episode", KEYS)), text)
    study = load(results / "fujiki_density")
    for number, measure, caption in (
        (3, WISHES, "how often drivers wish to change lane"),
        (4, SUCCESS, "the share of those wishes that succeed"),
        (5, "flux", "the fundamental diagram, enlarged round its peak"),
    ):
        text = f"Figure {number}: {caption}, with P1 as printed and as usual."
        page.figure(f"figure_{number:02}", _against_density(study, measure), text)
    for p1 in study.values("P1"):
        text = f"Figure 6: how the follower answers a signal, at P1 = {p1:g}."
        page.figure(f"figure_06_P1_{p1:g}", _response_figure(study.where(P1=p1)), text)
    return findings.claims(study, load(results / "fujiki_reading"))
