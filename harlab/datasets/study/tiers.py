"""ELAN's tiers lie side by side in time. One gives the activities, and one that is called so the gestures."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from harlab.datasets.formats.label_file import LabelFile, Mark
from harlab.datasets.formats.text.names import has_role
from harlab.errors import InputError, suggest
from harlab.recording import GESTURE


def by_track(file: LabelFile, wanted: str | None, notes: list[str]) -> Iterator[LabelFile]:
    """The part of a file for each track. `wanted` is the tier of the activities."""
    tiers: dict[str, list[Mark]] = defaultdict(list)
    for mark in file.marks:
        tiers[mark.row.tier].append(mark)
    for tier in [tier for tier in tiers if has_role(tier, "gesture") and tier != wanted]:
        yield replace(file, track=GESTURE, marks=tiers.pop(tier))
    marks = [mark for mark in file.marks if mark.row.tier in tiers]
    if wanted and any(tiers):
        marks = [mark for mark in marks if mark.row.tier.casefold() == wanted.casefold()]
        if not marks:
            raise InputError(f'{file.where}: dataset.label_tier="{wanted}" is not in it. {suggest(wanted, tiers)}')
    elif _overlap(marks):
        tier = min(tiers, key=lambda name: not has_role(name, "label"))
        notes.append(f'of the tiers {", ".join(tiers)}, "{tier}" gave the labels. Choose with dataset.label_tier=…')
        marks = tiers[tier]
    if marks:
        yield replace(file, marks=marks)


def _overlap(marks: list[Mark]) -> bool:
    """Whether marks of two tiers cover the same time."""
    spans = sorted((mark.start.seconds, (mark.end or mark.start).seconds, mark.row.tier) for mark in marks)
    return any(start < end and tier != other for (_, end, tier), (start, _, other) in pairwise(spans))
