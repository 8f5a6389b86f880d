"""OPPORTUNITY: 30 Hz, with tracks for locomotion and for gestures. Written from its format description."""

from pathlib import Path

from harlab.datasets.formats.text.table import read_numbers
from harlab.datasets.public.card import UCI, Card
from harlab.datasets.public.plausible import FIELD_UT, Described, acceleration, nine_axes
from harlab.datasets.public.rows import coded, from_rows, matching, one_row_per_step
from harlab.recording import ACTIVITY, GESTURE, NONE, Array, Dataset, Sensor

CARD = Card(
    folder="opportunity",
    provides={"opportunity": r"S\d-(ADL\d|Drill)\.dat"},
    sensors="torso, arms: acc, gyro, mag; feet: acc, 30 Hz",
    people=4,
    size="about 8 h",
    terms="cite it",
    citation="Roggen et al., INSS 2010; Chavarriaga et al., Pattern Recognition Letters 2013",
    url=f"{UCI}/226/opportunity+activity+recognition.zip",
    faults=(
        "The reader is written from the format description, and has not met the real download. It checks each "
        "sensor's values, and says if they contradict the description.",
        "It has a track of activities and one of gestures. The wireless accelerometers lose too many samples, and are "
        "not read.",
    ),
)

RATE_HZ = 30.0
DESCRIBED = Described(1 / 1000, 1 / 1000, FIELD_UT / 1000)
JACKET = {"torso": 37, "right_upper_arm": 50, "right_wrist": 63, "left_upper_arm": 76, "left_wrist": 89}
SHOES = {"left_foot": 108, "right_foot": 124}
LOCOMOTION = {0: None, 1: "stand", 2: "walk", 4: "sit", 5: "lie"}
_OBJECTS = {
    516: "door_1",
    517: "door_2",
    520: "fridge",
    505: "dishwasher",
    519: "drawer_1",
    511: "drawer_2",
    508: "drawer_3",
}
GESTURES = {
    **{0: NONE, 408512: "clean_table", 407521: "drink", 405506: "toggle_switch"},
    **{
        verb + code: f"{name}_{thing}"
        for verb, name in ((406000, "open"), (404000, "close"))
        for code, thing in _OBJECTS.items()
    },
}


def read_opportunity(root: Path) -> Dataset:
    """Read OPPORTUNITY from `root`, its folder or zip, as recordings with an activity and a gesture track.

    Only the wired units of the jacket and the shoes are read: the wireless accelerometers lose too many samples.
    The description gives no unit for rotation and magnetic field. They are taken as thousandths of
    rad/s and of the Earth's field, which is what the Xsens units put out.
    """
    recordings = []
    for match, entry in matching(root, r"((S\d+)-(?:ADL\d+|Drill))\.dat", "dataset/S1-ADL1.dat"):
        rows = one_row_per_step(read_numbers(entry, 250), RATE_HZ / 1000, entry.where)
        arrays: dict[Sensor, Array] = {}
        notes: list[str] = []
        for position, first in JACKET.items():
            arrays |= nine_axes(position, rows[:, first : first + 9], DESCRIBED, notes)
        for position, first in SHOES.items():
            arrays[Sensor(position, "acc")] = acceleration(position, rows[:, first : first + 3] * DESCRIBED.acc, notes)
        tracks = {
            ACTIVITY: coded(rows[:, 243], LOCOMOTION, RATE_HZ, entry.where),
            GESTURE: coded(rows[:, 249], GESTURES, RATE_HZ, entry.where),
        }
        recordings += from_rows(match[1], match[2], RATE_HZ, arrays, tracks, notes)
    return Dataset(recordings)
