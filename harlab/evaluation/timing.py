"""How quickly and how steadily the output follows a change of activity."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from harlab.decisions import Decisions
from harlab.recording import Array, Interval, Track
from harlab.tracks import TICK_S, UNLABELLED, labels_at, labels_before, runs

SETTLE_S = 2.0


class Response(NamedTuple):
    """The times from one change to the first right decision, and to the first that holds. NaN: never."""

    start_s: float
    label: str
    response_ms: float
    settled_ms: float


def respond(interval: Interval, decisions: Decisions) -> Response:
    """A decision emitted at the very start of the interval has seen none of it, and does not count."""
    first, stop = np.searchsorted(decisions.emitted_s, np.array(interval[:2]) + TICK_S)
    times, right = decisions.emitted_s[first:stop], decisions.label[first:stop] == interval.label
    starts, stops = runs(right)
    starts, stops = starts[right[starts]], stops[right[starts]]
    holds = np.r_[times, np.inf][stops] - times[starts] >= SETTLE_S - TICK_S
    delays_ms = 1000 * (times[starts] - interval.start_s)
    return Response(interval.start_s, interval.label, _first(delays_ms), _first(delays_ms[holds]))


def _first(values: Array) -> float:
    return float(values[0]) if len(values) else float("nan")


def response_scores(responses: Sequence[Response]) -> dict[str, float]:
    if not responses:
        return {}
    times = np.array([r.response_ms for r in responses if not np.isnan(r.response_ms)])
    settled = np.array([r.settled_ms for r in responses if not np.isnan(r.settled_ms)])
    scores = {"failure_rate": 1 - len(times) / len(responses), "unsettled_rate": 1 - len(settled) / len(responses)}
    if len(times):
        scores |= {"response_time_mean_ms": float(times.mean()), "response_time_std_ms": float(times.std())}
    if len(settled):
        scores["settled_time_mean_ms"] = float(settled.mean())
    return scores


def false_switches(truth: Track, decisions: Decisions) -> int:
    """Changes of the output to a wrong label, in labelled time. The first output is not a change."""
    switches = runs(decisions.label)[0][1:]
    true = labels_before(truth, decisions.emitted_s[switches])
    return int(((true != UNLABELLED) & (true != decisions.label[switches])).sum())


def match_changes(
    changes: Sequence[tuple[Interval, Interval]], truth: Track, detected_s: Array, tolerance_s: float
) -> tuple[int, int]:
    """How many changes were detected, and how many detections are scored.

    A detection is right from the end of one activity to `tolerance_s` after the start of the next.
    Each change takes one; a second detection is false. Others in unlabelled time are not scored.
    """
    detected_s = np.sort(detected_s)
    scored = labels_at(truth, detected_s) != UNLABELLED
    hits = taken = 0
    for before, after in changes:
        first, stop = np.searchsorted(detected_s, [before.end_s - TICK_S, after.start_s + tolerance_s + TICK_S])
        scored[first:stop] = True
        if max(first, taken) < stop:
            hits, taken = hits + 1, max(first, taken) + 1
    return hits, int(scored.sum())


def change_scores(hits: int, detections: int, changes: int) -> dict[str, float]:
    if not changes:
        return {}
    scores = {"change_recall": hits / changes, "change_f1": 2 * hits / (changes + detections)}
    return scores | ({"change_precision": hits / detections} if detections else {})
