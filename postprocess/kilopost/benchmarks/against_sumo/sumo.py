"""Builds a road for SUMO, and runs it: timed, or for its results."""

import re
import shutil
import signal
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path

from kilopost.benchmarks.against_sumo.network import Network
from kilopost.benchmarks.against_sumo.outputs import as_run, request_outputs
from kilopost.benchmarks.against_sumo.traffic import write_default_traffic, write_traffic
from kilopost.errors import SimulationError
from kilopost.results import Run
from kilopost.scenario import Scenario

NETCONVERT = """-n nodes.xml -e edges.xml -x connections.xml -o net.xml --no-internal-links
    --no-turnarounds --xml-validation never --precision 4"""
SUMO = """-n net.xml -r routes.xml --time-to-teleport -1
    --verbose --no-step-log --no-warnings --xml-validation never --xml-validation.net never
    --xml-validation.routes never --duration-log.statistics false"""


@dataclass(frozen=True)
class Timing:
    """From SUMO's closing statistics."""

    simulated_s: float
    seconds: float
    updates: float
    inserted: int
    running: int

    @classmethod
    def parse(cls, log: str) -> "Timing":
        def figure(label: str, default: float | None = None) -> float:
            found = re.search(rf"{label}:? (\d+(?:\.\d+)?(?:e[-+]?\d+)?)", log)
            if found:
                return float(found[1])
            if default is None:
                raise SimulationError(f"SUMO did not report '{label}':\n{log}")
            return default

        # A run of under a millisecond reports no rates. The duration itself has too few digits.
        simulated, factor = figure("ended at time"), figure("Real time factor", 0)
        seconds = simulated / factor if factor else 0
        updates = seconds * figure("UPS", 0)
        return cls(simulated, seconds, updates, int(figure("Inserted")), int(figure("Running")))


class Sumo:
    def __init__(self, program: str, threads: int = 1) -> None:
        found = shutil.which(program)
        if not found:
            raise SimulationError(f"cannot find SUMO as '{program}'")
        self.program = Path(found).absolute()
        # The `sumo` that pip installs is a launcher, which would not pass on a signal to stop.
        if self.program.read_bytes().startswith(b"#!"):
            wrapped = self.program.parent.parent.glob("lib/python*/site-packages/sumo/bin/sumo")
            self.program = next(wrapped, self.program)
        self.threads = threads
        banner = subprocess.run([found, "--version"], capture_output=True, text=True).stdout
        version = re.search(r"\d+\.\d+\S*", banner)
        self.version = version[0] if version else "(unknown version)"
        self.name = f"SUMO {self.version}" + (f", {threads} threads" if threads > 1 else "")

    def prepare(self, scenario: Scenario, placed: int, folder: Path) -> None:
        """Raises InputError for a scenario that has no counterpart in SUMO."""
        folder.mkdir(parents=True, exist_ok=True)
        network = Network(scenario)
        write_traffic(network, placed, folder / "routes.xml")
        self._build(network, folder)

    def prepare_defaults(self, scenario: Scenario, folder: Path) -> Network:
        """The scenario's road and demand, with SUMO's own vehicles and models."""
        folder.mkdir(parents=True, exist_ok=True)
        network = Network(scenario)
        write_default_traffic(network, folder / "routes.xml")
        self._build(network, folder)
        return network

    def run_defaults(self, scenario: Scenario, folder: Path) -> Run:
        """The same, run with the scenario's step and seed."""
        network = self.prepare_defaults(scenario, folder)
        line = [str(self.program), *SUMO.split(), "-a", "additional.xml,loops.xml"]
        for option, key in (("step-length", "time.step"), ("end", "time.duration")):
            line += [f"--{option}", str(scenario.number(key))]
        line += ["--seed", scenario.get("seed", "1"), *request_outputs(network, folder)]
        self._call(line, folder)
        return as_run(network, folder)

    def measure(self, scenario: Scenario, placed: int, folder: Path, seconds: float) -> Timing:
        """About `seconds` of stepping, less a run of one step that only loads and inserts."""
        step = scenario.number("time.step", 0.1)
        line = [str(self.program), *SUMO.split(), "-a", "additional.xml"]
        line += ["--step-method.ballistic", "--step-length", str(step)]
        line += ["--threads", str(self.threads)] if self.threads > 1 else []
        began = time.monotonic()
        first = Timing.parse(self._call([*line, "--end", str(step)], folder))
        loading = time.monotonic() - began
        if first.inserted < placed:
            raise SimulationError(f"SUMO inserted only {first.inserted} of {placed} vehicles")
        end = ["--end", str(scenario.number("time.duration"))]
        whole = Timing.parse(self._call([*line, *end], folder, loading + seconds))
        if scenario.is_ring and whole.running != placed:
            raise SimulationError(f"SUMO kept only {whole.running} of {placed} vehicles")
        if whole.seconds <= first.seconds or whole.updates <= first.updates:
            raise SimulationError("SUMO's run was too short to time")
        return Timing(
            whole.simulated_s,
            whole.seconds - first.seconds,
            whole.updates - first.updates,
            whole.inserted,
            whole.running,
        )

    def _build(self, network: Network, folder: Path) -> None:
        network.write(folder)
        netconvert = shutil.which("netconvert", path=self.program.parent) or "netconvert"
        self._call([netconvert, *NETCONVERT.split()], folder)

    @staticmethod
    def _call(line: list[str], folder: Path, seconds: float | None = None) -> str:
        with subprocess.Popen(
            line, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
        ) as process:
            try:
                log = process.communicate(timeout=seconds)[0]
            except subprocess.TimeoutExpired:
                process.send_signal(signal.SIGINT)  # it ends the step and prints its statistics
                log = process.communicate()[0]
        if process.returncode:
            raise SimulationError(f"{line[0]} failed:\n{log}")
        return log
