"""Step 7: the recordings themselves, and whatever in them looks like a slip."""

from collections.abc import Sequence
from dataclasses import replace

from harlab.datasets.formats.spelling import probable_typos
from harlab.datasets.study.assembly import assemble
from harlab.datasets.study.labels import Labelled
from harlab.datasets.study.log import Log
from harlab.datasets.study.options import StudyOptions
from harlab.errors import counted
from harlab.recording import ACTIVITY, GESTURE, Dataset, Recording
from harlab.tracks import with_none


def check(labelled: Sequence[Labelled], options: StudyOptions, log: Log) -> Dataset:
    """People whose names differ in letter case alone are one. Other likely slips are reported."""
    recordings = [recording for one in labelled for recording in _recordings(one, options, log)]
    people: dict[str, str] = {}
    dataset = Dataset([replace(r, subject=people.setdefault(r.subject.casefold(), r.subject)) for r in recordings])
    warnings = [
        *log.warnings,
        *(f"passed over {error}" for error in log.passed_over),
        *probable_typos(dataset.subjects, "people", "rename one"),
        *probable_typos(dataset.labels(), "labels", "merge them with dataset.labels='{wrong:right}'"),
    ]
    return replace(dataset, warnings=tuple(warnings), findings=tuple(log.findings))


def _recordings(labelled: Labelled, options: StudyOptions, log: Log) -> list[Recording]:
    session, tracks = labelled.session, labelled.tracks
    longest_s = max((interval.end_s - interval.start_s for interval in tracks[ACTIVITY]), default=0)
    if len(tracks[ACTIVITY]) > 1 and longest_s < 2.5 * session.channels[0].step_s:
        session.notes.append(
            "its labels mark single rows. Fill them down to each activity's end, or write an interval file"
        )
    pieces = assemble(
        session.name, session.person, session.channels, tracks, session.notes, options.rate_hz, options.max_gap_s
    )
    made = f"it is {counted(len(pieces), 'unbroken recording')} at {pieces[0].rate_hz:g} Hz"
    log.decided("checks", session.name, made, "as given" if options.rate_hz else "by its time stamps", "rate_hz")
    if GESTURE not in tracks:
        return pieces
    return [replace(r, tracks={**r.tracks, GESTURE: with_none(r.track(GESTURE), r.duration_s)}) for r in pieces]
