"""Quick recognition after a change of activity: Yoshizawa, Takasaki and Ohmura (2013).

Where the paper is silent or misprinted:

- Eq. 4 is read as a peak hold, and Eq. 2–3 as the labeling paper prints them.
- It gives no averaging lengths, bandwidth, threshold or hold-off. All are parameters.
- It does not say how many short windows after a change are trained on. Detections come late, so
  here it is those that start within `onset_s`. With 0 it is one per change.
- It does not say which outputs are static beyond examples. Here it is a class that stays inside
  the tube nine tenths of the time in training, unless `static_labels` names them.
- The spectral-transition detector needs samples after a change. It reports a peak once it has
  seen it, so that the method stays causal, and the windows restart from then.
"""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field

from harlab.decisions import CHANGE, Decision, Decisions
from harlab.errors import NotApplicable
from harlab.methods.base import Decider, Recogniser
from harlab.methods.base.classify import classify, identity_of, labelled_windows, size_of
from harlab.methods.base.frames import Frames
from harlab.methods.response_time.cues import SAMPLES, SCORE, TUBE, Cues, FilterBankCues, SpectralCues
from harlab.methods.response_time.schedule import Kind, Schedule, Step
from harlab.methods.sliding_window import Moments, SlidingWindow
from harlab.recording import ACTIVITY, Array, Recording
from harlab.signals.statistics import triaxial_moments
from harlab.signals.windows import Windower, samples_in
from harlab.support import memo
from harlab.support.parameters import Count, NonNegative, Positive
from harlab.tracks import changes


class ResponseTime(Recogniser):
    """A sliding window that restarts at each detected change, with a quick first answer from a short window.

    While the output is a static activity, a change is a sample that leaves the tube: a band around the signal's
    moving average. Otherwise the `detector` finds changes.

    Args:
        window_s: The length of the normal window.
        shift_s: The time from one normal window to the next.
        short_window_s: The window that gives the first answer after a change.
        onset_s: Its classifier learns from the short windows that start this soon after a true change.
        classifier: Any scikit-learn classifier, for both windows. None is a linear SVM.
        hold_off_s: After a change, no other is detected for this long.
        tube_g: Half the tube's width.
        tube_average_s: The length of the moving average in the tube's middle.
        static_labels: The static activities. None takes those that stay inside the tube in training.
        detector: `filter_bank` watches the shares of some frequency bands, and `spectral_transition` the cepstrum.
        filter_count: The number of bands.
        filter_spacing_hz: Band k is centred on k times this.
        bandwidth_hz: The width of each band.
        average_s: The bands' shares are compared with their average over this long.
        threshold: A change is a sum of their squared differences above this.
        coefficients: How many of the first cepstral coefficients are watched, or a list of them.
        cepstrum_window_s: The window of each cepstrum.
        cepstrum_hop_s: The time from one cepstrum to the next.
        cepstrum_reach: The paper's M: a slope is fitted over this many cepstra on either side.
        peak_ratio: A peak of the spectral transition is a change if it is this many times the recent mean.
    """

    tracks = (ACTIVITY, CHANGE)

    window_s: Positive = 2.56
    shift_s: Positive = 1.28
    short_window_s: Positive = 0.32
    onset_s: NonNegative = 2.56
    classifier: Any = None
    hold_off_s: NonNegative = 0.32
    tube_g: Positive = 0.2
    tube_average_s: Positive = 1.0
    static_labels: list[str] | None = None
    detector: Literal["filter_bank", "spectral_transition"] = "filter_bank"
    filter_count: Count = 12
    filter_spacing_hz: Positive = 0.390625
    bandwidth_hz: Positive = 0.390625
    average_s: Positive = 2.56
    threshold: Positive = 0.04
    coefficients: Count | Annotated[list[Count], Field(min_length=1)] = 12
    cepstrum_window_s: Positive = 2.56
    cepstrum_hop_s: Positive = 0.08
    cepstrum_reach: Count = 10
    peak_ratio: Positive = 1.5

    def learn(self, recordings: Sequence[Recording]) -> None:
        """The detector has no part in training, so a sweep over its parameters trains once."""
        windows = (self.window_s, self.shift_s, self.short_window_s, self.onset_s, self.tube_g, self.tube_average_s)
        data = tuple((recording.signals.digest, recording.track()) for recording in recordings)
        key = (ResponseTime, self.sensors_, self.rate_hz_, windows, identity_of(self.classifier), self.seed, data)
        self.normal_model_, self.short_model_, still = memo.shared(key, lambda: self._train(recordings), size_of)
        self.static_labels_ = still if self.static_labels is None else self.static_labels

    def _train(self, recordings: Sequence[Recording]) -> tuple[Any, Any, list[str]]:
        fit = SlidingWindow(classifier=self.classifier, seed=self.seed).fit_classifier
        normal = labelled_windows(Moments(self.sensors_, self.rate_hz_, self.window_s, self.shift_s), recordings)
        return fit(*normal), fit(*self._windows_after_changes(recordings)), self._still_labels(recordings)

    def _windows_after_changes(self, recordings: Sequence[Recording]) -> tuple[Array, Array]:
        """Short windows just after true changes. For an activity that no change leads into, after its starts."""
        cues = self.front_end()
        length, reach = cues.samples(self.short_window_s), round(self.onset_s * self.rate_hz_)
        onsets = [[after for _, after in changes(recording.track())] for recording in recordings]
        entered = {onset.label for found in onsets for onset in found}
        rows, labels = [], []
        for recording, found in zip(recordings, onsets, strict=True):
            samples = cues.of(recording).values[:, SAMPLES]
            for start_s, end_s, label in found + [i for i in recording.track() if i.label not in entered]:
                first, stop = (round(start_s * self.rate_hz_) + length, min(round(end_s * self.rate_hz_), len(samples)))
                ends = np.arange(first, min(first + reach, stop) + 1, length)
                rows.append(triaxial_moments(samples, ends, length))
                labels += [label] * len(ends)
        if not labels:
            raise NotApplicable(f"No labelled activity lasts method.short_window_s={self.short_window_s:g}.")
        return np.concatenate(rows), np.array(labels)

    def _still_labels(self, recordings: Sequence[Recording]) -> list[str]:
        margin: dict[str, float] = {}
        for recording in recordings:
            inside = self.front_end().of(recording).values[:, TUBE] <= self.tube_g
            for start_s, end_s, label in recording.track():
                part = inside[round(start_s * self.rate_hz_) : round(end_s * self.rate_hz_)]
                margin[label] = margin.get(label, 0.0) + part.sum() - 0.9 * len(part)
        return sorted(label for label, excess in margin.items() if excess > 0)

    def front_end(self) -> Cues:
        common = (self.sensors_, self.rate_hz_, self.tube_average_s)
        if self.detector == "spectral_transition":
            given = self.coefficients
            orders = tuple(range(1, given + 1) if isinstance(given, int) else given)
            if max(orders) >= samples_in(self.cepstrum_window_s, self.rate_hz_):
                raise NotApplicable(f"method.cepstrum_window_s holds no coefficient {max(orders)}.")
            return SpectralCues(*common, orders, self.cepstrum_window_s, self.cepstrum_hop_s, self.cepstrum_reach)
        centres = tuple(self.filter_spacing_hz * (k + 1) for k in range(self.filter_count))
        if centres[-1] >= self.rate_hz_ / 2:
            raise NotApplicable(
                f"Filter {self.filter_count} passes {centres[-1]:.1f} Hz, which data at "
                f"{self.rate_hz_:g} Hz does not hold. Lower method.filter_count."
            )
        return FilterBankCues(*common, centres, self.bandwidth_hz, self.average_s)

    def decider(self) -> Decider:
        return _Decider(self)


class _Decider:
    """Follows the schedule, in which each output chooses the next detector: the tube after a static activity.

    A classifier is slow when asked row by row. So some steps are planned ahead, as if the detector stayed
    the same, and classified together. Those after an output that switches the detector are thrown away.
    """

    AHEAD = 24

    def __init__(self, method: ResponseTime) -> None:
        self.method, self.cues = method, method.front_end()
        lengths_s = (method.window_s, method.shift_s, method.short_window_s, method.hold_off_s)
        self.schedule = Schedule(*map(self.cues.samples, lengths_s))
        self.windows = {
            Kind.WINDOW: (method.normal_model_, self.schedule.window),
            Kind.SHORT_WINDOW: (method.short_model_, self.schedule.short),
        }
        self.threshold = method.peak_ratio if isinstance(self.cues, SpectralCues) else method.threshold
        self.history = Windower(max(self.schedule.window, self.schedule.short), 2**62)
        self.last, self.static = self.schedule.start(), False

    def __call__(self, frames: Frames) -> Decisions:
        cues, _, _ = self.history.push(frames.values)
        origin = self.history.seen - len(cues)
        moved, changed = (cues[:, TUBE] > self.method.tube_g).tobytes(), (cues[:, SCORE] > self.threshold).tobytes()
        decisions: list[Decision] = []
        while True:
            ahead = self.schedule.after(self.last, moved if self.static else changed, origin)
            if not (steps := list(islice(ahead, self.AHEAD))):
                return Decisions.of(decisions)
            decisions += self._follow(steps, self._outputs(steps, cues[:, SAMPLES], origin))

    def _outputs(self, steps: list[Step], samples: Array, origin: int) -> dict[Step, tuple[str, float]]:
        """The label and the confidence of each window among the steps."""
        outputs: dict[Step, tuple[str, float]] = {}
        for kind, (model, length) in self.windows.items():
            if due := [step for step in steps if step.kind is kind]:
                rows = triaxial_moments(samples, np.array([step.seen - origin for step in due]), length)
                labels, confidences = classify(model, rows)
                outputs.update(zip(due, zip(labels.tolist(), confidences.tolist(), strict=True), strict=True))
        return outputs

    def _follow(self, steps: list[Step], outputs: dict[Step, tuple[str, float]]) -> Iterator[Decision]:
        rate_hz = self.cues.rate_hz
        detector, delay = ("tube", 0) if self.static else (self.method.detector, self.cues.delay)
        for step in steps:
            self.last, now_s = step, step.seen / rate_hz
            if step.kind is Kind.CHANGE:
                yield Decision(now_s, (step.seen - 1 - delay) / rate_hz, now_s, detector, 1.0, CHANGE)
                continue
            label, confidence = outputs[step]
            yield Decision(now_s, (step.seen - self.windows[step.kind][1]) / rate_hz, now_s, label, confidence)
            if self.static != (label in self.method.static_labels_):
                self.static = not self.static
                return
