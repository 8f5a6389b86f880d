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


@kernel(fastmath=True)
def level_coupling(acc: Array, vectors: Array, ends: Array, length: int) -> Array:
    """How a vector's level part moves with the body's rise and fall, in six numbers.

    The spreads along its two main directions; its correlation with the vertical acceleration and with
    that one's change; and the dot and cross products of those two, which hold the phase between them.
    """
    out = np.zeros((len(ends), 6))
    up, mean, level = np.empty(3), np.empty(3), np.empty(3)
    spread, with_value, with_step = np.empty((3, 3)), np.empty(3), np.empty(3)
    for w, end in enumerate(ends):
        first = max(0, end - length)
        up[:], mean[:], spread[:], with_value[:], with_step[:] = 0.0, 0.0, 0.0, 0.0, 0.0
        for t in range(first, end):
            for c in range(3):
                up[c] += acc[t, c] / (end - first)
                mean[c] += vectors[t, c] / (end - first)
        size = np.sqrt(up[0] ** 2 + up[1] ** 2 + up[2] ** 2) + 1e-9
        up /= size
        values = steps = previous = 0.0
        for t in range(first, end):
            value, along = -size, 0.0
            for c in range(3):
                value += acc[t, c] * up[c]
                along += (vectors[t, c] - mean[c]) * up[c]
            step, previous = value - previous if t > first else 0.0, value
            values, steps = values + value**2, steps + step**2
            for c in range(3):
                level[c] = vectors[t, c] - mean[c] - along * up[c]
                with_value[c] += value * level[c]
                with_step[c] += step * level[c]
            for c in range(3):
                for d in range(3):
                    spread[c, d] += level[c] * level[d]
        total, squares = spread[0, 0] + spread[1, 1] + spread[2, 2], 0.0
        aa = bb = ab = cross = 0.0
        for c in range(3):
            squares += spread[c, 0] ** 2 + spread[c, 1] ** 2 + spread[c, 2] ** 2
            aa, bb, ab = aa + with_value[c] ** 2, bb + with_step[c] ** 2, ab + with_value[c] * with_step[c]
            cross += up[c] * (
                with_value[(c + 1) % 3] * with_step[(c + 2) % 3] - with_value[(c + 2) % 3] * with_step[(c + 1) % 3]
            )
        gap = np.sqrt(max(2 * squares - total**2, 0.0))
        a, b = np.sqrt(values * total) + 1e-9, np.sqrt(steps * total) + 1e-9
        out[w, 0], out[w, 1] = (
            np.sqrt((total + gap) / 2 / (end - first)),
            np.sqrt(max(total - gap, 0.0) / 2 / (end - first)),
        )
        out[w, 2], out[w, 3], out[w, 4], out[w, 5] = (np.sqrt(aa) / a, np.sqrt(bb) / b, ab / (a * b), cross / (a * b))
    return out
