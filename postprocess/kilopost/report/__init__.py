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


def write_report(
    directory: str | PathLike[str],
    measures: Sequence[str] = (),
    *,
    more: Sequence[str | PathLike[str]] = (),
    output: str | PathLike[str] | None = None,
) -> Page:
    """Writes report.html, and each figure as PNG and PDF in figures/.

    `measures` chooses what a sweep's report draws. The results in the folders `more` follow on the
    same page, which goes to the folder `output` if one is given.
    """
    parts = [Scaling(each) if Scaling.is_in(each) else load(each) for each in (directory, *more)]
    has_sweep = any(isinstance(results, Sweep) for results in parts)
    if measures and not has_sweep:
        raise InputError(f"{directory} holds no sweep; only a sweep has measures to choose from")
    folder = Path(directory if output is None else output)
    page = Page(folder / "report.html", folder.resolve().name)
    subtitles = []
    with style():
        for results in parts:
            if isinstance(results, Sweep):
                describe_sweep(page, results, measures)
            elif isinstance(results, Scaling):
                describe_scaling(page, results)
            else:
                describe_run(page, results)
            subtitles.append(page.subtitle)
    page.subtitle = " · ".join(subtitles)
    # New results take the old page with them. While it stands, other measures' figures are true.
    page.write(keep_earlier=has_sweep and page.path.exists())
    return page
