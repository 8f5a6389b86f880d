"""Checking recorded scores: a seeded sample of them is computed again, from the data's files on."""

import random
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from harlab.benchmark.definition import entrants
from harlab.benchmark.running import Bench, Trial
from harlab.benchmark.scores import Score
from harlab.errors import InputError, MissingExtra
from harlab.evaluation.metrics.names import is_share
from harlab.runner.config.outside import OUTSIDE

ROUNDING = 0.001  # by how much any figure may differ, or by what share a large one
SINGLE, TIMES = 2, 20  # in tolerances: how far people and other shares may move, and by what share a time or a count
IDENTICAL, CLOSE, DIFFERS = "the same", "within tolerance", "DIFFERS"


class Check(NamedTuple):
    """A recorded score, and the same one as it came out here. That is None if its run did not finish."""

    recorded: Score
    again: Score | None

    @property
    def tolerance(self) -> float:
        """How far the mean of a method that is trained by gradient descent may move."""
        entrant = entrants().get(self.recorded.method)
        return entrant.tolerance if entrant else 0.0

    @property
    def largest_gap(self) -> float:
        """Between the two scores of any person."""
        if not self.again:
            return np.nan
        gaps = [abs(value - self.again.people[person]) for person, value in self.recorded.people.items()]
        return float(np.nanmax([0, *gaps]))

    @property
    def verdict(self) -> str:
        if not (again := self.again):
            return DIFFERS
        people, pooled = (
            pd.DataFrame({"recorded": getattr(self.recorded, name), "again": getattr(again, name)}, dtype=float)
            for name in ("people", "pooled")
        )
        both = pd.concat([people, pooled])
        if np.allclose(both.recorded, both.again, ROUNDING / 10, ROUNDING, equal_nan=True):
            return IDENTICAL
        gaps, shares = people.again - people.recorded, pooled[pooled.index.map(is_share)]
        is_close = (
            both.recorded.isna().equals(both.again.isna())
            and abs(gaps.mean()) < self.tolerance
            and max(gaps.abs().mean(), *abs(shares.again - shares.recorded)) < SINGLE * self.tolerance
            and np.allclose(pooled.recorded, pooled.again, TIMES * self.tolerance, SINGLE * self.tolerance)
        )
        return CLOSE if is_close else DIFFERS

    def complaint(self) -> str:
        """How to look into a score that differs."""
        recorded = self.recorded
        here = f", and here on {self.again.machine}" if self.again and self.again.machine != recorded.machine else ""
        return (
            f"{recorded.method} on {recorded.task} differs. It was recorded at {recorded.commit} on {recorded.machine}"
            f"{here}. This repeats it: harlab run {recorded.config}"
        )


def verify(
    bench: Bench, scores: Sequence[Score], spare: Sequence[Score], count: int, seconds: float, seed: int
) -> list[Check]:
    """Run `count` of the `scores` again, whose data is here, and which took no longer than `seconds` in all.

    The `spare` ones are drawn from if there is none, unless that is because a copy differs.
    """
    sample = list(_sample(bench, scores, count, seconds, seed))
    if not (sample := sample or list(_sample(bench, [] if bench.has_other_copy else spare, count, seconds, seed))):
        reasons = " ".join(bench.left_out()) or f"None took less than {seconds / 60:g} minutes. Raise --minutes."
        raise InputError(f"No score can be verified here. {reasons}")
    trials = [trial for _, trial in sample if trial]
    again = {score.key: score for score in (bench.scores(trials, force=True) if trials else ())}
    return [Check(recorded, again.get(recorded.key)) for recorded, _ in sample]


def _sample(
    bench: Bench, scores: Sequence[Score], count: int, seconds: float, seed: int
) -> Iterator[tuple[Score, Trial | None]]:
    """A method of the leaderboard is run as it is entered today. If it no longer can be, that is a difference too."""
    for score in random.Random(seed).sample(scores, len(scores)):
        entrant, cost = entrants().get(score.method), score.costs.get("run_s", 0)
        if score.method.startswith(OUTSIDE):
            bench.leave_out(score.method, "Another program made its decisions.")
        elif count and cost <= seconds and bench.data(score.task):
            config = " ".join(entrant.config_on(score.task)) if entrant else score.config
            try:
                trial = next(bench.trial(score.task, score.method, config), None)
            except InputError as error:
                if entrant and not isinstance(error, MissingExtra):
                    raise
                bench.leave_out(score.method, str(error))
                continue
            count, seconds = count - 1, seconds - cost
            yield score, trial
