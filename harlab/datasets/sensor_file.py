"""One table of sensor samples, as channels in harlab's units."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from harlab.datasets import units
from harlab.datasets.columns import FileOptions, Plan, plan_columns, sensor_of, stated_rate
from harlab.datasets.source import Entry
from harlab.datasets.text import names
from harlab.datasets.text.dates import DAY_S
from harlab.datasets.text.layout import Layout
from harlab.datasets.text.names import Meaning
from harlab.datasets.text.table import Table, read_table
from harlab.datasets.timeline import Channel, channel_of, in_order
from harlab.errors import InputError
from harlab.recording import ACTIVITY, GESTURE, UNITS, Array, Interval, Sensor, Track
from harlab.tracks import runs


@dataclass
class Take:
    """What a file holds of one subject, on the file's clock."""

    subject: str | None
    channels: list[tuple[Meaning, Channel]]
    tracks: dict[str, Track]
    notes: list[str]
    time_unit_s: float


def read_sensor_file(
    entry: Entry, options: FileOptions, position: str | None = None, default_units: dict[str, str] | None = None
) -> list[Take]:
    plans: list[Plan] = []

    def choose(layout: Layout) -> tuple[list[int], list[int]]:
        plans.append(plan := plan_columns(layout, entry.where, entry.path.name, options))
        return [*plan.time, *plan.values], list(plan.texts.values())

    table = read_table(entry, options, choose)
    plan, notes = plans[0], table.notes
    if "source" in plan.texts:
        refuse_mixed_rows(table.columns[plan.texts["source"]], table.layout, plan, entry.where)
    times_s, unit_s = _seconds(table, plan, entry.path.name, options)
    arrays = {meaning: _as_samples([table.columns.pop(i) for i in group]) for meaning, group in plan.sensors.items()}
    for meaning, factor in unit_factors(arrays, options, entry.where, notes, default_units).items():
        if factor != 1:
            arrays[meaning] *= factor
    takes = []
    for subject, rows in _by_subject(table, plan):
        own = list(notes)
        stamps, order = in_order(times_s[rows], table.lines[rows], entry.where, own)
        channels = []
        for meaning, values in arrays.items():
            sensor = sensor_of(meaning, position)
            if channel := channel_of(sensor, stamps, values[rows][order], own):
                channels.append((meaning, channel))
        if not channels:
            raise InputError(f"{entry.where}: it holds fewer than two whole samples.")
        labelled = {key: table.columns[i][rows][order] for key, i in plan.texts.items() if key in (ACTIVITY, GESTURE)}
        step_s = min(channel.step_s for _, channel in channels)
        takes.append(Take(subject, channels, {k: _track(c, stamps, step_s) for k, c in labelled.items()}, own, unit_s))
    return takes


def _as_samples(columns: list[Array]) -> Array:
    """Side by side as float32, in blocks that stay in the processor's cache."""
    samples = np.empty((len(columns[0]), len(columns)), dtype=np.float32)
    for rows in (slice(first, first + 2**15) for first in range(0, len(samples), 2**15)):
        for axis, column in enumerate(columns):
            samples[rows, axis] = column[rows].clip(-1e30, 1e30)
    return samples


def refuse_mixed_rows(sources: pd.Categorical, layout: Layout, plan: Plan, where: str) -> None:
    """Rows of several sensors in turn would read as one sensor at twice the rate."""
    if len(runs(sources.codes)[0]) > len(sources) / 50 + 2:
        raise InputError(
            f'{where}: by its column "{layout.names[plan.texts["source"]]}", its rows come from several '
            f"sensors in turn ({', '.join(sources.categories[:4])}). Save each as a file of its own, "
            "such as wrist_acc.csv and ankle_acc.csv."
        )


def _seconds(table: Table, plan: Plan, file_name: str, options: FileOptions) -> tuple[Array, float]:
    """The time of each row, and the seconds in one unit of the file's clock."""
    rate_hz = options.rate_hz or stated_rate(table.layout, file_name)
    if not plan.time:
        return np.arange(len(table.lines)) / float(rate_hz or 0), 1.0
    times = table.columns.pop(plan.time[0])
    if len(plan.time) > 1:  # a day and a clock
        times += table.columns[plan.time[1]] % DAY_S
    unit_s = time_unit_s(times, table.layout, plan, replace(options, rate_hz=rate_hz), table.where)
    return (times if unit_s == 1 else times * unit_s), unit_s


def time_unit_s(times: Array, layout: Layout, plan: Plan, options: FileOptions, where: str) -> float:
    """The seconds in one unit of the time column: as stated, as fits the rate, or as the numbers suggest."""
    if layout.kinds[plan.time[0]] == "date":
        return 1.0
    unit = options.time_unit or names.time_unit(layout.names[plan.time[0]])
    if not unit and (rate_hz := options.rate_hz):
        step = np.nanmedian(np.diff(times[:1000])) if len(times) > 1 else 0
        if step == 1 and abs(rate_hz - 1000) > 100 and rate_hz > 2:  # a sample counter
            return 1 / rate_hz
        unit = next((u for u in ("s", "ms") if 0.8 < step * units.SECONDS[u] * rate_hz < 1.25), None)
    slow = all(meaning.kind == "pressure" for meaning in plan.sensors)
    return units.SECONDS[unit or units.guess_time_unit(times, where, slow)]


def unit_factors(
    arrays: dict[Meaning, Array],
    options: FileOptions,
    where: str,
    notes: list[str],
    usual: dict[str, str] | None = None,
) -> dict[Meaning, float]:
    """What brings each sensor to harlab's unit. Acceleration without gravity borrows a neighbour's unit."""
    found, factors = dict(usual or {}), {}
    for meaning in sorted(arrays, key=lambda meaning: meaning.linear):
        kind = "acc" if meaning.kind == "gravity" else str(meaning.kind)
        values = arrays[meaning]
        whole = values[~np.isnan(values).any(axis=1)] if np.isnan(values).any() else values
        if len(whole):
            stated = getattr(options, f"{kind}_unit") or meaning.unit
            found[kind] = units.unit_of(whole, kind, stated, where, notes, found.get(kind))
            factors[meaning] = units.factor(whole, kind, found[kind])
    return factors


def best_channels(offered: list[tuple[Meaning, Channel]], notes: list[str]) -> list[tuple[Channel, Channel | None]]:
    """One channel per sensor, acceleration first: with gravity rather than without, calibrated rather than raw.

    Each comes with the gravity that is to be added to it, if that was recorded apart.
    """

    def weightless(channel: Channel) -> bool:
        return channel.sensor.kind == "acc" and not units.has_gravity(channel.values)

    best: dict[Sensor, Channel] = {}
    for meaning, channel in sorted(offered, key=lambda pair: (weightless(pair[1]), pair[0].uncalibrated)):
        if best.setdefault(channel.sensor, channel) is not channel and not meaning.uncalibrated and not meaning.linear:
            notes.append(f"{channel.sensor} is there more than once; the first was used. Name each file's position")
    chosen = [channel for channel in best.values() if channel.sensor.kind != "gravity"]
    if not chosen:
        raise InputError("The data holds only gravity. Export the acceleration too.")
    chosen.sort(key=lambda channel: (list(UNITS).index(channel.sensor.kind), -round(channel.step_s, 3)))
    pairs = [(c, best.get(c.sensor._replace(kind="gravity")) if weightless(c) else None) for c in chosen]
    if any(gravity for _, gravity in pairs):
        notes.append("gravity was recorded apart from the acceleration, and was added to it")
    return pairs


def _by_subject(table: Table, plan: Plan) -> list[tuple[str | None, Any]]:
    if "subject" not in plan.texts:
        return [(None, slice(None))]
    column = table.columns[plan.texts["subject"]]
    if "" in column.categories and (empty := np.flatnonzero(column == "")).size:
        raise InputError(f"{table.where}, line {table.lines[empty[0]]}: its subject is empty. Fill it in.")
    return [(str(column.categories[code]), np.flatnonzero(column.codes == code)) for code in np.unique(column.codes)]


def _track(column: Any, times_s: Array, step_s: float) -> Track:
    first, stop = runs(column.codes)
    ends_s = np.minimum(np.r_[times_s[first[1:]], np.inf], times_s[stop - 1] + 2 * step_s)
    ends_s[-1] = times_s[-1] + step_s
    labels = column.categories[column.codes[first]]
    return tuple(map(Interval._make, zip(times_s[first].tolist(), ends_s.tolist(), map(str, labels), strict=True)))
