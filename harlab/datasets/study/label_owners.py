"""Which recordings a label file is about, and which of its rows."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from pathlib import PurePosixPath
from typing import NamedTuple

from harlab.datasets.formats.archives import Entry
from harlab.datasets.formats.label_file import LabelFile, Mark
from harlab.datasets.formats.spelling import person_key
from harlab.datasets.formats.text import names
from harlab.datasets.study.find import LABEL_WORDS, shared_name
from harlab.datasets.study.people import Session
from harlab.errors import InputError, suggest
from harlab.recording import GESTURE


class Owners(NamedTuple):
    """The sessions that a label file may be about."""

    sessions: list[Session]
    alone: bool  # it is about one recording. Else its rows say which, and most lie outside any one of them


def owners_of(entry: Entry, file: LabelFile, sessions: Sequence[Session], others: Sequence[Entry]) -> Owners:
    """The recording of its name, or else those below its folder, if they are one or its rows tell them apart."""
    beside = [session for session in sessions if session.key[0] == entry.path.parent]
    if named := _named(entry, beside):
        return Owners(named, True)
    below = [session for session in sessions if session.key[0].is_relative_to(entry.path.parent)]
    words = set(shared_name(entry).split())
    own = [session for session in below if words and person_key(session.person) == person_key(shared_name(entry))]
    if len({session.key for session in beside}) == 1 and len(below) == len(beside):
        taken = any(
            other.path.parent == entry.path.parent and _named(other, beside)
            for other in others
            if ("gesture" in other.path.stem.lower()) == (file.track == GESTURE)
        )
        numbers = [{word for word in side if word.isdigit()} for side in (words, beside[0].key[1].split())]
        another = all(numbers) and not numbers[0] & numbers[1]
        if own or not words or not (taken or another):
            return Owners(beside, True)
        return Owners([], False)
    told = any(mark.row.file for mark in file.marks) or any(_person_of(mark, sessions) for mark in file.marks)
    dated = file.clocked or any(mark.start.seconds > 1e9 for mark in file.marks[:1])
    mine = own or below
    if told or (
        dated and len({person_key(session.person) for session in mine}) == 1 and all(s.lead.wall for s in mine)
    ):
        return Owners(mine, False)
    return Owners(own, True) if len({session.key for session in own}) == 1 else Owners([], False)


def _named(entry: Entry, beside: Sequence[Session]) -> list[Session]:
    whole = " ".join(word for word in names.words_of(entry.path.stem) if word not in LABEL_WORDS)
    for name in (whole, shared_name(entry)):
        if found := [session for session in beside if session.key[1] == name]:
            return found
    return []


def _person_of(mark: Mark, sessions: Sequence[Session]) -> str:
    """A first column without a name may hold people, and so may ELAN's tiers."""
    known = mark.row.tier and any(person_key(s.person) == person_key(mark.row.tier) for s in sessions)
    return mark.row.subject or (mark.row.tier if known else "")


def rows_for(
    file: LabelFile, session: Session, owners: Owners, sessions: Sequence[Session], notes: list[str]
) -> LabelFile:
    """The file with only those rows that are about this session's person and files."""
    people = {
        tier: _person_of(mark, sessions) for tier, mark in {(m.row.subject, m.row.tier): m for m in file.marks}.items()
    }
    named = {person_key(person): person for person in people.values() if person}
    wanted = {"", person_key(session.person)}
    if owners.alone and len(named) == 1 and not named.keys() & {person_key(other.person) for other in sessions}:
        wanted |= set(named)
        notes.append(f"its label file is about {next(iter(named.values()))}, who was taken to be {session.person}")
    marks = [m for m in file.marks if person_key(people[m.row.subject, m.row.tier]) in wanted]
    files = {mark.row.file for mark in marks} - {""}
    own = {name for name in files if _is_about(name, session)}
    if own or (not owners.alone and files and not named):
        marks = [mark for mark in marks if mark.row.file in own]
    elif len(files) > 1 and not owners.alone:
        marks = []
    elif len(files) > 1:
        notes.append(f"its label file is about {len(files)} files of other names, and the rows of all were used")
    return replace(file, marks=marks)


def _is_about(name: str, session: Session) -> bool:
    words = names.words_of(PurePosixPath(name.replace("\\", "/")).name.split(".")[0])
    return any(words == names.words_of(take.sheet.file.path.name.split(".")[0]) for take in session.takes)


def strangers(file: LabelFile, sessions: Sequence[Session]) -> list[str]:
    """The people whom it names, and who have no recording."""
    known = {person_key(session.person) for session in sessions}
    return [
        name
        for name in dict.fromkeys(mark.row.subject for mark in file.marks)
        if name and person_key(name) not in known
    ]


def by_track(file: LabelFile, wanted: str | None, notes: list[str]) -> Iterator[LabelFile]:
    """ELAN's tiers lie side by side in time. One gives the activities, and one that is called so the gestures."""
    tiers: dict[str, list[Mark]] = defaultdict(list)
    for mark in file.marks:
        tiers[mark.row.tier].append(mark)
    for tier in [tier for tier in tiers if names.has_role(tier, "gesture") and tier != wanted]:
        yield replace(file, track=GESTURE, marks=tiers.pop(tier))
    if wanted and any(tiers):
        if (tier := next((name for name in tiers if name.casefold() == wanted.casefold()), "")) == "":
            raise InputError(
                f'{file.where}: it has no tier "{wanted}" for dataset.label_tier. {suggest(wanted, tiers)}'
            )
        yield replace(file, marks=tiers[tier])
    elif len(tiers) > 1 and _overlap([mark for marks in tiers.values() for mark in marks]):
        tier = min(tiers, key=lambda name: not names.has_role(name, "label"))
        notes.append(
            f'of the tiers {", ".join(tiers)} in its label file, "{tier}" was used. Choose with dataset.label_tier=…'
        )
        yield replace(file, marks=tiers[tier])
    elif tiers:
        yield replace(file, marks=[mark for mark in file.marks if mark.row.tier in tiers])


def _overlap(marks: list[Mark]) -> bool:
    spans = sorted((mark.start.seconds, (mark.end or mark.start).seconds, mark.row.tier) for mark in marks)
    return any(b[0] < a[1] and a[2] != b[2] for a, b in pairwise(spans))
