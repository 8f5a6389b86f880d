"""What the activities look like: frames of features, and a model of each activity within one recording."""

from typing import NamedTuple

import numpy as np

from harlab.methods.labeling.grid import Grid
from harlab.recording import Array, Recording, Sensor
from harlab.signals.invariants import level_coupling
from harlab.signals.statistics import amplitude_spectrum, band_amplitudes, window_statistics
from harlab.signals.windows import cut

BANDS_HZ = (0.0, 1.2, 1.8, 2.3, 3.0, 4.2, 6.0, 10.0)
QUIET_G = 0.03  # below this, movement is noise
DIMENSIONS = 12
PRIOR_FRAMES = 12.0  # an activity's spread starts as the pooled one, with the weight of this many frames
FREEDOM = 8.0  # of Student's t: its heavy tails forgive a stumble
FLOOR = 0.01


class Features(NamedTuple):
    shared: Array  # comparable between recordings
    own: Array  # this recording's main components


def describe(recording: Recording, sensors: tuple[Sensor, ...], grid: Grid, window_s: float) -> Features:
    """All features are scaled so that 1 is a difference that matters, whatever else the recording holds."""
    ends, length = grid.windows(window_s)
    columns = []
    for sensor in sensors:
        values = recording.signals.stack([sensor])
        if sensor.kind == "pressure":
            rise = window_statistics(values, ends, max(1, length // 2))[..., 0] - window_statistics(values, ends, length)[..., 0]
            columns.append(np.arcsinh(rise / 0.02))
        elif sensor.kind == "acc":
            columns += _of_acceleration(values, ends, length, recording.rate_hz)
    features = np.hstack(columns)
    centred = features - features.mean(axis=0)
    axes = np.linalg.eigh(centred.T @ centred)[1][:, ::-1]
    return Features(features, centred @ axes[:, :DIMENSIONS])


def _of_acceleration(acc: Array, ends: Array, length: int, rate_hz: float) -> list[Array]:
    size = np.linalg.norm(acc, axis=1, keepdims=True)
    statistics, coupling = window_statistics(np.hstack([acc, size]), ends, length), level_coupling(acc, acc, ends, length)
    mean, spread = statistics[:, :3, 0], statistics[:, 3:, 1]
    moving = spread**2 / (spread**2 + (2 * QUIET_G) ** 2)  # the shape of noise means nothing
    bands = band_amplitudes(*amplitude_spectrum(cut(size - 1, ends, length)[:, 0] * np.hanning(length), rate_hz), BANDS_HZ)
    return [
        4 * mean / (np.linalg.norm(mean, axis=1, keepdims=True) + 0.05),
        1.5 * np.log(np.hstack([spread, coupling[:, :2]]) + QUIET_G),
        moving * statistics[:, 3:, 7],
        moving * 1.5 * coupling[:, 2:],
        moving * 2 * bands / (np.linalg.norm(bands, axis=1, keepdims=True) + 1e-9),
        0.5 * np.log(bands + QUIET_G / 2),
    ]


def likelihoods(X: Array, activities: Array, count: int) -> Array:
    """Fit each activity to its frames, and give every frame's log likelihood under each.

    One more column, fitted to all frames, is for what is not on the list.
    """
    members = [X[activities == a] for a in range(count)]
    means = np.array([own.mean(axis=0) if len(own) else X.mean(axis=0) for own in members] + [X.mean(axis=0)])
    scatters = np.array([(own - mean).T @ (own - mean) for own, mean in zip([*members, X], means, strict=True)])
    sizes = np.array([len(own) for own in (*members, X)])[:, None, None]
    pooled = scatters[:-1].sum(axis=0) / max(1, sizes[:-1].sum())
    roots = np.linalg.cholesky((scatters + PRIOR_FRAMES * pooled) / (sizes + PRIOR_FRAMES) + FLOOR * np.eye(X.shape[1]))
    whitened = (X - means[:, None]) @ np.linalg.inv(roots).swapaxes(1, 2)
    misfit = np.einsum("atd,atd->ta", whitened, whitened)
    volume = np.log(np.diagonal(roots, axis1=1, axis2=2)).sum(axis=1)
    return -(FREEDOM + X.shape[1]) / 2 * np.log1p(misfit / FREEDOM) - volume
