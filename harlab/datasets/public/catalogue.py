"""The cards of all public data sets, and where their files are found on this machine."""

import os
import pkgutil
import re
from collections.abc import Iterable
from functools import cache
from importlib import import_module
from pathlib import Path

from harlab.datasets.public.card import Blend, Card
from harlab.errors import InputError, MissingData, counted, suggest
from harlab.recording import Dataset


@cache
def cards() -> list[Card | Blend]:
    """The `CARD` of every module in this package."""
    names = (module.name for module in pkgutil.iter_modules([str(Path(__file__).parent)]))
    modules = (import_module(f"harlab.datasets.public.{name}") for name in names)
    return [module.CARD for module in modules if hasattr(module, "CARD")]


def downloads() -> dict[str, Card]:
    """The cards of the real data sets, by each value of `dataset` and by their folders' names."""
    return {name: card for card in cards() if isinstance(card, Card) for name in (*card.provides, card.folder)}


def recognised(paths: Iterable[object]) -> list[str]:
    """The public data sets that these files belong to."""
    listing = "\n".join(map(str, paths))
    patterns = {name: pattern for card in downloads().values() for name, pattern in card.provides.items()}
    return [name for name, pattern in patterns.items() if pattern and re.search(f"(?m)(^|/){pattern}$", listing)]


def extent_of(dataset: Dataset) -> str:
    """How much data this is, and how much of the whole set where that is known: "5 of 10 people, 7 of 17 trials, …"."""
    card, people = downloads().get(dataset.name), len(dataset.subjects)
    trials, minutes = len({r.whole_name for r in dataset}), sum(r.duration_s for r in dataset) / 60
    if not card or not card.whole:
        return f"{counted(people, 'person', 'people')}, {minutes:.0f} min"
    count, unit = card.whole
    rest = f"{minutes:.0f} of {count} min" if unit == "min" else f"{trials} of {count} trials, {minutes:.0f} min"
    return f"{people} of {card.people} people, {rest}"


def data_folder() -> Path:
    """$HARLAB_DATA, or else data/."""
    return Path(os.environ.get("HARLAB_DATA") or "data").expanduser()


def download_of(name: str) -> Card:
    """The card of a data set that can be downloaded."""
    if name not in downloads():
        raise InputError(f'There is no download called "{name}". {suggest(name, downloads())}')
    return downloads()[name]


def find(name: str) -> Path | None:
    """`NAME/` or `NAME.zip` under $HARLAB_DATA, else under data/."""
    names = dict.fromkeys([name, downloads()[name].folder if name in downloads() else name])
    places = (
        folder / f"{n}{suffix}" for folder in (data_folder(), Path("data")) for n in names for suffix in ("", ".zip")
    )
    return next((path for path in places if path.is_file() or (path.is_dir() and any(path.iterdir()))), None)


def how_to_get(name: str) -> str:
    """A sentence, without its full stop, on how to get a missing data set."""
    if name not in downloads():
        return f"Put it in {data_folder() / name}"
    download = downloads()[name]
    if download.by_hand:
        return f"Download {download.url} as a zip, and save it as {data_folder() / download.folder}.zip"
    return f'Get it with "harlab data fetch {name}", or from {download.url}'


def locate(name: str, option: str = "root") -> Path:
    """Like `find`, but a missing data set is an error that says how to get it."""
    if path := find(name):
        return path
    raise MissingData(
        f"The data set {name} is not in {data_folder()}. {how_to_get(name)}. "
        f"If it is elsewhere, set HARLAB_DATA or dataset.{option}=…."
    )
