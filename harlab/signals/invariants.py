"""Descriptions of a movement that are the same whichever way the sensor is turned."""

import numpy as np

from harlab.recording import Array
from harlab.support.compiled import kernel


@kernel()
def along_gravity(acc: Array, keep: float, state: Array) -> tuple[Array, Array]:
    """A running estimate of "up" as unit vectors, and per sample: the acceleration along it, across it, its
    magnitude, the change along it, and the velocity along it. `state` holds the mean, a count and two memories."""
    up, out = np.empty((len(acc), 3)), np.empty((len(acc), 5))
    for t in range(len(acc)):
        state[3] += 1
        weight = max(1 - keep, 1 / state[3])
        for c in range(3):
            state[c] += weight * (acc[t, c] - state[c])
        size = np.sqrt(state[0] ** 2 + state[1] ** 2 + state[2] ** 2) + 1e-9
        along = square = 0.0
        for c in range(3):
            up[t, c] = state[c] / size
            along += acc[t, c] * up[t, c]
            square += acc[t, c] ** 2
        step = along - state[4] if state[3] > 1 else 0.0
        state[4], state[5] = along, (1 - 4 * (1 - keep)) * state[5] + (1 - keep) * (along - size)
        out[t, 0], out[t, 1], out[t, 2] = along, np.sqrt(max(square - along**2, 0.0)), np.sqrt(square)
        out[t, 3], out[t, 4] = step, state[5]
    return up, out


def split_along(vectors: Array, up: Array) -> Array:
    """Each vector's part along `up`, and the size of the rest."""
    along = (vectors * up).sum(axis=1)
    return np.column_stack([along, np.sqrt(np.maximum((vectors**2).sum(axis=1) - along**2, 0))])


Vector = tuple[float, float, float]


@kernel(fastmath=True, inline="always")
def _dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@kernel(fastmath=True, inline="always")
def _plus(a: Vector, factor: float, b: Vector) -> Vector:
    return a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]


@kernel(fastmath=True)
def level_coupling(acc: Array, vectors: Array, ends: Array, length: int) -> Array:
    """How a vector's level part moves with the body's rise and fall, in six numbers.

    The spreads along its two main directions; its correlation with the vertical acceleration and with
    that one's change; and the dot and cross products of those two, which hold the phase between them.
    """
    out, rises, zero = np.zeros((len(ends), 6)), np.empty(length + 1), (0.0, 0.0, 0.0)
    acc, vectors = np.ascontiguousarray(acc.T), np.ascontiguousarray(vectors.T)  # so that the loops are vectorised
    for w, end in enumerate(ends):
        n = min(length, end)
        ax, ay, az = acc[0][end - n : end], acc[1][end - n : end], acc[2][end - n : end]
        x, y, z = vectors[0][end - n : end], vectors[1][end - n : end], vectors[2][end - n : end]
        gravity = mean = zero
        for t in range(n):
            gravity, mean = _plus(gravity, 1 / n, (ax[t], ay[t], az[t])), _plus(mean, 1 / n, (x[t], y[t], z[t]))
        size = np.sqrt(_dot(gravity, gravity)) + 1e-9
        up = _plus(zero, 1 / size, gravity)
        for t in range(n):
            rises[t + 1] = _dot((ax[t], ay[t], az[t]), up) - size
        rises[0] = rises[1]
        values = steps = 0.0
        with_value = with_step = zero
        xx = yy = zz = xy = yz = zx = 0.0
        for t in range(n):
            centred = _plus((x[t], y[t], z[t]), -1.0, mean)
            i, j, k = level = _plus(centred, -_dot(centred, up), up)
            value, step = rises[t + 1], rises[t + 1] - rises[t]
            values, steps = values + value * value, steps + step * step
            with_value, with_step = _plus(with_value, value, level), _plus(with_step, step, level)
            xx, yy, zz, xy, yz, zx = xx + i * i, yy + j * j, zz + k * k, xy + i * j, yz + j * k, zx + k * i
        total = xx + yy + zz
        gap = np.sqrt(max(2 * (xx**2 + yy**2 + zz**2) + 4 * (xy**2 + yz**2 + zx**2) - total**2, 0.0))
        a, b = np.sqrt(values * total) + 1e-9, np.sqrt(steps * total) + 1e-9
        (vx, vy, vz), (sx, sy, sz) = with_value, with_step
        cross = _dot(up, (vy * sz - vz * sy, vz * sx - vx * sz, vx * sy - vy * sx))
        out[w, 0], out[w, 1] = np.sqrt((total + gap) / 2 / n), np.sqrt(max(total - gap, 0.0) / 2 / n)
        out[w, 2], out[w, 3] = np.sqrt(_dot(with_value, with_value)) / a, np.sqrt(_dot(with_step, with_step)) / b
        out[w, 4], out[w, 5] = _dot(with_value, with_step) / (a * b), cross / (a * b)
    return out
