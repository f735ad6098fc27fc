"""Plans a scaling study in its folder, runs it and checks it."""

import json
import shutil
import sys
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path

from kilopost import InputError, Scaling, SimulationError
from kilopost.report import write_report
from kilopost.results import FORMAT
from kilopost.scaling import PLAN, Shape
from kilopost.scaling.machines import ALONE, USE_ALL, local_cores, queue, set_flags, simulate
from kilopost.text.quantities import split_quantity


def times(length: str, factor: int) -> str:
    """`250 km` times four is `1000 km`."""
    number, unit = split_quantity(length) or (-1, "")
    if number < 0:
        raise InputError(f"'{length}' is not a length such as 1000km or '50000 cells'")
    return f"{number * factor:.15g} {unit}".strip()


@dataclass
class Plan:
    """What scaling.json records."""

    scenario: str
    shapes: list[Shape]
    repeats: int = 3
    machine: str = "local"
    weak: str | None = None
    start_in: str | None = None
    overrides: list[str] = field(default_factory=list)
    options: list[str] = field(default_factory=list)
    denoise: bool = False

    def settings(self, shape: Shape) -> list[str]:
        weak = [f"road.length={times(self.weak, shape.cores)}"] if self.weak else []
        return set_flags(*self.overrides, *weak)

    def start_settings(self) -> list[str]:
        """For a road as long as `start_in`, whose state after a second is every run's start."""
        return self.settings(ALONE) + set_flags(
            f"road.length={self.start_in}",
            "road.boundary=open",
            "time={duration: 1 s}",
            "output={final_state: true}",
            "detectors=null",
            "inflow=null",
        )


class Study:
    def __init__(self, plan: Plan, folder: Path, existing: str | None = None) -> None:
        """`existing` is what to do with a study that is there: "resume" or "overwrite"."""
        self.plan = plan
        self.folder = folder.absolute()
        simulate(ALONE, ["check", plan.scenario, *plan.settings(plan.shapes[0])])
        if plan.start_in:
            simulate(ALONE, ["check", plan.scenario, *plan.start_settings()])
        if Scaling.is_in(folder):
            self._take_over(Scaling(folder), existing)
        elif any((folder / name).exists() for name in ("runs", "start", "run.json", "sweep.json")):
            raise InputError(f"{folder} holds other results; choose another folder")
        record = {"format": FORMAT} | asdict(plan)
        record["shapes"] = [shape._asdict() for shape in plan.shapes]
        record["local_cores"] = local_cores() if plan.machine == "local" else None
        folder.mkdir(parents=True, exist_ok=True)
        draft = folder / f"{PLAN}.part"
        draft.write_text(json.dumps(record, indent=2) + "\n")
        draft.replace(folder / PLAN)
        if plan.start_in:
            output = ["-o", str(self.folder / "start"), "--overwrite", "--quiet"]
            simulate(ALONE, ["run", plan.scenario, *output, *plan.start_settings()])

    def _take_over(self, old: Scaling, existing: str | None) -> None:
        if existing == "overwrite":
            for shape in old.shapes:
                for repeat in range(1, old.repeats + 1):
                    shutil.rmtree(old.run(shape, repeat).directory, ignore_errors=True)
                self._timings(shape).unlink(missing_ok=True)
            for name in ("scaling.csv", "report.html"):
                (old.directory / name).unlink(missing_ok=True)
            return
        if existing != "resume":
            raise InputError(
                f"{old.directory} already holds a scaling study; choose another folder, or give "
                "--overwrite or --resume"
            )
        for key, value in asdict(self.plan).items():
            if key not in ("shapes", "repeats") and (value or None) != (old.plan.get(key) or None):
                raise InputError(
                    f"{old.directory} holds a different study: {key} was {old.plan.get(key)}"
                )
        self.plan.shapes = list(dict.fromkeys([*old.shapes, *self.plan.shapes]))
        self.plan.repeats = max(self.plan.repeats, old.repeats)

    def _timings(self, shape: Shape) -> Path:
        return self.folder / "runs" / f"{shape}.timings"

    def _options(self, shape: Shape) -> list[str]:
        words = ["--overwrite", "--quiet", USE_ALL, *self.plan.settings(shape), *self.plan.options]
        if self.plan.start_in:
            start = {"file": str(self.folder / "start" / "final_state.csv")}
            words += set_flags(f"initial={json.dumps(start, ensure_ascii=False)}")
        return words

    def run_here(self) -> None:
        """Shapes take turns, so that a machine's slow spell does not fall on one of them."""
        results = Scaling(self.folder)
        for repeat in range(1, self.plan.repeats + 1):
            for shape in self.plan.shapes:
                run = results.run(shape, repeat)
                if run.has("summary"):
                    continue
                simulate(
                    shape,
                    ["run", self.plan.scenario, "-o", run.directory, *self._options(shape)],
                    simulated=self.plan.machine == "simulated",
                    timings=self._timings(shape) if self.plan.denoise else None,
                )
                seconds = run.info["loop_seconds"]
                kind = " (simulated)" if results.is_simulated else ""
                print(f"{shape}, repeat {repeat}: {seconds:.3g} s{kind}", file=sys.stderr)

    def submit(self, sbatch: Sequence[str], wait: bool) -> str:
        """Queues a job for each shape, and returns the id of the job that reports on them."""
        jobs = []
        for shape in self.plan.shapes:
            size = [f"--ntasks={shape.ranks}", f"--cpus-per-task={shape.threads}", *sbatch]
            stem = self.folder / "runs" / str(shape)
            arguments = [self.plan.scenario, str(stem), str(self.plan.repeats)]
            jobs.append(queue("timing", self.folder, size, arguments + self._options(shape)))
            print(f"Queued {shape} as job {jobs[-1]}", file=sys.stderr)
        after = [*sbatch, f"--dependency=afterany:{':'.join(jobs)}", *["--wait"] * wait]
        return queue("report", self.folder, after, [self.folder])


def finish(folder: Path) -> Scaling:
    """Writes scaling.csv and the report. Fails if a run is missing or gave other bytes."""
    results = Scaling(folder)
    results.results.to_csv(folder / "scaling.csv", index=False)
    page = write_report(folder)
    print(*page.highlights, f"Report: {page.path}", sep="\n")
    if results.differences:
        raise SimulationError("the runs did not all give the same bytes")
    if results.missing:
        raise SimulationError("some runs have not finished; --resume does them")
    return results
