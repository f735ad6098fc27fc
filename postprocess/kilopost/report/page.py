"""A page of sections that hold notes, tables and figures. The template escapes all text."""

import base64
import hashlib
import json
import math
import re
import sys
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from numbers import Integral, Real
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd
from matplotlib.figure import Figure

from kilopost.plot import save
from kilopost.report import scripts
from kilopost.text.characters import legible

MOST_ROWS = 200


def format_value(value: Any) -> str:
    """Counts in full, and other numbers to about five digits."""
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return ""
    if not isinstance(value, Real):
        return str(value)
    number = float(value)
    if isinstance(value, Integral):
        return f"{int(value):,}"
    return f"{number:,.0f}" if abs(number) >= 1e4 else f"{number:,.5g}"


def _hash(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()


@dataclass
class Section:
    title: str
    blocks: list[dict[str, Any]] = field(default_factory=list)


@dataclass
class Page:
    path: Path
    title: str
    subtitle: str = ""
    sections: list[Section] = field(default_factory=list)
    highlights: list[str] = field(default_factory=list)  # lines for the terminal
    widgets: list[dict[str, Any]] = field(default_factory=list)  # the data of its scripts
    _stems: set[str] = field(default_factory=set)
    _drawn: dict[str, str] = field(default_factory=dict)  # the hash of each figure's file

    def section(self, title: str) -> None:
        self.sections.append(Section(title))

    def _add(self, kind: str, **content: Any) -> None:
        self.sections[-1].blocks.append({"kind": kind} | content)

    def note(self, text: str, *, warning: bool = False) -> None:
        self._add("note", text=text, warning=warning)

    def finding(self, sentences: Sequence[str]) -> None:
        """What the results say, for the terminal too."""
        self._add("finding", sentences=list(sentences))
        self.highlights += sentences

    def _widget(self, data: dict[str, Any] | None) -> int | None:
        if data is None:
            return None
        self.widgets.append(data)
        return len(self.widgets) - 1

    def widget(self, data: dict[str, Any], caption: str) -> None:
        self._add("figure", stem="", caption=caption, widget=self._widget(data))

    def listing(self, title: str, text: str) -> None:
        self._add("listing", title=title, text=text)

    def table(self, rows: pd.DataFrame, caption: str = "", *, folded: bool = False) -> None:
        """The first column names the rows."""
        if len(rows) > MOST_ROWS:
            caption += f" (the first {MOST_ROWS} of {len(rows):,} rows)"
        cells = [list(map(format_value, row)) for row in rows[:MOST_ROWS].itertuples(index=False)]
        self._add("table", header=list(rows), rows=cells, caption=caption, folded=folded)

    def figure(
        self, name: str, figure: Figure, caption: str, widget: dict[str, Any] | None = None
    ) -> None:
        """Where scripts run, the widget takes the picture's place."""
        encoding = sys.getfilesystemencoding()
        name = name.encode(encoding, "replace").decode(encoding)
        stem = re.sub(r"[^\w-]+", "_", name)[:60]  # a user's name is never a path
        while stem.lower() in self._stems:
            stem += "_"
        self._stems.add(stem.lower())
        picture = save(figure, self.path.parent / "figures" / stem)
        self._drawn |= {path.name: _hash(path) for path in (picture, picture.with_suffix(".pdf"))}
        self._add(
            "figure",
            stem=stem,
            caption=caption,
            widget=self._widget(widget),
            png=base64.b64encode(picture.read_bytes()).decode(),
        )

    def _tidy(self, *, keep_earlier: bool) -> None:
        """Removes what this page drew before and no longer shows, unless someone has changed it."""
        folder = self.path.parent / "figures"
        record = folder / f".{self.path.stem}.json"
        earlier: dict[str, str] = {}
        with suppress(OSError, ValueError, KeyError, TypeError):
            earlier = dict(json.loads(record.read_bytes())["files"])
        files = dict(self._drawn)
        for path in list(folder.glob("*.p*")):
            if (
                path.name in earlier
                and path.name not in files
                and _hash(path) == earlier[path.name]
            ):
                if keep_earlier:
                    files[path.name] = earlier[path.name]
                else:
                    path.unlink()
        if files or earlier:
            record.write_text(json.dumps({"format": 1, "files": files}, indent=2) + "\n")

    def write(self, *, keep_earlier: bool = False) -> None:
        templates = jinja2.Environment(
            loader=jinja2.PackageLoader(__package__),
            autoescape=True,
            undefined=jinja2.StrictUndefined,
            trim_blocks=True,
            lstrip_blocks=True,
        )
        self.path.parent.mkdir(parents=True, exist_ok=True)
        text = templates.get_template("page.html").render(
            page=self, scripts=scripts.bundle(self.widgets) if self.widgets else None
        )
        self.path.write_text(legible(text), encoding="utf-8")
        self._tidy(keep_earlier=keep_earlier)
