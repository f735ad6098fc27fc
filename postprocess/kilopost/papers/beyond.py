"""The studies that the papers point to: a figure and a table for each."""

from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from kilopost.analysis.jams import CONGESTED_KM_H
from kilopost.papers.claims import Claim, Estimate
from kilopost.papers.study import Study
from kilopost.plot import look
from kilopost.report.page import Page

SYSTEMS = {
    "half_assist": "Assist, ratio 0.5",
    "full_assist": "Assist, ratio 1",
    "acc": "ACC",
    "cacc": "CACC",
}
AUTOMATED = {
    "share": ("classes.automated.share", "%"),
    "time_gap": ("classes.automated.following.time_gap", "s"),
    "kept": ("road.restrictions", None),
}


def breakdown_minute(detectors: pd.DataFrame) -> float:
    """From when some loop is always congested, or else the run's end. Demand keeps rising, so a
    slow spell that clears again is no breakdown."""
    rows = detectors[detectors["lane"] == "all"]
    slow = (rows["speed_km_h"] < CONGESTED_KM_H).groupby(rows["end_s"]).any()
    return float(max(slow.index[~slow], default=0)) / 60


def _long_sag(directory: Path) -> Study:
    """Each system's curve starts from the runs without any."""
    keys = {name: (f"classes.car.variants.{name}.weight", "%") for name in ("none", *SYSTEMS)}
    study = Study.load(directory, keys)
    rows = study.rows.assign(
        minute=[breakdown_minute(study.sweep.run(index).detectors) for index in study.rows.index],
        share=100 - study.rows["none"],
    )
    without = rows[rows["share"] == 0].set_index("replication")["minute"]
    rows["put_off"] = rows["minute"] - rows["replication"].map(without)
    curves = [
        rows[(rows[name] > 0) | (rows["share"] == 0)].assign(curve=title)
        for name, title in SYSTEMS.items()
    ]
    return study.with_rows(pd.concat(curves))


def _automated(directory: Path) -> Study:
    study = Study.load(directory, AUTOMATED)
    names = study.rows["time_gap"].map("Time gap {:g} s".format)
    if "kept" in study.rows:
        names += study.rows["kept"].str.contains("automated").map({True: ", own lane", False: ""})
    return study.assign(curve=names)


def _figure(study: Study, measure: str, label: str, along: str) -> Figure:
    figure, (axes,) = look.panels()
    handles = study.draw_family(axes, measure, "share", "curve")
    axes.set(xlabel=along, ylabel=label)
    look.legend(figure, handles, study.values("curve"))
    return figure


def _table(study: Study, measure: str) -> pd.DataFrame:
    columns = {
        name: study.curves(measure, "share", curve=name).apply(Estimate.of, axis=1).map(str)
        for name in study.values("curve")
    }
    return pd.DataFrame(columns).rename_axis("Share (%)").reset_index()


def reproduce(results: Path, page: Page) -> list[Claim]:
    equipped, automated = "Equipped cars (%)", "Automated cars (%)"
    for name, load, measure, label, along in (
        ("long_sag", _long_sag, "put_off", "Breakdown at a sag put off by (min)", equipped),
        ("merge", _automated, "speed_km_h", "Mean speed on a road with a merge (km/h)", automated),
        ("own_lane", _automated, "outflow_veh_h", "Outflow of three lanes (veh/h)", automated),
    ):
        study = load(results / f"beyond_{name}")
        caption = f"{label}: {study.size}, with {study.sweep.runs['collisions'].sum()} collisions"
        page.figure(name, _figure(study, measure, label, along), f"{caption}.")
        table = _table(study, measure)
        page.table(table)
        page.highlights += [caption, table.to_string(index=False)]
    return []
