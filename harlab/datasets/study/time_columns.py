"""Which of a table's columns is the clock."""

import re

import numpy as np

from harlab.datasets.formats.text import names
from harlab.datasets.formats.text.dates import read_stamp
from harlab.datasets.formats.text.layout import Layout
from harlab.recording import Array

_ON_ARRIVAL = re.compile(r"(?i)arriv|receiv|phone|host|upload|server")


def date_columns(layout: Layout, free: list[int]) -> list[list[int]]:
    """Each column of dates or times. A day and the time of day beside it count as one."""
    dates = [i for i in free if layout.kinds[i] == "date"]
    timed = [i for i in dates if ":" in "".join(layout.cells(i)[:3])]
    return [[i - 1, i] if i - 1 in dates and i - 1 not in timed else [i] for i in timed] or [[i] for i in dates]


def clock_of(layout: Layout, free: list[int]) -> tuple[list[int], str]:
    """The clock's columns, and why those. Of several, it is the one that moves on most evenly from row to row."""
    dates = date_columns(layout, free)
    if not any(layout.names):
        return (dates or _unnamed(layout, free) or [[]])[0], "by the order, as there is no header"
    numbers = [i for i in free if layout.kinds[i] == "number" and names.is_time(layout.names[i])]
    clocks = [[i] for i in numbers if names.meaning_of(layout.names[i]).axis is None] + dates
    if len(clocks) < 2:
        return (clocks or [[]])[0], "by the header"
    steps = {clock[-1]: _steps(layout, clock[-1]) for clock in clocks}
    best = max(map(_moving_share, steps.values()))

    def faults(clock: list[int]) -> tuple[bool, ...]:
        own, name = steps[clock[-1]], layout.names[clock[-1]]
        # Files recorded together share the wall clock, and not the time since each one's start.
        own_start = bool(re.search(r"(?i)elapsed|since(?!.?1970)", name))
        return _moving_share(own) < 0.9 * best, _is_uneven(own), bool(_ON_ARRIVAL.search(name)), own_start

    chosen = min(clocks, key=faults)
    others = ", ".join(f'"{layout.names[clock[-1]]}"' for clock in clocks if clock != chosen)
    return chosen, f"it follows the rows at least as well as {others}"


def _unnamed(layout: Layout, free: list[int]) -> list[list[int]]:
    """The first column of numbers, if there is one more than sensors need. Codes that never change may precede it."""
    coded = next((k for k, i in enumerate(free) if len(set(layout.cells(i))) > 1), 0)
    if 0 < coded < len(free) - 3 and _moving_share(_steps(layout, free[coded])) > 0.9:
        return [[free[coded]]]
    return [free[:1]] * (len(free) == 2 or len(free) % 3 == 1 or (len(free) > 4 and len(free) % 3 > 0))


def _steps(layout: Layout, column: int) -> Array:
    if layout.kinds[column] == "number":
        return np.diff(layout.numbers(column))
    return np.diff([stamp.seconds for cell in layout.cells(column) if (stamp := read_stamp(cell))])


def _moving_share(steps: Array) -> float:
    """The share of the rows in which it moves on. Hardly any, if it keeps starting again as milliseconds do."""
    if not steps.any():
        return 0.0
    onward = steps * (1 if (steps > 0).sum() >= (steps < 0).sum() else -1)
    share = float((onward > 0).mean())
    return share if (onward < 0).sum() < 2 or onward.sum() > 0.5 * onward[onward > 0].sum() else share / len(steps)


def _is_uneven(steps: Array) -> bool:
    low, high = np.percentile(np.abs(steps), [25, 95]) if len(steps) else (0, 0)
    return bool(low < 0.25 * high)
