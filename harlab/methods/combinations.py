"""Recognising gestures the usual way: each combination of an activity and a gesture is one class of windows."""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import replace
from types import MappingProxyType
from typing import Any, Literal

import numpy as np

from harlab import tracks
from harlab.decisions import Decisions
from harlab.errors import InputError
from harlab.methods.base import Decider, Recogniser
from harlab.methods.single_activities import gesturing, plain_activities, wholly_inside
from harlab.pipeline.classifier import classify, fitted
from harlab.pipeline.frames import Frames, WindowFeatures
from harlab.recording import ACTIVITY, GESTURE, HAND_POSTURE, NONE, Array, Interval, Recording, Sensor
from harlab.support.parameters import Few, StepSeconds, WindowSeconds

Combination = tuple[str, str, str]  # activity ("" if the data has none), gesture, hand posture


def examples(recording: Recording) -> list[tuple[Interval, Combination]]:
    """Each stretch of one combination, in the order of time."""
    plain = plain_activities(recording) or tuple(
        i._replace(label="") for i in recording.track(GESTURE) if i.label == NONE and not recording.track()
    )
    found = [(interval, (interval.label, NONE, NONE)) for interval in plain]
    for name in (GESTURE, HAND_POSTURE):
        local = tracks.events(recording.track(name))
        during = tracks.labels_at(recording.track(), np.array([interval.start_s for interval in local])).tolist()
        found += [
            (i, (a, i.label, NONE) if name == GESTURE else (a, NONE, i.label))
            for i, a in zip(local, during, strict=True)
        ]
    return sorted(found)


class _Agreement:
    """Takes the gestures of consecutive steps, and lets one through from its `in_a_row`-th step on."""

    def __init__(self, in_a_row: int) -> None:
        self.in_a_row, self.last, self.streak = in_a_row, NONE, 0

    def __call__(self, gestures: Array) -> Array:
        passed = []
        for gesture in gestures.tolist():
            self.last, self.streak = gesture, self.streak + 1 if gesture == self.last else 1
            passed.append(gesture if self.streak >= self.in_a_row else NONE)
        return np.array(passed)


class OnCombinations(Recogniser):
    """A recogniser whose classes are the combinations of an activity with a gesture or a hand posture.

    Args:
        window_s: The length of a window.
        shift_s: The time from one decision to the next.
        parts: Whether it reads the gesturing `arm` or `all` positions. `positions` overrides this.
        in_a_row: A gesture is output only once so many steps in a row agree on it. 1 is no filter.
    """

    tracks = (ACTIVITY, GESTURE, HAND_POSTURE)

    window_s: WindowSeconds = 3.2
    shift_s: StepSeconds = 0.8
    parts: Literal["arm", "all"] = "arm"
    in_a_row: Few = 2

    before_they_existed = MappingProxyType({"parts": "all", "in_a_row": 1})

    def choose_sensors(self, available: Sequence[Sensor]) -> tuple[Sensor, ...]:
        sensors = super().choose_sensors(available)
        arm = gesturing([sensor.position for sensor in sensors])
        return sensors if self.positions or self.parts == "all" else tuple(s for s in sensors if s.position in arm)

    @abstractmethod
    def _choose(self, values: Array) -> tuple[Array, Array]:
        """Each row's index among `combinations_`, and a confidence."""

    def _number(self, recordings: Sequence[Recording]) -> dict[Combination, int]:
        found = sorted({combination for recording in recordings for _, combination in examples(recording)})
        self.combinations_ = np.array(found)
        return {combination: number for number, combination in enumerate(found)}

    def decider(self) -> Decider:
        agreed = _Agreement(self.in_a_row)

        def decide(frames: Frames) -> Decisions:
            numbers, confidence = self._choose(frames.values)
            end_s = frames.ends / self.rate_hz_
            activities, gestures, postures = self.combinations_[numbers].T
            outputs = zip(self.tracks, (activities, agreed(gestures), postures), strict=True)
            return Decisions.merge(
                Decisions(end_s, end_s - self.window_s, end_s, labels, confidence, track)[labels != ""]
                for track, labels in outputs
            )

        return decide


class ClassifierOnCombinations(OnCombinations):
    """Features of a sliding window, then a classifier.

    In training, a window shows a gesture if it ends in the gesture's second half or up to a step after it.
    """

    @abstractmethod
    def front_end(self) -> WindowFeatures:
        """The features of each window."""

    @abstractmethod
    def _classifier(self) -> Any:
        """It is not yet fitted."""

    def learn(self, recordings: Sequence[Recording]) -> None:
        numbers, rows, labels = self._number(recordings), [], []
        dense = replace(self.front_end(), shift_s=min(self.shift_s, 0.2))
        for recording in recordings:
            ends, values = dense.of(recording)
            ends_s = ends / self.rate_hz_
            for (start_s, end_s, _), combination in examples(recording):
                if combination[1] == NONE:
                    near = slice(*ends_s.searchsorted([start_s, end_s + 1]))
                    inside = wholly_inside((Interval(start_s, end_s, "in"),), ends_s[near], self.window_s)
                    rows.append(values[near][inside == "in"])
                else:
                    first, stop = ends_s.searchsorted([(start_s + end_s) / 2, end_s + self.shift_s], "right")
                    rows.append(values[first:stop])
                labels += [numbers[combination]] * len(rows[-1])
        if not labels:
            raise InputError(f"The training data holds no labelled window of method.window_s={self.window_s:g}.")
        self.model_ = fitted(self._classifier(), np.concatenate(rows), np.array(labels), self.seed)

    def _choose(self, values: Array) -> tuple[Array, Array]:
        return classify(self.model_, values)[:2]
