"""MHEALTH: units at the chest, the left ankle and the right wrist, 50 Hz. Written from its format description."""

from pathlib import Path

import numpy as np

from harlab.datasets.formats.text.table import read_numbers
from harlab.datasets.public.card import UCI, Card
from harlab.datasets.public.rows import coded, from_rows, matching
from harlab.recording import ACTIVITY, STANDARD_GRAVITY, Dataset, Sensor

CARD = Card(
    folder="mhealth",
    provides={"mhealth": r"mHealth_subject\d+\.log"},
    sensors="torso: acc; wrist, ankle: acc, gyro, mag, 50 Hz",
    people=10,
    size="about 7 h",
    terms="see its UCI page",
    citation="Baños et al., IWAAL 2014",
    url=f"{UCI}/319/mhealth+dataset.zip",
)

RATE_HZ = 50.0
ACTIVITIES = [
    "stand",
    "sit",
    "lie",
    "walk",
    "stairs_up",
    "bend_waist",
    "raise_arms",
    "bend_knees",
    "cycle",
    "jog",
    "run",
    "jump",
]


def read_mhealth(root: Path) -> Dataset:
    """Read MHEALTH from `root`, its folder or zip, as one recording per person.

    The gyroscope is taken to be in deg/s, as described. The magnetic field has no stated unit.
    """
    recordings = []
    for match, entry in matching(root, r"mHealth_(subject\d+)\.log", "mHealth_subject1.log"):
        rows = read_numbers(entry, 24)
        arrays = {Sensor("torso", "acc"): rows[:, :3] / STANDARD_GRAVITY}
        for position, first in (("left_ankle", 5), ("right_wrist", 14)):
            arrays[Sensor(position, "acc")] = rows[:, first : first + 3] / STANDARD_GRAVITY
            arrays[Sensor(position, "gyro")] = np.radians(rows[:, first + 3 : first + 6])
            arrays[Sensor(position, "mag")] = rows[:, first + 6 : first + 9]
        tracks = {ACTIVITY: coded(rows[:, 23], dict(enumerate([None, *ACTIVITIES])), RATE_HZ, entry.where)}
        recordings += from_rows(match[1], match[1], RATE_HZ, arrays, tracks)
    return Dataset(recordings)
