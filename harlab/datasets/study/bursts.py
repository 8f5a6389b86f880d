"""Samples that were stamped when they arrived, in packets, rather than when they were measured."""

import numpy as np

from harlab.recording import Array

MAX_PACKET_S = 0.25  # a packet's rows are stamped within this time; anything longer is a short recording
_SLACK = 0.9  # the rate is only estimated, and too long a step would push every sample further back


def packet_step(stamps: Array) -> tuple[float, float] | None:
    """For rising stamps that come in packets: the step between samples, and the time that a packet takes to arrive."""
    stamps = stamps[:100_000]
    steps, lag = np.diff(stamps), min(500, len(stamps) // 2)
    if lag < 8:
        return None
    pace = np.median(stamps[lag:] - stamps[:-lag]) / lag
    lasts = np.flatnonzero(steps > 0.7 * pace)
    if np.mean(steps < 0.35 * pace) < 0.4 or len(lasts) < 2:
        return None
    many = max(1, min(8, len(lasts) // 2))
    step = np.median((stamps[lasts[many:]] - stamps[lasts[:-many]]) / (lasts[many:] - lasts[:-many]))
    return float(step), float(np.median(stamps[lasts[1:]] - stamps[lasts[:-1] + 1]))


def step_of_bursts(times_s: Array) -> float | None:
    """The seconds between two samples, if they were stamped in bursts."""
    found = packet_step(times_s)
    return found[0] if found and found[1] < MAX_PACKET_S else None


def _on_time(times_s: Array, step_s: float) -> Array:
    """The rows that cannot have waited: no later row comes sooner than the rate allows."""
    lead = times_s - times_s[0] - _SLACK * step_s * np.arange(len(times_s))
    return np.flatnonzero(lead <= np.minimum.accumulate(lead[::-1])[::-1])


def measured_at(times_s: Array, step_s: float) -> Array:
    """Each sample is put before the next one that was on time. Where packets were lost, a gap stays."""
    anchors = _on_time(times_s, step_s)
    sizes = np.diff(anchors, prepend=-1)
    own = np.append(step_s, np.diff(times_s[anchors]) / sizes[1:])
    own = np.where(own < 1.5 * step_s, own, step_s)
    ahead = np.repeat(anchors, sizes) - np.arange(len(times_s))
    return np.repeat(times_s[anchors], sizes) - ahead * np.repeat(own, sizes)


def caught_up(times_s: Array, max_gap_s: float) -> tuple[Array, int]:
    """A pause after which the missed samples arrive at once is no gap. Gives the times, and the pauses' number."""
    steps = np.diff(times_s)
    step_s = float(np.median(steps[:100_000])) if len(steps) else 0
    pauses = np.flatnonzero(steps[:-2] > max(max_gap_s, 2.5 * step_s))
    pauses = pauses[times_s[pauses + 3] - times_s[pauses + 1] < 0.7 * step_s]
    if not len(pauses):
        return times_s, 0
    mended, anchors, count = times_s.copy(), _on_time(times_s, step_s), 0
    for place in np.unique(np.searchsorted(anchors, pauses + 1)):
        before, after = anchors[place - 1], anchors[place]
        if place and times_s[after] - times_s[before] < 1.5 * step_s * (after - before):
            mended[before : after + 1] = np.linspace(times_s[before], times_s[after], after - before + 1)
            count += 1
    return mended, count
