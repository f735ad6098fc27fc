"""Hoshino, Tsuboi and Hamamatsu: NaSch traffic with ACC, figures 2 to 4."""

from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from scipy.optimize import minimize_scalar

from kilopost.exact import nasch_flux
from kilopost.papers.claims import POSITIVE, Check, Claim, Estimate, Expected
from kilopost.papers.study import Study, peaks, percent_change
from kilopost.plot import look
from kilopost.report.page import Page

KEYS = {
    "share": ("classes.acc.share", ""),
    "density": ("initial.density", "veh/cell"),
    "slowdown": ("classes.human.following.slowdown", ""),
}
# Each figure's density, share and slowdown, with None for the one that it varies.
SETTINGS = {"share": (0.5, None, 0.2), "density": (None, 0.8, 0.2), "slowdown": (0.5, 0.3, None)}
LABELS = {
    "share": "Share of ACC cars, α",
    "density": "Density, ρ (veh/cell)",
    "slowdown": "Chance of slowing, p",
}
FLUXES = {"flux": "All cars", "classes.acc.flux": "ACC", "classes.human.flux": "Others"}


def _arguments(along: str, values: look.Floats) -> list[look.Floats]:
    return [values if fixed is None else np.asarray(fixed) for fixed in SETTINGS[along]]


def _figure(study: Study, along: str) -> Figure:
    figure, (axes,) = look.panels()
    x = np.linspace(0, 1 - 1e-9, 401)  # the solution jumps at a share of 1
    density, share, slowdown = _arguments(along, x)
    handles = []
    for index, exact in enumerate(nasch_flux(density, share, slowdown)[:3]):
        shown = look.series_style(index)
        axes.plot(x, exact, color=shown["color"], lw=1)
        handles.append(study.draw(axes, list(FLUXES)[index], along, ls="", markersize=5, **shown))
    handles += axes.plot(x, nasch_flux(density, 0 * x, slowdown).total, "k--", lw=1)
    axes.set(xlabel=LABELS[along], ylabel="Flux (veh/step)")
    look.legend(figure, handles, [*FLUXES.values(), "Without ACC"])
    return figure


def _largest_error(study: Study, along: str) -> pd.Series:
    """Of each seed, over the points and the three fluxes."""
    exact = nasch_flux(*_arguments(along, study.rows[along].to_numpy()))[:3]
    errors = (study.rows[list(FLUXES)] - np.transpose(exact)).abs().max(axis=1)
    return errors.groupby(study.rows["replication"]).max()


def _highest(function: Callable[[float], look.Floats]) -> Estimate:
    found = minimize_scalar(lambda x: -float(function(x)), bounds=(0, 1), method="bounded")
    return Estimate.exact(float(found.x))


def _headline_claims(share: Study, density: Study, slowdown: Study) -> list[Claim]:
    exact_gain = 100 * float(nasch_flux(0.5, 0.5, 0.2).total / nasch_flux(0.5, 0, 0.2).total - 1)
    gain = percent_change(share.by_seed("flux", share=0.5), share.by_seed("flux", share=0))
    exact_critical = _highest(lambda rho: nasch_flux(rho, 0.8, 0.2).total)
    critical = peaks(density.curves("flux", "density", density=(0.44, 0.64)))
    exact_best = _highest(lambda p: nasch_flux(0.5, 0.3, p).total - nasch_flux(0.5, 0, p).total)
    with_acc, without = (
        slowdown.curves("flux", "slowdown", slowdown=(0.1, 0.45), share=alpha) for alpha in (0.3, 0)
    )
    return [
        Claim(
            "2",
            "An ACC share of 0.5 raises the flux by 13.9 %",
            share.size,
            [
                Check("exact", Estimate.exact(exact_gain), "%", Expected.near(13.9, 0.05)),
                Check.of("simulated", gain, "%", Expected.near(13.9, 0.5)),
            ],
        ),
        Claim(
            "3",
            "An ACC share of 0.8 moves the critical density from 0.5 to 0.536",
            density.size,
            [
                Check("exact", exact_critical, "", Expected.near(0.536, 0.0005)),
                Check.of("simulated", critical, "", Expected.near(0.536, 0.005)),
            ],
        ),
        Claim(
            "4",
            "The gain from an ACC share of 0.3 is largest at p = 0.260",
            slowdown.size,
            [
                Check("exact", exact_best, "", Expected.near(0.26, 0.0005)),
                Check.of("simulated", peaks(with_acc - without), "", Expected.near(0.26, 0.02)),
            ],
        ),
    ]


def _other_claims(share: Study, density: Study, slowdown: Study) -> list[Claim]:
    mixed = slowdown.where(share=0.3)
    close = Expected(high=0.002)
    limit = float(nasch_flux(0.5, 1 - 1e-9, 0.2).total)
    return [
        Claim(
            "2-4",
            "Simulation agrees with the exact flux, in all and by class",
            "all three studies",
            [
                Check.of(f"largest error over {along}", _largest_error(study, along), "", close)
                for along, study in zip(SETTINGS, (share, density, mixed), strict=True)
            ],
        ),
        Claim(
            "2",
            "The flux rises with the share, and jumps at a share of 1",
            share.size,
            [
                Check.of("least rise", share.curves("flux", "share").diff().min(), "", POSITIVE),
                Check.of("jump", share.by_seed("flux", share=1) - limit, "", Expected(low=0.002)),
            ],
        ),
        Claim(
            "4",
            "The flux falls with p",
            slowdown.size,
            [Check.of("least fall", -mixed.curves("flux", "slowdown").diff().max(), "", POSITIVE)],
        ),
    ]


def reproduce(results: Path, page: Page) -> list[Claim]:
    studies = [Study.load(results / f"hoshino_{along}", KEYS) for along in SETTINGS]
    share, density, slowdown = studies
    legend = "Lines are the exact solution, and marks are simulated."
    for number, along, study, caption in (
        (2, "share", share, "ρ = 0.5, p = 0.2"),
        (3, "density", density, "α = 0.8, p = 0.2"),
        (4, "slowdown", slowdown.where(share=0.3), "α = 0.3, ρ = 0.5"),
    ):
        text = f"Figure {number}: flux at {caption}. {legend}"
        page.figure(f"figure_{number:02}", _figure(study, along), text)
    return _headline_claims(*studies) + _other_claims(*studies)
