"""What the folders of a study say: who was recorded, and doing what."""

import re
from collections.abc import Sequence
from pathlib import PurePosixPath
from typing import NamedTuple

from harlab.datasets.formats.text.names import kind_in, words_of
from harlab.datasets.study.log import Log
from harlab.errors import InputError
from harlab.vocabulary import is_known_activity, position_in

_PERSON = re.compile(r"(?i)(?<![a-z])(?:subject|subj|sub|person|participant|user|p|s)[ _-]?\d+")
_OCCASION = re.compile(r"(?i).*\d.*|raw|data|csv|export|left|right|am|pm|morning|evening|pre|post|train|test")


class Place(NamedTuple):
    """What one file's path says. None is what it leaves open."""

    subject: str | None = None
    label: str | None = None
    position: str | None = None


def places_of(paths: Sequence[PurePosixPath], pattern: str | None, log: Log) -> dict[PurePosixPath, Place]:
    """`pattern` names the levels of a path, the file's name included: "subject/label" or "label/*/subject"."""
    levels = pattern.strip("/").split("/") if pattern else _guess_levels(paths)
    if unknown := set(levels) - {*Place._fields, "*"}:
        raise InputError(f'dataset.layout: "{unknown.pop()}" is not one of subject, label, position and *.')
    if levels:
        reason = "as given" if pattern else "by the names of the folders"
        log.decided("people", "", f"the levels of a path are {'/'.join(levels)}", reason, "layout")
    places = {}
    for path in paths:
        parts = (*path.parts[:-1], path.stem) if pattern else path.parts[:-1]
        found = {level: part.strip() for level, part in zip(levels, parts, strict=False) if level != "*"}
        if "subject" not in found and (named := _PERSON.search(path.stem)):
            found["subject"] = named.group()
        if "label" in found:
            found["label"] = re.sub(r"^\d+[_ -]+(?=\D)", "", found["label"])
        if "position" in found:
            found["position"] = position_in(words_of(found["position"])) or found["position"]
        places[path] = Place(**found)
    return places


def _guess_levels(paths: Sequence[PurePosixPath]) -> list[str]:
    folders = {path.parts[:-1] for path in paths}
    names = [{f[depth] for f in folders if len(f) > depth} for depth in range(max(map(len, folders)))]
    levels = ["*"] * len(names)
    for depth, found in enumerate(names):
        known = sum(is_known_activity(re.sub(r"^\d+[_ -]+", "", name)) for name in found)
        if "label" not in levels and known >= len(found) / 2:
            levels[depth] = "label"
        elif all(position_in(words_of(name)) and len(words_of(name)) <= 3 for name in found):
            levels[depth] = "position"
    free = [depth for depth, level in enumerate(levels) if level == "*"]
    personal = [depth for depth in free if all(_PERSON.fullmatch(name) for name in names[depth])]
    if subject := (personal or [depth for depth in free if len(names[depth]) > 1] or free[-1:])[:1]:
        levels[subject[0]] = "subject"
    for depth in free:  # words that recur in every person's folder are activities
        if "label" not in levels and levels[depth] == "*" and len(names[depth]) > 1:
            pairs = {(f[subject[0]], f[depth]) for f in folders if len(f) > max(depth, subject[0])}
            recurring = len(pairs) >= 1.5 * len(names[depth])
            if recurring and not any(_OCCASION.fullmatch(name) for name in names[depth]):
                levels[depth] = "label"
    return levels


def doubts(places: dict[PurePosixPath, Place], subjects: set[str]) -> list[str]:
    """A warning if names in the paths that could be people's were taken for nothing."""
    folders = {part for path, place in places.items() for part in path.parts[:-1] if part not in place}
    stems = {path.stem for path, place in places.items() if place.label and not place.subject}
    unused = sorted(name for name in folders | stems if not _OCCASION.fullmatch(name) and not kind_in(words_of(name)))
    if len(unused) < 2 or (len(subjects) > 1 and not any(place.subject for place in places.values())):
        return []
    return [
        f"the people were taken to be {', '.join(sorted(subjects)[:4])}. If {', '.join(unused[:3])} are people, "
        "name the levels of a path, as in dataset.layout=label/subject"
    ]
