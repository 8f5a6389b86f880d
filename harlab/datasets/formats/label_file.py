"""Files of labelled intervals."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import compress
from typing import Any

import numpy as np

from harlab.datasets.formats.archives import Entry
from harlab.datasets.formats.text import names
from harlab.datasets.formats.text.layout import Layout, NoTable
from harlab.datasets.formats.text.table import TextOptions, read_table
from harlab.errors import InputError
from harlab.recording import ACTIVITY, GESTURE, Interval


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
        names.SECONDS[unit] if unit else None,
        "confidence" in layout.names,
        table.notes,
    )
