"""Dates and clock times as seconds since 1970."""

import re
from contextlib import suppress
from typing import Literal

import numpy as np
import pandas as pd
import pyarrow as pa

from harlab.errors import InputError
from harlab.recording import Array

DateOrder = Literal["dmy", "mdy", "ymd"]

DAY_S = 86_400
_EPOCH = pd.Timestamp(0, tz="UTC")
_ISO = r"\d{4}-\d\d-\d\d([T ]\d\d:\d\d:\d\d(\.\d+)?)?(Z|[-+][\d:]+)?$"
_PARTS = (
    r"^\s*(?P<day>.*?)(?:[T_, ]*(?<!\d)(?P<a>\d\d?):(?P<b>\d\d)(?::(?P<c>\d\d))?(?:[.,:](?P<fraction>\d+))?"
    r"\s*(?P<half>[AaPp])?\.?[Mm]?\.?\s*(?:Z|UTC|GMT)?\s*(?P<zone>[-+]\d\d)?:?(?P<zone_minutes>\d\d)?)?\s*$"
)


class DateColumn:
    """Collects a column chunk by chunk. Days are settled at the end, when all of them have been seen."""

    def __init__(self) -> None:
        self.seconds: list[Array] = []
        self.day_codes: list[Array] = []
        self.days: dict[str, int] = {"": 0}  # "": the seconds say it all
        self.period_s = 0.0  # what a clock without a date wraps around at
        self.iso: bool | None = None  # the first cell tells

    def add(self, cells: pd.Series) -> Array:
        """Take a chunk, and give its seconds so far: NaN where a cell is not a time."""
        if self.iso is None and (first := cells.dropna().head(1).tolist()):
            self.iso = bool(re.match(_ISO, first[0]))
        seconds, codes = (_iso_seconds(cells), np.zeros(len(cells), np.int32)) if self.iso else self._by_pattern(cells)
        self.seconds.append(seconds)
        self.day_codes.append(codes)
        return seconds

    def _by_pattern(self, cells: pd.Series) -> tuple[Array, Array]:
        """Few minutes and few seconds occur, so each cell is split in two and only distinct halves are parsed."""
        whole = cells.fillna("")
        if whole.str.contains(r":\d\d:\d\d", regex=True).any():
            heads, head_values = pd.factorize(whole.str.replace(r"(:\d\d:\d\d)(?:[.,:]\d+)?", r"\1", regex=True))
            tails, tail_values = pd.factorize(whole.str.replace(r"^.*?:\d\d:\d\d[.,:]?(\d*).*$", r"0.\1", regex=True))
            extra = np.nan_to_num(pd.to_numeric(pd.Series(tail_values), errors="coerce").to_numpy(float))[tails]
        else:
            (heads, head_values), extra = pd.factorize(whole), np.zeros(len(whole))
        parts = pd.Series(head_values).str.extract(_PARTS).astype(object).fillna("")
        parsed = [self._parse(*row) for row in parts.itertuples(index=False)]
        seconds, codes = np.array(parsed).reshape(-1, 2).T
        return seconds[heads] + extra, codes.astype(np.int32)[heads]

    def _parse(self, day: str, a: str, b: str, c: str, fraction: str, half: str, *zone: str) -> tuple[float, int]:
        if (not day and not a) or (day and not re.search(r"\d.*\d.*\d", day)):
            return np.nan, 0
        seconds = float(f"0.{fraction or 0}")
        if a and not c and not day and not half:  # minutes and seconds
            seconds, self.period_s = seconds + 60 * int(a) + int(b), self.period_s or 3600
        elif a:
            hour = int(a) % 12 + 12 * (half in "Pp") if half else int(a)
            seconds += 3600 * hour + 60 * int(b) + int(c or 0)
            self.period_s = 0 if day else DAY_S
        if zone[0]:
            seconds -= 3600 * int(zone[0]) + 60 * int(zone[0][0] + (zone[1] or "0"))
        return seconds, self.days.setdefault(day, len(self.days))

    def finish(self, order: DateOrder | None, where: str) -> Array:
        seconds = np.concatenate(self.seconds)
        if len(self.days) > 1:
            return seconds + np.r_[0, _days(list(self.days)[1:], order, where)][np.concatenate(self.day_codes)]
        if self.period_s:
            known = ~np.isnan(seconds)
            wraps = np.cumsum(np.diff(seconds[known], prepend=-np.inf) < -0.9 * self.period_s)
            seconds[known] += self.period_s * wraps
        return seconds


def _iso_seconds(cells: pd.Series) -> Array:
    """Arrow is ten times as quick as pandas, but takes only columns in which every cell is alike and whole."""
    for zone in (None, "UTC"):
        with suppress(ValueError):
            stamps = pa.array(cells).cast(pa.timestamp("ns", zone))
            return stamps.cast(pa.int64()).to_numpy(zero_copy_only=False) / 1e9
    return (pd.to_datetime(cells, format="ISO8601", utc=True, errors="coerce") - _EPOCH).dt.total_seconds().to_numpy()


def stated_order(banner: list[str]) -> DateOrder | None:
    """The order of day and month, if a line above the header spells it out, as in "dd/MM/yyyy"."""
    text = " ".join(banner)
    if re.search(r"(?i)\bMM?[/.-]dd?[/.-]yy", text):
        return "mdy"
    return "dmy" if re.search(r"(?i)\bdd?[/.-]MM?[/.-]yy", text) else None


def _days(days: list[str], order: DateOrder | None, where: str) -> Array:
    """Each day's midnight. Day and month are told apart by which reading is possible, or runs on day by day."""
    readings = {o: r for o in ([order] if order else ["dmy", "mdy", "ymd"]) if (r := _read(days, o)) is not None}
    if not readings:
        raise InputError(f'{where}: "{", ".join(days[:3])}" cannot be read as dates. Set dataset.date_order=….')
    unbroken = [r for r in readings.values() if np.all(np.diff(np.unique(r)) == DAY_S)]
    candidates = unbroken or list(readings.values())
    if any(not np.array_equal(r - r[0], candidates[0] - candidates[0][0]) for r in candidates):
        raise InputError(
            f'{where}: in "{days[0]}" and "{days[1]}" the day and the month cannot be told apart. '
            "Set dataset.date_order=dmy or dataset.date_order=mdy."
        )
    return candidates[0]


def _read(days: list[str], order: str) -> Array | None:
    try:
        return np.array([(_midnight(day, order) - _EPOCH).total_seconds() for day in days])
    except (ValueError, OverflowError):
        return None


def _midnight(day: str, order: str) -> pd.Timestamp:
    if re.search("[A-Za-z]", day):
        return pd.Timestamp(day, tz="UTC")
    numbers = re.findall(r"\d+", day)
    part = dict(zip("ymd" if len(numbers[0]) == 4 else order, map(int, numbers), strict=True))
    if len(numbers[-1]) == 4 and order == "ymd":
        raise ValueError(day)
    return pd.Timestamp(year=part["y"] + 2000 * (part["y"] < 100), month=part["m"], day=part["d"], tz="UTC")
