"""From the rows of a station's lanes to its carriageway, with no vehicle counted twice."""

import re
from collections.abc import Collection, Mapping

import numpy as np
import pandas as pd

from kilopost.analysis.loop_data import Posts
from kilopost.errors import InputError
from kilopost.readers.loop_file.form import LoopFormat
from kilopost.readers.loop_file.log import Log
from kilopost.readers.loop_file.roles import FLOW_ROLES, squash
from kilopost.text.characters import plain

FASTER_KM_H = 3  # by which the first lane must beat the last to be taken for the fast one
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
    "|rushhour|tidalflow"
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


def classified(
    rows: pd.DataFrame, chosen: Mapping[str, str], posts: Posts, log: Log
) -> pd.DataFrame:
    """The rows that are not skipped, each with its `kind`."""
    given = {plain(label).casefold(): kind for label, kind in chosen.items()}
    if absent := given.keys() - set(rows.lane.unique()):
        raise InputError(f"no row has the lane '{min(absent)}'")
    rows = rows[rows.lane.map(given) != "skip"]
    if rows.empty:
        raise InputError("every lane is skipped")
    stations, named = [], set()
    for _, own in rows.groupby("site"):
        labels = own.lane.unique()
        kinds = {label: given.get(label) or _kind(label, labels) for label in labels}
        stations.append(own.assign(kind=own.lane.map(kinds)))
        if "" in kinds and "" not in given and len(kinds) > 1:
            log.complain(
                own[own.lane == ""], "lane", "is empty; write the lane, or `all` for a total"
            )
            continue
        is_sure = log.by_publisher(own).all() and None not in kinds.values()
        for label, doubt in ({} if is_sure else _doubts(stations[-1], given)).items():
            if label not in named:
                named.add(label)
                advice = f"say what it is: --lane '{label}=total', =lane or =skip"
                cause = f"{doubt} at {posts.label(own.position.iloc[0])}; {advice}"
                log.complain(own[own.lane == label].head(1), "lane", cause)
    log.check()
    return pd.concat(stations)


def as_totals(totals: pd.DataFrame, log: Log) -> pd.DataFrame:
    """Rows of whole stations, with flows per lane and shares of trucks turned into flows."""
    for role in (role for role in FLOW_ROLES if f"{role}_per_lane" in totals):
        per_lane = totals[f"{role}_per_lane"]
        cause = "is per lane, so its row needs the number of lanes, in a column `lanes`"
        log.complain(totals[per_lane & ~(totals.lanes > 0)].head(1), role, cause)
        totals = totals.assign(**{role: totals[role].mask(per_lane, totals[role] * totals.lanes)})
    log.check()
    return _with_trucks(totals)


def _with_trucks(rows: pd.DataFrame) -> pd.DataFrame:
    if "truck_share" not in rows:
        return rows
    return rows.assign(
        truck_flow=(rows.truck_share * rows.flow).fillna(rows.get("truck_flow", np.nan))
    )


def _sum_lanes(rows: pd.DataFrame) -> pd.DataFrame:
    """A station has no flow for a period in which one of its lanes has none."""
    lanes = rows.groupby("site").lane.nunique()
    is_counted = rows.site.isin(rows.site[rows.flow.notna()].unique())
    weight = rows.flow.where(is_counted, 1).where(rows.speed.notna(), 0)
    groups = rows.assign(weight=weight, speed=rows.speed * weight).groupby(["step", "site"])
    flows = [name for name in FLOW_ROLES if name in rows]
    sums = groups[[*flows, "speed", "weight"]].sum()
    sums["lanes"] = sums.index.get_level_values("site").map(lanes.to_dict())
    for name in flows:
        sums[name] = sums[name].where(groups[name].count() == sums.lanes)
    weight = sums.pop("weight")
    return sums.assign(speed=sums.speed / weight.where(weight > 0))


def carriageway(rows: pd.DataFrame, log: Log) -> pd.DataFrame:
    """A row per station and period: a station's own totals, or else the sum of its lanes."""
    totals = rows[rows.kind == "total"].sort_values("flow").drop_duplicates(["step", "site"])
    totals = as_totals(totals, log).set_index(["step", "site"])
    sums = _sum_lanes(_with_trucks(rows[rows.kind != "total"]))
    whole = totals.reindex(index=totals.index.union(sums.index), columns=sums.columns)
    for name in sums:
        has_own = whole[name].notna().groupby("site").transform("any")
        whole[name] = whole[name].where(has_own, sums[name].reindex(whole.index))
    return whole.reset_index()


def from_slow_side(rows: pd.DataFrame, form: LoopFormat, log: Log) -> pd.DataFrame:
    """The rows of single lanes, each with its `rank` from 0 on the slow side.

    Lanes that have names instead of numbers are ranked by their mean speeds.
    """
    rows = rows[rows.kind == "lane"]
    lanes = (
        rows.assign(speed=rows.speed.mask(rows.flow == 0))
        .groupby(["site", "lane"])
        .speed.mean()
        .reset_index()
    )
    digits = lanes.lane.str.extract(r"^(?![\d第].*[走追])\D*(\d+)[a-z車線]*$")[0].astype(float)
    is_numbered = digits.notna().groupby(lanes.site).transform("all")
    ends = lanes[is_numbered].assign(number=digits).sort_values("number").groupby("site").speed
    lead = (ends.first(skipna=False) - ends.last(skipna=False))[ends.size() > 1].dropna()
    side = form.lane_one or next((s for o in log.origins if (s := o.habits.lane_one)), None)
    if side is None and len(lead) and lead.median() > FASTER_KM_H:
        side = "fast"
        log.note(
            "the first lane is the fastest, so lanes count from the fast side (see --lane-one)"
        )
    order = (-digits if side == "fast" else digits).where(is_numbered, lanes.speed)
    lanes["rank"] = order.groupby(lanes.site).rank(method="first") - 1
    known = lanes[order.notna().groupby(lanes.site).transform("all")]
    return rows.merge(known[["site", "lane", "rank"]], on=["site", "lane"])
