"""The tables of notation.yaml."""

from importlib import resources
from typing import Any

import yaml

NOTATION: dict[str, Any] = yaml.load(
    resources.files("kilopost.text").joinpath("notation.yaml").read_bytes(),
    Loader=getattr(yaml, "CSafeLoader", yaml.SafeLoader),
)
