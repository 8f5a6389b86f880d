"""Section 3.3: what one body part makes of its own sensor."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from harlab.methods.combined_activity.motion import BEHAVIOUR, GESTURE_STATE, POSTURE, Motion
from harlab.recording import Array
from harlab.signals.dtw import Templates

MOST = 0.75
ECHO = 0.65  # the share of `max_distance` that is allowed while the last gesture is still in the window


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

    def nearest(self, history: Array, longest: float = np.inf) -> tuple[str, float]:
        """The nearest template of at most `longest` samples, and the distance in units of its size."""
        lengths = self.backwards.lengths
        distances = np.where(lengths <= longest, self.backwards.distances(history[::-1], lengths) / self.sizes, np.inf)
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


class GestureWatch:
    """One part's gestures on a stream: the filter, then DTW, and one output when the match stops improving.

    The tube notices a gesture's start at once, and the constancy decision about a quarter of its window late.
    A template is tried only when the gesture may have lasted most of its length.
    """

    def __init__(
        self, templates: GestureTemplates | None, in_a_row: int, patience: int, max_distance: float, window: int
    ) -> None:
        self.templates, self.in_a_row, self.patience = templates, in_a_row, patience
        self.max_distance, self.window = max_distance, window
        self.since_output = window
        self.history = np.empty((0, 3))
        self.state, self.streak = POSTURE, 0
        self.lasted = 0  # samples since the present gesture can have begun
        self.alert = 0  # samples for which it is still followed
        self.best: tuple[str, float] | None = None
        self.waited = 0
        self.confirmed = False

    @property
    def passed_filter(self) -> bool:
        return self.streak >= self.in_a_row

    def step(self, state: str, samples: Array) -> Guess | None:
        if state == GESTURE_STATE and not self.streak and self.alert <= 0:
            self.lasted = min(self.lasted, self.window // 4 if self.state == BEHAVIOUR else 0)
        self.state, self.streak = state, self.streak + 1 if state == GESTURE_STATE else 0
        if self.templates is None:
            return None
        self.history = np.concatenate([self.history, samples])[-self.templates.backwards.lengths.max() :]
        self.waited, self.lasted = self.waited + 1, self.lasted + len(samples)
        self.since_output += len(samples)
        # Once begun, a gesture is followed to its end, even if it looks constant for a while, as a circle does.
        self.alert = len(self.history) if self.streak else self.alert - len(samples)
        self.confirmed = self.passed_filter or (self.confirmed and self.alert > 0)
        if self.alert > 0:
            label, distance = self.templates.nearest(self.history, self.lasted / MOST)
            limit = self.max_distance * (ECHO if self.since_output < self.window else 1)
            if distance < (self.best[1] if self.best else limit):
                self.best, self.waited = (label, distance), 0
        if self.best is None or self.waited < self.patience:
            return None
        if not self.confirmed:  # the filter has not passed, and once the run has broken it will not
            self.best = self.best if self.streak else None
            return None
        guess = Guess(self.best[0], 1 / (1 + self.best[1]))
        self.begin_anew()
        return guess

    def begin_anew(self) -> None:
        self.best, self.alert, self.lasted, self.since_output = None, 0, 0, 0
