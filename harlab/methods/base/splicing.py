"""A recording cut up and put together in another order, so that its script and its durations tell nothing."""

from dataclasses import replace

import numpy as np

from harlab.recording import ACTIVITY, Recording, Signals
from harlab.tracks import from_samples


def shuffled(recording: Recording, shortest_s: float, longest_s: float, seed: int) -> Recording:
    """Its labelled time in pieces of uneven length and in seeded order. The joins are abrupt."""
    random, rate_hz = np.random.default_rng([seed, recording.signals.length]), recording.rate_hz
    shortest, longest = max(1, round(shortest_s * rate_hz)), max(1, round(longest_s * rate_hz))
    pieces = []
    for start_s, end_s, label in recording.track():
        first, stop = round(start_s * rate_hz), min(round(end_s * rate_hz), recording.signals.length)
        while first < stop:
            cut = first + int(random.integers(shortest, longest + 1))
            cut = stop if stop - cut < shortest else cut
            pieces.append((np.arange(first, cut), label))
            first = cut
    if not pieces:
        return recording
    pieces = [pieces[i] for i in random.permutation(len(pieces))]
    rows = np.concatenate([own for own, _ in pieces])
    labels = np.repeat([label for _, label in pieces], [len(own) for own, _ in pieces])
    signals = Signals({sensor: array[rows] for sensor, array in recording.signals.items()})
    return replace(recording, signals=signals, tracks={ACTIVITY: from_samples(labels, rate_hz)})
