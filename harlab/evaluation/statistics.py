"""Uncertainty over subjects: people, not windows, are the independent observations."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd
from scipy import stats

from harlab.recording import Array

LEVEL = 0.95
RESAMPLES = 4000
MIN_SUBJECTS = 6  # with fewer, no paired test can reach p < 0.05

Verdict = Literal["holds", "does not hold", "cannot tell"]


class Estimate(NamedTuple):
    """A mean over subjects, with its bootstrap interval. The limits are NaN for a single subject."""

    mean: float
    low: float
    high: float
    subjects: int

    def verdict(self, at_least: float = -np.inf, at_most: float = np.inf) -> Verdict:
        """Whether the true mean lies in a range. Too few subjects tell nothing, since their interval is too narrow."""
        if self.subjects < MIN_SUBJECTS:
            return "cannot tell"
        if at_least < self.low and self.high < at_most:
            return "holds"
        return "does not hold" if self.high < at_least or self.low > at_most else "cannot tell"


def estimate(values: Sequence[float] | Array | pd.Series) -> Estimate:
    """The mean of one value per person, with its interval. NaN is a person without a value."""
    known = np.asarray(values, dtype=float)
    known = known[np.isfinite(known)]
    if len(known) < 2:
        return Estimate(float(known[0]) if len(known) else np.nan, np.nan, np.nan, len(known))
    means = np.random.default_rng(0).choice(np.sort(known), (RESAMPLES, len(known))).mean(axis=1)
    low, high = np.quantile(means, [(1 - LEVEL) / 2, (1 + LEVEL) / 2])
    return Estimate(float(known.mean()), float(low), float(high), len(known))


def paired_p(differences: Array | pd.Series) -> float:
    """Wilcoxon's signed-rank test, two-sided."""
    known = np.asarray(differences, dtype=float)
    known = known[np.isfinite(known) & (known != 0)]
    return float(stats.wilcoxon(known).pvalue) if len(known) else 1.0


def holm(p_values: Sequence[float]) -> Array:
    """p-values corrected for their number, by Holm's steps."""
    order = np.argsort(p_values, kind="stable")
    stepped = np.maximum.accumulate(np.asarray(p_values)[order] * np.arange(len(order), 0, -1))
    return np.minimum(stepped, 1)[np.argsort(order)]


def mean_ranks(scores: pd.DataFrame, lower_is_better: bool) -> pd.Series:
    """From scores by (data set, subject) and method: ranks within each subject, averaged within each data set
    and then across them, so that a large data set does not outvote the others. Only complete rows count."""
    ranks = scores.dropna().rank(axis=1, ascending=lower_is_better)
    return ranks.groupby(level=0).mean().mean()
