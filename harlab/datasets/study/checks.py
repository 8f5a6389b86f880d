"""Step 7: the recordings themselves, and whatever in them looks like a slip."""

import unicodedata
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from harlab.datasets.formats.spelling import name_key, person_key, probable_typos
from harlab.datasets.study.assembly import NoStretch, assemble
from harlab.datasets.study.labels import Labelled
from harlab.datasets.study.log import Log
from harlab.datasets.study.options import StudyOptions
from harlab.datasets.study.pace import EXACT_RATES_HZ, USUAL_RATES_HZ, nominal_rate, rate_of
from harlab.datasets.study.people import Session
from harlab.errors import counted
from harlab.recording import ACTIVITY, GESTURE, Dataset, Recording
from harlab.tracks import with_none


def check(labelled: Sequence[Labelled], options: StudyOptions, log: Log) -> Dataset:
    """Two spellings of one person are one person. Other likely slips are reported."""
    common_hz = rate_of(float(np.median([one.session.channels[0].step_s for one in labelled])))
    people, recordings = _people([one.session.person for one in labelled], log), []
    for one in labelled:
        try:
            recordings += [replace(r, subject=people[r.subject]) for r in _recordings(one, common_hz, options, log)]
        except NoStretch as error:
            log.pass_over(error)
    if not recordings:
        raise log.passed_over[-1]
    dataset = Dataset(recordings)
    warnings = [
        *log.warnings,
        *(f"passed over {error}" for error in log.passed_over),
        *probable_typos(dataset.subjects, "people", "rename one"),
        *probable_typos(dataset.labels(), "labels", "merge them with dataset.labels='{wrong:right}'"),
    ]
    return replace(dataset, warnings=tuple(warnings), findings=tuple(log.findings))


def _people(names: list[str], log: Log) -> dict[str, str]:
    first: dict[str, str] = {}
    people = {name: first.setdefault(person_key(name), unicodedata.normalize("NFC", name)) for name in names}
    log.warnings += [f'"{a}" was taken to be the person "{b}"' for a, b in people.items() if name_key(a) != name_key(b)]
    return people


def _rate(session: Session, common_hz: float) -> tuple[float, str]:
    """Uneven stamps and lost packets give a short clip only a rough rate. It then follows the rest of the study."""
    steps_s = [channel.step_s for channel in session.channels if channel.sensor.kind == session.channels[0].sensor.kind]
    own_hz = rate_of(steps_s[0])
    rough = own_hz not in (*USUAL_RATES_HZ, *EXACT_RATES_HZ)
    if own_hz != common_hz and (common_hz in map(rate_of, steps_s) or (rough and abs(own_hz / common_hz - 1) <= 0.12)):
        return common_hz, "as most of the study is"
    return nominal_rate(steps_s[0], 0.12) if rough and own_hz != common_hz else own_hz, "by its time stamps"


def _recordings(labelled: Labelled, common_hz: float, options: StudyOptions, log: Log) -> list[Recording]:
    session, tracks = labelled.session, labelled.tracks
    longest_s = max((interval.end_s - interval.start_s for interval in tracks[ACTIVITY]), default=0)
    if len(tracks[ACTIVITY]) > 1 and longest_s < 2.5 * session.channels[0].step_s:
        session.notes.append(
            "its labels mark single rows. Fill them down to each activity's end, or write an interval file"
        )
    rate_hz, reason = (options.rate_hz, "as given") if options.rate_hz else _rate(session, common_hz)
    pieces = assemble(session.name, session.person, session.channels, tracks, session.notes, rate_hz, options.max_gap_s)
    pieces = [replace(piece, wall_clock=session.lead.wall, turned=session.turned) for piece in pieces]
    made = f"it is {counted(len(pieces), 'unbroken recording')} at {pieces[0].rate_hz:g} Hz"
    log.decided("checks", session.name, made, reason, "rate_hz")
    if GESTURE not in tracks:
        return pieces
    return [replace(r, tracks={**r.tracks, GESTURE: with_none(r.track(GESTURE), r.duration_s)}) for r in pieces]
