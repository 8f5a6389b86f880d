"""Placing the intervals of a label file on the clock of a recording."""

from collections.abc import Iterable

import numpy as np

from harlab.datasets.formats.label_file import LabelFile
from harlab.errors import InputError
from harlab.recording import Interval, Track


def on_clock(file: LabelFile, first_s: float, last_s: float, unit_s: float, clock: str | None = None) -> Track:
    """The intervals on the recording's clock, which runs from `first_s` to `last_s` in units of `unit_s`.

    A label file may use that clock, the time of day, or the time since the start. The reading that
    puts most of it inside the recording is taken.
    """
    if not file.intervals:
        return ()
    clock = clock or ("start" if file.from_start else None)
    origins = {"file": [0.0, first_s // 86_400 * 86_400], "start": [first_s]}
    scales = [file.unit_s] if file.unit_s else [unit_s, 1.0, 1e-3]
    times = np.array([interval[:2] for interval in file.intervals])

    def inside(origin: float, scale: float) -> float:
        placed = origin + scale * times
        return round(float(np.diff(np.clip(placed, first_s, last_s)).sum() / np.diff(placed).sum()), 2)

    readings = [(o, scale) for scale in scales for name in origins if clock in (None, name) for o in origins[name]]
    # A finer unit squeezes any file into the recording, so it is tried only if a coarser one fails.
    likely = [reading for reading in readings if inside(*reading) > 0.05]
    coarsest = max((scale for _, scale in likely), default=None)
    origin, scale = max((r for r in readings if coarsest in (None, r[1])), key=lambda r: inside(*r))
    share = inside(origin, scale) * (
        scale in (file.unit_s, unit_s, 1.0) or np.ptp(times) * scale > 0.3 * (last_s - first_s)
    )
    if not share:
        raise InputError(
            f"{file.where}: its intervals ({times.min():g} to {times.max():g}) lie outside the recording "
            f"({first_s:.3f} to {last_s:.3f} s). Check the times, dataset.label_clock=file|start and "
            "dataset.date_order."
        )
    if share < 0.95:
        file.notes.append(f"{1 - share:.0%} of the time in its label file lies outside the recording")
    if clock is None and abs(origin - first_s) > 1 and inside(first_s, scale) >= share:
        file.notes.append(
            "its labels were read on the file's clock. If they count from its start, set dataset.label_clock=start"
        )
    placed = (Interval(origin + scale * a, origin + scale * b, label) for a, b, label in file.intervals)
    return without_overlaps(placed, file.notes)


def without_overlaps(intervals: Iterable[Interval], notes: list[str]) -> Track:
    """Where intervals overlap, the one that starts later wins."""
    track: list[Interval] = []
    overlaps = 0
    for new in sorted(set(intervals)):
        covered = []
        while track and track[-1].end_s > new.start_s:
            covered.append(track.pop())
        overlaps += any(old.end_s - new.start_s > 1e-4 for old in covered)
        before = [old._replace(end_s=new.start_s) for old in covered if old.start_s < new.start_s]
        after = [old._replace(start_s=max(old.start_s, new.end_s)) for old in covered if old.end_s > new.end_s]
        track += [*before, new, *reversed(after)]
    if overlaps:
        notes.append(f"{overlaps} labelled intervals overlap an earlier one; the later one holds")
    return tuple(track)
