"""Diaries, and the exports of annotation tools."""

import json

import numpy as np
import pytest
from datasets.made import TIME, labelled, motion, plain, said, stamps, study, table

from harlab.errors import InputError

BOTH = [(0, 2, "sit"), (2, 6, "walk")]
SECONDS = np.arange(1800) / 10  # three minutes
MINUTES = [(0, 60, "sit"), (60, 180, "walk")]
ACC = motion(1800)
NINE = 1709625600  # 09:00 on 5 March 2024 in Berlin

CLOCKS = {
    "local": (plain(ACC, stamps("2024-03-05 09:00", SECONDS)), {}),
    "with an offset": (plain(ACC, stamps("2024-03-05 09:00", SECONDS, "%Y-%m-%dT%H:%M:%S.%f+01:00")), {}),
    "utc": (plain(ACC, stamps("2024-03-05 08:00", SECONDS, "%Y-%m-%dT%H:%M:%S.%fZ")), {"time_zone": "Europe/Berlin"}),
    "unix": (plain(ACC, NINE + SECONDS), {"time_zone": "europe/berlin"}),
    "unix beside local": (
        table("epoch (ms),time,ax,ay,az", 1000 * (NINE + SECONDS), stamps("2024-03-05 09:00", SECONDS), ACC),
        {},
    ),
    "uptime beside local": (
        table("time,uptime (s),ax,ay,az", stamps("2024-03-05 09:00", SECONDS // 1), 77 + SECONDS, ACC),
        {},
    ),
    "serial date": (plain(ACC, 45356.375 + SECONDS / 86_400), {}),
    "banner": (
        "date format dd/MM/yyyy at 10 Hz\nStart Time 09:00:00\nStart Date 05/03/2024\n" + table("ax,ay,az", ACC),
        {},
    ),
    "banner and seconds": ("# StartTime: 2024-03-05_09:00:00_000 GMT+1\n" + plain(ACC, SECONDS), {}),
    "a sentence": ("Recording started 05.03.2024 09:00:00\n" + table("time,acc_x,acc_y,acc_z", SECONDS, ACC), {}),
    "time of day": (plain(ACC, stamps("2024-03-05 09:00", SECONDS, "%H:%M:%S.%f")), {}),
}
DIARIES = {
    "minutes": "start,end,activity\n09:00,09:01,sit\n09:01,09:03,walk\n",
    "twelve hours": "From;To;Activity\n9:00 AM;9:01 am;sit\n9:01 AM;9:03 AM;walk\n",
    "mixed": "start,end,activity\n09:00,09:01:00,sit\n9:01:00,9:03,walk\n",
    "dated": "start,end,label\n2024-03-05 09:00,2024-03-05 09:01,sit\n2024-03-05 09:01,2024-03-05 09:03,walk\n",
    "a date column": "My diary\n\nDate,Start,End,Activity\n05.03.2024,09:00,09:01,sit\n,09:01,09:03,walk\n",
    "month first": "date,start time,end time,activity\n3/5/2024,09:00,09:01,sit\n3/5/2024,09:01,09:03,walk\n",
    "two date columns": "start date,start time,end date,end time,label\n"
    "5 Mar 2024,09:00,5 Mar 2024,09:01,sit\n5 Mar 2024,09:01,5 Mar 2024,09:03,walk\n",
    "durations": "start,duration (min),activity\n09:00,1,sit\n09:01,2,walk\n",
    "bare durations": "start,duration,activity\n09:00,1,sit\n09:01,2,walk\n",
    "dots": "Datum;Start;End;Activity\n05.03.2024;9.00;9.01;sit\n05.03.2024;9.01;9.03;walk\n",
    "with an h": "start,end,activity\n9h00,9h01,sit\n9h01,9h03,walk\n",
    "starts alone": "time,activity\n09:00,sit\n09:01,walk\n",
    "no header": "2024-03-05,09:00,09:01,sit\n2024-03-05,09:01,09:03,walk\n",
    "with an offset": "start,end,label\n2024-03-05T09:00+01:00,2024-03-05T09:01+01:00,sit\n"
    "2024-03-05T09:01+01:00,2024-03-05T09:03+01:00,walk\n",
    "from the start": "start,end,label\n0:00,1:00,sit\n1:00,3:00,walk\n",
    "from the start, long": "start,end,label\n00:00:00,00:01:00,sit\n00:01:00,00:03:00,walk\n",
    "seconds": "start,end,label\n0,60,sit\n60,180,walk\n",
}


@pytest.mark.parametrize("diary", DIARIES)
@pytest.mark.parametrize("clock", CLOCKS)
def test_every_diary_meets_every_clock(clock, diary):
    content, options = CLOCKS[clock]
    assert labelled(study({"rec.csv": content, "diary.csv": DIARIES[diary]}, **options)) == MINUTES


def test_a_diary_beside_unix_time_needs_the_zone():
    with pytest.raises(InputError, match=r"08:00:00.*dataset.time_zone"):
        study({"rec.csv": CLOCKS["unix"][0], "diary.csv": DIARIES["dated"]})
    assert "dataset.time_zone" in said(study({"diary.csv": "start,end,label\n08:00,08:01,sit\n"}))
    with pytest.raises(InputError, match='Did you mean "Europe/Berlin"'):
        study({}, time_zone="Berlin")


def test_a_diary_runs_past_midnight():
    files = {
        "rec.csv": plain(ACC, stamps("2024-03-05 23:59", SECONDS)),
        "diary.csv": "start,end,label\n22:00,00:01,lie\n00:01,00:02,sit\n",
    }
    assert labelled(study(files)) == [(0, 120, "lie"), (120, 180, "sit")]


def test_a_date_column_says_which_day():
    times = stamps("2024-03-20 09:00", np.r_[SECONDS[:600], 86_400 + SECONDS[:600]])
    diary = "date,start,end,activity\n2024-03-21,09:00,09:01,walk\n2024-03-20,09:00,09:01,sit\n"
    assert labelled(study({"rec.csv": plain(ACC[:1200], times), "diary.csv": diary})) == [
        (0, 60, "sit"),
        (86_400, 86_460, "walk"),
    ]


BACK, FORWARD = 1729990800, 1711846800  # when Berlin's clocks changed in 2024


@pytest.mark.parametrize("clock", ["unix", "follows the wall", "runs on", "offsets"])
@pytest.mark.parametrize(
    ("change_s", "before", "after", "diary"),
    [
        (BACK, ("2024-10-27 02:59", "+02:00"), ("2024-10-27 02:00", "+01:00"), "02:59,02:01,lie\n02:01,02:02,sit\n"),
        (FORWARD, ("2024-03-31 01:59", "+01:00"), ("2024-03-31 03:00", "+02:00"), "01:59,03:01,lie\n03:01,03:02,sit\n"),
    ],
    ids=["back", "forward"],
)
def test_the_nights_when_the_clocks_change(clock, change_s, before, after, diary):
    zones = [own[1] * (clock == "offsets") for own in (before, after)]
    wall = stamps(before[0], SECONDS[:600], f"%F %T.%f{zones[0]}") + stamps(
        after[0], SECONDS[:1200], f"%F %T.%f{zones[1]}"
    )
    times = {"unix": change_s - 60 + SECONDS, "runs on": stamps(before[0], SECONDS)}.get(clock, wall)
    dataset = study(
        {"rec.csv": plain(ACC, times), "diary.csv": diary}, time_zone=None if clock == "offsets" else "Europe/Berlin"
    )
    assert labelled(dataset) == [(0, 120, "lie"), (120, 180, "sit")]
    (recording,) = dataset
    assert recording.wall_clock.written([recording.clock_s + 90]) == [f"{after[0].replace(' ', 'T')}:30.000{after[1]}"]


def test_a_clock_that_goes_back_an_hour_keeps_later_labels_without_the_zone():
    times = stamps("2024-10-27 02:59", SECONDS[:600]) + stamps("2024-10-27 02:00", SECONDS[:1200])
    dataset = study({"rec.csv": plain(ACC, times), "diary.csv": "02:59,02:01,lie\n02:01,02:02,sit\n"})
    assert labelled(dataset) == [(0, 120, "lie"), (120, 180, "sit")]
    assert "dataset.time_zone" in said(dataset)


REGIONS = [{"start": a, "end": b, "instant": False, "timeserieslabels": [name]} for a, b, name in BOTH]
TOOLS = {
    "boris.labels.tsv": "Observation id\tObservation date\tSubject\tBehavior type\tBehavior\t"
    "Start (s)\tStop (s)\tDuration (s)\n"
    + "".join(
        f"o\t2024-05-14 10:00:00\tNo focal subject\t{'STATE' if b > a else 'POINT'}\t{name}\t{a}\t{b}\t{b - a}\n"
        for a, b, name in [*BOTH, (3, 3, "clap")]
    ),
    "events.labels.csv": "Observation id,o,,\nTime offset (s),0.0,,\n\nTime,FPS,Behavior,Status\n"
    "0.0,25,sit,START\n2.0,25,walk,START\n2.0,25,sit,STOP\n6.0,25,walk,STOP\n",
    "elan.labels.txt": "".join(
        f"activity\t\t00:00:0{a}.000\t{a}\t{a}000\t00:00:0{b}.000\t{b}\t{b}000\t{name}\n" for a, b, name in BOTH
    ),
    "elan seconds.labels.txt": "".join(
        f"default\t\t{a}.0\t{a * 1000}\t{b}.0\t{b * 1000}\t{name}\n" for a, b, name in BOTH
    ),
    "elan columns.labels.txt": "Begin Time - ss.msec\tEnd Time - ss.msec\tDuration - ss.msec\tposture\n"
    "0.0\t2.0\t2.0\tsit\n2.0\t6.0\t4.0\twalk\n",
    "elan tiers.labels.txt": "speech\t\t1\t3\thello\nactivity\t\t0\t2\tsit\nactivity\t\t2\t6\twalk\n",
    "boris 8.labels.csv": "Observation id,Observation duration,Time offset (s),Behavior,Behavior type,Time\n"
    + "".join(f"rec,6,0,{name},START,{a}\nrec,6,0,{name},STOP,{b}\nother,6,0,run,POINT,1\n" for a, b, name in BOTH),
    "boris 8 aggregated.labels.csv": "Observation id,Time offset (s),Behavior,Start (s),Stop (s)\nother,0,run,0,6\n"
    + "".join(f"rec,0,{name},{a},{b}\n" for a, b, name in BOTH),
    "project-1-at-2024-05-14.json": json.dumps([{"csv": "rec.csv", "label": REGIONS}]),
    "rec.eaf": "<ANNOTATION_DOCUMENT><TIME_ORDER>"
    + "".join(f'<TIME_SLOT TIME_SLOT_ID="t{s}" TIME_VALUE="{1000 * s}"/>' for s in (0, 2, 6))
    + '</TIME_ORDER><TIER TIER_ID="a">'
    + "".join(
        f'<ALIGNABLE_ANNOTATION TIME_SLOT_REF1="t{a}" TIME_SLOT_REF2="t{b}">'
        f"<ANNOTATION_VALUE>{name}</ANNOTATION_VALUE></ALIGNABLE_ANNOTATION>"
        for a, b, name in BOTH
    )
    + "</TIER></ANNOTATION_DOCUMENT>",
    "studio.labels.csv": 'id,csv,label\n1,/data/upload/1/0a1b2c3d-rec.csv,"'
    + json.dumps(REGIONS).replace('"', '""')
    + '"\n',
    "studio.labels.json": json.dumps(
        [{"data": {"csv": "/data/rec.csv"}, "annotations": [{"result": [{"value": r} for r in REGIONS]}]}]
    ),
    "min.labels.json": json.dumps([{"csv": "rec.csv", "label": REGIONS}, {"csv": "other.csv", "label": REGIONS[:1]}]),
    "bare.labels.json": json.dumps(
        [{"csv": "rec.csv", "label": [REGIONS[0], {"start": 2, "end": 6, "labels": "walk"}]}]
    ),
    "list.labels.json": json.dumps([{"start": a, "end": b, "label": name} for a, b, name in BOTH]),
}


@pytest.mark.parametrize("name", TOOLS)
def test_annotation_tools(name):
    assert labelled(study({"rec.csv": plain(), name: TOOLS[name]})) == BOTH


def test_a_tier_can_be_chosen():
    files = {"rec.csv": plain(), "rec.labels.txt": TOOLS["elan tiers.labels.txt"]}
    assert "dataset.label_tier" in said(study(files))
    assert labelled(study(files, label_tier="speech")) == [(1, 3, "hello")]


def test_one_diary_for_a_whole_study():
    diary = "participant,start,end,activity\nP1,0,2,sit\np02,0,6,run\nP1,2,6,walk\np9,0,6,lie\n"
    dataset = study({"p1/a.csv": plain(), "p2/a.csv": plain(motion(seed=1)), "diary.csv": diary})
    assert labelled(dataset) == [*BOTH, (0, 6, "run")]
    assert "names p9" in said(dataset)


def test_one_diary_for_a_persons_days():
    files = {f"p1/day{day}/a.csv": plain(motion(seed=day), stamps(f"2024-03-2{day} 09:00", TIME)) for day in (1, 2)}
    diary = "date,start,end,activity\n2024-03-21,09:00,09:05,sit\n2024-03-22,09:00,09:05,walk\n"
    assert labelled(study(files | {"p1/diary.csv": diary})) == [(0, 6, "sit"), (0, 6, "walk")]


@pytest.mark.parametrize("name", ["walk2.labels.csv", "elsewhere/walk1.labels.csv"])
def test_a_label_file_of_no_recording_is_reported_and_not_used(name):
    dataset = study({"walk1.csv": plain(), name: "0,2,sit\n"})
    assert (labelled(dataset), "matches no recording" in said(dataset)) == ([], True)


def test_a_recordings_own_label_file_takes_the_place_of_one_that_disagrees():
    dataset = study({"walk.csv": plain(), "walk.labels.csv": "0,2,sit\n3,6,walk\n", "labels.csv": "1,4,run\n"})
    assert labelled(dataset) == [(0, 2, "sit"), (3, 6, "walk")]
    assert "labels.csv was not used for it, since its own walk.labels.csv says otherwise" in said(dataset)


def test_label_files_fill_one_track_in_silence_unless_they_disagree():
    agreeing = study({"walk.csv": plain(), "walk.labels.csv": "0,2,sit\n", "labels.csv": "0,2,sit\n2,6,walk\n"})
    assert (labelled(agreeing), said(agreeing)) == (BOTH, "")
    rivals = study({"walk.csv": plain(), "walk.labels.csv": "0,6,sit\n", "walk.label": "2,6,walk\n"})
    assert labelled(rivals) == BOTH and "label the same time differently" in said(rivals)


def test_intervals_under_another_name_are_known_for_labels():
    dataset = study({"walk.csv": plain(), "walk.lables.csv": "start_s,end_s,label,confidence\n0,2,sit,1\n2,6,walk,1\n"})
    assert "it holds labelled intervals, and no samples. To use them as labels, name it" in said(dataset)


def test_labels_of_people_in_files_of_their_own():
    dataset = study(
        {"p1.csv": plain(), "p2.csv": plain(motion(seed=1)), "p1.labels.csv": "0,2,sit\n", "p2_labels.csv": "0,3,run\n"}
    )
    assert labelled(dataset) == [(0, 2, "sit"), (0, 3, "run")]
