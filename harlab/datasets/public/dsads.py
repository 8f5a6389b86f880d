"""UCI Daily and Sports Activities: five nine-axis units, 25 Hz, in segments of 5 s."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import Annotated

import numpy as np

from harlab.datasets.formats.text.table import read_numbers
from harlab.datasets.public.card import UCI, Card
from harlab.datasets.public.plausible import FIELD_UT
from harlab.datasets.public.rows import matching
from harlab.errors import InputError
from harlab.recording import ACTIVITY, STANDARD_GRAVITY, Array, Dataset, Interval, Recording, Sensor, Signals
from harlab.support.parameters import Range
from harlab.tracks import runs

CARD = Card(
    folder="dsads",
    provides={"dsads": r"a\d\d/p\d/s\d\d\.txt"},
    sensors="torso, arms, legs: acc, gyro, mag, 25 Hz",
    people=8,
    size="12.7 h",
    terms="reported as CC BY 4.0",
    citation="Barshan and Altun, doi:10.24432/C5C59F",
    url=f"{UCI}/256/daily+and+sports+activities.zip",
    sha256="f42ad7744ecf14151c9fa3a86dfb5b24de9d7cb7ffe956ef5de242983459c77e",
    whole=(760, "min"),
    faults=(
        "Each recording holds one activity, so there is no response time. Its segments of 5 s are joined, except on "
        "the stairs, where they are not consecutive.",
        "Rows of zero padding are dropped, and the magnetic field is scaled to 50 µT, since both would hint at the "
        "class.",
        "The rowing and jumping of p8 are p4's recordings, shifted by ten samples. They are dropped unless "
        "`dataset.keep_copies=true`.",
    ),
)

Segments = Annotated[int, Range(1, 60)]

RATE_HZ, SEGMENT = 25.0, 125
POSITIONS = ("torso", "right_arm", "left_arm", "right_leg", "left_leg")
ACTIVITIES = [
    "sit",
    "stand",
    "lie_back",
    "lie_side",
    "stairs_up",
    "stairs_down",
    "lift_still",
    "lift_moving",
    "walk",
    "treadmill_flat",
    "treadmill_inclined",
    "run",
    "stepper",
    "cross_trainer",
    "cycle_reclined",
    "cycle_upright",
    "row",
    "jump",
    "basketball",
]
NOMINAL_FIELD_UT = FIELD_UT
COPIES = {(8, 17): (4, 17), (8, 18): (4, 18)}  # a person and an activity, and those that they are a copy of


def read_dsads(
    root: Path, only: tuple[str, ...] | None = None, keep_copies: bool = False, segments: Segments | None = None
) -> Dataset:
    """Read DSADS. Consecutive segments are joined, except on the stairs, where they are not consecutive in time.

    Args:
        root: Its folder or zip.
        only: The activities to read. None reads all 19.
        keep_copies: Person 8's rowing and jumping are person 4's recordings, 10 samples later. They are left out
            unless this is true, since they put one signal on both sides of a split by people.
        segments: Only the first so many of each person's 60 segments of an activity are read. None reads all.

    Returns:
        One recording per unbroken stretch of one activity.
    """
    series: dict[tuple[int, int], dict[int, Array]] = defaultdict(dict)
    for person, activity, segment, values in segments_in(root, only, segments):
        series[person, activity][segment] = values.astype(np.float32)
    copies = [] if keep_copies else [key for key in COPIES if _is_copy(series.get(key), series.get(COPIES[key]))]
    notes = [
        f"p{person}'s {ACTIVITIES[activity - 1]} is a copy of another person's, and was left out"
        for person, activity in copies
    ]
    recordings, padding = [], 0
    for (person, activity), of_series in sorted(item for item in series.items() if item[0] not in copies):
        label = ACTIVITIES[activity - 1]
        stretches: dict[int, list[Array]] = {}
        for number in sorted(of_series):
            joins = len(of_series.get(number - 1, ())) == SEGMENT and not label.startswith("stairs")
            start = max(stretches) if joins else number
            stretches[start] = [*stretches.get(start, []), of_series[number]]
        for start, parts in stretches.items():
            rows = np.concatenate(parts)
            real = rows.any(axis=1) & ~np.isnan(rows).any(axis=1)
            padding += int((~real).sum())
            for first, stop in zip(*runs(real), strict=True):
                if real[first]:
                    offset = (start - 1) * SEGMENT + int(first)
                    name = f"a{activity:02}/p{person}/s{offset // SEGMENT + 1:02}"
                    recordings.append(_recording(name, f"p{person}", label, rows[first:stop], offset))
    notes += [f"{padding} empty rows of padding were dropped"] if padding else []
    return Dataset(recordings, warnings=tuple(notes))


def segments_in(root: Path, only: Collection[str] | None, most: int | None) -> Iterator[tuple[int, int, int, Array]]:
    """Each file's person, activity and segment, by their numbers, and its rows as they are."""
    for match, entry in matching(root, r"a(\d\d)/p(\d+)/s(\d+)\.txt", "data/a01/p1/s01.txt"):
        activity, person, segment = map(int, match.groups())
        if not 1 <= activity <= len(ACTIVITIES):
            raise InputError(f"{entry.where}: DSADS has no activity {activity}.")
        if (only is None or ACTIVITIES[activity - 1] in only) and segment <= (most or segment):
            yield person, activity, segment, read_numbers(entry, 45)


def _is_copy(segments: dict[int, Array] | None, original: dict[int, Array] | None) -> bool:
    """Whether the first segment holds the original's first row."""
    if not segments or not original:
        return False
    return bool((segments[min(segments)] == original[min(original)][0]).all(axis=1).any())


def _recording(name: str, subject: str, label: str, rows: Array, offset: int) -> Recording:
    arrays = {}
    for position, unit in zip(POSITIONS, np.split(rows, 5, axis=1), strict=True):
        # The field's strength depends on the room and so hints at the class. Only its direction is kept.
        field = unit[:, 6:] / np.maximum(np.linalg.norm(unit[:, 6:], axis=1, keepdims=True), 1e-9)
        arrays[Sensor(position, "acc")] = unit[:, :3] / STANDARD_GRAVITY
        arrays[Sensor(position, "gyro")] = unit[:, 3:6]
        arrays[Sensor(position, "mag")] = field * NOMINAL_FIELD_UT
    track = (Interval(0.0, len(rows) / RATE_HZ, label),)
    return Recording(name, subject, RATE_HZ, Signals(arrays), {ACTIVITY: track}, offset / RATE_HZ)
