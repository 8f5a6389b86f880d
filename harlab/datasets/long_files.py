"""A recording of any length, in bounded memory.

Its files are parsed block by block onto disk. A study's steps then decide on a sample from all over it: the units, the
sign, and which sensors there are. With those decisions, one window of time after the other is put on an even grid.
"""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import reduce
from itertools import chain
from pathlib import Path

import numpy as np

from harlab.datasets.files import Files
from harlab.datasets.formats.archives import Entry
from harlab.datasets.formats.spelling import person_key
from harlab.datasets.formats.tables import is_long
from harlab.datasets.formats.text.dates import DateOrder, calendar_of
from harlab.datasets.formats.text.layout import NoTable
from harlab.datasets.live import Chunk
from harlab.datasets.spool import Spool
from harlab.datasets.study.clock.stamps import rate_of
from harlab.datasets.study.clock.times import Clock, describe_clocks
from harlab.datasets.study.columns.sheets import Sheet, sheets_in
from harlab.datasets.study.description import Description
from harlab.datasets.study.files.find import Found, find_files
from harlab.datasets.study.people.channels import Channel, channel_of
from harlab.datasets.study.people.sessions import assign_people, refuse_several
from harlab.datasets.study.recordings import LEAST_COVER, both, gravity_notes, left_out, on_grid
from harlab.datasets.study.units.conversion import ASLEEP, convert_units
from harlab.errors import counted
from harlab.recording import Signals

WINDOW_SAMPLES = 2**19
_MARGIN_S = 30.0  # of samples around a window, for the filters and to see whether a stretch goes on
_ABOUT_ROWS = re.compile(r"\d|\w+ is mostly")  # such notes on the sample are made anew for the whole


def long_files(options: Files) -> tuple[Found, Description] | None:
    """The files of the root and their description, if one of them is too long to be read whole."""
    entries, description = options.opened()
    if not any(entry.size > 2**16 and is_long(entry) for entry in entries):
        return None
    return find_files(options.inputs()[0], entries, description, labels=False), description


class LongRecording:
    """Parses the files into `folder`, which must last while `chunks` are taken."""

    def __init__(self, found: Found, description: Description, folder: Path) -> None:
        self._notes: list[str] = []
        spools: dict[object, Spool] = {}
        for file in found.sensor_files:
            try:
                self._spool(_blocks(file, found, description), spools, folder, description)
            except NoTable as error:
                description.pass_over(error)
        samples = [spool.sample() for spool in spools.values()]
        self._spools = {sample.sheet: spool for sample, spool in zip(samples, spools.values(), strict=True)}
        sessions = assign_people(convert_units(samples, description), found, description)
        refuse_several([session.name for session in sessions], found.root)
        (session,) = sessions
        self.name, self.wall_clock, self.channels = session.name, session.lead.wall, self._covering(session.channels)
        self.options = session.lead.sheet.options
        self.rate_hz = self.options.rate_hz or rate_of(self.channels[0].step_s)
        self.clock_s = self._spool_of(self.channels[0]).span_s[0]
        self._notes += [note for note in session.notes if not _ABOUT_ROWS.match(note)]
        self._notes += [*chain(*description.guesses().values()), *description.warnings]
        self._notes += [f"passed over {error}" for error in description.passed_over]
        for channel in (channel for channel in self.channels if channel.sensor.kind == "acc"):
            self._notes += gravity_notes(channel)

    def _spool(
        self, blocks: Iterator[list[Sheet]], spools: dict[object, Spool], folder: Path, description: Description
    ) -> None:
        clocks: dict[object, Clock] = {}
        for sheets in blocks:
            for sheet in (candidate for whole in sheets for candidate in _by_sensor(whole) if candidate.has_times):
                key = sheet.file, person_key(sheet.person or ""), sheet.device, *sheet.values
                if key not in clocks:
                    describe_clocks([sheet], description)
                    clocks[key] = Clock(sheet, description)
                timed = clocks[key](sheet)
                if key not in spools:
                    spools[key] = Spool(folder / str(len(spools)), timed)
                spools[key].add(timed, self._notes)
                self._notes += timed.sheet.notes

    def _spool_of(self, channel: Channel) -> Spool:
        assert channel.origin
        return self._spools[channel.origin[0].sheet]

    def _covering(self, channels: Sequence[Channel]) -> list[Channel]:
        seconds = [self._spool_of(channel).rows * channel.step_s for channel in channels]
        kept = [
            channel
            for channel, of_channel in zip(channels, seconds, strict=True)
            if of_channel >= LEAST_COVER * seconds[0]
        ]
        self._notes += [left_out(channel, channels[0]) for channel in channels if channel not in kept]
        return kept

    @property
    def warnings(self) -> list[str]:
        """What was repaired so far. Of those that differ only in their numbers, the first stands for all."""
        alike: dict[str, list[str]] = {}
        for note in dict.fromkeys(self._notes):
            alike.setdefault(re.sub(r"[\d.,]", "", note), []).append(note)
        return [first + ", and the like further on" * bool(rest) for first, *rest in alike.values()]

    def chunks(self) -> Iterator[Chunk]:
        """The samples in the order of time. A chunk's `start_s` counts from the file's first sample."""
        window_s, origin_s, made, stretches = WINDOW_SAMPLES / self.rate_hz, math.nan, 0, 0
        for start_s in np.arange(self.clock_s, self._spool_of(self.channels[0]).span_s[1] + 1, window_s).tolist():
            end_s = start_s + window_s
            found = (self._between(channel, start_s - _MARGIN_S, end_s + _MARGIN_S) for channel in self.channels)
            channels = [channel for channel in found if channel]
            if len(channels) < len(self.channels):
                continue
            for first_s, last_s in reduce(both, (channel.unbroken(self.options.gap_s) for channel in channels)):
                if last_s <= start_s or first_s >= end_s:
                    continue
                if first_s >= start_s or math.isnan(origin_s):
                    origin_s, made, stretches = first_s, 0, stretches + 1
                due = min(int((last_s - origin_s) * self.rate_hz + 0.01), math.ceil((end_s - origin_s) * self.rate_hz))
                if due > made:
                    signals = self._signals(channels, origin_s, made, due)
                    yield Chunk(signals, self.rate_hz, round(origin_s - self.clock_s, 6))
                    made = due
        self._notes += [f"it was split at {counted(stretches - 1, 'gap')}"] * (stretches > 1)

    def _signals(self, channels: Sequence[Channel], origin_s: float, first: int, stop: int) -> Signals:
        lead = min(first, int(_MARGIN_S / 2 * self.rate_hz))  # lets a filter settle
        start_s = origin_s + (first - lead) / self.rate_hz
        return Signals({c.sensor: on_grid(c, start_s, stop - first + lead, self.rate_hz)[lead:] for c in channels})

    def _between(self, like: Channel, start_s: float, end_s: float) -> Channel | None:
        """A span of the channel that `like` is a sample of."""
        assert like.origin
        take, meaning = like.origin
        times_s, values = self._spool_of(like).between(start_s, end_s)
        asleep = take.scales[meaning].apply(values)
        notes = [ASLEEP] * bool(asleep)
        channel = channel_of(like.sensor, times_s, values, notes)
        self._notes += [re.sub(r" from about [\d,]+ s", " in places", note) for note in notes]
        if channel and like.gravity:
            if (gravity := self._between(like.gravity, start_s, end_s)) is None:
                return None
            channel.add_gravity(gravity)
        return channel and replace(channel, step_s=like.step_s)


def _by_sensor(sheet: Sheet) -> list[Sheet]:
    return [
        replace(sheet, values={meaning: values}, labels={}, notes=list(sheet.notes))
        for meaning, values in sheet.values.items()
    ]


def _blocks(file: Entry, found: Found, description: Description) -> Iterator[list[Sheet]]:
    """A file's sheets, block by block. If its dates are not ISO's, it is read again once their order is known."""
    options, banner, match = (
        description.of(file.path),
        found.phones.get(file.path.parent, []),
        found.matches.get(file.path),
    )
    blocks = sheets_in(file, options, description, banner, match, whole=False)
    first = next(blocks, [])
    blocks = chain([first], blocks)
    if not any(sheet.calendar.days for sheet in first):
        return blocks
    settled = replace(options, date_order=_date_order(blocks, options.date_order, file.where))
    return sheets_in(file, settled, description, banner, match, whole=False)


def _date_order(blocks: Iterator[list[Sheet]], given: DateOrder | None, where: str) -> DateOrder | None:
    """The first block may not tell the day from the month. The first two days do."""
    days: dict[str, None] = {}
    for sheets in blocks:
        days |= dict.fromkeys(day for sheet in sheets for day in sheet.calendar.days)
        if not (calendar := calendar_of(list(days), given, where)).unsure:
            return calendar.order
    return given
