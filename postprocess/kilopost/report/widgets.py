"""The data that the page's scripts draw. A view or a line is shown `when` each choice has one of
the listed options.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from kilopost.overview import Overview, Window
from kilopost.plot import look
from kilopost.plot.drawing import Drawing

Data = dict[str, Any]


def panel(speeds: look.SpeedMap, top: float, title: str = "", *, signed: bool = False) -> Data:
    edges = {"times": speeds.times, "positions": speeds.positions}
    return edges | {"speeds": speeds.speeds.T.round(), "top": top, "title": title, "signed": signed}


def view(when: Mapping[str, str], panels: Sequence[Data], note: str = "", road: int = 0) -> Data:
    options = {choice: [option] for choice, option in when.items()}
    return {"when": options, "panels": panels, "note": note, "road": road}


def maps(views: Sequence[Data], drawings: Sequence[Drawing], clock: float | None) -> Data:
    """The first view sets the extent of all."""
    roads = [drawing.for_script() for drawing in drawings]
    return {"kind": "maps", "views": views, "roads": roads, "clock": clock}


def line(name: str, rows: pd.DataFrame, columns: Sequence[str], **when: Sequence[str]) -> Data:
    values = [rows[column].to_numpy(dtype=float).round(1) for column in columns]
    return {"when": when, "name": name, "times": rows.time_s.to_numpy(), "values": values}


def series(lines: Sequence[Data], labels: Sequence[str], clock: float | None) -> Data:
    return {"kind": "series", "lines": lines, "labels": labels, "clock": clock}


def _steps(values: Any, order: int = 1) -> Any:
    """Differences are small numbers, which pack well."""
    return np.diff(np.round(values).astype(np.int64), order, prepend=[0] * order)


def record(
    name: str, overview: Overview, drawing: Drawing, window: Window, rows: pd.DataFrame
) -> Data:
    """Trajectories, as each vehicle's unbroken runs of frames."""
    times = np.unique(rows.time_s)
    every = float(np.diff(times).min()) if len(times) > 1 else window.every_s
    rows = rows.sort_values(["id", "time_s"])
    ids, places = rows.id.to_numpy(), rows.position_m.to_numpy()
    frames = ((rows.time_s.to_numpy() - times[0]) / every).round().astype(int)
    goes_on = (np.diff(ids) == 0) & (np.diff(frames) == 1) & (np.diff(places) >= 0)
    firsts = np.flatnonzero(np.r_[True, ~goes_on])
    lengths = {each["name"]: each["length_m"] for each in overview.road["classes"]}
    classes = list(rows["class"].cat.categories)
    return {
        "name": name,
        "road": drawing.for_script(),
        "stretch": [window.from_m, window.to_m],
        "span": [times[0], times[-1]],
        "every": every,
        "classes": [{"name": each, "length": lengths.get(each, 4.5)} for each in classes],
        "runs": {
            "ids": ids[firsts],
            "classes": rows["class"].cat.codes.to_numpy()[firsts],
            "frames": frames[firsts],
            "starts": np.r_[firsts, len(rows)],
        },
        "decimetres": _steps(10 * places, 2),
        "speeds": _steps(3.6 * rows.speed_m_s),
        "tracks": _steps(overview.road.tracks(rows.lane, rows.position_m)),
        "queues": _queues(overview, window),
    }


def _queues(overview: Overview, window: Window) -> list[Data]:
    if (rows := overview.queues) is None:
        return []
    ramps = overview.road["on_ramps"] + overview.road["off_ramps"]
    places = {ramp["name"]: ramp["at_m"] for ramp in ramps} | {"start": overview.whole.from_m}
    return [
        {
            "at": places[name],
            "times": own.time_s.to_numpy(),
            "vehicles": own.vehicles.to_numpy().round(),
        }
        for name, own in rows.groupby("queue")
        if window.from_m <= places.get(name, np.nan) <= window.to_m
    ]


def replay(records: Sequence[Data], overview: Overview, window: Window, command: str) -> Data:
    """It opens at the overview's worst jam. `command` replays any other window."""
    place, time = overview.thickest(window)
    return {
        "kind": "replay",
        "records": records,
        "opening": {"place": place, "time": time},
        "clock": overview.clock,
        "command": command,
    }
