"""The source tree, for the programs that jobs/ launches: they run from it, not from a wheel."""

from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
INPUTS = ROOT / "inputs"
JOBS = ROOT / "jobs"
