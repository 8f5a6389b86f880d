"""The scores of the benchmark: one line of JSON for each method and task."""

import json
import math
import shlex
import subprocess
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from harlab import __version__
from harlab.benchmark.definition import FOLDER, Task, entrants, tasks, values_in, version
from harlab.benchmark.frozen_data import frozen_data
from harlab.errors import InputError, counted
from harlab.evaluation.metrics.names import BESIDE, BESIDE_EVENTS
from harlab.runner.store import Run, Store
from harlab.support import disk

SHIPPED = FOLDER / "scores.jsonl"
DIGITS = 4
_CHECKOUT = FOLDER.parents[2]
_KEPT = {"live_f1": ("accuracy", "f1", *BESIDE), "event_f1": BESIDE_EVENTS}  # beside each track's own metric
_COSTS = ("run_s", "cpu_ms_per_min", "model_kb")


@dataclass(frozen=True)
class Score:
    """What one method scored on one task."""

    task: Task
    method: str
    config: str  # the overrides with which "harlab run" repeats it
    people: Mapping[str, float]  # the track's metric. NaN for somebody on whom it is not defined
    pooled: Mapping[str, float]  # that and other metrics, over all folds
    costs: Mapping[str, float]
    batches: Sequence[int]  # that a network was trained on, in each fold
    at_limit: int  # the folds in which it was still improving when they ran out
    commit: str
    machine: str
    warnings: Sequence[str] = ()  # a newcomer's
    run: Run | None = field(default=None, compare=False)  # if it was made here, and not read from a file

    @classmethod
    def of(cls, task: Task, method: str, config: str, run: Run, store: Store, machine: str) -> "Score":
        metric, per_person = task.track.metric, store.table(run, "per_subject").astype({"subject": str})
        people = per_person.set_index("subject").reindex(frozen_data(task).people).reindex(columns=[metric])[metric]
        curve = store.table(run, "learning_curve")
        curves = [points.batch.tolist() for _, points in curve.groupby("fold")] if len(curve) else []
        limit = run.params.get("method.check_every") and run.params["method.batches"]
        return cls(
            task,
            method,
            config,
            people.round(DIGITS).to_dict(),
            {name: round(run.metrics[name], DIGITS) for name in (metric, *_KEPT[metric]) if name in run.metrics},
            {name: float(f"{run.costs[name]:.3g}") for name in _COSTS if name in run.costs},
            [batches[-1] for batches in curves],
            sum(limit in batches for batches in curves),
            commit(),
            machine,
            () if method in entrants() else run.warnings,
            run,
        )

    @cached_property
    def mean(self) -> float:
        """The mean over people, by which the leaderboard is ordered."""
        return float(pd.Series(self.people, dtype=float).mean())

    @property
    def key(self) -> tuple[str, Task]:
        return self.method, self.task

    def as_run(self) -> Run:
        """The run that made it here, or else what its line says of one."""
        params = {"dataset._target_": None, "method": self.method, **values_in(self.config.split()), "seed": 0}
        data = frozen_data(self.task)
        return self.run or Run(
            None,
            "finished",
            params,
            data.origin,
            metrics=self.pooled,
            costs=self.costs,
            cached=True,
            folds=len(data.folds),
            extent=data.extent,
            offline=self.task.track.is_offline,
        )

    def line(self) -> str:
        """People are in the order of their names, which the frozen data holds."""
        fields = {
            "version": version(),
            "track": self.task.track.name,
            "task": self.task.name,
            "method": self.method,
            "people": [None if math.isnan(value) else value for value in self.people.values()],
            **{name: getattr(self, name) for name in ("pooled", "costs", "batches", "at_limit")},
            **{name: getattr(self, name) for name in ("config", "commit", "machine")},
            **({"warnings": self.warnings} if self.warnings else {}),
        }
        return json.dumps(fields, ensure_ascii=False, separators=(",", ":"))


def read_scores(path: Path = SHIPPED) -> list[Score]:
    """Raises InputError, with the line, for a file that is not one of this version's."""
    if not path.is_file():
        raise InputError(f"{path}: there is no such file of scores.")
    scores = []
    for number, line in enumerate(path.read_bytes().splitlines(), 1):
        try:
            scores += [_parsed(json.loads(line))] if line.strip() else []
        except (ValueError, KeyError, TypeError) as error:
            cause = f"it lacks {error}" if isinstance(error, KeyError) else error
            raise InputError(f"{path}, line {number}: this is no score of the benchmark: {cause}.") from None
    return list({score.key: score for score in scores}.values())


def _parsed(fields: dict[str, Any]) -> Score:
    fields = dict(fields)
    if (given := fields.pop("version")) != version():
        raise ValueError(f"it is of version {given}, and this harlab has version {version()}")
    names = fields.pop("track"), fields.pop("task")
    if not (task := next((task for task in tasks() if (task.track.name, task.name) == names), None)):
        raise ValueError("the track {} has no task {}".format(*names))
    values, people = np.array(fields.pop("people"), float).tolist(), frozen_data(task).people
    if len(values) != len(people):
        raise ValueError(f"it has {len(values)} people, and {task} has {len(people)}")
    score = Score(task, people=dict(zip(people, values, strict=True)), **fields)
    if not _is_of_its_task(score):
        raise ValueError(f"its config is not that of {score.method} on {task}")
    return score


def _is_of_its_task(score: Score) -> bool:
    """In the offline track, a method may have an offline smoother of its own."""
    given, track = values_in(shlex.split(score.config)), score.task.track
    wanted = values_in([*score.task.config([]), f"method={score.method.split()[0]}"])
    of_method = ("method.", "augmentation", "smoothing")
    is_in_its_mode = track.is_offline or given.get("smoothing") != "viterbi"
    return is_in_its_mode and all(
        given.get(key) == wanted.get(key) for key in {*given, *wanted} if not key.startswith(of_method)
    )


def record(new: Sequence[Score], path: Path) -> str:
    """Add scores to a file, in the place of any of the same method and task. A new file starts with those that ship.

    Gives a sentence on what has changed.
    """
    before = {score.key: score for score in read_scores(path if path.exists() else SHIPPED)}
    kept = before | {score.key: score for score in new}
    ordered = sorted(kept.values(), key=lambda score: (score.method, score.task.number))
    disk.write(path, "".join(f"{score.line()}\n" for score in ordered))
    said = f"Recorded {counted(len(new), 'score')} in {path}."
    if not (changed := [s for s in new if s.key in before and before[s.key].pooled != s.pooled]):
        return said
    older = {key for key in before if key[0] in {score.method for score in changed}} - {score.key for score in new}
    advice = f" Record the method's other {counted(len(older), 'task')} again, or they stay as they were." * bool(older)
    return f"{said} Of those, {len(changed)} replaced another figure.{advice}"


def is_checkout() -> bool:
    """Whether harlab runs from a git checkout, and not as an installed package."""
    return (_CHECKOUT / ".git").exists()


@cache
def commit() -> str:
    """That of the checkout which is running, with a + if its code has changed since. Else harlab's version."""

    def git(*words: str) -> str:
        return subprocess.run(["git", *words], cwd=_CHECKOUT, capture_output=True, text=True, check=True).stdout.strip()

    try:
        if is_checkout():
            changes = git("status", "--porcelain", "--", "harlab", "conf", f":!{SHIPPED.relative_to(_CHECKOUT)}")
            return git("rev-parse", "--short=10", "HEAD") + "+" * bool(changes)
    except (OSError, subprocess.CalledProcessError):
        pass
    return f"harlab {__version__}"
