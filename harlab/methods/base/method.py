"""What every method is: an estimator that is fitted on recordings and emits timed decisions."""

from abc import abstractmethod
from collections.abc import Mapping, Sequence
from contextlib import suppress
from types import MappingProxyType
from typing import Any, ClassVar, Self

from harlab.decisions import Decisions
from harlab.errors import InputError, MissingSensor
from harlab.learners.shared import Checked
from harlab.pipeline.steps import STEPS, Parameters
from harlab.recording import ACTIVITY, Recording, Sensor, Signals, common_sensors
from harlab.support.extras import require
from harlab.support.parameters import Seed, check_durations, checked
from harlab.vocabulary import resolve_position

KIND_NAMES = {"acc": "accelerometer", "gyro": "gyroscope", "mag": "magnetometer", "pressure": "barometer"}


class Method(Parameters):
    """The base of recognisers and labelers: a scikit-learn estimator that is fitted on recordings.

    A subclass's annotated attributes are its parameters. It also says which sensors it `needs`.

    Args:
        positions: The body positions to use, by default all that have the sensors. `any_arm`, `any_leg` and
            `any_trunk` stand for one that the data has.
        seed: Seeds whatever is random. A run sets it.
    """

    paper: ClassVar[str] = ""  # where it was published
    needs: ClassVar[tuple[str, ...]] = ("acc",)  # kinds of sensor that a position must have
    also_uses: ClassVar[tuple[str, ...]] = ()  # kinds that it takes where they exist
    tracks: ClassVar[tuple[str, ...]] = (ACTIVITY,)  # the label tracks that it decides on
    learns: ClassVar[bool] = True  # False for one that is trained already
    runs_here: ClassVar[bool] = True  # False for one that another program has run, whose costs are not known
    min_rate_hz: ClassVar[float] = 10.0  # below this a run warns
    rounding: ClassVar[float] = 1e-6  # by how much a confidence may depend on the size of a stream's chunks
    # Parameters that came after a release, with the values by which a model from before them keeps deciding the same.
    # Needed only where that is not the default.
    before_they_existed: ClassVar[Mapping[str, Any]] = MappingProxyType({})

    positions: list[str] | None = None
    seed: Seed = 0

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__({**self.before_they_existed, **state})

    @property
    def looks_ahead(self) -> bool:
        """Whether it is a recogniser whose decisions use later samples. A labeler is offline in another way."""
        return False

    def check(self) -> None:
        """Raise InputError if a parameter is not valid."""
        checked(type(self), self.get_params(deep=False), "method")
        self.require_extras()
        self.check_classifier()

    def extras(self) -> tuple[str, ...]:
        """The libraries of harlab's extras that its training needs, such as "torch"."""
        return ()

    def require_extras(self) -> None:
        """Raise InputError, with the name of the extra, if one of those libraries is not installed."""
        for library in self.extras():
            require(library, type(self).__name__)

    def check_classifier(self) -> None:
        """Raise InputError if it has a parameter `classifier` that is not a valid one."""
        classifier = getattr(self, "classifier", None)
        if classifier is not None and not (hasattr(classifier, "fit") and hasattr(classifier, "predict")):
            advice = " A PyTorch module goes with method=raw_windows." * hasattr(classifier, "build")
            raise InputError(f"method.classifier: {classifier!r} is not a scikit-learn classifier.{advice}")
        try:
            if isinstance(classifier, Checked):
                classifier.check_parameters()
            elif classifier is not None:
                with suppress(AttributeError):  # without scikit-learn's private check, fitting finds the mistake
                    classifier._validate_params()
        except ValueError as error:
            raise InputError(f"method.classifier: {error}") from None

    def choose_sensors(self, available: Sequence[Sensor]) -> tuple[Sensor, ...]:
        """Those of the `available` sensors that it works with. Raises MissingSensor if a needed one is absent."""
        has = ", ".join(map(str, available)) or "no sensor that all recordings share"
        worn = list(dict.fromkeys(sensor.position for sensor in available))
        complete = [p for p in worn if all(Sensor(p, kind) in available for kind in self.needs)]
        chosen = [resolve_position(name, complete) for name in self.positions or complete]
        lacking = [position for position in chosen if position not in complete]
        if lacking or not complete:
            wanted = " and ".join(KIND_NAMES.get(kind, kind) for kind in self.needs)
            where = f"at {', '.join(lacking)}" if lacking else "at one position"
            raise MissingSensor(f"The method needs {wanted} {where}. The data has {has}.")
        kinds = (*self.needs, *self.also_uses)
        wanted_sensors = (Sensor(position, kind) for position in chosen for kind in kinds)
        return tuple(sensor for sensor in wanted_sensors if sensor in available)

    def fit(self, recordings: Sequence[Recording]) -> Self:
        """Learn from `recordings`, which all have one rate, and return the method itself."""
        self.check()
        recordings = list(recordings)
        rates = sorted({recording.rate_hz for recording in recordings})
        if len(rates) != 1:
            raise InputError(f"Training needs one or more recordings at one rate, but got rates {rates}.")
        check_durations(self, "method", rates[0])
        self.rate_hz_ = rates[0]
        self.sensors_ = self.choose_sensors(common_sensors(recordings))
        self._fit_steps(recordings)
        return self

    def training_part(self, recordings: Sequence[Recording]) -> Sequence[Recording]:
        """What it learns from, when it is fitted to these `recordings`: all of them, or a sample."""
        return recordings

    def _fit_steps(self, recordings: Sequence[Recording]) -> None:
        self.learn(recordings)

    @abstractmethod
    def learn(self, recordings: Sequence[Recording]) -> None:
        """Fit the model to the `recordings`. `fit` calls this, once `sensors_` and `rate_hz_` are set."""

    @abstractmethod
    def predict(self, recording: Recording) -> Decisions:
        """The decisions on a `recording`, which has the rate and the sensors of the training data."""

    def class_of(self, label: str) -> str | None:
        """For a method that is trained already: its class for a true `label`, or None to leave that time out."""
        return label

    def explain(self, train: Sequence[Recording]) -> dict[str, str]:
        """Files, by name, in which a person can read what was learned from `train`. A run logs them."""
        return {}

    def preprocessing_steps(self) -> list[str]:
        """What the fitted method does to the samples before it takes features from them, in a few words each."""
        return []

    def applied_steps(self) -> dict[str, str]:
        """The fitted method's preprocessing, augmentation and smoothing, as a run and a model record them."""
        return dict.fromkeys(STEPS, "none") | {"preprocessing": ", ".join(self.preprocessing_steps()) or "none"}

    def remarks(self) -> list[str]:
        """What a reader of the fitted method's scores must know. A run has them among its warnings."""
        return []

    def remarks_on(self, recordings: Sequence[Recording], tested: Sequence[Recording]) -> list[str]:
        """Likewise, about a run's `recordings`, of which some are `tested`. It may raise InputError to refuse them."""
        return []

    def learning_curve(self) -> list[dict[str, float]]:
        """How its training went: rows with the number of the `batch` and any scores. A run logs them."""
        return []

    def time_steps(self, recording: Recording) -> dict[str, float]:
        """The milliseconds that its separate steps take on a `recording`, for a method whose paper reports them."""
        return {}

    def _check_input(self, signals: Signals, rate_hz: float) -> None:
        if not hasattr(self, "sensors_"):
            raise InputError(f"This {type(self).__name__} is not fitted. Call fit(recordings) first.")
        if missing := [str(sensor) for sensor in self.sensors_ if sensor not in signals]:
            has = ", ".join(map(str, signals))
            raise InputError(f"The model needs {', '.join(missing)}, but the input has only {has}.")
        if rate_hz != self.rate_hz_:
            raise InputError(f"The model needs {self.rate_hz_:g} Hz, but the input has {rate_hz:g} Hz.")


class Labeler(Method):
    """An offline method: it sees whole recordings and their `remembered` activities, and no labels.

    Its decisions are spans that do not overlap, all emitted at the recording's end.
    """
