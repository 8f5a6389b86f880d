"""Decisions: what a method says, when it says it, and about which span."""

import copy
from collections.abc import Iterable, Iterator
from operator import itemgetter
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from harlab.recording import ACTIVITY, GESTURE, NONE, Array, Interval, Track
from harlab.tracks import runs

if TYPE_CHECKING:
    import pandas as pd

CHANGE = "change"  # the track of detected changes of activity; `start_s` is where the change is placed


class Decision(NamedTuple):
    """One thing that a method says. Times are in seconds from the recording's start.

    Args:
        emitted_s: When it is said. A recogniser has seen no later sample.
        start_s: The start of the span that it is about.
        end_s: The end of that span.
        label: The activity or gesture.
        confidence: From 0 to 1.
        track: "activity", "gesture", or a track on which the method reports an inner state.
    """

    emitted_s: float
    start_s: float
    end_s: float
    label: str
    confidence: float = 1.0
    track: str = ACTIVITY


class Decisions:
    """Decisions in the order of emission, held as one array per field. Iterating gives each `Decision`.

    Index it with a slice or a mask to choose some. A single value given for a field is repeated for every row.

    Args:
        emitted_s: When each is said, in seconds from the recording's start.
        start_s: The start of the span that each is about.
        end_s: The end of that span.
        label: The activity or gesture.
        confidence: From 0 to 1.
        track: "activity", "gesture", or a track on which the method reports an inner state.
        probabilities: The class probabilities before any smoothing, with a row for each decision. A row on another
            track than the activity is NaN. None if the method has none.
        classes: The label of each of their columns.
    """

    probabilities: Array | None = None
    classes: Array | None = None

    def __init__(
        self,
        emitted_s: ArrayLike = (),
        start_s: ArrayLike = (),
        end_s: ArrayLike = (),
        label: ArrayLike = (),
        confidence: ArrayLike = 1.0,
        track: ArrayLike = ACTIVITY,
        probabilities: ArrayLike | None = None,
        classes: ArrayLike | None = None,
    ) -> None:
        self.emitted_s = np.asarray(emitted_s, dtype=float)
        self.start_s = self._column(start_s, float)
        self.end_s = self._column(end_s, float)
        self.label = self._column(label, str)
        self.confidence = self._column(confidence, float)
        self.track = self._column(track, str)
        if probabilities is not None:
            self.probabilities, self.classes = np.asarray(probabilities), np.asarray(classes, dtype=str)
            if self.probabilities.shape != (wanted := (len(self), self.classes.size)) or classes is None:
                raise ValueError(f"The probabilities have the shape {self.probabilities.shape}, and need {wanted}.")

    def _column(self, values: ArrayLike, kind: type) -> Array:
        column: Array = np.asarray(values, dtype=kind)
        return column if column.shape == self.emitted_s.shape else np.full(self.emitted_s.shape, column)

    @property
    def nbytes(self) -> int:
        """The memory that they take."""
        return sum(column.nbytes for column in (*self._columns(), self.probabilities) if column is not None)

    @classmethod
    def of(cls, decisions: Iterable[Decision]) -> "Decisions":
        """The single `decisions` as columns."""
        rows = list(decisions)
        return cls(*(list(map(itemgetter(column), rows)) for column in range(len(Decision._fields))))

    @classmethod
    def most_probable(cls, emitted_s: Array, start_s: Array, probabilities: Array, classes: Array) -> "Decisions":
        """The likeliest of the `classes` for each row of `probabilities`, about the time since `start_s`."""
        labels, confidence = classes[probabilities.argmax(axis=1)], probabilities.max(axis=1)
        return cls(emitted_s, start_s, emitted_s, labels, confidence, ACTIVITY, probabilities, classes)

    @classmethod
    def concatenate(cls, parts: Iterable["Decisions"]) -> "Decisions":
        """The `parts`, one after the other."""
        parts = list(parts)
        columns = [np.concatenate(column) for column in zip(*(part._columns() for part in parts), strict=True)]
        if not (known := [part.classes for part in parts if part.classes is not None]):
            return cls(*columns)
        classes = known[0] if all(np.array_equal(known[0], other) for other in known) else np.unique(np.hstack(known))
        whole = cls(*columns)
        whole.probabilities, whole.classes = (
            np.concatenate([part.probabilities_of(classes) for part in parts]),
            classes,
        )
        return whole

    def probabilities_of(self, classes: Array) -> Array:
        """A column for each of `classes`. One that the method does not know has the probability 0."""
        if self.probabilities is None or self.classes is None:
            return np.full((len(self), len(classes)), np.nan, np.float32)
        same = np.array_equal(self.classes, classes)
        return self.probabilities if same else self.probabilities @ (self.classes[:, None] == classes)

    @classmethod
    def merge(cls, parts: Iterable["Decisions"]) -> "Decisions":
        """The `parts` as one, in the order of emission."""
        merged = cls.concatenate(parts)
        is_in_order = (merged.emitted_s[1:] >= merged.emitted_s[:-1]).all()
        return merged if is_in_order else merged[np.argsort(merged.emitted_s, kind="stable")]

    def _columns(self) -> list[Array]:
        return [getattr(self, name) for name in Decision._fields]

    def __len__(self) -> int:
        return len(self.emitted_s)

    def __iter__(self) -> Iterator[Decision]:
        return map(Decision._make, zip(*(column.tolist() for column in self._columns()), strict=True))

    def __getitem__(self, rows: Array | slice) -> "Decisions":
        chosen = Decisions(*(column[rows] for column in self._columns()))
        if self.probabilities is not None:
            chosen.probabilities, chosen.classes = self.probabilities[rows], self.classes
        return chosen

    def replaced(self, rows: Array | slice, **fields: ArrayLike) -> "Decisions":
        """A copy in which some `rows` have other values of some `fields`."""
        changed = copy.copy(self)
        for name, values in fields.items():
            column = getattr(self, name).astype(np.result_type(getattr(self, name), np.asarray(values)))
            column[rows] = values
            setattr(changed, name, column)
        return changed

    def __repr__(self) -> str:
        return f"<{len(self)} decisions>"

    def on(self, track: str) -> "Decisions":
        """The decisions on one `track`."""
        return self[self.track == track]

    def shifted(self, seconds: float) -> "Decisions":
        """The same decisions, so many `seconds` later."""
        times = {name: getattr(self, name) + seconds for name in Decision._fields[:3]}
        return self.replaced(slice(None), **times)

    def spans(self) -> Track:
        """The spans spoken for, as a track. For decisions whose spans do not overlap."""
        return tuple(map(Interval, self.start_s.tolist(), self.end_s.tolist(), self.label.tolist()))

    def live(self, until_s: float) -> "Decisions":
        """What a wearer sees until `until_s`: each label from its emission to the next change, with mean confidence."""
        first, stop = runs(self.label)
        if not len(first):
            return self
        start_s = self.emitted_s[first]
        end_s = np.append(start_s[1:], until_s)
        confidence = np.add.reduceat(self.confidence, first) / (stop - first)
        shown = Decisions(start_s, start_s, end_s, self.label[first], confidence, self.track[first])
        return shown[end_s > start_s]

    def condensed(self) -> "Decisions":
        """Neighbours on one track that share their label as one decision, which has their whole span, the first one's
        emission and their mean confidence. Gestures and changes stay single, and probabilities are dropped."""
        parts = []
        for track in dict.fromkeys(self.track[runs(self.track)[0]].tolist()):
            on_track = Decisions(*self._columns()).on(track)
            is_event = (track == CHANGE) | ((track == GESTURE) & (on_track.label != NONE))
            first = np.union1d(runs(on_track.label)[0], np.flatnonzero(is_event))
            confidence = np.add.reduceat(on_track.confidence, first) / np.diff(first, append=len(on_track))
            end_s = np.maximum.reduceat(on_track.end_s, first)
            parts.append(on_track[first].replaced(slice(None), end_s=end_s, confidence=confidence))
        return Decisions.merge(parts)

    def to_frame(self) -> "pd.DataFrame":
        """A table with one row per decision and one column per field."""
        import pandas as pd

        return pd.DataFrame(dict(zip(Decision._fields, self._columns(), strict=True)))


class Shown:
    """`Decisions.live` for decisions that come bit by bit. It keeps only the changes of label."""

    def __init__(self) -> None:
        self._done: list[Decisions] = []
        self._last, self._count = Decisions(), 0  # the label on show, and of how many decisions it is the mean
        self._stretch_s = self._until_s = 0.0

    def add(self, decisions: Decisions, stretch_s: float, until_s: float) -> None:
        """Take the `decisions` up to `until_s`, of the unbroken stretch that began at `stretch_s`."""
        if stretch_s != self._stretch_s:
            self._close()
        self._stretch_s, self._until_s = stretch_s, until_s
        if not len(decisions):
            return
        both = Decisions.concatenate([self._last, Decisions(*decisions._columns())])
        weights = np.r_[[self._count] * len(self._last), np.ones(len(decisions))]
        first = runs(both.label)[0]
        counts = np.add.reduceat(weights, first)
        start_s, confidence = both.emitted_s[first], np.add.reduceat(both.confidence * weights, first) / counts
        shown = Decisions(
            start_s, start_s, np.append(start_s[1:], until_s), both.label[first], confidence, both.track[first]
        )
        self._done += [shown[:-1]] * (len(shown) > 1)
        self._last, self._count = shown[-1:], counts[-1]

    def _close(self) -> None:
        self._last.end_s[:] = self._until_s
        self._done += [self._last] * len(self._last)
        self._last = Decisions()

    def intervals(self) -> Decisions:
        """Each label from its emission to the next change, with its mean confidence."""
        self._close()
        shown = Decisions.concatenate(self._done)
        return shown[shown.end_s - shown.start_s > 1e-9]
