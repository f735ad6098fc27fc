"""What each case of a study changes, from runs that share a seed with the base."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy import stats


def paired_differences(
    runs: pd.DataFrame, combinations: pd.DataFrame, measures: Sequence[str]
) -> pd.DataFrame:
    """A row for each measure of each combination but the base's, with Student's 95 % interval.

    `combinations` has `name` and the varied keys, in the order of the runs. A pair counts where
    both of its runs have a value.
    """
    cases = combinations["name"].nunique()
    of_base = len(combinations) // cases
    values = runs[list(measures)].to_numpy(dtype=float).reshape(cases, of_base, -1, len(measures))
    changes = np.ma.masked_invalid(values[1:] - values[0])
    base = np.ma.array(np.broadcast_to(values[0], changes.shape), mask=changes.mask)
    pairs = changes.count(axis=2)
    spread = np.ma.masked_where(pairs < 2, changes.std(axis=2, ddof=1))
    margin = stats.t.ppf(0.975, np.maximum(pairs - 1, 1)) * spread / np.sqrt(np.maximum(pairs, 1))
    mean = changes.mean(axis=2)
    numbers = {
        "base": base.mean(axis=2),
        "difference": mean,
        "ci_low": mean - margin,
        "ci_high": mean + margin,
    }
    rows = combinations.iloc[np.repeat(np.arange(of_base, len(combinations)), len(measures))]
    return rows.reset_index(drop=True).assign(
        measure=np.tile(measures, len(combinations) - of_base),
        **{name: np.ma.filled(column, np.nan).ravel() for name, column in numbers.items()},
        pairs=pairs.ravel(),
    )
