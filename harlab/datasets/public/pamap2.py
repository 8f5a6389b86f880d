"""PAMAP2: units at the dominant wrist, the chest and the ankle, 100 Hz. Written from its format description."""

from pathlib import Path

import numpy as np

from harlab.datasets.formats.text.table import read_numbers
from harlab.datasets.public.card import UCI, Card
from harlab.datasets.public.plausible import Described, nine_axes
from harlab.datasets.public.rows import coded, from_rows, matching, one_row_per_step
from harlab.recording import ACTIVITY, STANDARD_GRAVITY, Array, Dataset, Sensor

CARD = Card(
    folder="pamap2",
    provides={"pamap2": r"subject1\d\d\.dat"},
    sensors="wrist, torso, ankle: acc, gyro, mag, 100 Hz",
    people=9,
    size="about 10 h",
    terms="see its UCI page",
    citation="Reiss and Stricker, ISWC 2012",
    url=f"{UCI}/231/pamap2+physical+activity+monitoring.zip",
    faults=(
        "The reader is written from the format description, and has not met the real download. It checks each "
        "sensor's values, and says if they contradict the description.",
    ),
)

RATE_HZ = 100.0
DESCRIBED = Described(1 / STANDARD_GRAVITY, 1, 1)
ACTIVITIES = {
    **{0: None, 1: "lie", 2: "sit", 3: "stand", 4: "walk", 5: "run", 6: "cycle", 7: "nordic_walk"},
    **{9: "watch_tv", 10: "computer_work", 11: "drive", 12: "stairs_up", 13: "stairs_down", 16: "vacuum"},
    **{17: "iron", 18: "fold_laundry", 19: "clean_house", 20: "soccer", 24: "rope_jump"},
}


def read_pamap2(root: Path, optional: bool = False) -> Dataset:
    """Read PAMAP2. Of each unit's two accelerometers, the ±16 g one is taken.

    Args:
        root: Its folder or zip.
        optional: Whether to add the activities outside its protocol.

    Returns:
        The recordings, split where samples were lost.
    """
    recordings = []
    for match, entry in matching(root, r"(subject\d+)\.dat", "Protocol/subject101.dat"):
        part = entry.path.parent.name
        if optional or part.lower() != "optional":
            rows = one_row_per_step(read_numbers(entry, 54), RATE_HZ, entry.where)
            arrays: dict[Sensor, Array] = {}
            notes: list[str] = []
            for position, first in (("wrist", 3), ("torso", 20), ("ankle", 37)):
                arrays |= nine_axes(position, rows[:, first + np.r_[1:4, 7:13]], DESCRIBED, notes)
            tracks = {ACTIVITY: coded(rows[:, 1], ACTIVITIES, RATE_HZ, entry.where)}
            recordings += from_rows(f"{part}/{match[1]}", match[1], RATE_HZ, arrays, tracks, notes)
    return Dataset(recordings)
