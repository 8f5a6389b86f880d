"""The training material of methods that must learn from single activities only."""

from collections.abc import Sequence
from typing import Annotated

import numpy as np
from pydantic import Field

from harlab import tracks
from harlab.errors import InputError, MissingSensor, suggest
from harlab.recording import LOCAL_TRACKS, Recording, Track
from harlab.vocabulary import common_activity, is_arm

Margin = Annotated[float, Field(ge=0, lt=0.5)]


def plain_activities(recording: Recording) -> Track:
    """The global activities, where no local one goes on."""
    local = [interval for name in LOCAL_TRACKS for interval in tracks.events(recording.track(name))]
    return tracks.joined(tracks.restricted(recording.track(), tracks.complement(local, recording.duration_s)))


def local_activities(recording: Recording, track: str, base: str) -> Track:
    """The gestures or hand postures made wholly during the base activity; all of them if there are no activities."""
    found = tracks.events(recording.track(track))
    if not recording.track() or not found:
        return found
    during = [i for i in recording.track() if common_activity(i.label) == common_activity(base)]
    start_s, end_s = np.array([interval[:2] for interval in found]).T
    inside = tracks.covered_s(during, start_s, end_s) > end_s - start_s - 1e-6
    return tuple(interval for interval, keep in zip(found, inside, strict=True) if keep)


def require_base(recordings: Sequence[Recording], base: str) -> None:
    if any(tracks.events(r.track(name)) for r in recordings for name in LOCAL_TRACKS) and not any(
        local_activities(r, name, base) for r in recordings for name in LOCAL_TRACKS
    ):
        labels = {interval.label for recording in recordings for interval in recording.track()}
        raise InputError(f'No gesture was made during method.base_activity="{base}". {suggest(base, labels)}')


def wholly_inside(track: Track, end_s: np.ndarray, length_s: float) -> np.ndarray:
    """The label of each window that lies inside one interval, and else UNLABELLED."""
    if not track:
        return np.full(len(end_s), tracks.UNLABELLED)
    starts_s = np.array([interval.start_s for interval in track])
    own_start_s = starts_s[np.searchsorted(starts_s, end_s - tracks.TICK_S) - 1]
    labels = tracks.labels_before(track, end_s)
    return np.where(own_start_s <= np.maximum(end_s - length_s, 0) + tracks.TICK_S, labels, tracks.UNLABELLED)


def gesturing_positions(positions: Sequence[str], chosen: Sequence[str] | None) -> list[str]:
    """The chosen positions; by default those on the right arm, else on any arm, else all."""
    if lacking := [position for position in chosen or () if position not in positions]:
        raise MissingSensor(
            f"method.local_parts needs a sensor at {', '.join(lacking)}. There is {', '.join(positions)}."
        )
    arms = [position for position in positions if is_arm(position)]
    return list(chosen or [position for position in arms if position.startswith("right")] or arms or positions)


def some_of_each(labels: Sequence[str], most: int) -> list[int]:
    """The indices of at most so many examples of each gesture, spread evenly. Matching takes time for each one."""
    members = [np.flatnonzero(np.array(labels) == label) for label in set(labels)]
    return sorted(int(own[k * len(own) // min(most, len(own))]) for own in members for k in range(min(most, len(own))))
