"""MotionSense, UMAFall, WEDA-FALL and Daphnet: laid out as their downloads are, and the real copies."""

from pathlib import Path

import numpy as np
import pytest
from helpers import cli, write, zipped

import harlab
from harlab.datasets.public.catalogue import extent_of
from harlab.tracks import events

G = 9.80665


def motion(wobble):
    parts = ("gravity", "rotationRate", "userAcceleration")
    head = ",attitude.roll,attitude.pitch,attitude.yaw," + ",".join(f"{p}.{axis}" for p in parts for axis in "xyz")
    return head + "\n" + "".join(f"{i},1,2,3,0,0,-1,0.5,0,0,{wobble},0,0\n" for i in range(100))


def test_motionsense_as_downloaded_has_gravity_androids_sign_and_no_copy():
    trials = {"wlk_7/sub_1.csv": motion(0.25), "sit_5/sub_12.csv": motion(0), "sit_13/sub_12.csv": motion(0)}
    inner = {
        "A_DeviceMotion_data.zip": zipped({f"A_DeviceMotion_data/{name}": text for name, text in trials.items()}),
        "B_Accelerometer_data.zip": zipped({"B_Accelerometer_data/wlk_7/sub_1.csv": ",x,y,z\n0,1,2,3\n1,1,2,3\n"}),
    }
    write("data/motionsense.zip", zipped({f"motion-sense-master/data/{name}": data for name, data in inner.items()}))
    sit, walk = dataset = harlab.load_dataset("motionsense")
    assert (walk.subject, walk.track(), sit.track()[0].label) == ("sub01", ((0, 2, "walk"),), "sit")
    assert (walk.signals["thigh.acc"][0].tolist(), walk.signals["thigh.gyro"][0, 0]) == ([-0.25, 0, 1], 0.5)
    assert "is a copy" in dataset.warnings[0] and extent_of(dataset) == "2 of 24 people, 2 of 360 trials, 0 min"
    assert cli("data", "inspect", "data/motionsense.zip", "--json").json["dataset"] == "motionsense"


def uma(places=("RIGHTPOCKET", "WRIST", "ANKLE", "WAIST", "CHEST"), silent=(), impact_s=None):
    """Each device's acceleration on x is a tenth of its number."""
    head = "% Universidad de Málaga\n   \n% MAC Address; Sensor_ID; Position; Device Model\n"
    head += "".join(f"%C4:BE:84:70:64:8{number}; {number}; {place}; Tag   \n" for number, place in enumerate(places))
    rows = [
        f"{100 + ms};{k};{x};{1 + 5 * (ms / 1000 == impact_s) * (kind == 0)};0;{kind};{number}\n"
        for number, place in enumerate(places)
        if place not in silent
        for kind, x in enumerate([number / 10, 90, 30][: 1 if place == "RIGHTPOCKET" else 3])
        for k, ms in enumerate(range(0, 8000, 5 if place == "RIGHTPOCKET" else 50))
    ]
    return (head + "% TimeStamp; Sample No; X-Axis; Y-Axis; Z-Axis; Sensor Type; Sensor ID;\n" + "".join(rows)).encode(
        "cp1252"
    )


@pytest.fixture
def umafall():
    name = "data/umafall/UMAFall_Dataset/UMAFall_Subject_{}_1_2016-06-13_20-27-49.csv".format
    write(name("01_ADL_LyingDown_OnABed"), uma())
    write(name("02_ADL_Walking"), uma(("RIGHTPOCKET", "CHEST", "WAIST", "WRIST", "ANKLE"), silent=["WAIST"]))
    write(name("02_Fall_forwardFall"), uma(impact_s=3))
    write(name("13_ADL_Walking"), uma().replace(b";0.1;", b";1.002.441.406;"))
    return name


def test_umafall_takes_each_files_own_positions_and_leaves_out_the_damaged(umafall):
    lying, walk, fall = dataset = harlab.load_dataset("umafall")
    assert [r.signals["wrist.acc"][50, 0] for r in (lying, walk)] == pytest.approx([0.1, 0.3])
    assert lying.signals["ankle.gyro"][50, 0] == pytest.approx(np.pi / 2) and lying.rate_hz == 20
    assert [r.track()[0].label for r in (lying, walk)] == ["lie_down_and_get_up", "walk"]
    assert "waist.acc" not in walk.signals and "Subject_13" in dataset.warnings[0]
    assert (fall.track(), events(fall.track("gesture"))) == ((), (pytest.approx((2, 5, "fall")),))


def test_umafalls_options(umafall):
    assert harlab.load_dataset("umafall", falls="trial").labels() == ["fall_forward", "lie_down_and_get_up", "walk"]
    assert [r.subject for r in harlab.load_dataset("umafall", falls="none", complete=True)] == ["subject01"]
    write(umafall("03_ADL_Walking"), uma() + b"8100;1;oops;1;0;0;1\n")
    with pytest.raises(harlab.InputError, match=r"Subject_03.*line \d+: expected seven numbers"):
        harlab.load_dataset("umafall")


def watch(part, scale):
    """A ramp of 0.1 units a second, in bursts of five that are stamped when the last was measured."""
    rows = (f"{k // 5 * 0.1 + k % 5 * 0.001:.3f},{scale * 0.002 * (k - 4):.4f},0,{scale}\n" for k in range(400))
    return ",".join(f"{part}_{axis}_list" for axis in ("time", "x", "y", "z")) + "\n" + "".join(rows)


def test_weda_fall_as_downloaded_has_even_samples_and_falls_as_events():
    top = "data/weda-fall/WEDA-FALL-main/dataset"
    for trial in ("50Hz/D01/U21_R01", "50Hz/F04/U01_R02", "50Hz/F01/U02_R01", "25Hz/D02/U01_R01"):
        write(f"{top}/{trial}_accel.csv", watch("accel", G))
        write(f"{top}/{trial}_gyro.csv", watch("gyro", 1))
        write(f"{top}/{trial}_vertical_accel.csv", "time,vertical\n0,1\n")
    write(f"{top}/fall_timestamps.csv", "\ufefffilename,start_time,end_time\nF04/U01_R02,2.5,5.5\n")
    walk, untimed, fall = harlab.load_dataset("weda_fall")
    assert (walk.subject, walk.track()[0].label, walk.track("gesture")[0].label) == ("U21", "walk", "none")
    assert np.diff(walk.signals["wrist.acc"][:, 0]) == pytest.approx(0.002, abs=2e-4)
    ((start_s, end_s, label),) = events(fall.track("gesture"))
    assert (end_s - start_s, label, fall.track()) == (pytest.approx(3), "fall", ())
    assert fall.signals["wrist.gyro"][round(start_s * 50), 0] == pytest.approx(0.25, abs=0.003)
    assert untimed.tracks == {} and any("fall_timestamps.csv" in warning for warning in untimed.warnings)
    assert harlab.load_dataset("weda_fall", falls="by_kind").labels("gesture") == ["none", "trip_forward"]
    write(f"{top}/50Hz/F06/U01_R01_accel.csv", watch("accel", G))
    assert [len(harlab.load_dataset("weda_fall", falls=falls)) for falls in ("one", "while_walking")] == [4, 3]
    write(f"{top}/fall_timestamps.csv", "filename,start_time,end_time\nF04/U01_R02,2.5,5.5\nF01/U02_R01,,4\n")
    with pytest.raises(harlab.InputError, match="line 3: the fall F01/U02_R01 needs a start"):
        harlab.load_dataset("weda_fall")


def test_daphnet_has_its_freezes_and_no_dead_sensor():
    for name, thigh in (("S01R01", "0 500 0"), ("S02R01", "0 0 0")):
        rows = (f"{round(k * 15.625)} 0 1000 0 {thigh} 250 900 0 {k // 128}\n" for k in range(384))
        write(f"data/daphnet/dataset_fog_release/dataset/{name}.txt", "".join(rows))
    whole, dead = harlab.load_dataset("daphnet")
    assert whole.track() == ((2, 4, "no_freeze"), (4, 6, "freeze"))
    assert (whole.signals["thigh.acc"][0, 1], whole.signals["torso.acc"][0, 0]) == (0.5, 0.25)
    assert "thigh.acc" not in dead.signals and "reads 0" in dead.warnings[0]
    assert harlab.load_dataset("daphnet", only=["S02R01"]).subjects == ["S02"]
    with pytest.raises(harlab.InputError, match='no trial "S02R02"'):
        harlab.load_dataset("daphnet", only=["S02R02"])


@pytest.mark.parametrize("name", ["motionsense", "umafall", "weda_fall", "daphnet"])
def test_another_folder_is_refused(name):
    write("other/notes.csv", "a,b\n1,2\n")
    with pytest.raises(harlab.InputError, match="this is not the data set"):
        harlab.load_dataset(name, root="other")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "extent"),
    [
        ("motionsense", "12 of 24 people, 179 of 360 trials, 231 min"),
        ("umafall", "6 of 19 people, 240 of 746 trials, 59 min"),
        ("weda_fall", "25 of 25 people, 969 of 969 trials, 205 min"),
        ("daphnet", "5 of 10 people, 7 of 17 trials, 109 min"),
    ],
)
def test_the_real_copies(real, name, extent):
    dataset = real(name)
    assert extent_of(dataset) == extent
    sizes = [np.median(np.linalg.norm(a, axis=1)) for r in dataset for s, a in r.signals.items() if s.kind == "acc"]
    assert np.median(sizes) == pytest.approx(1, abs=0.08)
    hit = [
        start_s <= np.linalg.norm(r.signals["wrist.acc"], axis=1).argmax() / r.rate_hz <= end_s
        for r in dataset
        for start_s, end_s, _ in events(r.track("gesture"))
    ]
    # One of umafall's 57 falls has a gap in it, and so is in two recordings.
    assert len(hit) == {"weda_fall": 350, "umafall": 58}.get(name, 0) and sum(hit) >= 0.95 * len(hit)


def test_the_hasc_download_gives_the_18_sequences_unless_all_is_asked_for():
    rows = "".join(f"{k / 100},0,{1 + k % 7 / 9},0\n" for k in range(300))
    for number in range(1001, 1019):
        write(f"data/hasc/SampleData/0_sequence/person{100 + number % 7}/HASC{number}-acc.csv", rows)
    write("data/hasc/SampleData/2_walk/person101/HASC2001-acc.csv", rows)
    assert [len(harlab.load_dataset("hasc", recordings=which)) for which in (None, "sequences", "all")] == [18, 18, 19]
    assert "dataset.recordings=all" in harlab.load_dataset("hasc").warnings[-1]
    next(Path("data").rglob("HASC1001-acc.csv")).unlink()  # now it is some other corpus
    assert len(harlab.load_dataset("hasc")) == 18
