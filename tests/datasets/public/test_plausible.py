"""Sets whose real files are not here are read by their values, whatever order and units their description has."""

import io

import numpy as np
import pytest
from helpers import write
from scipy.spatial.transform import Rotation

import harlab

G = 9.80665
TIMES_S = np.arange(1000) / 50
GYRO = np.c_[4 * np.sin(6 * TIMES_S) * (TIMES_S > 8), np.full(1000, 0.005), np.zeros(1000)]  # at rest, then swinging
TURNED = Rotation.from_rotvec(np.cumsum(GYRO, axis=0) / 50).inv()
ACC = TURNED.apply([0, 0, 1]) * (1 + 0.8 * np.sin(9 * TIMES_S) * (TIMES_S > 8))[:, None]
MAG = TURNED.apply([0, 30, -40])


def written(path, width, columns):
    rows, out = np.zeros((1000, width)), io.StringIO()
    for first, values in columns.items():
        rows[:, first : first + values.shape[1]] = values
    np.savetxt(out, rows, "%.6f")
    write(path, out.getvalue())


def assert_true_values(name, position, warned):
    (recording,) = harlab.load_dataset(name)
    for kind, expected in (("acc", ACC), ("gyro", GYRO), ("mag", MAG)):
        assert recording.signals[f"{position}.{kind}"] == pytest.approx(expected, abs=0.02)
    assert (warned in " ".join(recording.warnings)) if warned else not recording.warnings


@pytest.mark.parametrize(
    ("second", "third", "warned"),
    [
        (np.degrees(GYRO), MAG, ""),
        (MAG * 0.018, np.degrees(GYRO), "exchanged"),  # as the real files
        (np.degrees(GYRO), MAG * 0.018, "scaled"),
        (GYRO, MAG, "read as rad/s"),
    ],
)
def test_mhealth(second, third, warned):
    unit = np.c_[ACC * G, second, third]
    written("data/mhealth/mHealth_subject1.log", 24, {0: ACC * G, 5: unit, 14: unit})
    assert_true_values("mhealth", "left_ankle", warned)


@pytest.mark.parametrize(
    ("acc", "second", "third", "warned"),
    [
        (ACC * G, GYRO, MAG, ""),
        (ACC * G, MAG, GYRO, "exchanged"),
        (ACC * G, np.degrees(GYRO), MAG, "read as deg/s"),
        (ACC * G, GYRO * 1000, MAG, "read as mrad/s"),
        (ACC, GYRO, MAG, "multiplied by 9.81"),
    ],
)
def test_pamap2(acc, second, third, warned):
    unit = np.c_[acc, acc, second, third]
    written("data/pamap2/Protocol/subject101.dat", 54, {0: TIMES_S[:, None] / 2, 4: unit, 21: unit, 38: unit})
    assert_true_values("pamap2", "ankle", warned)


@pytest.mark.parametrize(
    ("second", "third", "warned"),
    [
        (GYRO, MAG / 50, ""),
        (MAG / 50, GYRO, "exchanged"),
        (np.degrees(GYRO), MAG, "read as mdeg/s"),
        (GYRO / 1000, MAG / 50, "read as rad/s"),
        (np.degrees(GYRO) / 1000, MAG / 50, "read as deg/s"),
    ],
)
def test_opportunity(second, third, warned):
    columns = dict.fromkeys((37, 50, 63, 76, 89), 1000 * np.c_[ACC, second, third])
    columns |= {0: TIMES_S[:, None] * 50_000 / 30, 108: 1000 * ACC, 124: 1000 * ACC}
    written("data/opportunity/S1-ADL1.dat", 250, columns)
    assert_true_values("opportunity", "torso", warned)


def test_a_field_that_is_weak_for_a_while_is_still_no_gyroscope():
    unit = np.c_[ACC * G, MAG * 0.018 * np.where(TIMES_S < 1.6, 0.15, 1)[:, None], np.degrees(GYRO)]
    written("data/mhealth/mHealth_subject1.log", 24, {0: ACC * G, 5: unit, 14: unit})
    assert harlab.load_dataset("mhealth")[0].signals["left_ankle.gyro"] == pytest.approx(GYRO, abs=0.02)
