"""The one evaluation loop of cross-validation: fit on each fold, collect the decisions, and score them."""

import time
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from harlab.decisions import Decisions
from harlab.errors import MissingSensor, NotApplicable
from harlab.evaluation.label_mapping import in_its_classes
from harlab.evaluation.metrics.scores import Scores, score
from harlab.evaluation.metrics.tally import Outcome, Tally, Taught, tally
from harlab.evaluation.protocols import Fold, Protocol, Test
from harlab.methods.base import Labeler, Method
from harlab.methods.base.recogniser import Recogniser
from harlab.pipeline.classifier import identity_of, pickled
from harlab.pipeline.perturbation import Perturbation
from harlab.recording import ACTIVITY, GESTURE, Array, Recording, Sensor, Signals, common_sensors, who_lacks
from harlab.support import mapped, memo
from harlab.tracks import TICK_S, seconds_per_label, union

COST_SAMPLE_S = 60.0
MOST_DECISIONS = 2_000_000  # that a run holds one by one
CONDENSED = (
    f"it made over {MOST_DECISIONS:,} decisions. All were scored, but a row of decisions.csv may stand for a whole "
    "stretch with one label, and then has no probabilities"
)


def with_needed_sensors(recordings: Sequence[Recording], method: Method) -> tuple[list[Recording], list[str]]:
    """The recordings that have what the method needs, with the sensors that they all have, and who is left out.

    Raises MissingSensor if that leaves fewer than half of them.
    """
    by_sensors = defaultdict(list)
    for recording in recordings:
        by_sensors[frozenset(recording.sensors)].append(recording)
    if len(by_sensors) == 1:
        method.choose_sensors(recordings[0].sensors)
        return list(recordings), []
    sets = [holders[0].sensors for holders in by_sensors.values()]
    shared = {tuple(sensor for sensor in sensors if sensor in other) for sensors in sets for other in sets}
    needs = [needed for sensors in (common_sensors(recordings), *sorted(shared)) for needed in _needs(method, sensors)]
    if not needs:
        method.choose_sensors(tuple(dict.fromkeys(sensor for sensors in sets for sensor in sensors)))
        raise MissingSensor("No recording has all the sensors that the method needs.")
    needed = max(needs, key=lambda needed: sum(len(holders) for has, holders in by_sensors.items() if needed <= has))
    kept = [recording for recording in recordings if needed <= set(recording.sensors)]
    lacking = [f"{sensor} is missing for {who}" for sensor in sorted(needed) if (who := who_lacks(recordings, sensor))]
    if 2 * len(kept) < len(recordings):
        raise MissingSensor(f"The method needs sensors that most recordings do not have: {'; '.join(lacking)}.")
    sensors = common_sensors(kept)
    kept = [replace(r, signals=Signals({sensor: r.signals[sensor] for sensor in sensors})) for r in kept]
    return kept, [f"{lacks}. The method needs it, so those recordings were left out" for lacks in lacking]


def _needs(method: Method, available: Sequence[Sensor]) -> list[frozenset[Sensor]]:
    """What it cannot do without among these sensors. Nothing, if they are not enough."""
    with suppress(MissingSensor):
        chosen = method.choose_sensors(available)
        return [frozenset(sensor for sensor in chosen if sensor.kind not in method.also_uses)]
    return []


@dataclass
class FoldResult:
    """The decisions on each test of a fold. The first fold also says what was learned, and what it costs."""

    decisions: list[Decisions]
    params: dict[str, object]  # those that the protocol chose
    files: dict[str, str] = field(default_factory=dict)
    costs: dict[str, float] = field(default_factory=dict)
    seconds: float = 0.0  # for fitting and deciding
    curve: list[dict[str, float]] = field(default_factory=list)  # how its training went
    steps: dict[str, str] = field(default_factory=dict)  # as they were applied
    looks_ahead: bool = False
    remarks: list[str] = field(default_factory=list)
    counted: dict[int, Tally] = field(default_factory=dict)  # by a test's index, if its decisions are condensed


def with_stand_ins(recordings: Sequence[Recording], method: Method) -> tuple[list[Recording], list[Sensor]]:
    """The recordings with an accelerometer at rest wherever only other sensors are, and those stand-ins.

    Methods that read a gyroscope read it beside an accelerometer. The stand-in tells them nothing.
    """
    present = {sensor for recording in recordings for sensor in recording.sensors}
    takes_others = method.needs == ("acc",) and "gyro" in method.also_uses
    lacking = sorted({s._replace(kind="acc") for s in present if takes_others and s.kind in method.also_uses} - present)

    def completed(recording: Recording) -> Recording:
        at_rest = mapped.kept(np.tile(np.array([0, 0, 1], np.float32), (recording.signals.length, 1)))
        worn = {sensor.position for sensor in recording.sensors}
        return replace(
            recording, signals=Signals({**recording.signals, **{s: at_rest for s in lacking if s.position in worn}})
        )

    return [completed(recording) if lacking else recording for recording in recordings], lacking


def prepared(
    recordings: Sequence[Recording], method: Method, warn: Callable[[str], None] = lambda message: None
) -> list[Recording]:
    """The labelled recordings that the method can use. If it knows no gestures, those alone serve as activities."""
    labelled = [r for r in recordings if any(r.tracks.values())]
    if not labelled:
        raise NotApplicable('The data has no labels. "harlab data inspect" shows what was read.')
    labelled, left_out = with_needed_sensors(labelled, method)
    for warning in left_out:
        warn(warning)
    if GESTURE not in method.tracks and not any(r.track() for r in labelled):
        labelled = [replace(r, tracks={ACTIVITY: r.track(GESTURE)}) for r in labelled]
    return labelled if method.learns else in_its_classes(labelled, method)


def split(recordings: Sequence[Recording], method: Method, protocol: Protocol) -> list[Fold]:
    """The protocol's folds for this method. Raises NotApplicable if data, method and protocol do not go together."""
    protocol.check(method)
    folds = protocol.split(prepared(recordings, method), method, method.seed)
    return [protocol.limited(fold, [method.seed, number]) for number, fold in enumerate(folds)]


class Variant(NamedTuple):
    """One of the configs that share a fold's fit. They differ only in what comes after training."""

    method: Method
    protocol: Protocol
    perturbation: Perturbation = Perturbation()
    change_tolerance_s: float = 1.0


class Extent(NamedTuple):
    """Of all tests of a run: their seconds, and the indices of those that one fold decides on alone."""

    tested_s: float = 0.0
    whole: frozenset[int] = frozenset()

    @classmethod
    def of(cls, folds: Sequence[Fold]) -> "Extent":
        tests = [test for fold in folds for test in fold.tests]
        whole = frozenset(index for index, count in Counter(test.index for test in tests).items() if count == 1)
        return cls(sum(test.recording.duration_s for test in tests if test.index in whole), whole)

    def is_too_much(self, test: Test, decisions: Decisions) -> bool:
        """Whether the run would have more than `MOST_DECISIONS`, at the pace of these."""
        return test.index in self.whole and len(decisions) * self.tested_s > MOST_DECISIONS * test.recording.duration_s


def run_fold(method: Method, protocol: Protocol, fold: Fold, describe: bool = False) -> FoldResult:
    """Fit on one fold and decide on its tests. With `describe`, also say what was learned and what it costs."""
    return run_fold_for([Variant(method, protocol)], fold, describe, Extent())[0]


def run_fold_for(variants: Sequence[Variant], fold: Fold, describe: bool, extent: Extent) -> list[FoldResult]:
    """`run_fold` for several variants. They share one fit, whose time counts for each."""
    started, first = time.perf_counter(), variants[0].method
    fitted, results = variants[0].protocol.fit(first, fold.train), []
    fitting_s = time.perf_counter() - started
    shared_fit = object() if any(_smoother(variant.method) != _smoother(first) for variant in variants) else None
    for variant in variants:
        started, model, method, protocol = time.perf_counter(), fitted, variant.method, variant.protocol
        if isinstance(model, Recogniser) and isinstance(method, Recogniser) and _smoother(method) != _smoother(first):
            model = model.with_smoothing(method.smoothing, fold.train)
        decisions, counted, last = _decide_all(model, variant, fold, extent, shared_fit)
        given, tuned = method.get_params(), getattr(protocol, "grid", ())
        chosen = {k: v for k, v in model.get_params().items() if k in tuned or repr(v) != repr(given.get(k))}
        seconds = fitting_s + time.perf_counter() - started
        result = FoldResult(
            decisions,
            chosen,
            seconds=seconds,
            curve=model.learning_curve(),
            steps=model.applied_steps(),
            looks_ahead=model.looks_ahead,
            remarks=model.remarks() + [CONDENSED] * bool(counted),
            counted=counted,
        )
        if describe:
            longest = max((test.recording for test in fold.tests), key=lambda recording: recording.duration_s)
            files = model.explain(model.training_part(fold.train))
            result = replace(result, files=files, costs=_costs(last, longest.unlabelled()) if model.runs_here else {})
        results.append(result)
    return results


def _smoother(method: Method) -> object:
    return identity_of(method.chosen_step("smoothing")) if isinstance(method, Recogniser) else None


def _decide_all(
    model: Method, variant: Variant, fold: Fold, extent: Extent, shared_fit: Hashable | None
) -> tuple[list[Decisions], dict[int, Tally], Method]:
    """The decisions on each test, the counts of those that were condensed, and the last person's model."""
    decisions, counted, personal = dict[int, Decisions](), dict[int, Tally](), model
    by_person, taught = defaultdict(list), cache(partial(_taught_by, fold))
    for number, test in enumerate(fold.tests):
        by_person[test.recording.subject].append(number)
    for numbers in by_person.values():
        met = [variant.perturbation(fold.tests[number].recording, variant.method.seed) for number in numbers]
        personal = variant.protocol.personalised(model, fold.train, met)
        for number, recording in zip(numbers, met, strict=True):
            test = fold.tests[number]
            decisions[number] = _decide(
                personal, test._replace(recording=recording), shared_fit if personal is model else None
            )
            if not isinstance(model, Labeler) and extent.is_too_much(test, decisions[number]):
                counted[test.index] = _tally_of(test, decisions[number], model, variant, taught())
                decisions[number] = decisions[number].condensed()
    return [decisions[number] for number in range(len(fold.tests))], counted, personal


def _tally_of(test: Test, decisions: Decisions, model: Method, variant: Variant, taught: Taught) -> Tally:
    outcome = _outcome([(test, decisions)], False, taught, model.looks_ahead)
    return tally(outcome, model.tracks, variant.change_tolerance_s)


def _times_s(model: Method, decisions: Decisions) -> Array:
    """The moment that each decision belongs to. An offline smoother emits them all at the end."""
    return decisions.end_s if model.looks_ahead else decisions.emitted_s


def _decide(model: Method, test: Test, shared_fit: Hashable | None) -> Decisions:
    if test.spans == []:
        return Decisions()
    if shared_fit and isinstance(model, Recogniser):
        decisions = model.predict_sharing(test.recording.unlabelled(), shared_fit)
    else:
        decisions = model.predict(test.recording.unlabelled())
    if not test.partial:
        return decisions
    times_s = _times_s(model, decisions)
    return decisions[np.searchsorted(np.ravel(test.spans or []), times_s - TICK_S) % 2 == 1]


def _costs(model: Method, recording: Recording) -> dict[str, float]:
    """Processor time on a minute of input, with no shared work, and the size of the fitted model."""
    sample = recording if isinstance(model, Labeler) else recording.excerpt(0, COST_SAMPLE_S)
    with memo.disabled():
        started = time.thread_time()
        decisions = model.predict(sample)
        spent_ms = 1000 * (time.thread_time() - started)
    costs = {"cpu_ms_per_min": 60 * spent_ms / sample.duration_s}
    if len(decisions) and not isinstance(model, Labeler):
        costs["cpu_ms_per_decision"] = spent_ms / len(np.unique(_times_s(model, decisions)))
    if size := len(pickled(model)):
        costs["model_kb"] = size / 1024
    return costs | model.time_steps(sample)


def outcomes_of(folds: Sequence[Fold], results: Sequence[FoldResult], offline: bool) -> list[Outcome]:
    """One outcome per recording: the parts that different folds tested are put together again."""
    parts = defaultdict(list)
    taught: dict[int, Taught] = {}
    for fold, result in zip(folds, results, strict=True):
        trained_on = _taught_by(fold)
        for test, decisions in zip(fold.tests, result.decisions, strict=True):
            if test.spans == []:
                continue
            parts[test.index].append((test, decisions))
            taught.setdefault(test.index, {ACTIVITY: Counter(test.recording.remembered)} if offline else trained_on)
    counted = {index: counts for result in results for index, counts in result.counted.items()}
    return [
        replace(_outcome(found, offline, taught[index], results[0].looks_ahead), counted=counted.get(index))
        for index, found in sorted(parts.items())
    ]


def _taught_by(fold: Fold) -> Taught:
    return {name: seconds_per_label(i for r in fold.train for i in r.track(name)) for name in (ACTIVITY, GESTURE)}


def _outcome(parts: Sequence[tuple[Test, Decisions]], offline: bool, taught: Taught, looks_ahead: bool) -> Outcome:
    first = parts[0][0]
    spans = None if first.spans is None else union(span for test, _ in parts for span in test.spans or ())
    return Outcome(first.recording, Decisions.merge(d for _, d in parts), spans, offline, taught, looks_ahead)


def evaluate(
    recordings: Sequence[Recording], method: Method, protocol: Protocol, change_tolerance_s: float = 1.0
) -> Scores:
    """Score a method in this process, with no tracking."""
    folds = split(recordings, method, protocol)
    variant, extent = Variant(method, protocol, change_tolerance_s=change_tolerance_s), Extent.of(folds)
    results = [run_fold_for([variant], fold, False, extent)[0] for fold in folds]
    return score(outcomes_of(folds, results, isinstance(method, Labeler)), method.tracks, change_tolerance_s)
