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
from functools import partial
from typing import Any, Literal

import numpy as np

from harlab.errors import InputError
from harlab.learners.svm import LinearSVM
from harlab.methods.base import Decider
from harlab.methods.base.classify import fitted
from harlab.methods.base.single_activities import Example, GestureLearner, plain_activities, wholly_inside
from harlab.methods.combined_activity.motion import BEHAVIOUR, POSTURE, Motion, MotionFeatures
from harlab.methods.combined_activity.parts import GestureTemplates, GestureWatch, Part
from harlab.methods.combined_activity.stream import Integrator
from harlab.recording import ACTIVITY, GESTURE, HAND_POSTURE, Array, Recording, Sensor, Track
from harlab.signals.periodicity import constancy
from harlab.signals.windows import cut
from harlab.support.parameters import Count, NonNegative, Positive
from harlab.tracks import UNLABELLED


class CombinedActivity(GestureLearner):
    """Recognises what the whole body does and what an arm does meanwhile, having learned each by itself.

    Each body part is in a posture (still), a behaviour (repeating) or a gesture. It is still while its signal stays
    in the tube, a band around the moving average. Its constancy, from the autocorrelation, says whether it repeats.

    Args:
        window_s: The window for the constancy and for a behaviour's features.
        shift_s: The time from one decision to the next.
        alpha: A movement whose constancy reaches this is a behaviour.
        peak: Which peak of the autocorrelation counts: `any` after the first zero crossing, or the `first`.
        axes: Whether the axes' autocorrelations are `pooled`, or `any` one constant axis makes a behaviour.
        in_a_row: A gesture must be seen so many times in a row.
        filter_step_s: The time between those, and at least `shift_s`.
        tube_g: Half the tube's least width. It widens as the legs move.
        tube_average_s: The length of the moving average in the tube's middle.
        hold_s: A part counts as moving for this long after it was last outside the tube.
        max_distance: A worse match is rejected. 1 is about as good a match as a motionless arm makes.
        patience_s: A gesture is output once no better match has come for this long.
        simultaneous: Whether several parts' local activities are output at once, or only the most confident.
        rules: Activities that need several parts, such as `{"clap": {"left_wrist": "clap", "right_wrist": "clap"}}`.
    """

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
    max_distance: Positive = 0.9
    patience_s: NonNegative = 0.64
    simultaneous: bool = False
    rules: dict[str, dict[str, str]] | None = None

    def front_end(self) -> MotionFeatures:
        tube = (self.tube_g, self.tube_average_s, self.hold_s)
        constant = (self.peak == "first", self.axes == "pooled")
        return MotionFeatures(self.sensors_, self.rate_hz_, self.window_s, self.shift_s, *tube, *constant)

    def learn(self, recordings: Sequence[Recording]) -> None:
        self.require_base(recordings)
        features, self.local_parts_ = self.front_end(), self.gesturing_positions()
        for position in {position for rule in (self.rules or {}).values() for position in rule}:
            if position not in self.local_parts_:
                raise InputError(f"method.rules: {position} is not among method.local_parts={self.local_parts_}.")
        frames = [features.of(recording) for recording in recordings]
        motions = features.motions(np.concatenate([one.values for one in frames]))

        def labels(track_of: Callable[[Recording], Track], length_s: float) -> Array:
            pairs = zip(recordings, frames, strict=True)
            return np.concatenate([wholly_inside(track_of(r), f.ends / self.rate_hz_, length_s) for r, f in pairs])

        plain = labels(plain_activities, self.window_s)
        held = labels(partial(self.local_activities, track=HAND_POSTURE), self.tube_average_s + self.hold_s)
        self.hand_postures_ = sorted(set(held.tolist()) - {UNLABELLED})
        holders, templates = self._holders(motions, plain, held), self._templates(recordings)
        self.parts_ = {}
        for position, motion in motions.items():
            own = np.where(np.isin(held, holders.get(position, [])), held, UNLABELLED)
            self.parts_[position] = self._learn_part(motion, plain, own, templates.get(position))
        if not any(part.weights or part.gestures for part in self.parts_.values()):
            raise InputError(f"The training data holds no single activity of method.window_s={self.window_s:g}.")

    def _learn_part(self, motion: Motion, plain: Array, held: Array, gestures: GestureTemplates | None) -> Part:
        states = motion.states(self.alpha)

        def svm(state: str, features: Array, labels: Array) -> Any:
            rows = (states == state) & (labels != UNLABELLED)
            if not rows.any():
                return None
            return fitted(LinearSVM(standardise=True, max_rows=3000), features[rows], labels[rows], self.seed)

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
        means = {position: motions[position].posture_features for position in self.local_parts_}
        for label in self.hand_postures_ if usual.any() else ():
            shifts = {p: own[held == label].mean(axis=0) - np.median(own[usual], axis=0) for p, own in means.items()}
            for position in _most({position: np.linalg.norm(shift) for position, shift in shifts.items()}):
                holders.setdefault(position, []).append(label)
        return holders

    def _templates(self, recordings: Sequence[Recording]) -> dict[str, GestureTemplates]:
        """Each gesture goes to the parts that move most in it."""
        examples: dict[str, list[Example]] = {}
        for recording in recordings:
            for _, core in self.gesture_cores(recording):
                signals = recording.excerpt(core.start_s, core.end_s).signals
                if signals.length < 2:
                    continue
                samples = {position: signals[Sensor(position, "acc")] for position in self.local_parts_}
                for position in _most({position: own.std(axis=0).sum() for position, own in samples.items()}):
                    examples.setdefault(position, []).append((core.label, samples[position]))
        return {position: GestureTemplates(self.fewer(own)) for position, own in examples.items()}

    def decider(self) -> Decider:
        features = self.front_end()
        patience = round(self.patience_s * self.rate_hz_ / features.shift)
        streak = 1 + (self.in_a_row - 1) * max(1, round(self.filter_step_s / self.shift_s))
        watches = {
            position: GestureWatch(self.parts_[position].gestures, streak, patience, self.max_distance, features.length)
            for position in self.local_parts_
        }
        return Integrator(
            features, self.parts_, watches, self.hand_postures_, self.alpha, self.rules or {}, self.simultaneous
        )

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
