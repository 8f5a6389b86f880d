"""Nested tuning: the best point of a sweep is optimistic, so choose it without the test subjects."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from sklearn.base import clone
from sklearn.model_selection import ParameterGrid

from harlab.errors import InputError, suggest
from harlab.evaluation.evaluate import evaluate
from harlab.evaluation.protocols import Folds, SubjectOut
from harlab.methods.base import Method
from harlab.recording import Recording


@dataclass(frozen=True)
class Nested(SubjectOut):
    """`subject_out` with tuning: each fold takes the parameters that do best among its own training people.

    Args:
        grid: The values to try, such as `{"window_s": [1.28, 2.56]}`. A parameter that a method does not have is
            ignored for it, so one grid serves a comparison.
        inner_folds: Into at most how many groups the training people are dealt, to try each point of the grid.
        metric: What "best" means.
    """

    grid: dict[str, list[Any]] = field(default_factory=dict)
    inner_folds: Folds = 3
    metric: str = "live_f1"

    def candidates(self, method: Method) -> list[Method]:
        """A copy of the `method` for each point of the grid."""
        own = {name: values for name, values in self.grid.items() if name in method.get_params()}
        return [clone(method).set_params(**point) for point in ParameterGrid(own)]

    def fit(self, method: Method, train: Sequence[Recording]) -> Method:
        candidates = self.candidates(method)
        best = max(candidates, key=lambda one: self._merit(one, train)) if len(candidates) > 1 else candidates[0]
        return best.fit(train)

    def _merit(self, method: Method, train: Sequence[Recording]) -> float:
        metrics = evaluate(train, method, SubjectOut(max_folds=self.inner_folds)).metrics
        if self.metric not in metrics:
            raise InputError(f'protocol.metric: there is no "{self.metric}" here. {suggest(self.metric, metrics)}')
        return metrics[self.metric] * (-1 if lower_is_better(self.metric) else 1)


def lower_is_better(metric: str) -> bool:
    """Whether a metric counts time, size or errors."""
    return metric.startswith(("false_", "failure_", "unsettled_", "cpu_")) or metric.endswith(("_ms", "_kb"))
