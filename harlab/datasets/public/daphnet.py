"""Daphnet: people with Parkinson's disease whose gait freezes now and then. Three accelerometers, 64 Hz."""

from pathlib import Path

from harlab.datasets.formats.text.table import read_numbers
from harlab.datasets.public.card import UCI, Card
from harlab.datasets.public.rows import coded, from_rows, matching, one_row_per_step
from harlab.errors import InputError, suggest
from harlab.recording import ACTIVITY, Dataset, Sensor

CARD = Card(
    folder="daphnet",
    provides={"daphnet": r"S\d\dR\d\d\.txt"},
    sensors="ankle, thigh, torso: acc, 64 Hz",
    people=10,
    size="17 trials",
    terms="not confirmed; see its UCI page",
    citation="Bächlin et al. 2010, doi:10.1109/TITB.2009.2036165",
    url=f"{UCI}/245/daphnet+freezing+of+gait.zip",
    whole=(17, "trials"),
    faults=(
        "No script sets its changes, so it is a real test of response time. `no_freeze` is all else that the person "
        "did, and some trials have no freeze at all.",
        "A person without a freeze is scored on one class, so the mean over people is higher than the pooled score. "
        "And half of all changes end a freeze, which even `majority` answers at once.",
        "The time outside the experiment has no label.",
        "In S03R03 the thigh's sensor is dead, which would give away that it has no freeze. It is left out there, so "
        "a run uses the ankle and the torso unless `method.positions` asks for more.",
    ),
)

RATE_HZ = 64.0
POSITIONS = ("ankle", "thigh", "torso")
LABELS = {0: None, 1: "no_freeze", 2: "freeze"}


def read_daphnet(root: Path, only: list[str] | None = None) -> Dataset:
    """Read Daphnet from `root`, its folder or zip, as one recording per trial, or `only` some, such as S01R02."""
    recordings = []
    files = list(matching(root, r"((S\d+)R\d+)\.txt", "dataset_fog_release/dataset/S01R01.txt"))
    for name in (name for name in only or () if all(match[1] != name for match, _ in files)):
        raise InputError(f'dataset.only: there is no trial "{name}". {suggest(name, [match[1] for match, _ in files])}')
    for match, entry in ((match, entry) for match, entry in files if not only or match[1] in only):
        rows = one_row_per_step(read_numbers(entry, 11), RATE_HZ / 1000, entry.where)
        track = coded(rows[:, 10], LABELS, RATE_HZ, entry.where)
        arrays = {Sensor(p, "acc"): rows[:, 1 + 3 * k : 4 + 3 * k] / 1000 for k, p in enumerate(POSITIONS)}
        during = rows[:, 10] > 0
        dead = [s for s, array in arrays.items() if 2 * array[during].any(axis=1).sum() < during.sum()]
        alive = {sensor: array for sensor, array in arrays.items() if sensor not in dead}
        notes = [f"{sensor} reads 0 during the experiment, and was left out" for sensor in dead]
        recordings += from_rows(match[1], match[2], RATE_HZ, alive, {ACTIVITY: track}, notes)
    return Dataset(recordings)
