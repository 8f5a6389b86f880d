"""One look for every picture."""

import io
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from threading import RLock
from typing import Any

import matplotlib
from matplotlib import font_manager
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler

from harlab.recording import NONE, UNKNOWN

DPI = 100
_PALETTE = [
    "#0072b2",
    "#e69f00",
    "#009e73",
    "#d55e00",
    "#cc79a7",
    "#56b4e9",
    "#6a3d9a",
    "#b2df8a",
    "#8c564b",
    "#f0e442",
    "#222255",
    "#fb9a99",
    "#17becf",
    "#999933",
    "#882255",
    "#cab2d6",
    "#117733",
    "#fdbf6f",
    "#661100",
    "#44aa99",
    "#aa4499",
]
_lock = RLock()  # matplotlib's settings are global, and Dask's workers may be threads


@cache
def _families() -> list[str]:
    """DejaVu has no Japanese, so IPAexGothic stands behind it."""
    spec = find_spec("matplotlib_fontja")
    fonts = sorted(Path(spec.origin).parent.rglob("*.ttf")) if spec and spec.origin else []
    for font in fonts:
        font_manager.fontManager.addfont(font)
    return ["DejaVu Sans", *(font_manager.FontProperties(fname=font).get_name() for font in fonts)]


@contextmanager
def figure(width: float, height: float, constrained: bool = True) -> Iterator[Figure]:
    """A figure of this size in inches. Draw it and call `png` inside the block."""
    style: Any = {
        "font.family": _families(),
        "font.size": 9,
        "text.parse_math": False,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.titlesize": 10,
        "axes.prop_cycle": cycler(color=_PALETTE),
        "legend.frameon": False,
    }
    with _lock, matplotlib.rc_context(style), warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # a glyph that no font has
        yield Figure((width, height), DPI, layout="constrained" if constrained else None)


def png(drawing: Figure) -> bytes:
    out = io.BytesIO()
    FigureCanvasAgg(drawing).print_png(out, metadata={"Software": None}, pil_kwargs={"compress_level": 3})
    return out.getvalue()


def colours(labels: Iterable[str]) -> dict[str, str]:
    fixed = {NONE: "#f0f0f0", UNKNOWN: "#999999"}
    labels = set(labels)
    named = sorted(labels - set(fixed))
    return {label: _PALETTE[i % len(_PALETTE)] for i, label in enumerate(named)} | {
        label: colour for label, colour in fixed.items() if label in labels
    }


def short(text: str, limit: int = 28) -> str:
    return text if len(text) <= limit else f"{text[: limit - 1]}…"
