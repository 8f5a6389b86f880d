"""The HASC corpus and the HASC Logger: `<activity>/<person>/<name>-acc.csv`, with `.label` and `.meta`."""

import re
import unicodedata
from collections import Counter, defaultdict
from pathlib import Path, PurePosixPath

from harlab.datasets.columns import AccUnit, FileOptions
from harlab.datasets.labels import HASC_LABELS, on_clock, one_slip_apart, probable_typos, read_label_file, spelt
from harlab.datasets.sensor_file import read_sensor_file
from harlab.datasets.source import Entry, walk
from harlab.datasets.text.decode import to_text
from harlab.datasets.text.names import words_of
from harlab.datasets.timeline import MAX_GAP_S, assemble, nominal_rate
from harlab.errors import InputError
from harlab.parameters import Positive
from harlab.recording import ACTIVITY, Dataset, Interval, Recording, Track
from harlab.vocabulary import position_in

_FILE = re.compile(r"(?P<name>.*?)(?:-(?P<part>[a-z]+))?\.(?P<suffix>csv|label|meta)", re.IGNORECASE)
_SENSORS = {"acc": "acc", "gyro": "gyro", "mag": "mag", "pressure": "pressure"}
_NOT_READ = ("loc", "gps", "light", "proxi", "wifi", "audio", "batt")
_ALIASES = {"stairup": "stUp", "stairdown": "stDown"}
_EVERYDAY = ("escalatorUp", "escalatorDown", "elevatorUp", "elevatorDown", "move", "door", "elevator")
_UNITS = {"acc": "g", "gyro": "rad/s", "mag": "uT"}


def is_hasc(entries: list[Entry]) -> bool:
    """Whether a folder is laid out as HASC's are."""
    return any(
        re.fullmatch(r"(?i)0_sequence|[1-6]_(stay|walk|jog|skip|stup|stdown)|rwActData", part)
        for entry in entries
        for part in entry.path.parts[:-1]
    ) or any(re.fullmatch(r"(?i)hasc.*(\.label|-acc\.csv)", entry.path.name) for entry in entries)


def read_hasc(
    root: Path,
    position: str | None = "waist",
    max_gap_s: Positive = MAX_GAP_S,
    encoding: str | None = None,
    acc_unit: AccUnit | None = None,
) -> Dataset:
    """`position=None` takes each recording's position from its `.meta` file."""
    return hasc_dataset(walk(root), root, position, max_gap_s, FileOptions(encoding=encoding, acc_unit=acc_unit))


def hasc_dataset(
    entries: list[Entry], root: Path, position: str | None, max_gap_s: float, options: FileOptions
) -> Dataset:
    takes: dict[PurePosixPath, dict[str, Entry]] = defaultdict(dict)
    for entry in entries:
        if found := _FILE.fullmatch(entry.path.name):
            name, part, suffix = found["name"], (found["part"] or "").lower(), found["suffix"].lower()
            if part and part not in (*_SENSORS, *_NOT_READ):
                name, part = entry.path.stem, ""
            takes[entry.path.with_name(name or "_")][(part or "acc") if suffix == "csv" else suffix] = entry
    notes = [
        f"{path}: it has labels or other sensors, but no acceleration file"
        for path in takes
        if "acc" not in takes[path]
    ]
    takes = {path: files for path, files in takes.items() if "acc" in files}
    if not takes:
        raise InputError(f"{root}: no HASC recordings here. Expected files like 0_sequence/person101/HASC1001-acc.csv.")
    folder = root.parent if root.suffix.lower() in (".csv", ".gz") else root
    places = {path: PurePosixPath(*folder.resolve().parts[-2:], *path.parts) for path in takes}
    people = _people([place.parent.name for place in places.values()], notes)
    recordings = [
        recording
        for path, place in places.items()
        for recording in _read(str(path), people[place.parent.name], place, takes[path], position, max_gap_s, options)
    ]
    return Dataset(recordings, warnings=tuple(notes))


def _people(folders: list[str], notes: list[str]) -> dict[str, str]:
    """One name per person. Two spellings of one person would put them on both sides of a split."""
    people = {}
    for folder in Counter(folders):
        found = re.fullmatch(r"([A-Za-z]+)[ _-]*(\d+)", unicodedata.normalize("NFKC", folder).strip())
        meant = found and (found[1].lower() == "person" or one_slip_apart(found[1], "person"))
        people[folder] = f"person{found[2]}" if found and meant else folder
    by_number: dict[str, str] = {}
    for folder, name in people.items():
        people[folder] = by_number.setdefault(re.sub(r"(?<!\d)0+(?=\d)", "", name.lower()), name)
        if people[folder] != folder:
            notes.append(f'the folder "{folder}" was read as the person "{people[folder]}"')
    notes += probable_typos(people.values(), "people", "rename one folder")
    return people


def _read(
    name: str,
    subject: str,
    place: PurePosixPath,
    files: dict[str, Entry],
    position: str | None,
    max_gap_s: float,
    options: FileOptions,
) -> list[Recording]:
    meta = _meta(files["meta"]) if "meta" in files else {}
    position = position or position_in(words_of(meta.get("terminalposition", ""))) or "waist"
    takes = [read_sensor_file(files[kind], options, position, _UNITS)[0] for kind in _SENSORS if kind in files]
    channels = [channel for take in takes for _, channel in take.channels]
    notes = [note for take in takes for note in take.notes]
    first_s, last_s = channels[0].times_s[0], channels[0].times_s[-1] + channels[0].step_s
    folder = place.parent.parent.name
    folder_label = re.sub(r"^\d+_", "", folder)
    segmented = folder_label.lower() != "sequence"
    if "label" in files:
        file = read_label_file(files["label"], options)
        track = on_clock(file, first_s, last_s, takes[0].time_unit_s)
        notes += file.notes
    elif segmented and (folder_label != folder or spelt(folder_label) in HASC_LABELS):
        track = (Interval(first_s, last_s, folder_label),)
    elif segmented and meta.get("activity", "sequence") != "sequence" and last_s - first_s < 60:
        track = (Interval(first_s, last_s, meta["activity"]),)  # a sequence's meta file may name an activity too
    else:
        track = ()
        notes.append("it has no label file, and is unlabelled")
    rate_hz = nominal_rate(channels[0].step_s, tolerance=0.12)
    return assemble(name, subject, channels, {ACTIVITY: repaired(track, notes)}, notes, rate_hz, max_gap_s)


def _meta(entry: Entry) -> dict[str, str]:
    lines = unicodedata.normalize("NFKC", to_text(entry.read(), entry.where)).splitlines()
    return {key.strip().lower(): value.strip() for key, _, value in (line.partition(":") for line in lines)}


def repaired(track: Track, notes: list[str]) -> Track:
    """The top level of each label, with slips of the pen corrected and new labels reported."""
    labels: dict[str, str | None] = {}
    for written in dict.fromkeys(interval.label for interval in track):
        label = spelt(written.split(";")[0])
        label = _ALIASES.get(str(label), label)
        if label and label not in (*HASC_LABELS, *_EVERYDAY):
            near = [known for known in (*HASC_LABELS, *_EVERYDAY, *_ALIASES) if one_slip_apart(label, known)]
            if len(near) == 1:
                label = _ALIASES.get(near[0], near[0])
                notes.append(f'the label "{written}" was read as "{label}"')
            else:
                notes.append(f'the label "{label}" is not one of HASC\'s. If it is a typo, map it with dataset.labels')
        labels[written] = label
    return tuple(i._replace(label=label) for i in track if (label := labels[i.label]))
