"""A sensor's unit: as stated, or else from the size of its numbers."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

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
Unit = str | float  # a number is the counts that make one of these:
COUNTED_IN = {"acc": "g", "gyro": "deg/s", "mag": "uT", "pressure": "hPa"}
STRETCH_ROWS, MOST_STRETCHES = 256, 400  # the sample from which a unit is judged
_FASTEST_DEG_S = 4000  # a gyroscope's range ends at 2000 deg/s on each axis
_POSSIBLE = {"gyro": (0, np.inf), "mag": (7, 2000), "pressure": (150, 2000)}  # a magnet nearby gives far over 50 µT


class UnknownUnit(InputError):
    """Neither the file nor its numbers tell the unit."""


def unit_named(text: str, kind: str) -> str | None:
    """The unit of this kind of sensor that a text spells."""
    text = unicodedata.normalize("NFKC", text).lower().replace(" ", "").replace("−", "-")
    return next((unit for unit, (pattern, *_) in _UNITS[kind].items() if re.fullmatch(pattern, text)), None)


def kind_of_unit(text: str) -> str | None:
    """The kind of sensor that measures in this unit."""
    return next((kind for kind in _UNITS if unit_named(text, kind)), None)


def some_blocks(values: Array) -> Array:
    """Stretches of rows, spread over the recording."""
    length = min(STRETCH_ROWS, len(values))
    return values.take(_spread_rows(len(values), length), axis=0).astype(float)


@lru_cache(maxsize=16)
def _spread_rows(count: int, length: int) -> Array:
    starts = np.unique(np.linspace(0, count - length, min(MOST_STRETCHES, count // length)).astype(int))
    return starts[:, None] + np.arange(length)


def steady_size(acc: Array) -> float:
    """The size of what survives averaging: gravity, if there is any."""
    return float(np.median(np.linalg.norm(some_blocks(acc).mean(axis=1), axis=-1)))


@dataclass(frozen=True)
class Sizes:
    """What a sensor's numbers say about their unit."""

    kind: str
    median: float  # of the magnitude
    steady: float
    peak: float
    offset: bool  # whole numbers that are all far above 0 and alike, as the counts of a converter are
    is_whole: bool  # whole numbers

    @classmethod
    def of(cls, values: Array, kind: str) -> "Sizes":
        blocks = some_blocks(values)
        median, peak = np.percentile(np.linalg.norm(blocks, axis=-1), [50, 99]).tolist()
        middles = np.median(blocks, axis=(0, 1))
        is_whole = not (blocks % 1).any()
        offset = blocks.min() >= 0 and middles.min() > 0.45 * middles.max() > 20 and is_whole
        return cls(kind, median, steady_size(values), peak, bool(offset), is_whole)

    @property
    def has_gravity(self) -> bool:
        """In any unit. Even in a hard run, gravity is about two fifths of the median magnitude."""
        return self.steady > 0.3 * self.median

    @property
    def is_brisk(self) -> bool:
        """Whether an accelerometer that feels gravity also feels nearly as much again."""
        return self.peak > 1.8 * self.steady > 0.9 * self.median

    @property
    def is_too_fast(self) -> bool:
        """Whether a gyroscope's numbers are too large for any unit."""
        return self.kind == "gyro" and self.peak > _FASTEST_DEG_S

    def factor(self, unit: Unit) -> float:
        """From a unit to harlab's. A magnetic field in an unknown unit is scaled to the Earth's 50 µT."""
        if isinstance(unit, str):
            return 50 / (self.median or 50) if unit == "unknown" else _UNITS[self.kind][unit][1]
        return _UNITS[self.kind][COUNTED_IN[self.kind]][1] / unit

    def likely_unit(self) -> str | None:
        """The unit in whose usual range it lies."""
        if self.kind == "gyro":
            return "deg/s" if self.peak > 20 else "rad/s"
        if self.kind == "acc" and (not self.has_gravity or (self.offset and abs(self.steady - 1000) > 80)):
            return None
        size = self.steady if self.kind == "acc" else self.median
        return next((unit for unit, (*_, (low, high)) in _UNITS[self.kind].items() if low < size < high), None)

    def sure_unit(self, moving: bool = False) -> str | None:
        """The unit, if no other can be right. `moving`: the accelerometer beside it shows brisk motion."""
        unit = self.likely_unit()
        if self.kind == "gyro":  # no gyroscope measures 70 rad/s, and no brisk motion stays under 10 deg/s
            return unit if self.peak > 70 or (moving and self.peak < 10) else None
        if self.kind == "acc":
            return unit if unit and abs(self.steady * self.factor(unit) - 1) < 0.2 else None
        return unit if self.kind == "pressure" else None

    def may_be(self, unit: Unit) -> bool:
        """Whether a sensor on a body can give these numbers in this unit."""
        median, steady = self.median * self.factor(unit), self.steady * self.factor(unit)
        if self.kind == "acc":
            return steady < 4 and (median > 0.25 or not self.likely_unit())
        low, high = _POSSIBLE[self.kind]
        return low <= median < high

    def refusal(self, where: str) -> UnknownUnit:
        """Why it has no unit, and the keys that give it one."""
        cause = f"a size of {self.steady:.4g} fits no known unit"
        advice = f"Set dataset.{self.kind}_unit={'|'.join(_UNITS[self.kind])}"
        if self.kind == "gyro":
            cause, advice = "its numbers look like raw counts", "Set dataset.gyro_unit to the counts per deg/s"
        if self.kind == "acc":
            advice += ", or to the counts per g"
            if self.offset:
                cause = "its numbers look like counts with an offset"
                advice += ", and dataset.acc_zero to the count at 0 g"
            elif not self.has_gravity or self.steady < 0.4:  # no unit is larger than g
                cause = "it has no gravity to measure the unit by"
                advice += ". If the app also wrote a file with gravity, rather give that, or the folder of both"
        return UnknownUnit(f"{where}: no known unit is stated for {self.kind}, and {cause}. {advice}.")
