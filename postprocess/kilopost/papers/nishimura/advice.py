"""Which speed and headway to give automated cars, by penetration.

The paper weighs its figures by eye, and says that its settings improve capacity and travel time
while they limit stress. Here both must improve on all-human traffic, and no measure of stress, over
all cars, may be worse by more than a margin.
"""

from typing import NamedTuple

import pandas as pd

from kilopost.papers.claims import LEAST_GAIN, Check, Claim, Expected
from kilopost.papers.nishimura.measures import CAPACITY, Experiment, Range
from kilopost.papers.study import percent_change


class Margin(NamedTuple):
    label: str
    measure: str
    unit: str  # "%" is a relative change, and any other a difference
    allowed: Expected


MARGINS = (
    Margin("capacity", CAPACITY, "%", Expected(low=LEAST_GAIN)),
    Margin("travel time", "travel_time_s", "%", Expected(high=-LEAST_GAIN)),
    Margin("speed deficit", "speed_deficit_km_h", "km/h", Expected(high=2)),
    Margin("cut-ins", "cut_ins_per_100_trips", "per 100 trips", Expected(high=5)),
    Margin("missed lanes", "misses", "points", Expected(high=2)),
)
# The paper's advice, from sections 4.4.1 and 4.4.2, by penetration in per cent.
ADVICE: dict[Range, dict[str, Range]] = {
    (10, 20): {"speed": (70, 80), "headway": (1, 2)},
    (30, 30): {"speed": (90, 90), "headway": (1, 1.5)},
    (40, 80): {"speed": (70, 70), "headway": (1, 1.5)},
    (90, 100): {"speed": (90, 90), "headway": (1, 1.5)},
}


def _span(values: Range, unit: str) -> str:
    return "-".join(f"{value:g}" for value in dict.fromkeys(values)) + f" {unit}"


def _checks(experiment: Experiment, setting: Range, share: Range) -> list[Check]:
    checks = []
    for label, measure, unit, allowed in MARGINS:
        mixed, human = experiment.cells(measure, setting, share), experiment.all_human(measure)
        change = percent_change(mixed, human) if unit == "%" else mixed - human
        checks.append(Check.in_cells(label, change, unit, allowed))
    return checks


def acceptable(experiment: Experiment, share: Range) -> list[float]:
    """The settings whose means meet every condition, in each cell."""
    return [
        setting
        for setting in experiment.stress.values("setting")
        if not any(check.strays for check in _checks(experiment, (setting, setting), share))
    ]


def table(experiments: list[Experiment]) -> pd.DataFrame:
    columns = {"Penetration": [_span(share, "%") for share in ADVICE]}
    for experiment in experiments:
        name, unit = experiment.name, experiment.unit
        columns[f"The paper's {name}"] = [_span(row[name], unit) for row in ADVICE.values()]
        columns[f"Acceptable here ({unit})"] = [
            ", ".join(f"{setting:g}" for setting in acceptable(experiment, share)) or "none"
            for share in ADVICE
        ]
    return pd.DataFrame(columns)


def claims(experiment: Experiment, figures: str) -> list[Claim]:
    name = experiment.name
    return [
        Claim(
            figures,
            f"At {_span(share, '%')}, a {name} of {_span(row[name], experiment.unit)} improves "
            "flow and limits stress",
            experiment.stress.size,
            _checks(experiment, row[name], share),
        )
        for share, row in ADVICE.items()
    ]
