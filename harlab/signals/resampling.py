"""Changing the rate of a signal without aliasing, and without looking ahead."""

import numpy as np

from harlab.recording import Array


class AntiAlias:
    """A causal low-pass that leaves only what `to_hz` can hold: flat to 0.3 to_hz, -40 dB from 0.5 to_hz."""

    def __init__(self, from_hz: float, to_hz: float) -> None:
        from scipy.signal import cheby2

        self.sections = cheby2(8, 40, to_hz / 2, fs=from_hz, output="sos")
        self.state: Array | None = None

    def __call__(self, chunk: Array) -> Array:
        from scipy.signal import sosfilt, sosfilt_zi

        if self.state is None:
            self.state = sosfilt_zi(self.sections)[:, :, None] * chunk[0]
        out, self.state = sosfilt(self.sections, chunk, axis=0, zi=self.state)
        return out


class Resampler:
    """Resamples chunks of shape (samples, channels).

    An output sample uses only input that has arrived by its own end. Raising the rate therefore
    delays the signal by up to one input sample.
    """

    def __init__(self, from_hz: float, to_hz: float) -> None:
        self.step = from_hz / to_hz
        self.low_pass = AntiAlias(from_hz, to_hz) if from_hz > to_hz else None
        self.lag = 0.0 if self.step.is_integer() else 1.0 if self.step > 1 else 2.0 - self.step
        self.seen = self.made = 0
        self.tail: Array | None = None

    def due(self, seen: int) -> int:
        """How many samples come out of this many."""
        return int(seen / self.step + 1e-9)

    def __call__(self, chunk: Array) -> Array:
        if self.step == 1 or not len(chunk):
            return chunk
        chunk = self.low_pass(chunk) if self.low_pass else chunk
        samples = chunk if self.tail is None else np.concatenate([self.tail, chunk])
        self.seen += len(chunk)
        due = self.due(self.seen)
        places = np.maximum(np.arange(self.made, due) * self.step - self.lag, 0) - (self.seen - len(samples))
        self.made, self.tail = due, samples[-int(self.step) - 4 :]
        known = np.arange(len(samples))
        return np.column_stack([np.interp(places, known, channel) for channel in samples.T])


def resample(samples: Array, from_hz: float, to_hz: float) -> Array:
    """A signal at another rate. The filter against aliasing is causal, so it delays the signal by a few samples.

    Args:
        samples: The signal, of shape (samples, channels).
        from_hz: Its rate.
        to_hz: The rate that is wanted.

    Returns:
        The signal at the new rate, with the same channels.
    """
    if from_hz == to_hz or not len(samples):
        return samples
    resampler = Resampler(from_hz, to_hz)
    out = np.empty((resampler.due(len(samples)), samples.shape[1]))
    for first in range(0, len(samples), 2**15):
        made = resampler.made
        block = resampler(samples[first : first + 2**15])
        out[made : resampler.made] = block
    return out


def regrid(times_s: Array, samples: Array, start_s: float, count: int, rate_hz: float) -> Array:
    """Unevenly timed samples on an even grid.

    A grid point is interpolated if the next sample arrives before the next grid point, and else
    holds the last sample, so that it uses nothing later than its own end.
    """
    out = np.empty((count, samples.shape[1]), dtype=np.float32)
    for first in range(0, count, 2**18):
        grid = start_s + np.arange(first, min(count, first + 2**18)) / rate_hz
        slack = 1e-3 / rate_hz  # time stamps are rounded
        low = max(0, int(np.searchsorted(times_s, grid[0])) - 1)
        high = int(np.searchsorted(times_s, grid[-1] + slack)) + 1
        times, values = times_s[low:high], samples[low:high]
        if len(times) >= len(grid):
            on_grid = int(times[0] < grid[0] - slack)
            same = times[on_grid : on_grid + len(grid)]
            if len(same) == len(grid) and np.abs(same - grid).max() <= slack:
                out[first : first + len(grid)] = values[on_grid : on_grid + len(grid)]
                continue
        place = np.interp(grid, times, np.arange(len(times)))
        before = (place + 1e-3).astype(np.intp)
        after = np.minimum(before + 1, len(times) - 1)
        weight = np.where(times[after] - grid <= 1 / rate_hz + slack, place - before, 0).astype(np.float32)
        weight[weight < 1e-3] = 0
        base = values.take(before, axis=0)
        out[first : first + len(grid)] = base + weight[:, None] * (values.take(after, axis=0) - base)
    return out
