"""The data of Bulling, Blanke and Schiele's tutorial: 32 Hz, acceleration in milli-g.

The gyroscopes have two live axes, in raw counts of an undocumented scale. They are offered as the
kind `gyro_counts`, so that nothing takes them for rad/s.
"""

from pathlib import Path

from harlab.datasets.formats.matlab import read_matrices
from harlab.datasets.public.card import Card
from harlab.datasets.public.rows import coded, from_rows, matching
from harlab.errors import InputError
from harlab.recording import ACTIVITY, GESTURE, NONE, Array, Dataset, Sensor

CARD = Card(
    folder="actrectut",
    provides={"actrectut_walk": r"subject\d_walk/data\.mat", "actrectut_gesture": r"subject\d_gesture/data\.mat"},
    sensors="4 (walk) or 3 (gesture) positions: acc, raw gyro, 32 Hz",
    people=2,
    size="1.7 h",
    terms="GPL-3.0 repository",
    citation="Bulling, Blanke and Schiele 2014, doi:10.1145/2499621",
    url="https://codeberg.org/andreas-bulling/ActRecTut",
    by_hand=True,
    faults=(
        "The gyroscopes' scale is undocumented, so they are the kind `gyro_counts`.",
        "The order of the walk's positions is as documented, and not verified.",
    ),
)

RATE_HZ = 32.0
ACTIVITIES = (None, "sit", "stand", "walk", "stairs_down", "stairs_up")
GESTURES = f"{NONE} open_window drink water_plant close_window cut chop stir book forehand backhand smash".split()


def read_walk(root: Path) -> Dataset:
    """The locomotion part under `root`, a folder or zip: five activities at four positions, as a data set."""
    return _read(root, "walk", ("waist", "wrist", "ankle", "thigh"), 6, ACTIVITY, ACTIVITIES)


def read_gesture(root: Path) -> Dataset:
    """The gesture part under `root`, a folder or zip: eleven arm gestures on the track "gesture", as a data set."""
    return _read(root, "gesture", ("right_hand", "right_wrist", "right_upper_arm"), 5, GESTURE, tuple(GESTURES))


def _read(
    root: Path, part: str, positions: tuple[str, ...], width: int, track: str, labels: tuple[str | None, ...]
) -> Dataset:
    recordings = []
    for match, entry in matching(root, rf"(subject\d+)_{part}/data\.mat", f"Data/subject1_{part}/data.mat"):
        data, codes = read_matrices(entry, "data", "labels")
        if data.shape != (codes.size, width * len(positions)):
            raise InputError(f"{entry.where}: expected {width * len(positions)} columns and a label per row.")
        arrays: dict[Sensor, Array] = {}
        for index, position in enumerate(positions):
            unit = data[:, width * index :]
            arrays |= {Sensor(position, "acc"): unit[:, :3] / 1000, Sensor(position, "gyro_counts"): unit[:, 3:5]}
        tracks = {track: coded(codes.ravel(), dict(enumerate(labels, start=1)), RATE_HZ, entry.where)}
        recordings += from_rows(f"{match[1]}_{part}", match[1], RATE_HZ, arrays, tracks)
    return Dataset(recordings)
