"""From the rows of a station's lanes to its carriageway, with no vehicle counted twice."""

import re
from collections.abc import Collection, Mapping

import numpy as np
import pandas as pd

from kilopost.analysis.loop_data import km
from kilopost.errors import InputError
from kilopost.readers.loop_file.cells import Cells
from kilopost.readers.loop_file.header import FLOW_ROLES, squash
from kilopost.text.characters import plain

KINDS = ("lane", "total", "skip")
_WORD_FOR_LANE = re.compile("lanes?|spur(en)?|fahrstreifen|streifen|車線|レーン")
_TOTAL = re.compile(
    "(all|both|(grand|sub)?totals?|tot|sum|σ|combined|overall|carriageway|crosssection"
    "|alle|beide|gesamt|summe|querschnitt|[合小総]?計|全[体部]?|両|断面)+"
)
_LANE = re.compile(
    r"[a-z]|(l|ln|no|nr|fs|第)?\d+(st|nd|rd|th)?|第?[一二三四五]|(第?[\d一二三四五])?(走行|追い?越し?)\d?"
    "|left|right|middle|cent(er|re)|inner|outer|inside|outside|nearside|offside|slow|fast|driving"
    "|passing|overtaking|climbing|merge|ramp|aux|auxiliary|(hard)?shoulder|hov|bus"
    "|link[se]r?|recht[se]r?|mitte|mittlerer?|haupt|überhol|stand|[hü]fs|登坂|[左右]|中央?|路肩"
)


def check_options(kinds: Mapping[str, str]) -> None:
    for label, kind in kinds.items():
        if kind not in KINDS:
            raise InputError(f"the lane '{label}' must be one of {', '.join(KINDS)}, not '{kind}'")


def _kind(label: str, of_station: Collection[str]) -> str | None:
    if re.fullmatch(r"\d+(?: *[-+&~] *\d+)+", label):  # `1+2` is a total unless there is a lane 3
        first, *rest = map(int, re.findall(r"\d+", label))
        within = range(first, rest[-1] + 1) if re.search("[-~]", label) else [first, *rest]
        others = (other for other in of_station if other != label)
        return "total" if all(o.isdecimal() and int(o) in within for o in others) else None
    word = _WORD_FOR_LANE.sub("", squash(label))
    if label in ("", "∑") or _TOTAL.fullmatch(word):
        return "total"
    return "lane" if _LANE.fullmatch(word) or _WORD_FOR_LANE.fullmatch(label) else None


def _is_sum(flows: pd.DataFrame, label: str) -> bool:
    """Whether a column is the sum of the others, but for rounding, wherever all are known."""
    others = flows.drop(columns=label)
    # Two lanes may well carry the same flow, but lane 0 beside one lane may be its total.
    enough = (others.sum() > 0).sum() >= (1 if label.strip("0") == "" else 2)
    close = np.allclose(flows[label], others.sum(axis=1), rtol=0.005, atol=flows.shape[1] / 2)
    return bool(enough and close)


def _doubts(rows: pd.DataFrame, given: Collection[str]) -> dict[str, str]:
    """What is unclear about the labels of one station."""
    totals = rows[rows.kind == "total"]
    flows = (totals if len(totals) else rows).pivot(index="step", columns="lane", values="flow")
    if len(totals):
        differ = (flows.max(axis=1) > flows.min(axis=1)).any()
        return (
            {flows.columns[-1]: f"and '{flows.columns[0]}' are totals that differ"}
            if differ
            else {}
        )
    doubts = dict.fromkeys(rows.lane[rows.kind.isna()], "may be a lane or a total")
    for label in flows.columns.difference(list(given)):
        if _is_sum(flows.dropna(), label):
            doubts[label] = "equals the sum of the other lanes throughout"
    return doubts


def _classified(cells: Cells, rows: pd.DataFrame, chosen: Mapping[str, str]) -> pd.DataFrame:
    """The rows that are not skipped, each with its `kind`."""
    given = {plain(label).casefold(): kind for label, kind in chosen.items()}
    if absent := given.keys() - set(rows.lane):
        raise InputError(f"no row has the lane '{min(absent)}'")
    rows = rows[rows.lane.map(given) != "skip"]
    if rows.empty:
        raise InputError("every lane is skipped")
    stations, named = [], set()
    for _, own in rows.groupby("position"):
        labels = own.lane.unique()
        kinds = {label: given.get(label) or _kind(label, labels) for label in labels}
        stations.append(own.assign(kind=own.lane.map(kinds)))
        if "" in kinds and "" not in given and len(kinds) > 1:
            for i in own.index[own.lane == ""]:
                cells.complain("lane", int(i), "is empty; write the lane, or `all` for a total")
            continue
        for label, doubt in _doubts(stations[-1], given).items():
            if label not in named:
                named.add(label)
                advice = f"say what it is: --lane '{label}=total', =lane or =skip"
                cause = f"{doubt} at {km(own.position.iloc[0])}; {advice}"
                cells.complain("lane", int(own.index[own.lane == label][0]), cause)
    cells.check()
    return pd.concat(stations)


def _times_lanes(cells: Cells, totals: pd.DataFrame) -> pd.DataFrame:
    """A station's flow that is given per lane, for all of its lanes."""
    for role in FLOW_ROLES:
        if role in cells.columns and cells.columns[role].per_lane:
            lanes = totals.get("lanes", totals.flow * np.nan)
            for i in totals.index[totals[role].notna() & ~(lanes > 0)][:1]:
                cause = "is per lane, so its row needs the number of lanes, in a column `lanes`"
                cells.complain(role, int(i), cause)
            totals = totals.assign(**{role: totals[role] * lanes})
    cells.check()
    return totals


def _with_trucks(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.assign(truck_flow=rows.truck_share * rows.flow) if "truck_share" in rows else rows


def _sum_lanes(rows: pd.DataFrame) -> pd.DataFrame:
    """A station has no flow for a period in which one of its lanes has none."""
    lanes = rows.groupby("position").lane.nunique()
    weight = rows.flow.where(rows.speed.notna(), 0)
    groups = rows.assign(weight=weight, speed=rows.speed * weight).groupby(["step", "position"])
    flows = [name for name in FLOW_ROLES if name in rows]
    sums = groups[[*flows, "speed", "weight"]].sum()
    sums["lanes"] = sums.index.get_level_values("position").map(lanes.to_dict())
    for name in flows:
        sums[name] = sums[name].where(groups[name].count() == sums.lanes)
    return sums.assign(speed=sums.speed / sums.weight.where(sums.weight > 0)).reset_index()


def carriageway(cells: Cells, rows: pd.DataFrame, kinds: Mapping[str, str]) -> pd.DataFrame:
    """A row per station and period: a station's own totals, or else the sum of its lanes."""
    if "lane" not in cells.columns and not kinds:
        return _with_trucks(_times_lanes(cells, rows))
    rows = _classified(cells, rows, kinds)
    totals = rows[rows.kind == "total"].sort_values("flow")
    totals = _times_lanes(cells, totals.drop_duplicates(["step", "position"]))
    lanes = rows[~rows.position.isin(totals.position)]
    parts = [_with_trucks(totals), *([_sum_lanes(_with_trucks(lanes))] if len(lanes) else [])]
    return pd.concat([part for part in parts if len(part)])
