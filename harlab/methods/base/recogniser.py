"""Recognisers: methods that decide as the samples arrive, on a recording or on a live stream."""

from abc import abstractmethod
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from harlab.decisions import Decisions
from harlab.methods.base.frames import Frames, FrontEnd
from harlab.methods.base.method import Method
from harlab.recording import Recording, Signals

Decider = Callable[[Frames], Decisions]
DECIDED_AT_ONCE = 2**18  # values: a long recording is decided in blocks that stay in the processor's cache


class Recogniser(Method):
    """A causal method: a decision uses no sample that comes after it.

    A subclass writes `learn`, `front_end` and `decider`. The front end turns samples into frames (rows of numbers)
    and needs no training. The decider turns frames into decisions. A recording and a live stream go through both.
    """

    @abstractmethod
    def front_end(self) -> FrontEnd:
        """What turns this method's samples into frames."""

    @abstractmethod
    def decider(self) -> Decider:
        """A function, with its own state, that takes the frames of one recording in order."""

    def predict(self, recording: Recording) -> Decisions:
        self._check_input(recording.signals, recording.rate_hz)
        (ends, values), decide = self.front_end().of(recording), self.decider()
        size = max(1, DECIDED_AT_ONCE // values.shape[1])
        return Decisions.concatenate(
            decide(Frames(ends[i : i + size], values[i : i + size])) for i in range(0, len(ends), size)
        )

    def stream(self) -> "Stream":
        """A new stream for live samples at the rate of the training data."""
        return Stream(self)


class Stream:
    """A fitted recogniser on live input. Its memory does not grow.

    Args:
        recogniser: The fitted method.
    """

    def __init__(self, recogniser: Recogniser) -> None:
        self._recogniser = recogniser
        self._frames, self._decide = recogniser.front_end().start(), recogniser.decider()

    def push(self, chunk: Mapping[Any, ArrayLike]) -> Decisions:
        """Take the next `chunk`, such as `{"waist.acc": array of shape (samples, 3)}`, and give the new decisions."""
        return self.prepare(chunk)()

    def prepare(self, chunk: Mapping[Any, ArrayLike]) -> Callable[[], Decisions]:
        """`push` in two halves: this makes the frames of the `chunk`, and the function that it gives decides on them.

        One thread may prepare later chunks while another calls the functions, each once and in their order.
        """
        signals = chunk if isinstance(chunk, Signals) else Signals(chunk)
        self._recogniser._check_input(signals, self._recogniser.rate_hz_)
        if not signals.length or not len((frames := self._frames(signals)).ends):
            return Decisions
        return partial(self._decide, Frames(*map(np.array, frames)))  # a front end may use its arrays again
