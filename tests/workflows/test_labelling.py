from dataclasses import replace
from itertools import groupby
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import cli, write

import harlab
from harlab.datasets.formats.spelling import read_entries
from harlab.datasets.simulator import simulate
from harlab.datasets.study.labels.remembered_times import times_of
from harlab.errors import InputError
from harlab.support.wall_clock import WallClock, offsets_of, zone_named
from harlab.tracks import labels_at

ORDER = ["sit", "walk", "run", "walk", "sit"]
(RECORDING,) = simulate(
    {"waist": ["acc"]}, 50, [{"people": 1, "script": [{"activity": name, "duration_s": 20} for name in ORDER]}]
)


def recorded(gap=slice(0, 0)):
    """On a clock that starts at 7 s, where it is least clear what a label file's times mean."""
    rows = [f"{7 + i / 50:.2f},{x},{y},{z}\n" for i, (x, y, z) in enumerate(RECORDING.signals["waist.acc"].tolist())]
    del rows[gap]
    return write("day.csv", "time,ax,ay,az\n" + "".join(rows))


@pytest.mark.parametrize("out", ["day.labels.csv", "day.label"])
def test_labels_are_right_and_are_read_back(out):
    assert cli("label", recorded(), "--sequence", " -> ".join(ORDER), "--out", out).status == 0
    times = np.arange(0, RECORDING.duration_s, 0.1)
    assert (
        np.mean(
            labels_at(harlab.load_dataset("files", root="day.csv")[0].track(), times)
            == labels_at(RECORDING.track(), times)
        )
        > 0.95
    )
    assert Path(out).with_suffix(".png").exists()


def test_no_interval_spans_a_gap():
    cli("label", recorded(slice(400, 600)), "--sequence", ",".join(ORDER), "--out", "out.csv")
    table = pd.read_csv("out.csv")
    assert table.iloc[0, :3].tolist() == [0, 8, "sit"]
    assert table.start_s[1] == 12
    assert table.confidence.between(0, 1).all()


def test_a_file_is_not_overwritten_unasked():
    command = ["label", recorded(), "--sequence", "sit, walk", "--out", write("out.csv", "mine"), "method=labeling"]
    assert (cli(*command).status, Path("out.csv").read_text()) == (2, "mine")
    assert cli(*command, "--force").status == 0
    assert Path("out.csv").read_text().startswith("start_s")


def test_a_bounded_search_says_so():
    assert (
        "bounded search"
        in cli(
            "label", recorded(), "--sequence", "sit, walk", "--out", "o.csv", "method=labeling", "method.max_exact=1"
        ).err
    )


def test_departures_from_the_sequence_are_reported():
    assert (
        "the sequence lacks: walk"
        in cli("label", recorded(), "--sequence", "sit, walk, run, sit", "--out", "o.csv").err
    )


@pytest.mark.parametrize(
    ("given", "entries"),
    [
        ("sit, walk@10:15 -> run @ 12min", [("sit", ""), ("walk", "10:15"), ("run", "12min")]),
        ('lunch@home, "a, b"@~9:05 pm, "c@1"', [("lunch@home", ""), ("a, b", "9:05 pm"), ("c@1", "")]),
        ("1. 歩く＠10:15。\n2. sit@+1.5h.", [("歩く", "10:15"), ("sit", "1.5h")]),
    ],
)
def test_an_entry_may_carry_a_time(given, entries):
    assert list(read_entries(given)) == entries


def night(hours):
    """From 22:00 in Berlin, in the night when the clocks go back."""
    start_s = 1_729_972_800
    wall = WallClock(offsets_of(zone_named("Europe/Berlin"), start_s), 0.0)
    return [
        replace(
            RECORDING, signals={"waist.acc": np.ones((3600 * hours, 3))}, rate_hz=1, clock_s=start_s, wall_clock=wall
        )
    ]


def test_times_are_placed_over_midnight_and_days_and_a_change_of_the_clocks():
    written = "a@21:55, b, c@11:30 pm, d@23:20, e@1h30min, f@0:30, g@7am, h@22:30, i@00:10:36"
    hours = [None if s is None else round(s / 3600, 2) for s in times_of(read_entries(written), night(30))]
    assert hours == [-0.08, None, 1.5, 1.33, 1.5, 2.5, 10, 25.5, 27.18]


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ("sit@10:15", "runs from 22:00 to 00:00"),
        ("sit@3h", "lasts 120.0 min"),
        *((f"sit@{time}", "is no time") for time in ("22", "22.15", "22:75", "25:00", "5 apples")),
        ("@22:15, sit", "follows no activity"),
    ],
)
def test_a_time_that_cannot_be_placed_is_named(given, message):
    with pytest.raises(InputError, match=message):
        times_of(read_entries(given), night(2))


def labelled(*words):
    done = cli("label", *words, "--out", "o.csv", "--force")
    assert done.status == 0, done.err
    return " ".join(name for name, _ in groupby(pd.read_csv("o.csv").label.loc[lambda s: s != "unknown"])), done.err


@pytest.mark.parametrize(("times", "order"), [(("20s", "40s"), "sit x y x sit"), (("40s", "60s"), "sit y x y sit")])
def test_times_settle_which_bout_an_entry_means(times, order):
    """The names mean nothing, and a gap of 12 s comes before the times."""
    assert labelled(recorded(slice(200, 800)), "--sequence", "sit, x@{}, y@{}, sit".format(*times))[0] == order
    assert "has no clock" in cli("label", "day.csv", "--sequence", "sit, x@10:15", "--out", "p.csv").err


@pytest.mark.parametrize("middle", ["running, walking", "walking, running"])
def test_a_model_advises_on_the_names_that_it_knows(middle):
    """It says jog, walk and stay. One walk was forgotten, so the sequence cannot tell which activity is which."""
    harlab.train("dataset.people=2 dataset.time_scale=0.3 method=random_forest").save("model")
    command = [recorded(), "--sequence", f"sit, {middle}, sit", "--model", "model"]
    assert labelled(*command)[0] == "sit walking running walking sit"
    assert "cannot advise on swim." in labelled("day.csv", "--sequence", "sit, swim", "--model", "model")[1]
    assert "aligned_labeling only" in cli("label", "day.csv", "method=labeling", *command[1:], "--out", "p.csv").err
