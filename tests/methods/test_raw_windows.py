import itertools
import re
import sys
from dataclasses import replace

import numpy as np
import pytest
import torch
from helpers import SMALL, as_csv, blank, cli, printed_without, track, write
from mlflow import MlflowClient
from torch import nn

import harlab
from harlab.errors import InputError
from harlab.learners.neural.budget import Budget
from harlab.learners.neural.device import device_named, repeatable
from harlab.learners.neural.windows import WindowTraining, asker
from harlab.methods.raw_windows import Blueprint, RawWindows
from harlab.pipeline.augmentation import NoAugmentation, RandomAugmentation
from harlab.pipeline.preprocessing import Subsampled
from harlab.pipeline.training_data import NO_CLASS, TrainingData, classes_of, hold_out
from harlab.runner.config.plan import plan
from harlab.testing import check_method

MODULE = """
from torch import nn

class Net(nn.Module):
    def __init__(self, in_channels, num_classes, width=4):
        super().__init__()
        self.features, self.head = nn.Conv1d(in_channels, width, 3), nn.Linear(width, num_classes)

    def forward(self, windows):
        return self.head(self.features(windows).abs().mean(-1))
"""
LAYERS = """
defaults: [raw_windows, _self_]
batches: 3
classifier:
  _target_: torch.nn.Sequential
  _args_:
    - {_target_: torch.nn.Flatten}
    - {_target_: torch.nn.LazyLinear, out_features: classes}
"""
QUICK = {"window_s": 1, "shift_s": 0.5, "batch_size": 16}


class Small(nn.Module):
    def __init__(self, channels, classes, outputs=None):
        super().__init__()
        self.features, self.head = nn.Conv1d(channels, 16, 3), nn.Linear(16, outputs or classes)

    def forward(self, windows):
        return self.head(self.features(windows).abs().mean(-1))


@pytest.fixture(scope="module")
def people():
    return harlab.load_dataset("sim_hasc", people=4, time_scale=0.3)


def test_windows_hold_the_samples_their_label_and_their_person():
    ramp = np.arange(120.0).reshape(40, 3)
    one = replace(blank(4, (0, 1.9, "sit"), (1.9, 3, "walk")), signals={"waist.acc": ramp, "waist.gyro": -ramp})
    X, y, groups = harlab.windows([one, replace(one, subject="b")], window_s=1, shift_s=0.5)
    assert X.shape == (10, 6, 10) and X.dtype == np.float32 and X.flags.c_contiguous
    assert np.array_equal(X[1], np.c_[ramp, -ramp][5:15].T)
    assert y.tolist() == ["sit", "sit", "sit", "walk", "walk"] * 2 and groups.tolist() == ["a"] * 5 + ["b"] * 5
    assert np.array_equal(harlab.windows([one], 1, 0.5, ["waist.gyro"]).X, X[:5, 3:])
    for arguments, message in [((9, 1), "Shorten"), ((1, 0), "shift_s"), ((1, 1, ["waist.ac"]), "waist.acc")]:
        with pytest.raises(InputError, match=message):
            harlab.windows([one], *arguments)


def test_a_module_from_a_config_runs_logs_its_curve_and_is_saved(monkeypatch):
    monkeypatch.setattr("sys.path", list(sys.path))
    write("mine/nets.py", MODULE)
    words = ["-cd", "mine", *SMALL, "method=raw_windows", "method.classifier=nets.Net", "method.batches=3"]
    (run,) = cli("run", *words, "method.classifier.width=6", "parallel.n_jobs=1", "--json").json
    history = MlflowClient("sqlite:///results/mlflow.db").get_metric_history(run["run_id"], "curve.training_loss")
    assert sorted(point.step for point in history) == [1, 2, 3]
    assert set(harlab.load_run(run["run_id"]).table("learning_curve").fold) == {0, 1}
    assert not [name for name in harlab.load_results().columns if "curve" in name]

    assert cli("train", *words, "method.classifier.width=6", "--out", "net").status == 0
    assert harlab.load_model("net", ["nets"]).recogniser.weights_["features.bias"].shape == (6,)
    with pytest.raises(InputError, match="--config-dir"):
        harlab.load_model("net")
    assert "method.classifier.width" in cli("run", *words, "method.classifier.widht=6").err


@pytest.mark.parametrize(
    "words", ["method=layers", "method=raw_windows method.classifier=aeon.classification.DummyClassifier"]
)
def test_a_classifier_from_a_config_alone_keeps_the_contract_and_survives_a_file(words, people):
    write("mine/method/layers.yaml", LAYERS)
    method = plan([*words.split(), "method.max_windows=40", "method.shift_s=2"], "mine").jobs[0].method()
    check_method(method, people[:3])
    harlab.Model(method.fit(people[:1])).save("model")
    assert list(harlab.load_model("model").predict(people[-1])) == list(method.predict(people[-1]))


def test_it_stops_early_and_keeps_the_weights_that_did_best_on_the_held_out_people():
    """After 30 batches the training labels turn wrong. The first check, at 20, stays the best."""
    codes, sizes, batches = np.arange(16) % 2, {"channels": 1, "samples": 8, "classes": 2}, itertools.count()
    windows = (np.random.default_rng(0).normal(size=(16, 1, 8)) * (0.1 + 3 * codes[:, None, None])).astype(np.float32)
    with repeatable(0):
        training = WindowTraining(Blueprint(Small), sizes, Budget(200, 6, 0, 0.05, "adam", "cpu"))
        training.until_no_better(lambda: (windows, codes if next(batches) < 30 else 1 - codes), (windows, codes))
    assert training.done == (1 + 6) * 20 and training.curve[-1]["held_out_f1"] < 0.3
    assert asker(Blueprint(Small), sizes, training.weights(), "cpu")(windows).argmax(axis=1).tolist() == codes.tolist()


def test_with_a_high_limit_it_trains_until_it_stops_improving_and_says_if_it_never_did(people):
    def fitted(patience):
        return RawWindows(classifier=Small, batches=60, check_every=2, patience=patience, **QUICK).fit(people)

    stopped, cut_short = fitted(2), fitted(30)
    scores = [point["held_out_f1"] for point in stopped.curve_]
    assert [point["batch"] for point in stopped.curve_] == list(range(2, 2 * len(scores) + 1, 2))
    assert len(scores) < 30 and np.argmax(scores) == len(scores) - 3 and stopped.remarks() == []
    assert "reached the limit of method.batches=60" in cut_short.remarks()[0]


def test_the_held_out_people_set_neither_the_scale_nor_the_weights(people):
    learners, held_out = hold_out(people, seed=0)
    assert len({r.subject for r in held_out}) == 1 and not {r.subject for r in learners} & {held_out[0].subject}
    loud = [replace(r, signals={s: 9 * a for s, a in r.signals.items()}) for r in held_out]
    one, other = (RawWindows(classifier=Small, batches=1, **QUICK).fit(learners + own) for own in (held_out, loud))
    assert np.array_equal(one.scale_, other.scale_)
    assert np.array_equal(one.weights_["head.weight"], other.weights_["head.weight"])
    assert one.curve_[0]["held_out_loss"] != other.curve_[0]["held_out_loss"]


def test_nobody_is_held_out_whom_a_class_needs():
    both = [blank(9, (0, 9, "sit"), subject="a"), blank(9, (0, 9, "run"), subject="b")]
    assert hold_out(both, seed=0)[1] == []


@pytest.mark.parametrize("vary", [False, True])
def test_a_practice_excerpt_keeps_each_tick_with_its_label(vary):
    """The pressure is the label's code, and no variation changes it."""
    codes = np.repeat([0, NO_CLASS, 1, 2], 100)
    signals = {"waist.acc": np.tile([0, 0, 1.0], (400, 1)), "waist.pressure": codes[:, None]}
    recording = harlab.Recording("a", "a", 10, signals, {"activity": track((0, 10, "a"), (20, 30, "b"), (30, 40, "c"))})
    practice = TrainingData(
        [recording],
        Subsampled(recording.sensors, 10, 50),
        classes_of([recording]),
        RandomAugmentation() if vary else NoAugmentation(),
    )
    ticks, drawn = practice.draw(200, 128, np.random.default_rng(0))
    between = ticks[..., 3] != np.rint(ticks[..., 3])
    assert between.mean() < 0.02 and np.mean(ticks[..., 3][~between] == drawn[~between]) > 0.999
    assert np.linalg.norm(ticks[..., :3], axis=-1) == pytest.approx(1, abs=1e-4)
    assert set(drawn.ravel()) == {NO_CLASS, 0, 1, 2} and (ticks[:, 0, 2] < 0.999).any() == vary


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"classifier": Blueprint(Small, {"outputs": 2})}, r"one score per class, here \(2, 6\). It gives \(2, 2\)"),
        ({"classifier": Blueprint(Small, {"depth": 2})}, "depth"),
        ({"classifier": Small(3, 6)}, "built already"),
        ({"device": "cuda:7"}, "Choose from: auto, cpu"),
    ],
)
def test_a_network_that_cannot_work_is_named(parameters, message, people):
    with pytest.raises(InputError, match=message):
        RawWindows(batches=1, **parameters).fit(people)


def test_a_gpu_is_taken_where_there_is_one(monkeypatch):
    for name, value in {"is_available": True, "current_accelerator": torch.device("cuda"), "device_count": 2}.items():
        monkeypatch.setattr(torch.accelerator, name, lambda value=value: value)
    assert [str(device_named(name)) for name in ("auto", "cuda:1", "cpu")] == ["cuda", "cuda:1", "cpu"]


WITHOUT_EXTRAS = """
import harlab, harlab.cli
for line in open("commands"):
    sys.stderr = sys.stdout
    print("status", harlab.cli.main(line.split()))
"""


@pytest.mark.slow
def test_without_an_extra_the_message_names_it_and_the_rest_works(people):
    harlab.Model(RawWindows(batches=1, **QUICK).fit(people[:1])).save("model")
    as_csv(people[0], "day.csv")
    expected = {
        "run method=causal_net": ("[torch]", 2),
        "run method=minirocket": ("[aeon]", 2),
        "run method=raw_windows method.classifier=torch.nn.Linear": ("[torch]", 2),
        "run method=raw_windows method.classifier=aeon.classification.DummyClassifier": ("[aeon]", 2),
        "predict model day.csv": ("[torch]", 2),
        "methods tinyhar": ("Zhou", 0),
        f"train {' '.join(SMALL)} method=majority --out chance": ("Wrote", 0),
    }
    write("commands", "\n".join(expected))
    answers = re.findall(r"(?s)(.*?)status (\d)", printed_without(["torch", "aeon", "onnx"], WITHOUT_EXTRAS))
    for (text, status), (word, wanted) in zip(answers, expected.values(), strict=True):
        assert word in text and int(status) == wanted, text


def test_minirockets_features_are_aeons_own():
    from aeon.transformations.collection.convolution_based import MiniRocket

    from harlab.learners.rocket import features

    windows = np.random.default_rng(0).normal(size=(8, 6, 50)).astype(np.float32).cumsum(axis=-1)
    rocket = MiniRocket(random_state=0).fit(windows[:4])
    ours, theirs = features(rocket, windows[4:]), rocket.transform(windows[4:])
    assert ours.shape == (4, 9996) and np.mean(ours == theirs) > 0.9999  # aeon's compiler may reorder its sums
