"""The benchmark's plain lists: its scores as JSON, its tasks, and a verification's outcome."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np

from harlab.benchmark.definition import CONFIRMATION, DEVELOPMENT, Task, values_in, version
from harlab.benchmark.frozen_data import frozen_data
from harlab.benchmark.scores import Score
from harlab.benchmark.verification import Check
from harlab.reports.benchmark.board import heading
from harlab.reports.tables.listing import as_json
from harlab.reports.tables.table import Table
from harlab.results.settings import Cell


def as_objects(scores: Sequence[Score]) -> list[dict[str, Any]]:
    """What --json says: that of each run, and its place in the benchmark. `score` is the mean over `people`."""
    means = defaultdict(list)
    for score in scores:
        means[score.task].append(score.mean)
    return [_object(score, 1 + sum(mean > score.mean for mean in means[score.task])) for score in scores]


def _object(score: Score, rank: int | None) -> dict[str, Any]:
    return (
        as_json(score.as_run())
        | {"params": score.run.params if score.run else values_in(score.config.split())}
        | ({} if score.run else {"role": DEVELOPMENT if score.task.part == DEVELOPMENT else CONFIRMATION})
        | {"part": score.task.part, "warnings": list(score.warnings)}
        | {"version": version(), "track": score.task.track.name, "task": score.task.name, "method": score.method}
        | {"metric": score.task.track.metric, "score": round(score.mean, 4), "rank": rank}
        | {"people": {person: None if np.isnan(value) else value for person, value in score.people.items()}}
        | {name: getattr(score, name) for name in ("config", "commit", "machine", "batches")}
    )


def tasks_as_objects(tasks: Sequence[Task]) -> list[dict[str, Any]]:
    """What --tasks --json says: each task's config, and its frozen people, folds and fingerprints."""
    return [
        {"track": task.track.name, "task": task.name, "part": task.part, "metric": task.track.metric}
        | {"config": " ".join(task.config([])), **vars(frozen_data(task))}
        for task in tasks
    ]


def task_table(tasks: Sequence[Task]) -> Table:
    """Each data set with its folds once, and the tracks that use it."""
    by_data = defaultdict(list)
    for task in tasks:
        by_data[task.data].append(task)
    rows = [
        {"task": heading(first), "part": first.part}
        | {"tracks": ", ".join(task.track.name for task in (first, *rest))}
        | {
            "people": len(data.people),
            "folds": len(data.folds),
            "classes": len(data.classes.get(first.track.labels, ())),
        }
        | {"overrides": first.data}
        for first, *rest in by_data.values()
        for data in [frozen_data(first)]
    ]
    return Table(
        "tasks", "Tasks", rows, 'The overrides give a task\'s data and folds to "harlab run" or "harlab data export".'
    )


def checks_as_objects(checks: Sequence[Check]) -> list[dict[str, Any]]:
    """What --verify --json says: each recorded score, the `score_here` and the `verdict`."""
    return [
        _object(check.recorded, rank=None)
        | {"score_here": check.again and round(check.again.mean, 4), "verdict": check.verdict}
        for check in checks
    ]


def check_table(checks: Sequence[Check]) -> Table:
    """Each recorded score beside the one that came out here."""
    rows = [
        {"method": check.recorded.method, "track": check.recorded.task.track.name, "task": heading(check.recorded.task)}
        | {
            "recorded": Cell(check.recorded.mean, digits=4),
            "here": Cell(check.again.mean if check.again else np.nan, digits=4),
        }
        | {"largest gap": Cell(check.largest_gap, digits=4), "tolerance": Cell(check.tolerance or np.nan, digits=2)}
        | {"verdict": check.verdict}
        for check in checks
    ]
    note = "The scores are means over people, and the gap is the largest for any person."
    return Table("verification", "Recorded scores, computed again", rows, note)
