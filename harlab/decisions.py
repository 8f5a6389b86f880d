"""Decisions: what a method says, when it says it, and about which span."""

from collections.abc import Iterable, Iterator
from operator import itemgetter
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from harlab.recording import ACTIVITY, Array, Interval, Track
from harlab.tracks import runs

if TYPE_CHECKING:
    import pandas as pd

CHANGE = "change"  # the track of detected changes of activity; `start_s` is where the change is placed


class Decision(NamedTuple):
    emitted_s: float
    start_s: float
    end_s: float
    label: str
    confidence: float = 1.0
    track: str = ACTIVITY


class Decisions:
    """Decisions in the order of emission, held as columns. Scalars are repeated for every row.

    Besides the label tracks, a method may report its inner states on tracks of its own.
    """

    def __init__(
        self,
        emitted_s: ArrayLike = (),
        start_s: ArrayLike = (),
        end_s: ArrayLike = (),
        label: ArrayLike = (),
        confidence: ArrayLike = 1.0,
        track: ArrayLike = ACTIVITY,
    ) -> None:
        self.emitted_s = np.asarray(emitted_s, dtype=float)
        self.start_s = self._column(start_s, float)
        self.end_s = self._column(end_s, float)
        self.label = self._column(label, str)
        self.confidence = self._column(confidence, float)
        self.track = self._column(track, str)

    def _column(self, values: ArrayLike, kind: type) -> Array:
        column: Array = np.asarray(values, dtype=kind)
        return column if column.shape == self.emitted_s.shape else np.full(self.emitted_s.shape, column)

    @classmethod
    def of(cls, decisions: Iterable[Decision]) -> "Decisions":
        rows = list(decisions)
        return cls(*(list(map(itemgetter(column), rows)) for column in range(len(Decision._fields))))

    @classmethod
    def concatenate(cls, parts: Iterable["Decisions"]) -> "Decisions":
        return cls(*(np.concatenate(column) for column in zip(*(p._columns() for p in parts), strict=True)))

    @classmethod
    def merge(cls, parts: Iterable["Decisions"]) -> "Decisions":
        """Several sets of decisions as one, in the order of emission."""
        merged = cls.concatenate(parts)
        return merged[np.argsort(merged.emitted_s, kind="stable")]

    def _columns(self) -> list[Array]:
        return [getattr(self, name) for name in Decision._fields]

    def __len__(self) -> int:
        return len(self.emitted_s)

    def __iter__(self) -> Iterator[Decision]:
        return map(Decision._make, zip(*(column.tolist() for column in self._columns()), strict=True))

    def __getitem__(self, rows: Array | slice) -> "Decisions":
        return Decisions(*(column[rows] for column in self._columns()))

    def __repr__(self) -> str:
        return f"<{len(self)} decisions>"

    def on(self, track: str) -> "Decisions":
        return self[self.track == track]

    def shifted(self, seconds: float) -> "Decisions":
        return Decisions(*(column + seconds for column in self._columns()[:3]), *self._columns()[3:])

    def spans(self) -> Track:
        """The spans spoken for, as a track. For decisions whose spans do not overlap."""
        return tuple(map(Interval, self.start_s.tolist(), self.end_s.tolist(), self.label.tolist()))

    def live(self, until_s: float) -> "Decisions":
        """What a wearer sees: each label from its emission to the next change, with its mean confidence."""
        first, stop = runs(self.label)
        if not len(first):
            return self
        start_s = self.emitted_s[first]
        end_s = np.append(start_s[1:], until_s)
        confidence = np.add.reduceat(self.confidence, first) / (stop - first)
        shown = Decisions(start_s, start_s, end_s, self.label[first], confidence, self.track[first])
        return shown[end_s > start_s]

    def to_frame(self) -> "pd.DataFrame":
        import pandas as pd

        return pd.DataFrame(dict(zip(Decision._fields, self._columns(), strict=True)))
