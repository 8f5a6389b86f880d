"""Floors under the scores on real recordings. None compares a paper's method with its baseline: that is a verdict."""

import pytest

from harlab.evaluation.evaluate import evaluate
from harlab.evaluation.protocols import Personal, Remembered, SubjectOut
from harlab.methods.ameva import Ameva
from harlab.methods.combined_activity import CombinedActivity, CombinedDTW, CombinedSVM
from harlab.methods.gesture_forest import GestureForest
from harlab.methods.gesture_spotting import GestureSpotting
from harlab.methods.kinematic import Kinematic
from harlab.methods.labeling import AlignedLabeling, Labeling
from harlab.methods.multiscale import Multiscale
from harlab.methods.response_time import ResponseTime
from harlab.methods.sliding_window import SlidingWindow

pytestmark = pytest.mark.slow


def test_few_false_gestures_in_real_walking_and_running(real):
    plain = [r for r in real("dsads") if r.track()[0].label in ("walk", "run")]
    assert (
        evaluate(plain, CombinedActivity(), Personal()).tables["false_gestures"].false_gesture_filtered_rate.max()
        <= 0.01
    )


@pytest.mark.parametrize(
    ("name", "method", "protocol", "metric", "least"),
    [
        ("hasc", SlidingWindow(), SubjectOut(), "live_f1", 0.42),
        ("hasc", ResponseTime(), SubjectOut(), "change_f1", 0.5),
        ("dsads", Kinematic(), SubjectOut(), "accuracy", 0.55),
        ("dsads_gestures", CombinedActivity(), Personal(), "event_f1", 0.65),
        ("dsads_gestures", CombinedSVM(), Personal(), "event_f1", 0.65),
        ("dsads_gestures", CombinedDTW(), Personal(), "event_f1", 0.65),
        ("hasc", Ameva(), SubjectOut(), "f1", 0.65),
        ("hasc", Multiscale(), SubjectOut(), "live_f1", 0.85),
        ("dsads_gestures", GestureSpotting(), Personal(), "event_f1", 0.88),
        ("actrectut_gesture", GestureSpotting(), Personal(), "event_f1", 0.8),
        ("actrectut_gesture", GestureForest(), SubjectOut(), "event_f1", 0.6),
        ("hasc", Labeling(), Remembered(), "f1", 0.6),
        ("hasc", AlignedLabeling(), Remembered(), "f1", 0.95),
        ("hasc", AlignedLabeling(), Remembered(0.2), "f1", 0.85),
        ("actrectut_walk", AlignedLabeling(), Remembered(), "f1", 0.85),
    ],
    ids=str,
)
def test_scores(real, name, method, protocol, metric, least):
    assert evaluate(real(name), method, protocol).metrics[metric] >= least
