"""Exporting data for another program, and scoring its decisions."""

import json
import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import SMALL, cli, write

import harlab

DATA = ["dataset=sim_hasc", *SMALL]
HEADER = "recording,start_s,end_s,label"


@pytest.fixture
def truth():
    assert cli("data", "export", *DATA, "--out", "out").status == 0
    return pd.read_csv("out/labels.csv")


def scored(rows, *more, data=DATA):
    rows.to_csv("mine.csv", index=False)
    done = cli("score", "mine.csv", *data, "parallel.n_jobs=1", "--json", *more)
    assert done.status == 0, done.err
    return done.json[0]


def test_the_export_holds_the_samples_the_labels_and_the_folds_of_a_run():
    words = ["dataset=sim_hasc", "dataset.people=4", "dataset.time_scale=0.2", "protocol.folds=2", "seed=3"]
    assert cli("data", "export", *words, "--out", "out").status == 0
    dataset = harlab.load_dataset("sim_hasc", people=4, time_scale=0.2, seed=3)
    folds, labels = pd.read_csv("out/folds.csv"), pd.read_csv("out/labels.csv")
    for recording, row in zip(dataset, folds.itertuples(), strict=True):
        samples = pd.read_csv(f"out/{row.file}", dtype=np.float32)
        assert np.array_equal(samples[["waist_acc_x", "waist_acc_y", "waist_acc_z"]], recording.signals["waist.acc"])
        assert labels[labels.recording == recording.name].label.tolist() == [i.label for i in recording.track()]
    expected = harlab.evaluation.protocols.SubjectOut(folds=2).split(dataset.recordings, harlab.methods.Method, 3)
    assert [set(part.subject) for _, part in folds.groupby("fold")] == [
        {t.recording.subject for t in f.tests} for f in expected
    ]
    assert json.loads(Path("out/about.json").read_text())["fingerprint"] == dataset.fingerprint
    assert "not an empty folder" in cli("data", "export", *words, "--out", "out").err


def test_the_truth_scores_1_and_is_marked_as_outside_and_offline(truth):
    run = scored(truth, "--name", "oracle")
    assert run["method"] == "outside/oracle" and not run["warnings"]
    assert [run["metrics"][name] for name in ("accuracy", "live_f1")] == pytest.approx([1, 1], abs=1e-3)
    assert run["metrics"]["false_switches_per_min"] == 0
    (stored,) = harlab.load_results("method=outside/*").to_dict("records")
    assert stored["offline"] and "response_time_mean_ms" not in stored and "cpu_ms_per_min" not in stored
    assert "cannot vouch" in cli("runs").out and cli("rerun", run["run_id"], "parallel.n_jobs=1").status == 0


@pytest.mark.slow
def test_a_live_program_scores_as_the_same_decisions_do_in_harlab():
    (ours,) = cli("run", *DATA, "method=sliding_window", "parallel.n_jobs=1", "--json").json
    theirs = scored(harlab.load_run(ours["run_id"]).decisions)
    alike = {name: value for name, value in ours["metrics"].items() if not name.startswith("chance")}
    assert {name: theirs["metrics"][name] for name in alike} == pytest.approx(alike, abs=1e-4)
    cli("run", *DATA, "method=majority", "protocol.max_folds=8", "parallel.n_jobs=1")
    table = cli("table").out
    assert "| outside/mine |" in table and "| sliding_window |" in table and "cannot vouch" in table


COMBINED = ["dataset=sim_combined", "dataset.people=2", "dataset.time_scale=0.2"]


@pytest.mark.slow
def test_gestures_are_exported_and_each_row_is_scored_as_an_event():
    assert cli("data", "export", *COMBINED, "--out", "out").status == 0
    true = pd.read_csv("out/gestures.csv").query("label != 'none'")
    rows = true.assign(track="gesture", emitted_s=true.end_s)
    assert (rows.label == rows.label.shift()).any()  # one gesture twice in a row must stay two

    run = scored(rows, data=COMBINED)
    assert (run["metrics"]["event_f1"], run["metrics"]["false_events_per_hour"]) == (1, 0) and not run["warnings"]
    assert run["metrics"]["event_delay_mean_ms"] == pytest.approx(1000 * (rows.end_s - rows.start_s).mean(), abs=1)
    assert "live_f1" not in run["metrics"]

    half = rows.assign(start_s=(rows.start_s + rows.end_s) / 2)
    in_two = pd.concat([rows.assign(end_s=half.start_s, emitted_s=half.start_s), half])
    assert scored(in_two, data=COMBINED)["metrics"]["event_precision"] == 1
    apart = scored(in_two.assign(start_s=in_two.end_s - 0.01), data=COMBINED)["metrics"]
    assert apart["event_recall"] == 1 and apart["event_precision"] == pytest.approx(0.5, abs=0.02)

    both = scored(pd.concat([pd.read_csv("out/labels.csv"), rows.drop(columns="emitted_s")]), data=COMBINED)["metrics"]
    assert [both["live_f1"], both["event_f1"]] == pytest.approx([1, 1], abs=1e-3)
    assert "needs the track gesture" in str(scored(true, data=COMBINED)["warnings"])


@pytest.mark.slow
def test_a_program_that_writes_every_window_gets_the_gesture_scores_of_the_same_decisions_in_harlab():
    (ours,) = cli("run", *COMBINED, "method=combined_svm", "parallel.n_jobs=1", "--json").json
    theirs = scored(harlab.load_run(ours["run_id"]).decisions, data=COMBINED)
    alike = {name: value for name, value in ours["metrics"].items() if "event" in name or name == "live_f1"}
    assert {name: theirs["metrics"][name] for name in alike} == pytest.approx(alike, rel=1e-3)
    assert 0 < alike["event_f1"] < 1 and "neither activity nor gesture" in str(theirs["warnings"])


@pytest.mark.parametrize("is_live", [False, True])
def test_time_without_a_decision_counts_as_missed(truth, is_live):
    seconds = pd.DataFrame(
        (row.recording, start_s, start_s + 0.1, row.label, start_s + 0.1)
        for row in truth.itertuples()
        for start_s in np.arange(row.start_s, (row.start_s + row.end_s) / 2 - 0.05, 0.1)
    ).set_axis([*HEADER.split(","), "emitted_s"], axis=1)
    seconds = seconds if is_live else seconds.drop(columns="emitted_s")
    assert scored(seconds)["metrics"]["live_recall"] == pytest.approx(0.5, abs=0.02)
    run = scored(seconds[seconds.recording.isin(truth.recording[truth.subject == truth.subject[0]])])
    assert run["metrics"]["live_recall"] == pytest.approx(0.25, abs=0.04) and "counted as missed" in str(
        run["warnings"]
    )


def test_intervals_that_are_shown_late_have_that_response_time(truth):
    assert scored(truth.assign(emitted_s=truth.start_s + 0.5))["metrics"]["response_time_mean_ms"] == pytest.approx(
        500, abs=1
    )


@pytest.mark.parametrize(
    ("change", "warning"),
    [
        (lambda rows: rows.assign(emitted_s=rows.start_s), "emitted before their span ends"),
        (lambda rows: rows.assign(emitted=rows.end_s), '"emitted" was not used'),
        (lambda rows: rows.assign(emitted_s=1000 * rows.end_s), "emitted_s counts seconds"),
        (lambda rows: rows[::2], "% of the labelled time has no decision"),
    ],
)
def test_what_makes_a_score_doubtful_is_said(change, warning, truth):
    assert warning in " | ".join(scored(change(truth))["warnings"])


def test_unknown_recordings_and_labels_and_rows_past_the_end_are_named(truth):
    more = pd.DataFrame(
        [("nobody.csv", 0, 1, "walk"), (truth.recording[0], 9000, 9001, "walk")], columns=HEADER.split(",")
    )
    run = scored(pd.concat([truth.drop(columns="subject").replace({"label": {"walk": "wlak"}}), more]))
    said = " | ".join(run["warnings"])
    assert all(word in said for word in ("nobody.csv", "wlak. Did you mean", "start after the end"))
    assert harlab.load_run(run["run_id"]).per_class.set_index("label").recall["walk"] == 0


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"{HEADER}\nR,0,5,walk\nR,9,12,walk\nR,4,8,jog\n", "lines 2 and 4 overlap"),
        (f"{HEADER}\nother,0,5,walk\n", 'none of its recordings, such as "other"'),
        (f"{HEADER},track\nR,0,5,walk,falls\n", "a track must be activity or gesture"),
        (f"{HEADER}\nR,0,5,walk\nR,7,6,jog\n", "line 3: it must start"),
        (f"{HEADER}\nR,0,5,walk\nR,5,6,walk\nR,6,,jog\n", "line 4: a cell is empty"),
        (f"{HEADER},emitted_s\nR,3,5,walk,0\n", "line 2: it is emitted before"),
        (f"{HEADER},emitted_s\nR,0,5,walk,5\nR,1,5,jog,5\n", "line 3: another decision"),
        (f"{HEADER},confidence\nR,0,5,walk,80\n", "line 2: its confidence"),
        ("recording,start_s,stop,label\nR,0,5,walk\n", "no column end_s"),
    ],
)
def test_a_faulty_file_is_refused_with_its_line_and_nothing_is_stored(text, message, truth):
    done = cli("score", write("mine.csv", text.replace("\nR,", f"\n{truth.recording[0]},")), *DATA)
    assert done.status == 2 and message in done.err and not Path("results/mlflow.db").exists()


@pytest.mark.parametrize("word", ["perturbation=noise", "smoothing=vote", "protocol=personal", "protocol.train_s=5"])
def test_what_would_not_reach_the_other_program_is_refused(word, truth):
    for command in (["score", "out/labels.csv"], ["data", "export", "--out", "again"]):
        assert "does not apply to another program" in cli(*command, *DATA, word).err


def test_a_changed_file_is_scored_anew_and_its_command_repeats_it(truth):
    first, second = scored(truth), scored(truth[1:])
    assert not second["cached"] and second["metrics"]["live_f1"] < first["metrics"]["live_f1"]
    words = shlex.split(cli("runs", "--best", "--json").json[0]["command"])
    assert cli(*words[1:], "--json").json[0]["run_id"] == second["run_id"]
