"""Each public format, on small files that the tests write."""

import shutil

import numpy as np
import pytest
from helpers import track, write
from pytest import approx
from scipy.io import savemat

import harlab
from harlab.errors import InputError, MissingData


def table(rows, delimiter=" "):
    return "".join(delimiter.join(f"{value:.10g}".replace("nan", "NaN") for value in row) + "\n" for row in rows)


def stamped(start_s, rate_hz, seconds=4, values=(0, -1, 0.1)):
    return table([(start_s + i / rate_hz, *values) for i in range(seconds * rate_hz)], ",")


@pytest.mark.parametrize("zipped", [False, True])
def test_hasc_dialects(zipped):
    files = {
        "0_sequence/person0101/a-acc.csv": stamped(500, 100),
        "0_sequence/person0101/a-gyro.csv": stamped(501, 105, values=(0.5, 0, 0)),
        "0_sequence/person0101/a-acc.label": (
            "#targetfile\r\n\n501,502,wakl\r\n502.5,,walk;turn\n503,504,stairUp;steps;4"
        ),
        "0_sequence/person0101/~$a-acc.label": b"\x15Office\0\0",
        "0_sequence/person0101/a.meta": "Activity：stay\n",
        "0_sequence/person0202/b.csv": stamped(0, 100).replace(",", ";").replace(".", ",").encode("utf-16"),
        "0_sequence/person0202/b.label": "0,4,dance\n",
        "0_sequence/person0202/c.csv": stamped(0, 100),
        "0_sequence/person0202/c.meta": "Activity:stay\n",
        "3_jog/Perosn0101/d-acc.csv": stamped(0, 100, values=(0, -9.80665, 0)),
    }
    for name, content in files.items():
        write(f"corpus/{name}", content)
    dataset = harlab.load_dataset("hasc", root=shutil.make_archive("packed", "zip", "corpus") if zipped else "corpus")
    a, b, c, d = dataset
    assert dataset.subjects == ["person0101", "person0202"]
    assert '"Perosn0101"' in dataset.warnings[0]
    assert (a.offset_s, a.duration_s, a.track()) == (1, 3, track((0, 1, "walk"), (2, 3, "stUp")))
    assert a.signals["waist.gyro"][5].tolist() == [0.5, 0, 0]
    assert '"wakl" was read as "walk"' in " ".join(a.warnings)
    assert '"dance" is not one of HASC' in b.warnings[0]
    assert (c.track(), d.track()) == ((), track((0, 4, "jog")))
    assert d.signals["waist.acc"][0].tolist() == approx([0, -1, 0])


def test_hapt_counts_from_one_and_includes_the_last_sample():
    for kind in ("acc", "gyro"):
        write(f"data/hapt/RawData/{kind}_exp01_user07.txt", table([(1, 0, 0)] * 200))
    write("data/hapt/RawData/labels.txt", "1 7 5 1 50\n1 7 7 51 100\n1 7 4 151 200\n")
    assert harlab.load_dataset("hapt")[0].track() == track((0, 1, "stand"), (3, 4, "sit"))
    assert harlab.load_dataset("hapt", transitions=True)[0].track()[1] == (1, 2, "stand_to_sit")


def test_dsads_joins_segments_but_not_on_stairs_and_drops_padding():
    rows = np.tile([9.80665, 0, 0, 0.5, 0, 0, 0, 0.3, 0.4], (125, 5))
    padded = np.vstack([rows[:100], np.zeros((25, 45))])
    for activity, segments in (("09", [rows, rows]), ("05", [padded, rows])):
        for number, segment in enumerate(segments, start=1):
            write(f"data/dsads/a{activity}/p1/s{number:02}.txt", table(segment, ","))
    dataset = harlab.load_dataset("dsads")
    assert [r.track() for r in dataset] == [
        track((0, 4, "stairs_up")),
        track((0, 5, "stairs_up")),
        track((0, 10, "walk")),
    ]
    assert [dataset[0].signals[f"left_leg.{kind}"][0].tolist() for kind in ("acc", "gyro", "mag")] == [
        [1, 0, 0],
        [0.5, 0, 0],
        approx([0, 30, 40]),
    ]
    assert [r.duration_s for r in harlab.load_dataset("dsads", segments=1)] == [4, 5]
    write("data/dsads/a09/p1/s02.txt", table(rows[:60], ",") + "1,x" + ",1" * 43 + "\n" + table(rows[:64], ","))
    with pytest.raises(InputError, match=r"s02\.txt, line 61"):
        harlab.load_dataset("dsads")


def test_actrectut_and_utd():
    write("data/actrectut/subject1_gesture/data.mat", "")
    savemat(
        "data/actrectut/subject1_gesture/data.mat",
        {"data": np.tile(np.arange(15.0) * 100, (64, 1)), "labels": np.repeat([1, 3], 32)},
    )
    (recording,) = harlab.load_dataset("actrectut_gesture")
    assert recording.track("gesture") == track((0, 1, "none"), (1, 2, "drink"))
    assert recording.signals["right_wrist.acc"][0].tolist() == approx([0.5, 0.6, 0.7])
    write("data/utd-mhad/a9_s2_t1_inertial.mat", "broken")
    with pytest.raises(InputError, match="not a MATLAB file"):
        harlab.load_dataset("utd_mhad")
    savemat("data/utd-mhad/a9_s2_t1_inertial.mat", {"d_iner": np.tile([1, 0, 0, 180, 0, 0], (50, 1))})
    (recording,) = harlab.load_dataset("utd_mhad")
    assert (recording.subject, recording.track()[0].label, recording.signals["right_wrist.gyro"][0, 0]) == (
        "s2",
        "clockwise",
        approx(np.pi),
    )


def numbered(width, count):
    """Each cell holds the number of its column, counted from 1 as the descriptions count."""
    return np.tile(np.arange(1.0, width + 1), (count, 1))


def test_pamap2():
    rows = numbered(54, 400)
    rows[:, 0], rows[:, 1], rows[:, 2] = 8 + np.arange(400) / 100, np.repeat([0, 12], 200), np.nan
    rows[50, 3:20] = rows[300:350, 37:] = np.nan
    write("data/pamap2/Protocol/subject101.dat", table(rows))
    write("data/pamap2/Optional/subject101.dat", table(rows))
    first, second = harlab.load_dataset("pamap2")
    assert (first.track(), second.offset_s) == (track((2, 3, "stairs_up")), 3.5)
    assert [first.signals[name][0, 0] for name in ("wrist.acc", "torso.gyro", "ankle.mag")] == approx(
        [5 / 9.80665, 28, 48]
    )
    assert len(harlab.load_dataset("pamap2", optional=True)) == 4


def test_mhealth():
    rows = numbered(24, 100)
    rows[:, 23] = np.repeat([0, 11], 50)
    write("data/mhealth/mHealth_subject3.log", table(rows, "\t"))
    (recording,) = harlab.load_dataset("mhealth")
    assert recording.track() == track((1, 2, "run"))
    assert [recording.signals[name][0, 0] for name in ("left_ankle.acc", "right_wrist.gyro")] == approx(
        [6 / 9.80665, np.radians(18)]
    )


def test_opportunity_has_both_tracks():
    rows = numbered(250, 90)
    rows[:, 0], rows[:, 243], rows[:, 249] = (
        np.round(np.arange(90) * 1000 / 30),
        np.repeat([0, 1, 2], 30),
        np.repeat([0, 404520, 0], 30),
    )
    write("data/opportunity/dataset/S2-ADL1.dat", table(rows))
    (recording,) = harlab.load_dataset("opportunity")
    assert recording.track() == track((1, 2, "stand"), (2, 3, "walk"))
    assert recording.track("gesture")[1] == (1, 2, "close_fridge")
    assert [recording.signals[name][0, 0] for name in ("torso.acc", "left_wrist.gyro", "right_foot.acc")] == approx(
        [0.038, 0.093, 0.125]
    )


def test_a_missing_data_set_says_how_to_get_it():
    with pytest.raises(MissingData, match="harlab data fetch hapt"):
        harlab.load_dataset("hapt")
    with pytest.raises(MissingData, match="codeberg"):
        harlab.load_dataset("actrectut_walk")
