"""Another program's decisions as a method, so that the same evaluator scores them."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from math import inf
from pathlib import Path

import numpy as np
import pandas as pd

from harlab.datasets.formats.decision_file import SLACK_S, DecisionFile, read_decisions
from harlab.decisions import Decisions
from harlab.errors import InputError, counted, first_few, suggest
from harlab.evaluation.metrics.confusion import NO_DECISION
from harlab.evaluation.protocols import CrossDataset, Fixed, SubjectOut
from harlab.methods.base import Method
from harlab.pipeline.steps import STEPS, UNCHOSEN
from harlab.recording import ACTIVITY, GESTURE, NONE, UNKNOWN, Recording, Sensor
from harlab.runner.config.instantiate import TARGET
from harlab.runner.config.job import Job
from harlab.tracks import complement, covered_s, union_of

OUTSIDE = "outside/"  # opens the name of such a method, wherever it is shown
STAND_IN = "majority"  # the method with which the rest of the config is composed
MUCH_UNDECIDED = 0.1  # a share of the labelled time
PIECE_S = 1.0  # offline intervals are counted in pieces of this length, so that a long one weighs more than a short one


class Outside(Method):
    """The decisions in a file. "harlab score FILE.csv" makes a run of them.

    Args:
        file: A table with the columns recording, start_s, end_s and label, and perhaps emitted_s, confidence and track.
    """

    learns = False
    runs_here = False
    needs = ()
    min_rate_hz = 0.0

    file: Path

    @property
    def _rows(self) -> DecisionFile:
        return read_decisions(Path(self.file))

    @property
    def tracks(self) -> tuple[str, ...]:  # type: ignore[override]
        return tuple(self._rows.by_track)

    @property
    def looks_ahead(self) -> bool:
        return not self._rows.is_live

    def check(self) -> None:
        super().check()
        read_decisions(Path(self.file))

    def choose_sensors(self, available: Sequence[Sensor]) -> tuple[Sensor, ...]:
        return tuple(available)

    def learn(self, recordings: Sequence[Recording]) -> None:
        """It was trained elsewhere."""

    def applied_steps(self) -> dict[str, str]:
        return dict.fromkeys(STEPS, "not known") | ({"smoothing": "not known, offline"} if self.looks_ahead else {})

    def remarks_on(self, recordings: Sequence[Recording], tested: Sequence[Recording]) -> list[str]:
        known, activities = by_name(recordings), self._rows.by_track.get(ACTIVITY, {})
        given = [pair for by_recording in self._rows.by_track.values() for pair in by_recording.items()]
        strangers = [name for name, _ in given if name not in known]
        if len(strangers) == len(given):
            advice = f'{suggest(strangers[0], known)} "harlab data export" writes their names.'
            raise InputError(f'{self.file}: the data has none of its recordings, such as "{strangers[0]}". {advice}')
        ends_s = {recording.name: recording.duration_s for recording in tested}
        to_label = [recording for recording in tested if activities and recording.track()]
        found = {
            "left out, since the data does not have them": strangers,
            "counted as missed, since the file has no decision on them": [
                r.name for r in to_label if r.name not in activities
            ],
            "decisions that are emitted over a minute after the end were never on show. emitted_s counts seconds": [
                name for name, rows in given if self._rows.is_live and rows.emitted_s.max() > ends_s.get(name, inf) + 60
            ],
            "rows that start after the end were left out. Times count from the first sample": [
                name for name, rows in given if rows.start_s.max() > ends_s.get(name, inf) + SLACK_S
            ],
        }
        remarks = [
            f"{what}: {counted(len(names), 'recording')} ({first_few(names, 3)})"
            for what, repeated in found.items()
            if (names := list(dict.fromkeys(repeated)))
        ]
        if (share := _share_undecided(activities, to_label)) > MUCH_UNDECIDED:
            remarks.append(f"{share:.0%} of the labelled time has no decision, and counts as missed. Is this its data?")
        return [*self._rows.notes, *remarks, *self._foreign_labels(recordings)]

    def _foreign_labels(self, recordings: Sequence[Recording]) -> Iterator[str]:
        known = {track: {i.label for r in recordings for i in r.track(track)} for track in (ACTIVITY, GESTURE)}
        if self.tracks == (ACTIVITY,):
            known[ACTIVITY] = known[ACTIVITY] or known[GESTURE]  # gestures alone serve as activities
        for track, by_recording in self._rows.by_track.items():
            said = {label for rows in by_recording.values() for label in rows.label.unique()}
            if foreign := sorted(said - {*known[track], UNKNOWN, *[NONE] * (track == GESTURE)}):
                homes = [f'"{foreign[0]}" needs the track {home}' for home in known if foreign[0] in known[home]]
                advice = homes[0] if homes else suggest(foreign[0], known[track]).rstrip(".")
                yield f"counted as wrong, since the data has no such {track}: {first_few(foreign, 5)}. {advice}"

    def predict(self, recording: Recording) -> Decisions:
        completed = {ACTIVITY: _offline if self.looks_ahead else _live, GESTURE: _gestures}
        return Decisions.merge(
            completed[track](self._made(track, recording), recording.duration_s) for track in self.tracks
        )

    def _made(self, track: str, recording: Recording) -> Decisions:
        if (rows := self._rows.by_track[track].get(recording.name)) is None:
            return Decisions()
        rows = rows[rows.start_s < recording.duration_s - SLACK_S]
        times_s = rows.get("emitted_s", rows.end_s), rows.start_s, rows.end_s.clip(upper=recording.duration_s)
        return Decisions(*times_s, rows.label.to_numpy(str), rows.get("confidence", 1.0), track)


def in_place_of(job: Job, file: Path, name: str) -> Job:
    """The `job`, with the decisions in a file as its method."""
    require_plain(job)
    method = {TARGET: f"{__name__}.{Outside.__name__}", "file": str(file)}
    job = replace(job, choices={**job.choices, "method": OUTSIDE + name}, config={**job.config, "method": method})
    job.check()
    return job


def require_plain(job: Job) -> None:
    """Raise InputError if the job says something that would not reach another program."""
    if type(protocol := job.protocol()) not in (SubjectOut, Fixed, CrossDataset):
        valid = "subject_out, fixed or cross_dataset"
        raise InputError(f"protocol={job.names['protocol']} does not apply to another program. Use {valid}.")
    chosen = [group for group, usual in UNCHOSEN.items() if job.names[group] != usual]
    for key in [*chosen, *(f"protocol.{key}" for key in ("train_people", "train_s") if getattr(protocol, key))]:
        raise InputError(f"{key}=… does not apply to another program: harlab has no hand in its training or its input.")


def by_name(recordings: Sequence[Recording]) -> dict[str, Recording]:
    """Another program knows a recording by its name alone."""
    for name, count in Counter(recording.name for recording in recordings).most_common(1):
        if count > 1:
            raise InputError(f'{count} recordings are called "{name}". Have their reader give each a name of its own.')
    return {recording.name: recording for recording in recordings}


def _share_undecided(given: Mapping[str, pd.DataFrame], tested: Sequence[Recording]) -> float:
    labelled_s = decided_s = 0.0
    for recording in tested:
        start_s, end_s = np.array([interval[:2] for interval in recording.track()]).T
        labelled_s += (end_s - start_s).sum()
        if (rows := given.get(recording.name)) is not None:
            decided_s += covered_s(union_of(rows.start_s.to_numpy(), rows.end_s.to_numpy()), start_s, end_s).sum()
    return 1 - decided_s / labelled_s if labelled_s else 0.0


def _offline(made: Decisions, end_s: float) -> Decisions:
    """The intervals and the gaps between them, in pieces, all emitted at the end."""
    whole = Decisions.concatenate([made, _gaps(made, end_s)])
    pieces = _in_pieces(whole[np.argsort(whole.start_s, kind="stable")], PIECE_S)
    return pieces.replaced(slice(None), emitted_s=end_s)


def _live(made: Decisions, end_s: float) -> Decisions:
    """Where no window lies, a decision is missing at each usual step. The last label does not stay on show there."""
    are_windows = len(made) > 1 and np.mean(made.emitted_s > made.end_s - SLACK_S) > 0.5  # and not what is on show
    step_s = float(np.median(np.diff(made.emitted_s))) if are_windows else PIECE_S
    missing = _in_pieces(_gaps(made, end_s), max(step_s, 0.05))
    is_due = (missing.end_s - missing.start_s > step_s - SLACK_S) | (not len(made))
    return Decisions.merge([made, missing[is_due]])


def _gestures(made: Decisions, end_s: float) -> Decisions:
    """Rows whose spans do not touch are two gestures, so the program is taken to say "none" between them."""
    is_apart = made.start_s[1:] > made.end_s[:-1] + SLACK_S
    from_s = np.concatenate([[0], made.emitted_s[:-1][is_apart], made.emitted_s[-1:]])
    until_s = np.concatenate([made.emitted_s[:1], made.emitted_s[1:][is_apart], [end_s]])
    quiet = _in_pieces(Decisions(until_s, from_s, until_s, NONE, 1.0, GESTURE)[until_s > from_s], PIECE_S)
    return Decisions.merge([made, quiet.replaced(slice(None), emitted_s=(quiet.start_s + quiet.end_s) / 2)])


def _gaps(made: Decisions, end_s: float) -> Decisions:
    spans = complement(union_of(made.start_s, made.end_s + SLACK_S), end_s)
    start_s, stop_s = np.array(spans).reshape(-1, 2).T
    start_s = np.where(start_s > 0, start_s - SLACK_S, 0)
    return Decisions(stop_s, start_s, stop_s, NO_DECISION, 0.0)[stop_s - start_s > SLACK_S]


def _in_pieces(spans: Decisions, piece_s: float) -> Decisions:
    """Each is emitted at its end."""
    counts = np.maximum(1, np.ceil((spans.end_s - spans.start_s - SLACK_S) / piece_s)).astype(int)
    pieces = spans[np.repeat(np.arange(len(spans)), counts)]
    start_s = pieces.start_s + piece_s * (np.arange(len(pieces)) - np.repeat(np.cumsum(counts) - counts, counts))
    end_s = np.minimum(start_s + piece_s, pieces.end_s)
    return pieces.replaced(slice(None), emitted_s=end_s, start_s=start_s, end_s=end_s)
