"""The pictures that a run logs."""

from collections.abc import Sequence

from harlab import tracks
from harlab.evaluation.scores import Scores
from harlab.evaluation.tally import Outcome
from harlab.plots.confusion import confusion_picture
from harlab.plots.timeline import timeline_picture
from harlab.recording import ACTIVITY, GESTURE, LOCAL_TRACKS, Track, window_of

SHOWN_RECORDINGS = 6
SHOWN_S = 900.0
STATES_S = 45.0


def pictures(outcomes: Sequence[Outcome], scores: Scores, caption: str) -> dict[str, bytes]:
    """Each PNG by its file's name."""
    telling = sorted(outcomes, key=lambda o: (-_variety(o), -round(o.recording.duration_s)))
    shown = _one_of_each(telling)
    files = {"timeline.png": timeline_picture({name: _rows(o) for name, o in shown.items()}, caption)}
    if "confusion" in scores.tables:
        files["confusion.png"] = confusion_picture(scores.tables["confusion"], caption)
    if any(name.startswith("state/") for name in set(telling[0].decisions.track.tolist())):
        files["states.png"] = _states(telling[0], caption)
    if outcomes[0].offline:
        files["stages.png"] = _stages(telling[0], caption)
    return files


def _variety(outcome: Outcome) -> int:
    return len({interval.label for track in outcome.truth.tracks.values() for interval in track})


def _one_of_each(outcomes: Sequence[Outcome]) -> dict[str, Outcome]:
    """Recordings of different people; where each holds one activity, of different activities too."""
    shown: dict[str, Outcome] = {}
    seen: set[str] = set()
    for outcome in outcomes:
        labels = {interval.label for interval in outcome.truth.track()}
        if (
            outcome.recording.subject not in shown
            and len(shown) < SHOWN_RECORDINGS
            and (len(labels) != 1 or not labels <= seen)
        ):
            shown[outcome.recording.subject] = outcome
            seen |= labels
    return dict(sorted(shown.items()))


def _rows(outcome: Outcome) -> dict[str, Track]:
    rows: dict[str, Track] = {}
    for name, prefix in ((ACTIVITY, ""), (GESTURE, "gesture ")):
        if outcome.truth.track(name) and (name == ACTIVITY or len(outcome.decisions.on(name))):
            rows |= {f"{prefix}truth": outcome.truth.track(name), f"{prefix}output": outcome.output(name)}
    return {caption: window_of(track, 0, SHOWN_S) for caption, track in rows.items()}


def _states(outcome: Outcome, caption: str) -> bytes:
    """A stretch with gestures in it: the signal, each body part's state, and the output."""
    from harlab.plots.signal import signal_picture

    recording = outcome.recording
    gestures = tracks.events(outcome.truth.track(GESTURE))
    start_s = max(0.0, gestures[len(gestures) // 2].start_s - 8) if gestures else 0.0
    parts = sorted(name for name in set(outcome.decisions.track.tolist()) if name.startswith("state/"))
    rows = {name.removeprefix("state/"): outcome.output(name) for name in parts}
    rows |= {"activity, truth": recording.track(), "activity, output": outcome.output()}
    for name in LOCAL_TRACKS:
        if tracks.events(window_of(recording.track(name), start_s, start_s + STATES_S)):
            rows |= {f"{name}, truth": recording.track(name), f"{name}, output": outcome.output(name)}
    piece = recording.excerpt(start_s, start_s + STATES_S)
    span = [(start_s, start_s + STATES_S)]
    rows = {row: tracks.shifted(tracks.restricted(track, span), recording.offset_s) for row, track in rows.items()}
    sensors = [sensor for sensor in recording.sensors if sensor.kind == "acc"]
    return signal_picture([piece], rows, f"{caption}: {recording.name}", sensors)


def _stages(outcome: Outcome, caption: str) -> bytes:
    """A labeler's way from the signal to its labels."""
    from harlab.plots.signal import signal_picture

    recording = outcome.recording
    rows = {name.replace("_", " "): outcome.output(name) for name in ("segments", "clusters", "merged_clusters")}
    rows["segments"] = tuple(i._replace(label=("none", "unknown")[k % 2]) for k, i in enumerate(rows["segments"]))
    rows |= {"output": outcome.output(), "truth": recording.track()}
    rows = {row: tracks.shifted(track, recording.offset_s) for row, track in rows.items()}
    sensors = [sensor for sensor in recording.sensors if sensor.kind == "acc"][:3]
    return signal_picture([recording], rows, f"{caption}: {recording.name}", sensors)
