"""Labelled intervals as files that `dataset=files` reads back, and as minutes per activity."""

import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

import pandas as pd

from harlab import tracks
from harlab.decisions import Decisions
from harlab.recording import Recording
from harlab.reports.terminal import print_table
from harlab.support import tables

_COLUMNS = ("start_s", "end_s", "label", "confidence")


def as_csv(intervals: Decisions) -> str:
    """Rows of start, end, label and confidence."""
    columns = {name: getattr(intervals, name) for name in _COLUMNS}
    return tables.to_csv(pd.DataFrame(columns).round({"start_s": 4, "end_s": 4, "confidence": 3}))


def as_hasc_label(intervals: Decisions, recording: Recording, target: str) -> str:
    """On the recording's own clock, as the HASC Tool expects. The format has no place for a confidence."""
    quoted = {label: f'"{label}"' if "," in label else label for label in set(intervals.label.tolist())}
    rows = (
        f"{recording.clock_s + a:.3f},{recording.clock_s + b:.3f},{quoted[label]}\n"
        for a, b, label in intervals.spans()
    )
    return f"#targetfile:$(projectRoot)/{target}\n" + "".join(rows)


def formatted(intervals: Decisions, out: Path, pieces: Sequence[Recording], source: str) -> str:
    """In HASC's format if `out` ends in .label, and else as CSV."""
    return as_hasc_label(intervals, pieces[0], Path(source).name) if out.suffix == ".label" else as_csv(intervals)


def print_live(arriving: Iterable[Decisions]) -> None:
    """The rows of `as_csv`, each as soon as it comes."""
    for index, decisions in enumerate(arriving):
        if not index:
            print(*_COLUMNS, sep=",")
        for _, start_s, end_s, label, confidence, _ in decisions:
            print(f"{start_s:.3f},{end_s:.3f},{tables.csv_cell(label)},{confidence:.3f}")
        sys.stdout.flush()


def print_minutes(intervals: Decisions, title: str) -> None:
    """Print each label's minutes and share, the longest first."""
    seconds = tracks.seconds_per_label(intervals.spans())
    rows = [
        (label, f"{s / 60:.2f}", f"{s / sum(seconds.values()):.0%}")
        for label, s in sorted(seconds.items(), key=lambda pair: -pair[1])
    ]
    print_table(("activity", "minutes", "share"), rows, title)
