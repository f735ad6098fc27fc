"""Simulates a run again, to record what it did not keep. Its traffic is the same, byte for byte."""

import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from kilopost import launch
from kilopost.errors import SimulationError, SimulationWarning
from kilopost.results import Run, Sweep

QUICK_CORE_SECONDS = 20.0  # a report simulates no more than this unasked, for one purpose
USUAL_UPDATES_PER_SECOND = 1e7


class OtherTrafficError(SimulationError):
    """Today's simulator does not repeat the run."""


def has_simulator() -> bool:
    try:
        launch.find_binary()
    except SimulationError:
        return False
    return True


def is_quick(run: Run, until_s: float) -> bool:
    """Whether the run can be repeated up to that time while someone waits for a report."""
    if not (run.has("run") and run.has("summary") and has_simulator()):
        return False
    info = run.info
    cores = info.get("ranks_used", info["ranks"]) * info.get("threads_used", info["threads"])
    rate = max((info.get("updates_per_second") or 0) / cores, USUAL_UPDATES_PER_SECOND)
    share = until_s / run.scenario.number("time.duration")
    return bool(share * run.summary["updates"] / rate <= QUICK_CORE_SECONDS)


def _require_same_traffic(run: Run, again: Run) -> None:
    """Rows are written in the order of time, so the shorter table must start the longer."""
    for name in ("detectors.csv", "trips.csv", "queues.csv", "collisions.csv"):
        if not ((run.directory / name).exists() and (again.directory / name).exists()):
            continue
        with (run.directory / name).open("rb") as old, (again.directory / name).open("rb") as new:
            if old.readline() != new.readline():
                continue  # an earlier release wrote other columns
            while (was := old.read(1 << 20)) and (now := new.read(1 << 20)):
                if was[: len(now)] != now[: len(was)]:
                    raise OtherTrafficError(
                        f"simulating {run.directory} again gives another {name}: it was edited, "
                        "or made under other traffic rules. Run its scenario.yaml into a new folder"
                    )
    rules = run.info.get("rules", {}) if run.has("run") else {}
    if changed := [n for n, now in again.info["rules"].items() if rules.get(n, now) != now]:
        raise OtherTrafficError(
            f"{run.directory} was made under other traffic rules ({', '.join(changed)}). "
            "Run its scenario.yaml into a new folder"
        )


def rerun(
    run: Run, folder: Path, outputs: Mapping[str, Any], until_s: float, ranks: int = 1
) -> Run:
    """`outputs` are keys of the scenario's `output`. Raises OtherTrafficError."""
    spared = {"field": None, "trajectories": None, "final_state": False}
    overrides = {f"output.{key}": value for key, value in {**spared, **outputs}.items()}
    stops = until_s < run.scenario.number("time.duration")
    with warnings.catch_warnings(action="ignore", category=SimulationWarning):
        again = launch.run(
            run.directory / "scenario.yaml",
            folder,
            overrides,
            ranks=ranks,
            options=["--stop-at", f"{until_s:.15g} s"] if stops else [],
        )
    _require_same_traffic(run, again)
    return again


def run_of(sweep: Sweep, index: int, folder: Path) -> Run:
    """A sweep's run with its own files: those that were kept, or else new ones in `folder`."""
    kept = sweep.run(index)
    if kept.has("summary"):
        return kept
    options = ["--keep-outputs", "--shard", f"{index}/{len(sweep.runs)}"]
    with warnings.catch_warnings(action="ignore", category=SimulationWarning):
        launch.sweep(sweep.directory / "study.yaml", folder, options=options)
    again = Run(folder / "runs" / str(index))
    if any(again.summary[key] != sweep.runs[key][index] for key in ("updates", "lane_changes")):
        raise OtherTrafficError(
            f"run {index} of {sweep.directory} gives other numbers today: it was made under other "
            "traffic rules. Sweep its study.yaml into a new folder"
        )
    return again
