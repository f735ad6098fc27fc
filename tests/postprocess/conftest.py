"""Drawing is most of the time that these tests take, so each draws only what it checks."""

import pytest
from matplotlib.figure import Figure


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
