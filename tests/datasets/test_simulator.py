import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import harlab
from harlab.datasets.simulator import simulate


def test_it_is_seeded_and_marked():
    one, same, other = (harlab.load_dataset("sim_hasc", people=2, time_scale=0.2, seed=seed) for seed in (1, 1, 2))
    assert one.fingerprint == same.fingerprint != other.fingerprint
    assert one.origin == "simulated"


def test_all_sensors_tell_of_one_motion():
    script = [{"activity": "stand", "duration_s": 5}, {"activity": "stairs_up", "duration_s": 20}]
    (recording,) = simulate(
        {"right_ankle": ["acc", "gyro", "mag", "pressure"]}, 200, [{"people": 1, "script": script}], noise=0, uneven=0
    )
    acc, gyro, mag, pressure = (array.astype(float) for array in recording.signals.values())
    np.testing.assert_allclose(np.gradient(mag, 1 / 200, axis=0)[5:-5], np.cross(mag, gyro)[5:-5], atol=1.5)
    turn, world = (Rotation.align_vectors([[0, 0, 1], [24, 0, -41]], [acc[200:600].mean(axis=0), mag[400]])[0], [])
    for a, before, after in zip(acc[400:], gyro[400:], gyro[401:], strict=False):
        world.append(turn.apply(a))
        turn = turn * Rotation.from_rotvec((before + after) / 400)
    assert np.mean(world, axis=0).tolist() == pytest.approx([0, 0, 1], abs=0.03)
    assert 3 < (pressure[0, 0] - pressure[-1, 0]) / 0.12 < 8  # metres climbed


@pytest.mark.parametrize(
    ("name", "activities", "sensors"),
    [("sim_kinematic", 11, 9), ("sim_ameva", 8, 2), ("sim_combined", 9, 5), ("sim_labeling", 7, 3)],
)
def test_the_papers_protocols(name, activities, sensors):
    dataset = harlab.load_dataset(name, people=1, time_scale=0.01)
    assert (len(dataset.labels()), len(dataset[0].sensors)) == (activities, sensors)
