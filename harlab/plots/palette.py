"""The colours and fonts of every picture."""

from collections.abc import Iterable
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from harlab.recording import NONE, UNKNOWN

PALETTE = [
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


@cache
def font_files() -> tuple[Path, ...]:
    """DejaVu Sans, and IPAexGothic for Japanese. Their packages are found without being imported."""
    wanted = (("matplotlib", "mpl-data/fonts/ttf/DejaVuSans.ttf"), ("matplotlib_fontja", "fonts/ipaexg.ttf"))
    return tuple(Path(str(getattr(find_spec(package), "origin", ""))).parent / font for package, font in wanted)


def colours(labels: Iterable[str]) -> dict[str, str]:
    fixed = {NONE: "#f0f0f0", UNKNOWN: "#999999"}
    labels = set(labels)
    named = sorted(labels - set(fixed))
    return {label: PALETTE[i % len(PALETTE)] for i, label in enumerate(named)} | {
        label: colour for label, colour in fixed.items() if label in labels
    }


def short(text: str, limit: int = 28) -> str:
    return text if len(text) <= limit else f"{text[: limit - 1]}…"
