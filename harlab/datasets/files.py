"""A study of one's own: a file, or a folder of files as their devices wrote them."""

import re
from collections import defaultdict
from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath
from typing import Literal

import numpy as np

from harlab.datasets import hasc
from harlab.datasets.columns import FileOptions
from harlab.datasets.folders import Place, doubts, places_of
from harlab.datasets.lab_protocol import LabProtocol
from harlab.datasets.labels import on_clock, probable_typos, read_label_file, spelt
from harlab.datasets.sensor_file import Take, best_channels, read_sensor_file
from harlab.datasets.source import Entry, file_entry, on_disk, walk
from harlab.datasets.text import names
from harlab.datasets.text.layout import NoTable
from harlab.datasets.timeline import MAX_GAP_S, Channel, assemble
from harlab.datasets.units import UnknownUnit
from harlab.errors import InputError
from harlab.parameters import Positive
from harlab.recording import ACTIVITY, GESTURE, Dataset, Interval, Recording, Track
from harlab.tracks import joined, with_none
from harlab.vocabulary import position_in

_TABLES = (".csv", ".tsv", ".txt", ".dat", ".log", ".label", ".lab")
_LABEL_WORDS = {"label", "labels", "annotation", "annotations", "intervals", "activities", "gestures"}
_OTHER_WORDS = {"metadata", "readme", "license", "licence", "location", "gps", "orientation", "wifi"}

Key = tuple[PurePosixPath, str]  # the folder and the name that the files of one recording share


@dataclass(frozen=True)
class Files(FileOptions):
    """Every option but `root` overrides a guess. Calling it reads the study."""

    root: Path | None = None
    layout: str | None = None
    position: str | None = None
    protocol: Path | None = None
    label_clock: Literal["file", "start"] | None = None
    max_gap_s: Positive = MAX_GAP_S

    def inputs(self) -> list[Path]:
        """The paths whose content decides the result."""
        if self.root is None:
            raise InputError("dataset=files needs dataset.root=… : a file, a folder or a zip.")
        beside = [Path(entry.where) for entry in _beside(self.root) if Path(entry.where).exists()]
        return [self.root, *beside, *([self.protocol] if self.protocol else [])]

    def __call__(self, labels: bool = True) -> Dataset:
        root = self.inputs()[0]
        named = walk(root)
        entries = named + _beside(root)
        entries = [
            entry for entry in entries if labels or not _is_label_file(entry) or (len(named) == 1 and entry in named)
        ]
        if not self.layout and hasc.is_hasc(entries):
            return hasc.hasc_dataset(entries, root, self.position or "waist", self.max_gap_s, self)
        alone = _is_one_file(root)
        tables = [e for e in entries if (alone and e.where == str(root)) or _is_table(e)]
        label_files = [e for e in tables if _is_label_file(e) and not (alone and e.where == str(root))]
        sensor_files = [entry for entry in tables if entry not in label_files]
        if not sensor_files:
            raise InputError(f"{root}: no recordings here. harlab reads {', '.join(_TABLES[:5])} files, also gzipped.")
        protocol, places = self._protocol(entries), places_of([e.path for e in sensor_files], self.layout)
        groups: dict[Key, list[Entry]] = defaultdict(list)
        for entry in sensor_files:
            groups[_key_of(entry, places[entry.path], protocol)].append(entry)
        passed_over: list[InputError] = []
        recordings: list[Recording] = []
        notes: list[str] = []
        labelled = _pair_labels(label_files, list(groups), notes)
        for key, files in groups.items():
            by_subject = self._read_takes(files, places, protocol, passed_over)
            name = str(files[0].path if len(files) == 1 else key[0] / key[1]).strip(".") or root.name
            for subject, takes in by_subject.items():
                place = places[files[0].path]
                who = subject or place.subject or (root.resolve().name if root.is_dir() else root.name.split(".")[0])
                piece = f"{name} ({subject})" if subject and len(by_subject) > 1 else name
                recordings += self._recordings(piece, who, takes, labelled[key], place, protocol)
        if not recordings:
            raise passed_over[0]
        notes += [] if self.layout else doubts(places, {recording.subject for recording in recordings})
        return _checked(recordings, notes + [f"passed over {error}" for error in passed_over])

    def _protocol(self, entries: list[Entry]) -> LabProtocol:
        found = (
            walk(self.protocol)
            if self.protocol
            else [e for e in entries if re.fullmatch(r"protocol\.ya?ml", e.path.name)]
        )
        return LabProtocol.read(found[0]) if found else LabProtocol()

    def _read_takes(
        self,
        files: list[Entry],
        places: dict[PurePosixPath, Place],
        protocol: LabProtocol,
        passed_over: list[InputError],
    ) -> dict[str | None, list[Take]]:
        by_subject, unitless = defaultdict(list), []
        for entry in files:
            named = None if _names_itself(entry, places[entry.path]) else position_in(names.words_of(entry.path.stem))
            position = protocol.position_of(entry) or places[entry.path].position or self.position or named
            try:
                for take in read_sensor_file(entry, self, position):
                    by_subject[take.subject].append(take)
            except NoTable as error:
                passed_over.append(error)
            except UnknownUnit as error:
                unitless.append(error)
        accelerated = any(c.sensor.kind == "acc" for takes in by_subject.values() for t in takes for _, c in t.channels)
        if unitless and not accelerated:
            raise unitless[0]
        passed_over += [
            InputError(f"{str(error).split(': ')[0]}, for a file whose unit is known") for error in unitless
        ]
        return by_subject

    def _recordings(
        self, name: str, subject: str, takes: list[Take], label_files: list[Entry], place: Place, protocol: LabProtocol
    ) -> list[Recording]:
        notes = [note for take in takes for note in take.notes]
        channels = _channels(takes, notes)
        first_s, last_s = float(channels[0].times_s[0]), float(channels[0].times_s[-1] + channels[0].step_s)
        tracks: dict[str, Track] = {ACTIVITY: protocol.track(first_s)}
        if tracks[ACTIVITY] and (over_s := tracks[ACTIVITY][-1].end_s - last_s) > 1:
            notes.append(f"the protocol's script runs {over_s:.0f} s past its end")
        if place.label and not tracks[ACTIVITY]:
            tracks[ACTIVITY] = (Interval(first_s, last_s, place.label),)
        for take in reversed(takes):
            tracks |= {key: track for key, track in take.tracks.items() if any(spelt(i.label) for i in track)}
        for entry in label_files:
            file = read_label_file(entry, self, subject)
            if file.intervals:
                key = GESTURE if "gesture" in entry.path.stem.lower() else file.track
                tracks[key] = on_clock(file, first_s, last_s, takes[0].time_unit_s, self.label_clock)
                tracks[key] = hasc.repaired(tracks[key], []) if _hierarchical(entry, tracks[key]) else tracks[key]
                notes += file.notes
        tracks = {key: joined(i._replace(label=s) for i in t if (s := spelt(i.label))) for key, t in tracks.items()}
        if len(tracks[ACTIVITY]) > 1 and max(i.end_s - i.start_s for i in tracks[ACTIVITY]) < 2.5 * channels[0].step_s:
            notes.append(
                "its labels mark single rows. Fill them down to each activity's end, or write an interval file"
            )
        recordings = assemble(name, subject, channels, tracks, notes, self.rate_hz, self.max_gap_s)
        if GESTURE not in tracks:
            return recordings
        return [replace(r, tracks={**r.tracks, GESTURE: with_none(r.track(GESTURE), r.duration_s)}) for r in recordings]


def _is_one_file(root: Path) -> bool:
    return (root.is_file() or (on_disk(root) != root and bool(root.suffix))) and root.suffix.lower() != ".zip"


def _beside(root: Path) -> list[Entry]:
    """The label files and the other sensors' files that belong with a single file."""
    if not _is_one_file(root):
        return []
    if on_disk(root) == root:
        others = [file_entry(path) for path in sorted(root.parent.iterdir()) if path.is_file()]
    else:
        others = [entry for entry in walk(root.parent) if len(entry.path.parts) == 1]
    own = next((entry for entry in others if entry.where == str(root)), None)
    if own is None:
        return []
    kind, place = names.meaning_of(own.path.stem + "_").kind, position_in(names.words_of(own.path.stem))

    def belongs(entry: Entry) -> bool:
        words = names.words_of(entry.path.stem)
        other_sensor = kind and names.kind_in(words) not in (None, kind) and position_in(words) == place
        return (
            _is_table(entry)
            and _shared_name(entry) == _shared_name(own)
            and bool(other_sensor or _is_label_file(entry))
        )

    return [entry for entry in others if entry is not own and belongs(entry)]


def _hierarchical(entry: Entry, track: Track) -> bool:
    return entry.path.suffix.lower() == ".label" and any(";" in interval.label for interval in track)


def _is_table(entry: Entry) -> bool:
    words = names.words_of(entry.path.stem)
    about_else = "meta" in entry.path.parts[:-1] or (_OTHER_WORDS & set(words) and not names.kind_in(words))
    return entry.path.suffix.lower() in _TABLES and not about_else


def _is_label_file(entry: Entry) -> bool:
    words = names.words_of(entry.path.stem)
    named = bool(words) and bool(_LABEL_WORDS & {words[0], words[-1]}) and "with" not in words
    return entry.path.suffix.lower() in _TABLES[-2:] or (named and entry.path.suffix.lower() in _TABLES)


def _shared_name(entry: Entry) -> str:
    return " ".join(word for word in names.without_sensor_words(entry.path.stem).split() if word not in _LABEL_WORDS)


def _names_itself(entry: Entry, place: Place) -> bool:
    """Whether the layout makes the file's name an activity or a person: then "leg_curl" names no position."""
    return entry.path.stem in (place.label, place.subject)


def _key_of(entry: Entry, place: Place, protocol: LabProtocol) -> Key:
    parts = entry.path.parts[:-1]
    folder = PurePosixPath(
        *(p for p in parts if not place.position or position_in(names.words_of(p)) != place.position)
    )
    name = entry.path.stem if _names_itself(entry, place) else _shared_name(entry)
    for pattern in protocol.positions:
        for word in names.words_of(re.sub(r"\.\w+$", "", pattern)) if protocol.position_of(entry) else ():
            name = " ".join(re.sub(rf"\b{re.escape(word)}\b", "", name, count=1).split())
    return folder, name


def _pair_labels(label_files: list[Entry], groups: list[Key], notes: list[str]) -> dict[Key, list[Entry]]:
    """A label file belongs to the recording of its name, or else to the only recording in its folder."""
    paired = defaultdict(list)
    for entry in label_files:
        beside = [key for key in groups if key[0] == entry.path.parent]
        matching = [key for key in beside if key[1] == _shared_name(entry)] or beside
        if len(matching) == 1:
            paired[matching[0]].append(entry)
        else:
            notes.append(f"{entry.where} was not used: name it after its recording, as in walk1.labels.csv")
    return paired


def _channels(takes: list[Take], notes: list[str]) -> list[Channel]:
    chosen = best_channels([pair for take in takes for pair in take.channels], notes)
    for acc, gravity in chosen:
        if gravity:
            acc.values += np.column_stack([np.interp(acc.times_s, gravity.times_s, axis) for axis in gravity.values.T])
    return [channel for channel, _ in chosen]


def _checked(recordings: list[Recording], notes: list[str]) -> Dataset:
    """People whose names differ in letter case alone are one. Other likely slips are reported."""
    people: dict[str, str] = {}
    recordings = [replace(r, subject=people.setdefault(r.subject.casefold(), r.subject)) for r in recordings]
    dataset = Dataset(recordings)
    notes += probable_typos(dataset.subjects, "people", "rename one")
    notes += probable_typos(dataset.labels(), "labels", "merge them with dataset.labels='{wrong:right}'")
    return replace(dataset, warnings=tuple(notes))
