"""MotionSense: an iPhone in a front trouser pocket, 50 Hz, one activity in each trial."""

from pathlib import Path

from harlab.datasets.public.card import Card
from harlab.datasets.public.rows import from_rows, matching, named_columns
from harlab.recording import ACTIVITY, Dataset, Interval, Recording, Sensor

CARD = Card(
    folder="motionsense",
    provides={"motionsense": r"(dws|ups|wlk|jog|sit|std)_\d+/sub_\d+\.csv"},
    sensors="thigh (pocket): acc, gyro, 50 Hz",
    people=24,
    size="360 trials",
    terms="MIT",
    citation="Malekzadeh et al. 2019, doi:10.1145/3302505.3310068",
    url="https://github.com/mmalekzadeh/motion-sense/archive/refs/heads/master.zip",
    whole=(360, "trials"),
    faults=(
        "Each trial holds one activity, so there is no response time.",
        "Gravity is stored apart, and with iOS's sign. The two are added, and get harlab's sign.",
        "Person 1's two trials of sitting are the same recording. One is dropped.",
    ),
)

RATE_HZ = 50.0
ACTIVITIES = {"dws": "stairs_down", "ups": "stairs_up", "wlk": "walk", "jog": "jog", "sit": "sit", "std": "stand"}
_COLUMNS = [f"{part}.{axis}" for part in ("userAcceleration", "gravity", "rotationRate") for axis in "xyz"]
_OTHER_FORMS = ("b_accelerometer", "c_gyroscope")  # the download has the same trials in these folders too


def read_motionsense(root: Path) -> Dataset:
    """Read MotionSense from `root`, its folder or zip, as one recording per trial."""
    found = matching(root, rf"(({'|'.join(ACTIVITIES)})_\d+/sub_(\d+))\.csv", "A_DeviceMotion_data/wlk_7/sub_1.csv")
    trials = {m[1]: (m, e) for m, e in found if not any(form in str(e.path).lower() for form in _OTHER_FORMS)}
    recordings: dict[str, Recording] = {}
    notes = []
    for name, (match, entry) in (trials or {found[0][0][1]: found[0]}).items():  # that one names what it lacks
        rows = named_columns(entry, _COLUMNS)
        arrays = {Sensor("thigh", "acc"): -(rows[:, :3] + rows[:, 3:6]), Sensor("thigh", "gyro"): rows[:, 6:]}
        track = (Interval(0.0, len(rows) / RATE_HZ, ACTIVITIES[match[2].lower()]),)
        for piece in from_rows(name, f"sub{int(match[3]):02}", RATE_HZ, arrays, {ACTIVITY: track}):
            if (first := recordings.setdefault(piece.signals.digest, piece)) is not piece:
                notes.append(f"{piece.name} is a copy of {first.name}, and was left out")
    return Dataset(list(recordings.values()), warnings=tuple(notes))
