"""Recognisers: methods that decide as the samples arrive, on a recording or on a live stream."""

import copy
import inspect
from abc import abstractmethod
from collections.abc import Callable, Hashable, Mapping, Sequence
from contextlib import nullcontext
from functools import cache, partial
from typing import Annotated, Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import clone

from harlab.decisions import Decisions
from harlab.errors import InputError, suggest
from harlab.methods.base.method import Method
from harlab.pipeline.augmentation import AUGMENTATIONS, Augmentation, NoAugmentation
from harlab.pipeline.frames import LONG, Frames, FrontEnd
from harlab.pipeline.smoothing import SMOOTHERS, NoSmoothing, Smoother, Viterbi
from harlab.pipeline.steps import CHOSEN_STEPS, DEFAULT
from harlab.pipeline.training_sample import sample_of
from harlab.recording import ACTIVITY, Recording, Signals
from harlab.support import memo
from harlab.support.parameters import Range
from harlab.tracks import seconds_per_label

_NAMED: dict[str, Mapping[str, Any]] = {"augmentation": AUGMENTATIONS, "smoothing": SMOOTHERS}
Decider = Callable[[Frames], Decisions]


class Recogniser(Method):
    """A causal method: a decision uses no sample that comes after it.

    A subclass writes `learn`, `front_end` and `decider`. The front end turns samples into frames (rows of numbers)
    and needs no training. The decider turns frames into decisions. A recording and a live stream go through both.

    Args:
        augmentation: In Python: "none", "rotation", "full" or an `Augmentation`. None is the method's own. A config
            chooses it with augmentation=….
        smoothing: In Python: "none", "vote", "hysteresis", "viterbi" or a `Smoother`. None is the method's own. A
            config chooses it with smoothing=….
        max_train_samples: With more training samples than this, it learns from about so many, in blocks of 5 minutes
            from all people. 10 million are 28 h at 100 Hz. None takes all.
    """

    augments_itself: ClassVar[bool] = False  # whether `learn` applies the augmentation, and wants no copies made for it
    adapts_alone: ClassVar[bool] = False  # whether `adapted` needs no training recordings
    smoother_: ClassVar[Any] = None  # the fitted smoother that was chosen, if any
    viterbi_: ClassVar[Any] = None  # for finished recordings, whichever smoother that is
    training_sample_h_ = 0.0  # if it learned from a sample of its training data

    augmentation: Any = None
    smoothing: Any = None
    max_train_samples: Annotated[int, Range(1000, 10**12)] | None = 10_000_000

    def __sklearn_clone__(self) -> Self:
        """A subclass with a constructor of its own has no arguments for the steps."""
        twin = super().__sklearn_clone__()
        for group in (group for group in CHOSEN_STEPS if group not in self._get_param_names()):
            vars(twin).update({group: clone(vars(self)[group], safe=False)} if group in vars(self) else {})
        return twin

    def default_augmentation(self) -> Augmentation:
        """The augmentation that it uses if none is chosen."""
        return NoAugmentation()

    def default_smoothing(self) -> Smoother:
        """The smoothing that its decider does by itself. A chosen smoother starts anew from the probabilities."""
        return NoSmoothing()

    def chosen_step(self, group: str) -> Any:
        """The augmentation or the smoother that was chosen in the place of its own, or None."""
        value = getattr(self, group) if self.takes_step(group) else None
        if not isinstance(value, str):
            return value
        if value != DEFAULT and value not in _NAMED[group]:
            raise InputError(f'There is no {group} "{value}". {suggest(value, [DEFAULT, *_NAMED[group]])}')
        return None if value == DEFAULT else _NAMED[group][value]()

    @classmethod
    @cache
    def takes_step(cls, group: str) -> bool:
        """False for a subclass in which that name is a parameter or a function of its own."""
        for members in map(vars, cls.__mro__[: cls.__mro__.index(Recogniser)]):
            if group in members or group in members.get("__annotations__", ()):
                return False
            has_own_constructor = "__init__" in members and "__dataclass_fields__" not in members
            if has_own_constructor and group in inspect.signature(members["__init__"]).parameters:
                return False
        return True

    @property
    def looks_ahead(self) -> bool:
        """Whether its smoothing looks ahead. It then takes whole recordings only, and has no response times."""
        return bool(getattr(self.chosen_step("smoothing"), "offline", False))

    def check(self) -> None:
        super().check()
        for group, kind in (("augmentation", Augmentation), ("smoothing", Smoother)):
            if (step := self.chosen_step(group)) is not None:
                if not isinstance(step, kind):
                    raise InputError(f"{group}: {step!r} is not an instance of harlab.pipeline.{kind.__name__}.")
                step.check()

    def training_part(self, recordings: Sequence[Recording]) -> Sequence[Recording]:
        """A subclass whose own constructor lacks `max_train_samples` could not switch it off, and so takes all."""
        most = self.max_train_samples if self.learns and "max_train_samples" in self._get_param_names() else None
        is_too_much = most and sum(recording.signals.length for recording in recordings) > most
        return sample_of(recordings, most, self.seed) if most and is_too_much else recordings

    def _fit_steps(self, recordings: Sequence[Recording]) -> None:
        taught = self.training_part(recordings)
        with nullcontext() if taught is recordings else memo.sparing():
            self.learn(taught if self.augments_itself else self.applied_augmentation().extended(taught, self.seed))
        self._fit_smoothers(recordings)
        if taught is not recordings and _labelled_s(taught) < _labelled_s(recordings) - 1:
            self.training_sample_h_ = float(f"{sum(excerpt.duration_s for excerpt in taught) / 3600:.2g}")
        elif self.training_sample_h_:
            self.training_sample_h_ = 0.0

    def _said_of_sample(self) -> list[str]:
        return [f"trained on a sample of about {self.training_sample_h_:g} h"] * bool(self.training_sample_h_)

    def remarks(self) -> list[str]:
        advice = "method.max_train_samples sets its size, and null takes all"
        return [f"it was {said}, drawn evenly from the training people. {advice}" for said in self._said_of_sample()]

    def _fit_smoothers(self, recordings: Sequence[Recording]) -> None:
        chosen = self.chosen_step("smoothing")
        self.smoother_, self.viterbi_ = chosen and clone(chosen).fit(recordings), Viterbi().fit(recordings)  # type: ignore[misc]

    def with_smoothing(self, smoothing: Any, recordings: Sequence[Recording]) -> Self:
        """This fitted method with another `smoothing`, which may learn from the training `recordings`."""
        twin = copy.copy(self)
        twin.smoothing = smoothing
        twin._fit_smoothers(recordings)
        return twin

    def adapted(self, wearer: Sequence[Recording], train: Sequence[Recording]) -> Self:
        """A copy of this fitted method that has also learned from a `wearer`'s labelled recordings.

        It is fitted again, to its training recordings `train` and the wearer's. Those are repeated until they last as
        long as an average training person's. A method with a quicker way overrides this, and sets `adapts_alone`.
        """
        train_s, wearer_s = (sum(sum(seconds_per_label(r.track()).values()) for r in part) for part in (train, wearer))
        repeats = round(train_s / len({recording.subject for recording in train}) / wearer_s) if wearer_s else 1
        return clone(self).fit([*train, *list(wearer) * max(1, repeats)])

    def applied_augmentation(self) -> Augmentation:
        """The chosen augmentation, or else its own."""
        return self.chosen_step("augmentation") or self.default_augmentation()

    def applied_steps(self) -> dict[str, str]:
        smoother = self.chosen_step("smoothing") or self.default_smoothing()
        smoothing = smoother.describe() + ", offline" * self.looks_ahead
        before = [*self._said_of_sample(), *self.preprocessing_steps()]
        return super().applied_steps() | {
            "preprocessing": ", ".join(before) or "none",
            "augmentation": self.applied_augmentation().describe(),
            "smoothing": smoothing,
        }

    @abstractmethod
    def front_end(self) -> FrontEnd:
        """What turns this method's samples into frames."""

    @abstractmethod
    def decider(self) -> Decider:
        """A function, with its own state, that takes the frames of one recording in order."""

    def smoothed_decider(self) -> Decider:
        """`decider`, followed by the chosen smoother if that is a live one."""
        decide, smooth = self.decider(), self._live_smoothing()
        return lambda frames: smooth(decide(frames))

    def _live_smoothing(self) -> Callable[[Decisions], Decisions]:
        smoother = self._smoother()
        if smoother is None or smoother.offline or type(smoother) is type(self.default_smoothing()) is NoSmoothing:
            return lambda decisions: decisions
        return smoother.decider(list(getattr(self.viterbi_, "bouts_s_", ())))

    def _smoother(self) -> Smoother | None:
        """The smoothing may have been set after fitting."""
        chosen = self.chosen_step("smoothing")
        is_fitted = chosen and self.smoother_ and chosen.describe() == self.smoother_.describe()
        if isinstance(chosen, Viterbi) and self.viterbi_ and not is_fitted:
            return copy.copy(self.viterbi_).set_params(**chosen.get_params())
        return self.smoother_ if is_fitted else chosen

    def smooth_offline(self, decisions: Decisions, duration_s: float) -> Decisions:
        """The `decisions` on a finished recording after its offline smoother, or after Viterbi if it has none."""
        smoother = self._smoother() if self.looks_ahead else self.viterbi_ or Viterbi()
        assert smoother is not None
        return smoother.smooth_whole(decisions, np.unique(decisions.on(ACTIVITY).label).tolist(), duration_s)

    def predict(self, recording: Recording) -> Decisions:
        self._check_input(recording.signals, recording.rate_hz)
        decisions = Decisions.concatenate(map(self.smoothed_decider(), self.front_end().in_blocks(recording)))
        return self.smooth_offline(decisions, recording.duration_s) if self.looks_ahead else decisions

    def predict_sharing(self, recording: Recording, fit: Hashable) -> Decisions:
        """`predict` for copies of one `fit` that differ in their smoothing alone. What comes before it is done once."""
        is_usual = all(
            getattr(type(self), name) is getattr(Recogniser, name) for name in ("predict", "smoothed_decider")
        )
        if not is_usual or recording.signals.length > LONG:
            return self.predict(recording)
        self._check_input(recording.signals, recording.rate_hz)
        own = memo.shared(
            (fit, recording.signals.digest),
            lambda: Decisions.concatenate(map(self.decider(), self.front_end().in_blocks(recording))),
            lambda decisions: decisions.nbytes,
        )
        return self.smooth_offline(own, recording.duration_s) if self.looks_ahead else self._live_smoothing()(own)

    def stream(self) -> "Stream":
        """A new stream for live samples at the rate of the training data."""
        if self.looks_ahead:
            raise InputError("This model's smoothing looks ahead, so it needs a whole recording, and cannot run live.")
        return Stream(self)

    def as_live(self) -> Self:
        """A copy that can run live: in the place of an offline smoothing it has the method's own."""
        twin = copy.copy(self)
        if self.looks_ahead:
            twin.smoothing = None
        return twin


def _labelled_s(recordings: Sequence[Recording]) -> float:
    return sum(end_s - start_s for r in recordings for track in r.tracks.values() for start_s, end_s, _ in track)


class Stream:
    """A fitted recogniser on live input. Its memory does not grow.

    Args:
        recogniser: The fitted method.
    """

    def __init__(self, recogniser: Recogniser) -> None:
        self._recogniser = recogniser
        self._frames, self._decide = recogniser.front_end().start(), recogniser.smoothed_decider()

    def push(self, chunk: Mapping[Any, ArrayLike]) -> Decisions:
        """Take the next `chunk`, such as `{"waist.acc": array of shape (samples, 3)}`, and give the new decisions."""
        return self.prepare(chunk)()

    def prepare(self, chunk: Mapping[Any, ArrayLike]) -> Callable[[], Decisions]:
        """`push` in two halves: this makes the frames of the `chunk`, and the function that it gives decides on them.

        One thread may prepare later chunks while another calls the functions, each once and in their order.
        """
        signals = chunk if isinstance(chunk, Signals) else Signals(chunk)
        self._recogniser._check_input(signals, self._recogniser.rate_hz_)
        if not signals.length or not len((frames := self._frames(signals)).ends):
            return Decisions
        return partial(self._decide, Frames(*map(np.array, frames)))  # a front end may use its arrays again
