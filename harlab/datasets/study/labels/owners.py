"""Which recordings a label file is about, and which of its rows."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import PurePosixPath

from harlab.datasets.formats.archives import Entry
from harlab.datasets.formats.label_file import LabelFile, Mark
from harlab.datasets.formats.spelling import person_key
from harlab.datasets.formats.text import names
from harlab.datasets.study.files.find import LABEL_WORDS, shared_name, stem_of
from harlab.datasets.study.people.sessions import Session


class Owners:
    """The sessions that a label file is about. `others` are all the study's label files.

    Attributes:
        sessions: Empty if it matches none.
        by_name: It is named after them.
        alone: It is about one recording. Otherwise its rows say which, and most lie outside any one of them.
        strangers: The people whom it names, and who have no recording.
    """

    def __init__(self, entry: Entry, file: LabelFile, sessions: Sequence[Session], others: Sequence[Entry]) -> None:
        known = {person_key(session.person) for session in sessions}
        self.file = file
        # A first column without a name may hold people, and so may ELAN's tiers.
        self.people = [m.row.subject or m.row.tier * (person_key(m.row.tier) in known) for m in file.marks]
        beside = [session for session in sessions if session.key[0] == entry.path.parent]
        alike = _named_alike(entry, beside)
        self.by_name = bool(alike)
        self.sessions, self.alone = (alike, True) if alike else self._below(entry, sessions, beside, others)
        named = {person_key(person): person for person in self.people if person}
        self.strangers = [person for key, person in named.items() if key not in known]
        # A file that belongs to one recording, and is about one person, may call them anything.
        self.alias = self.strangers.pop() if self.alone and len(named) == len(self.strangers) == 1 else ""

    def _below(
        self, entry: Entry, sessions: Sequence[Session], beside: Sequence[Session], others: Sequence[Entry]
    ) -> tuple[list[Session], bool]:
        """The recordings below its folder, if they are one or its rows tell them apart."""
        below = [session for session in sessions if session.key[0].is_relative_to(entry.path.parent)]
        persons = [session for session in below if person_key(session.person) == person_key(_shared(entry))]
        if _one_recording(persons) or (_one_recording(below) and beside and not _is_of_another(entry, beside, others)):
            return persons or below, True
        return (persons or below if self._tells_apart(persons or below) else []), False

    def _tells_apart(self, sessions: Sequence[Session]) -> bool:
        """By person, by file, or for one person by the clock."""
        if any(self.people) or any(any(_recording_in(mark)) for mark in self.file.marks):
            return True
        clocked = self.file.clocked or any(mark.start.seconds > 1e9 for mark in self.file.marks)
        one_person = len({person_key(session.person) for session in sessions}) == 1
        return clocked and one_person and all(session.lead.wall for session in sessions)

    def rows_for(self, session: Session, notes: list[str]) -> LabelFile:
        """The file with only those rows that are about this session's person and files."""
        if self.alias:
            notes.append(f"its label file is about {self.alias}, who was taken to be {session.person}")
        wanted = {"", person_key(session.person), person_key(self.alias)}
        marks = [mark for mark, who in zip(self.file.marks, self.people, strict=True) if person_key(who) in wanted]
        files = {_recording_in(mark) for mark in marks} - {("", "")}
        about = {file for file in files if any(_is_about(name, session) for name in file if name)}
        if about or (not self.alone and len(files) > any(self.people)):  # a person's one video may have any name
            marks = [mark for mark in marks if _recording_in(mark) in about]
        elif len(files) > 1:
            notes.append(f"its label file is about {len(files)} files of other names, and the rows of all were used")
        return replace(self.file, marks=marks)


def _shared(entry: Entry) -> str:
    return shared_name(stem_of(entry))


def _one_recording(sessions: Sequence[Session]) -> bool:
    return len({session.key for session in sessions}) == 1


def _named_alike(entry: Entry, beside: Sequence[Session]) -> list[Session]:
    whole = " ".join(word for word in names.words_of(entry.path.stem) if word not in LABEL_WORDS)
    return [s for s in beside if s.key[1] == whole] or [s for s in beside if s.key[1] == _shared(entry)]


def _is_of_another(entry: Entry, beside: Sequence[Session], others: Sequence[Entry]) -> bool:
    """Whether it has a name of its own, and that has another number, or the recording has a label file already."""
    ours, theirs = (set(filter(str.isdigit, name.split())) for name in (_shared(entry), beside[0].key[1]))
    alike = [o for o in others if ("gesture" in o.path.stem.lower()) == ("gesture" in entry.path.stem.lower())]
    taken = any(other.path.parent == entry.path.parent and _named_alike(other, beside) for other in alike)
    return bool(_shared(entry)) and (taken or bool(ours and theirs and not ours & theirs))


def _recording_in(mark: Mark) -> tuple[str, str]:
    return mark.row.recording, mark.row.file


def _is_about(name: str, session: Session) -> bool:
    if session.place.recording and person_key(name) == person_key(session.place.recording):
        return True
    if person_key(name) == person_key(session.person) and not (session.place.recording and name.isdigit()):
        return True
    words = names.words_of(PurePosixPath(name.replace("\\", "/")).name.split(".")[0])
    return any(words == names.words_of(take.sheet.file.path.name.split(".")[0]) for take in session.takes)
