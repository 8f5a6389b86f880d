"""What a labeler's labels are worth: a recogniser trained on them, against one trained on the truth."""

from collections.abc import Sequence
from dataclasses import replace

from harlab.errors import InputError
from harlab.evaluation.evaluate import outcomes_of, run_fold
from harlab.evaluation.protocols import SubjectOut
from harlab.evaluation.scores import Scores, score
from harlab.evaluation.tally import Outcome
from harlab.methods.forest import RandomForest
from harlab.recording import ACTIVITY, UNKNOWN


def downstream(outcomes: Sequence[Outcome], folds: int, seed: int) -> Scores:
    """Both are random forests, and are scored against the truth of people whom neither trained on."""
    method, protocol = RandomForest(trees=30, seed=seed), SubjectOut(folds)
    made = {o.recording.signals.digest: tuple(i for i in o.output() if i.label != UNKNOWN) for o in outcomes}
    result = Scores({}, {})
    try:
        true_folds = protocol.split([outcome.recording for outcome in outcomes], method, seed)
        made_folds = [
            fold._replace(train=[replace(r, tracks={ACTIVITY: made[r.signals.digest]}) for r in fold.train])
            for fold in true_folds
        ]
        for name, chosen in (("trained_on_truth", true_folds), ("trained_on_labels", made_folds)):
            results = [run_fold(method, protocol, fold) for fold in chosen]
            scores = score(outcomes_of(chosen, results, offline=False), method.tracks, 0)
            result.metrics.update({f"{name}_{m}": scores.metrics[m] for m in ("precision", "recall", "f1")})
            result.tables[name] = scores.tables["confusion_per_subject"]
    except InputError:  # one person only, or no labelled window: the experiment does not apply
        return Scores({}, {})
    return result
