"""The colours and fonts of every picture."""

from collections.abc import Iterable, Sequence
from functools import cache
from importlib.util import find_spec
from itertools import cycle
from pathlib import Path

from harlab.recording import NONE, UNKNOWN
from harlab.signals.wear import NOT_WORN
from harlab.support.order import natural
from harlab.vocabulary import common_activity

PALETTE = [
    *("#0072b2", "#e69f00", "#009e73", "#d55e00", "#cc79a7", "#56b4e9", "#6a3d9a"),
    *("#b2df8a", "#8c564b", "#f0e442", "#222255", "#fb9a99", "#17becf", "#999933"),
    *("#882255", "#cab2d6", "#117733", "#fdbf6f", "#661100", "#44aa99", "#aa4499"),
]
_USUAL = dict(zip(["stand", "walk", "stairs_up", "run", "skip", "stairs_down", "sit", "lie"], PALETTE, strict=False))


@cache
def font_files() -> tuple[Path, ...]:
    """DejaVu Sans, and IPAexGothic for Japanese. Their packages are found without being imported."""
    wanted = (("matplotlib", "mpl-data/fonts/ttf/DejaVuSans.ttf"), ("matplotlib_fontja", "fonts/ipaexg.ttf"))
    return tuple(Path(str(getattr(find_spec(package), "origin", ""))).parent / font for package, font in wanted)


def colours(labels: Iterable[str]) -> dict[str, str]:
    """The usual activities have the same colour in every picture. The other labels take what is left, in order."""
    labels, greys = set(labels), {NONE: "#f0f0f0", UNKNOWN: "#999999", NOT_WORN: "#d4d4d4"}
    named = sorted(labels - set(greys), key=natural)
    owners = {_USUAL[common_activity(label)]: label for label in named if common_activity(label) in _USUAL}
    usual = {label: colour for colour, label in owners.items()}
    left = cycle(colour for colour in PALETTE if colour not in owners)
    return {label: usual.get(label) or next(left) for label in named} | {k: greys[k] for k in greys if k in labels}


def short(text: str, limit: int = 28) -> str:
    """The text, cut to at most `limit` signs."""
    return text if len(text) <= limit else f"{text[: limit - 1]}…"


def shortened(texts: Sequence[str], limit: int) -> list[str]:
    """The texts, cut at their end, or in their middle if they would then look alike. Cutting never merges two."""
    ends = [text if len(text) <= limit else f"{text[: limit // 2 - 1]}…{text[-(limit // 2) :]}" for text in texts]
    tries = ([short(text, limit) for text in texts], ends, list(texts))
    return next(cut for cut in tries if len(set(cut)) == len(set(texts)))
