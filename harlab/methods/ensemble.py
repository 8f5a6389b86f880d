"""The mean of the class probabilities of `causal_net` and `multiscale`, which err on different data.

The network is the better of the two on most. On some from the wrist or the head, `multiscale`'s features are.
"""

import copy
from collections.abc import Callable, Sequence
from typing import Any, Self

import numpy as np

from harlab.decisions import Decisions
from harlab.methods.base import Decider, Recogniser
from harlab.methods.causal_net import CausalNet
from harlab.methods.multiscale import Multiscale
from harlab.methods.network import NetworkRecogniser
from harlab.pipeline.augmentation import Augmentation, NoAugmentation
from harlab.pipeline.frames import Frames
from harlab.pipeline.preprocessing import Subsampled, columns_of
from harlab.pipeline.smoothing import Hysteresis
from harlab.recording import Array, Recording, Signals
from harlab.support.parameters import Batches, Trees
from harlab.tracks import TICK_S

EVIDENCE, DRIFT = 0.4, 0.4  # of the hysteresis at steadiness 1. A mean of two needs less than either alone


class MembersOwn(NoAugmentation):
    """Each member of an ensemble applies its own."""

    name = "each member's own"


class Ensemble(NetworkRecogniser):
    """The recogniser to use for activities: `causal_net` and `multiscale` vote. It needs PyTorch only to train.

    Args:
        batches: The number of batches that its `causal_net` is trained on.
        trees: The number of trees in each forest of its `multiscale`.
        use_mounting: Whether it may use a sensor's direction, where all people in training wore it alike.
    """

    paper = "harlab's own"
    adapts_alone = True
    rounding = 1e-4

    batches: Batches = 2000
    trees: Trees = 50
    use_mounting: bool = True

    def extras(self) -> tuple[str, ...]:
        return ("torch",)

    def front_end(self) -> Subsampled:
        """The samples as they are. Each member has a front end of its own."""
        return Subsampled(self.sensors_, self.rate_hz_, self.rate_hz_)

    def preprocessing_steps(self) -> list[str]:
        return list(dict.fromkeys(step for member in self._members for step in member.preprocessing_steps()))

    def default_augmentation(self) -> Augmentation:
        return MembersOwn()

    def default_smoothing(self) -> Hysteresis:
        return Hysteresis(steadiness=self.steadiness * EVIDENCE, drift=min(self.steadiness, 1.0) * DRIFT)

    @property
    def _members(self) -> tuple[Recogniser, Recogniser]:
        return self.causal_net_, self.multiscale_

    def train(self, recordings: Sequence[Recording]) -> None:
        shared: dict[str, Any] = {key: getattr(self, key) for key in ("positions", "use_mounting", "seed")}
        shared["augmentation"] = self.chosen_step("augmentation") and self.augmentation_of_excerpts()
        shared["max_train_samples"] = None  # the recordings are a sample already, if they were too many
        network = CausalNet(batches=self.batches, input_hz=self.input_hz, device=self.device, **shared)
        self.causal_net_ = network.fit(recordings)
        self.multiscale_ = Multiscale(trees=self.trees, **shared).fit(recordings)
        self.classes_, self.curve_ = network.classes_, network.learning_curve()

    def adapted(self, wearer: Sequence[Recording], train: Sequence[Recording]) -> Self:
        """Each member is adapted in its own way."""
        twin = copy.copy(self)
        twin.causal_net_ = self.causal_net_.adapted(wearer, train)
        twin.multiscale_ = self.multiscale_.adapted(wearer, train)
        return twin

    def decider(self) -> Decider:
        """It decides whenever the network does, with `multiscale`'s latest vote."""
        inputs = self.causal_net_.network_.inputs
        columns, switch = columns_of(self.sensors_, inputs.axes), self.switch(inputs.step_s)
        network, multiscale = (member.stream() for member in self._members)
        latest_votes = _latest_probabilities(self.classes_)

        def decide(frames: Frames) -> Decisions:
            chunk = Signals({sensor: frames.values[:, axes] for sensor, axes in columns.items()})
            lead = network.push(chunk)
            votes = latest_votes(multiscale.push(chunk), lead.emitted_s)
            if lead.probabilities is None:
                return Decisions()
            votes += lead.probabilities
            probabilities = votes / votes.sum(axis=1, keepdims=True)
            return self.decisions(lead.start_s, lead.end_s, probabilities, switch(probabilities))

        return decide


def _latest_probabilities(classes: Array) -> Callable[[Decisions, Array], Array]:
    """A function from a member's next decisions to its latest probabilities at some times. They are 0 at first."""
    last = np.zeros((1, len(classes)))

    def at(decisions: Decisions, times_s: Array) -> Array:
        nonlocal last
        rows = np.vstack([last, decisions.probabilities_of(classes)])
        last = rows[-1:]
        return rows[decisions.emitted_s.searchsorted(times_s + TICK_S)]

    return at
