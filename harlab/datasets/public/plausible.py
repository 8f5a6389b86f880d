"""Reading a unit's columns by their values, for data sets whose format description cannot be trusted.

Gravity has a length of 1 g. A gyroscope reads nearly 0 at rest, and a body does not turn faster than about 35 rad/s.
The Earth's field keeps its length, of 25 to 65 µT, however the sensor turns.
"""

from typing import NamedTuple

import numpy as np

from harlab.recording import STANDARD_GRAVITY, Array, Sensor

FIELD_UT = 50.0
DEGREE = np.pi / 180
_SLOWEST_RAD_S, _USUAL_RAD_S, _FASTEST_RAD_S = 0.5, 4.0, 35.0  # for the quickest hundredth of a recording
_TURNING = {"rad/s": 1.0, "deg/s": DEGREE, "mrad/s": 1e-3, "mdeg/s": DEGREE / 1000}


class Described(NamedTuple):
    """The factors that would turn the columns into g, rad/s and µT, if the description were right."""

    acc: float
    gyro: float
    mag: float


def nine_axes(position: str, columns: Array, described: Described, notes: list[str]) -> dict[Sensor, Array]:
    """A unit's three sensors in harlab's units. Where the values contradict the description, a note says so."""
    acc, gyro, mag = np.split(columns, 3, axis=1)
    if _steadiness(gyro) > max(0.2, 2 * _steadiness(mag)) and _varies(mag):
        notes.append(
            f"at {position}, the values show that gyroscope and magnetometer are exchanged, and they were read so"
        )
        gyro, mag = mag, gyro
    in_g = acceleration(position, acc * described.acc, notes)
    arrays = {
        "acc": in_g,
        "gyro": _rotation(position, gyro, described.gyro, in_g, notes),
        "mag": _field(position, mag * described.mag, notes),
    }
    return {Sensor(position, kind): array for kind, array in arrays.items()}


def acceleration(position: str, acc: Array, notes: list[str]) -> Array:
    """In g, also if it was taken for another of the usual units."""
    size = _length(acc, 50)
    factors = (
        1,
        STANDARD_GRAVITY,
        1 / STANDARD_GRAVITY,
        1000,
        1 / 1000,
        STANDARD_GRAVITY / 1000,
        1000 / STANDARD_GRAVITY,
    )
    factor = next((factor for factor in factors if 0.6 < size * factor < 1.8), None)
    shows_gravity = _varies(acc) and _length(acc, 65) < 1.3 * _length(acc, 35)
    if factor != 1 and size:
        factor = factor if shows_gravity else None
        done = f"It was multiplied by {factor:.3g}" if factor else "Check the file"
        notes.append(f"in the described unit, {position}.acc has a usual length of {size:.3g} g and not 1. {done}")
    return acc * (factor or 1)


def _rotation(position: str, gyro: Array, described: float, acc: Array, notes: list[str]) -> Array:
    """In rad/s, by the first unit in which it is neither too fast for a body, nor still while the sensor is shaken."""
    fast = _length(gyro, 99)
    slowest = _SLOWEST_RAD_S if _length(acc, 99) - _length(acc, 1) > 1 else 0
    if not _varies(gyro) or slowest <= fast * described <= _FASTEST_RAD_S:
        return gyro * described
    fitting = [
        unit for unit, factor in _TURNING.items() if max(slowest, _SLOWEST_RAD_S) <= fast * factor <= _FASTEST_RAD_S
    ]
    unit = min(fitting, key=lambda unit: abs(np.log(fast * _TURNING[unit] / _USUAL_RAD_S)), default=None)
    done = f"It was read as {unit}" if unit else "Check the file"
    notes.append(f"in the described unit, {position}.gyro would reach {fast * described:.3g} rad/s. {done}")
    return gyro * (_TURNING[unit] if unit else described)


def _field(position: str, mag: Array, notes: list[str]) -> Array:
    """An uncalibrated sensor may be off by a factor of a few."""
    size = _length(mag, 50)
    if not size or FIELD_UT / 5 < size < 5 * FIELD_UT or not _varies(mag) or _steadiness(mag) < 0.42:
        return mag
    notes.append(
        f"{position}.mag has a usual length of {size:.3g}, which is no field in µT. It was scaled to {FIELD_UT:g}"
    )
    return mag * FIELD_UT / size


def _varies(values: Array) -> bool:
    """A sensor that is stuck says nothing about its unit."""
    known = values[np.isfinite(values).all(axis=1)]
    return bool((known != known[:1]).any())


def _length(values: Array, percent: float) -> float:
    lengths = np.linalg.norm(values[:: len(values) // 50_000 + 1], axis=1)
    return float(np.percentile(known, percent)) if len(known := lengths[np.isfinite(lengths)]) else 0.0


def _steadiness(values: Array) -> float:
    """Near 1 for a vector that keeps its length, and near 0 for one that comes to rest."""
    return _length(values, 15) / top if (top := _length(values, 90)) else 0.0
