"""Nested tuning: the best point of a sweep is optimistic, so choose it without the test subjects."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from sklearn.base import clone

from harlab.errors import InputError, NotApplicable
from harlab.evaluation.evaluate import evaluate
from harlab.evaluation.metrics.names import lower_is_better, merit, merit_of, refuse_cost, require
from harlab.evaluation.protocols import Fold, Folds, SubjectOut
from harlab.evaluation.search import Point, Search, Space, Span, Strategy, Trials, values_at
from harlab.methods.base import Method
from harlab.recording import Recording
from harlab.support.parameters import Seed

__all__ = ["Nested", "lower_is_better"]


@dataclass(frozen=True)
class Nested(SubjectOut):
    """`subject_out` with tuning: each fold takes the parameters that do best among its own training people.

    Args:
        grid: The values to try, such as `{"window_s": [1.28, 2.56]}`. For a search, an entry may also be an interval,
            such as `{"low": 1, "high": 3}`. A parameter that a method does not have is ignored for it, so one grid
            serves a comparison.
        inner_folds: Into at most how many groups the training people are dealt, to try each point of the grid.
        metric: What "best" means.
        search: `grid` tries every point. `random` and `optuna` try some. The config group `search` sets it.
        trials: How many points those two try in each fold.
        search_seed: Seeds their choice.
    """

    grid: dict[str, list[Any] | Span] = field(default_factory=dict)
    inner_folds: Folds = 3
    metric: str = "live_f1"
    search: Strategy = "grid"
    trials: Trials = 20
    search_seed: Seed = 0

    def __post_init__(self) -> None:
        refuse_cost(self.metric, "protocol.metric")

    def remarks(self, folds: Sequence[Fold]) -> list[str]:
        advice = 'Give it the values to choose from, as in "protocol.grid={window_s:[1.28,2.56]}"'
        return super().remarks(folds) + [f"protocol.grid is empty, so nothing was tuned. {advice}"] * (not self.grid)

    def candidates(self, method: Method) -> list[Method]:
        """A copy of the `method` for each point that is tried at first. Only Optuna goes on from there."""
        found = [self._at(point, method) for point in self._next_points(method, {})]
        smoothers = [self._with({"smoothing": name}, method) for name in self._space(method).get("smoothing", ())]  # type: ignore[union-attr]
        if len({getattr(candidate, "looks_ahead", False) for candidate in smoothers}) > 1:
            raise InputError(
                "protocol.grid mixes live and offline smoothing. Offline would win by looking ahead, so run it apart."
            )
        return found

    def fit(self, method: Method, train: Sequence[Recording]) -> Method:
        merits: dict[Point, float] = {}
        points = self._next_points(method, merits)
        if len(points) == 1:
            return self._at(points[0], method).fit(train)
        if len({recording.subject for recording in train}) < 2:
            raise NotApplicable("protocol=nested needs three or more people, so that two are left to tune on.")
        while points:
            merits |= {point: self._merit(self._at(point, method), train) for point in points}
            points = self._next_points(method, merits)
        best = max(merits, key=lambda point: -math.inf if math.isnan(merits[point]) else merits[point])
        return self._at(best, method).fit(train)

    def _space(self, method: Method) -> Space:
        tunable = {name: self.grid[name] for name in sorted(self.grid) if name in method.get_params()}
        return {name: Span(**values) if isinstance(values, dict) else values for name, values in tunable.items()}

    def _next_points(self, method: Method, merits: dict[Point, float]) -> list[Point]:
        return Search(self.search, self.trials, self.search_seed).next_points(self._space(method), merits)

    def _at(self, point: Point, method: Method) -> Method:
        return self._with(values_at(point, self._space(method)), method)

    @staticmethod
    def _with(values: Mapping[str, Any], method: Method) -> Method:
        return clone(method).set_params(**clone(dict(values), safe=False))

    def _merit(self, method: Method, train: Sequence[Recording]) -> float:
        try:
            metrics = evaluate(train, method, SubjectOut(max_folds=self.inner_folds)).metrics
        except NotApplicable:
            if self.search == "grid":
                raise
            return math.nan  # a search may stray to a point that the data does not allow
        require(self.metric, metrics, "protocol.metric")
        return merit(self.metric, metrics[self.metric]) if self.search == "grid" else merit_of(self.metric, metrics)
