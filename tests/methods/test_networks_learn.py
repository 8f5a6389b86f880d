"""Each network learns: on simulated people whom it has not seen, it is far above chance after a short training."""

from dataclasses import replace

import pytest

from harlab.evaluation import protocols
from harlab.evaluation.evaluate import evaluate
from harlab.evaluation.protocols import Fold, Protocol
from harlab.runner.config.plan import plan
from harlab.support import memo
from harlab.testing import small_study

WINDOWS = "method.window_s=1.28 method.shift_s=0.64 method.batches=100 method.patience=10"


class LastPersonOut(Protocol):
    def split(self, recordings, method, seed):
        return [Fold(recordings[:-1], [protocols.Test(0, recordings[-1])])]


def scores(words, gestures=False):
    (job,) = plan(f"{words} method.positions=[right_wrist,right_ankle]".split()).jobs
    inertial = [(r, {s: a for s, a in r.signals.items() if s.kind in ("acc", "gyro")}) for r in small_study(gestures)]
    recordings = [replace(recording, signals=signals) for recording, signals in inertial]
    with memo.disabled():
        return evaluate(recordings, job.method(), LastPersonOut()).metrics


@pytest.mark.slow
@pytest.mark.parametrize(
    "words",
    [
        "method=causal_net method.batches=40 method.width=16",
        f"method=cnn {WINDOWS}",
        f"method=tinyhar {WINDOWS}",
        f"method=deep_conv_lstm {WINDOWS} method.classifier=harlab.learners.neural.deep_conv_lstm.DeepConvLSTM "
        "method.classifier.filters=8 method.classifier.cells=16",
        "method=minirocket method.window_s=1.28 method.shift_s=0.64 method.max_windows=150",
    ],
    ids=lambda words: words.split()[0],
)
def test_it_learns_the_activities(words):
    found = scores(words)
    assert found["live_f1"] > 0.8 > 3 * found["chance_live_f1"]


@pytest.mark.slow
def test_gesture_net_learns_the_gestures():
    found = scores("method=gesture_net method.batches=120 method.width=16", gestures=True)
    assert found["event_f1"] > 0.6 and found["live_f1"] > 0.8


@pytest.mark.parametrize("words", ["method=causal_net method.batches=40 method.width=16", f"method=cnn {WINDOWS}"])
def test_without_its_optimiser_a_network_falls_short_of_that(words, monkeypatch):
    monkeypatch.setattr("harlab.learners.neural.optimiser.Optimiser.step", lambda *given: None)
    assert scores(words)["live_f1"] < 0.6
