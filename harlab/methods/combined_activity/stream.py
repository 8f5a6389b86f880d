"""The fitted method at work: step by step, from each part's motion to the outputs."""

from typing import TYPE_CHECKING

from harlab.decisions import Decision, Decisions
from harlab.methods.combined_activity.integration import elect, integrate_local
from harlab.methods.combined_activity.motion import GESTURE_STATE
from harlab.methods.combined_activity.parts import GestureWatch, Guess
from harlab.methods.frames import Frames
from harlab.recording import ACTIVITY, GESTURE, HAND_POSTURE, NONE, UNKNOWN

if TYPE_CHECKING:
    from harlab.methods.combined_activity.method import CombinedActivity

TOGETHER_S = 0.39  # how long one part's gesture waits for the other parts'


class Integrator:
    def __init__(self, method: "CombinedActivity") -> None:
        self.method, self.features = method, method.front_end()
        patience = round(method.patience_s * method.rate_hz_ / self.features.shift)
        streak = 1 + (method.in_a_row - 1) * max(1, round(method.filter_step_s / method.shift_s))
        self.watches = {
            position: GestureWatch(
                method.parts_[position].gestures, streak, patience, method.max_distance, self.features.length
            )
            for position in method.local_parts_
        }
        self.activity = Guess(UNKNOWN, 0.0)
        self.recent: dict[str, tuple[Guess, float]] = {}  # each part's gesture that waits for the other parts'
        self.knows_activities = any(part.weights for part in method.parts_.values())

    def __call__(self, frames: Frames) -> Decisions:
        method, motions = self.method, self.features.motions(frames.values)
        states = {position: motion.states(method.alpha) for position, motion in motions.items()}
        labels = {
            position: method.parts_[position].recognise(motions[position], states[position]) for position in motions
        }
        end_s = frames.ends / method.rate_hz_
        start_s = end_s - self.features.length / method.rate_hz_
        decisions = []
        for step, (start, end) in enumerate(zip(start_s.tolist(), end_s.tolist(), strict=True)):
            gestures = {p: watch.step(states[p][step], motions[p].samples[step]) for p, watch in self.watches.items()}
            outputs = self._integrate({position: own[step] for position, own in labels.items()}, gestures, end)
            decisions += [Decision(end, start, end, *guess, track) for track, guess in outputs]
        inner = (Decisions(end_s, start_s, end_s, own, track=f"state/{position}") for position, own in states.items())
        return Decisions.merge([Decisions.of(decisions), *inner])

    def _integrate(
        self, labels: dict[str, str], gestures: dict[str, Guess | None], now_s: float
    ) -> list[tuple[str, Guess]]:
        method, nothing = self.method, Guess(NONE, 1.0)
        weights = {position: method.parts_[position].weights.get(label) for position, label in labels.items()}
        elected = elect(Guess(labels[position], weight) for position, weight in weights.items() if weight is not None)
        self.activity = elected or self.activity  # when no part votes, the last global activity stands
        held = {position: Guess(label, 1.0) for position, label in labels.items() if label in method.hand_postures_}
        outputs = [(ACTIVITY, self.activity)] if self.knows_activities else []
        for track, guesses in ((GESTURE, self._together(gestures, now_s)), (HAND_POSTURE, held)):
            found = integrate_local(guesses, method.rules or {}, method.simultaneous)
            outputs += [(track, guess) for guess in found or [nothing]]
        for track, raised in (
            ("gesture_unfiltered", any(watch.streak for watch in self.watches.values())),
            ("gesture_filtered", any(watch.passed_filter for watch in self.watches.values())),
        ):
            outputs.append((track, Guess(GESTURE_STATE, 1.0) if raised else nothing))
        return outputs

    def _together(self, gestures: dict[str, Guess | None], now_s: float) -> dict[str, Guess]:
        """Parts finish one movement a step or two apart. Their gestures are held until none is still deciding."""
        self.recent |= {position: (guess, now_s) for position, guess in gestures.items() if guess}
        waiting = any(watch.best for watch in self.watches.values())
        if waiting and all(now_s - since_s < TOGETHER_S for _, since_s in self.recent.values()):
            return {}
        together, self.recent = {position: guess for position, (guess, _) in self.recent.items()}, {}
        if together and not self.method.simultaneous:
            for watch in self.watches.values():
                watch.begin_anew()
        return together
