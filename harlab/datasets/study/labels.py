"""Step 6: what each person did, from label files, label columns, the lab protocol or the folders' names."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from harlab.datasets.formats.archives import Entry
from harlab.datasets.formats.label_file import read_label_file
from harlab.datasets.formats.spelling import as_hasc_labels, spelt
from harlab.datasets.study.channels import usual_step_s
from harlab.datasets.study.find import Found, shared_name
from harlab.datasets.study.label_times import on_clock
from harlab.datasets.study.log import Log
from harlab.datasets.study.options import StudyOptions
from harlab.datasets.study.people import Key, Session
from harlab.recording import ACTIVITY, GESTURE, Array, Interval, Track
from harlab.tracks import joined, runs


@dataclass(eq=False)
class Labelled:
    """A session and its label tracks, on the session's clock."""

    session: Session
    tracks: dict[str, Track]


def attach_labels(sessions: Sequence[Session], found: Found, options: StudyOptions, log: Log) -> list[Labelled]:
    """Each track comes from the most specific source that a session has."""
    label_files = _pair_label_files(found.label_files, [session.key for session in sessions], log)
    labelled = []
    for session in sessions:
        offered = _offers(session, label_files[session.key], found, options)
        best = {name: (source, track) for name, source, track in offered}
        tracks: dict[str, Track] = {ACTIVITY: ()}
        for name, (source, track) in best.items():
            tracks[name] = joined(i._replace(label=label) for i in track if (label := spelt(i.label)))
            log.decided("labels", session.name, f"the {name} labels are from {source}", "it has no better source")
        labelled.append(Labelled(session, tracks))
    return labelled


def _offers(
    session: Session, label_files: list[Entry], found: Found, options: StudyOptions
) -> Iterator[tuple[str, str, Track]]:
    """Each source's track name, its own name and its intervals, from the least specific to the most."""
    first_s, last_s = session.span_s
    if session.folder_label:
        yield ACTIVITY, "the path", (Interval(first_s, last_s, session.folder_label),)
    if scripted := found.protocol.track(first_s):
        if (over_s := scripted[-1].end_s - last_s) > 1:
            session.notes.append(f"the protocol's script runs {over_s:.0f} s past its end")
        yield ACTIVITY, "the lab protocol", scripted
    for take in reversed(session.takes):
        for name, column in take.sheet.labels.items():
            track = _track_of_column(column, take.times_s)
            if any(spelt(interval.label) for interval in track):
                yield name, "a column", track
    for entry in label_files:
        file = read_label_file(entry, options, session.person)
        if file.intervals:
            track = on_clock(file, first_s, last_s, session.takes[0].unit_s, options.label_clock)
            session.notes += file.notes
            if entry.path.suffix.lower() == ".label" and any(";" in interval.label for interval in track):
                track = as_hasc_labels(track, [])
            yield (GESTURE if "gesture" in entry.path.stem.lower() else file.track), "a label file", track


def _pair_label_files(label_files: list[Entry], keys: list[Key], log: Log) -> dict[Key, list[Entry]]:
    """A label file belongs to the recording of its name, or else to the only recording in its folder."""
    paired, in_folder = defaultdict(list), defaultdict(list)
    for key in dict.fromkeys(keys):
        in_folder[key[0]].append(key)
    for entry in label_files:
        beside = in_folder[entry.path.parent]
        matching = [key for key in beside if key[1] == shared_name(entry)] or beside
        if len(matching) == 1:
            paired[matching[0]].append(entry)
        else:
            log.warnings.append(f"{entry.where} was not used: name it after its recording, as in walk1.labels.csv")
    return paired


def _track_of_column(column: pd.Categorical, times_s: Array) -> Track:
    (first, stop), step_s = runs(column.codes), usual_step_s(times_s)
    ends_s = np.minimum(np.r_[times_s[first[1:]], np.inf], times_s[stop - 1] + 2 * step_s)
    ends_s[-1] = times_s[-1] + step_s
    labels = column.categories[column.codes[first]]
    return tuple(map(Interval._make, zip(times_s[first].tolist(), ends_s.tolist(), map(str, labels), strict=True)))
