from dataclasses import replace

import numpy as np
import pytest
from helpers import blank, track

from harlab.datasets.simulator import simulate
from harlab.decisions import Decisions
from harlab.errors import InputError
from harlab.evaluation.metrics.scores import score
from harlab.evaluation.metrics.tally import Outcome
from harlab.methods.gesture_net import GestureNet
from harlab.methods.gesture_net.method import Announcer
from harlab.methods.single_activities import plain_activities
from harlab.pipeline.augmentation import RandomAugmentation
from harlab.pipeline.gesture_scenes import PLAIN, Clip, Scenes
from harlab.pipeline.training_data import NO_CLASS
from harlab.recording import GESTURE
from harlab.tracks import events, labels_at


@pytest.fixture(scope="module")
def people():
    script = [
        {"activity": name, "duration_s": 20, "gestures": ["chop", "clockwise"], "repeats": 5}
        for name in ("stand", "walk")
    ]
    return simulate({"right_wrist": ["acc"], "right_ankle": ["acc"]}, 20, [{"people": 3, "script": script}], uneven=0)


@pytest.mark.slow
def test_it_finds_a_strangers_gestures_during_an_activity_in_which_it_has_seen_none(people):
    net, stranger = GestureNet(batches=80, width=24).fit(people[:2]), people[2]
    scores = score([Outcome(stranger, net.predict(stranger.unlabelled()))], net.tracks, 1)
    while_walking = scores.tables["pairs"].query("activity == 'walk' and kind == 'gesture'")
    assert while_walking.f1.mean() > 0.7 and scores.metrics["live_f1"] > 0.9


def test_it_learns_nothing_from_gestures_that_are_made_during_other_activities(people):
    recording = people[0]
    times_s = (np.arange(recording.signals.length) + 0.5) / recording.rate_hz
    combined = (labels_at(recording.track(), times_s) == "walk") & (
        labels_at(plain_activities(recording), times_s) == ""
    )
    arm = np.where(combined[:, None], 5.0, recording.signals["right_wrist.acc"])
    spoiled = replace(recording, signals={**recording.signals, recording.sensors[0]: arm})
    one, other = (GestureNet(batches=2, width=4).fit([r]).convolutions_.head for r in (recording, spoiled))
    assert combined.mean() > 0.05 and np.array_equal(one, other)


def test_either_track_alone_will_do(people):
    recording = people[0]
    for tracks in ({GESTURE: events(recording.track(GESTURE))}, {"activity": recording.track()}):
        net = GestureNet(batches=1, width=4).fit([replace(recording, tracks=tracks)])
        assert set(net.predict(recording).track) == set(tracks)
    with pytest.raises(InputError, match="base_activity"):
        GestureNet(base_activity="sit").fit([recording])


def test_a_scene_names_a_gesture_where_its_signal_lies():
    """Only the gesture moves the arm."""
    rest = np.tile([0, 0, 1.0], (100, 1, 1))
    shaken = rest[:50] * (2 + (-1.0) ** (np.arange(50) // 3))[:, None, None]
    ticks, codes, over = Scenes([Clip(shaken, 0, 50, 1)], [[rest]], 25, RandomAugmentation()).draw(
        5000, np.random.default_rng(0)
    )
    moved = np.abs(np.linalg.norm(ticks, axis=1) - 1) > 1e-3
    assert not moved[codes == PLAIN].any() and moved[(codes == 1) & ~over].mean() > 0.95
    assert set(codes) == {NO_CLASS, PLAIN, 1} and np.mean(codes[over] == 1) > 0.9


def test_a_gesture_is_said_once_and_a_flicker_is_not():
    over = np.repeat([0, 1, 0, 1, 0.2, 1, 0, 1.0], [5, 2, 5, 6, 3, 6, 3, 6])
    shares = np.repeat(np.eye(3)[1:], [28, 8], axis=0)
    codes, confidence = Announcer(0.3, 0.1)(shares, over)
    assert [(step, code) for step, code in enumerate(codes) if code] == [(14, 1), (32, 2)] and confidence[14] > 0.9


def test_the_delay_and_the_false_events_per_hour():
    made = track((0, 10, "none"), (10, 12, "a"), (12, 20, "none"), (20, 22, "a"), (22, 36, "none"))
    said = Decisions(*[[11, 12, 22.5, 23, 30, 31, 38]] * 3, ["a", "none"] * 3 + ["a"], track=GESTURE)
    metrics = score([Outcome(replace(blank(40), tracks={GESTURE: made}), said)], [GESTURE], 1).metrics
    assert (metrics["event_delay_mean_ms"], metrics["false_events_per_hour"]) == pytest.approx((1750, 100))
