"""One look for every matplotlib figure."""

import io
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from threading import RLock
from types import MappingProxyType
from typing import Any

import matplotlib
from matplotlib import font_manager
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler

from harlab.plots.palette import PALETTE, font_files

DPI = 100
_lock = RLock()  # matplotlib's settings are global, and Dask's workers may be threads


@cache
def _families() -> list[str]:
    for font in font_files():
        font_manager.fontManager.addfont(font)
    return [font_manager.FontProperties(fname=font).get_name() for font in font_files()]


@contextmanager
def styled(more: Mapping[str, Any] = MappingProxyType({})) -> Iterator[None]:
    """harlab's settings for matplotlib, and `more`, for the length of the block."""
    style: Any = {
        "font.family": _families(),
        "font.size": 9,
        "text.parse_math": False,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.titlesize": 10,
        "axes.prop_cycle": cycler(color=PALETTE),
        "legend.frameon": False,
    }
    with _lock, matplotlib.rc_context(style | dict(more)), warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # a glyph that no font has
        yield


@contextmanager
def figure(width: float, height: float) -> Iterator[Figure]:
    """A figure of this size in inches. Draw it and call `png` inside the block."""
    with styled():
        yield Figure((width, height), DPI, layout="constrained")


def png(drawing: Figure) -> bytes:
    """The figure as a PNG file's bytes, which are the same on every run."""
    out = io.BytesIO()
    FigureCanvasAgg(drawing).print_png(out, metadata={"Software": None}, pil_kwargs={"compress_level": 3})
    return out.getvalue()
