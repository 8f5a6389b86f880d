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

from abc import abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field

from harlab import memo
from harlab.decisions import CHANGE, Decision, Decisions
from harlab.errors import NotApplicable
from harlab.methods.base import Decider, Recogniser
from harlab.methods.classify import classify, identity_of, labelled_windows, size_of
from harlab.methods.frames import Frames, FrontEnd
from harlab.methods.sliding_window import Moments, SlidingWindow
from harlab.parameters import Count, NonNegative, Positive
from harlab.recording import ACTIVITY, Array, Recording, Signals
from harlab.signals.change import FilterBank, cepstra, spectral_transition
from harlab.signals.filters import MovingAverage, Tube
from harlab.signals.statistics import triaxial_moments
from harlab.signals.windows import Windower, cut, samples_in
from harlab.tracks import changes

TUBE, SCORE, SAMPLES = 0, 1, slice(2, None)  # the columns of a frame


@dataclass(frozen=True)
class Cues(FrontEnd):
    """One frame per sample: its distance from the tube's middle, its change score, and the sample itself."""

    tube_average_s: float

    @abstractmethod
    def scorer(self) -> Callable[[Array], Array]: ...

    def start(self) -> Callable[[Signals], Frames]:
        tube, score = Tube(self.samples(self.tube_average_s), 3 * len(self.sensors)), self.scorer()

        def push(chunk: Signals) -> Frames:
            samples, seen = chunk.stack(self.sensors), tube.average.seen
            cues = np.column_stack([tube(samples).max(axis=1), score(samples), samples])
            return Frames(np.arange(seen, seen + len(samples)) + 1, cues)

        return push


@dataclass(frozen=True)
class FilterBankCues(Cues):
    centres_hz: tuple[float, ...]
    bandwidth_hz: float
    average_s: float

    def scorer(self) -> Callable[[Array], Array]:
        average, channels = self.samples(self.average_s), 3 * len(self.sensors)
        return FilterBank(np.array(self.centres_hz), self.bandwidth_hz, average, channels, self.rate_hz)


@dataclass(frozen=True)
class SpectralCues(Cues):
    """The score is 0, except at the sample that confirms a peak of the spectral transition measure.

    There it is the peak's height over the measure's recent mean.
    """

    orders: tuple[int, ...]
    window_s: float
    hop_s: float
    reach: int

    @property
    def delay(self) -> int:
        """Samples from the middle of a peak's window to its confirmation."""
        return self.samples(self.window_s) // 2 + (self.reach + 1) * self.samples(self.hop_s)

    def scorer(self) -> Callable[[Array], Array]:
        length, channels = self.samples(self.window_s), 3 * len(self.sensors)
        windows, history = Windower(length, self.samples(self.hop_s)), Windower(2 * self.reach + 3, 1)
        recent = MovingAverage(samples_in(10, 1 / self.hop_s), 1)

        def score(chunk: Array) -> Array:
            out = np.zeros(len(chunk))
            samples, ends, _ = windows.push(chunk)
            frames, due, _ = history.push(cepstra(cut(samples, ends, length), self.orders))
            if len(due):
                measure = spectral_transition(frames, self.reach).sum(axis=1)[-len(due) - 2 :] / channels
                before, peak, after = measure[:-2], measure[1:-1], measure[2:]
                height = peak / (recent(peak[:, None])[:, 0] + 1e-18)
                rows = ends[-len(due) :] - 1 - (len(samples) - len(chunk))
                out[rows] = np.where((peak > before) & (peak > after), height, 0)
            return out

        return score


class ResponseTime(Recogniser):
    """A sliding window that restarts at each detected change, with a quick first answer from a short window."""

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
        return _Scheduler(self)


class _Scheduler:
    """The paper's flow chart: wait for the next window to fill, unless a change comes first."""

    def __init__(self, method: ResponseTime) -> None:
        self.method, self.rate_hz, cues = method, method.rate_hz_, method.front_end()
        self.window, self.shift = cues.samples(method.window_s), cues.samples(method.shift_s)
        self.short, self.hold_off = cues.samples(method.short_window_s), cues.samples(method.hold_off_s)
        spectral = isinstance(cues, SpectralCues)
        self.threshold = method.peak_ratio if spectral else method.threshold
        self.delay = cues.delay if isinstance(cues, SpectralCues) else 0
        self.history = Windower(max(self.window, self.short), 2**62)
        self.static = False
        self.window_end, self.short_end = self.window, 0  # 0: no short window is pending
        self.watched = self.window  # samples up to here can no longer be a change

    def __call__(self, frames: Frames) -> Decisions:
        cues, _, _ = self.history.push(frames.values)
        seen = self.history.seen
        origin = seen - len(cues)
        decisions = []
        while True:
            due = min(self.window_end, self.short_end or self.window_end)
            watch = cues[self.watched - origin : max(min(due, seen) - origin, 0)]
            alarms = watch[:, TUBE] > self.method.tube_g if self.static else watch[:, SCORE] > self.threshold
            if alarms.any():
                decisions.append(self._restart(self.watched + int(alarms.argmax())))
                continue
            self.watched = max(self.watched, min(due, seen))
            if due > seen:
                return Decisions.of(decisions)
            decisions.append(self._recognise(cues[:, SAMPLES], due, origin))

    def _restart(self, change: int) -> Decision:
        self.short_end, self.window_end = change + self.short, change + self.window
        self.watched = change + max(self.hold_off, self.short)
        placed, noticed = change - (0 if self.static else self.delay), (change + 1) / self.rate_hz
        detector = "tube" if self.static else self.method.detector
        return Decision(noticed, placed / self.rate_hz, noticed, detector, 1.0, CHANGE)

    def _recognise(self, samples: Array, end: int, origin: int) -> Decision:
        if end == self.short_end:
            model, length, self.short_end = self.method.short_model_, self.short, 0
        else:
            model, length, self.window_end = self.method.normal_model_, self.window, end + self.shift
        (label,), (confidence,) = classify(model, triaxial_moments(samples, np.array([end - origin]), length))
        self.static = label in self.method.static_labels_
        return Decision(end / self.rate_hz, (end - length) / self.rate_hz, end / self.rate_hz, label, confidence)
