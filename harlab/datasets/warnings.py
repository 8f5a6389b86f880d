"""What a person should know about a data set before trusting a score on it."""

import re
from collections import defaultdict
from collections.abc import Sequence

from harlab.datasets.copies import copies_in
from harlab.datasets.mounting import worn_otherwise
from harlab.recording import Dataset, Recording, common_sensors, who_lacks


def warnings_of(dataset: Dataset) -> list[str]:
    """The warnings about the whole, then those of the recordings, grouped by their wording."""
    alike = defaultdict(list)
    for recording in dataset:
        for warning in recording.warnings:
            alike[re.sub(r"^\w+\.(?=[a-z])|[\d.,]+", "", warning)].append(f"{recording.name}: {warning}")
    found = [f"{first} (and {len(rest)} more like it)" if rest else first for first, *rest in alike.values()]
    present = {sensor for recording in dataset for sensor in recording.sensors}
    lacking = defaultdict(list)
    for sensor in sorted(present - set(common_sensors(dataset.recordings))):
        lacking[who_lacks(dataset.recordings, sensor)].append(str(sensor))
    found += [
        f"only some recordings have {', '.join(sensors)}: not {who}. A run does without, unless its method needs that"
        for who, sensors in lacking.items()
    ]
    if unlabelled := [recording for recording in dataset if not any(recording.tracks.values())]:
        found.append(f"{_some(unlabelled, dataset)} have no labels, so a run leaves them out: {_named(unlabelled)}")
    if odd := worn_otherwise(dataset):
        found.append(
            f"in {_some(odd, dataset)} a sensor is upside down or on its side, beside the others: {_named(odd)}. "
            "That costs a method that reads the axes. dataset.mounting=usual leaves them out"
        )
    return [*dataset.warnings, *copies_in(dataset), *found]


def _some(recordings: Sequence[Recording], dataset: Dataset) -> str:
    return f"{len(recordings)} of {len(dataset)} recordings"


def _named(recordings: Sequence[Recording]) -> str:
    return ", ".join(recording.name for recording in recordings[:3]) + (", …" if recordings[3:] else "")
