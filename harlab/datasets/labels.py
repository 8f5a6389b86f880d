"""Label files, and the spelling of labels and names."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import compress
from typing import Any

import numpy as np

from harlab.datasets import units
from harlab.datasets.source import Entry
from harlab.datasets.text import names
from harlab.datasets.text.layout import Layout, NoTable
from harlab.datasets.text.table import TextOptions, read_table
from harlab.errors import InputError
from harlab.recording import ACTIVITY, GESTURE, Interval, Track
from harlab.vocabulary import is_known_activity

HASC_LABELS = ("stay", "walk", "jog", "skip", "stUp", "stDown")
_NO_LABEL = {"", "null", "none", "nan", "na", "n/a", "-", "?", "unlabelled", "unlabeled", "unknown"}
_SPELLINGS = {
    label.lower(): label for label in (*HASC_LABELS, "escalatorUp", "escalatorDown", "elevatorUp", "elevatorDown")
}


def spelt(label: str) -> str | None:
    """A label without stray spaces and in lower case (HASC's own keep their capital). None: no label."""
    label = " ".join(unicodedata.normalize("NFKC", label).split()).lower()
    label = re.sub(r"^(\d+)[.,]0+$", r"\1", label)
    return None if label in _NO_LABEL else _SPELLINGS.get(label, label)


def one_slip_apart(a: str, b: str) -> bool:
    """Whether one wrong, missing or swapped letter turns one word into the other. Digits are never slips."""
    a, b = sorted((a.lower(), b.lower()), key=len)
    if a == b or len(b) < 4 or re.findall(r"\d+", a) != re.findall(r"\d+", b):
        return False
    i = next((i for i, (x, y) in enumerate(zip(a, b, strict=False)) if x != y), len(a))
    swapped = a[i : i + 2] == b[i : i + 2][::-1] and a[i + 2 :] == b[i + 2 :]
    return a[i:] == b[i + 1 :] or (len(a) == len(b) and (a[i + 1 :] == b[i + 1 :] or swapped))


def probable_typos(words: Iterable[str], what: str, remedy: str) -> list[str]:
    words = sorted(set(words))[:500]
    return [
        f'the {what} "{a}" and "{b}" differ by one letter. If they are the same, {remedy}'
        for i, a in enumerate(words)
        for b in words[i + 1 :]
        if (one_slip_apart(a, b) or a.lower() == b.lower())
        and not (is_known_activity(a) and is_known_activity(b))
        and not re.fullmatch(r".*[\W_][a-zA-Z]", a)
    ]


@dataclass
class LabelFile:
    """Intervals as the file gives them. Their clock is settled against the recording's."""

    where: str
    track: str
    intervals: list[Interval]
    unit_s: float | None  # None: not stated
    from_start: bool  # written by harlab, which counts from the recording's start
    notes: list[str]


def read_label_file(entry: Entry, options: TextOptions, subject: str = "") -> LabelFile:
    """Rows of start, end (or duration) and label. Rows without an end are point events, and are left out.

    If it has a subject column and names several people, only the rows of `subject` are taken.
    """
    found: dict[str, int] = {}

    def choose(layout: Layout) -> tuple[list[int], list[int]]:
        for role in ("start", "end", "duration", "label", "gesture", "subject"):
            found.update((role, i) for i, name in enumerate(layout.names) if names.has_role(name, role))
        if "start" not in found or not {"end", "duration"} & set(found):
            times = [i for i, kind in enumerate(layout.kinds) if kind != "text" and i != found.get("subject")] or [0]
            found.update(start=times[0], end=times[1] if len(times) > 1 else times[0] + 1)
        timed = [found["start"], found.get("end", found.get("duration", 0))]
        rest = set(range(len(layout.kinds))) - {*timed, found.get("subject")}
        if not rest or max(timed) >= len(layout.kinds):
            raise InputError(f"{entry.where}, line {layout.first_row + 1}: expected a start, an end and a label.")
        likeliest = min(
            rest, key=lambda i: (layout.kinds[i] != "text", not any(layout.sample[i : i + 1]), i < max(timed), i)
        )
        found["text"] = found.get("label", found.get("gesture", likeliest))
        return timed, [found[role] for role in ("text", "subject") if role in found]

    try:
        table = read_table(entry, options, choose)
    except NoTable:
        rows = [line for line in entry.read().splitlines() if line.strip(b"\0 \xff\xfe") and b"#" not in line[:5]]
        if len(rows) > 1:
            raise InputError(f"{entry.where}, line 1: expected rows of a start, an end and a label.") from None
        return LabelFile(entry.where, ACTIVITY, [], None, False, ["its label file holds no intervals"])
    layout, starts = table.layout, table.columns[found["start"]]
    ends = table.columns[found["end"]] if "end" in found else starts + table.columns[found["duration"]]
    for row in np.flatnonzero(np.isnan(starts) | (ends < starts)):
        if table.columns[found["text"]][row]:
            fault = "it has no start" if np.isnan(starts[row]) else "it ends before it starts"
            raise InputError(f"{entry.where}, line {table.lines[row]}: {fault}.")
    rows_read: Iterable[Any] = zip(starts.tolist(), ends.tolist(), map(str, table.columns[found["text"]]), strict=True)
    if "subject" in found and len(set(people := table.columns[found["subject"]]) - {""}) > 1:
        rows_read = compress(rows_read, [person.casefold() == subject.casefold() for person in people])
    if points := int((np.isnan(ends) & ~np.isnan(starts)).sum()):
        table.notes.append(f"{points} point events in its label file have no end, and were left out")
    unit = "s" if layout.kinds[found["start"]] == "date" else names.time_unit(layout.names[found["start"]])
    return LabelFile(
        entry.where,
        GESTURE if "gesture" in found and "label" not in found else ACTIVITY,
        [Interval(*row) for row in rows_read if row[1] > row[0]],
        units.SECONDS[unit] if unit else None,
        "confidence" in layout.names,
        table.notes,
    )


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
