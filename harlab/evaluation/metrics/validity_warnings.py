"""What chance would score, and the warnings for a score that may be an accident."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from harlab.evaluation.metrics.confusion import NO_DECISION, Confusion, accuracy, agreement_scores, macro_scores
from harlab.evaluation.metrics.tally import Outcome, Tally
from harlab.recording import ACTIVITY, GESTURE, NONE
from harlab.tracks import TICK_S

MUCH_UNSCORED = 0.25
SHORT_BOUT_WINDOWS = 4  # a longer bout cannot lose that share to the window that does not fit at its end
_NAMES = {"accuracy": "accuracy", "f1": "F1", "live_f1": "live F1"}


def chance_scores(tallies: Sequence[Tally]) -> dict[str, float]:
    """The scores, on the very same decisions and samples, of always saying the commonest label of the training data."""
    decided: Confusion = Counter()
    live: Confusion = Counter()
    for tally in (tally for tally in tallies if tally.commonest):
        for counts, observed in ((decided, tally.decided), (live, tally.live)):
            for (true, _), count in observed.items():
                counts[true, tally.commonest] += count
    scores = macro_scores(decided) | macro_scores(live, "live_") | ({"accuracy": accuracy(decided)} if decided else {})
    scores |= agreement_scores(decided)
    return {f"chance_{name}": scores[name] for name in (*_NAMES, "weighted_f1", "kappa", "mcc") if name in scores}


def unscored_share(tallies: Sequence[Tally]) -> dict[str, float]:
    """The share of the labelled time that no scored decision spans, with all time of a class that was never scored."""
    if not (labelled_s := sum(seconds for tally in tallies for seconds in tally.labelled_s.values())):
        return {}
    never = _never_scored(tallies)
    scored_s = sum(seconds for tally in tallies for label, seconds in tally.scored_s.items() if label not in never)
    return {"unscored_share": max(0.0, round(1 - scored_s / labelled_s, 9))}


def warm_up_share(live: Confusion) -> dict[str, float]:
    """The share of the labelled time that passes before a recording's first decision. Live scores count it missed."""
    waiting = sum(count for (_, given), count in live.items() if given == NO_DECISION)
    return {"warm_up_share": waiting / live.total()} if live.total() else {}


def _never_scored(tallies: Sequence[Tally]) -> list[str]:
    scored = {true for tally in tallies for true, _ in tally.decided}
    return sorted({label for tally in tallies for label in tally.labelled_s} - scored)


def accidents(
    outcomes: Sequence[Outcome], tallies: Sequence[Tally], method_tracks: Sequence[str], metrics: Mapping[str, float]
) -> tuple[str, ...]:
    """One sentence for each reason to distrust these metrics."""
    judged = [track for track in (ACTIVITY, GESTURE) if track in method_tracks]
    return (
        *_unseen_time(outcomes, tallies, metrics),
        *_untaught(outcomes, judged),
        *_no_better_than_chance(tallies, metrics),
    )


def _quoted(labels: Sequence[str]) -> str:
    return ", ".join(f'"{label}"' for label in labels)


def _unseen_time(outcomes: Sequence[Outcome], tallies: Sequence[Tally], metrics: Mapping[str, float]) -> Iterator[str]:
    share, never = metrics.get("unscored_share", 0), _never_scored(tallies)
    if not never and share <= MUCH_UNSCORED:
        return
    said = f"precision, recall and F1 leave out {share:.0%} of the labelled time"
    if never:
        said = f"{_quoted(never)} was never scored, as no window lies mostly in it: {said}"
    else:
        said += ", which no window spans"
    is_live = any(given != NO_DECISION for tally in tallies for _, given in tally.live)
    yield ". ".join(filter(None, (said, _why_unseen(outcomes, never), "Live F1 counts all of it" * is_live)))


def _why_unseen(outcomes: Sequence[Outcome], never: Sequence[str]) -> str:
    """The cause and its cure, where the windows show them. Decisions that were condensed do not."""
    if any(outcome.counted for outcome in outcomes):
        return ""
    windows = [outcome.activities for outcome in outcomes]
    lengths_s = np.concatenate([found.end_s - found.start_s for found in windows])
    if not len(lengths_s):
        return "No recording is as long as a window: shorten method.window_s"
    window_s = lengths_s.max()
    is_full = lengths_s > window_s - TICK_S
    to_next_s = np.concatenate([np.diff(found.end_s, append=np.nan) for found in windows])
    steps_s = to_next_s[is_full & np.roll(is_full, -1) & ~np.isnan(to_next_s)]
    step_s = np.median(steps_s) if len(steps_s) else 0.0
    bouts = [interval for outcome in outcomes for interval in outcome.truth.track()]
    bout_s = np.median([bout.end_s - bout.start_s for bout in bouts if bout.label in never or not never])
    if bout_s >= window_s and step_s > window_s + TICK_S:
        return f"Windows of {window_s:.3g} s come only every {step_s:.3g} s: lower method.shift_s to their length"
    if bout_s >= window_s and np.mean(~is_full) > MUCH_UNSCORED:
        return f"{np.mean(~is_full):.0%} of its windows are cut short by a restart: let its detector fire less often"
    if bout_s < SHORT_BOUT_WINDOWS * window_s:
        what = "Its bouts" if never else "The activities"
        return f"{what} last about {bout_s:.3g} s, and a window {window_s:.3g} s: shorten method.window_s"
    return ""


def _untaught(outcomes: Sequence[Outcome], judged: Sequence[str]) -> Iterator[str]:
    """Classes that a model was tested on, and never trained on."""
    performers, untaught = defaultdict(set), defaultdict(set)
    for outcome in (outcome for outcome in outcomes if outcome.taught and not outcome.offline):
        for track in judged:
            for label in {interval.label for interval in outcome.truth.track(track)} - {NONE}:
                performers[label].add(outcome.recording.subject)
                if label not in outcome.taught.get(track, {}):
                    untaught[label].add(outcome.recording.subject)
    by_people = defaultdict(list)
    for label, people in sorted(untaught.items()):
        by_people[", ".join(sorted(people)), people == performers[label]].append(label)
    for (who, alone), labels in by_people.items():
        cause = f"only {who} performs {_quoted(labels)}" if alone else f"{_quoted(labels)} is missing from training"
        yield f"{cause}, so the model that is tested on {who} cannot have learned it"


def _no_better_than_chance(tallies: Sequence[Tally], metrics: Mapping[str, float]) -> Iterator[str]:
    chance = {name: metrics[f"chance_{name}"] for name in _NAMES if f"chance_{name}" in metrics}
    if not any(given != NO_DECISION for tally in tallies for _, given in tally.live):  # as under after_change
        chance.pop("live_f1", None)
    poor = [f"{_NAMES[n]} {metrics[n]:.3f} against {c:.3f}" for n, c in chance.items() if metrics[n] <= c + 1e-9]
    if metrics.get("event_f1") == 0:
        poor.append("event F1 0")
    if poor:
        yield f"it is no better than majority, which always says the commonest label: {', '.join(poor)}"
