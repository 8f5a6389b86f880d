"""Section 3.3: what one body part makes of its own sensor."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import numpy as np
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import LinearSVC

from harlab.learners.svm import LinearSVM
from harlab.methods.combined_activity.motion import BEHAVIOUR, GESTURE_STATE, POSTURE, Motion
from harlab.recording import Array
from harlab.signals.dtw import Templates

Multiclass = Literal["pairwise", "one_vs_rest"]


def standardised_svm(multiclass: Multiclass, max_rows: int = 10_000) -> Any:
    """A linear SVM on features of mean 0 and variance 1, as in Section 4.2.2."""
    if multiclass == "pairwise":
        return LinearSVM(standardise=True, max_rows=max_rows)
    return make_pipeline(StandardScaler(), LinearSVC(loss="hinge"))


class Guess(NamedTuple):
    """A label, and how much speaks for it."""

    label: str
    confidence: float


class GestureTemplates:
    """Trimmed gestures. Each is compared with as many of the latest samples as it has itself."""

    def __init__(self, examples: Sequence[tuple[str, Array]]) -> None:
        self.labels = np.array([label for label, _ in examples])
        self.backwards = Templates([samples[::-1] for _, samples in examples])
        # A template's distance from a motionless arm, by which distances become comparable.
        self.sizes = np.array([np.abs(s - np.median(s, axis=0)).sum(axis=1).mean() + 1e-6 for _, s in examples])

    def nearest(self, history: Array, longest: float = np.inf, relative: bool = True) -> tuple[str, float]:
        """The nearest template of at most `longest` samples, and the distance; if `relative`, in units of its size."""
        lengths = self.backwards.lengths
        distances = self.backwards.distances(history[::-1], lengths) / (self.sizes if relative else 1)
        distances = np.where(lengths <= longest, distances, np.inf)
        return str(self.labels[distances.argmin()]), float(distances.min())


@dataclass
class Part:
    """A model is None if training never showed this part in that state."""

    postures: Any
    behaviours: Any
    gestures: GestureTemplates | None
    weights: dict[str, float]  # its recall of each global activity in training

    def recognise(self, motion: Motion, states: Array) -> Array:
        """A posture or a behaviour for each step, or "" where the part has none to offer."""
        labels = np.full(len(states), "", dtype=object)
        for state, model, features in (
            (POSTURE, self.postures, motion.posture_features),
            (BEHAVIOUR, self.behaviours, motion.behaviour_features),
        ):
            if model is not None and (rows := states == state).any():
                labels[rows] = model.predict(features[rows])
        return labels


class Matching(NamedTuple):
    """The rules of a `GestureWatch`. The first three count steps and samples; the rest are the method's own."""

    in_a_row: int
    patience: int
    window: int
    max_distance: float
    relative_distance: bool
    echo_share: float
    least_share: float
    follow: bool
    repeat: bool


class GestureWatch:
    """One part's gestures on a stream: the filter, then DTW, and one output when the match stops improving.

    The tube notices a gesture's start at once, and the constancy decision about a quarter of its window late.
    """

    def __init__(self, templates: GestureTemplates | None, rules: Matching) -> None:
        self.templates, self.rules = templates, rules
        self.since_output = rules.window
        self.history = np.empty((0, 3))
        self.state, self.streak = POSTURE, 0
        self.lasted = 0  # samples since the present gesture can have begun
        self.alert = 0  # samples for which it is still followed
        self.best: tuple[str, float] | None = None
        self.waited = 0
        self.confirmed = False
        self.spent = False  # this run of steps without constancy has had its output

    @property
    def passed_filter(self) -> bool:
        return self.streak >= self.rules.in_a_row

    def step(self, state: str, samples: Array) -> Guess | None:
        rules = self.rules
        if state == GESTURE_STATE and not self.streak and self.alert <= 0:
            self.lasted = min(self.lasted, rules.window // 4 if self.state == BEHAVIOUR else 0)
        self.state, self.streak = state, self.streak + 1 if state == GESTURE_STATE else 0
        if self.templates is None:
            return None
        self.history = np.concatenate([self.history, samples])[-self.templates.backwards.lengths.max() :]
        self.waited, self.lasted = self.waited + 1, self.lasted + len(samples)
        self.since_output += len(samples)
        # Once begun, a gesture is followed to its end, even if it looks constant for a while, as a circle does.
        self.alert = len(self.history) if self.streak else self.alert - len(samples)
        going_on = self.alert > 0 if rules.follow else bool(self.streak or self.best)
        self.confirmed = self.passed_filter or (self.confirmed and going_on)
        self.spent = self.spent and self.streak > 0
        if not self.spent and (self.streak or (rules.follow and self.alert > 0)):
            longest = self.lasted / rules.least_share if rules.least_share else np.inf
            label, distance = self.templates.nearest(self.history, longest, rules.relative_distance)
            limit = rules.max_distance * (rules.echo_share if self.since_output < rules.window else 1)
            if distance < (self.best[1] if self.best else limit):
                self.best, self.waited = (label, distance), 0
        if self.best is None or self.waited < rules.patience:
            return None
        if not self.confirmed:  # the filter has not passed, and once the run has broken it will not
            self.best = self.best if self.streak else None
            return None
        guess = Guess(self.best[0], 1 / (1 + self.best[1]))
        self.begin_anew()
        return guess

    def begin_anew(self) -> None:
        self.best, self.alert, self.lasted, self.since_output = None, 0, 0, 0
        if not self.rules.repeat:
            self.spent, self.confirmed = self.streak > 0, False
