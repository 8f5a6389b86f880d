"""Step 5: who was recorded, which files were recorded together, and where each sensor was worn."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

from harlab.datasets.formats.archives import Entry
from harlab.datasets.formats.lab_protocol import LabProtocol
from harlab.datasets.formats.text import names
from harlab.datasets.study.channels import Channel, channels_of, merged
from harlab.datasets.study.find import Found, shared_name
from harlab.datasets.study.log import Log
from harlab.datasets.study.options import StudyOptions
from harlab.datasets.study.paths import Place, doubts, places_of
from harlab.datasets.study.units import Take
from harlab.errors import InputError
from harlab.vocabulary import position_in

Key = tuple[PurePosixPath, str]  # the folder and the name that the files of one recording share


@dataclass(eq=False)
class Session:
    """What one person's sensors recorded together. The first channel leads: it sets the rate and the start."""

    key: Key
    name: str
    person: str
    folder_label: str | None  # the activity that its path names
    takes: list[Take]
    channels: list[Channel]
    notes: list[str]

    @property
    def span_s(self) -> tuple[float, float]:
        """Its start and its end, on its own clock."""
        return float(self.channels[0].times_s[0]), float(self.channels[0].times_s[-1] + self.channels[0].step_s)


def assign_people(takes: Sequence[Take], found: Found, options: StudyOptions, log: Log) -> list[Session]:
    """A person is named by a column, else by the path, and else after the root."""
    places = places_of([file.path for file in found.sensor_files], options.layout, log)
    keys = {file: _key_of(file, places[file.path], found.protocol) for file in found.sensor_files}
    files, groups = defaultdict(list), defaultdict(list)
    for file, key in keys.items():
        files[key].append(file)
    for take in takes:
        groups[keys[take.sheet.file]].append(take)
    sessions = []
    for key, group in groups.items():
        place, by_person = places[files[key][0].path], _by_person(_usable(group, log))
        name = str(files[key][0].path if len(files[key]) == 1 else key[0] / key[1]).strip(".") or found.root.name
        for named, own in by_person.items():
            person = _person(name, named, place, found.root, log)
            positions = (_position(t.sheet.file, places[t.sheet.file.path], found.protocol, options) for t in own)
            offered = [pair for take, at in zip(own, positions, strict=True) for pair in channels_of(take, at)]
            notes = [note for take in own for note in take.sheet.notes]
            piece = f"{name} ({named})" if named and len(by_person) > 1 else name
            sessions.append(Session(key, piece, person, place.label, own, merged(offered, notes), notes))
    if not sessions:
        raise log.passed_over[0]
    log.warnings += [] if options.layout else doubts(places, {session.person for session in sessions})
    return sessions


def _usable(group: list[Take], log: Log) -> list[Take]:
    """A file whose unit is unknown is passed over, if another file of its recording has the acceleration."""
    usable, faults = [take for take in group if not take.fault], list(dict.fromkeys(t.fault for t in group if t.fault))
    if faults and not any(meaning.kind == "acc" for take in usable for meaning in take.sheet.values):
        raise faults[0]
    log.passed_over += [InputError(f"{str(fault).split(': ')[0]}, for a file whose unit is known") for fault in faults]
    return usable


def _by_person(takes: list[Take]) -> dict[str | None, list[Take]]:
    by_person = defaultdict(list)
    for take in takes:
        by_person[take.sheet.person].append(take)
    return by_person


def _person(recording: str, in_column: str | None, place: Place, root: Path, log: Log) -> str:
    sources = {
        "a column says so": in_column,
        "its path says so": place.subject,
        "nothing names a person, so the root does": root.resolve().name if root.is_dir() else root.name.split(".")[0],
    }
    reason, person = next(((reason, name) for reason, name in sources.items() if name), ("nothing names one", ""))
    log.decided("people", recording, f"the person is {person}", reason, "subject_column" if in_column else "layout")
    return person


def _position(file: Entry, place: Place, protocol: LabProtocol, options: StudyOptions) -> str | None:
    named = None if _names_itself(file, place) else position_in(names.words_of(file.path.stem))
    return protocol.position_of(file) or place.position or options.position or named


def _names_itself(entry: Entry, place: Place) -> bool:
    """Whether the layout makes the file's name an activity or a person: then "leg_curl" names no position."""
    return entry.path.stem in (place.label, place.subject)


def _key_of(entry: Entry, place: Place, protocol: LabProtocol) -> Key:
    parts = entry.path.parts[:-1]
    folder = PurePosixPath(
        *(p for p in parts if not place.position or position_in(names.words_of(p)) != place.position)
    )
    name = entry.path.stem if _names_itself(entry, place) else shared_name(entry)
    for pattern in protocol.positions:
        for word in names.words_of(re.sub(r"\.\w+$", "", pattern)) if protocol.position_of(entry) else ():
            name = " ".join(re.sub(rf"\b{re.escape(word)}\b", "", name, count=1).split())
    return folder, name
