"""Small scenarios, and ways to watch a running job, for the tests of commands and files."""

import time
from pathlib import Path

from traffic import driver, flow, scenario, stretch

IDM = {"model": "idm", "desired_speed": {"normal": ["108 km/h", "10 km/h"]}}
EVERY_OUTPUT = {
    "final_state": True,
    "trips": True,
    "travel_times": [{"from": "1.5 km", "to": "3 km"}],
    "field": {"dx": "500 m", "dt": "20 s"},
    "trajectories": {"every": "2 s", "sample": 0.2},
}
RAMP = {"name": "north", "at": 200, "merge_length": 200, "inflow": flow(300)}
MERGE = scenario(stretch(1000, on_ramps=[RAMP]), driver("idm", "mobil"), 30, inflow=flow(600))


def open_road(duration="5 min", **changes):
    """Five kilometres of one lane, with every output."""
    return {
        "format": 1,
        "seed": 7,
        "time": {"step": "0.1 s", "duration": duration},
        "road": {"length": "5 km", "lanes": 1, "boundary": "open"},
        "classes": {
            "car": {"share": "rest", "following": IDM},
            "truck": {"share": 0.2, "length": "12 m", "following": IDM},
        },
        "initial": {"density": "10 veh/km", "speed": "25 m/s"},
        "inflow": {"flow": "1200 veh/h", "arrivals": "poisson"},
        "detectors": [
            {"name": "middle", "at": "2.5 km", "period": "30 s"},
            {"every": "1 km", "period": "7 s"},
        ],
        "output": EVERY_OUTPUT,
    } | changes


def ring(vehicles=50, duration="1 min", **changes):
    """One lane with a vehicle on every 50 m, and no output beyond the summary."""
    return {
        "format": 1,
        "seed": 7,
        "time": {"step": "0.1 s", "duration": duration},
        "road": {"length": f"{vehicles * 50} m", "lanes": 1, "boundary": "ring"},
        "classes": {"car": {"share": 1, "following": IDM}},
        "initial": {"count": vehicles, "speed": "20 m/s"},
    } | changes


def wait_until(condition, process, timeout_s=60):
    """True once the condition holds; False if the process ends first."""
    deadline = time.monotonic() + timeout_s
    while not condition():
        assert time.monotonic() < deadline, f"{process.args} made no progress"
        if process.poll() is not None:
            return False
        time.sleep(0.002)
    return True


def ranks_of(launcher):
    """The process ids of the ranks that a running mpirun has started."""

    def descendants(pid):
        for listing in Path(f"/proc/{pid}/task").glob("*/children"):
            for child in map(int, listing.read_text().split()):
                yield child
                yield from descendants(child)

    return [
        pid
        for pid in descendants(launcher.pid)
        if Path(f"/proc/{pid}/comm").read_text().strip() == "kilopost"
    ]


def files_in(folder):
    """The bytes of every file under a folder, by relative path."""
    return {
        str(path.relative_to(folder)): path.read_bytes()
        for path in folder.rglob("*")
        if path.is_file()
    }
