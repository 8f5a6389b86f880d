"""A newcomer on the benchmark. Its simulated tasks stand in for the real ones."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import cli, write

import harlab
from harlab.benchmark.definition import tasks
from harlab.benchmark.frozen_data import fingerprints_of, frozen_data
from harlab.benchmark.scores import read_scores

SIM = ["benchmark", "dataset=sim_hasc", "parallel.n_jobs=1"]
LIVE = [*SIM, "--track", "live"]
MINE = "_target_: harlab.methods.sliding_window.SlidingWindow\nwindow_s: 1.28\nshift_s: 0.64\n"


@pytest.mark.slow
def test_a_method_of_ones_own_is_run_alone_placed_and_tested_against_each_other():
    write("mine/method/quick.yaml", MINE)
    done = cli(*SIM, "method=quick", "--config-dir", "mine")
    assert done.status == 0 and "live, on 1 simulated data set: quick has" in done.out
    stored = harlab.load_results()
    assert set(stored.method) == {"quick"} and len(stored) == 4  # live, offline, few labels and turned

    tests = pd.read_csv("results/reports/benchmark/tests_live_simulated.csv").set_index("b")
    found = {s["method"]: s for s in cli(*LIVE, "method=quick", "--config-dir", "mine", "--json").json}
    assert set(tests.a) == {"quick"} and set(tests.index) == set(found) - {"quick"} >= {"majority", "multiscale"}
    assert (tests.verdict["majority"], tests.p["majority"]) == ("quick is better", pytest.approx(2**-5))
    assert (
        "too few to correct" in done.out
        and found["quick"]["cached"]
        and found["quick"]["people"].keys() == found["majority"]["people"].keys()
    )
    assert tests["a − b"]["majority"] == pytest.approx(found["quick"]["score"] - found["majority"]["score"], abs=1e-3)
    assert found["quick"]["rank"] == 1 + sum(other["score"] > found["quick"]["score"] for other in found.values())

    again = cli("run", *found["quick"]["config"].split(), "--config-dir", "mine", "--json").json
    assert [run["run_id"] for run in again] == [found["quick"]["run_id"]]


@pytest.mark.slow
def test_a_method_of_the_leaderboard_stands_beside_its_recorded_self_and_keeps_its_steps():
    found = {s["method"]: s for s in cli(*LIVE, "method=sliding_window", "--json").json}
    assert found["sliding_window (here)"]["people"] == pytest.approx(found["sliding_window"]["people"], abs=1e-3)
    words = ["method=random_forest", "method.trees=3", "augmentation=none", "--json"]
    changed = cli(*LIVE, *words).json[0]
    assert changed["method"] == "random_forest trees=3 augmentation=none"
    assert changed["steps"]["smoothing"].startswith("vote") and changed["steps"]["augmentation"] == "none"


@pytest.mark.slow
def test_a_method_that_looks_ahead_is_only_in_the_offline_track_with_its_own_smoothing():
    found = cli(*SIM, "method=sliding_window", "smoothing=viterbi", "smoothing.delay_s=1", "--json").json
    assert {score["track"] for score in found} == {"offline"} and found[0]["params"]["smoothing.delay_s"] == 1


@pytest.mark.parametrize(
    ("words", "reason"), [("method=sliding_window +method.seed=3", "frozen folds"), ("method=kinematic", "gyroscope")]
)
def test_a_method_that_cannot_have_the_frozen_folds_gets_no_score(words, reason):
    done = cli(*LIVE, *words.split())
    assert done.status == 2 and reason in done.err


@pytest.mark.slow
def test_a_task_whose_people_a_start_model_knows_is_left_out_with_that_reason():
    cli("train", "dataset=sim_hasc", "method=causal_net", "method.batches=2", "--out", "knows.harlab")
    done = cli(*LIVE, "method=causal_net", "method.start_model=knows.harlab")
    assert done.status == 2 and re.search("Left out: causal_net .* on sim_hasc. .* has learned from", done.err)


def test_without_data_it_says_what_is_missing():
    done = cli("benchmark", "method=majority", "--track", "transfer")
    assert done.status == 2
    assert ': hasc, hapt, wisdm_watch, selfback, motionsense, usc_had. "harlab data fetch' in done.err


@pytest.mark.slow
def test_recorded_scores_join_a_file_that_prints_and_verifies():
    for window_s in (1, 1, 2):
        assert (
            cli(*LIVE, "method=sliding_window", f"method.window_s={window_s}", "--record", "--scores", "s").status == 0
        )
    assert len(read_scores(Path("s"))) == len(read_scores()) + 2
    write("mine/method/quick.yaml", MINE)
    words = ["method=quick", "--config-dir", "mine", "--record", "--scores", "s"]
    cli(*SIM, "--track", "live,turned", *words)
    write("mine/method/quick.yaml", MINE.replace("1.28", "2"))
    assert "1 replaced another figure. Record the method's other 1 task again" in cli(*LIVE, *words).err
    done = cli(*LIVE, "--verify", "--scores", "s", "method=quick,majority")
    assert done.status == 0 and "Left out: quick" in done.err
    assert "sliding_window window_s=2" in cli(*LIVE, "--scores", "s").out
    assert cli(*LIVE, "--verify", "--scores", "s", "method=sliding_window window_s=2").status == 0


@pytest.mark.slow
def test_another_programs_file_is_placed_in_its_track_only_on_the_frozen_data():
    cli("data", "export", "dataset=sim_hasc", "protocol.folds=3", "--out", "out")
    folds = pd.read_csv("out/folds.csv").groupby("fold").subject.unique().map(sorted).tolist()
    assert folds == frozen_data(next(task for task in tasks() if task.name == "sim_hasc")).folds
    pd.read_csv("out/labels.csv").drop(columns="subject").to_csv("truth.csv", index=False)

    cli("score", "truth.csv", "dataset=sim_hasc", "dataset.people=2", "parallel.n_jobs=1")
    done = cli(*SIM, "method=truth")
    assert done.status == 2 and "scored on other data" in done.err

    cli("score", "truth.csv", "dataset=sim_hasc", "parallel.n_jobs=1")
    first = cli(*SIM, "method=outside/truth", "--json").json[0]
    assert (first["method"], first["track"], first["rank"]) == ("outside/truth", "offline", 1) and first["score"] > 0.99
    assert "cannot vouch" in cli(*SIM, "method=truth").out
    assert "column emitted_s" in cli(*LIVE, "method=truth").err

    early = pd.read_csv("truth.csv").eval("emitted_s = start_s")
    early.to_csv("early.csv", index=False)
    early.assign(label="walk").to_csv("worse.csv", index=False)
    for file in ("early.csv", "worse.csv", "early.csv"):  # a change, which is then undone
        cli("score", file, "--name", "truth", "dataset=sim_hasc", "parallel.n_jobs=1")
    assert cli(*LIVE, "method=truth", "--record", "--scores", "s", "--json").json[0]["score"] > 0.99
    assert "emitted before" in cli(*LIVE, "--scores", "s").out
    assert "Another program" in cli(*LIVE, "--scores", "s", "--verify", "method=outside/truth").err


def changed(recording, change):
    return replace(recording, signals={sensor: change(array.copy()) for sensor, array in recording.signals.items()})


def nudged(array):
    array[1000, 1] += 0.05
    return array


@pytest.mark.parametrize(
    ("change", "difference"),
    [
        (
            lambda r: [
                changed(r, lambda a: np.nextafter(a, a + np.random.default_rng(0).normal(size=a.shape), dtype="f4"))
            ],
            "",
        ),
        (lambda r: [changed(r, nudged)], "the samples are others for 1 person"),
        (lambda r: [changed(r, lambda a: a[:, ::-1])], "the samples are others"),
        (lambda r: [changed(r, lambda a: a[::-1])], "the samples are others"),
        (lambda r: [replace(r, tracks={"activity": r.track()[1:]})], "the recordings or labels are others"),
        (lambda r: [], "the recordings or labels are others"),
        (lambda r: [r, replace(r, subject="zoe")], "it also has 1 person (zoe)"),
    ],
)
def test_a_fingerprint_forgives_rounding_and_nothing_else(change, difference):
    first, *rest = harlab.load_dataset("sim_hasc")
    frozen = frozen_data(next(task for task in tasks() if task.name == "sim_hasc"))
    found = frozen.differences(fingerprints_of(harlab.Dataset([*change(first), *rest])))
    assert found.startswith(difference) and bool(found) == bool(difference)


@pytest.mark.slow
def test_a_copy_that_differs_is_named_and_not_mixed_in(shared):
    for path in (shared / "hasc").rglob("*.*"):
        if "person107" not in path.parts:
            write("data" / path.relative_to(shared), path.read_bytes())
    done = cli(
        "benchmark", "method=majority", "dataset=hasc,sim_hasc", "--track", "live", "--json", "parallel.n_jobs=1"
    )
    assert "Your copy is not the frozen one" in done.err and "it lacks 1 person (person107)" in done.err
    assert done.status == 0 and {score["task"] for score in done.json} == {"sim_hasc"}
    assert [cli("benchmark", "--verify", *named).status for named in ([], ["dataset=hasc,sim_hasc"])] == [2, 2]
