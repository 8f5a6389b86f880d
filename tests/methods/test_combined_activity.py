from dataclasses import replace

import numpy as np
import pytest

from harlab import tracks
from harlab.evaluation.evaluate import evaluate
from harlab.evaluation.protocols import SubjectOut
from harlab.methods.combined_activity import CombinedActivity, CombinedSVM
from harlab.methods.combined_activity.integration import count_votes, elect, integrate_local
from harlab.methods.combined_activity.motion import MotionFeatures
from harlab.methods.combined_activity.parts import Guess
from harlab.methods.gesture_spotting import GestureSpotting
from harlab.recording import Recording, Sensor
from harlab.testing import small_study


def test_the_vote_of_section_3_4():
    ballots = [Guess("walk", 0.7), Guess("walk", 0.8), Guess("run", 0.4), Guess("walk", 0.4)]
    assert count_votes(ballots) == pytest.approx({"walk": 1.9, "run": 0.4})
    assert elect(ballots).label == "walk"
    assert elect([]) is None


def test_simultaneous_local_activities_and_rules():
    both = {"left": Guess("strap", 0.6), "right": Guess("phone", 0.9)}
    assert [g.label for g in integrate_local(both, {}, simultaneous=True)] == ["phone", "strap"]
    assert [g.label for g in integrate_local(both, {}, simultaneous=False)] == ["phone"]
    rules = {"fold": {"left": "fold", "right": "fold"}}
    assert integrate_local({"left": Guess("fold", 0.6), "right": Guess("fold", 0.9)}, rules, True) == [
        Guess("fold", 0.6)
    ]
    assert integrate_local({"left": Guess("fold", 0.6)}, rules, True) == []


@pytest.mark.parametrize(("leg_swing_g", "moving_steps"), [(0, 6), (1, 0)])
def test_the_tube_widens_with_the_legs_and_holds_for_a_quarter_second(leg_swing_g, moving_steps):
    wrist, ankle = np.tile([0, 0, 1.0], (2, 200, 1))
    wrist[100, 0] = 0.5
    ankle[:, 2] += leg_swing_g * np.sin(np.arange(200) * np.pi / 5)
    recording = Recording("r", "a", 20, {"wrist.acc": wrist, "ankle.acc": ankle})
    front = MotionFeatures(recording.sensors, 20, 3.2, 0.05, 0.2, 1, 0.25, False)
    assert front.motions(front.of(recording).values)["wrist"].moving.sum() == moving_steps


def with_combinations_spoilt(recording):
    arrays = {sensor: array.copy() for sensor, array in recording.signals.items()}
    walking = [interval for interval in recording.track() if interval.label != "stand"]
    for start_s, end_s, _ in (combined := tracks.restricted(tracks.events(recording.track("gesture")), walking)):
        for array in arrays.values():
            array[round(start_s * 25) : round(end_s * 25)] *= -3
    assert combined
    return replace(recording, signals=arrays)


@pytest.mark.parametrize(
    ("method", "unchanged"), [(CombinedActivity, True), (GestureSpotting, True), (CombinedSVM, False)]
)
def test_no_combined_example_reaches_training(method, unchanged):
    *train, test = small_study(gestures=True)
    one, other = (
        method().fit(recordings).predict(test) for recordings in (train, list(map(with_combinations_spoilt, train)))
    )
    assert (one.label.tolist() == other.label.tolist() and np.allclose(one.confidence, other.confidence)) == unchanged


def test_gestures_are_learned_on_whichever_part_makes_them():
    def on_the_leg(recording):
        swap = {"right_wrist": "right_ankle", "right_ankle": "right_wrist"}
        return replace(
            recording,
            signals={Sensor(swap.get(s.position, s.position), s.kind): a for s, a in recording.signals.items()},
        )

    study = list(map(on_the_leg, small_study(gestures=True)))
    model = CombinedActivity(local_parts=["waist", "right_ankle"]).fit(study)
    assert [position for position, part in model.parts_.items() if part.gestures] == ["right_ankle"]
    assert {"chop", "clockwise"} <= set(model.predict(study[0]).on("gesture").label)


def test_a_poor_match_is_rejected_and_the_last_activity_stands_while_no_part_votes():
    *train, test = small_study(gestures=True)
    decisions = CombinedActivity(positions=["right_wrist"], max_distance=0.01).fit(train).predict(test)
    assert set(decisions.on("gesture").label) == {"none"}
    labels, silent = (
        decisions.on("activity").label,
        np.flatnonzero(decisions.on("state/right_wrist").label == "gesture"),
    )
    assert len(silent) > 10
    assert (labels[silent] == labels[silent - 1]).all()


def test_it_works_without_gestures():
    metrics = evaluate(small_study(), CombinedActivity(), SubjectOut()).metrics
    assert metrics["f1"] > 0.8
    assert "event_f1" not in metrics


def test_the_baselines_read_the_arm_and_wait_until_two_steps_agree():
    *train, test = small_study(gestures=True)
    filtered, plain = (CombinedSVM(in_a_row=count).fit(train) for count in (2, 1))
    assert list(map(str, filtered.sensors_)) == ["right_wrist.acc"]
    assert len(CombinedSVM(parts="all").fit(train).sensors_) == 3
    every, kept = (model.predict(test).on("gesture").label for model in (plain, filtered))
    assert kept.tolist() == ["none", *np.where(every[1:] == every[:-1], every[1:], "none")] != every.tolist()
