"""Samples that arrive as lines of text, read as files are: the first lines settle the columns, units and rate."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import BinaryIO, NamedTuple

import numpy as np

from harlab.datasets import units
from harlab.datasets.sensor_file import DEFAULT_POSITION, FileOptions, plan_columns, stated_rate
from harlab.datasets.text import names
from harlab.datasets.text.dates import DateColumn, stated_order
from harlab.datasets.text.decode import to_text
from harlab.datasets.text.layout import MISSING, Layout, cells_of, find_layout, is_blank
from harlab.datasets.timeline import MAX_GAP_S, Channel, nominal_rate
from harlab.errors import InputError
from harlab.recording import Array, Sensor, Signals
from harlab.signals.resampling import regrid

WHERE = "standard input"
FIRST_ROWS = 25
MAX_LINE_BYTES = 2**20


class Chunk(NamedTuple):
    """Evenly timed samples. `start_s` is that of the unbroken stretch which they continue."""

    signals: Signals
    rate_hz: float
    start_s: float


def lines_of(file: BinaryIO) -> Iterator[list[str]]:
    """The whole lines that have arrived, as soon as they have."""
    rest = b""
    while data := file.read1(2**16):  # type: ignore[attr-defined]
        if not rest and data[:2] in (b"\xff\xfe", b"\xfe\xff", b"\x1f\x8b"):
            raise InputError(f"{WHERE}: a stream must be plain text in UTF-8. Convert it, or give it as a file.")
        whole, _, rest = (rest + data).rpartition(b"\n")
        if len(rest) > MAX_LINE_BYTES:
            raise InputError(f"{WHERE}: a line is longer than {MAX_LINE_BYTES >> 20} MB. Send one sample a line.")
        if _:
            yield to_text(whole + b"\n", WHERE).splitlines()
    if rest.strip():
        yield [rest.decode(errors="replace")]


class LiveReader:
    """`fallback_hz` is the rate of rows that have no time and state none."""

    def __init__(
        self, options: FileOptions, position: str | None, fallback_hz: float, warn: Callable[[str], None]
    ) -> None:
        self.options, self.position, self.fallback_hz, self.warn = options, position, fallback_hz, warn
        self.line = self.rows = self.dropped = 0
        self.tail = np.empty((0, 0))  # the last row
        self.origin_s: float | None = None
        self.start_s, self.made = 0.0, 0

    def read(self, arriving: Iterable[list[str]]) -> Iterator[Chunk]:
        arriving, head = iter(arriving), []
        for lines in arriving:
            head += lines
            if (
                sum(len(re.findall(r"\d+", line)) >= 3 and not is_blank(line) for line in head)
                >= FIRST_ROWS + _banner(head)
                or len(head) > 400
            ):
                break
        layout = find_layout(head[:400], WHERE, self.options.delimiter, self.options.decimal)
        self._settle(layout, head[layout.first_row :])
        yield from self._chunks(self._parse(head[layout.first_row :]))
        for lines in arriving:
            yield from self._chunks(self._parse(lines))
        if len(self.tail):
            yield from self._regrid(self.tail, self.tail[-1, 0] + self.step_s)
        if self.dropped:
            self.warn(f"{self.dropped} rows with missing cells, or with repeated or backward times, were dropped")

    def _settle(self, layout: Layout, first_lines: list[str]) -> None:
        given_hz = self.options.rate_hz or stated_rate(layout, "")
        self.layout, self.plan = (
            layout,
            plan_columns(layout, WHERE, "", replace(self.options, rate_hz=given_hz or self.fallback_hz)),
        )
        self.columns = [index for group in self.plan.sensors.values() for index in group]
        self.unit_s, self.factors, self.rate_hz = (1.0, np.ones(len(self.columns)), given_hz or self.fallback_hz)
        self.line = layout.first_row
        rows = self._parse(first_lines)[: FIRST_ROWS * 4]
        notes: list[str] = []
        self.line, self.rows, self.dropped = layout.first_row, 0, 0
        if len(rows) < 2:
            raise InputError(f"{WHERE}: it holds fewer than two whole samples.")
        if not self.plan.time and not given_hz:
            notes.append(
                f"the rows have no time, and are taken to be at {self.rate_hz:g} Hz. If not, set dataset.rate_hz=…"
            )
        if np.mean(np.diff(rows[:, 0]) == 0) > 0.4:
            raise InputError(
                f"{WHERE}: its clock is coarser than its samples. Give dataset.time_column=none dataset.rate_hz=…."
            )
        if self.plan.time and layout.kinds[self.plan.time[0]] == "number":
            unit = self.options.time_unit or names.time_unit(layout.names[self.plan.time[0]])
            self.unit_s = units.SECONDS[unit or units.guess_time_unit(rows[:, 0], WHERE)]
        self.step_s = Channel(Sensor("", ""), np.unique(rows[:, 0] * self.unit_s), rows).step_s
        self.rate_hz = given_hz or nominal_rate(self.step_s, tolerance=0.12)
        self.sensors: dict[Sensor, slice] = {}
        first = 0
        for meaning, group in self.plan.sensors.items():
            own, kind = slice(first, first + len(group)), str(meaning.kind)
            if kind != "gravity" and not (meaning.linear and len(self.plan.sensors) > 1):
                stated = getattr(self.options, f"{kind}_unit") or meaning.unit
                values = rows[:, 1:][:, own]
                self.factors[own] = units.factor(values, kind, units.unit_of(values, kind, stated, WHERE, notes, None))
                if kind == "acc" and np.linalg.norm((values * self.factors[own]).mean(axis=0)) < 0.3:
                    notes.append("the acceleration seems to have no gravity in it, which most models need")
                self.sensors.setdefault(Sensor(meaning.position or self.position or DEFAULT_POSITION, kind), own)
            first += len(group)
        for note in notes:
            self.warn(note)

    def _parse(self, lines: list[str]) -> Array:
        """Rows of the time and the sensors' values."""
        layout, timed = self.layout, self.plan.time
        dated = bool(timed) and layout.kinds[timed[0]] == "date"
        wanted = self.columns if dated else [*timed, *self.columns]
        try:
            delimiter = None if layout.delimiter == " " else layout.delimiter
            kept = [line for line in lines if line.strip()]
            rows = (
                np.loadtxt(kept, delimiter=delimiter, usecols=wanted, ndmin=2, comments=None)
                if kept and not dated
                else None
            )
        except ValueError:
            rows = None
        if rows is None:
            rows = self._parse_slowly(lines, wanted, timed[-1] if dated else None)
        self.line += len(lines)
        if not timed:
            rows = np.column_stack([(self.rows + np.arange(len(rows))) / self.rate_hz, rows])
        self.rows += len(rows)
        whole = np.isfinite(rows).all(axis=1)
        self.dropped += int((~whole).sum())
        return rows[whole] * np.r_[self.unit_s, self.factors]

    def _parse_slowly(self, lines: list[str], wanted: list[int], date: int | None) -> Array:
        import pandas as pd

        rows, stamps = [], []
        for number, line in enumerate(lines, start=self.line + 1):
            if not is_blank(line):
                cells = cells_of(line, self.layout.delimiter) + [""] * len(self.layout.kinds)
                try:
                    rows.append(
                        [
                            np.nan if cells[i] in MISSING else float(cells[i].replace(self.layout.decimal, "."))
                            for i in wanted
                        ]
                    )
                except ValueError:
                    raise InputError(f'{WHERE}, line {number}: "{line[:60]}" is not a row of numbers.') from None
                stamps.append(" ".join(cells[i] for i in self.plan.time))
        table = np.array(rows).reshape(-1, len(wanted))
        if date is None:
            return table
        column = DateColumn()
        column.add(pd.Series(stamps, dtype=str))
        seconds = (
            column.finish(self.options.date_order or stated_order(self.layout.banner), WHERE) if stamps else np.empty(0)
        )
        return np.column_stack([seconds, table])

    def _chunks(self, rows: Array) -> Iterator[Chunk]:
        """Put the rows on the grid. A gap, or a clock that starts again, begins a new stretch."""
        if not len(rows):
            return
        if self.origin_s is None:
            self.origin_s = self.start_s = rows[0, 0]
        rows = np.vstack([self.tail, rows]) if len(self.tail) else rows
        steps = np.diff(rows[:, 0])
        breaks = np.flatnonzero((steps > max(MAX_GAP_S, 2.5 * self.step_s)) | (steps < -2)) + 1
        for index, piece in enumerate(np.split(rows, breaks)):
            if index:
                self.warn(
                    f"the stream breaks off for {steps[breaks[index - 1] - 1]:.1f} s, and the recogniser starts anew"
                )
                self.start_s, self.made = piece[0, 0], 0
            rising = piece[:, 0] > np.r_[-np.inf, np.maximum.accumulate(piece[:-1, 0])]
            self.dropped += int((~rising).sum())
            self.tail = piece[rising][-1:]
            yield from self._regrid(
                piece[rising], self.tail[0, 0] + (self.step_s if index < len(breaks) else 0), index == len(breaks)
            )

    def _regrid(self, rows: Array, until_s: float, more_follows: bool = False) -> Iterator[Chunk]:
        due = int((until_s - self.start_s) * self.rate_hz + (1.001 if more_follows else 0.01))
        if due > self.made:
            values = regrid(
                rows[:, 0],
                rows[:, 1:].astype(np.float32),
                self.start_s + self.made / self.rate_hz,
                due - self.made,
                self.rate_hz,
            )
            self.made = due
            signals = Signals({sensor: values[:, own] for sensor, own in self.sensors.items()})
            yield Chunk(signals, self.rate_hz, self.start_s - (self.origin_s or 0))


def _banner(head: list[str]) -> int:
    """A device's banner holds numbers too, so more lines are awaited after one."""
    return 15 if sum(not re.match(r'\s*"?[-+.\d]', line) for line in head[:30]) > 5 else 0
