"""The paper's flow chart: wait for the next window to fill, unless a change comes first."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import IntEnum, auto
from typing import NamedTuple


class Kind(IntEnum):
    """What a step is: a detected change, or a window that has filled."""

    CHANGE = auto()
    SHORT_WINDOW = auto()
    WINDOW = auto()


class Step(NamedTuple):
    """What happens when `seen` samples have arrived, and what is then awaited. All are counts of samples."""

    kind: Kind
    seen: int
    window_end: int
    short_end: int  # 0: no short window is pending
    watched: int  # samples up to here can no longer be a change


@dataclass(frozen=True)
class Schedule:
    """The lengths are in samples."""

    window: int
    shift: int
    short: int
    hold_off: int

    def start(self) -> Step:
        return Step(Kind.CHANGE, 0, self.window, 0, self.window)

    def after(self, last: Step, alarms: bytes, origin: int) -> Iterator[Step]:
        """The steps that follow. `alarms` has a byte for each sample from `origin` on: 1 where a detector fires."""
        _, _, window_end, short_end, watched = last
        while True:
            due = min(window_end, short_end or window_end)
            place = alarms.find(1, max(watched - origin, 0), due - origin)
            if place >= 0:
                change = origin + place
                window_end, short_end = change + self.window, change + self.short
                watched = change + max(self.hold_off, self.short)
                yield Step(Kind.CHANGE, change + 1, window_end, short_end, watched)
            elif due > origin + len(alarms):
                return
            elif due == short_end:
                short_end, watched = 0, max(watched, due)
                yield Step(Kind.SHORT_WINDOW, due, window_end, short_end, watched)
            else:
                window_end, watched = due + self.shift, max(watched, due)
                yield Step(Kind.WINDOW, due, window_end, short_end, watched)
