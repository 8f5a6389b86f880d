"""Labelled intervals, day by day."""

import numpy as np
import pandas as pd

from harlab.decisions import Decisions
from harlab.recording import Interval, Track
from harlab.reports.terminal import print_table
from harlab.support.wall_clock import DAY_S, WallClock, has_date
from harlab.tracks import overlaps, seconds_per_label

NO_DATA = "no_data"


class Days:
    """Intervals cut at each local midnight. Without a wall clock, the days count from the first sample.

    Attributes:
        tracks: For each day's name, its intervals in seconds since its midnight.
        seconds: How long each day is. The nights when the clocks change make 23 and 25 hours.
    """

    def __init__(self, intervals: Decisions, clock_s: float, wall: WallClock | None) -> None:
        wall = wall or WallClock(((0, -clock_s),))
        first_s, last_s = clock_s + intervals.start_s.min(), clock_s + intervals.end_s.max()
        first, last = (wall.local(np.array([first_s, last_s - 1e-3])) // DAY_S).astype(int).tolist()
        self.tracks: dict[str, Track] = {}
        self.seconds: dict[str, float] = {}
        spans = intervals.spans()
        for day in range(first, last + 1):
            name = str(np.datetime64(day, "D")) if has_date(day * DAY_S) else f"day {day - first + 1}"
            start_s, end_s = (wall.readings(DAY_S * midnight)[0] for midnight in (day, day + 1))
            edges = np.array([start_s, *(change for change, _ in wall.shifts[1:] if start_s < change < end_s), end_s])
            shifts = wall.local(edges[:-1]) - edges[:-1] + clock_s - day * DAY_S
            parts = overlaps(spans, list(zip(edges[:-1] - clock_s, edges[1:] - clock_s, strict=True)))
            self.tracks[name] = tuple(Interval(a + shifts[k], b + shifts[k], label) for (a, b, label), k in parts)
            self.seconds[name] = end_s - start_s

    def minutes(self) -> pd.DataFrame:
        """A row for each day and a column for each label. With `no_data`, a row adds up to the whole day."""
        table = pd.DataFrame([seconds_per_label(track) for track in self.tracks.values()], index=list(self.tracks))
        table = table[sorted(table)].fillna(0)
        table[NO_DATA] = (pd.Series(self.seconds) - table.sum(axis=1)).clip(lower=0)
        return (table / 60).round(2).rename_axis("day").reset_index()

    def print(self) -> None:
        table = self.minutes()
        rows = [(day, *(f"{value:.1f}" for value in values)) for day, *values in table.itertuples(index=False)]
        print_table(list(table), rows, "minutes per day")
