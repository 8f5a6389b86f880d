"""Measures that rise when a movement's spectrum changes."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.signal import iirpeak

from harlab.recording import Array
from harlab.signals.filters import MovingAverage
from harlab.support.compiled import kernel


@kernel()
def _held_peaks(chunk: Array, gain: Array, a1: Array, a2: Array, state: Array) -> Array:
    """Band-pass each axis, and hold the last local maximum of each output's absolute value."""
    out = np.empty((len(chunk), chunk.shape[1], len(gain)))
    for t in range(len(chunk)):
        for c in range(chunk.shape[1]):
            x1, x2, y1, y2, peak = state[0, c], state[1, c], state[2, c], state[3, c], state[4, c]
            for k in range(len(gain)):
                y = gain[k] * (chunk[t, c] - x2[k]) - a1[k] * y1[k] - a2[k] * y2[k]
                if abs(y1[k]) > abs(y2[k]) and abs(y1[k]) > abs(y):
                    peak[k] = abs(y1[k])
                x2[k], x1[k], y2[k], y1[k] = x1[k], chunk[t, c], y1[k], y
                out[t, c, k] = peak[k]
    return out


@kernel()
def _composition_change(peaks: Array, averages: Array) -> Array:
    out = np.zeros(len(peaks))
    for t in range(len(peaks)):
        for c in range(peaks.shape[1]):
            now, before, score = peaks[t, c].sum() + 1e-12, averages[t, c].sum() + 1e-12, 0.0
            for k in range(peaks.shape[2]):
                score += (peaks[t, c, k] / now - averages[t, c, k] / before) ** 2
            out[t] = max(out[t], score)
    return out


class FilterBank:
    """Per sample: how far the bands' shares of the signal are from their recent shares, on the worst axis."""

    def __init__(self, centres_hz: Array, bandwidth_hz: float, average: int, channels: int, rate_hz: float) -> None:
        designs = [iirpeak(centre, centre / bandwidth_hz, fs=rate_hz) for centre in centres_hz]
        self.coefficients = np.array([(b[0], a[1], a[2]) for b, a in designs]).T.copy()
        self.state = np.zeros((5, channels, len(centres_hz)))
        self.average = MovingAverage(average, channels * len(centres_hz))

    def __call__(self, chunk: Array) -> Array:
        if not len(chunk):
            return np.empty(0)
        if not self.average.seen:  # start at rest, or gravity would ring through the filters
            self.state[:2] = chunk[0][:, None]
        gain, a1, a2 = self.coefficients
        peaks = _held_peaks(chunk, gain, a1, a2, self.state)
        return _composition_change(peaks, self.average(peaks.reshape(len(chunk), -1)).reshape(peaks.shape))


def cepstra(windows: Array, orders: tuple[int, ...], floor_g: float = 1e-3) -> Array:
    """Real cepstral coefficients along the last axis. The floor keeps the log of silence steady."""
    length = windows.shape[-1]
    tapered = (windows - windows.mean(axis=-1, keepdims=True)) * np.hamming(length)
    power = np.abs(np.fft.rfft(tapered)) ** 2 / length
    return np.fft.irfft(np.log(power + floor_g**2), length)[..., list(orders)]


def spectral_transition(coefficients: Array, reach: int) -> Array:
    """Furui's measure: the mean squared slope of the coefficients over `reach` frames on either side.

    Takes (frames, channels, coefficients) and gives (frames - 2 * reach, channels).
    """
    if len(coefficients) <= 2 * reach:
        return np.empty((0, coefficients.shape[1]))
    lags = np.arange(-reach, reach + 1)
    slopes = (sliding_window_view(coefficients, len(lags), axis=0) * lags).sum(axis=-1) / (lags**2).sum()
    return (slopes**2).mean(axis=-1)
