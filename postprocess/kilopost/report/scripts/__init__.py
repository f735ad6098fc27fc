"""The page's scripts, Plotly and their data, packed so that the page needs no other file.

Data travel as Base64, so no name can be read as markup or as code.
"""

import base64
import gzip
import json
from functools import cache
from importlib import resources
from importlib.metadata import distribution
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np

from kilopost.plot import look


def _packed(text: bytes) -> str:
    return base64.b64encode(gzip.compress(text, 6, mtime=0)).decode()


@cache
def library() -> str:
    file = distribution("plotly").locate_file("plotly/package_data/plotly.min.js")
    return _packed(Path(str(file)).read_bytes())


def _listed(values: Any) -> Any:
    """JSON has no NaN."""
    numbers = np.asarray(values)
    if numbers.dtype.kind != "f":
        return numbers.tolist()
    is_known = np.isfinite(numbers)
    known = np.where(is_known, numbers, 0)
    whole = known.astype(int)
    plain = (whole if (whole == known).all() else known).astype(object)
    plain[~is_known] = None
    return plain.tolist()


def _colours(scale: str) -> list[str]:
    return [mpl.colors.to_hex(colour) for colour in mpl.colormaps[scale](np.linspace(0, 1, 33))]


def bundle(widgets: list[dict[str, Any]]) -> dict[str, Any]:
    colours = {
        "speed": _colours(look.SPEED_SCALE),
        "difference": _colours(look.DIFFERENCE_SCALE),
        "series": look.COLOURS,
        "none": look.NO_DATA,
    }
    data = json.dumps(
        {"widgets": widgets, "colours": colours}, default=_listed, separators=(",", ":")
    )
    modules = {
        f"kilopost/{file.name}": "data:text/javascript;base64,"
        + base64.b64encode(file.read_bytes()).decode()
        for file in sorted(resources.files(__package__).iterdir(), key=lambda file: file.name)
        if file.name.endswith(".js")
    }
    return {"library": library(), "data": _packed(data.encode()), "imports": {"imports": modules}}
