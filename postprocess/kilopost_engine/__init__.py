"""Where a wheel keeps the engine. It is apart from `kilopost`, whose import is slow."""

from pathlib import Path

FOLDER = Path(__file__).resolve().parent
BINARY = FOLDER / "bin" / "kilopost"


def examples() -> Path:
    """In the wheel, or else in the checkout."""
    installed = FOLDER / "share" / "kilopost" / "examples"
    return installed if installed.is_dir() else FOLDER.parents[1] / "inputs"


def why_absent() -> str:
    """For a package without its engine."""
    if (FOLDER.parent / "pyproject.toml").exists():
        return "the engine of this checkout is not built: run jobs/run.sh, and use build/venv"
    note = FOLDER / "missing.txt"
    cause = (
        f"these were missing (by their Debian names): {note.read_text('utf-8').strip()}"
        if note.exists()
        else "it did not compile, and `pip install -v` shows why"
    )
    return (
        f"this package was installed without its engine, since {cause}. "
        "Mend that and install it again, or install a wheel (docs/install.md)"
    )
