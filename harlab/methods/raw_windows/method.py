"""Any aeon classifier or PyTorch module as a recogniser."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Annotated, Any, Literal

import numpy as np

from harlab.decisions import Decisions
from harlab.errors import InputError
from harlab.learners.neural.blueprint import Blueprint, is_module_class
from harlab.learners.neural.budget import Budget
from harlab.methods.base import Decider
from harlab.methods.network import NetworkRecogniser
from harlab.pipeline.augmentation import Augmentation, NoAugmentation, RandomAugmentation
from harlab.pipeline.classifier import fitted
from harlab.pipeline.frames import Frames
from harlab.pipeline.preprocessing import against_gravity, columns_of
from harlab.pipeline.training_data import Examples, TrainingData, classes_of, hold_out, windows_at
from harlab.recording import Array, Recording
from harlab.signals.windows import Windower
from harlab.support.parameters import Batches, Few, Fraction, Range, StepSeconds, WindowSeconds

HELD_OUT_WINDOWS = 512
ASKED_AT_ONCE = 512


class RawWindows(NetworkRecogniser):
    """A classifier of your own on windows of raw samples: any from aeon, or any PyTorch module.

    harlab scales each channel, draws the batches, sets the seeds, and stops a network's training once it no longer
    improves on a fifth of the training people, who are held out for that.

    Args:
        classifier: The class of an aeon classifier or of a PyTorch module, such as my_file.MyNet. Its arguments are
            keys below it. A module turns (windows, channels, samples) into one score per class. None takes the
            method's own, which for `raw_windows` is that of `cnn`.
        window_s: The length of a window.
        shift_s: The time from one decision to the next.
        speaks_for: With "now", a window has the label of its last sample, and decisions start at once. With
            "window", it has its majority's label and must be full, as in most papers.
        vary: Whether its own augmentation is `full`, as that of `causal_net` is, or `none`.
        axes: With "gravity", a sensor's three channels are its part along gravity, its part across it, and its length.
            "auto" takes that where the people in training wore a sensor in different ways, and else "recorded".
        max_windows: For an aeon classifier: the number of windows that it is trained on.
        batches: For a network: the most batches that it is trained on.
        batch_size: For a network: the windows in a batch.
        check_every: The held-out people are scored after every so many batches, and at least 10 times in all `batches`.
        patience: Training stops after so many of those checks without a gain.
        rejoin: After stopping, training goes on with the held-out people too, for this share of the batches so far.
        optimiser: The rule that trains a network. "muon" takes Muon for the inner weights, and AdamW for the rest.
        learning_rate: AdamW's highest learning rate. It falls to 0 at the last batch.
    """

    rounding = 1e-4

    paper = "none: it runs a classifier of your choice"

    classifier: Any = None
    window_s: WindowSeconds = 2.56
    shift_s: StepSeconds = 0.16
    speaks_for: Literal["now", "window"] = "now"
    vary: bool = True
    axes: Literal["auto", "recorded", "gravity"] = "auto"
    max_windows: Annotated[int, Range(1, 10_000_000)] = 4000
    batches: Batches = 1200
    batch_size: Annotated[int, Range(2, 65_536)] = 32
    check_every: Batches | None = None
    patience: Few = 4
    rejoin: Fraction = 0.0
    optimiser: Literal["adam", "muon"] = "muon"
    learning_rate: Annotated[float, Range(0, 10, above=True)] = 0.003

    def default_classifier(self) -> Any:
        """The classifier that is used if none is given."""
        from harlab.learners.neural.cnn import CNN

        return CNN

    def default_augmentation(self) -> Augmentation:
        return RandomAugmentation() if self.vary else NoAugmentation()

    def preprocessing_steps(self) -> list[str]:
        levelled = [f"axes along and across gravity at {' and '.join(self.levelled_)}"] * bool(self.levelled_)
        return [*super().preprocessing_steps(), *levelled, "standardised"]

    def _chosen(self) -> Any:
        chosen = self.default_classifier() if self.classifier is None else self.classifier
        return Blueprint(chosen) if is_module_class(chosen) else chosen

    def extras(self) -> tuple[str, ...]:
        if self.classifier is None or isinstance(self._chosen(), Blueprint):
            return ("torch",)
        return ("aeon",) if type(self.classifier).__module__.startswith("aeon.") else ()

    def check_classifier(self) -> None:
        if is_module_class(type(self.classifier)):
            raise InputError(
                "method.classifier is a module that is built already, but each fold needs a new one. Give its class, "
                'or harlab.methods.raw_windows.Blueprint(MyNet, {"width": 32}).'
            )
        if self.classifier is not None and isinstance(chosen := self._chosen(), Blueprint):
            chosen.check()
        else:
            super().check_classifier()

    @property
    def _sizes(self) -> dict[str, int]:
        samples = self.front_end().ticks(self.window_s)
        return {"channels": len(self.centre_), "samples": samples, "classes": len(self.classes_)}

    def _examples(self, recordings: Sequence[Recording], augmentation: RandomAugmentation) -> Examples:
        data = TrainingData(recordings, self.front_end(), self.classes_, augmentation)
        return Examples(data, self.front_end().ticks(self.window_s), self.speaks_for == "window")

    def _levelled(self, windows: Array) -> Array:
        return against_gravity(windows, columns_of(self.sensors_, self.widths_), self.levelled_)

    def _scaled(self, windows: Array) -> Array:
        windows = self._levelled(windows)
        return np.ascontiguousarray((windows - self.centre_[:, None]) / self.scale_[:, None], np.float32)

    def _batch(self, examples: Examples, count: int, random: np.random.Generator) -> tuple[Array, Array]:
        windows, codes = examples.draw(count, random)
        return self._scaled(windows), codes

    def train(self, recordings: Sequence[Recording]) -> None:
        self.classes_, random, chosen = classes_of(recordings), np.random.default_rng(self.seed), self._chosen()
        learners, held_out = hold_out(recordings, self.seed) if isinstance(chosen, Blueprint) else (recordings, [])
        examples = self._examples(learners, augmentation := self.augmentation_of_excerpts())
        self.widths_ = [recordings[0].signals[sensor].shape[1] for sensor in self.sensors_]
        mounted = examples.data.mounted
        self.levelled_ = [p for p in mounted if self.axes == "gravity" or (self.axes == "auto" and not mounted[p])]
        sample = self._levelled(examples.draw(HELD_OUT_WINDOWS, random)[0])
        self.centre_, spread = sample.mean(axis=(0, 2), dtype=float), sample.std(axis=(0, 2), dtype=float)
        self.scale_ = np.where(spread > 1e-6, spread, 1.0)
        if not isinstance(chosen, Blueprint):
            self.model_ = fitted(chosen, *self._batch(examples, self.max_windows, random), self.seed)
            return

        from harlab.learners.neural.device import repeatable
        from harlab.learners.neural.windows import WindowTraining

        checked = HELD_OUT_WINDOWS * (2 if self.check_every else 1)  # frequent checks must see smaller gains
        unseen = self._batch(self._examples(held_out, NoAugmentation()), checked, random) if held_out else None
        with repeatable(self.seed, self.device):
            training = WindowTraining(chosen, self._sizes, self._budget)
            training.until_no_better(partial(self._batch, examples, self.batch_size, random), unseen)
            if held_out and self.rejoin:
                training.rejoin(partial(self._batch, self._examples(recordings, augmentation), self.batch_size, random))
        self.weights_, self.curve_ = training.weights(), training.curve

    @property
    def _budget(self) -> Budget:
        limits = (self.batches, self.patience, self.rejoin, self.learning_rate, self.optimiser, self.device)
        return Budget(*limits, self.check_every)

    def remarks(self) -> list[str]:
        """Only a limit that is not meant to be reached is worth a word."""
        is_reached = self._budget.is_open_ended and any(
            point["batch"] == self.batches for point in self.learning_curve()
        )
        reached = f"its training reached the limit of method.batches={self.batches}, and might have gained from more"
        return super().remarks() + [reached] * is_reached

    def _asker(self) -> Callable[[Array], Array]:
        """A function from scaled windows to each class's probability."""
        if hasattr(self, "model_"):
            return self._ask_model
        self.require_extras()
        from harlab.learners.neural.windows import asker

        return asker(self._chosen(), self._sizes, self.weights_, self.device)

    def _ask_model(self, windows: Array) -> Array:
        probabilities = np.zeros((len(windows), len(self.classes_)))
        probabilities[:, self.model_.classes_] = self.probabilities(windows)
        return probabilities

    def probabilities(self, windows: Array) -> Array:
        """What a fitted aeon classifier says of each class that it knows."""
        return self.model_.predict_proba(windows)

    def decider(self) -> Decider:
        ticks, ask, whole = self.front_end(), self._asker(), self.speaks_for == "window"
        length, shift = ticks.ticks(self.window_s), ticks.ticks(self.shift_s)
        windower = Windower(length, shift, length if whole else shift)
        switch = self.switch(shift / ticks.tick_hz)

        def decide(frames: Frames) -> Decisions:
            recent, local_ends, ends = windower.push(frames.values)
            if not len(ends):
                return Decisions()
            parts = np.split(local_ends, range(ASKED_AT_ONCE, len(ends), ASKED_AT_ONCE))
            probabilities = np.concatenate([ask(self._scaled(windows_at(recent, part, length))) for part in parts])
            chosen, end_s = switch(probabilities), ends * ticks.factor / self.rate_hz_
            start_s = (ends - (length if whole else shift)) * ticks.factor / self.rate_hz_
            return self.decisions(start_s, end_s, probabilities, chosen)

        return decide
