"""One offline HTML page for a run, a sweep or a scaling study."""

from collections.abc import Sequence
from os import PathLike
from pathlib import Path

from kilopost.errors import InputError
from kilopost.plot import style
from kilopost.report.of_run import describe_run
from kilopost.report.of_scaling import describe_scaling
from kilopost.report.of_sweep import describe_sweep
from kilopost.report.page import Page
from kilopost.results import Sweep, load
from kilopost.scaling import Scaling


def write_report(directory: str | PathLike[str], measures: Sequence[str] = ()) -> Page:
    """Writes report.html, and each figure as PNG and PDF in figures/.

    `measures` chooses what a sweep's report draws.
    """
    results = Scaling(directory) if Scaling.is_in(directory) else load(directory)
    page = Page(Path(directory) / "report.html", Path(directory).resolve().name)
    with style():
        if isinstance(results, Sweep):
            describe_sweep(page, results, measures)
        elif measures:
            raise InputError(
                f"{directory} holds no sweep; only a sweep has measures to choose from"
            )
        elif isinstance(results, Scaling):
            describe_scaling(page, results)
        else:
            describe_run(page, results)
    # New results take the old page with them. While it stands, other measures' figures are true.
    page.write(keep_earlier=isinstance(results, Sweep) and page.path.exists())
    return page
