"""What a column of time counts in."""

import numpy as np

from harlab.datasets.formats.text.banner import stated_rate
from harlab.datasets.formats.text.names import SECONDS, time_unit
from harlab.datasets.study.bursts import packet_step
from harlab.datasets.study.columns import Sheet
from harlab.datasets.study.options import StudyOptions
from harlab.errors import InputError
from harlab.recording import Array

Verdict = tuple[float, str, str, str]  # the seconds in one unit, its name, the reason, and the key that overrides it


class UnclearUnit(InputError):
    """A time column whose steps fit no unit, or several."""


def stamp_unit(sheet: Sheet, options: StudyOptions) -> Verdict:
    """The unit of a sheet's stamps: as stated, as fits the rate, or as the numbers suggest."""
    layout, rate_hz = sheet.layout, options.rate_hz or stated_rate(sheet.layout.banner, sheet.file.path.name)

    def named(unit: str, reason: str) -> Verdict:
        return SECONDS[unit], unit, reason, "time_unit"

    if not sheet.plan.time:
        return 1 / float(rate_hz or 0), f"rows at {rate_hz:g} Hz", "there is no time column", "rate_hz"
    if sheet.is_dated:
        return 1.0, "dates or times of day", "by the way it is written", "date_order"
    name, head = layout.names[sheet.plan.time[0]], sheet.stamps[:20_000][~np.isnan(sheet.stamps[:20_000])]
    if unit := options.time_unit or time_unit(name):
        return named(unit, "as given" if options.time_unit else "by the header")
    steps = _likely_steps(head)
    if name.lower() == "sampletimefine" and steps:
        return named("us" if steps[0] > 1000 else "100us", "an Xsens DOT counts µs, and other Xsens devices 100 µs")
    if rate_hz and steps:
        if steps == [1] and abs(rate_hz - 1000) > 100 and rate_hz > 2:
            return 1 / rate_hz, f"samples at {rate_hz:g} Hz", "it goes up by 1 in each row", "rate_hz"
        if unit := next((u for u in ("s", "ms", "us", "ns") if 0.8 < steps[0] * SECONDS[u] * rate_hz < 1.25), None):
            return named(unit, f"that fits the rate of {rate_hz:g} Hz")
    slow = all(meaning.kind == "pressure" for meaning in sheet.values)
    return named(_guess(head, steps, sheet.file.where, slow), "no other unit gives a likely rate and date")


def _likely_steps(stamps: Array) -> list[float]:
    """The step from one sample to the next, and in bursts also that from one stamp to the next."""
    steps = np.abs(np.diff(stamps))
    if not steps.any():
        return []
    plain = float(np.ptp(stamps) / len(steps) if (steps == 0).mean() > 0.6 else np.median(steps[steps > 0]))
    in_packets = packet_step(np.sort(stamps)) if (np.diff(stamps) < 0).mean() < 0.2 and _runs_on(stamps) else None
    return [in_packets[0], plain] if in_packets else [plain]


def _runs_on(stamps: Array) -> bool:
    return bool(stamps[-1] - stamps[0] > 0.9 * np.ptp(stamps) and np.diff(stamps).min() > -0.2 * np.ptp(stamps))


def _guess(stamps: Array, steps: list[float], where: str, slow: bool) -> str:
    """By the date that the numbers would be, or by the rate that their steps would give."""
    if not steps:
        raise InputError(f"{where}: its time never advances. Give dataset.rate_hz=… and dataset.time_column=none.")
    low_hz, high_hz = (0.09, 90) if slow else (0.9, 2100)
    for step in steps:
        fitting = [unit for unit in ("s", "ms", "us", "ns") if low_hz <= 1 / (step * SECONDS[unit]) <= high_hz]
        dated = [unit for unit in fitting if 5e8 < abs(np.median(stamps)) * SECONDS[unit] < 4e9]
        if len(dated or fitting) == 1:
            return (dated or fitting)[0]
    if 2e4 < np.median(stamps) < 8e4 and steps[0] < 2e-5:
        return "day"  # a spreadsheet's serial date
    raise UnclearUnit(
        f"{where}: its time advances in steps of {steps[0]:g}, which does not show the unit. "
        "Set dataset.time_unit=s|ms|us|ns, or for a sample counter dataset.time_column=none dataset.rate_hz=…."
    )
