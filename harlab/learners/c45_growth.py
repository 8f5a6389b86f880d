"""Growing a C4.5 tree on numeric features, by the rules of release 8 (Quinlan 1996) as J48 applies them."""

from typing import NamedTuple

import numpy as np

from harlab.recording import Array
from harlab.support.compiled import kernel

LEAF = -1
SMALL = 1e-6  # J48 takes numbers this close as equal
_DISTINCT = 1e-5  # and feature values this close


class Tree(NamedTuple):
    """Nodes as arrays; the root is node 0. A row goes left if its feature is at most the threshold."""

    feature: Array
    threshold: Array
    left: Array
    right: Array
    counts: Array  # (nodes, classes)


@kernel()
def _best_cut(values: Array, classes: Array, counts: Array, least: float, xlogx: Array) -> tuple[float, int]:
    """The highest gain in bits over the cuts of one sorted feature, less the cost of choosing the cut."""
    n = len(values)
    left = np.zeros(len(counts), np.int64)
    left_sum, right_sum = 0.0, 0.0
    for count in counts:
        right_sum += xlogx[count]
    before = xlogx[n] - right_sum
    best, cut, candidates = 0.0, -1, 0
    for i in range(1, n):
        c = classes[i - 1]
        below, above = left[c], counts[c] - left[c]
        left_sum += xlogx[below + 1] - xlogx[below]
        right_sum += xlogx[above - 1] - xlogx[above]
        left[c] = below + 1
        if values[i - 1] + _DISTINCT < values[i] and min(i, n - i) > least - SMALL:
            candidates += 1
            gain = before - (xlogx[i] - left_sum + xlogx[n - i] - right_sum)
            if gain - best > SMALL * n:
                best, cut = gain, i
    if cut < 0:
        return 0.0, -1
    gain = (best - np.log2(candidates)) / n
    return (gain, cut) if gain > SMALL else (0.0, -1)


@kernel()
def _best_split(
    values: Array, classes: Array, start: int, stop: int, counts: Array, min_leaf: int, xlogx: Array
) -> tuple[int, int]:
    """The best gain ratio among the features whose gain is at least the average."""
    n = stop - start
    least = max(min_leaf, min(25.0, 0.1 * n / len(counts)))
    gains, cuts = np.zeros(len(values)), np.full(len(values), -1)
    for f in range(len(values)):
        gains[f], cuts[f] = _best_cut(values[f, start:stop], classes[f, start:stop], counts, least, xlogx)
    average = gains.sum() / max(1, (cuts > 0).sum())
    best, feature = 0.0, LEAF
    for f in range(len(values)):
        if cuts[f] > 0 and gains[f] >= average - 1e-3:
            ratio = gains[f] * n / (xlogx[n] - xlogx[cuts[f]] - xlogx[n - cuts[f]])
            if ratio - best > SMALL:
                best, feature = ratio, f
    return feature, cuts[feature]


@kernel()
def _partition(rows: Array, values: Array, classes: Array, start: int, stop: int, goes_left: Array) -> None:
    """Move the left rows first in every feature's sorted list, keeping their order."""
    spare_rows, spare_classes = np.empty(stop - start, rows.dtype), np.empty(stop - start, classes.dtype)
    spare_values = np.empty(stop - start)
    for f in range(len(rows)):
        own_rows, own_values, own_classes = rows[f, start:stop], values[f, start:stop], classes[f, start:stop]
        kept = moved = 0
        for i in range(stop - start):  # written to both sides, which is quicker than a branch
            row, value, c = own_rows[i], own_values[i], own_classes[i]
            own_rows[kept], own_values[kept], own_classes[kept] = row, value, c
            spare_rows[moved], spare_values[moved], spare_classes[moved] = row, value, c
            kept += goes_left[row]
            moved += 1 - goes_left[row]
        for i in range(moved):
            own_rows[kept + i], own_values[kept + i] = spare_rows[i], spare_values[i]
            own_classes[kept + i] = spare_classes[i]


@kernel()
def _grow(rows: Array, values: Array, y: Array, class_count: int, min_leaf: int) -> tuple[Array, Array, Array, Array]:
    n = len(y)
    everything = values.copy()
    classes = np.empty(rows.shape, np.int32)
    for f in range(len(rows)):
        classes[f] = y[rows[f]]
    xlogx = np.arange(n + 1) * np.log2(np.maximum(np.arange(n + 1), 1))
    feature, threshold, left = np.full(2 * n, LEAF), np.zeros(2 * n), np.zeros(2 * n, np.int64)
    goes_left = np.zeros(n, np.uint8)
    spans, size = [(0, 0, n)], 1
    while spans:
        node, start, stop = spans.pop()
        counts = np.bincount(classes[0, start:stop], minlength=class_count)
        if stop - start < 2 * min_leaf or counts.max() == stop - start:
            continue
        f, cut = _best_split(values, classes, start, stop, counts, min_leaf, xlogx)
        if f == LEAF:
            continue
        # The threshold is the greatest value of the whole training set that is not above the midpoint.
        middle = (values[f, start + cut - 1] + values[f, start + cut]) / 2
        middle = middle if middle < values[f, start + cut] else values[f, start + cut - 1]
        limit = min(middle + SMALL, np.nextafter(values[f, start + cut], -np.inf))
        feature[node], threshold[node] = (f, everything[f, np.searchsorted(everything[f], limit, side="right") - 1])
        goes_left[rows[f, start : start + cut]] = 1
        goes_left[rows[f, start + cut : stop]] = 0
        _partition(rows, values, classes, start, stop, goes_left)
        left[node] = size
        spans.extend([(size, start, start + cut), (size + 1, start + cut, stop)])
        size += 2
    return feature[:size], threshold[:size], left[:size], left[:size] + 1


def grow(X: Array, y: Array, class_count: int, min_leaf: int) -> Tree:
    """An unpruned tree, without its counts. Each feature is sorted once."""
    columns = np.ascontiguousarray(X.T)
    rows = np.argsort(columns, axis=1)
    nodes = _grow(
        rows.astype(np.int32), np.take_along_axis(columns, rows, axis=1), y.astype(np.int32), class_count, min_leaf
    )
    return Tree._make([*nodes, np.zeros((len(nodes[0]), class_count), dtype=np.int64)])
