"""Questions to a label track, and tracks made from other tracks."""

import itertools
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

import numpy as np

from harlab.recording import NONE, Array, Interval, Recording, Track

UNLABELLED = ""
TICK_S = 1e-7  # times closer than this are the same time

Span = tuple[float, float]


def runs(values: Array) -> tuple[Array, Array]:
    """The first index, and the index past the last, of each run of equal values."""
    bounds = np.ones(len(values) + 1, dtype=bool)
    bounds[1:-1] = values[1:] != values[:-1]
    edges = np.flatnonzero(bounds)
    return edges[:-1], edges[1:].copy()


def from_samples(values: Array, rate_hz: float, name: Callable[..., str | None] = str) -> Track:
    """The track of one value per sample. Values that `name` has no label for stay unlabelled."""
    named = ((start, end, name(values[start])) for start, end in zip(*runs(values), strict=True))
    return tuple(Interval(int(a) / rate_hz, int(b) / rate_hz, label) for a, b, label in named if label)


def joined(track: Iterable[Interval]) -> Track:
    """Neighbours that touch and share a label, as one interval."""
    result: list[Interval] = []
    for interval in track:
        if result and result[-1].label == interval.label and interval.start_s - result[-1].end_s < TICK_S:
            result[-1] = result[-1]._replace(end_s=interval.end_s)
        else:
            result.append(interval)
    return tuple(result)


def labels_at(track: Track, times_s: Array) -> Array:
    """The label at each time, or UNLABELLED."""
    labels = np.array([interval.label for interval in track] + [UNLABELLED])
    edges = np.array([interval[:2] for interval in track]).ravel()
    place = np.searchsorted(edges, np.asarray(times_s) + TICK_S, side="right")
    return labels[np.where(place % 2 == 1, place // 2, -1)]


def labels_before(track: Track, times_s: Array) -> Array:
    """The label of the last sample before each time: the one that a decision emitted then has just seen."""
    return labels_at(track, np.asarray(times_s) - 2 * TICK_S)


def shifted(track: Iterable[Interval], seconds: float) -> Track:
    """The same intervals, so many seconds later."""
    return tuple(Interval(start + seconds, end + seconds, label) for start, end, label in track)


def covered_s(spans: Iterable[Span | Interval], start_s: Array, end_s: Array) -> Array:
    """How many seconds of each stretch lie inside the spans."""
    edges = np.array([span[:2] for span in spans], dtype=float).reshape(-1, 2)
    if not len(edges):
        return np.zeros(len(start_s))
    passed = np.zeros(edges.size)  # the seconds covered up to each edge
    passed[1::2] = np.cumsum(edges[:, 1] - edges[:, 0])
    passed[2::2] = passed[1:-1:2]
    return np.interp(end_s, edges.ravel(), passed) - np.interp(start_s, edges.ravel(), passed)


def majority(track: Track, start_s: Array, end_s: Array) -> Array:
    """The label that covers most of each stretch; UNLABELLED where no label beats the unlabelled time."""
    labels = sorted({interval.label for interval in track})
    shares = [covered_s((i for i in track if i.label == label), start_s, end_s) for label in labels]
    unlabelled = end_s - start_s - sum(shares)
    return np.array([UNLABELLED, *labels])[np.argmax(np.round([unlabelled, *shares], 6), axis=0)]


def overlaps(track: Track, spans: Sequence[Span | Interval]) -> Iterable[tuple[Interval, int]]:
    """Each piece of the track that lies inside a span, with the span's index."""
    ends = [span[1] for span in spans]
    for start, end, label in track:
        index = bisect_right(ends, start)
        while index < len(spans) and spans[index][0] < end:
            piece = Interval(max(start, spans[index][0]), min(end, spans[index][1]), label)
            if piece.end_s - piece.start_s > TICK_S:
                yield piece, index
            index += 1


def restricted(track: Track, spans: Sequence[Span | Interval]) -> Track:
    """The parts of a track that lie inside the spans."""
    return tuple(piece for piece, _ in overlaps(track, spans))


def labelled_only(recording: Recording, spans: Sequence[Span]) -> Recording:
    """The recording with every label outside the spans removed."""
    return replace(recording, tracks={name: restricted(t, spans) for name, t in recording.tracks.items()})


def union(spans: Iterable[Span | Interval]) -> list[Span]:
    """The time that any of the spans covers, in order."""
    return union_of(*np.array([span[:2] for span in spans], float).reshape(-1, 2).T)


def union_of(start_s: Array, end_s: Array) -> list[Span]:
    """`union`, of spans that are given by their starts and their ends."""
    order = np.argsort(start_s, kind="stable")
    start_s, reach_s = start_s[order], np.maximum.accumulate(end_s[order])
    apart = np.ones(len(order) + 1, dtype=bool)
    apart[1:-1] = start_s[1:] - reach_s[:-1] >= TICK_S
    return list(zip(start_s[apart[:-1]].tolist(), reach_s[apart[1:]].tolist(), strict=True))


def spans_where(chosen: Array, edges_s: Array) -> list[Span]:
    """The union of the chosen stretches between neighbouring edges."""
    first, stop = runs(chosen)
    return list(zip(edges_s[first[chosen[first]]].tolist(), edges_s[stop[chosen[first]]].tolist(), strict=True))


def complement(spans: Iterable[Span | Interval], duration_s: float) -> list[Span]:
    """The time from 0 to `duration_s` that none of the spans covers."""
    edges = [0.0, *(time for span in union(spans) for time in span), duration_s]
    return [(start, end) for start, end in zip(edges[::2], edges[1::2], strict=True) if end - start > TICK_S]


def with_none(track: Iterable[Interval], duration_s: float) -> Track:
    """A local track that says so where nothing happens."""
    track = tuple(track)
    return tuple(sorted([*track, *(Interval(*span, NONE) for span in complement(track, duration_s))]))


def events(track: Track) -> Track:
    """The gestures or hand postures of a local track, without the time that has none."""
    return tuple(interval for interval in track if interval.label != NONE)


def changes(track: Track) -> list[tuple[Interval, Interval]]:
    """Each interval whose label differs from the one before, as (before, after)."""
    track = joined(track)
    return [(a, b) for a, b in itertools.pairwise(track) if a.label != b.label]


def seconds_per_label(track: Iterable[Interval]) -> dict[str, float]:
    """How long each label lasts in all."""
    seconds: dict[str, float] = defaultdict(float)
    for start, end, label in track:
        seconds[label] += end - start
    return dict(seconds)
