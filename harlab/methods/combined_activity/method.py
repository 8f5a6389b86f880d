"""The paper's flow chart: classify each part's motion, recognise it, and integrate.

Departures from the print:

- σ in Eq. 2–8 is read as the standard deviation of a leg's magnitude. Without legs, ε is `tube_g`.
- The mean is removed before the autocorrelation, or gravity would make everything look constant.
- "The first peak" is fragile, so by default any peak after the first zero crossing counts (`peak`).
- One constant axis is enough for the paper, so a runner's bounce hides a gesture. By default the
  axes' autocorrelations are pooled, each weighing as much as it moves (`axes`).
- The paper steps by 0.8 s, with which four in a row come too late for a short gesture.
  Here it steps by `shift_s`, and the four are `filter_step_s` apart, with no constant step between.
- A part learns an activity as a posture or as a behaviour by what it does in training: a hand on a
  handlebar holds the posture "cycle", and votes for it. Only a learned hand posture is local.
- A posture's mean is that of the tube, not of the whole window.
- Gestures are sought on `local_parts` alone, and a template may be longer than the window.
- It does not say when a gesture is output. Here that is once, `patience_s` after its best match.
- Templates are trimmed by the share `trim` at both ends, where the arm leaves and regains its rest.
- DTW distances are divided by each template's size, so that one `max_distance` serves all gestures.
"""

import time
from collections.abc import Callable, Sequence
from typing import Any, Literal

import numpy as np

from harlab.decisions import Decision, Decisions
from harlab.errors import InputError
from harlab.learners.svm import LinearSVM
from harlab.methods.base import Decider, Recogniser
from harlab.methods.classify import fitted
from harlab.methods.combined_activity.integration import elect, integrate_local
from harlab.methods.combined_activity.motion import BEHAVIOUR, GESTURE_STATE, POSTURE, Motion, MotionFeatures
from harlab.methods.combined_activity.parts import GestureTemplates, GestureWatch, Guess, Part
from harlab.methods.frames import Frames
from harlab.methods.single_activities import (
    Margin,
    gesturing_positions,
    local_activities,
    plain_activities,
    require_base,
    some_of_each,
    wholly_inside,
)
from harlab.parameters import Count, NonNegative, Positive
from harlab.recording import ACTIVITY, GESTURE, HAND_POSTURE, NONE, UNKNOWN, Array, Recording, Sensor
from harlab.signals.periodicity import constancy
from harlab.signals.windows import cut
from harlab.tracks import UNLABELLED


class CombinedActivity(Recogniser):
    tracks = (ACTIVITY, GESTURE, HAND_POSTURE)

    window_s: Positive = 3.2
    shift_s: Positive = 0.16
    alpha: NonNegative = 0.6
    peak: Literal["any", "first"] = "any"
    axes: Literal["pooled", "any"] = "pooled"
    in_a_row: Count = 4
    filter_step_s: Positive = 0.32
    tube_g: Positive = 0.2
    tube_average_s: Positive = 1.0
    hold_s: NonNegative = 0.25
    base_activity: str = "stand"
    local_parts: list[str] | None = None
    trim: Margin = 0.15
    max_templates: Count = 6
    max_distance: Positive = 0.9
    patience_s: NonNegative = 0.64
    simultaneous: bool = False
    rules: dict[str, dict[str, str]] | None = None

    def front_end(self) -> MotionFeatures:
        tube = (self.tube_g, self.tube_average_s, self.hold_s)
        constant = (self.peak == "first", self.axes == "pooled")
        return MotionFeatures(self.sensors_, self.rate_hz_, self.window_s, self.shift_s, *tube, *constant)

    def learn(self, recordings: Sequence[Recording]) -> None:
        require_base(recordings, self.base_activity)
        features = self.front_end()
        self.local_parts_ = gesturing_positions(features.positions, self.local_parts)
        if strangers := {position for rule in (self.rules or {}).values() for position in rule} - set(
            self.local_parts_
        ):
            raise InputError(f"method.rules: {strangers.pop()} is not among method.local_parts={self.local_parts_}.")
        frames = [features.of(recording) for recording in recordings]
        motions = features.motions(np.concatenate([one.values for one in frames]))

        def labels(track_of: Callable[[Recording], Any], length_s: float) -> Array:
            ends_s = (one.ends / self.rate_hz_ for one in frames)
            return np.concatenate(
                [wholly_inside(track_of(r), e, length_s) for r, e in zip(recordings, ends_s, strict=True)]
            )

        plain = labels(plain_activities, self.window_s)
        held = labels(
            lambda r: local_activities(r, HAND_POSTURE, self.base_activity), self.tube_average_s + self.hold_s
        )
        self.hand_postures_ = sorted(set(held.tolist()) - {UNLABELLED})
        holders = self._holders(motions, plain, held)
        templates = self._templates(recordings)
        self.parts_ = {
            position: self._learn_part(
                motion, plain, np.where(np.isin(held, holders.get(position, [])), held, ""), templates.get(position)
            )
            for position, motion in motions.items()
        }
        if not any(part.weights or part.gestures for part in self.parts_.values()):
            raise InputError(f"The training data holds no single activity of method.window_s={self.window_s:g}.")

    def _learn_part(self, motion: Motion, plain: Array, held: Array, gestures: GestureTemplates | None) -> Part:
        states = motion.states(self.alpha)

        def svm(state: str, features: Array, labels: Array) -> Any:
            rows = (states == state) & (labels != UNLABELLED)
            return (
                fitted(LinearSVM(standardise=True, max_rows=3000), features[rows], labels[rows], self.seed)
                if rows.any()
                else None
            )

        postures = svm(POSTURE, motion.posture_features, np.where(held != UNLABELLED, held, plain))
        part = Part(postures, svm(BEHAVIOUR, motion.behaviour_features, plain), gestures, {})
        guesses = part.recognise(motion, np.where(plain != UNLABELLED, states, ""))
        part.weights = {
            label: float(np.mean(guesses[plain == label] == label))
            for label in sorted(set(plain.tolist()) - {UNLABELLED})
        }
        return part

    def _holders(self, motions: dict[str, Motion], plain: Array, held: Array) -> dict[str, list[str]]:
        """The hand postures that each part learns: those for which it leaves its usual place."""
        holders: dict[str, list[str]] = {}
        usual = plain == self.base_activity if self.base_activity in plain else plain != UNLABELLED
        for label in self.hand_postures_ if usual.any() else ():
            means = {p: motions[p].posture_features for p in self.local_parts_}
            moved = {
                p: np.linalg.norm(m[held == label].mean(axis=0) - np.median(m[usual], axis=0)) for p, m in means.items()
            }
            for position in _most(moved):
                holders.setdefault(position, []).append(label)
        return holders

    def _templates(self, recordings: Sequence[Recording]) -> dict[str, GestureTemplates]:
        """Each gesture goes to the parts that move most in it."""
        examples: dict[str, list[tuple[str, Array]]] = {}
        for recording in recordings:
            for start_s, end_s, label in local_activities(recording, GESTURE, self.base_activity):
                margin_s = self.trim * (end_s - start_s)
                signals = recording.excerpt(start_s + margin_s, end_s - margin_s).signals
                samples = {position: signals[Sensor(position, "acc")] for position in self.local_parts_}
                for position in (
                    _most({p: s.std(axis=0).sum() for p, s in samples.items()}) if signals.length > 1 else ()
                ):
                    examples.setdefault(position, []).append((label, samples[position]))
        return {
            position: GestureTemplates([own[k] for k in some_of_each([label for label, _ in own], self.max_templates)])
            for position, own in examples.items()
        }

    def decider(self) -> Decider:
        return _Integrator(self)

    def time_steps(self, recording: Recording) -> dict[str, float]:
        """Milliseconds per step for one body part, as in the paper's Table 6."""
        features, position = self.front_end(), self.local_parts_[0]
        ends, values = features.of(recording)
        if not len(ends):
            return {}
        part, motion = self.parts_[position], features.motions(values)[position]
        samples = recording.signals.stack([Sensor(position, "acc")])
        jobs: dict[str, Any] = {
            "movement_detection": lambda: features.channels()(recording.signals),
            "constancy_decision": lambda: constancy(
                cut(samples, ends, features.length), features.first_peak, features.pooled
            ),
            "posture_svm": part.postures and (lambda: part.postures.predict(motion.posture_features)),
            "behaviour_svm": part.behaviours and (lambda: part.behaviours.predict(motion.behaviour_features)),
            "dtw": (templates := part.gestures) and (lambda: [templates.nearest(samples[:end][-512:]) for end in ends]),
        }
        spent = {}
        for name, job in jobs.items():
            if job:
                job()  # compiles, and warms the caches
                started = time.perf_counter()
                job()
                spent[f"step_{name}_ms"] = 1000 * (time.perf_counter() - started) / len(ends)
        spent["step_movement_detection_ms"] /= len(self.parts_)
        return spent


def _most(amounts: dict[str, Any]) -> list[str]:
    return [position for position, amount in amounts.items() if amount >= max(amounts.values()) / 2]


class _Integrator:
    def __init__(self, method: CombinedActivity) -> None:
        self.method, self.features = method, method.front_end()
        patience = round(method.patience_s * method.rate_hz_ / self.features.shift)
        streak = 1 + (method.in_a_row - 1) * max(1, round(method.filter_step_s / method.shift_s))
        self.watches = {
            position: GestureWatch(
                method.parts_[position].gestures, streak, patience, method.max_distance, self.features.length
            )
            for position in method.local_parts_
        }
        self.activity = Guess(UNKNOWN, 0.0)
        self.recent: dict[str, tuple[Guess, float]] = {}  # each part's gesture that waits for the other parts'
        self.knows_activities = any(part.weights for part in method.parts_.values())

    def __call__(self, frames: Frames) -> Decisions:
        method, motions = self.method, self.features.motions(frames.values)
        states = {position: motion.states(method.alpha) for position, motion in motions.items()}
        labels = {
            position: method.parts_[position].recognise(motions[position], states[position]) for position in motions
        }
        end_s = frames.ends / method.rate_hz_
        start_s = end_s - self.features.length / method.rate_hz_
        decisions = []
        for step, (start, end) in enumerate(zip(start_s.tolist(), end_s.tolist(), strict=True)):
            gestures = {p: watch.step(states[p][step], motions[p].samples[step]) for p, watch in self.watches.items()}
            outputs = self._integrate({position: own[step] for position, own in labels.items()}, gestures, end)
            decisions += [Decision(end, start, end, *guess, track) for track, guess in outputs]
        inner = (Decisions(end_s, start_s, end_s, own, track=f"state/{position}") for position, own in states.items())
        return Decisions.merge([Decisions.of(decisions), *inner])

    def _integrate(
        self, labels: dict[str, str], gestures: dict[str, Guess | None], now_s: float
    ) -> list[tuple[str, Guess]]:
        method, nothing = self.method, Guess(NONE, 1.0)
        weights = {position: method.parts_[position].weights.get(label) for position, label in labels.items()}
        # When no part votes, the last global activity stands.
        self.activity = (
            elect(Guess(labels[p], weight) for p, weight in weights.items() if weight is not None) or self.activity
        )
        held = {position: Guess(label, 1.0) for position, label in labels.items() if label in method.hand_postures_}
        outputs = [(ACTIVITY, self.activity)] * self.knows_activities
        for track, guesses in ((GESTURE, self._together(gestures, now_s)), (HAND_POSTURE, held)):
            outputs += [
                (track, guess)
                for guess in integrate_local(guesses, method.rules or {}, method.simultaneous) or [nothing]
            ]
        for track, raised in (
            ("gesture_unfiltered", any(watch.streak for watch in self.watches.values())),
            ("gesture_filtered", any(watch.passed_filter for watch in self.watches.values())),
        ):
            outputs.append((track, Guess(GESTURE_STATE, 1.0) if raised else nothing))
        return outputs

    def _together(self, gestures: dict[str, Guess | None], now_s: float) -> dict[str, Guess]:
        """Parts finish one movement a step or two apart. Their gestures are held until none is still deciding."""
        self.recent |= {position: (guess, now_s) for position, guess in gestures.items() if guess}
        waiting = any(watch.best for watch in self.watches.values())
        if waiting and all(now_s - since_s < 0.39 for _, since_s in self.recent.values()):
            return {}
        together, self.recent = {position: guess for position, (guess, _) in self.recent.items()}, {}
        for watch in self.watches.values() if together and not self.method.simultaneous else ():
            watch.begin_anew()
        return together
