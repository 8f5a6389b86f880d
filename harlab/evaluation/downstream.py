"""What a labeler's labels are worth: a recogniser trained on them, against one trained on the truth."""

from collections.abc import Sequence
from dataclasses import replace

from sklearn.base import clone

from harlab.errors import InputError
from harlab.evaluation.evaluate import outcomes_of, run_fold
from harlab.evaluation.protocols import SubjectOut
from harlab.evaluation.scores import Scores, score
from harlab.evaluation.tally import Outcome
from harlab.methods.base import Method
from harlab.methods.forest import RandomForest
from harlab.recording import ACTIVITY, UNKNOWN, Recording


def downstream(outcomes: Sequence[Outcome], labeler: Method, folds: int) -> Scores:
    """Both are random forests, and are scored against the truth of people whom neither trained on.

    The labeler is fitted anew in each fold, so that it does not learn from those people either.
    """
    method, protocol = RandomForest(trees=30, seed=labeler.seed), SubjectOut(folds)
    result = Scores({}, {})
    try:
        true_folds = protocol.split([outcome.recording for outcome in outcomes], method, labeler.seed)
        made_folds = [fold._replace(train=_labelled_by(labeler, fold.train)) for fold in true_folds]
        for name, chosen in (("trained_on_truth", true_folds), ("trained_on_labels", made_folds)):
            results = [run_fold(method, protocol, fold) for fold in chosen]
            scores = score(outcomes_of(chosen, results, offline=False), method.tracks, 0)
            result.metrics.update({f"{name}_{m}": scores.metrics[m] for m in ("precision", "recall", "f1")})
            result.tables[name] = scores.tables["confusion_per_subject"]
    except InputError:  # one person only, or no labelled window: the experiment does not apply
        return Scores({}, {})
    return result


def _labelled_by(labeler: Method, recordings: Sequence[Recording]) -> list[Recording]:
    given = [recording.unlabelled() for recording in recordings]
    model = clone(labeler).fit(given)
    spans = (model.predict(recording).on(ACTIVITY).spans() for recording in given)
    return [
        replace(r, tracks={ACTIVITY: tuple(i for i in own if i.label != UNKNOWN)})
        for r, own in zip(given, spans, strict=True)
    ]
