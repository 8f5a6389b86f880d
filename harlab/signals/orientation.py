"""Madgwick's orientation filter (2011). Quaternions are w, x, y, z, and turn the sensor's frame into
one with x north and z up."""

import numpy as np
from numpy.typing import ArrayLike

from harlab.errors import InputError
from harlab.recording import Array
from harlab.support.compiled import kernel


@kernel()
def _first_guess(acc: Array, mag: Array) -> tuple[float, float, float, float]:
    """The shortest turn that points the acceleration up, then the turn about z that points the field north."""
    ax, ay, az = acc / np.sqrt((acc**2).sum())
    w, x, y = (1 + az, ay, -ax) if az > 1e-9 - 1 else (0.0, 1.0, 0.0)
    size = np.sqrt(w * w + x * x + y * y)
    w, x, y = w / size, x / size, y / size
    north = (1 - 2 * y * y) * mag[0] + 2 * x * y * mag[1] + 2 * w * y * mag[2]
    west = 2 * x * y * mag[0] + (1 - 2 * x * x) * mag[1] - 2 * w * x * mag[2]
    half = -np.arctan2(west, north) / 2 if north or west else 0.0
    c, s = np.cos(half), np.sin(half)
    return c * w, c * x - s * y, c * y + s * x, s * w


@kernel(fastmath={"contract", "reassoc", "arcp", "nsz"}, error_model="numpy")
def _follow(acc: Array, gyro: Array, mag: Array, step_s: float, beta: float, state: Array) -> Array:
    out = np.empty((len(acc), 4))
    w, x, y, z = state
    started = w != 0 or x != 0 or y != 0 or z != 0
    for t in range(len(acc)):
        ax, ay, az, mx, my, mz = acc[t, 0], acc[t, 1], acc[t, 2], mag[t, 0], mag[t, 1], mag[t, 2]
        acc_size, mag_size = ax * ax + ay * ay + az * az, mx * mx + my * my + mz * mz
        if not started:
            if acc_size == 0:
                out[t, 0], out[t, 1:] = 1.0, 0.0
                continue
            w, x, y, z = _first_guess(acc[t], mag[t])
            started = True
        else:
            gx, gy, gz = gyro[t, 0] * step_s / 2, gyro[t, 1] * step_s / 2, gyro[t, 2] * step_s / 2
            nw, nx = w - x * gx - y * gy - z * gz, x + w * gx + y * gz - z * gy
            ny, nz = y + w * gy - x * gz + z * gx, z + w * gz + x * gy - y * gx
            if acc_size > 0:
                # Up and north as the sensor should see them, and the gradient of the misfit.
                ux, uy, uz = 2 * (x * z - w * y), 2 * (w * x + y * z), 1 - 2 * (x * x + y * y)
                scale = 1 / np.sqrt(acc_size)
                ex, ey, ez = ux - ax * scale, uy - ay * scale, uz - az * scale
                sw = sx = sy = sz = 0.0
                if mag_size > 0:
                    scale = 1 / np.sqrt(mag_size)
                    mx, my, mz = mx * scale, my * scale, mz * scale
                    up = ux * mx + uy * my + uz * mz
                    level = np.sqrt(max(1 - up * up, 0.0))
                    fx = level * (1 - 2 * (y * y + z * z)) + (up * ux - mx)
                    fy = level * (2 * (x * y - w * z)) + (up * uy - my)
                    fz = level * (2 * (w * y + x * z)) + (up * uz - mz)
                    sw, sx = level * (y * fz - z * fy), level * (y * fy + z * fz)
                    sy, sz = level * (x * fy + w * fz - 2 * y * fx), level * (x * fz - w * fy - 2 * z * fx)
                    ex, ey, ez = ex + up * fx, ey + up * fy, ez + up * fz
                sw, sx = sw + x * ey - y * ex, sx + z * ex + w * ey - 2 * x * ez
                sy, sz = sy + z * ey - w * ex - 2 * y * ez, sz + x * ex + y * ey
                steepness = sw * sw + sx * sx + sy * sy + sz * sz
                if steepness > 1e-24:
                    scale = beta * step_s / np.sqrt(steepness)
                    nw, nx, ny, nz = nw - scale * sw, nx - scale * sx, ny - scale * sy, nz - scale * sz
            scale = 1 / np.sqrt(nw * nw + nx * nx + ny * ny + nz * nz)
            w, x, y, z = nw * scale, nx * scale, ny * scale, nz * scale
        out[t, 0], out[t, 1], out[t, 2], out[t, 3] = w, x, y, z
    state[0], state[1], state[2], state[3] = w, x, y, z
    return out


class Madgwick:
    """The filter on a stream. It starts from the first sample's acceleration and field.

    A row of zeros in `mag` is a step without a magnetometer, and in `acc` one on the gyroscope alone.
    Small steps keep the quaternion's sign continuous.
    """

    def __init__(self, rate_hz: float, beta: float) -> None:
        if not (rate_hz > 0 and beta >= 0):
            raise InputError(f"Expected a rate above 0 and a beta of at least 0, but got {rate_hz} and {beta}.")
        self.step_s, self.beta, self.state = 1 / rate_hz, float(beta), np.zeros(4)

    def __call__(self, acc: ArrayLike, gyro: ArrayLike, mag: ArrayLike | None = None) -> Array:
        given = (acc, gyro, np.zeros(np.shape(acc)) if mag is None else mag)
        arrays = [np.ascontiguousarray(array, dtype=np.float64) for array in given]
        shapes = [array.shape for array in arrays]
        if len(set(shapes)) != 1 or shapes[0][1:] != (3,):
            raise InputError(f"Expected acc, gyro and mag of one shape (samples, 3), but got {shapes}.")
        if not all(np.isfinite(array.sum()) for array in arrays):
            raise InputError("Expected finite samples, but got NaN or infinity. Write a lost sample as zeros.")
        return _follow(arrays[0], arrays[1], arrays[2], self.step_s, self.beta, self.state)


def madgwick(acc: ArrayLike, gyro: ArrayLike, mag: ArrayLike | None, rate_hz: float, beta: float = 0.1) -> Array:
    """A sensor's orientation at every sample, by Madgwick's filter (2011).

    Args:
        acc: Acceleration with gravity, of shape (samples, 3), in any unit.
        gyro: Rotation in rad/s, of the same shape.
        mag: The magnetic field in any unit, or None. Without it the heading drifts.
        rate_hz: Samples per second.
        beta: The gain in rad/s: how strongly the gyroscope's drift is corrected.

    Returns:
        Quaternions (w, x, y, z) of shape (samples, 4), which turn the sensor's frame into one with x north and z up.
    """
    return Madgwick(rate_hz, beta)(acc, gyro, mag)


def without_heading(windows: Array) -> Array:
    """Windows of quaternions (windows, 4, length), each turned about z so that it starts without a heading.

    The result is the same whichever way the wearer faced. "No heading" is the shortest turn to
    upright; for a sensor that is almost upside down, that is ill-defined, and x serves instead.
    """
    w, x, y, z = windows.transpose(1, 0, 2)
    upside_down = w[:, :1] ** 2 + z[:, :1] ** 2 < 0.05
    half = -np.where(upside_down, np.arctan2(y[:, :1], x[:, :1]), np.arctan2(z[:, :1], w[:, :1]))
    c, s = np.cos(half), np.sin(half)
    return np.stack([c * w - s * z, c * x - s * y, c * y + s * x, c * z + s * w], axis=1)
