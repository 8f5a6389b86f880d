"""Uncertainty over subjects: people, not windows, are the independent observations."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd
from scipy import stats

from harlab.recording import Array

LEVEL = 0.95
MIN_SUBJECTS = 6  # with fewer, no paired test can reach p < 0.05

Verdict = Literal["holds", "does not hold", "cannot tell"]


class Limits(NamedTuple):
    """The least and the most that a quantity can be."""

    low: float = -np.inf
    high: float = np.inf

    def less(self, other: "Limits") -> "Limits":
        """Those of a difference."""
        return Limits(self.low - other.high, self.high - other.low)


UNLIMITED = Limits()


class Estimate(NamedTuple):
    """A mean over subjects, with its 95 % interval. The limits are NaN for a single subject."""

    mean: float
    low: float
    high: float
    subjects: int

    def verdict(self, at_least: float = -np.inf, at_most: float = np.inf) -> Verdict:
        """Whether the true mean lies in a range. Too few subjects tell nothing, since no interval is safe for them."""
        if self.subjects < MIN_SUBJECTS:
            return "cannot tell"
        if at_least < self.low and self.high < at_most:
            return "holds"
        return "does not hold" if self.high < at_least or self.low > at_most else "cannot tell"


def mean_interval(values: Sequence[float] | Array | pd.Series) -> tuple[float, float]:
    """The 95 % interval of a mean over people, as all of harlab's reports use it.

    It is Student's t interval, lengthened on the side of the longer tail. Scores near a ceiling are skewed, and the
    plain interval then misses too often. The addition is twice the Cornish-Fisher term for the skew, since a small
    sample shows only about half of it. In a seeded simulation it covers at least 93 % from six people up, for
    shapes from the normal to the exponential.

    Args:
        values: One value per person. NaN is a person without one.

    Returns:
        The low and the high end. Both are NaN for fewer than two people.
    """
    known = _known(values)
    if len(known) < 2:
        return np.nan, np.nan
    mean, spread, count = known.mean(), known.std(ddof=1), len(known)
    t = stats.t.ppf((1 + LEVEL) / 2, count - 1)
    skew = count / (count - 1) / (count - 2) * (((known - mean) / spread) ** 3).sum() if count > 2 and spread else 0.0
    extra = skew * (2 * t**2 + 1) / (3 * np.sqrt(count))
    error = spread / np.sqrt(count)
    return float(mean - error * (t - min(extra, 0))), float(mean + error * (t + max(extra, 0)))


def estimate(values: Sequence[float] | Array | pd.Series, limits: Limits = UNLIMITED) -> Estimate:
    """The mean of one value per person, with its interval. NaN is a person without a value.

    The interval ends where the quantity does, which loses nothing of its cover.
    """
    known = _known(values)
    low, high = np.clip(mean_interval(known), *limits).tolist()
    return Estimate(float(known.mean()) if len(known) else np.nan, low, high, len(known))


def _known(values: Sequence[float] | Array | pd.Series) -> Array:
    array = np.asarray(values, dtype=float)
    return array[np.isfinite(array)]


def paired_p(differences: Array | pd.Series) -> float:
    """Wilcoxon's signed-rank test, two-sided."""
    known = np.asarray(differences, dtype=float)
    known = known[np.isfinite(known) & (known != 0)]
    return float(stats.wilcoxon(known).pvalue) if len(known) else 1.0


def signed_ranks(differences: Array | pd.Series) -> float:
    """What Wilcoxon's test weighs: the ranks of the positive differences, less those of the negative ones."""
    known = _known(differences)
    known = known[known != 0]
    return float(np.sign(known) @ stats.rankdata(abs(known)))


def holm(p_values: Sequence[float]) -> Array:
    """p-values corrected for their number, by Holm's steps."""
    order = np.argsort(p_values, kind="stable")
    stepped = np.maximum.accumulate(np.asarray(p_values)[order] * np.arange(len(order), 0, -1))
    return np.minimum(stepped, 1)[np.argsort(order)]


def holm_can_tell(tests: int, people: int) -> bool:
    """Whether one of so many paired tests could pass Holm's first step, if every person agreed."""
    return tests * 2.0 ** (1 - people) < 1 - LEVEL


def mean_ranks(scores: pd.DataFrame, lower_is_better: bool) -> pd.Series:
    """From scores by (data set, subject) and method: ranks within each subject, averaged within each data set
    and then across them, so that a large data set does not outvote the others. Only complete rows count."""
    ranks = scores.dropna().rank(axis=1, ascending=lower_is_better)
    return ranks.groupby(level=0).mean().mean()


class Ranking(NamedTuple):
    """Mean ranks, rising, with Friedman's p and the least difference that Nemenyi's test takes for real."""

    ranks: pd.Series
    p: float
    critical: float
    people: int

    def groups(self) -> list[tuple[int, int]]:
        """The first and last place of each longest run of methods that cannot be told apart."""
        reach = self.critical if self.p < 1 - LEVEL else np.inf
        lasts = np.searchsorted(self.ranks, self.ranks + reach, "left") - 1
        return [(k, int(last)) for k, last in enumerate(lasts) if last > k and (not k or last > lasts[k - 1])]


def ranking(scores: pd.DataFrame, lower_is_better: bool) -> Ranking:
    """The tests of Demšar (2006) for `mean_ranks`, with people as the blocks.

    Data sets weigh alike, so the people of a small one count for more. The tests therefore use the number of people
    who would give the mean ranks the same variance if all weighed alike. Ties make them slightly cautious.
    """
    ranks, sizes = mean_ranks(scores, lower_is_better), scores.dropna().groupby(level=0).size()
    count, blocks = len(ranks), len(sizes) ** 2 / (1 / sizes).sum()
    variance = count * (count + 1) / (12 * blocks)
    p = stats.chi2.sf(((ranks - (count + 1) / 2) ** 2).sum() / variance, count - 1)
    critical = stats.studentized_range.ppf(LEVEL, count, np.inf) * np.sqrt(variance)
    return Ranking(ranks.sort_values(kind="stable"), float(p), float(critical), int(sizes.sum()))


def chosen_on_others(scores: pd.DataFrame) -> pd.Series:
    """From scores by person (rows) and setting (columns): each person's score under the setting that is best for
    the other people. It tunes a method whose models are personal, without a look at the person who is tested."""
    scores = scores.dropna(axis=1, how="all").dropna()
    others = scores.sum() - scores
    best = others.to_numpy().argmax(axis=1) if scores.size else np.zeros(0, int)
    return pd.Series(scores.to_numpy()[np.arange(len(scores)), best], scores.index, dtype=float)
