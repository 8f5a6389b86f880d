"""The size, the type and the marks that all figures for a paper share."""

import io
import re
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure

from harlab.errors import InputError
from harlab.plots.style import styled

COLUMN_IN, PAGE_IN = 3.33, 7.0  # ACM's column and text width, which fit IEEE's too
SIGN_IN = 0.058  # about the width of one sign of small type
SMALL = 7
FORMATS: dict[str, dict[str, None]] = {  # without a date, so that a figure is the same file each time
    "pdf": {"CreationDate": None},
    "svg": {"Date": None},
    "png": {"Software": None},
}
SCALE = colormaps["cividis"]  # its lightness rises evenly, so it reads the same in grey
GREY = "#767676"
# Neighbours differ in lightness. No series depends on its colour: each has a mark and a dash of its own too.
_COLOURS = ("#003f72", "#e69f00", "#00875f", "#56b4e9", "#000000", "#d55e00", "#cc99c0", "#7a5195")
_MARKS = "osD^vPX*<>hpd1x+2"
_DASHES = ("-", (0, (4, 1.5)), (0, (1, 1)), (0, (5, 1, 1, 1)), (0, (2.2, 2.2)), (0, (5, 1, 1, 1, 1, 1)), (0, (8, 2)))
_STYLE = {
    **dict.fromkeys(("font.size", "axes.titlesize", "axes.labelsize", "figure.titlesize"), 8),
    **dict.fromkeys(("xtick.labelsize", "ytick.labelsize", "legend.fontsize"), SMALL),
    **dict.fromkeys(("axes.linewidth", "xtick.major.width", "ytick.major.width"), 0.6),
    **dict.fromkeys(("xtick.major.size", "ytick.major.size"), 2.5),
    "axes.titlelocation": "left",
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.color": "#e8e8e8",
    "grid.linewidth": 0.5,
    "lines.linewidth": 1.1,
    "lines.markersize": 3.8,
    "legend.columnspacing": 1.2,
    "legend.handlelength": 2.6,
    "legend.labelspacing": 0.3,
    "pdf.fonttype": 42,  # TrueType: publishers refuse matplotlib's usual Type 3
    "svg.fonttype": "path",
    "svg.hashsalt": "harlab",
    "savefig.dpi": 300,
    "savefig.bbox": None,
}


class PaperFigure(Figure):
    """A Matplotlib figure that keeps its fonts and its size when it is saved later, and shows itself in a notebook."""

    def savefig(self, *args: Any, **kwargs: Any) -> None:
        with styled(_STYLE):
            super().savefig(*args, **kwargs)

    def as_file(self, kind: str, dpi: int = 300) -> bytes:
        out = io.BytesIO()
        self.savefig(out, format=kind, metadata=FORMATS[kind], dpi=dpi)
        return out.getvalue()

    def _repr_png_(self) -> bytes:
        return self.as_file("png", 150)


@dataclass(frozen=True)
class Page:
    """How wide a figure is in inches, and the line above it."""

    width: float = COLUMN_IN
    title: str = ""

    @contextmanager
    def figure(self, height: float) -> Iterator[PaperFigure]:
        """An empty figure. The title adds to the `height`."""
        lines = textwrap.wrap(self.title, self.signs(1.1))
        with styled(_STYLE):
            drawing = PaperFigure((self.width, height + 0.14 * len(lines)), layout="constrained")
            if lines:
                drawing.suptitle("\n".join(lines), x=0.01, ha="left")
            yield drawing

    def signs(self, size: float = 1.0) -> int:
        """How many signs of small type, or of `size` times that, go in a line."""
        return int(self.width / SIGN_IN / size)

    def arranged(self, panels: int) -> tuple[int, int]:
        """The rows and columns for so many panels."""
        rows = -(-panels // max(1, int(self.width / 2.2)))
        return rows, -(-panels // rows)

    def legend_shape(self, labels: Sequence[str]) -> tuple[int, float]:
        """The columns of a legend below the figure, and its height."""
        columns = max(1, min(len(labels), self.signs() // (max(map(len, labels), default=0) + 7)))
        lines = -(-len(labels) // columns) + sum(label.count("\n") for label in labels)
        return columns, 0.135 * lines + 0.1 * bool(labels)


def width_in(text: str | float) -> float:
    """`column`, `page`, or a length such as 85mm, in inches."""
    named = {"column": f"{COLUMN_IN}in", "page": f"{PAGE_IN}in"}.get(str(text), str(text))
    found = re.fullmatch(r"(\d+\.?\d*) ?(in|cm|mm|pt|)", named)
    inches = float(found[1]) / {"cm": 2.54, "mm": 25.4, "pt": 72.27}.get(found[2], 1) if found else 0
    if not 2 <= inches <= 20:
        raise InputError(f"--width {text}: give column, page, or a length from 2 to 20 inches, as in 85mm or 3.5in.")
    return inches


def format_of(path: Path) -> str:
    """The format that a file's name asks for."""
    if (kind := path.suffix.lower()[1:]) not in FORMATS:
        raise InputError(f"--out {path}: a figure's name must end in .pdf, .svg or .png.")
    return kind


def looks(names: Iterable[str]) -> dict[str, Any]:
    """A colour, a mark and a dash for each series."""
    return {
        name: {
            "color": _COLOURS[k % len(_COLOURS)],
            "marker": _MARKS[k % len(_MARKS)],
            "linestyle": _DASHES[k % len(_DASHES)],
        }
        for k, name in enumerate(dict.fromkeys(names))
    }


def panels_of(drawing: Figure, shape: tuple[int, int], count: int, **shared: Any) -> list[Axes]:
    """So many axes, in reading order."""
    grid = drawing.subplots(*shape, squeeze=False, **shared).ravel()
    for unused in grid[count:]:
        unused.remove()
    return list(grid[:count])


def legend_below(drawing: Figure, handles: dict[str, Any], columns: int) -> None:
    """One legend for all panels. The blank keeps a name that starts with _ from being dropped."""
    if handles:
        drawing.legend(handles.values(), [f" {name}" for name in handles], loc="outside lower left", ncols=columns)


def ink_on(background: Any) -> str:
    """Black or white, whichever is legible on this colour."""
    return "black" if np.dot(to_rgb(background), (0.299, 0.587, 0.114)) > 0.5 else "white"


def wrapped(name: str, signs: int) -> str:
    """A long name on several lines."""
    return textwrap.fill(name, signs, break_on_hyphens=False)
