"""What a worker does with a job. It never touches the MLflow store: its results go back to the parent."""

import json
import sysconfig
import traceback
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

import pandas as pd
import yaml

from harlab import tables
from harlab.decisions import Decision, Decisions
from harlab.errors import HarlabError, MissingSensor, NotApplicable
from harlab.evaluation.downstream import downstream
from harlab.evaluation.evaluate import FoldResult, outcomes_of, run_fold, split
from harlab.evaluation.protocols import Fold, Remembered
from harlab.evaluation.scores import Scores, score
from harlab.evaluation.tally import Outcome
from harlab.methods.base import Labeler
from harlab.recording import Dataset
from harlab.runner.jobs import Job, versions
from harlab.runner.pictures import pictures
from harlab.runner.targets import PACKAGE

Status = Literal["finished", "failed", "skipped"]


@dataclass
class Result:
    status: Status
    metrics: dict[str, float] = field(default_factory=dict)
    costs: dict[str, float] = field(default_factory=dict)  # measured times and sizes, which vary
    files: dict[str, bytes] = field(default_factory=dict)
    reason: str = ""
    lacks_sensor: bool = False

    @classmethod
    def of_error(cls, error: BaseException) -> "Result":
        if isinstance(error, NotApplicable):
            return cls("skipped", reason=str(error), lacks_sensor=isinstance(error, MissingSensor))
        reason = str(error) if isinstance(error, HarlabError) else _with_place(error)
        return cls("failed", files={"error.txt": "".join(traceback.format_exception(error)).encode()}, reason=reason)


def _with_place(error: BaseException) -> str:
    """The last line of the user's own code that led to it, or else the last line of all."""
    frames = traceback.extract_tb(error.__traceback__)
    installed = (str(PACKAGE), "<", *(sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib")))
    last = ([frame for frame in frames if not frame.filename.startswith(installed)] or frames)[-1]
    place = f"{Path(last.filename).name}, line {last.lineno}"
    return f"{type(error).__name__}: {error} ({place}; the run's error.txt has the traceback)"


@dataclass(frozen=True)
class Task:
    """A job, or every `parts`-th fold of it."""

    job: Job
    load: Callable[[], Dataset]
    part: int = 0
    parts: int = 1


def perform(task: Task) -> Result | dict[int, FoldResult]:
    """The result of a whole job, or the results of its share of the folds."""
    job = task.job
    try:
        job.plugins.activate()
        dataset, method, protocol = task.load(), job.method(), job.protocol()
        folds = split(dataset.recordings, method, protocol)
        numbers = range(task.part, len(folds), task.parts)
        results = {k: run_fold(method, protocol, folds[k], describe=k == 0) for k in numbers}
        return results if task.parts > 1 else _conclude(job, dataset, folds, list(results.values()))
    except (Exception, SystemExit) as error:
        return Result.of_error(error)


def join(job: Job, dataset: Dataset, parts: Sequence[Result | dict[int, FoldResult]]) -> Result:
    """The result of a job whose folds were shared among workers."""
    results: dict[int, FoldResult] = {}
    for part in parts:
        if isinstance(part, Result):
            return part
        results |= part
    try:
        folds = split(dataset.recordings, job.method(), job.protocol())
        return _conclude(job, dataset, folds, [results[k] for k in range(len(folds))])
    except Exception as error:
        return Result.of_error(error)


def caption(job: Job, origin: str) -> str:
    """What a figure is of, with every caveat."""
    names, caveat = job.names, job.protocol().caveat
    text = f"{names['method']} on {names['dataset']} ({origin} data), {names['protocol']}"
    return f"{text} ({caveat})" if caveat else text


def _conclude(job: Job, dataset: Dataset, folds: Sequence[Fold], results: Sequence[FoldResult]) -> Result:
    method, protocol = job.method(), job.protocol()
    outcomes = outcomes_of(folds, results, isinstance(method, Labeler))
    scores = score(outcomes, method.tracks, job.config["change_tolerance_s"])
    if not any(name in scores.metrics for name in ("f1", "event_f1")):
        raise HarlabError("No decision fell in labelled test time. Are the recordings shorter than the window?")
    if isinstance(protocol, Remembered) and protocol.downstream:
        more = downstream(outcomes, method, protocol.downstream_folds)
        scores = Scores(scores.metrics | more.metrics, scores.tables | more.tables)
    frames = {**scores.tables, "decisions": _decision_table(outcomes)}
    if any(result.params for result in results):
        frames["chosen"] = pd.DataFrame([{"fold": k, **result.params} for k, result in enumerate(results)])
    texts = {f"{name}.csv": tables.to_csv(frame) for name, frame in frames.items()}
    texts |= {f"model/{name}": text for name, text in results[0].files.items()}
    texts["config.yaml"] = yaml.safe_dump(dict(job.config), sort_keys=False, allow_unicode=True)
    texts["provenance.json"] = json.dumps(_provenance(job, dataset), indent=2, ensure_ascii=False)
    files = {name: text.encode() for name, text in texts.items()}
    return Result(
        "finished", scores.metrics, results[0].costs, files | pictures(outcomes, scores, caption(job, dataset.origin))
    )


def _decision_table(outcomes: Sequence[Outcome]) -> pd.DataFrame:
    """Times count from the start of each recording's file."""
    parts = [outcome.decisions.shifted(outcome.recording.offset_s) for outcome in outcomes]
    decisions, sizes = Decisions.concatenate(parts), [len(part) for part in parts]
    columns = {
        "subject": pd.Categorical([outcome.recording.subject for outcome in outcomes]).repeat(sizes),
        "recording": pd.Categorical([outcome.recording.name for outcome in outcomes]).repeat(sizes),
    }
    for name in Decision._fields:
        values = getattr(decisions, name)
        columns[name] = values.round(5) if values.dtype.kind == "f" else values
    return pd.DataFrame(columns, copy=False)


def _provenance(job: Job, dataset: Dataset) -> dict[str, object]:
    return {
        "names": job.names,
        "origin": dataset.origin,
        "caveat": job.protocol().caveat,
        "seed": job.config["seed"],
        "data_fingerprint": dataset.fingerprint,
        "code_fingerprint": job.code(),
        "versions": versions(),
        "warnings": [*dataset.warnings, *(f"{r.name}: {warning}" for r in dataset for warning in r.warnings)],
    }
