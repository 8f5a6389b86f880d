"""Subsequence DTW: how well each template matches any stretch that ends at the latest sample."""

from collections.abc import Sequence

import numpy as np

from harlab.recording import Array
from harlab.support.compiled import kernel

_FAR = 1e9


@kernel(fastmath=True)
def _advance(chunk: Array, samples: Array, stops: Array, state: Array) -> Array:
    """A step takes one sample of each, or two of one: a match runs at half to twice the template's speed.

    Every template sample is paid for once, so costs compare across speeds. `state` holds the total
    costs one and two samples ago, and the local costs one sample ago.
    """
    out = np.empty((len(chunk), len(stops)))
    before, earlier, previous = state[0], state[1], state[2]
    local, now = np.empty(len(samples)), np.empty(len(samples))
    for t in range(len(chunk)):
        for j in range(len(samples)):
            square = 0.0
            for c in range(samples.shape[1]):
                square += (chunk[t, c] - samples[j, c]) ** 2
            local[j] = np.sqrt(square)
        first = 0
        for k, stop in enumerate(stops):
            now[first] = local[first]
            for j in range(first + 1, stop):
                quick = (before[j - 2] if j > first + 1 else 0.0) + local[j - 1] + local[j]
                slow = earlier[j - 1] + (previous[j] + local[j]) / 2
                now[j] = min(before[j - 1] + local[j], quick, slow)
            out[t, k], first = now[stop - 1] / (stop - first), stop
        earlier[:] = before
        before[:], previous[:] = now, local
    return out


class Spotter:
    """Takes chunks of shape (samples, channels), and gives the mean distance per sample and template."""

    def __init__(self, templates: Sequence[Array]) -> None:
        self.samples = np.concatenate(templates).astype(np.float64)
        self.stops = np.cumsum([len(template) for template in templates])
        self.state = np.full((3, len(self.samples)), _FAR)
        if min(map(len, templates)) < 1:
            raise ValueError("A template needs at least one sample.")

    def __call__(self, chunk: Array) -> Array:
        if chunk.shape[1] != self.samples.shape[1]:
            raise ValueError(f"Expected {self.samples.shape[1]} channels, but got {chunk.shape[1]}.")
        return _advance(np.ascontiguousarray(chunk, np.float64), self.samples, self.stops, self.state)
