"""Labels whose times are read off the wall: dates, times of day, and the nights when the clocks change."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from harlab.datasets.formats.label_file import LabelFile
from harlab.datasets.formats.text.dates import Midnights, Stamp
from harlab.recording import Array
from harlab.support.wall_clock import DAY_S, HOUR_S, WallClock, has_date
from harlab.tracks import Span

_ONE_ZONE = "its labels state a zone and its samples do not. Both were read as {}. If not, set dataset.time_zone=…"


class Reading(NamedTuple):
    """One way to place a label file: a start and an end for each mark, and what is guessed in it."""

    times_s: Array  # on the recording's clock. An end that the file leaves open is NaN
    notes: tuple[str, ...] = ()


def diary_readings(file: LabelFile, span_s: Span, wall: WallClock) -> Iterator[Reading]:
    """A reading for each way to date the rows, the likeliest first."""
    first_s, last_s = wall.local(np.array(span_s)).tolist()
    today = first_s // DAY_S * DAY_S
    notes = [f"for its labels: {wall.doubt}"] * bool(wall.doubt)
    bare = not file.duration_unit_s and any(mark.duration and ":" not in mark.row.duration for mark in file.marks)
    if bare and all(mark.start.time_of_day_s % 60 == 0 and mark.row.start.count(":") < 2 for mark in file.marks):
        notes.append('its durations were read as minutes. If they are not, call the column "duration (s)"')
        file = replace(file, duration_unit_s=60)
    if not file.midnights:
        notes += ["its label file has no dates, and was taken to begin on the first day"] * (last_s - first_s > DAY_S)
        for day_s in (today, today + DAY_S, today - DAY_S):
            yield _placed(_local_times(file, {}, day_s), span_s, wall, notes)
    for midnights in file.midnights:
        if not has_date(first_s):  # the recording knows the time of day alone
            midnights = {day: own - min(midnights.values()) + today for day, own in midnights.items()}
        local_s = _local_times(file, midnights, today)
        offsets_s = np.array([[np.nan if s is None else s for s in _offsets(m.start, m.end)] for m in file.marks])
        if np.isnan(offsets_s).any():
            yield _placed(local_s, span_s, wall, notes)
        elif wall.to_utc_s is not None:
            yield Reading(local_s - offsets_s - wall.to_utc_s)
        else:
            yield _placed(local_s, span_s, wall, [_ONE_ZONE.format("the labels' local time")])
            yield _placed(local_s - offsets_s, span_s, wall, [_ONE_ZONE.format("UTC")])


def _offsets(start: Stamp, end: Stamp | None) -> tuple[float | None, float | None]:
    return start.offset_s, end.offset_s if end and end.offset_s is not None else start.offset_s


def _local_times(file: LabelFile, midnights: Midnights, day_s: float) -> Array:
    """A row without a date is on the day of the row before, or on the next if midnight lies between them."""
    times, before_s = [], -np.inf
    for _, start, end, duration in file.marks:
        past_midnight = day_s + start.time_of_day_s < before_s - DAY_S / 2
        day_s = midnights[start.day] if start.day else day_s + DAY_S * past_midnight
        start_s = before_s = day_s + start.time_of_day_s
        end_s = start_s + (duration or np.nan) * (file.duration_unit_s or 1)
        if end:
            end_s = (midnights[end.day] if end.day else day_s) + end.time_of_day_s
            overnight = start.time_of_day_s >= 13 * HOUR_S and end_s + DAY_S - start_s <= 16 * HOUR_S
            end_s += DAY_S * (overnight and not end.day)
        times.append((start_s, end_s))
    return np.array(times)


def _placed(local_s: Array, span_s: Span, wall: WallClock, notes: list[str]) -> Reading:
    """In the hour that a night repeats, a time is the first one that does not lie before the time before it."""
    times_s, before_s, twice = np.full(local_s.shape, np.nan), span_s[0] - HOUR_S / 2, 0
    for place in zip(*np.nonzero(~np.isnan(local_s)), strict=True):
        readings = wall.readings(local_s[place])
        times_s[place] = before_s = next((reading for reading in readings if reading >= before_s), readings[-1])
        twice += len(readings) > 1
    note = f"{twice} times in its label file occur twice in the night when the clocks go back, and were read in order"
    return Reading(times_s, (*notes, *[note] * bool(twice)))
