"""The paper's two comparisons, which are trained on every combination of global and local activity.

They read the gesturing arm, since the paper's features are one sensor's (Section 4.2.2). The paper gives them no
filter. Here they have one, as its method has, or each slip of a single step would count as a false gesture.
The SVM duels in pairs, as that of `combined_activity` does.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from harlab.learners.svm import LinearSVM
from harlab.methods.combinations import ClassifierOnCombinations, OnCombinations, examples
from harlab.pipeline.frames import WindowFeatures
from harlab.recording import NONE, Array, Recording
from harlab.signals.dtw import Templates
from harlab.signals.statistics import window_statistics
from harlab.signals.windows import cut


@dataclass(frozen=True)
class MeansAndVariances(WindowFeatures):
    """The mean and the variance of each axis."""

    def describe(self, samples: Array, ends: Array) -> Array:
        statistics = window_statistics(samples, ends, self.length)
        return np.hstack([statistics[..., 0], statistics[..., 1] ** 2])


class CombinedSVM(ClassifierOnCombinations):
    """The paper's first baseline: an SVM on means and variances, trained on every combination."""

    paper = "baseline in Murao and Terada (2016)"

    def front_end(self) -> MeansAndVariances:
        return MeansAndVariances(self.sensors_, self.rate_hz_, self.window_s, self.shift_s)

    def _classifier(self) -> LinearSVM:
        return LinearSVM(standardise=True)


@dataclass(frozen=True)
class RawWindows(WindowFeatures):
    """The samples themselves."""

    def describe(self, samples: Array, ends: Array) -> Array:
        """Backwards in time, so that the first samples are the latest."""
        return cut(samples, ends, self.length)[..., ::-1].swapaxes(1, 2).reshape(len(ends), -1).astype(np.float32)


class CombinedDTW(OnCombinations):
    """The paper's second baseline: the nearest of one template per combination, by dynamic time warping.

    A template is the whole gesture, or one window of a combination without one.
    """

    paper = "baseline in Murao and Terada (2016)"

    def front_end(self) -> RawWindows:
        return RawWindows(self.sensors_, self.rate_hz_, self.window_s, self.shift_s)

    def learn(self, recordings: Sequence[Recording]) -> None:
        numbers, length = self._number(recordings), self.front_end().length
        templates: dict[int, Array] = {}
        for recording in recordings:
            for (start_s, end_s, _), combination in examples(recording):
                samples = recording.excerpt(start_s, end_s).signals.stack(self.sensors_)[::-1][:length]
                kept = templates.get(numbers[combination], ())
                if len(samples) > len(kept) and (combination[1] == NONE or not len(kept)):
                    templates[numbers[combination]] = samples
        self.combinations_ = self.combinations_[list(templates)]
        self.templates_ = Templates(list(templates.values()))

    def _choose(self, values: Array) -> tuple[Array, Array]:
        windows = values.reshape(len(values), -1, 3 * len(self.sensors_))
        distances = np.array([self.templates_.distances(window, self.templates_.lengths) for window in windows])
        return distances.argmin(axis=1), 1 / (1 + distances.min(axis=1))
