"""The paper's first phase: cuts wherever the spectrum changes, or movement starts or stops."""

import numpy as np
from scipy.signal import find_peaks

from harlab.methods.labeling.grid import Grid
from harlab.recording import Array
from harlab.signals.change import cepstra, spectral_transition
from harlab.signals.windows import cut

ORDERS = tuple(range(1, 11))
_BLOCK = 512  # frames at a time, to bound the memory


def transition_measure(samples: Array, grid: Grid, window_s: float) -> Array:
    """Per frame and axis, in units of that axis's median."""
    ends, length = grid.windows(window_s)
    orders = ORDERS[: length - 1] or (0,)
    coefficients = np.concatenate(
        [cepstra(cut(samples, ends[i : i + _BLOCK], length), orders) for i in range(0, len(ends), _BLOCK)]
    )
    measure = spectral_transition(np.pad(coefficients, ((1, 1), (0, 0), (0, 0)), "edge"), reach=1)
    return measure / (np.median(measure, axis=0) + 1e-18)


def segment(measure: Array, variances: Array, alpha: float, variance_g2: float, shortest: int) -> Array:
    """Each frame's segment number. A cut on any axis is a cut; of cuts too close together, the strongest stays."""
    strength = np.zeros(len(measure))
    for axis in measure.T:
        peaks = find_peaks(axis, height=alpha)[0]
        strength[peaks] = np.maximum(strength[peaks], axis[peaks])
    crossings = 1 + np.flatnonzero(np.diff(variances >= variance_g2, axis=0).any(axis=1))
    strength[crossings] = np.maximum(strength[crossings], alpha)
    return np.cumsum(np.isin(np.arange(len(measure)), find_peaks(strength, distance=shortest)[0]))
