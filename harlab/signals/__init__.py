"""Arrays in, arrays out: windows, features, filters, orientation, DTW."""

from importlib import import_module
from typing import Any

# Imported on first use: reading data should not have to start numba.
_HOMES = {"madgwick": "orientation", "dtw_distances": "dtw", "Templates": "dtw", "resample": "resampling"}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name in _HOMES:
        return getattr(import_module(f"harlab.signals.{_HOMES[name]}"), name)
    raise AttributeError(f"module 'harlab.signals' has no attribute {name!r}")
