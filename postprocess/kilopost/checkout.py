"""The source tree, for the programs that jobs/ launches: they run from it, not from a wheel."""

import os
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
INPUTS = ROOT / "inputs"
JOBS = ROOT / "jobs"


def shared_folder() -> Path:
    """Of measured data, which the project does not ship."""
    return Path(os.environ.get("KILOPOST_SHARED", ROOT.parent / "shared"))
