"""What the readers of public data sets share: finding their files, and rows of numbers into recordings."""

import re
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from harlab.datasets.formats.archives import Entry, walk
from harlab.datasets.study.assembly import assemble
from harlab.datasets.study.channels import channel_of
from harlab.errors import InputError
from harlab.recording import Array, Recording, Sensor, Track
from harlab.tracks import from_samples


def matching(root: Path, pattern: str, example: str) -> list[tuple[re.Match[str], Entry]]:
    """The files whose path ends in the pattern."""
    found = [(m, entry) for entry in walk(root) if (m := re.search(f"(?i)(?:^|/){pattern}$", str(entry.path)))]
    if not found:
        raise InputError(f"{root}: this is not the data set. Expected files like {example}.")
    return found


def from_rows(
    name: str, subject: str, rate_hz: float, arrays: Mapping[Sensor, Array], tracks: Mapping[str, Track]
) -> list[Recording]:
    """Evenly timed rows, in which NaN marks a lost sample."""
    notes: list[str] = []
    found = (channel_of(s, np.arange(len(a)) / rate_hz, a.astype(np.float32), notes) for s, a in arrays.items())
    channels = [channel for channel in found if channel]
    if not channels:
        raise InputError(f"{name}: it holds fewer than two whole samples.")
    return assemble(name, subject, channels, tracks, notes, rate_hz)


def coded(codes: Array, labels: Mapping[int, str | None], rate_hz: float, where: str) -> Track:
    """The track of one activity code per row. A code whose label is None is unlabelled time."""
    codes = np.nan_to_num(codes).astype(int)
    if len(strange := np.flatnonzero(~np.isin(codes, list(labels)))):
        raise InputError(f"{where}, line {strange[0] + 1}: {codes[strange[0]]} is not one of its activity codes.")
    return from_samples(codes, rate_hz, labels.get)


def one_row_per_step(rows: Array, steps_per_unit: float, where: str) -> Array:
    """Rows whose first column is a time, with rows of NaN where the time skips."""
    steps = np.diff(rows[:, 0]) * steps_per_unit
    if len(bad := np.flatnonzero(~((steps > 0.5) & (steps < 1e6)))):
        raise InputError(f"{where}, line {bad[0] + 2}: its time stamp does not follow the one before.")
    places = np.r_[0, np.cumsum(np.round(steps))].astype(int)
    if places[-1] > 10 * len(rows) + 1e5:
        raise InputError(f"{where}: its time stamps span {places[-1]:,} samples, but it has {len(rows):,} rows.")
    full = np.full((places[-1] + 1, rows.shape[1]), np.nan)
    full[places] = rows
    return full
