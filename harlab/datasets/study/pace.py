"""The rate of a recording, and whether it changes on the way."""

from typing import NamedTuple

import numpy as np

from harlab.datasets.study.stamps import usual_step_s
from harlab.recording import Array
from harlab.tracks import runs

USUAL_RATES_HZ = np.array(
    [1, 2, 5, 10, 12.5, 16, 20, 25, 30, 32, 40, 50, 60, 64, 80, 100, 125, 128, 200, 250, 256, 400, 500, 1000]
)
EXACT_RATES_HZ = (25.6, 51.2, 102.4, 204.8, 512.0, 1024.0)  # of devices with a watch crystal, close to usual ones
_ROWS, _CHANGE, _LASTING_S = 16, 1.4, 2.0


class Pace(NamedTuple):
    """A stretch at one rate."""

    start_s: float  # from the first sample
    step_s: float


def nominal_rate(step_s: float, tolerance: float = 0.03) -> float:
    """The usual rate that lies within the tolerance of the measured one, or else the measured one."""
    nearest = USUAL_RATES_HZ[np.argmin(np.abs(np.log(USUAL_RATES_HZ * step_s)))]
    return float(nearest) if abs(nearest * step_s - 1) <= tolerance else float(f"{1 / step_s:.3g}")


def rate_of(step_s: float) -> float:
    """The rate that a device with this step was set to."""
    return next((rate for rate in EXACT_RATES_HZ if abs(rate * step_s - 1) < 0.002), nominal_rate(step_s))


def paces(times_s: Array) -> list[Pace]:
    """The main pace, then the first lasting stretch of each other one. Gaps and lost packets are no change of pace."""
    edges = times_s[::_ROWS]
    others: dict[float, Pace] = {}
    if len(edges) > 4:
        steps = np.diff(edges) / _ROWS
        main_s = np.quantile(steps, 0.5, method="lower")
        levels = np.round(np.log(steps / main_s) / np.log(_CHANGE**2))  # 0 within the factor _CHANGE
        for first, stop in zip(*runs(levels), strict=True):
            if levels[first] and stop - first >= 2 and edges[stop] - edges[first] > _LASTING_S:
                low, step_s, high = np.percentile(np.diff(times_s[first * _ROWS : stop * _ROWS + 1]), [25, 50, 75])
                if high - low < 0.4 * step_s and not 1 / _CHANGE < step_s / main_s < _CHANGE:
                    others.setdefault(levels[first], Pace(edges[first] - times_s[0], float(step_s)))
    return [Pace(0, float(np.median(steps[levels == 0])) if others else usual_step_s(times_s)), *others.values()]
