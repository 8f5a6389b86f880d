"""Gravity, counts, signs, and units that are decided for the whole study."""

import numpy as np
import pytest
from datasets.made import ACC, SPIN, TIME, G, assert_reads, motion, one, plain, said, study, table

from harlab.errors import InputError

GRAVITY = np.tile([0.1, -0.5, 0.85], (300, 1))
LINEAR = (ACC - GRAVITY).round(4)


def axes(pattern):
    return ",".join(pattern.format(axis) for axis in "xyz")


@pytest.mark.parametrize("case", [str, str.upper, str.lower])
@pytest.mark.parametrize(
    ("first", "second", "values"),
    [
        ("linear_acc_{}", "gravity_{}", (LINEAR * G, GRAVITY * G)),
        ("acc_{}", "grav_{}", (LINEAR, GRAVITY)),
        ("acc_{}", "gravity_{}", (ACC * G, GRAVITY * G)),
        ("body_acc_{}", "gravity_acc_{}", (LINEAR, GRAVITY)),
        ("acceleration.{}", "accelerationIncludingGravity.{}", (LINEAR * G, ACC * G)),
        ("FreeAcc_{}", "Acc_{}", (LINEAR * G, ACC * G)),
        ("a{}", "gF{}", (LINEAR * G, ACC)),
        ("acc_hp_{}", "acc_{}", (LINEAR, ACC)),
        ("acc_{} (m/s2)", "acc_{} (g)", (ACC * G, ACC)),
    ],
)
def test_gravity_is_there_once(first, second, values, case):
    assert_reads(one(table(case(f"time,{axes(first)},{axes(second)}"), TIME, *values)))


def test_a_steady_bias_is_neither_gravity_nor_a_sign_of_the_unit():
    bias = np.tile([0.0, 0.0, 0.06], (300, 1))  # 0.6 m/s2, which alone would pass for gravity in g
    (recording,) = study(
        {
            "Accelerometer.csv": table("time,x,y,z", TIME, bias * G),
            "Gravity.csv": table("time,x,y,z", TIME, GRAVITY * G),
        }
    )
    assert_reads(recording, expected=GRAVITY + bias)


def test_two_unnamed_accelerometers_are_not_taken_for_one():
    with pytest.raises(InputError, match=r"dataset\.columns"):
        one(table(f"time,{axes('red_acc_{}')},{axes('blue_acc_{}')}", TIME, ACC, motion(seed=2)))


def test_counts_with_an_offset():
    counts = plain(np.round(512 + 2000 * ACC / 10).astype(int))
    with pytest.raises(InputError, match=r"dataset\.acc_zero"):
        one(plain(np.round(2048 + 400 * ACC).astype(int)))
    assert "dataset.acc_zero" in one(counts).warnings[0]  # its size is that of milli-g
    assert "dataset.acc_zero" in one(counts, acc_unit=200).warnings[0]
    np.testing.assert_allclose(one(counts, acc_unit=200, acc_zero=512).signals["body.acc"], ACC, atol=3e-3)


@pytest.mark.parametrize(("scale", "violent"), [(1, 2.7), (G, 0.45), (G, 2.6), (1000, 2)])
def test_a_violent_clip_has_the_unit_of_the_others(scale, violent):
    clips = {"a.csv": ACC, "b.csv": motion(seed=1), "c.csv": violent * ACC}
    dataset = study({name: plain(acc * scale) for name, acc in clips.items()})
    assert_reads(dataset[2], expected=violent * ACC)


def test_files_that_plainly_differ_keep_their_own_units():
    for recording in study({"a.csv": plain(), "b.csv": plain(), "c.csv": plain(ACC * G)}):
        assert_reads(recording)


def test_a_still_gyroscope_has_the_unit_of_the_moving_ones():
    spins = {"moving.csv": SPIN, "still1.csv": SPIN / 100, "still2.csv": SPIN / 200}
    dataset = study(
        {name: table("time,ax,ay,az,gx,gy,gz", TIME, ACC, np.degrees(spin)) for name, spin in spins.items()}
    )
    for recording, spin in zip(dataset, spins.values(), strict=True):
        assert_reads(recording, "body.gyro", spin)


def sensor_logger(platform, standardised="false", sign=-1):
    files = {"Accelerometer.csv": LINEAR, "Gravity.csv": GRAVITY, "Gyroscope.csv": SPIN * sign / G}
    files = {
        name: table("time,seconds_elapsed,z,y,x", 1.7e9 + TIME, TIME, sign * G * v[:, ::-1])
        for name, v in files.items()
    }
    metadata = f"version,recording timezone,platform,standardisation\n3,Asia/Tokyo,{platform},{standardised}\n"
    return files | ({"Metadata.csv": metadata} if platform else {})


@pytest.mark.parametrize(
    "files",
    [
        sensor_logger("ios"),
        sensor_logger("ios", "true", 1),
        sensor_logger("android", sign=1),
        {
            "a.csv": table(
                f"t,{axes('userAcceleration.{}')},{axes('gravity.{}')},{axes('rotationRate.{}')}",
                TIME,
                -LINEAR,
                -GRAVITY,
                SPIN,
            )
        },
        {
            "a.csv": table(
                f"t,{axes('accelerometerAcceleration{}(G)')},{axes('gyroRotation{}(rad/s)')}".upper(), TIME, -ACC, SPIN
            )
        },
    ],
    ids=["ios", "standardised", "android", "core motion", "sensorlog"],
)
def test_every_phone_gives_one_sign(files):
    (recording,) = study(files)
    assert_reads(recording)
    assert_reads(recording, "body.gyro", SPIN)


def test_one_file_of_an_export_finds_its_metadata():
    (recording,) = study(sensor_logger("ios"), root="study/Accelerometer.csv")
    assert_reads(recording)
    assert recording.wall_clock.written([recording.clock_s]) == ["2023-11-15T07:13:20.000+09:00"]


def test_an_unknown_phone_is_reported_and_the_key_settles_it():
    assert "dataset.acc_sign=-1" in said(study(sensor_logger(None)))
    assert_reads(study({}, acc_sign=-1)[0])
    assert_reads(study(sensor_logger("ios"), acc_sign=1)[0], expected=-ACC)
