"""A sensor's unit: as stated, or else from the size of its numbers."""

import re
import unicodedata

import numpy as np

from harlab.errors import InputError
from harlab.recording import STANDARD_GRAVITY, Array

# Per kind and unit: how it is spelt, the factor to harlab's unit, and the usual range of the median magnitude.
_UNITS: dict[str, dict[str, tuple[str, float, tuple[float, float]]]] = {
    "acc": {
        "g": (r"g|g's|gs", 1.0, (0.4, 2.5)),
        "m/s2": (r"m/s(ec)?(\^|\*\*)?2|m/s/s|m_s\^?2|mps2|ms\^?-?2|m/s.{1,2}", 1 / STANDARD_GRAVITY, (5, 22)),
        "mg": (r"mg|milli-?g", 1e-3, (600, 1600)),
    },
    "gyro": {
        "rad/s": (r"rad([/_]s(ec)?|s)?", 1.0, (0, 0)),
        "deg/s": (r"(deg(rees?)?|°|o|º)[/_]s(ec)?|dps", np.pi / 180, (0, 0)),
    },
    "mag": {
        "uT": (r"[uμ]t|microtesla", 1.0, (10, 200)),
        "gauss": (r"gauss|ga?", 100.0, (0.1, 2)),
        "mgauss": (r"mgauss|mg", 0.1, (200, 2000)),
        "nT": (r"nt", 1e-3, (1e4, 2e5)),
        "T": (r"t|tesla", 1e6, (1e-5, 2e-4)),
    },
    "pressure": {
        "hPa": (r"hpa|mbar|millibars?", 1.0, (300, 1200)),
        "kPa": (r"kpa", 10.0, (30, 120)),
        "Pa": (r"pa", 0.01, (3e4, 1.2e5)),
    },
}


class UnknownUnit(InputError):
    """Neither the file nor its numbers tell the unit."""


def unit_named(text: str, kind: str) -> str | None:
    """The unit of this kind of sensor that a text spells."""
    text = unicodedata.normalize("NFKC", text).lower().replace(" ", "").replace("−", "-")
    return next((unit for unit, (pattern, *_) in _UNITS[kind].items() if re.fullmatch(pattern, text)), None)


def kind_of_unit(text: str) -> str | None:
    """The kind of sensor that measures in this unit."""
    return next((kind for kind in _UNITS if unit_named(text, kind)), None)


def _some_blocks(values: Array) -> Array:
    """Up to 400 stretches of 256 rows, spread over the recording."""
    length = min(256, len(values))
    starts = np.unique(np.linspace(0, len(values) - length, min(400, len(values) // length)).astype(int))
    return values[starts[:, None] + np.arange(length)].astype(float)


def median_magnitude(values: Array) -> float:
    """The usual length of a sample's vector."""
    return float(np.median(np.linalg.norm(_some_blocks(values), axis=-1)))


def steady_size(acc: Array) -> float:
    """The size of what survives averaging: gravity, if there is any."""
    return float(np.median(np.linalg.norm(_some_blocks(acc).mean(axis=1), axis=-1)))


def has_gravity(acc: Array) -> bool:
    """In any unit. Even in a hard run, gravity is about two fifths of the median magnitude."""
    return steady_size(acc) > 0.3 * median_magnitude(acc)


def factor(values: Array, kind: str, unit: str) -> float:
    """From a unit to harlab's. A magnetic field in an unknown unit is scaled to the Earth's 50 µT."""
    if kind == "acc" and unit not in _UNITS[kind]:
        return 1 / float(unit)  # counts per g
    return _UNITS[kind][unit][1] if unit in _UNITS[kind] else 50 / (median_magnitude(values) or 50)


def unit_of(
    values: Array, kind: str, stated: str | float | None, where: str, notes: list[str], default: str | None
) -> tuple[str, str]:
    """The unit, and the reason for it. `default` is the format's own unit, for when the numbers cannot tell."""
    units, option = _UNITS[kind], f"dataset.{kind}_unit"
    size = steady_size(values) if kind == "acc" else median_magnitude(values)
    gravity = kind != "acc" or has_gravity(values)
    by_size = next((unit for unit, (_, _, (low, high)) in units.items() if low < size < high), None)
    by_size = by_size if gravity else None
    if isinstance(stated, float):
        return str(stated), "as stated"
    if stated:
        unit = unit_named(stated, kind)
        if unit and kind == "acc" and gravity and size * units[unit][1] > 1.7:
            notes.append(f"in the stated unit, {unit}, gravity is {size * units[unit][1]:.1f} g. Check {option}=…")
        if unit:
            return unit, "as stated"
    unit = by_size or default
    if kind == "gyro" and not default:
        peak = np.percentile(np.linalg.norm(_some_blocks(values), axis=-1), 99)
        unit = "deg/s" if peak > 20 else "rad/s"
        notes.append(f"no unit is stated for the gyroscope; by its size it was read as {unit}. Set {option}=… if not")
    if unit is None and kind == "mag":
        notes.append(f"the magnetic field's unit is unknown, so only its direction holds. Set {option}=…")
        return "unknown", "its size fits no unit"
    if unit is None:
        counts = ", or to the counts per g" * (kind == "acc")
        cause = f"a size of {size:.4g} fits no known unit" if gravity else "it has no gravity to measure the unit by"
        raise UnknownUnit(
            f"{where}: no known unit is stated for {kind}, and {cause}. Set {option}={'|'.join(units)}{counts}."
        )
    return unit, "as its neighbour or its format has it" if default and not by_size else "by the size of its numbers"
