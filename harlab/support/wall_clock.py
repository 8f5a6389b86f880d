"""From the readings of a recording's clock to the time on the wall, and back."""

import re
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from functools import lru_cache
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo, available_timezones

import numpy as np
from numpy.typing import ArrayLike, NDArray

from harlab.errors import InputError, suggest

HOUR_S, DAY_S = 3600, 86_400
QUARTER_S = 900  # every zone's offset is a multiple of this, and changes at one
Shifts = tuple[tuple[float, float], ...]  # from this time on, add this much; the first also holds before its time


class WallClock(NamedTuple):
    """What the clock on the wall showed while a recording's own clock ran. Local time counts seconds from 1970.

    Attributes:
        shifts: From which reading on what must be added to get the local time. It changes when the clocks change.
        to_utc_s: What must be added to a reading to get Unix time. None if the zone is not known.
        doubt: What had to be guessed, and the key that settles it. Empty if nothing.
    """

    shifts: Shifts
    to_utc_s: float | None = None
    doubt: str = ""

    def local(self, readings_s: ArrayLike) -> NDArray[Any]:
        """The local time at each of the `readings_s`."""
        starts, shifts = np.array(self.shifts).T
        return readings_s + shifts[np.searchsorted(starts[1:], readings_s, side="right")]

    def readings(self, local_s: float) -> list[float]:
        """The readings at which the wall showed `local_s`: two in the hour that a night repeats, and else one."""
        tried = sorted({local_s - shift for _, shift in self.shifts})
        return [reading for reading in tried if abs(self.local(reading) - local_s) < 1] or tried[-1:]

    def written(self, readings_s: ArrayLike) -> list[str]:
        """The `readings_s` as ISO 8601, with the zone's offset if it is known. A clock without a date gives none."""
        readings = np.asarray(readings_s, dtype=float)
        local = self.local(readings)
        texts = np.datetime_as_string(np.round(1000 * local).astype("datetime64[ms]")).tolist()
        if not has_date(local[:1].sum()):
            return [text[11:] for text in texts]
        if self.to_utc_s is None:
            return texts
        minutes = np.round((local - readings - self.to_utc_s) / 60).astype(int).tolist()
        return [
            f"{text}{'-' if ahead < 0 else '+'}{abs(ahead) // 60:02d}:{abs(ahead) % 60:02d}"
            for text, ahead in zip(texts, minutes, strict=True)
        ]


def has_date(local_s: float) -> bool:
    """A clock that shows only the time of day counts from the first days of 1970."""
    return local_s > 400 * DAY_S


def zone_named(name: str) -> tzinfo:
    """An IANA zone such as Europe/Berlin, in any letter case, or a fixed offset such as +01:00 or GMT-4."""
    if fixed := re.fullmatch(r"(?i)(?:UTC|GMT)?\s*([-+])(\d\d?):?(\d\d)?(?::00)?", name.strip()):
        ahead = timedelta(hours=int(fixed[2]), minutes=int(fixed[3] or 0))
        if ahead <= timedelta(hours=14):
            return timezone(-ahead if fixed[1] == "-" else ahead)
    if known := _zones().get(name.strip().lower()):
        return ZoneInfo(known)
    cities = [zone for zone in _zones().values() if zone.lower().endswith(f"/{name.strip().lower()}")]
    advice = suggest(cities[0] if cities else name, _zones().values())
    advice = advice if advice.endswith("?") else "Write it as in Europe/Berlin or +01:00."
    raise InputError(f'dataset.time_zone: "{name}" is not a time zone. {advice}')


@lru_cache(maxsize=1)
def _zones() -> dict[str, str]:
    return {name.lower(): name for name in available_timezones()}


def offsets_of(zone: tzinfo, around_s: float) -> Shifts:
    """The zone's offsets by Unix time, from a few days before a time until over a year after it."""
    return _offsets_from(zone, int(around_s // (50 * DAY_S)) * 50 - 3)


@lru_cache(maxsize=64)
def _offsets_from(zone: tzinfo, first_day: int) -> Shifts:
    def offset_s(unix_s: int) -> float:
        there = (datetime.fromtimestamp(0, UTC) + timedelta(seconds=unix_s)).astimezone(zone)
        return (there.utcoffset() or timedelta()).total_seconds()

    offsets = [(first_day * DAY_S, offset_s(first_day * DAY_S))]
    for day_s in range(first_day * DAY_S, (first_day + 450) * DAY_S, DAY_S):
        if (new := offset_s(day_s + DAY_S)) != offsets[-1][1]:
            offsets.append((next(s for s in range(day_s, day_s + DAY_S + 1, QUARTER_S) if offset_s(s) == new), new))
    return tuple(offsets)
