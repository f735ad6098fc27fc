"""The statements of the paper's sections 4.4.1 and 4.4.2."""

import math

import pandas as pd

from kilopost.papers.claims import LEAST_GAIN, NEGATIVE, POSITIVE, SLIGHT, Check, Claim, Expected
from kilopost.papers.nishimura import measures as m
from kilopost.papers.nishimura.measures import Experiment, Range
from kilopost.papers.study import percent_change, slopes

ANY = (0, math.inf)
MIXED = (10, 90)
SAME_CAPACITY = Expected.near(0, 2)  # per cent
SAME_MISSES = Expected.near(0, 1)  # points
SAME_CUT_INS = Expected.near(0, 25)  # per cent


def _by_share(of: Experiment, measure: str, setting: Range, share: Range = ANY) -> pd.DataFrame:
    """For each setting, the change for 10 % more automated cars."""
    study = of.study(measure).where(setting=setting, share=share)
    return 10 * study.each("setting", slopes, measure, "share")


def _by_speed(of: Experiment, measure: str, setting: Range, share: Range) -> pd.DataFrame:
    """For each share, the change for 10 km/h more."""
    study = of.study(measure).where(setting=setting, share=share)
    return 10 * study.each("share", slopes, measure, "setting")


def _capacity_gain(of: Experiment, setting: Range, share: Range) -> pd.DataFrame:
    return percent_change(of.cells(m.CAPACITY, setting, share), of.all_human(m.CAPACITY))


def _excess(of: Experiment, measure: str, setting: Range, share: Range = MIXED) -> pd.DataFrame:
    """Each cell of a region, less the mean of the other settings at its share."""
    study = of.stress.where(share=share)
    others = study.with_rows(study.rows[~study.rows["setting"].between(*setting)])
    return of.cells(measure, setting, share).sub(others.curves(measure, "share"), level="share")


def _beside(of: Experiment, measure: str, usual: float) -> tuple[pd.DataFrame, pd.Series]:
    """The mean over the mixed shares: for each other setting, and for the one nearest people's."""
    means = of.stress.curves(measure, "setting", share=MIXED)
    return means.drop(usual), of.stress.by_seed(measure, setting=usual, share=MIXED)


def _claim(of: Experiment, figure: int, statement: str, *checks: Check) -> Claim:
    study = of.capacity if figure in (3, 8) else of.stress
    return Claim(str(figure), statement, study.size, checks)


def speed_claims(of: Experiment) -> list[Claim]:
    fast, slow, common, some = (80, 120), (50, 70), (30, 100), (10, 100)
    cut_ins = percent_change(*_beside(of, m.AUTOMATED_CUT_INS, 80))
    return [
        _claim(
            of,
            3,
            "At up to 20 % and from 60 km/h, capacity is unchanged",
            Check.in_cells("change", _capacity_gain(of, (60, 120), (10, 20)), "%", SAME_CAPACITY),
        ),
        _claim(
            of,
            3,
            "From 30 % and 80 km/h, capacity rises with both",
            Check.in_cells("per 10 %", _by_share(of, m.CAPACITY, fast, common), "veh/h", POSITIVE),
            Check.in_cells(
                "per 10 km/h", _by_speed(of, m.CAPACITY, fast, common), "veh/h", POSITIVE
            ),
        ),
        _claim(
            of,
            4,
            "From 80 km/h, people's travel time falls with penetration",
            Check.in_cells("per 10 %", _by_share(of, m.HUMAN_TIME, fast), "s", NEGATIVE),
        ),
        _claim(
            of,
            4,
            "Automated cars' travel time falls with their desired speed",
            Check.in_cells(
                "per 10 km/h", _by_speed(of, m.AUTOMATED_TIME, ANY, some), "s", NEGATIVE
            ),
        ),
        _claim(
            of,
            5,
            "Up to 70 km/h, people's speed deficit grows with penetration",
            Check.in_cells("per 10 %", _by_share(of, m.HUMAN_DEFICIT, slow), "km/h", POSITIVE),
        ),
        _claim(
            of,
            5,
            "From 80 km/h, automated cars' deficit grows with their desired speed",
            Check.in_cells(
                "per 10 km/h", _by_speed(of, m.AUTOMATED_DEFICIT, fast, some), "km/h", POSITIVE
            ),
        ),
        _claim(
            of,
            6,
            "From 80 km/h at 40-80 %, automated cars cut in on people more",
            Check.in_cells("excess", _excess(of, m.HUMAN_CUT_INS, fast, (40, 80)), "/h", POSITIVE),
        ),
        _claim(
            of,
            6,
            "People cut in on automated cars as often at any desired speed",
            Check.in_cells("against 80 km/h", cut_ins, "%", SAME_CUT_INS),
        ),
        _claim(
            of,
            7,
            "Up to 60 km/h at 10-30 %, more people miss their goal lane",
            Check.in_cells(
                "excess", _excess(of, m.HUMAN_MISSES, (50, 60), (10, 30)), "points", POSITIVE
            ),
        ),
        _claim(
            of,
            7,
            "From 100 km/h, more automated cars miss their goal lane",
            Check.in_cells(
                "excess", _excess(of, m.AUTOMATED_MISSES, (100, 120)), "points", POSITIVE
            ),
        ),
    ]


def headway_claims(of: Experiment) -> list[Claim]:
    short, long = (0, 1.5), (2.5, 3)
    times = {"people": m.HUMAN_TIME, "automated": m.AUTOMATED_TIME}
    deficits = {"people": m.HUMAN_DEFICIT, "automated": m.AUTOMATED_DEFICIT}
    misses = {"people": m.HUMAN_MISSES, "automated": m.AUTOMATED_MISSES}

    def slight_falls(measures: dict[str, str], scale: str) -> list[Check]:
        """From no automated cars to all, as a share of all-human traffic's `scale`."""
        return [
            Check.in_cells(
                f"{who}, from none to all",
                1000 * _by_share(of, measure, short) / of.all_human(scale),
                "%",
                Expected(-SLIGHT, 0),
            )
            for who, measure in measures.items()
        ]

    def unchanged(who: str, measure: str) -> Check:
        others, usual = _beside(of, measure, 1.5)
        return Check.in_cells(f"{who}, against 1.5 s", others - usual, "points", SAME_MISSES)

    def excess(label: str, measure: str, gaps: Range, share: Range = MIXED) -> Check:
        return Check.in_cells(label, _excess(of, measure, gaps, share), "/h", POSITIVE)

    return [
        _claim(
            of,
            8,
            "Up to 1.5 s and from 30 %, capacity is higher",
            Check.in_cells(
                "change", _capacity_gain(of, short, (30, 100)), "%", Expected(low=LEAST_GAIN)
            ),
        ),
        _claim(
            of,
            9,
            "Up to 1.5 s, travel times fall slightly with penetration",
            *slight_falls(times, "travel_time_s"),
        ),
        _claim(
            of,
            10,
            "Up to 1.5 s, speed deficits fall slightly with penetration",
            *slight_falls(deficits, "speed_km_h"),
        ),
        _claim(
            of,
            10,
            "From 2.5 s, speed deficits grow with penetration",
            *(
                Check.in_cells(f"{who}, per 10 %", _by_share(of, measure, long), "km/h", POSITIVE)
                for who, measure in deficits.items()
            ),
        ),
        _claim(
            of,
            11,
            "Up to 1.5 s automated cars cut in on people more, above all up to 0.5 s at 30-80 %",
            excess("excess", m.HUMAN_CUT_INS, short),
            excess("in that region", m.HUMAN_CUT_INS, (0, 0.5), (30, 80)),
        ),
        _claim(
            of,
            11,
            "From 2.5 s people cut in on automated cars more, above all at 20-70 %",
            excess("excess", m.AUTOMATED_CUT_INS, long),
            excess("in that region", m.AUTOMATED_CUT_INS, long, (20, 70)),
        ),
        _claim(
            of,
            12,
            "The headway does not change how many miss their goal lane",
            *(unchanged(who, measure) for who, measure in misses.items()),
        ),
    ]
