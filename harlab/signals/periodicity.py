"""Whether, and how quickly, a movement repeats."""

import numpy as np

from harlab.recording import Array
from harlab.support.compiled import kernel


def autocorrelation(windows: Array, remove_mean: bool = True) -> Array:
    """Along the last axis, as a share of the value at lag 0."""
    length = windows.shape[-1]
    spectrum = np.fft.rfft(windows - windows.mean(axis=-1, keepdims=True) if remove_mean else windows, 2 * length)
    products = np.fft.irfft(spectrum.real**2 + spectrum.imag**2)[..., :length]
    return products / (products[..., :1] + 1e-12)


@kernel(fastmath=True)
def autocorrelation_at(centred: Array, lags: Array) -> Array:
    """`autocorrelation` of windows whose mean is 0, at a few lags alone, which is quicker."""
    rows = centred.reshape(-1, centred.shape[-1])
    out = np.empty((len(rows), len(lags)))
    for w in range(len(rows)):
        energy = _product(rows[w], rows[w]) + 1e-12
        for k, lag in enumerate(lags):
            out[w, k] = _product(rows[w], rows[w][lag:]) / energy
    return out.reshape((*centred.shape[:-1], len(lags)))


@kernel(fastmath=True)
def _product(longer: Array, shorter: Array) -> float:
    total = 0.0
    for t in range(len(shorter)):
        total += longer[t] * shorter[t]
    return total


@kernel()
def _peak_heights(curves: Array, first_only: bool) -> Array:
    out, length = np.zeros(len(curves)), curves.shape[1]
    for row, curve in enumerate(curves):
        crossed = False
        for lag in range(1, min(length - 1, length if first_only else length // 2 + 1)):
            crossed = crossed or curve[lag] < 0
            if (crossed or first_only) and curve[lag - 1] < curve[lag] >= curve[lag + 1]:
                out[row] = max(out[row], curve[lag] / (1 - lag / length))
                if first_only:
                    break
    return out


def constancy(windows: Array, first_only: bool, pooled: bool = False, remove_mean: bool = True) -> Array:
    """The height of an autocorrelation peak over 1 − lag / length: near 1 for a movement that repeats.

    Either the first local maximum, or the best peak between the first zero crossing and half the window.
    With `pooled`, the last axis but one is averaged first, each row weighing as much as it moves.
    """
    curves = autocorrelation(windows, remove_mean)
    if pooled:
        weights = windows.var(axis=-1, keepdims=True) + 1e-12
        curves = (curves * weights).sum(axis=-2, keepdims=True) / weights.sum(axis=-2, keepdims=True)
    rows = np.ascontiguousarray(curves.reshape(-1, curves.shape[-1]))
    return _peak_heights(rows, first_only).reshape(curves.shape[:-1])
