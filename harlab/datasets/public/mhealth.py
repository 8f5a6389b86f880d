"""MHEALTH: units at the chest, the left ankle and the right wrist, 50 Hz. Written from its format description."""

from pathlib import Path

from harlab.datasets.formats.text.table import read_numbers
from harlab.datasets.public.card import UCI, Card
from harlab.datasets.public.plausible import DEGREE, Described, acceleration, nine_axes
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
    faults=(
        "The reader is written from the format description, and has not met the real download. It checks each "
        "sensor's values, and says if they contradict the description.",
        "In real rows, the columns that the description calls gyroscope and magnetometer are exchanged. Either order "
        "is read right.",
    ),
)

RATE_HZ = 50.0
DESCRIBED = Described(1 / STANDARD_GRAVITY, DEGREE, 1)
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

    Its description has the gyroscope first, in deg/s, and real rows have it second. The values decide.
    """
    recordings = []
    for match, entry in matching(root, r"mHealth_(subject\d+)\.log", "mHealth_subject1.log"):
        rows = read_numbers(entry, 24)
        notes: list[str] = []
        arrays = {Sensor("torso", "acc"): acceleration("torso", rows[:, :3] * DESCRIBED.acc, notes)}
        for position, first in (("left_ankle", 5), ("right_wrist", 14)):
            arrays |= nine_axes(position, rows[:, first : first + 9], DESCRIBED, notes)
        tracks = {ACTIVITY: coded(rows[:, 23], dict(enumerate([None, *ACTIVITIES])), RATE_HZ, entry.where)}
        recordings += from_rows(match[1], match[1], RATE_HZ, arrays, tracks, notes)
    return Dataset(recordings)
