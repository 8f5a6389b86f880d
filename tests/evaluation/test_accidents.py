"""A good score that is an accident gets a warning, and an honest one gets none."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from helpers import SMALL, as_csv, cli, track
from mlflow import MlflowClient
from pytest import approx
from sklearn.dummy import DummyClassifier

import harlab
from harlab.datasets.copies import copies_in
from harlab.evaluation.evaluate import evaluate
from harlab.evaluation.protocols import Personal, SubjectOut
from harlab.methods.majority import Majority
from harlab.methods.response_time import Clock
from harlab.methods.sliding_window import SlidingWindow

SHAKING = {"sit": 0.01, "walk": 0.3, "run": 1.0, "hop": 3.0}


def clip(person, label, seconds):
    noise = np.random.default_rng([ord(person), len(label), ord(label[0])]).normal(size=(round(50 * seconds), 3))
    signals = {"waist.acc": SHAKING[label] * noise + [0, 0, 1]}
    return harlab.Recording(f"{person}/{label}", person, 50, signals, {"activity": track((0, seconds, label))})


def study(**seconds):
    return [clip(person, label, length) for person in "abc" for label, length in seconds.items()]


def test_an_honest_score_has_no_warning():
    scores = evaluate(study(sit=25.6, walk=25.6), SlidingWindow(), SubjectOut())
    assert (scores.metrics["f1"], scores.metrics["unscored_share"], scores.warnings) == (1, 0, ())


def test_clips_shorter_than_the_window_leave_a_class_unscored():
    scores = evaluate(study(sit=12.8, walk=12.8, hop=2), SlidingWindow(), SubjectOut())
    assert (scores.metrics["f1"], scores.metrics["unscored_share"]) == approx((1, 2 / 27.6))
    assert '"hop" was never scored' in scores.warnings[0]
    assert "last about 2 s, and a window 2.56 s: shorten method.window_s" in scores.warnings[0]
    assert (
        evaluate(study(sit=12.8, walk=12.8, hop=2), SlidingWindow(window_s=1, shift_s=0.5), SubjectOut()).warnings == ()
    )


def test_clips_that_hold_one_window_and_a_rest():
    (warning,) = evaluate(study(sit=3.7, walk=3.7), SlidingWindow(), SubjectOut()).warnings
    assert "leave out 31%" in warning and "shorten method.window_s" in warning


def test_windows_that_skip_most_of_the_time():
    scores = evaluate(study(sit=20, walk=20), SlidingWindow(window_s=1, shift_s=4), SubjectOut())
    assert scores.metrics["unscored_share"] == approx(0.75)
    (warning,) = scores.warnings
    assert "leave out 75%" in warning and "only every 4 s: lower method.shift_s" in warning and "shorten" not in warning
    assert evaluate(study(sit=20, walk=20), SlidingWindow(window_s=1, shift_s=1), SubjectOut()).warnings == ()


def test_windows_that_a_detector_keeps_restarting():
    warning, *_ = evaluate(study(sit=20, walk=20), Clock(period_s=2), SubjectOut()).warnings
    assert "let its detector fire less often" in warning and "method." not in warning


def test_a_class_of_one_person_cannot_be_learned_from_the_others():
    recordings = [*study(sit=20, walk=20), clip("b", "run", 20)]
    (warning,) = evaluate(recordings, SlidingWindow(), SubjectOut()).warnings
    assert warning.startswith('only b performs "run"')
    assert evaluate(recordings, SlidingWindow(), Personal(0.5)).warnings == ()


def test_a_high_accuracy_that_majority_has_too():
    recordings = study(sit=128, walk=12.8)
    scores = evaluate(recordings, SlidingWindow(classifier=DummyClassifier()), SubjectOut())
    assert scores.metrics["accuracy"] == scores.metrics["chance_accuracy"] == approx(99 / 108)
    assert "no better than majority" in scores.warnings[0]


def test_the_chance_scores_are_those_of_majority():
    recordings = study(sit=60, walk=40)
    majority, other = (evaluate(recordings, method, SubjectOut()).metrics for method in (Majority(), SlidingWindow()))
    assert majority["accuracy"] == approx(0.6, abs=0.002)
    assert other["chance_live_f1"] == approx(2 * 0.6 / 1.6 / 2) == approx(majority["live_f1"], abs=0.002)


@pytest.fixture(scope="module")
def people():
    return harlab.load_dataset("sim_hasc", people=3, time_scale=0.4)[::2]


@pytest.mark.parametrize("between_samples", [0, 0.5])
def test_a_copied_stretch_is_found_although_it_was_rounded_and_moved(people, between_samples):
    assert copies_in(harlab.Dataset(people)) == ()
    source, target = people[0].signals["waist.acc"], people[2].signals["waist.acc"].copy()
    target[2003:3003] = ((1 - between_samples) * source[1000:2000] + between_samples * source[1001:2001]).round(3)
    (warning,) = copies_in(harlab.Dataset([*people[:2], replace(people[2], signals={"waist.acc": target})]))
    assert "under sim01 and sim03" in warning and "share a stretch, from about 1" in warning


def test_ones_own_copy_and_two_devices_at_rest_are_no_leak(people):
    resting = [replace(r, signals={"waist.acc": np.tile([0, 0, 1], (500, 1))}) for r in people]
    assert copies_in(harlab.Dataset([*people, people[0], *resting])) == ()


@pytest.mark.slow
def test_a_warning_reaches_the_terminal_the_json_mlflow_and_the_report(people):
    for person, recording in zip(("p1", "p2", "p3"), [*people[:2], people[0]], strict=True):
        as_csv(recording, f"study/{person}/a.csv")
        Path(f"study/{person}/a.label").write_text("".join(f"{a},{b},{c}\n" for a, b, c in recording.track()))
    command = ["run", "dataset=files", "dataset.root=study", "method=sliding_window", "parallel.n_jobs=1"]
    (run,) = cli(*command, "--json").json
    (warning,) = run["warnings"]
    assert "p1/a.csv and p3/a.csv are identical" in warning and run["folds"] == 3
    cached = cli(*command).out
    assert warning in cached and "3 folds" in cached and "chance on study" in cached
    tags = MlflowClient(f"sqlite:///{Path.cwd()}/results/mlflow.db").get_run(run["run_id"]).data.tags
    assert tags["harlab.warnings"] == warning
    assert cli("report").status == 0 and warning in Path("results/reports/report.html").read_text()


def test_more_folds_than_people_are_refused():
    done = cli("run", *SMALL, "protocol.folds=3", "parallel.n_jobs=1")
    assert done.status == 2 and "protocol.folds=3 needs as many people, but the data has 2" in done.err
    assert cli("run", *SMALL, "protocol.max_folds=3", "parallel.n_jobs=1", "--json").json[0]["folds"] == 2
