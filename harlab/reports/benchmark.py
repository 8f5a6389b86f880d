"""The benchmark's tables: the leaderboard, a newcomer's place on it, what was run, and a verification's outcome."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, cast

import numpy as np
import pandas as pd

from harlab.benchmark.definition import (
    CONFIRMATION,
    DEVELOPMENT,
    PARTS,
    SIMULATED,
    Task,
    Track,
    entrants,
    values_in,
    version,
)
from harlab.benchmark.frozen_data import frozen_data
from harlab.benchmark.scores import Score
from harlab.benchmark.verification import Check
from harlab.errors import counted
from harlab.evaluation.metrics.names import title_of
from harlab.evaluation.statistics import holm_can_tell
from harlab.reports.console.tables import CAVEATS
from harlab.reports.tables import standings
from harlab.reports.tables.listing import as_json
from harlab.reports.tables.pivot import Pivot
from harlab.reports.tables.section import INDEX, Section
from harlab.reports.tables.table import Table
from harlab.results.settings import Cell, Entries, Results, labelled
from harlab.runner.config.outside import OUTSIDE
from harlab.runner.store import Run, Store

MEAN = "mean"
_TITLE = "The harlab benchmark"
_PARTS = {
    "confirmation": "No default of any method here was chosen on this data, so it tells what to expect.",
    "development": "harlab's methods were designed on this data, and the peers' steps chosen, which flatters them.",
    "simulated": "Made-up motion, which says nothing about real recordings.",
}


class _Scored(Results):
    """A score in the form that all tables take. It needs no store."""

    def __init__(self, score: Score) -> None:
        super().__init__(cast(Store, None), [run_of(score)])
        self.score = score

    def per_subject(self, metric: str) -> pd.Series:
        return pd.Series(self.score.people, dtype=float)


def run_of(score: Score) -> Run:
    """The run that made it here, or else what its line says of one."""
    params = {"method": score.method, **values_in(score.config.split()), "seed": 0}
    data = frozen_data(score.task)
    return score.run or Run(
        None,
        "finished",
        {"dataset._target_": None, **params},
        data.origin,
        metrics=score.pooled,
        costs=score.costs,
        cached=True,
        folds=len(data.folds),
        extent=data.extent,
        offline=score.task.track.is_offline,
    )


def as_objects(scores: Sequence[Score]) -> list[dict[str, Any]]:
    """What --json says: that of each run, and its place in the benchmark. `score` is the mean over `people`."""
    return [
        as_json(run_of(score))
        | {"params": score.run.params if score.run else values_in(score.config.split())}
        | ({} if score.run else {"role": DEVELOPMENT if score.task.part == DEVELOPMENT else CONFIRMATION})
        | {"part": score.task.part, "warnings": list(score.warnings)}
        | {"version": version(), "track": score.task.track.name, "task": score.task.name, "method": score.method}
        | {"metric": score.task.track.metric, "score": round(score.mean, 4), "rank": _rank(score, scores)}
        | {"people": {person: None if np.isnan(value) else value for person, value in score.people.items()}}
        | {name: getattr(score, name) for name in ("config", "commit", "machine", "batches")}
        for score in scores
    ]


def _rank(score: Score, scores: Sequence[Score]) -> int:
    return 1 + sum(other.mean > score.mean for other in scores if other.task == score.task)


def leaderboard(
    scores: Sequence[Score], newcomers: Sequence[str] = (), notes: Sequence[str] = (), only: Collection[str] = ()
) -> Section:
    """Confirmation and development data never share a table. `newcomers` are tested against every other method.

    Tests take time, so `only` may name those of the tracks' tables that are wanted.
    """
    boards: dict[tuple[str, Track], Entries] = defaultdict(dict)
    for score in sorted(scores, key=lambda score: (PARTS.index(score.task.part), score.task.number)):
        heading = labelled(score.task.name, frozen_data(score.task).origin)
        boards[score.task.part, score.task.track].setdefault(heading, {})[score.method] = _Scored(score)
    tables = [_overview(part, boards) for part in dict.fromkeys(part for part, _ in boards)]
    for (part, track), entries in boards.items():
        if not only or f"{track.name}_{part}" in only:
            tables.append(_standings(part, track, entries))
        if not only or f"tests_{track.name}_{part}" in only:
            tables.append(_tests(part, track, entries, newcomers))
    intro = [*notes, *_doubts(scores), *_places(boards, newcomers)]
    tables = [table for table in (*tables, _methods(scores)) if table.rows]
    return Section("benchmark", f"{_TITLE}, version {version()}", intro, tables)


def unscored(scores: Sequence[Score], tasks: Sequence[Task]) -> list[str]:
    """A sentence on the `tasks` that no table shows, if there are any."""
    lacking = defaultdict(list)
    for task in (task for task in tasks if all(score.task != task for score in scores)):
        lacking[task.track.name].append(task.name)
    named = "; ".join(f"{track} on {', '.join(names)}" for track, names in lacking.items())
    return [f"No method has a score yet, and no mean counts it: {named}."] * bool(lacking)


def is_its_folder(folder: Path) -> bool:
    """Whether a leaderboard was written there before."""
    return (folder / INDEX).is_file() and _TITLE.encode() in (folder / INDEX).read_bytes()


def _means(entries: Entries) -> dict[str, float]:
    """Each method's mean over the data sets, the best first. One that lacks any has NaN, and comes after the others."""
    table = pd.DataFrame(
        {
            task: {name: cast(_Scored, found).score.mean for name, found in rivals.items()}
            for task, rivals in entries.items()
        }
    )
    shortfalls = (table.max() - table).mean(axis=1).sort_values(kind="stable")
    means = table.mean(axis=1, skipna=False)[shortfalls.index]
    return dict(sorted(means.items(), key=lambda pair: np.isnan(pair[1])))


def _cells(means: dict[str, float]) -> dict[str, Cell]:
    best = np.nanmax([*means.values(), -np.inf])
    return {name: Cell(mean, standing="best" * int(mean == best and len(means) > 1)) for name, mean in means.items()}


def _overview(part: str, boards: dict[tuple[str, Track], Entries]) -> Table:
    columns = {track.name: _cells(_means(entries)) for (of_part, track), entries in boards.items() if of_part == part}
    rows = [
        {"method": name} | {track: cells.get(name, "") for track, cells in columns.items()}
        for name in dict.fromkeys(name for cells in columns.values() for name in cells)
    ]
    metrics = dict.fromkeys(title_of(track.metric) for of_part, track in boards if of_part == part)
    note = (
        f"{_PARTS[part]} Each figure is {' or, for gestures, '.join(metrics)}: the mean over people, and then over the "
        "track's data sets. It is empty where a method lacks a score on any of them."
    )
    shown = [row for row in rows if any(str(row[track]) for track in columns)]
    return Table(f"overview_{part}", f"All tracks, on {part} data", shown, note)


def _standings(part: str, track: Track, entries: Entries) -> Table:
    means = _means(entries)
    pivot, cells = Pivot(entries, order=list(means)), _cells(means)
    table = pivot.table(f"{track.name}_{part}", f"{track.title}, on {part} data", [track.metric], "none")
    rows = [{**row, MEAN: cells[row["method"]]} for row in table.rows] if len(entries) > 1 else table.rows
    note = f"{track.about} The score is {title_of(track.metric)}. {table.note}"
    return pivot.with_ranks(replace(table, rows=rows, note=note), track.metric)


def _tests(part: str, track: Track, entries: Entries, newcomers: Sequence[str]) -> Table:
    """Without newcomers, the leader is tested."""
    names = list(_means(entries))
    firsts = [name for name in newcomers if name in names] or names[:1]
    pairs = [(a, b) for k, a in enumerate(firsts) for b in names if b not in firsts[: k + 1]]
    people = sum(next(iter(rivals.values())).estimate(track.metric).subjects for rivals in entries.values())
    is_corrected = holm_can_tell(len(pairs), people)
    rows = [
        {column if is_corrected else column.removesuffix(" (Holm)"): row[column] for column in row if column != "data"}
        for family in ([pairs] if is_corrected else [[pair] for pair in pairs])
        for row in standings.tested(entries, family, track.metric, part)
    ]
    note = f"Wilcoxon's signed-rank test over the people of {', '.join(entries)}. "
    note += (
        "It is corrected for the number of rows." if is_corrected else "They are too few to correct it for the rows."
    )
    note += " Each person counts alike, so a large data set weighs more here than in the mean." * (len(entries) > 1)
    return Table(f"tests_{track.name}_{part}", f"Paired tests: {track.title.lower()}, on {part} data", rows, note)


def _places(boards: dict[tuple[str, Track], Entries], newcomers: Sequence[str]) -> Iterator[str]:
    for name in newcomers:
        for (part, track), entries in boards.items():
            means = {method: mean for method, mean in _means(entries).items() if not np.isnan(mean)}
            if name in means:
                place = 1 + sum(mean > means[name] for mean in means.values())
                data = counted(len(entries), f"{part} data set")
                yield f"{track.name}, on {data}: {name} has {means[name]:.3f}, and is number {place} of {len(means)}."


def _doubts(scores: Sequence[Score]) -> Iterator[str]:
    if any(score.method.startswith(OUTSIDE) for score in scores):
        yield f"{CAVEATS['outside']} Nor can it tell whether the benchmark's folds were used."
    warned = defaultdict(list)
    for score in scores:
        for warning in score.warnings:
            warned[score.method, re.sub(r"[\d.,]", "", warning)].append(f"{score.task}: {warning}")
    for (method, _), (first, *rest) in warned.items():
        yield f"Warning for {method} on {first}" + f" (and {counted(len(rest), 'more task')})" * bool(rest) + "."
    shaped = defaultdict(list)
    for score in (s for s in scores if s.run and s.run.role == "development" and s.task.part == CONFIRMATION):
        shaped[score.method].append(score.task.data_sets[0])
    for method, names in shaped.items():
        yield f"{method} was shaped on {', '.join(dict.fromkeys(names))}, so its scores there are optimistic."


def _methods(scores: Sequence[Score]) -> Table:
    by_method = defaultdict(list)
    for score in scores:
        by_method[score.method].append(score)
    order = [*(name for name in by_method if name not in entrants()), *entrants()]
    note = (
        "The steps are those that differ from the method's defaults. Batches are the mean over folds, and a fold is "
        "at the limit if its training did not stop by itself. The last two costs are medians over the tasks."
    )
    return Table("methods", "Methods", [_method(name, by_method[name]) for name in order if name in by_method], note)


def _method(name: str, scores: Sequence[Score]) -> dict[str, Any]:
    """The offline track shares the live one's training, so that is not counted again."""
    entrant = entrants().get(name)
    trained = [score for score in scores if score.task.part != SIMULATED and not score.task.track.is_offline] or scores
    costs, batches = pd.DataFrame([score.costs for score in trained]), [n for score in trained for n in score.batches]
    costs = costs.reindex(columns=["run_s", "cpu_ms_per_min", "model_kb"])
    return {
        "method": name,
        "kind": entrant.kind if entrant else "yours",
        "budget": entrant.budget if entrant else "",
        "steps": entrant.config.replace("method.", "") if entrant else "",
        "batches": Cell(sum(batches) / len(batches) if batches else np.nan, digits=0),
        "at the limit": f"{n} of {len(batches)}" if (n := sum(score.at_limit for score in trained)) else "",
        "tasks": len(scores),
        "minutes of one core": Cell(costs.run_s.sum(min_count=1) / 60, digits=1),
        "processor ms a minute": Cell(costs.cpu_ms_per_min.median(), digits=1),
        "model (kB)": Cell(costs.model_kb.median(), digits=0),
    }


def task_table(tasks: Sequence[Task]) -> Table:
    """Each data set with its folds once, and the tracks that use it."""
    by_data = defaultdict(list)
    for task in tasks:
        by_data[task.data].append(task)
    rows = [
        {"task": labelled(first.name, data.origin), "part": first.part}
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


def check_table(checks: Sequence[Check]) -> Table:
    """Each recorded score beside the one that came out here."""
    rows = [
        {"method": check.recorded.method, "track": check.recorded.task.track.name}
        | {"task": labelled(check.recorded.task.name, frozen_data(check.recorded.task).origin)}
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


def checks_as_objects(checks: Sequence[Check]) -> list[dict[str, Any]]:
    """What --verify --json says: each recorded score, the `score_here` and the `verdict`."""
    return [
        as_objects([check.recorded])[0]
        | {"rank": None, "score_here": check.again and round(check.again.mean, 4), "verdict": check.verdict}
        for check in checks
    ]
