"""From time-stamped samples to recordings: the stamps put in order, one even grid, and a split at every gap."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from harlab.datasets.units import steady_size
from harlab.errors import InputError, counted
from harlab.recording import Array, Recording, Sensor, Signals, Track, window_of
from harlab.signals.resampling import AntiAlias, regrid
from harlab.tracks import Span

MAX_JUMP_S = 300 * 86_400
MAX_SAMPLES = 200_000_000
MAX_GAP_S = 0.25
USUAL_RATES_HZ = np.array(
    [1, 2, 5, 10, 12.5, 16, 20, 25, 30, 32, 40, 50, 60, 64, 80, 100, 125, 128, 200, 250, 256, 400, 500, 1000]
)
RESET_S = 2.0  # a step back that is longer than this is not a matter of order
AFTER_RESET_S = 10.0  # the gap that stands for the unknown time between


def usual_step_s(times_s: Array) -> float:
    steps = np.diff(times_s[:100_001])
    if not len(steps):
        return 1.0
    median = float(np.median(steps))
    if np.mean(np.abs(steps - median) < 0.01 * median) > 0.6:
        return median  # a steady clock that lost some samples
    return float(steps[steps <= max(2.5 * np.percentile(steps, 90), 0)].mean())


@dataclass(eq=False)
class Channel:
    """One sensor's samples, in harlab's unit, at rising times."""

    sensor: Sensor
    times_s: Array
    values: Array
    step_s: float = field(init=False)

    def __post_init__(self) -> None:
        self.step_s = usual_step_s(self.times_s)

    def unbroken(self, max_gap_s: float) -> list[Span]:
        """The stretches without a gap."""
        limit_s = max(max_gap_s, (5 if self.sensor.kind == "pressure" else 2.5) * self.step_s)
        blocks = ((i, np.diff(self.times_s[i : i + 2**18 + 1])) for i in range(0, len(self.times_s), 2**18))
        gaps = np.concatenate([first + np.flatnonzero(steps > limit_s) for first, steps in blocks])
        starts, ends = self.times_s[np.r_[0, gaps + 1]], self.times_s[np.r_[gaps, -1]] + self.step_s
        return list(zip(starts.tolist(), ends.tolist(), strict=True))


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


def channel_of(sensor: Sensor, times_s: Array, values: Array, notes: list[str]) -> Channel | None:
    """The channel of the rows that have all their cells; None if there are too few."""
    if np.isnan(values).any():
        whole = ~np.isnan(values).any(axis=1)
        notes.append(f"{(~whole).sum()} rows have missing cells in {sensor.kind}")
        times_s, values = times_s[whole], values[whole]
    return Channel(sensor, times_s, values) if len(times_s) > 1 else None


def nominal_rate(step_s: float, tolerance: float = 0.03) -> float:
    nearest = USUAL_RATES_HZ[np.argmin(np.abs(np.log(USUAL_RATES_HZ * step_s)))]
    return float(nearest) if abs(nearest * step_s - 1) <= tolerance else float(f"{1 / step_s:.3g}")


def _both(a: Sequence[Span], b: Sequence[Span]) -> list[Span]:
    result, j = [], 0
    for start, end in a:
        while j < len(b) and b[j][1] <= start:
            j += 1
        k = j
        while k < len(b) and b[k][0] < end:
            result.append((max(start, b[k][0]), min(end, b[k][1])))
            k += 1
    return result


def assemble(
    name: str,
    subject: str,
    channels: Sequence[Channel],
    tracks: Mapping[str, Track],
    notes: list[str],
    rate_hz: float | None = None,
    max_gap_s: float = MAX_GAP_S,
) -> list[Recording]:
    """One recording per stretch that all sensors cover. The tracks are on the channels' clock.

    The first channel sets the rate, and the start from which offsets count.
    """
    rate_hz = rate_hz or nominal_rate(channels[0].step_s)
    spans = own = channels[0].unbroken(max_gap_s)
    kept = [channels[0]]
    for channel in channels[1:]:
        shared = _both(spans, channel.unbroken(max_gap_s))
        if _seconds(shared) < 0.5 * _seconds(spans):
            notes.append(f"{channel.sensor} covers less than half of the time of {kept[0].sensor}, and was left out")
            continue
        if abs(channel.step_s * rate_hz - 1) > 0.12:
            notes.append(f"{channel.sensor} is at {1 / channel.step_s:.3g} Hz, and was brought to {rate_hz:g} Hz")
        spans, kept = shared, [*kept, channel]
    if _seconds(own) - _seconds(spans) > 2:
        notes.append(f"{_seconds(own) - _seconds(spans):.1f} s that not all sensors cover were left out")
    if len(spans) > 1:
        lost_s = spans[-1][1] - spans[0][0] - _seconds(spans)
        notes.append(f"it was split at {counted(len(spans) - 1, 'gap')} of {lost_s:,.1f} s in all")
    if rate_hz < 10:
        notes.append(f"its rate of {rate_hz:g} Hz is too low for most methods. If it is wrong, set dataset.time_unit=…")
    if _seconds(spans) * rate_hz > MAX_SAMPLES:
        raise InputError(f"{name}: it is over the limit of {MAX_SAMPLES:,} samples. Split it.")
    notes += [note for channel in kept if channel.sensor.kind == "acc" for note in acceleration_notes(channel)]
    recordings: list[Recording] = []
    for start_s, end_s in spans:
        if (count := int((end_s - start_s) * rate_hz + 0.01)) >= 2:
            signals = Signals({c.sensor: _on_grid(c, start_s, count, rate_hz) for c in kept})
            cut = {key: _rounded(window_of(t, start_s, start_s + count / rate_hz)) for key, t in tracks.items()}
            piece = name if len(spans) == 1 else f"{name}#{len(recordings) + 1}"
            said = () if recordings else tuple(dict.fromkeys(notes))
            clock_s = float(channels[0].times_s[0])
            recordings.append(
                Recording(piece, subject, rate_hz, signals, cut, round(start_s - clock_s, 6), (), said, clock_s)
            )
    if not recordings:
        raise InputError(f"{name}: no two samples follow each other without a gap. Check dataset.time_unit.")
    return recordings


def _seconds(spans: Sequence[Span]) -> float:
    return sum(end - start for start, end in spans)


def _rounded(track: Track) -> Track:
    """Times since 1970 carry an error of a tenth of a microsecond, which must not move a sample."""
    rounded = (i._replace(start_s=round(i.start_s, 5), end_s=round(i.end_s, 5)) for i in track)
    return tuple(interval for interval in rounded if interval.end_s > interval.start_s)


def _on_grid(channel: Channel, start_s: float, count: int, rate_hz: float) -> Array:
    times_s, values = channel.times_s, channel.values
    if channel.step_s * rate_hz < 0.8:
        first, stop = np.searchsorted(times_s, [start_s - channel.step_s, start_s + (count + 1) / rate_hz])
        times_s, values = times_s[first:stop], AntiAlias(1 / channel.step_s, rate_hz)(values[first:stop])
    return regrid(times_s, values, start_s, count, rate_hz)


def acceleration_notes(channel: Channel) -> list[str]:
    values, notes = channel.values, []
    if steady_size(values) < 0.4:
        notes.append(f"{channel.sensor} has no gravity in it, so postures cannot be told apart")
    low, high = float(values.min()), float(values.max())
    limits = [limit for limit in (low, high) if abs(limit) > 1.9]
    clipped = sum(int(np.count_nonzero(np.abs(values - limit) < 2e-3)) for limit in limits)
    if clipped >= max(10, 5e-4 * len(values)):
        notes.append(f"{channel.sensor} shows clipping at {max(map(abs, limits)):.1f} g in {clipped} values")
    return notes
