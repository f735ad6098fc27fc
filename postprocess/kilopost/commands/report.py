"""Writes DIR/report.html, one offline page for a run, sweep or scaling study, and DIR/figures."""

import argparse
from collections.abc import Sequence
from pathlib import Path

from kilopost.errors import exit_status
from kilopost.report import write_report
from kilopost.text.characters import legible


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(prog="kilopost-report", description=__doc__)
    parser.add_argument("directory", type=Path, metavar="DIR", help="the results")
    parser.add_argument(
        "more", type=Path, nargs="*", metavar="MORE", help="other results, for the same page"
    )
    parser.add_argument(
        "-o", "--output", type=Path, metavar="FOLDER", help="where the page goes, if not into DIR"
    )
    parser.add_argument(
        "--measure",
        type=legible,
        action="append",
        default=[],
        metavar="NAME",
        help="of a sweep: draw this summary value, such as speed_km_h (may be repeated)",
    )
    options = parser.parse_args(arguments)
    with exit_status():
        page = write_report(
            options.directory, options.measure, more=options.more, output=options.output
        )
        print(*page.highlights, f"Report: {page.path}", sep="\n")


if __name__ == "__main__":
    main()
