"""smoothing=… and augmentation=… from the command line to the store, a comparison and a model."""

import io
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import SMALL, as_csv, cli, write
from sklearn.base import clone

import harlab
from harlab.methods.forest import RandomForest
from harlab.methods.majority import Majority
from harlab.pipeline import Vote
from harlab.runner.config.plan import plan
from harlab.testing import check_method, small_study

DATA = ["dataset=sim_hasc", *SMALL, "dataset.rate_hz=25", "parallel.n_jobs=1"]
FOREST = [*DATA, "method=random_forest", "method.trees=5", "method.shift_s=0.32"]
OWN = """
import numpy as np
from harlab.methods.majority import Majority
from harlab.pipeline import Augmentation, Smoother

class Stubborn(Smoother):
    def start(self, classes):
        return lambda probabilities, times_s: np.zeros(len(times_s), int)

class Broken(Smoother):
    def start(self, classes):
        return lambda probabilities, times_s: probabilities

class Peeking(Smoother):
    def start(self, classes):
        return lambda probabilities, times_s: np.roll(probabilities.argmax(axis=1), -1)

class InPlace(Augmentation):
    def copies_of(self, recording, seed, mounted):
        for samples in recording.signals.values():
            samples += np.random.default_rng(seed).normal(0, 1, samples.shape)
        return [recording]

class Clashing(Majority):
    smoothing: float = 0.5
"""


@pytest.fixture
def own():
    write("own/own_steps.py", OWN)
    for group, name in (
        ("smoothing", "Stubborn"),
        ("smoothing", "Broken"),
        ("smoothing", "Peeking"),
        ("augmentation", "InPlace"),
        ("method", "Clashing"),
    ):
        write(f"own/{group}/{name.lower()}.yaml", f"_target_: own_steps.{name}")
    return ["--config-dir", "own"]


def test_a_sweep_over_smoothing_fits_each_fold_once_and_stores_the_same_probabilities(monkeypatch):
    fits, learn = [], RandomForest.learn
    monkeypatch.setattr(RandomForest, "learn", lambda self, recordings: fits.append(learn(self, recordings)))
    asked, decider = [], RandomForest.decider
    monkeypatch.setattr(RandomForest, "decider", lambda self: asked.append(None) or decider(self))
    done = cli("run", *FOREST, "smoothing=default,none,vote,hysteresis,viterbi", "--json")
    runs = {run["params"]["smoothing"]: run for run in done.json}
    assert len(fits) == 2 and len(asked) == 4 + len(runs)  # once for each recording, and for each run's costs
    assert runs["default"]["metrics"] == runs["none"]["metrics"]
    switches = {name: run["metrics"]["false_switches_per_min"] for name, run in runs.items()}
    assert max(switches["vote"], switches["hysteresis"], switches["viterbi"]) < switches["none"]
    assert [name for name, run in runs.items() if run["offline"]] == ["viterbi"]
    assert not {"response_time_mean_ms", "failure_rate", "settled_time_mean_ms"} & set(runs["viterbi"]["metrics"])

    plain, voted = (harlab.load_run(runs[name]["run_id"]) for name in ("none", "vote"))
    assert voted.steps == {"preprocessing": "none", "augmentation": "none", "smoothing": "vote (window_s=2)"}
    pd.testing.assert_frame_equal(plain.probabilities, voted.probabilities)
    assert plain.probabilities.idxmax(axis=1).tolist() == plain.decisions.label.tolist()
    np.testing.assert_allclose(plain.probabilities.sum(axis=1), 1, atol=0.002)

    for name in ("hysteresis", "viterbi"):
        (alone,) = cli("run", *FOREST, f"smoothing={name}", "--force", "--json").json
        assert alone["metrics"] == runs[name]["metrics"]
    assert cli("rerun", alone["run_id"], "parallel.n_jobs=1").status == 0
    assert "smoothing=viterbi" in cli("runs", "--best").out
    assert len(harlab.load_results("smoothing=vote")) == 1


@pytest.mark.slow
def test_the_steps_are_printed_and_an_offline_row_is_marked_in_a_comparison():
    done = cli("run", *FOREST, "augmentation=rotation", "dataset.resample_hz=20")
    assert "preprocessing: resampled to 20 Hz\naugmentation: rotation\nsmoothing: none\n" in done.out
    done = cli("compare", *FOREST, "smoothing=none,viterbi")
    assert "random_forest (offline) smoothing=viterbi" in done.out and "Rows marked offline look ahead" in done.out
    assert list(pd.read_csv("results/reports/comparison/steps.csv").columns) == ["method", "smoothing"]
    shutil.rmtree("results/reports/comparison")  # so that only the report's own table can hold the mark
    assert cli("report").status == 0
    page = Path("results/reports/report.html").read_text()
    assert ">random_forest (offline)<" in page and "offline: the smoothing looks ahead" in page


def test_a_step_is_tuned_like_any_parameter():
    nested = [*FOREST, "dataset.people=3", "protocol=nested", "protocol.inner_folds=2"]
    (run,) = cli("run", *nested, "protocol.grid={smoothing:[none,vote],augmentation:[none,rotation]}", "--json").json
    chosen = harlab.load_run(run["run_id"]).table("chosen")
    assert set(chosen.smoothing) <= {"none", "vote"} and set(chosen.augmentation) <= {"none", "rotation"}
    (job,) = plan([*nested, "smoothing=vote", "search=random", "smoothing.window_s=interval(1,4)"]).jobs
    assert len({candidate.smoothing.window_s for candidate in job.protocol().candidates(job.method())}) > 10
    assert "mixes live and offline" in cli("run", *nested, "protocol.grid={smoothing:[vote,viterbi]}").err


def test_a_smoother_of_ones_own_runs_fails_alone_and_is_kept_in_a_model(own):
    runs = cli("run", *FOREST, *own, "smoothing=stubborn,broken,none", "--json").json
    assert [run["status"] for run in runs] == ["finished", "failed", "finished"]
    assert runs[0]["steps"]["smoothing"] == "Stubborn" and runs[0]["metrics"]["false_switches_per_min"] == 0
    assert "Broken must give one column's number" in runs[1]["reason"]
    assert "smoothing: Stubborn" in cli("train", *FOREST, *own, "smoothing=stubborn", "--out", "model").out
    assert len(set(harlab.load_model("model", ["own_steps"]).predict(harlab.load_dataset("sim_hasc")[0]).label)) == 1


def test_a_smoother_that_looks_ahead_without_saying_so_fails(own):
    assert "If it looks ahead, give it offline = True" in cli("run", *FOREST, *own, "smoothing=peeking").err


def test_an_augmentation_that_writes_into_its_recording_spoils_no_other_run(own):
    _, after = cli("run", *FOREST, *own, "augmentation=inplace,none", "--json").json
    (alone,) = cli("run", *FOREST, "augmentation=none", "--force", "--json").json
    assert after["metrics"] == alone["metrics"]


def test_a_grid_takes_a_step_of_ones_own(own):
    words = [*FOREST, *own, "dataset.people=3", "protocol=nested", "protocol.grid={smoothing:[stubborn,none]}"]
    (run,) = cli("run", *words, "--json").json
    assert run["steps"]["smoothing"] == "none" and "own_steps.Stubborn" in str(run["params"]["protocol.grid.smoothing"])


def test_a_step_that_cannot_apply_is_never_dropped_in_silence(own):
    default, chosen = cli("run", *DATA, *own, "method=clashing", "smoothing=default,vote", "--json").json
    assert default["status"] == "finished" and "has a parameter of that name itself" in chosen["reason"]
    assert "labeling is no recogniser" in cli("run", *DATA, "method=labeling", "augmentation=full").err
    assert 'Did you mean "viterbi"' in cli("run", "smoothing=vitterbi").err


def test_a_recogniser_with_its_own_constructor_keeps_its_steps_when_cloned():
    class Plain(Majority):
        def __init__(self, seed=0):
            self.seed = seed

    method = Plain()
    method.smoothing = Vote(window_s=3)
    assert clone(method).fit(small_study()).applied_steps()["smoothing"] == "vote (window_s=3)"


@pytest.mark.slow
@pytest.mark.parametrize("smoothing", ["none", "vote", "hysteresis", "viterbi"])
@pytest.mark.parametrize("name", ["random_forest", "response_time", "combined_activity"])
def test_every_smoother_keeps_the_contract(name, smoothing):
    (job,) = plan([f"method={name}", f"smoothing={smoothing}", *["method.trees=5"] * (name == "random_forest")]).jobs
    check_method(job.method())


def test_predict_looks_ahead_and_gives_probabilities():
    recording = harlab.load_dataset("sim_hasc", people=3, rate_hz=25)[-1]
    as_csv(recording, "day.csv")
    for smoothing in ("none", "viterbi"):
        harlab.train([*FOREST, f"smoothing={smoothing}"]).save(smoothing)

    def rows(*words):
        return pd.read_csv(io.StringIO(cli("predict", *words).out))

    live, offline = rows("none", "day.csv"), rows("none", "day.csv", "--offline")
    assert len(offline) < len(live) and offline.start_s[0] == 0 < live.start_s[0]
    pd.testing.assert_frame_equal(offline, rows("viterbi", "day.csv"))
    every = rows("none", "day.csv", "--probabilities").set_index("label").filter(like="p_")
    assert every.idxmax(axis=1).str.removeprefix("p_").tolist() == every.index.tolist() and len(every) > len(live)

    model = harlab.load_model("viterbi")
    assert model.steps["smoothing"].endswith("offline")
    assert (
        model.predict(recording).label.tolist()
        == harlab.load_model("none").predict(recording, offline=True).label.tolist()
    )
    with pytest.raises(harlab.InputError, match="cannot run live"):
        model.stream()
