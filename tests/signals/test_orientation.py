import numpy as np
import pytest
from ahrs.filters import Madgwick
from scipy.io import loadmat
from scipy.spatial.transform import Rotation

from harlab.errors import InputError
from harlab.signals import madgwick
from harlab.signals.orientation import without_heading
from harlab.testing import small_study

FIELD = np.array([24.0, 0, -41])


@pytest.mark.parametrize("with_field", [True, False])
def test_it_agrees_with_ahrs(with_field):
    acc, gyro, mag = (
        small_study()[0].signals[f"right_wrist.{kind}"][:900].astype(float) for kind in ("acc", "gyro", "mag")
    )
    ours, peer = madgwick(acc, gyro, mag if with_field else None, 25, 0.1), Madgwick(frequency=25, gain=0.1)
    for i in range(1, len(acc)):
        step = (
            peer.updateMARG(ours[i - 1], gyro[i], acc[i], mag[i])
            if with_field
            else peer.updateIMU(ours[i - 1], gyro[i], acc[i])
        )
        np.testing.assert_allclose(ours[i], step, atol=1e-7)


@pytest.mark.parametrize("turn", [*Rotation.random(5, 0), Rotation.from_euler("x", 180, degrees=True)])
def test_it_starts_at_the_true_orientation(turn):
    first = madgwick(turn.inv().apply([[0, 0, 1]]), np.zeros((1, 3)), turn.inv().apply([FIELD]), 50)
    assert (Rotation.from_quat(first[0], scalar_first=True) * turn.inv()).magnitude() < 1e-6


def test_rows_of_zeros_are_safe():
    acc, mag = np.tile([0, 0, 1.0], (30, 1)), np.tile(FIELD, (30, 1))
    acc[:3] = acc[10:15] = mag[12:20] = 0
    np.testing.assert_allclose(madgwick(acc, np.zeros((30, 3)), mag, 50), np.tile([1, 0, 0, 0], (30, 1)), atol=5e-3)


def test_bad_shapes_are_named():
    with pytest.raises(InputError, match=r"\(5, 3\), \(4, 3\)"):
        madgwick(np.ones((5, 3)), np.ones((4, 3)), None, 50)


def test_without_heading_the_wearer_may_face_anywhere():
    motion = Rotation.random(40, 1)
    turned = Rotation.from_euler("z", 2.0) * motion
    one, other = (
        without_heading(r.as_quat(scalar_first=True).reshape(10, 4, 4).swapaxes(1, 2)) for r in (motion, turned)
    )
    np.testing.assert_allclose(one, other, atol=1e-9)


def test_error_on_the_broad_trial_is_at_most_two_degrees(shared):
    trial = loadmat(next((shared / "broad").glob("*.mat")))
    found = madgwick(trial["imu_acc"], trial["imu_gyr"], trial["imu_mag"], trial["sampling_rate"].item(), 0.12)
    rows = (trial["movement"].ravel() == 1) & ~np.isnan(trial["opt_quat"]).any(axis=1)
    ours = Rotation.from_euler("z", 90, degrees=True) * Rotation.from_quat(found[rows], scalar_first=True)
    errors = (ours * Rotation.from_quat(trial["opt_quat"][rows], scalar_first=True).inv()).magnitude()
    assert np.degrees(np.sqrt(np.mean(errors**2))) <= 2
