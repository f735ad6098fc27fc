"""Kuroyanagi: added acceleration at a sag, figures 3 to 6."""

from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from kilopost.papers.claims import NEGATIVE, POSITIVE, Check, Claim, Estimate, Expected
from kilopost.papers.study import Study, slopes
from kilopost.plot import look
from kilopost.plot.digest import SAMPLE_ROWS
from kilopost.report.page import Page
from kilopost.units import DAY_S

KEYS = {"ratio": ("classes.equipped.assist.ratio", ""), "share": ("classes.equipped.share", "%")}
COUNT, TIME = "detectors.5kp.count", "travel_time_s"
LABELS = {COUNT: "Count at 5 kp (veh)", TIME: "Travel time (s)"}
TITLES = {0: "Without the system", 0.5: "Ratio 0.5, penetration 50 %"}
# Entry at 45 m gaps makes 20 veh/km; this is a quarter more.
DENSE_VEH_KM = 25


def _against_ratio(study: Study, measure: str) -> Figure:
    figure, (axes,) = look.panels()
    handles = study.draw_family(axes, measure, "ratio", "share")
    axes.set(xlabel="Control ratio", ylabel=LABELS[measure])
    look.legend(figure, handles, [f"{s:g} %" for s in study.values("share")], "Penetration")
    return figure


def _states(study: Study) -> pd.DataFrame:
    """The five-minute rows at 4 kp of all runs, with the run's index."""
    tables = {index: study.sweep.run(index).detectors for index in study.rows.index}
    rows: pd.DataFrame = pd.concat(tables, names=["run", None]).reset_index("run")
    return rows[(rows["detector"] == "4kp") & (rows["lane"] == "all")]


def _flow_density(states: pd.DataFrame, every: pd.DataFrame, title: str) -> Figure:
    figure, (axes,) = look.panels()
    shown = states.sample(min(len(states), SAMPLE_ROWS), random_state=0)
    axes.scatter(shown["density_veh_km"], shown["count"], s=8, lw=0, alpha=0.4, rasterized=True)
    axes.axvline(DENSE_VEH_KM, color="grey", ls=":")
    axes.set(title=title, xlabel="Density (veh/km)", ylabel="Count (veh/5 min)")
    axes.set_xlim(0, 1.05 * look.top_of(every["density_veh_km"]))
    axes.set_ylim(0, 1.05 * look.top_of(every["count"]))
    axes.grid(alpha=0.3)
    return figure


def _trend_claims(study: Study) -> list[Claim]:
    def trends(measure: str, unit: str, expected: Expected) -> list[Check]:
        by_ratio = slopes(study.curves(measure, "ratio"))
        by_share = slopes(study.curves(measure, "share", ratio=(0.01, 1)))
        return [
            Check.of("per 0.1 of ratio", 0.1 * by_ratio, unit, expected),
            Check.of("per 10 % of penetration", 10 * by_share, unit, expected),
        ]

    collisions = Estimate.exact(float(study.rows["collisions"].sum()))
    return [
        Claim(
            "3",
            "The count at 5 kp rises with ratio and penetration",
            study.size,
            trends(COUNT, "veh", POSITIVE),
        ),
        Claim(
            "4",
            "Travel time falls with ratio and penetration",
            study.size,
            trends(TIME, "s", NEGATIVE),
        ),
        Claim(
            "",
            "The ten screened sets do not collide",
            study.size,
            [Check("collisions", collisions, "", Expected(high=1))],
        ),
    ]


def _point_claims(study: Study) -> list[Claim]:
    def gain(measure: str) -> pd.Series:
        return study.by_seed(measure, ratio=0.5) - study.by_seed(measure, ratio=0)

    days = study.sweep.first_scenario.number("time.duration") / DAY_S
    return [
        Claim(
            "3, 4",
            "The gains are small: hundreds of vehicles a day, and a few seconds",
            study.size,
            [
                Check.of("count", gain(COUNT) / days, "veh/day", Expected(100, 1000)),
                Check.of("time saved", -gain(TIME), "s", Expected(1, 10)),
            ],
        ),
        Claim(
            "5, 6",
            "At ratio 0.5 and penetration 50 %, dense states at 4 kp are rarer and speeds higher",
            study.size,
            [
                Check.of(f"periods over {DENSE_VEH_KM} veh/km", gain("dense"), "points", NEGATIVE),
                Check.of("speed", gain("speed"), "km/h", POSITIVE),
            ],
        ),
    ]


def _point_table(study: Study) -> pd.DataFrame:
    measures = LABELS | {
        "dense": f"Periods over {DENSE_VEH_KM} veh/km at 4 kp (%)",
        "speed": "Speed at 4 kp (km/h)",
        "collisions": "Collisions",
    }
    columns = {
        title: [str(Estimate.of(study.by_seed(name, ratio=ratio))) for name in measures]
        for ratio, title in TITLES.items()
    }
    return pd.DataFrame({"Mean of a run": list(measures.values())} | columns)


def reproduce(results: Path, page: Page) -> list[Claim]:
    grid = Study.load(results / "kuroyanagi_assist", KEYS)
    point = Study.load(results / "kuroyanagi_detector", KEYS)
    page.figure("figure_03", _against_ratio(grid, COUNT), "Figure 3: the count of a run.")
    page.figure("figure_04", _against_ratio(grid, TIME), "Figure 4: the time from 0 to 5 kp.")
    states = _states(point)
    for number, (ratio, title) in enumerate(TITLES.items(), start=5):
        own = states[states["run"].isin(point.where(ratio=ratio).rows.index)]
        text = f"Figure {number}: five-minute states at 4 kp. Dense ones lie right of the dots."
        page.figure(f"figure_{number:02}", _flow_density(own, states, title), text)
    states = states.assign(dense=100.0 * (states["density_veh_km"] > DENSE_VEH_KM))
    means = states.groupby("run")[["dense", "count", "flow_veh_h", "density_veh_km"]].mean()
    point = point.assign(dense=means["dense"], speed=means["flow_veh_h"] / means["density_veh_km"])
    page.table(_point_table(point), point.size)
    return _trend_claims(grid) + _point_claims(point)
