"""The scores that the manual rests on. A change that loses one of them fails here."""

import pytest

from harlab.evaluation.evaluate import evaluate
from harlab.evaluation.protocols import Personal, Remembered, SubjectOut, WindowKFold
from harlab.methods.ameva import Ameva
from harlab.methods.combined_activity import CombinedActivity, CombinedSVM
from harlab.methods.gesture_spotting import GestureSpotting
from harlab.methods.kinematic import Kinematic
from harlab.methods.labeling import AlignedLabeling, Labeling
from harlab.methods.multiscale import Multiscale
from harlab.methods.response_time import ResponseTime
from harlab.methods.sliding_window import SlidingWindow


def test_response_time_is_sooner_at_about_the_same_recall(real):
    new, old = (evaluate(real("hasc"), method, SubjectOut()).metrics for method in (ResponseTime(), SlidingWindow()))
    assert new["response_time_mean_ms"] <= 0.85 * old["response_time_mean_ms"]
    assert new["live_recall"] >= old["live_recall"] - 0.03


def test_kinematic_is_accurate_only_under_the_papers_protocol(real):
    seen, unseen = (
        evaluate(real("dsads"), Kinematic(), protocol).metrics["accuracy"] for protocol in (WindowKFold(), SubjectOut())
    )
    assert seen >= 0.92
    assert 0.55 < unseen < 0.8


def test_combined_activity_beats_the_svm(real):
    scores, svm = (
        evaluate(real("dsads_gestures"), method, Personal()) for method in (CombinedActivity(), CombinedSVM())
    )
    assert scores.metrics["event_recall"] >= 0.6
    assert scores.metrics["event_f1"] >= svm.metrics["event_f1"] + 0.1


def test_few_false_gestures_in_real_walking_and_running(real):
    plain = [r for r in real("dsads") if r.track()[0].label in ("walk", "run")]
    assert (
        evaluate(plain, CombinedActivity(), Personal()).tables["false_gestures"].false_gesture_filtered_rate.max()
        <= 0.01
    )


@pytest.mark.parametrize(
    ("name", "method", "protocol", "metric", "least"),
    [
        ("hasc", Ameva(), SubjectOut(), "f1", 0.65),
        ("hasc", Multiscale(), SubjectOut(), "live_f1", 0.85),
        ("dsads_gestures", GestureSpotting(), Personal(), "event_f1", 0.88),
        ("actrectut_gesture", GestureSpotting(), Personal(), "event_f1", 0.8),
        ("hasc", Labeling(), Remembered(), "f1", 0.6),
        ("hasc", AlignedLabeling(), Remembered(), "f1", 0.95),
        ("hasc", AlignedLabeling(), Remembered(0.2), "f1", 0.85),
        ("actrectut_walk", AlignedLabeling(), Remembered(), "f1", 0.85),
    ],
    ids=str,
)
def test_scores(real, name, method, protocol, metric, least):
    assert evaluate(real(name), method, protocol).metrics[metric] >= least
