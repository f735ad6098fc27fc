"""Look-ups in the scenario.yaml that a run or a sweep saved."""

import copy
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from kilopost.errors import InputError
from kilopost.text.characters import plain
from kilopost.text.quantities import to_si, unit_of

_NULLS = ("", "~", "null")
DEFAULT_CELL_M = 7.5


def _parse(text: str | bytes) -> Any:
    # Scalars stay text: YAML 1.1 would read 6:30 as 390 and a class named `no` as false.
    return yaml.load(text, Loader=getattr(yaml, "CBaseLoader", yaml.BaseLoader))


def _names(node: Any, key: str) -> list[str]:
    """The steps of a dotted key. A name that is in the tree may hold dots itself."""
    parts, names = key.split("."), []
    while parts:
        known = node if isinstance(node, dict) else {}
        count = next((n for n in range(len(parts), 1, -1) if ".".join(parts[:n]) in known), 1)
        names.append(".".join(parts[:count]))
        node, parts = known.get(names[-1]), parts[count:]
    return names


@dataclass(frozen=True)
class Scenario:
    """A scenario, or a part of one, as nested dicts and lists of text."""

    tree: Any

    @classmethod
    def read(cls, path: Path) -> "Scenario":
        try:
            return cls(_parse(path.read_bytes()))
        except (OSError, yaml.YAMLError) as error:
            raise InputError(f"{path}: {error}") from error

    @classmethod
    def parse(cls, text: str) -> "Scenario":
        return cls(_parse(text))

    def get(self, key: str, default: Any = None) -> Any:
        """The value at a dotted key, such as `road.lanes`."""
        node = self.tree
        for name in _names(node, key):
            node = node.get(name) if isinstance(node, dict) else None
        return default if node is None or node in _NULLS else node

    def word(self, key: str) -> str:
        """A choice, in whatever case it was written."""
        return plain(str(self.get(key, ""))).lower()

    def number(self, key: str, default: float | None = None) -> float:
        """The value in SI units, or in cells where it is written in cells."""
        value = self.get(key)
        if value is None and default is not None:
            return default
        if not isinstance(value, str):
            raise InputError(f"{key} is not a single value")
        return to_si(value)

    def unit(self, key: str) -> str:
        """The usual spelling of the value's unit; empty if it has none."""
        unit = unit_of(str(self.get(key)))
        return unit.spellings[0] if unit else ""

    def metres(self, key: str, default: float | None = None) -> float:
        scale = self.cell if self.unit(key).startswith("cell") else 1
        return scale * self.number(key, default)

    def entries(self, key: str) -> list["Scenario"]:
        return [Scenario(item) for item in self.get(key, [])]

    @property
    def classes(self) -> dict[str, "Scenario"]:
        return {name: Scenario(tree) for name, tree in self.get("classes", {}).items()}

    @property
    def shares(self) -> dict[str, float]:
        """Each class's share, with `rest` worked out."""
        classes = self.classes
        given = {n: c.number("share", 1) for n, c in classes.items() if c.word("share") != "rest"}
        return {name: given.get(name, max(0, 1 - sum(given.values()))) for name in classes}

    @property
    def is_ring(self) -> bool:
        return self.word("road.boundary") == "ring"

    @property
    def is_cellular(self) -> bool:
        return self.get("road.cell") is not None

    @property
    def cell(self) -> float:
        """Metres, on a cellular road."""
        return self.number("road.cell", DEFAULT_CELL_M)

    @property
    def clock_start(self) -> float:
        """Seconds after midnight at step 0."""
        return self.number("time.start", 0)

    def with_values(self, values: Mapping[str, str]) -> "Scenario":
        """A copy with YAML values at dotted keys. Keys that lead into lists are left alone."""
        tree = copy.copy(self.tree)
        for key, value in values.items():
            *parents, last = _names(tree, key)
            node = tree
            for name in parents:
                if isinstance(node, dict):
                    node[name] = copy.copy(node.get(name, {}))
                    node = node[name]
            if isinstance(node, dict):
                try:
                    node[last] = _parse(value)
                except yaml.YAMLError:  # a name, which the tables give without its quotes
                    node[last] = value
        return Scenario(tree)
