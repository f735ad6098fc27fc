"""The statements of the paper's section 3."""

from dataclasses import replace

from kilopost.papers.claims import NEGATIVE, POSITIVE, Check, Claim, Expected, Verdict
from kilopost.papers.fujiki.measures import FIGURE_6_DENSITIES, SUCCESS, WISHES
from kilopost.papers.study import Study, percent_change

# Bands of density. Below 0.2 hardly anyone wishes to change lane.
DENSE, ANY = (0.5, 0.9), (0.2, 0.9)


def _claims(study: Study) -> list[Claim]:
    def compare(
        label: str, measure: str, cases: str, band: tuple[float, float], expected: Expected
    ) -> Check:
        new, old = (
            study.curves(measure, "P1", "band", case=case, band=band) for case in cases.split("/")
        )
        return Check.in_cells(label, percent_change(new, old), "%", expected)

    def claim(figures: str, statement: str, *checks: Check) -> Claim:
        return Claim(figures, statement, study.size, checks)

    ignoring = study.curves("gains_one", "P1", "density", case="ignore")
    shown = ignoring[ignoring.index.isin(FIGURE_6_DENSITIES, level="density")]
    return [
        claim(
            "3",
            "Signalling cuts the wishes to change at nearly all densities",
            compare("wishes", WISHES, "ignore/immediate", ANY, NEGATIVE),
        ),
        claim(
            "4",
            "Signalling lowers the success rate",
            compare("success", SUCCESS, "ignore/immediate", ANY, NEGATIVE),
        ),
        claim(
            "5",
            "In dense traffic, immediate changes give more flux than signalled ones",
            compare("flux", "flux", "immediate/ignore", DENSE, POSITIVE),
        ),
        claim(
            "4",
            "Far more changes succeed where all yield than where all block",
            compare("success", SUCCESS, "yield/block", ANY, Expected(low=25)),
        ),
        claim(
            "3-5",
            "Yielding brings more changes and less flux than ignoring",
            compare("changes", "changes", "yield/ignore", ANY, POSITIVE),
            compare("flux", "flux", "yield/ignore", ANY, NEGATIVE),
        ),
        claim(
            "5",
            "Blocking gives much the same flux as ignoring",
            compare("flux", "flux", "block/ignore", ANY, Expected.near(0, 5)),
        ),
        claim(
            "3",
            "In dense traffic, blocking brings more wishes than ignoring",
            compare("wishes", WISHES, "block/ignore", DENSE, POSITIVE),
        ),
        claim(
            "4",
            "In dense traffic, blocking has a lower success rate than ignoring",
            compare("success", SUCCESS, "block/ignore", DENSE, NEGATIVE),
        ),
        claim(
            "3, 4",
            "In dense traffic, blocking and ignoring end in about as many changes",
            compare("changes", "changes", "block/ignore", DENSE, Expected.near(0, 20)),
        ),
        claim(
            "6",
            "Followers who ignore the signal often speed up by 1",
            Check.in_cells("share", shown, "%", Expected(low=25)),
        ),
    ]


def claims(study: Study, other_reading: Study) -> list[Claim]:
    """One that holds under both readings of a wish does not rest on the choice between them."""
    return [
        claim
        if other.verdict(substitutes=False) == Verdict.REPRODUCED
        else replace(claim, chosen="the reading of a wish")
        for claim, other in zip(_claims(study), _claims(other_reading), strict=True)
    ]
