import itertools
import tracemalloc
from dataclasses import dataclass, replace

import numpy as np
import pytest
from helpers import blank

from harlab.decisions import Decisions
from harlab.methods.base import Recogniser
from harlab.methods.network import NetworkRecogniser
from harlab.methods.sliding_window import Moments, SlidingWindow
from harlab.model import Model, load_model
from harlab.pipeline.frames import BLOCK, Frames, FrontEnd
from harlab.recording import GESTURE
from harlab.runner.config.compose import Composer
from harlab.runner.config.plan import plan
from harlab.testing import check_method, small_study

VARIANTS = [
    "response_time method.detector=spectral_transition",
    "response_time method.threshold=0.01 method.short_window_s=3",
    "sliding_window method.steadiness=1 method.shift_s=0.2 method.train_shift_s=1",
    "kinematic method.heading=false method.shift_s=1",
    *(f"sliding_window method.classifier={name}" for name in Composer().options("classifier")),
    "sliding_window method.classifier=sklearn.ensemble.HistGradientBoostingClassifier method.classifier.max_iter=3",
]
METHODS = [*Composer().options("method"), *VARIANTS]


def cases(methods):
    slow = ("printed/labeling", "multiscale", "ensemble")
    return [pytest.param(words, marks=[pytest.mark.slow] * (words in slow)) for words in methods]


def configured(words):
    return plan(f"method={words}".split()).jobs[0].method()


def on_a_tiny_budget(method):
    if not isinstance(method, NetworkRecogniser):
        return method
    tiny = {"batches": 4, "max_windows": 40, "positions": ["waist"], "shift_s": 2 if "vary" in vars(method) else 0.2}
    return method.set_params(**{key: value for key, value in tiny.items() if key in vars(method)})


@pytest.mark.parametrize("words", cases(METHODS))
def test_every_method_keeps_the_contract(words):
    check_method(on_a_tiny_budget(configured(words)))


@pytest.mark.parametrize("words", cases(words for words in METHODS if "labeling" not in words))
def test_every_recogniser_survives_a_file_and_streams_in_flat_memory(words):
    method = on_a_tiny_budget(configured(words))
    assert isinstance(method, Recogniser)
    *train, test = small_study(GESTURE in method.tracks)
    Model(method.fit(train)).save("model")
    assert list(load_model("model").recogniser.predict(test)) == list(method.predict(test))

    stream, held = method.stream(), []
    tracemalloc.start()
    for _ in range(5):
        stream.push(test.signals)
        held.append(tracemalloc.get_traced_memory()[0])
    tracemalloc.stop()
    assert held[-1] - held[1] < 40_000  # one more copy of a single axis per push would be 60,000 bytes


@pytest.mark.parametrize("name", [name for name in Composer().options("method") if "printed/" not in name])
def test_a_config_repeats_its_classes_defaults(name):
    method = configured(name)
    defaults = type(method)().get_params(deep=False)
    assert {
        key: value for key, value in method.get_params(deep=False).items() if key not in ("classifier", "model")
    }.items() <= defaults.items()


@dataclass(frozen=True)
class Centred(Moments):
    def channels(self):
        return lambda chunk: chunk.stack(self.sensors) - chunk.stack(self.sensors)[-1:]


class LooksAhead(SlidingWindow):
    def front_end(self):
        return Centred(self.sensors_, self.rate_hz_, self.window_s, self.step_s)


class Peeks(SlidingWindow):
    def predict(self, recording):
        decisions = super().predict(recording)
        return decisions[1:] if recording.track() else decisions


class Gambles(SlidingWindow):
    def learn(self, recordings):
        super().learn(
            [
                replace(r, signals={s: np.random.default_rng().permutation(a) for s, a in r.signals.items()})
                for r in recordings
            ]
        )


class Forgets(SlidingWindow):
    def decider(self):
        decide = super().decider()
        return lambda frames: Decisions.merge([decide(frames)[1:]])


@pytest.mark.parametrize(
    ("method", "fault"), [(LooksAhead, "causal"), (Peeks, "blind"), (Gambles, "repeatable"), (Forgets, "stream")]
)
def test_the_contract_catches_a_method_that_breaks_it(method, fault):
    with pytest.raises(AssertionError, match=fault):
        check_method(method())


def test_a_recording_of_several_blocks_keeps_every_frame_in_the_widest_type():
    @dataclass(frozen=True)
    class Halves(FrontEnd):
        def start(self):
            seen = itertools.count()

            def push(chunk):
                block = next(seen)
                return Frames(np.array([block * BLOCK + chunk.length]), np.array([[block / 2 if block else 0]]))

            return push

    recording = blank((2 * BLOCK + 5) / 10)
    ends, values = Halves(recording.sensors, recording.rate_hz).of(recording)
    assert ends.tolist() == [BLOCK, 2 * BLOCK, 2 * BLOCK + 5]
    assert values.tolist() == [[0], [0.5], [1]]


def test_frames_that_change_their_width_are_refused():
    @dataclass(frozen=True)
    class Narrowing(FrontEnd):
        def start(self):
            widths = iter([3, 1])
            return lambda chunk: Frames(np.array([chunk.length]), np.ones((1, next(widths))))

    recording = blank((BLOCK + 5) / 10)
    with pytest.raises(ValueError, match=r"from \(3,\) to \(1,\)"):
        Narrowing(recording.sensors, recording.rate_hz).of(recording)
