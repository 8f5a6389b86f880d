"""Checking recorded scores: a seeded sample of them is computed again, from the data's files on."""

import random
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from harlab.benchmark.definition import entrants
from harlab.benchmark.running import Bench, Trial
from harlab.benchmark.scores import Score
from harlab.errors import InputError, MissingExtra

ROUNDING = 0.001  # by how much any figure may differ, or by what share a large one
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
        recorded, metric = self.recorded, self.recorded.task.track.metric
        ours, theirs = (
            [*s.people.values(), *(s.pooled.get(name, np.nan) for name in recorded.pooled)] for s in (again, recorded)
        )
        if np.allclose(ours, theirs, ROUNDING / 10, ROUNDING, equal_nan=True):
            return IDENTICAL
        gaps = (again.mean - recorded.mean, again.pooled[metric] - recorded.pooled.get(metric, np.inf))
        return CLOSE if max(map(abs, gaps)) < self.tolerance else DIFFERS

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

    If there is none, the `spare` ones are drawn from.
    """
    samples = (list(_sample(bench, pool, count, seconds, seed)) for pool in (scores, spare))
    if not (sample := next(filter(None, samples), None)):
        reasons = " ".join(bench.left_out()) or f"None took less than {seconds / 60:g} minutes. Raise --minutes."
        raise InputError(f"No score can be verified here. {reasons}")
    again = {score.key: score for score in bench.scores([trial for _, trial in sample], force=True)}
    return [Check(recorded, again.get(recorded.key)) for recorded, _ in sample]


def _sample(
    bench: Bench, scores: Sequence[Score], count: int, seconds: float, seed: int
) -> Iterator[tuple[Score, Trial]]:
    for score in random.Random(seed).sample(scores, len(scores)):
        if not count or (cost := score.costs.get("run_s", np.inf)) > seconds or not bench.data(score.task):
            continue
        try:
            for trial in bench.trial(score.task, score.method, score.config):
                count, seconds = count - 1, seconds - cost
                yield score, trial
        except MissingExtra as error:
            bench.notes[f"Left out: {score.method}. {error}"] = None
