"""Which parts of the package may load which."""

import subprocess
import sys
from pathlib import Path

import kilopost

PACKAGE = Path(kilopost.__file__).parent


def loaded_by(*modules):
    code = f"import sys, {', '.join(modules)}; print(*sys.modules)"
    words = [sys.executable, "-c", code]
    return set(subprocess.check_output(words, cwd=PACKAGE.parent, text=True).split())


def test_analysis_loads_no_reader():
    modules = [f"kilopost.analysis.{path.stem}" for path in PACKAGE.glob("analysis/[!_]*.py")]
    assert "kilopost.readers" not in loaded_by(*modules)


def test_the_package_itself_loads_no_program_and_no_library_for_drawing_or_fitting():
    slow = {"kilopost.checkout", "matplotlib", "scipy"}
    assert not slow & loaded_by("kilopost")
