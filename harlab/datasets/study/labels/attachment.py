"""Step 6: what each person did, from label files, label columns, folders or a lab protocol."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, combinations, pairwise
from pathlib import PurePosixPath
from typing import NamedTuple

import numpy as np
import pandas as pd

from harlab.datasets.formats.archives import Entry
from harlab.datasets.formats.label_file import LabelFile, Mark, read_label_file
from harlab.datasets.formats.spelling import as_hasc_labels, spelt
from harlab.datasets.formats.text.names import has_role
from harlab.datasets.study import apps
from harlab.datasets.study.clock.stamps import usual_step_s
from harlab.datasets.study.description import Description, Proposal
from harlab.datasets.study.files.find import Found
from harlab.datasets.study.labels.owners import Owners
from harlab.datasets.study.labels.times import Outside, on_clock, without_overlaps
from harlab.datasets.study.options import StudyOptions
from harlab.datasets.study.path_words import is_activity
from harlab.datasets.study.people.sessions import Session
from harlab.errors import InputError, suggest
from harlab.recording import ACTIVITY, GESTURE, Array, Interval, Track
from harlab.support import mapped
from harlab.tracks import UNLABELLED, joined, labels_at, runs

Offer = tuple[str, str, Track]  # a track's name, where it comes from, and its intervals
BY_PATH, BY_FILE = "the path", "a label file"
_NO_BETTER = "it has no better source"


def by_track(file: LabelFile, wanted: str | None, proposals: list[Proposal]) -> Iterator[LabelFile]:
    """The part of a file for each track. `wanted` is the tier of the activities."""
    tiers: dict[str, list[Mark]] = defaultdict(list)
    for mark in file.marks:
        tiers[mark.row.tier].append(mark)
    for tier in [tier for tier in tiers if has_role(tier, "gesture") and tier != wanted]:
        yield replace(file, track=GESTURE, marks=tiers.pop(tier))
    marks = [mark for mark in file.marks if mark.row.tier in tiers]
    if wanted and any(tiers):
        marks = [mark for mark in marks if mark.row.tier.casefold() == wanted.casefold()]
        if not marks:
            raise InputError(f'{file.where}: dataset.label_tier="{wanted}" is not in it. {suggest(wanted, tiers)}')
    elif _overlap(marks):
        tier = min(tiers, key=lambda name: not has_role(name, "label"))
        reason = f'of the tiers {", ".join(tiers)}, "{tier}" gave the labels'
        proposals.append(Proposal("label_tier", tier, "guessed", reason))
        marks = tiers[tier]
    if marks:
        yield replace(file, marks=marks)


def _overlap(marks: list[Mark]) -> bool:
    """Whether marks of two tiers cover the same time."""
    spans = sorted((mark.start.seconds, (mark.end or mark.start).seconds, mark.row.tier) for mark in marks)
    return any(start < end and tier != other for (_, end, tier), (start, _, other) in pairwise(spans))


@dataclass(eq=False)
class Labelled:
    """A session and its label tracks, on the session's clock."""

    session: Session
    tracks: dict[str, Track]
    label_files: list[PurePosixPath]


class _Filed(NamedTuple):
    """One track of a session, as a label file gives it."""

    path: PurePosixPath
    by_name: bool  # the file is named after the recording
    name: str
    track: Track


def unlabelled(sessions: Sequence[Session]) -> list[Labelled]:
    """For a reader that has no use for labels, nor for doubts about them."""
    return [Labelled(session, {ACTIVITY: ()}, []) for session in sessions]


def attach_labels(sessions: Sequence[Session], found: Found, description: Description) -> list[Labelled]:
    """Each track comes from the most specific source that a session has."""
    from_files: dict[Session, list[_Filed]] = defaultdict(list)
    for entry in found.label_files:
        owners = _owners(entry, sessions, found, description)
        for session, filed in _from_file(entry.path, owners, description) if owners else ():
            from_files[session].append(filed)
    labelled = []
    from_paths: set[str] = set()
    for session in mapped.in_turn(sessions):
        files = _not_overruled(from_files[session], session.notes)
        offered = *_offers(session, found), *_merged(files, session.notes)
        best = {name: (source, track) for name, source, track in offered}
        tracks: dict[str, Track] = {ACTIVITY: ()}
        for name, (source, track) in best.items():
            tracks[name] = track if source == BY_FILE else _named(track, session.lead.sheet.options)
            description.decided("labels", session.name, f"the {name} labels are from {source}", "", _NO_BETTER)
        labelled.append(Labelled(session, tracks, [filed.path for filed in files]))
        from_paths |= {i.label for i in tracks[ACTIVITY]} if best.get(ACTIVITY, ("",))[0] == BY_PATH else set()
    if from_paths and not any(map(is_activity, from_paths)):
        description.doubt(
            "label",
            f"the folders {', '.join(sorted(from_paths)[:3])} were taken for activities. If they are groups or "
            "places, name the levels of a path, as in dataset.layout=*/subject",
        )
    return labelled


def _named(track: Track, options: StudyOptions) -> Track:
    """With its labels in one spelling, and then by the names that the description gives them."""
    names = {spelt(old): new for old, new in (options.labels or {}).items() if new != old}
    spellings = {label: spelt(label) for label in {interval.label for interval in track}}
    renamed = {label: names.get(spelling, spelling) if spelling else None for label, spelling in spellings.items()}
    return joined(interval._replace(label=label) for interval in track if (label := renamed[interval.label]))


def _offers(session: Session, found: Found) -> Iterator[Offer]:
    """The sources other than label files, from the least specific to the most."""
    first_s, last_s = session.span_s
    if session.place.label:
        yield ACTIVITY, BY_PATH, (Interval(first_s, last_s, session.place.label),)
    if scripted := found.protocol.track(first_s):
        if (over_s := scripted[-1].end_s - last_s) > 1:
            session.notes.append(f"the protocol's script runs {over_s:.0f} s past its end")
        yield ACTIVITY, "the lab protocol", scripted
    for take in (*reversed(session.takes), session.lead):
        for name, column in take.sheet.labels.items():
            track = _track_of_column(column, take.times_s)
            if any(spelt(interval.label) for interval in track):
                yield name, "a column", track


def _owners(entry: Entry, sessions: Sequence[Session], found: Found, description: Description) -> Owners | None:
    """A file that cannot be read is an error, unless it is no recording's, as a list of the activities' names is."""
    options = description.of(entry.path)
    try:
        file = read_label_file(entry, options, options.label_columns)
    except InputError as error:
        if what := apps.stand_in_refusal(entry):
            raise InputError(f"{entry.where}: {what}.") from None
        is_meant = options.label_columns and (description.given.label_files or len(found.label_files) == 1)
        if is_meant or Owners(entry, LabelFile(entry.where), sessions, found.label_files).sessions:
            raise
        description.pass_over(error)
        return None
    if file.columns and not options.label_columns:
        description.propose(entry.path, options, [_columns_of(file)])
    return Owners(entry, file, sessions, found.label_files)


def _columns_of(file: LabelFile) -> Proposal:
    """Where numbers alone fill more columns than a start, an end and a label need, their order is a guess."""
    if file.spare_numbers:
        reason = "a label file has no header and several columns of numbers, and its first were taken for the times"
        return Proposal("label_columns", file.columns, "guessed", reason)
    return Proposal("label_columns", file.columns, "inferred", "by the names of the columns, or else by their order")


def _from_file(path: PurePosixPath, owners: Owners, description: Description) -> list[tuple[Session, _Filed]]:
    """The tracks that a label file gives. If it gives none, or names people who are not there, that is reported."""
    file, options, offers, missed = owners.file, description.of(path), [], []
    for session in mapped.in_turn(owners.sessions):
        notes, proposals = list(file.notes), list[Proposal]()
        for track_rows in by_track(owners.rows_for(session, notes), options.label_tier, proposals):
            try:
                track, assumed = on_clock(track_rows, session.span_s, session.lead, options, notes)
            except Outside as error:
                missed.append(error)
                continue
            track = _named(_top_level(track, file), options)
            offers.append((session, _Filed(path, owners.by_name, track_rows.track, track)))
            for proposal in (*proposals, *assumed):
                for about in [path] if proposal.key.startswith("label") else session.paths:
                    description.propose(about, options, [proposal])
        session.notes += [note for note in notes if owners.alone or "outside" not in note]
    if owners.strangers:
        description.warnings.append(
            f"{file.where} names {', '.join(owners.strangers[:6])}, of whom there is no recording"
        )
    if missed and not offers:
        if owners.alone:
            raise missed[0]
        description.warnings.append(str(missed[0]).rstrip("."))
    elif not offers and (file.marks or not owners.sessions):
        advice = "Name it after its recording, as in walk1.labels.csv"
        advice += ", or give it a subject column" * (not any(owners.people))
        description.warnings.append(f"{file.where} matches no recording, and was not used. {advice}")
    return offers


def _top_level(track: Track, file: LabelFile) -> Track:
    """HASC's labels may have levels, as in walk;floor;B2F."""
    levelled = file.where.lower().endswith((".label", ".label.gz")) and any(";" in i.label for i in track)
    return as_hasc_labels(track, []) if levelled else track


def _disagree(a: _Filed, b: _Filed) -> bool:
    """Whether they give different labels to over a second of one track. Diaries may meet a little roughly."""
    edges_s = np.unique([time_s for interval in chain(a.track, b.track) for time_s in interval[:2]])
    ours, theirs = (labels_at(filed.track, (edges_s[:-1] + edges_s[1:]) / 2) for filed in (a, b))
    differ = (ours != theirs) & (ours != UNLABELLED) & (theirs != UNLABELLED)
    return a.name == b.name and np.diff(edges_s)[differ].sum() > 1


def _not_overruled(files: list[_Filed], notes: list[str]) -> list[_Filed]:
    """A file that is named after the recording takes the place of any other that says something else."""
    kept = []
    for filed in files:
        if own := next((other for other in files if other.by_name > filed.by_name and _disagree(other, filed)), None):
            notes.append(f"{filed.path} was not used for it, since its own {own.path.name} says otherwise")
        else:
            kept.append(filed)
    return kept


def _merged(files: list[_Filed], notes: list[str]) -> Iterator[Offer]:
    """Several files, such as a diary for each day, fill one track."""
    for a, b in ((a, b) for a, b in combinations(files, 2) if _disagree(a, b)):
        notes.append(f"{a.path} and {b.path} label the same time differently. The interval that starts later holds")
    for name in dict.fromkeys(filed.name for filed in files):
        tracks = [filed.track for filed in files if filed.name == name]
        yield name, BY_FILE, joined(without_overlaps(chain(*tracks), [])) if tracks[1:] else tracks[0]


def _track_of_column(column: pd.Categorical, times_s: Array) -> Track:
    (first, stop), step_s = runs(column.codes), usual_step_s(times_s)
    ends_s = np.minimum(np.r_[times_s[first[1:]], np.inf], times_s[stop - 1] + 2 * step_s)
    ends_s[-1] = times_s[-1] + step_s
    labels = column.categories[column.codes[first]]
    return tuple(map(Interval._make, zip(times_s[first].tolist(), ends_s.tolist(), map(str, labels), strict=True)))
