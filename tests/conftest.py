"""Fixtures for every Python test."""

import os
from pathlib import Path

import pytest
from matplotlib.figure import Figure

from harness import BINARY, ROOT, Program, environment, stop


@pytest.fixture(scope="session", autouse=True)
def own_mpi_sessions(tmp_path_factory):
    """Open MPI's launchers share one folder, which one can remove while another is starting."""
    folder = str(tmp_path_factory.mktemp("mpi"))
    os.environ.update(OMPI_MCA_orte_tmpdir_base=folder, PRTE_MCA_prte_tmpdir_base=folder)


@pytest.fixture(scope="session")
def binary():
    if not BINARY.is_file():
        pytest.fail(f"{BINARY} is missing: build it, or name the binary in KILOPOST")
    return BINARY


@pytest.fixture
def kilopost(binary, tmp_path, monkeypatch):
    """The binary, working in tmp_path: `kilopost.run(scenario, ranks=3).summary`."""
    for name, value in (environment() | {"KILOPOST": str(binary)}).items():
        monkeypatch.setenv(name, value)  # for the Python package, which starts it too
    program = Program(tmp_path)
    yield program
    for process in program.started:
        stop(process)


@pytest.fixture(scope="session")
def shared():
    """The folder of reference scenarios and measured data, which the project does not ship."""
    folder = Path(os.environ.get("KILOPOST_SHARED", ROOT.parent / "shared")).resolve()
    if not folder.is_dir():
        pytest.skip(f"no reference data in {folder}; name its folder in KILOPOST_SHARED")
    return folder


@pytest.fixture
def record_property(record_property):
    """As text, which is what --junitxml writes: a worker cannot send NumPy's numbers."""
    return lambda name, value: record_property(name, str(value))


# Drawing is slow, so a test draws only what it checks.
@pytest.fixture
def blank_figures(monkeypatch):
    """Figures are built but not rendered; their files hold their names."""
    monkeypatch.setattr(Figure, "get_layout_engine", lambda _: None)
    monkeypatch.setattr(Figure, "savefig", lambda _, path, **__: path.write_text(path.name))


@pytest.fixture
def png_only(monkeypatch):
    """Figures are rendered once, as PNG, and the PDF is left blank."""
    render = Figure.savefig

    def save(figure, path, **options):
        return render(figure, path, **options) if path.suffix == ".png" else path.touch()

    monkeypatch.setattr(Figure, "savefig", save)
