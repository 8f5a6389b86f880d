"""Step 3: the time of every row, in seconds and rising."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np

from harlab.datasets.formats.text.names import SECONDS, time_unit
from harlab.datasets.study.column_roles import stated_rate
from harlab.datasets.study.columns import Sheet
from harlab.datasets.study.log import Log
from harlab.datasets.study.options import StudyOptions
from harlab.datasets.study.stamps import in_order
from harlab.errors import InputError
from harlab.recording import Array


@dataclass(eq=False)
class TimedSheet:
    """A sheet whose rows are in the order of time."""

    sheet: Sheet
    times_s: Array
    unit_s: float  # one unit of the file's time column, in which its label file may count too


def set_clocks(sheets: Sequence[Sheet], options: StudyOptions, log: Log) -> list[TimedSheet]:
    """Settle each file's unit of time, and repair its stamps."""
    timed = []
    for _, of_one_file in groupby(sheets, key=lambda sheet: sheet.file):
        own = list(of_one_file)
        unit_s = stamp_unit_s(max(own, key=lambda sheet: len(sheet.stamps)), options, log)
        timed += [_timed(sheet, unit_s) for sheet in own]
    return timed


def _timed(sheet: Sheet, unit_s: float) -> TimedSheet:
    times_s = sheet.stamps if unit_s == 1 else sheet.stamps * unit_s
    times_s, rows = in_order(times_s, sheet.lines, sheet.file.where, sheet.notes)
    values = {meaning: array[rows] for meaning, array in sheet.values.items()}
    labels = {track: column[rows] for track, column in sheet.labels.items()}
    ordered = replace(sheet, stamps=sheet.stamps[rows], lines=sheet.lines[rows], values=values, labels=labels)
    return TimedSheet(ordered, times_s, unit_s if sheet.plan.time else 1.0)


def stamp_unit_s(sheet: Sheet, options: StudyOptions, log: Log) -> float:
    """The seconds in one unit of a sheet's stamps: as stated, as fits the rate, or as the numbers suggest."""
    file, layout, stamps = sheet.file, sheet.layout, sheet.stamps
    rate_hz = options.rate_hz or stated_rate(layout, file.path.name)

    def counts(seconds: float, name: str, reason: str, key: str = "time_unit") -> float:
        log.decided("clock", file.path, f"the time counts {name}", reason, key)
        return seconds

    if not sheet.plan.time:
        return counts(1 / float(rate_hz or 0), f"rows at {rate_hz:g} Hz", "there is no time column", "rate_hz")
    if layout.kinds[sheet.plan.time[0]] == "date":
        return counts(1.0, "dates or times of day", "by the way it is written", "date_order")
    if unit := options.time_unit or time_unit(layout.names[sheet.plan.time[0]]):
        return counts(SECONDS[unit], unit, "as given" if options.time_unit else "by the header")
    if rate_hz:
        step = np.nanmedian(np.diff(stamps[:1000])) if len(stamps) > 1 else 0
        if step == 1 and abs(rate_hz - 1000) > 100 and rate_hz > 2:
            return counts(1 / rate_hz, f"samples at {rate_hz:g} Hz", "it goes up by 1 in each row", "rate_hz")
        if unit := next((u for u in ("s", "ms") if 0.8 < step * SECONDS[u] * rate_hz < 1.25), None):
            return counts(SECONDS[unit], unit, f"that fits the rate of {rate_hz:g} Hz")
    unit = _guess_time_unit(stamps, file.where, slow=all(meaning.kind == "pressure" for meaning in sheet.values))
    return counts(SECONDS[unit], unit, "no other unit gives a likely rate and date")


def _guess_time_unit(times: Array, where: str, slow: bool = False) -> str:
    """By the date that the numbers would be, or by the rate that their steps would give."""
    head = times[:20_000][~np.isnan(times[:20_000])]
    steps = np.abs(np.diff(head))
    if not steps.any():
        raise InputError(f"{where}: its time never advances. Give dataset.rate_hz=… and dataset.time_column=none.")
    coarse = (steps == 0).mean() > 0.6
    step = float(np.ptp(head) / len(steps) if coarse else np.median(steps[steps > 0]))
    low_hz, high_hz = (0.09, 90) if slow else (0.9, 2100)
    fitting = [unit for unit in ("s", "ms", "us", "ns") if low_hz <= 1 / (step * SECONDS[unit]) <= high_hz]
    dated = [unit for unit in fitting if 5e8 < abs(np.median(head)) * SECONDS[unit] < 4e9]
    if len(dated or fitting) == 1:
        return (dated or fitting)[0]
    if 2e4 < np.median(head) < 8e4 and step < 1e-5:
        return "day"  # a spreadsheet's serial date
    raise InputError(
        f"{where}: its time advances in steps of {step:g}, which does not show the unit. "
        "Set dataset.time_unit=s|ms|us|ns, or for a sample counter dataset.time_column=none dataset.rate_hz=…."
    )
