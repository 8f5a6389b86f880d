"""Reading a study: all its steps, in their order."""

from collections.abc import Collection
from pathlib import Path

from harlab.datasets.formats.archives import Entry
from harlab.datasets.study.clock.times import set_clocks
from harlab.datasets.study.columns.sheets import of_kinds, read_columns
from harlab.datasets.study.description import Description
from harlab.datasets.study.files.find import find_files, open_study
from harlab.datasets.study.labels.attachment import attach_labels, unlabelled
from harlab.datasets.study.options import StudyOptions
from harlab.datasets.study.people.sessions import assign_people
from harlab.datasets.study.recordings import check
from harlab.datasets.study.units.conversion import convert_units
from harlab.recording import Dataset


def read_study(
    root: Path, entries: list[Entry], description: Description, labels: bool = True, kinds: Collection[str] = ()
) -> Dataset:
    """Run the steps from files to recordings."""
    with description.naming_lines():
        found = find_files(root, entries, description, labels)
        sheets = read_columns(found.sensor_files, description, found.phones, found.matches)
        timed = set_clocks(of_kinds(sheets, kinds) if kinds else sheets, description)
        takes = convert_units(timed, description)
        sessions = assign_people(takes, found, description)
        labelled = attach_labels(sessions, found, description) if labels else unlabelled(sessions)
        return check(labelled, description)


def read_described(root: Path, description: Path) -> Dataset:
    """The study under `root`, as the `description` that comes with harlab says."""
    return read_study(root, *open_study(root, StudyOptions(description=description)))
