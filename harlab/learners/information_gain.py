"""Information gain of numeric features, discretised by Fayyad and Irani's MDL rule (1993), as Weka ranks them."""

import numpy as np
from scipy.special import xlogy

from harlab.recording import Array


def _information(counts: Array) -> Array:
    """Rows times entropy in bits, along the last axis."""
    total = counts.sum(axis=-1)
    return (xlogy(total, total) - xlogy(counts, counts).sum(axis=-1)) / np.log(2)


def _cuts(values: Array, below: Array) -> list[int]:
    """`below[i]` counts the classes among the first i sorted rows."""
    cuts, waiting = [], [(0, len(values))]
    while waiting:
        start, stop = waiting.pop()
        places = start + 1 + np.flatnonzero(values[start + 1 : stop] > values[start : stop - 1])
        if not len(places):
            continue
        left_over = _information(below[places] - below[start]) + _information(below[stop] - below[places])
        cut = int(places[left_over.argmin()])
        parts = np.array([below[stop] - below[start], below[cut] - below[start], below[stop] - below[cut]])
        information, kinds = _information(parts), (parts > 0).sum(axis=1)
        weighted = kinds * information / parts.sum(axis=1)
        cost = np.log2(len(places)) + np.log2(3.0 ** kinds[0] - 2) - (weighted[0] - weighted[1] - weighted[2])
        if information[0] - information[1] - information[2] > max(cost, 0):
            cuts.append(cut)
            waiting += [(start, cut), (cut, stop)]
    return sorted(cuts)


def information_gain(X: Array, y: Array) -> Array:
    """Each feature's gain, in bits."""
    classes, codes = np.unique(y, return_inverse=True)
    gains = []
    for column in X.T:
        order = np.argsort(column)
        below = np.cumsum(np.vstack([np.zeros(len(classes)), np.eye(len(classes))[codes[order]]]), axis=0)
        intervals = np.diff(below[[0, *_cuts(column[order], below), len(y)]], axis=0)
        gains.append((_information(below[-1]) - _information(intervals).sum()) / len(y))
    return np.array(gains)
