"""Draws the papers' figures and checks their claims, from the sweeps of jobs/reproduce.sh.

Each paper gets DIR/PAPER with report.html, figures/, claims.json and claims.md.
"""

import argparse
import json
import math
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from kilopost.errors import exit_status
from kilopost.papers import beyond, fujiki, hoshino, kuroyanagi, matsuyama, nishimura
from kilopost.papers.claims import Check, Claim, Verdict
from kilopost.plot import look
from kilopost.report.page import Page


class Paper(NamedTuple):
    title: str
    reproduce: Callable[[Path, Page], list[Claim]]
    substitutes: bool  # whether the results rest on values or rules that the paper omits


PAPERS = {
    "hoshino": Paper("Hoshino et al.: NaSch with ACC", hoshino.reproduce, False),
    "fujiki": Paper("Fujiki et al.: signalled lane changes", fujiki.reproduce, False),
    "matsuyama": Paper("Matsuyama et al.: acceleration and flow", matsuyama.reproduce, True),
    "kuroyanagi": Paper("Kuroyanagi: added acceleration at a sag", kuroyanagi.reproduce, True),
    "nishimura": Paper("Nishimura et al.: automated and human drivers", nishimura.reproduce, True),
    "beyond": Paper("Where the papers point", beyond.reproduce, True),
}


def _check_json(check: Check) -> dict[str, Any]:
    def finite(numbers: dict[str, float]) -> dict[str, float | None]:
        return {name: x if math.isfinite(x) else None for name, x in numbers.items()}

    return {"label": check.label, "unit": check.unit, "holds": check.holds} | {
        "found": finite(check.estimate._asdict()),
        "expected": finite(check.expected._asdict()),
        "cells": {name: finite(estimate._asdict()) for name, estimate in check.cells},
    }


def _qualified(claim: Claim, verdict: str) -> str:
    needs_reading = claim.chosen and verdict == Verdict.CONSISTENT
    return f"{verdict}, with {claim.chosen} chosen to fit" if needs_reading else verdict


def _write_claims(folder: Path, claims: list[Claim], verdicts: list[str]) -> None:
    entries = []
    lines = ["| Figure | The paper says | We find | Size | Verdict |", "|---|---|---|---|---|"]
    for claim, verdict in zip(claims, verdicts, strict=True):
        entries.append(
            vars(claim) | {"checks": list(map(_check_json, claim.checks)), "verdict": verdict}
        )
        found = "<br>".join(map(str, claim.checks))
        said = _qualified(claim, verdict)
        lines.append(f"| {claim.figures} | {claim.statement} | {found} | {claim.size} | {said} |")
    document = json.dumps({"format": 1, "claims": entries}, indent=2, ensure_ascii=False)
    (folder / "claims.json").write_text(document + "\n", encoding="utf-8")
    (folder / "claims.md").write_text("\n".join(lines) + "\n", encoding="utf-8")


def report(results: Path, name: str) -> None:
    paper = PAPERS[name]
    page = Page(results / name / "report.html", paper.title, "Bars and ± are 95 % intervals.")
    page.section("Figures")
    with look.style():
        claims = paper.reproduce(results, page)
    verdicts = [str(claim.verdict(substitutes=paper.substitutes)) for claim in claims]
    if claims:
        page.section("Claims")
        page.note("A size is points × seeds × simulated time. Brackets hold what the claim needs.")
    print(f"\n{paper.title}", *page.highlights, sep="\n")
    for claim, verdict in zip(claims, verdicts, strict=True):
        checks = list(map(str, claim.checks))
        heading = f"{claim.statement} ({claim.size}): {_qualified(claim, verdict)}"
        page.table(pd.DataFrame({heading: checks}))
        print(f"  {heading}", *checks, sep="\n      ")
    page.write()
    _write_claims(page.path.parent, claims, verdicts)
    print(f"Report: {page.path}")


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(prog="python -m kilopost.papers", description=__doc__)
    parser.add_argument("results", type=Path, metavar="DIR", help="holds a folder for each study")
    parser.add_argument("papers", nargs="+", choices=PAPERS, metavar="PAPER", help="%(choices)s")
    options = parser.parse_args(arguments)
    with exit_status():
        for name in options.papers:
            report(options.results, name)


if __name__ == "__main__":
    main()
