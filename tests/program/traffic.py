"""Builds scenarios for the tests of the engine, and checks what must hold on every road."""

from pathlib import Path

import numpy as np

CELL = 7.5  # m, the default
EVERYTHING = {"final_state": True, "trips": True}


def scenario(road, classes, duration, step=0.1, warmup=0, **rest):
    """Bare numbers are SI. One class may stand for `{"car": that class}`."""
    return {
        "format": 1,
        "time": {"step": step, "duration": duration, "warmup": warmup},
        "road": road,
        "classes": {"car": classes} if "following" in classes else classes,
        **rest,
    }


def ring(length, lanes=1, **rest):
    return {"length": length, "lanes": lanes, "boundary": "ring", **rest}


def stretch(length, lanes=1, **rest):
    return {"length": length, "lanes": lanes, **rest}


def between(start, end, /, **rest):
    return {"from": start, "to": end, **rest}


def model(name, **parameters):
    return {"model": name, **parameters}


def driver(following, lane_change=None, **keys):
    """A class. A model is given by its name, or by `model`."""
    models = {"following": following, "lane_change": lane_change}
    return {k: model(m) if isinstance(m, str) else m for k, m in models.items() if m} | keys


def mix(**classes):
    """Equal shares."""
    shares = [1 / len(classes)] * (len(classes) - 1) + ["rest"]
    pairs = zip(classes.items(), shares, strict=True)
    return {name: keys | {"share": share} for (name, keys), share in pairs}


def cast(**classes):
    """Classes for `placed` vehicles. Only the first has a share, and so comes with any inflow."""
    return {name: keys | {"share": int(i == 0)} for i, (name, keys) in enumerate(classes.items())}


def uniform(low, high):
    return {"uniform": [low, high]}


def flow(veh_h, **rest):
    return {"flow": f"{veh_h} veh/h", **rest}


def save_csv(folder, header, rows):
    path = Path(folder) / f"table{len(list(Path(folder).glob('table*.csv')))}.csv"
    lines = [header, *(",".join(map(str, row)) for row in rows)]
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")
    return str(path)


def placed(kilopost, vehicles):
    """`initial` for rows of (class, lane, position, speed). The ids count from 0."""
    rows = [(index, *vehicle) for index, vehicle in enumerate(vehicles)]
    return {"file": save_csv(kilopost.folder, "id,class,lane,position_m,speed_m_s", rows)}


def replaying(kilopost, points, **keys):
    """A class that drives the speeds in rows of (time, speed)."""
    return driver(
        model("replay", file=save_csv(kilopost.folder, "time_s,speed_m_s", points)), **keys
    )


def histories(result, *columns):
    """For each column of the trajectories, an array [record, vehicle by id]; NaN when absent.

    Records of an empty road are left out.
    """
    table = result.table("trajectories")
    return [table.pivot(index="time_s", columns="id", values=name).to_numpy() for name in columns]


def loop(result, name, lane="all", after=0):
    """One detector's rows."""
    table = result.table("detectors")
    return table[(table.detector == name) & (table.lane == lane) & (table.begin_s >= after)]


def assert_conserved(result):
    """The counts balance in every class, and agree with the trips and the final state."""
    summary = result.summary
    for part in (summary, *summary["classes"].values()):
        n = part["vehicles"]
        assert n["initial"] + n["entered"] == n["exited"] + n["on_road"]
        assert n["demanded"] == n["entered"] + n["waiting"]
        assert min(n.values()) >= 0
    state = result.table("final_state")
    trips = result.table("trips") if "trips.csv" in result.contents() else state[:0]
    for name, part in summary["classes"].items():
        assert (state["class"] == name).sum() == part["vehicles"]["on_road"]
        assert (trips["class"] == name).sum() == part["vehicles"]["exited"]
    ids = [*state.id, *trips.id]
    assert len(set(ids)) == len(ids)
    assert len(result.table("collisions")) == summary["collisions"]
    for _, lane in state.groupby("lane"):
        assert np.all(np.diff(lane.position_m) > 0)
    assert (state.speed_m_s >= 0).all()


def assert_continuous_paths(result, every, circumference=None):
    """Between records, nobody vanishes, reverses, or outruns its own speeds."""
    position, speed = histories(result, "position_m", "speed_m_s")
    present = ~np.isnan(position)
    assert np.all(np.abs(np.diff(present.astype(int), axis=0, prepend=0, append=0)).sum(0) == 2)
    moved = np.diff(position, axis=0)
    if circumference:
        moved %= circumference
    both = ~np.isnan(moved)
    assert moved[both].min() >= 0
    peak = np.maximum(speed[1:], speed[:-1]) + 1.5 * every  # 3 m/s2 for half of the time
    assert np.all(moved[both] <= peak[both] * every)
