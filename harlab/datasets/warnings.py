"""What a person should know about a data set before trusting a score on it."""

from collections import defaultdict

from harlab.recording import Dataset, common_sensors


def warnings_of(dataset: Dataset) -> list[str]:
    """The data set's warnings, with those of its recordings grouped by their wording."""
    alike = defaultdict(list)
    for recording in dataset:
        for warning in recording.warnings:
            alike["".join(sign for sign in warning if not sign.isdigit())].append(f"{recording.name}: {warning}")
    found = [f"{first} (and {len(rest)} more like it)" if rest else first for first, *rest in alike.values()]
    present = {sensor for recording in dataset for sensor in recording.sensors}
    if partial := present - set(common_sensors(dataset.recordings)):
        found.append(f"only some recordings have {', '.join(sorted(map(str, partial)))}, so a run does not use it")
    if unlabelled := [recording.name for recording in dataset if not any(recording.tracks.values())]:
        named = ", ".join(unlabelled[:3]) + (", …" if unlabelled[3:] else "")
        found.append(
            f"{len(unlabelled)} of {len(dataset)} recordings have no labels, so a run leaves them out: {named}"
        )
    return [*dataset.warnings, *found]
