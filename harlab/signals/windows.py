"""Windows over a stream of samples. A window is named by its end: the number of samples seen."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from harlab.recording import Array


def samples_in(duration_s: float, rate_hz: float) -> int:
    """The number of samples in a duration, and at least 1."""
    return max(1, round(duration_s * rate_hz))


def cut(samples: Array, ends: Array, length: int) -> Array:
    """Windows of a signal, as one array.

    Args:
        samples: The signal, of shape (samples, channels).
        ends: For each window, the index after its last sample. None may be below `length`.
        length: A window's length in samples.

    Returns:
        An array of shape (windows, channels, length).
    """
    if not len(ends):
        return np.empty((0, samples.shape[1], length))
    return sliding_window_view(samples, length, axis=0)[ends - length]


class Windower:
    """Takes chunks of any size and says which windows they complete.

    The first window ends at sample `first`, which by default is its length.
    """

    def __init__(self, length: int, shift: int, first: int | None = None) -> None:
        self.length, self.shift = length, shift
        self.next_end = length if first is None else first
        self.seen = 0
        self.tail: Array | None = None

    def push(self, chunk: Array) -> tuple[Array, Array, Array]:
        """The recent samples; the new windows' ends within those; and their ends within the stream."""
        samples = chunk if self.tail is None else np.concatenate([self.tail, chunk])
        self.seen += len(chunk)
        ends = np.arange(self.next_end, self.seen + 1, self.shift)
        self.next_end += len(ends) * self.shift
        self.tail = samples[-self.length :].copy()
        return samples, ends - (self.seen - len(samples)), ends
