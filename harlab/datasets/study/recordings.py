"""Step 7: the recordings themselves, on an even grid and split at gaps, and whatever in them looks wrong."""

import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from harlab.datasets.formats.spelling import name_key, person_key, probable_typos
from harlab.datasets.study.clock.stamps import EXACT_RATES_HZ, USUAL_RATES_HZ, nominal_rate, rate_of
from harlab.datasets.study.description import Description, Proposal
from harlab.datasets.study.doubts import doubts_of
from harlab.datasets.study.labels.attachment import Labelled
from harlab.datasets.study.options import MAX_GAP_S
from harlab.datasets.study.people.channels import Channel
from harlab.datasets.study.people.sessions import Session
from harlab.datasets.study.unit_guessing import some_blocks, steady_size
from harlab.errors import InputError, counted
from harlab.recording import ACTIVITY, GESTURE, Array, Dataset, Recording, Signals, Track, window_of
from harlab.signals.resampling import AntiAlias, regrid
from harlab.support import mapped
from harlab.tracks import Span, with_none

MAX_SAMPLES = 200_000_000
LEAST_COVER = 0.5  # of the leading sensor's time


class NoStretch(InputError):
    """A file whose samples lie too far apart to make a recording."""


def both(a: Sequence[Span], b: Sequence[Span]) -> list[Span]:
    """The time that two lists of spans share."""
    result, j = [], 0
    for start, end in a:
        while j < len(b) and b[j][1] <= start:
            j += 1
        k = j
        while k < len(b) and b[k][0] < end:
            result.append((max(start, b[k][0]), min(end, b[k][1])))
            k += 1
    return result


def assemble(
    name: str,
    subject: str,
    channels: Sequence[Channel],
    tracks: Mapping[str, Track],
    notes: list[str],
    rate_hz: float | None = None,
    max_gap_s: float = MAX_GAP_S,
) -> list[Recording]:
    """One recording per stretch that all sensors cover. The tracks are on the channels' clock.

    The first channel sets the rate, and the start from which offsets count.
    """
    rate_hz = rate_hz or rate_of(channels[0].step_s)
    spans = unbroken = channels[0].unbroken(max_gap_s)
    kept = [channels[0]]
    for channel in channels[1:]:
        shared = both(spans, channel.unbroken(max_gap_s))
        if _seconds(shared) < LEAST_COVER * _seconds(spans):
            notes.append(left_out(channel, kept[0]))
            continue
        if abs(channel.step_s * rate_hz - 1) > 0.12:
            notes.append(f"{channel.sensor} is at {1 / channel.step_s:.3g} Hz, and was brought to {rate_hz:g} Hz")
        spans, kept = shared, [*kept, channel]
    if _seconds(unbroken) - _seconds(spans) > 2:
        notes.append(f"{_seconds(unbroken) - _seconds(spans):.1f} s that not all sensors cover were left out")
    if len(spans) > 1:
        lost_s = spans[-1][1] - spans[0][0] - _seconds(spans)
        notes.append(f"it was split at {counted(len(spans) - 1, 'gap')} of {lost_s:,.1f} s in all")
    if rate_hz < 10:
        notes.append(f"its rate of {rate_hz:g} Hz is too low for most methods. If it is wrong, set dataset.time_unit=…")
    if _seconds(spans) * rate_hz > MAX_SAMPLES:
        raise InputError(f"{name}: it is over the limit of {MAX_SAMPLES:,} samples. Split it.")
    notes += [note for channel in kept if channel.sensor.kind == "acc" for note in acceleration_notes(channel)]
    recordings: list[Recording] = []
    for start_s, end_s in spans:
        if (count := int((end_s - start_s) * rate_hz + 0.01)) >= 2:
            signals = Signals({c.sensor: on_grid(c, start_s, count, rate_hz) for c in kept}).kept()
            cut = {key: _rounded(window_of(t, start_s, start_s + count / rate_hz)) for key, t in tracks.items()}
            piece = name if len(spans) == 1 else f"{name}#{len(recordings) + 1}"
            said = () if recordings else tuple(dict.fromkeys(notes))
            clock_s = float(channels[0].times_s[0])
            recordings.append(
                Recording(piece, subject, rate_hz, signals, cut, round(start_s - clock_s, 6), (), said, clock_s)
            )
    if not recordings:
        raise NoStretch(f"{name}: no two samples follow each other without a gap. Check dataset.time_unit.")
    return recordings


def left_out(channel: Channel, lead: Channel) -> str:
    """The note on a channel that has less than `LEAST_COVER`."""
    return f"{channel.sensor} covers less than half of the time of {lead.sensor}, and was left out"


def _seconds(spans: Sequence[Span]) -> float:
    return sum(end - start for start, end in spans)


def _rounded(track: Track) -> Track:
    """Times since 1970 carry an error of a tenth of a microsecond, which must not move a sample."""
    rounded = (i._replace(start_s=round(i.start_s, 5), end_s=round(i.end_s, 5)) for i in track)
    return tuple(interval for interval in rounded if interval.end_s > interval.start_s)


def on_grid(channel: Channel, start_s: float, count: int, rate_hz: float) -> Array:
    """So many even samples of a channel. If it is faster, it is filtered first."""
    times_s, values = channel.times_s, channel.values
    if channel.step_s * rate_hz < 0.8:
        first, stop = np.searchsorted(times_s, [start_s - channel.step_s, start_s + (count + 1) / rate_hz])
        times_s, values = times_s[first:stop], AntiAlias(1 / channel.step_s, rate_hz)(values[first:stop])
    return regrid(times_s, values, start_s, count, rate_hz)


def gravity_notes(channel: Channel) -> list[str]:
    """A warning about an accelerometer that lacks gravity, if it does."""
    at_rest = np.abs(np.linalg.norm(some_blocks(channel.values), axis=-1) - 1) < 0.1  # turning over averages it away
    costs = "postures cannot be told apart, and a model that learned with gravity gives wrong labels"
    lacks_it = steady_size(channel.values) < 0.4 and at_rest.mean() < 0.3
    return [f"{channel.sensor} has no gravity in it, so {costs}"] if lacks_it else []


def acceleration_notes(channel: Channel) -> list[str]:
    """Warnings about an accelerometer that lacks gravity, or that hits the end of its range."""
    values, notes = channel.values, gravity_notes(channel)
    low, high = float(values.min()), float(values.max())
    limits = [limit for limit in (low, high) if abs(limit) > 1.9]
    blocks = [values[first : first + 2**15] for first in range(0, len(values), 2**15)]
    clipped = sum(int(np.count_nonzero(np.abs(block - limit) < 2e-3)) for block in blocks for limit in limits)
    if clipped >= max(10, 5e-4 * len(values)):
        notes.append(f"{channel.sensor} shows clipping at {max(map(abs, limits)):.1f} g in {clipped} values")
    return notes


def check(labelled: Sequence[Labelled], description: Description) -> Dataset:
    """Two spellings of one person are one person. Other likely slips are reported, and so is every guess."""
    common_hz = rate_of(float(np.median([each.session.channels[0].step_s for each in labelled])))
    people = _people([each.session.person for each in labelled], description)
    doubts = [*doubts_of(labelled), *probable_typos(people.values(), "people", "rename one")]
    description.warnings += [doubt for doubt in doubts if not description.doubt("subject", doubt)]
    guesses, recordings = description.guesses(), []
    for each in labelled:
        rests_on = tuple(guess for path in (*each.session.paths, *each.label_files) for guess in guesses.get(path, ()))
        mapped.reading(each.session.nbytes)
        try:
            pieces = _recordings(each, common_hz, description)
        except NoStretch as error:
            description.pass_over(error)
            continue
        each.session.let_go()
        recordings += [replace(with_guesses(piece, rests_on), subject=people[piece.subject]) for piece in pieces]
    if not recordings:
        raise description.passed_over[-1]
    dataset = Dataset(recordings, findings=tuple(description.findings), description=description.text())
    warnings = [
        *dataset.guesses,
        *description.warnings,
        *(f"passed over {error}" for error in description.passed_over),
        *probable_typos(dataset.labels(), "labels", "merge them with dataset.labels='{wrong:right}'"),
    ]
    return replace(dataset, warnings=tuple(warnings))


def with_guesses(recording: Recording, guesses: Sequence[str]) -> Recording:
    """Each piece of a file carries the guesses that it rests on, whichever pieces a run then chooses."""
    return replace(recording, warnings=tuple(dict.fromkeys([*recording.warnings, *guesses]))) if guesses else recording


def _people(names: list[str], description: Description) -> dict[str, str]:
    first: dict[str, str] = {}
    people = {name: first.setdefault(person_key(name), unicodedata.normalize("NFC", name)) for name in names}
    merged = [(name, person) for name, person in people.items() if name_key(name) != name_key(person)]
    description.warnings += [f'"{name}" was taken to be the person "{person}"' for name, person in merged]
    return people


def _rate(session: Session, common_hz: float) -> tuple[float, str]:
    """Uneven stamps and lost packets give a short clip only a rough rate. It then follows the rest of the study."""
    steps_s = [channel.step_s for channel in session.channels if channel.sensor.kind == session.channels[0].sensor.kind]
    own_hz = rate_of(steps_s[0])
    rough = own_hz not in (*USUAL_RATES_HZ, *EXACT_RATES_HZ)
    if own_hz != common_hz and (common_hz in map(rate_of, steps_s) or (rough and abs(own_hz / common_hz - 1) <= 0.12)):
        return common_hz, "as most of the study is"
    return nominal_rate(steps_s[0], 0.12) if rough and own_hz != common_hz else own_hz, "by its time stamps"


def _recordings(labelled: Labelled, common_hz: float, description: Description) -> list[Recording]:
    session, tracks, options = labelled.session, labelled.tracks, labelled.session.lead.sheet.options
    longest_s = max((interval.end_s - interval.start_s for interval in tracks[ACTIVITY]), default=0)
    if len(tracks[ACTIVITY]) > 1 and longest_s < 2.5 * session.channels[0].step_s:
        session.notes.append(
            "its labels mark single rows. Fill them down to each activity's end, or write an interval file"
        )
    if not (rate_hz := options.rate_hz):
        rate_hz, reason = _rate(session, common_hz)
        for sheet in (take.sheet for take in session.takes if not take.sheet.options.rate_hz):
            description.propose(sheet.file.path, options, [Proposal("rate_hz", rate_hz, "inferred", reason, False)])
    pieces = assemble(session.name, session.person, session.channels, tracks, session.notes, rate_hz, options.gap_s)
    pieces = [replace(piece, wall_clock=session.lead.wall, turned=session.turned) for piece in pieces]
    made = f"it is {counted(len(pieces), 'unbroken recording')} at {pieces[0].rate_hz:g} Hz"
    description.decided("checks", session.lead.sheet.file.path, made, "rate_hz")
    if GESTURE not in tracks:
        return pieces
    return [replace(r, tracks={**r.tracks, GESTURE: with_none(r.track(GESTURE), r.duration_s)}) for r in pieces]
