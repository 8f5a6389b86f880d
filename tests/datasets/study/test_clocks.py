"""Clocks as devices and radio links really give them."""

import numpy as np
import pytest
from datasets.made import ACC, TIME, assert_reads, labelled, motion, one, plain, said, stamps, study, table

LONG = motion(1000)
TRUE = np.arange(1000) / 50


def arrivals(size, within_s, jitter_s=0.004, seed=0):
    """A packet arrives just after its last sample was measured."""
    late = np.random.default_rng(seed).uniform(0, jitter_s, 1000 // size).repeat(size)
    return TRUE[size - 1 :: size].repeat(size) + late + within_s * (np.arange(1000) % size)


@pytest.mark.parametrize("per_second", [1, 1e3, 1e6])
@pytest.mark.parametrize(("size", "within_s"), [(10, 0.001), (10, 0), (2, 0), (4, 0.002), (50, 0.0001)])
def test_samples_stamped_on_arrival_have_their_true_rate(size, within_s, per_second):
    recording = one(plain(LONG, np.round(arrivals(size, within_s) * per_second, 5)))
    assert (recording.rate_hz, recording.duration_s) == (50, pytest.approx(20, abs=0.06))
    assert recording.clock_s == pytest.approx(0, abs=0.02)
    assert "bursts" in recording.warnings[0]


def test_lost_packets_among_bursts_leave_a_gap():
    kept = np.r_[:400, 500:1000]
    first, second = study({"a.csv": plain(LONG[kept], arrivals(10, 0.001)[kept])})
    assert (first.duration_s, second.offset_s) == pytest.approx((8, 10), abs=0.05)


def test_a_fast_sensor_that_pauses_is_no_burst():
    times = np.concatenate([start + np.arange(250) / 500 for start in (0, 3, 6, 9)])
    assert [(r.rate_hz, r.duration_s) for r in study({"a.csv": plain(LONG, times)})] == [(500, 0.5)] * 4


@pytest.mark.parametrize(
    "rows",
    [
        np.r_[:100, 110:500, 100:110, 500:1000],
        np.r_[:500, 100:110, 500:1000],
        np.r_[:100, 110:1000, 100:110],
        np.r_[10:400, :10, 400:1000],
    ],
    ids=["late", "sent twice", "last of all", "the first"],
)
def test_a_late_packet_does_not_shift_the_labels(rows):
    dataset = study({"a.csv": plain(LONG[rows], TRUE[rows]), "a.labels.csv": "0,12,sit\n12,20,walk\n"})
    assert labelled(dataset) == [(0, 12, "sit"), (12, 20, "walk")]
    assert_reads(dataset[0], expected=LONG)


def test_samples_that_catch_up_after_a_pause_are_put_back():
    times = TRUE.copy()
    times[300:350] = TRUE[349] - 0.0002 * np.arange(50)[::-1]
    assert_reads(one(plain(LONG, times)), expected=LONG)


@pytest.mark.parametrize(("fast", "rate_hz"), [(700, 50), (500, 50), (150, 12.5)])
def test_a_rate_that_drops_is_reported(fast, rate_hz):
    recording = one(plain(LONG, np.cumsum([0.02] * fast + [0.08] * (1000 - fast)).round(3)))
    assert recording.rate_hz == rate_hz
    assert "12.5 Hz" in recording.warnings[0] and "50 Hz" in recording.warnings[0]


CLOCKS = {
    "the last GPS fix": ("gps_time,sensor_time", 1.7e9 + TIME // 2, 900 + TIME),
    "an arrival time": (
        "Arrival_Time,Creation_Time",
        (1.7e12 + 200 * (TIME // 0.2)).astype(int),
        5 * 10**12 + 2 * 10**7 * np.arange(300),
    ),
    "a step": ("time_diff,time", 0.02, TIME),
    "the start": ("start_time,timestamp", 1700000000, 1700000000 + TIME),
    "whole seconds": ("time,elapsed (s)", stamps("2024-05-14 10:00", TIME, "%H:%M:%S"), TIME),
    "milliseconds that wrap": ("ms,date", 20 * np.arange(300) % 1000, stamps("2024-05-14 10:00", TIME)),
    "a sensor's own": (
        "Phone timestamp,sensor timestamp [ns]",
        stamps("2024-05-14 10:00", TIME // 1),
        6 * 10**17 + 2 * 10**7 * np.arange(300),
    ),
}


@pytest.mark.parametrize("other", CLOCKS)
def test_the_clock_among_several_times(other):
    header, *columns = CLOCKS[other]
    recording = one(table(f"{header},ax,ay,az", *columns, ACC))
    assert_reads(recording)
    assert not recording.warnings


def test_a_counter_that_overflows_runs_on():
    assert_reads(one(table("SampleTimeFine,Acc_X,Acc_Y,Acc_Z", (2**32 - 10**6 + 20_000 * np.arange(300)) % 2**32, ACC)))


def test_a_clip_that_does_not_show_its_unit_follows_the_others():
    fast = plain(ACC, np.arange(300))  # seconds at 1 Hz, or milliseconds at 1000
    assert [r.rate_hz for r in study({"a.csv": plain(ACC, 20 * np.arange(300)), "b.csv": fast})] == [50, 1000]


def test_one_files_dates_tell_how_to_read_the_others():
    files = {
        f"{day}.csv": plain(ACC, stamps(f"2024-03-{day} 09:00", TIME, "%m/%d/%Y %H:%M:%S.%f")) for day in ("04", "14")
    }
    assert [r.wall_clock.written([r.clock_s])[0][:10] for r in study(files)] == ["2024-03-04", "2024-03-14"]


@pytest.mark.parametrize("asleep", [slice(100, 200), slice(20, 280)])
@pytest.mark.parametrize("scale", [1, 1000])
def test_rows_of_zeros_are_a_gap(asleep, scale):
    acc = ACC * scale
    acc[asleep] = 0
    first, second = dataset = study({"a.csv": plain(acc)})
    assert_reads(first, expected=ACC[: asleep.start])
    assert second.offset_s == asleep.stop / 50
    assert "sleeping" in said(dataset)


def test_zeros_in_acceleration_without_gravity_are_rest():
    linear = np.where(TIME[:, None] < 3, 0, ACC - ACC.mean(axis=0))
    assert one(table("time,ax (g),ay (g),az (g)", TIME, linear)).duration_s == 6


def test_two_devices_that_started_apart_are_aligned_by_their_banners():
    files = {
        f"{at}.csv": f"at 50 Hz\nStart Time 10:00:0{s}\nStart Date 2024-12-11\n" + table("ax,ay,az", ACC)
        for at, s in (("ankle", 0), ("wrist", 2))
    }
    (recording,) = study(files)
    assert_reads(recording, "ankle.acc", ACC[100:])
    assert_reads(recording, "wrist.acc", ACC[:200])
