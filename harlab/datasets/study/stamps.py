"""Putting faulty time stamps in order."""

import numpy as np

from harlab.errors import InputError
from harlab.recording import Array

MAX_JUMP_S = 300 * 86_400
RESET_S = 2.0  # a step back that is longer than this is not a matter of order
AFTER_RESET_S = 10.0  # the gap that stands for the unknown time between


def in_order(times_s: Array, lines: Array, where: str, notes: list[str]) -> tuple[Array, Array | slice]:
    """Rising times, and the rows that they belong to. Every repair is counted in the notes."""
    rows: Array | slice = slice(None)
    if len(times_s) > 1 and (times_s[1:] > times_s[:-1]).all() and times_s[-1] - times_s[0] < MAX_JUMP_S:
        return times_s, rows
    rows = np.flatnonzero(~np.isnan(times_s))
    if len(rows) < len(times_s):
        notes.append(f"{len(times_s) - len(rows)} rows have no time, and were dropped")
    steps = np.diff(times_s[rows])
    if len(jumps := np.flatnonzero(np.abs(steps) > MAX_JUMP_S)):
        line = lines[rows[jumps[0] + (jumps[0] > 0 or len(jumps) > 1)]]
        years = abs(steps[jumps[0]]) / 86_400 / 365.25
        raise InputError(f"{where}, line {line}: its time stamp is {years:,.1f} years off. Correct or delete the line.")
    if (steps < 0).sum() > 2 * (steps > 0).sum():
        notes.append("its rows run from newest to oldest, and were reversed")
        rows = rows[::-1]
    rows = _without_strays(times_s, rows, notes)
    times_s = _after_resets(times_s[rows], lines[rows], notes)
    if backward := int((np.diff(times_s) < 0).sum()):
        notes.append(f"{backward} time stamps go backward; the rows were sorted")
        order = np.argsort(times_s, kind="stable")
        times_s, rows = times_s[order], rows[order]
    first = np.flatnonzero(np.diff(times_s, prepend=-np.inf) > 0)
    if len(first) > 1 and len(first) < 0.45 * len(rows):
        notes.append("its clock is coarser than its samples, which were spread evenly between the ticks")
        return _spread(times_s[first], first, len(rows)), rows
    if len(first) < len(rows):
        notes.append(f"{len(rows) - len(first)} time stamps are repeated; the first row of each was kept")
    return times_s[first], rows[first]


def _without_strays(times_s: Array, rows: Array, notes: list[str]) -> Array:
    """Drop single stamps that lie far from two neighbours that agree."""
    t = times_s[rows]
    steps = np.diff(t)
    stray = (np.minimum(np.abs(steps[:-1]), np.abs(steps[1:])) > RESET_S) & (steps[:-1] * steps[1:] < 0)
    stray &= np.abs(t[2:] - t[:-2]) < RESET_S
    if stray.any():
        notes.append(f"{stray.sum()} stray time stamps lie far from their neighbours; their rows were dropped")
    return np.delete(rows, np.flatnonzero(stray) + 1)


def _after_resets(times_s: Array, lines: Array, notes: list[str]) -> Array:
    """Where the clock starts again, what follows is placed after a gap. Sorting would interleave the two."""
    steps = np.diff(times_s, prepend=times_s[:1])
    resets = np.flatnonzero(steps < -RESET_S)
    if not len(resets):
        return times_s
    notes.append(
        f"its clock goes backward and runs on from there {len(resets)} times, first at line {lines[resets[0]]}. "
        "What follows was placed after a gap, so times in a label file do not hold for it"
    )
    return times_s + np.cumsum(np.where(steps < -RESET_S, AFTER_RESET_S - steps, 0))


def _spread(ticks_s: Array, first: Array, count: int) -> Array:
    sizes, tick_s = np.diff(first, append=count), float(np.median(np.diff(ticks_s)))
    slots = sizes.astype(float)
    usual = float(np.median(sizes))
    alone = np.diff(ticks_s, prepend=-np.inf) > 1.5 * tick_s  # a first tick is entered late, a last left early
    slots[alone | np.roll(alone, -1)] = np.maximum(sizes[alone | np.roll(alone, -1)], usual)
    late = np.where(alone, slots - sizes, 0)
    within = np.arange(count) - np.repeat(first - late, sizes)
    return np.repeat(ticks_s, sizes) + tick_s * within / np.repeat(slots, sizes)
