"""Kuroyanagi: added acceleration at a sag, figures 3 to 6."""

from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from kilopost.papers.claims import NEGATIVE, POSITIVE, SLIGHT, Check, Claim, Estimate, Expected
from kilopost.papers.study import Study, percent_change, slopes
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
# At 50 km/h, the least at which cars enter, a minute has 16 of them.
PAUSED_COUNT = 15
HUNDREDS, FEW_SECONDS = Expected(100, 1000), Expected(1, 10)


def _against_ratio(study: Study, measure: str) -> Figure:
    figure, (axes,) = look.panels()
    handles = study.draw_family(axes, measure, "ratio", "share")
    axes.set(xlabel="Control ratio", ylabel=LABELS[measure])
    look.legend(figure, handles, [f"{s:g} %" for s in study.values("share")], "Penetration")
    return figure


def _loop_rows(study: Study) -> pd.DataFrame:
    """Those of all runs, with the run's index."""
    tables = {index: study.sweep.run(index).detectors for index in study.rows.index}
    rows: pd.DataFrame = pd.concat(tables, names=["run", None]).reset_index("run")
    return rows[rows["lane"] == "all"]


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


def _days(study: Study) -> float:
    return study.sweep.first_scenario.number("time.duration") / DAY_S


def _grid_claims(study: Study) -> list[Claim]:
    """With every car fully assisted the road is level by equation 4, so that point is left out."""
    rows = study.rows
    study = study.with_rows(rows[(rows["ratio"] < 1) | (rows["share"] < 100)])
    assisted = study.where(ratio=(0.01, 1))

    def trends(measure: str, unit: str, expected: Expected) -> list[Check]:
        by_ratio = study.each("share", slopes, measure, "ratio")
        by_share = assisted.each("ratio", slopes, measure, "share")
        return [
            Check.in_cells("per 0.1 of ratio", 0.1 * by_ratio, unit, expected),
            Check.in_cells("per 10 % of penetration", 10 * by_share, unit, expected),
        ]

    def gain(measure: str) -> pd.DataFrame:
        return assisted.curves(measure, "ratio", "share") - study.by_seed(measure, ratio=0)

    small = [
        Check.in_cells(
            "count", gain(COUNT) / _days(study), "veh/day", Expected(high=HUNDREDS.high)
        ),
        Check.in_cells("time saved", -gain(TIME), "s", Expected(high=FEW_SECONDS.high)),
    ]
    counts, times = trends(COUNT, "veh", POSITIVE), trends(TIME, "s", NEGATIVE)
    return [
        Claim("3", "The count at 5 kp rises with ratio and penetration", study.size, counts),
        Claim("4", "Travel time falls with ratio and penetration", study.size, times),
        Claim("3, 4", "The gains are small at every ratio and penetration", study.size, small),
    ]


def _gains(study: Study) -> list[Check]:
    def gain(measure: str) -> pd.Series:
        return study.by_seed(measure, ratio=0.5) - study.by_seed(measure, ratio=0)

    return [
        Check.of("count", gain(COUNT) / _days(study), "veh/day", HUNDREDS),
        Check.of("time saved", -gain(TIME), "s", FEW_SECONDS),
    ]


def _point_claims(study: Study) -> list[Claim]:
    """What the drivers were calibrated to, on other seeds."""
    dense, speed = (study.curves(measure, "ratio") for measure in ("dense", "speed"))
    rarer, faster = dense.iloc[1] - dense.iloc[0], percent_change(speed.iloc[1], speed.iloc[0])
    states = [
        Check.of(f"periods over {DENSE_VEH_KM} veh/km", rarer, "points", NEGATIVE),
        Check.of("speed", faster, "%", Expected(0, SLIGHT)),
    ]
    paused = Check.of(
        "minutes with a pause", study.by_seed("paused", ratio=0), "%", Expected(0, 50)
    )
    return [
        Claim(figures, statement, study.size, checks, fitted=True)
        for figures, statement, checks in (
            (
                "3, 4",
                "At ratio 0.5 and 50 %, the gain is hundreds of vehicles and a few seconds",
                _gains(study),
            ),
            ("5, 6", "There, dense states at 4 kp are rarer and speeds slightly higher", states),
            ("", "Jams now and then reach 0 kp, and pause the entry", [paused]),
        )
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
    loops = _loop_rows(point)
    states, entry = (loops[loops["detector"] == name] for name in ("4kp", "entry"))
    for number, (ratio, title) in enumerate(TITLES.items(), start=5):
        own = states[states["run"].isin(point.where(ratio=ratio).rows.index)]
        text = f"Figure {number}: five-minute states at 4 kp. Dense ones lie right of the dots."
        page.figure(f"figure_{number:02}", _flow_density(own, states, title), text)
    states = states.assign(dense=100.0 * (states["density_veh_km"] > DENSE_VEH_KM))
    means = states.groupby("run")[["dense", "count", "flow_veh_h", "density_veh_km"]].mean()
    point = point.assign(
        dense=means["dense"],
        speed=means["flow_veh_h"] / means["density_veh_km"],
        paused=100 * (entry["count"] < PAUSED_COUNT).groupby(entry["run"]).mean(),
    )
    page.table(_point_table(point), point.size)
    sluggish = Study.load(results / "kuroyanagi_sluggish", KEYS)
    found = "; ".join(f"{gain.label} {gain.estimate} {gain.unit}" for gain in _gains(sluggish))
    page.highlights.append(f"With the drivers of sag_sluggish.yaml ({sluggish.size}): {found}")
    page.note(page.highlights[-1])
    return _grid_claims(grid) + _point_claims(point)
