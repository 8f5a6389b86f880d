"""A table of another program's decisions, as "harlab score FILE.csv" takes it."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from difflib import get_close_matches
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from harlab.datasets.formats.archives import file_entry
from harlab.datasets.formats.spelling import name_key
from harlab.datasets.formats.text.layout import Layout
from harlab.datasets.formats.text.table import TextOptions, read_table
from harlab.errors import InputError, counted, first_few
from harlab.recording import ACTIVITY, GESTURE, Array
from harlab.support.tables import unguarded

NEEDED, OPTIONAL = ("recording", "start_s", "end_s", "label"), ("emitted_s", "confidence", "track")
_TEXTS = ("recording", "label", "track")
SLACK_S = 0.002  # by so much two times may differ through rounding


class DecisionFile(NamedTuple):
    """The rows of each track and recording are in the order of time, and have their lines as the index."""

    by_track: Mapping[str, Mapping[str, pd.DataFrame]]
    is_live: bool
    notes: Sequence[str]


def read_decisions(path: Path) -> DecisionFile:
    """Raises InputError, with the line, for a row that cannot be a decision."""
    if not path.is_file():
        raise InputError(f"{path}: no such file.")
    return _read(path.resolve(), path.stat().st_mtime_ns, path.stat().st_size)


@lru_cache(maxsize=1)
def _read(path: Path, modified_ns: int, size: int) -> DecisionFile:
    places: dict[str, int] = {}

    def choose(layout: Layout) -> tuple[list[int], list[int]]:
        keys = [name_key(name) for name in layout.names]
        places.update({name: keys.index(name_key(name)) for name in (*NEEDED, *OPTIONAL) if name_key(name) in keys})
        if lacking := [name for name in NEEDED if name not in places]:
            raise InputError(f"{path}: it has no column {', '.join(lacking)}. Its header needs {','.join(NEEDED)}.")
        texts = [places[name] for name in _TEXTS if name in places]
        return [place for place in places.values() if place not in texts], texts

    table = read_table(file_entry(path), TextOptions(), choose)
    rows = pd.DataFrame({name: table.columns[place] for name, place in places.items()}, index=table.lines)
    rows = rows.assign(**{name: rows[name].map(unguarded) for name in _TEXTS if name in rows})[rows.label != ""]
    notes = [*table.notes, *_misspelt(rows, table.layout.names)]
    rows = rows.assign(track=rows.track.astype(str).str.lower().replace("", ACTIVITY) if "track" in rows else ACTIVITY)
    if not (is_scored := rows.track.isin([ACTIVITY, GESTURE])).all():
        others = f"{counted(int((~is_scored).sum()), 'row')} ({first_few(list(rows.track[~is_scored].unique()), 3)})"
        if not is_scored.any():
            raise InputError(f"{path}: a track must be {ACTIVITY} or {GESTURE}, but is another in all {others}.")
        notes.append(f"left out, since their track is neither {ACTIVITY} nor {GESTURE}: {others}")
    rows, is_live = rows[is_scored], "emitted_s" in rows
    _require_sound(rows, path)
    by_track: dict[str, dict[str, pd.DataFrame]] = defaultdict(dict)
    ordered = rows.sort_values("emitted_s" if is_live else "start_s", kind="stable")
    for (track, recording), part in ordered.groupby(["track", "recording"], observed=True):
        by_track[str(track)][str(recording)] = part
        if not is_live:
            _refuse_overlaps(part, path)
    return DecisionFile(dict(by_track), is_live, [*notes, *_too_early(rows)])


def _misspelt(rows: pd.DataFrame, names: Sequence[str]) -> Iterator[str]:
    for absent in (name for name in OPTIONAL if name not in rows):
        for alike in get_close_matches(absent, map(name_key, names), 1, 0.7):
            yield f'its column "{alike}" was not used. Did you mean {absent}?'


def _too_early(rows: pd.DataFrame) -> Iterator[str]:
    if "emitted_s" in rows and (early := int((rows.emitted_s < rows.end_s - SLACK_S).sum())):
        yield (
            f"{early:,} of {len(rows):,} decisions are emitted before their span ends. That is fair only if a span "
            "says how long a label was on show. If it is the window that was read, the program looked ahead"
        )


def _require_sound(rows: pd.DataFrame, path: Path) -> None:
    if rows.empty:
        raise InputError(f"{path}: it holds no decision.")
    faults: dict[str, Array | pd.Series] = {
        "a cell is empty": rows.isna().any(axis=1) | (rows.recording == ""),
        "it must start at 0 or later, and end after that": (rows.start_s < -SLACK_S) | (rows.end_s <= rows.start_s),
    }
    if "emitted_s" in rows:
        early = "it is emitted before its span starts. A live program cannot know that; without emitted_s it is offline"
        faults[early] = rows.emitted_s < rows.start_s - SLACK_S
        faults["another decision on this recording is emitted at the same time"] = rows.duplicated(
            ["track", "recording", "emitted_s"]
        )
    if "confidence" in rows:
        faults["its confidence must be from 0 to 1"] = ~rows.confidence.between(0, 1)
    for fault, is_faulty in faults.items():
        if is_faulty.any():
            raise InputError(f"{path}, line {rows.index[np.asarray(is_faulty)][0]}: {fault}.")


def _refuse_overlaps(rows: pd.DataFrame, path: Path) -> None:
    for earlier in np.flatnonzero(rows.start_s.to_numpy()[1:] < rows.end_s.to_numpy()[:-1] - SLACK_S):
        raise InputError(
            f"{path}: lines {rows.index[earlier]} and {rows.index[earlier + 1]} overlap. Give each moment one label. "
            "If the rows are a live recogniser's windows, add emitted_s: when each was decided."
        )
