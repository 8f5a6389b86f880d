"""The paper's flow chart: wait for the next window to fill, unless a change comes first.

A step is a row of five whole numbers: its kind, the samples seen when it happens, the ends of the normal and of the
short window that are then awaited (0: none is), and the sample up to which no change can be detected any more.
"""

from typing import NamedTuple

import numpy as np

from harlab.recording import Array
from harlab.support.compiled import kernel

DETECTION, SHORT_WINDOW, WINDOW = range(3)  # the kinds of step: a detected change, or a window that has filled
KIND, SEEN = 0, 1  # columns


class Schedule(NamedTuple):
    """The lengths are in samples."""

    window: int
    shift: int
    short: int
    hold_off: int

    def start(self) -> Array:
        return np.array([DETECTION, 0, self.window, 0, self.window])

    def after(self, last: Array, alarms: Array, origin: int, most: int) -> Array:
        """The steps that follow. `alarms` says for each sample from `origin` on whether a detector fires."""
        return _steps(*self, last, alarms, origin, most)


@kernel()
def _steps(
    window: int, shift: int, short: int, hold_off: int, last: Array, alarms: Array, origin: int, most: int
) -> Array:
    steps, arrived = np.empty((most, 5), np.int64), origin + len(alarms)
    window_end, short_end, watched = last[2], last[3], last[4]
    for count in range(most):
        due = min(window_end, short_end) if short_end else window_end
        change, stop = max(watched, origin), min(due, arrived)
        while change < stop and not alarms[change - origin]:
            change += 1
        if change < stop:
            kind, seen = DETECTION, change + 1
            window_end, short_end, watched = change + window, change + short, change + max(hold_off, short)
        elif due > arrived:
            return steps[:count]
        elif due == short_end:
            kind, seen, short_end, watched = SHORT_WINDOW, due, 0, max(watched, due)
        else:
            kind, seen, window_end, watched = WINDOW, due, due + shift, max(watched, due)
        steps[count] = kind, seen, window_end, short_end, watched
    return steps
