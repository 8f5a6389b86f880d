"""The leaderboard: all boards, an overview of them, a newcomer's place, and each method's budget."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from harlab.benchmark.definition import CONFIRMATION, DEVELOPMENT, SIMULATED, Task, entrants, version
from harlab.benchmark.scores import Score
from harlab.errors import counted
from harlab.evaluation.metrics.names import title_of
from harlab.reports.benchmark.board import Board, boards_of
from harlab.reports.console.tables import CAVEATS, folded
from harlab.reports.tables.section import INDEX, Section
from harlab.reports.tables.table import Table
from harlab.results.settings import Cell
from harlab.runner.config.outside import OUTSIDE

_TITLE = "The harlab benchmark"
_PARTS = {
    CONFIRMATION: "No default of any method here was chosen on this data, so it tells what to expect.",
    DEVELOPMENT: "harlab's methods were designed on this data, and the peers' steps chosen, which flatters them.",
    SIMULATED: "Made-up motion, which says nothing about real recordings.",
}


def leaderboard(
    scores: Sequence[Score], newcomers: Sequence[str] = (), notes: Sequence[str] = (), only: Collection[str] = ()
) -> Section:
    """`newcomers` are tested against every other method.

    Tests take time, so `only` may name those of the boards' tables that are wanted.
    """
    boards = boards_of(scores)
    parts = dict.fromkeys(board.part for board in boards)
    tables = [_overview(part, [board for board in boards if board.part == part]) for part in parts]
    for board in boards:
        if not only or board.name in only:
            tables.append(board.standings())
        if not only or f"tests_{board.name}" in only:
            tables.append(board.tests(newcomers))
    intro = [*notes, *_doubts(scores), *_places(boards, newcomers), *_tuned(scores, newcomers)]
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


def _overview(part: str, boards: Sequence[Board]) -> Table:
    names = dict.fromkeys(name for board in boards for name, mean in board.means.items() if not np.isnan(mean))
    rows = [{"method": name} | {board.track.name: board.cells.get(name, "") for board in boards} for name in names]
    metrics = dict.fromkeys(title_of(board.track.metric) for board in boards)
    note = (
        f"{_PARTS[part]} Each figure is {' or, for gestures, '.join(metrics)}: the mean over people, and then over the "
        "track's data sets. It is empty where a method lacks a score on any of them."
    )
    return Table(f"overview_{part}", f"All tracks, on {part} data", rows, note)


def _places(boards: Sequence[Board], newcomers: Sequence[str]) -> Iterator[str]:
    for name in newcomers:
        for board in boards:
            means = {method: mean for method, mean in board.means.items() if not np.isnan(mean)}
            if name in means:
                place = 1 + sum(mean > means[name] for mean in means.values())
                where = f"{board.track.name}, on {counted(len(board.scores), f'{board.part} data set')}"
                yield f"{where}: {name} has {means[name]:.3f}, and is number {place} of {len(means)}."


def _tuned(scores: Sequence[Score], newcomers: Sequence[str]) -> Iterator[str]:
    """A newcomer that derives from a peer has its defaults, and not the steps that it has here."""
    rivals = {score.method for score in scores} - set(newcomers)
    if newcomers and (tuned := [entrant for name, entrant in entrants().items() if entrant.config and name in rivals]):
        example = f"{tuned[-1].name} has {tuned[-1].config}"
        yield f"The peers run with tuned steps, which you may give your method too: {example}."


def _doubts(scores: Sequence[Score]) -> Iterator[str]:
    if any(score.method.startswith(OUTSIDE) for score in scores):
        yield f"{CAVEATS['outside']} Nor can it tell whether the benchmark's folds were used."
    warned = [(f"Warning for {s.method}", f" on {s.task}", warning) for s in scores for warning in s.warnings]
    yield from (f"{line}." for line in folded(warned, "more task"))
    shaped = defaultdict(list)
    for score in (s for s in scores if s.run and s.run.role == DEVELOPMENT and s.task.part == CONFIRMATION):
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
        "at the limit if its training did not stop by itself. Minutes are rough: they are clock times, which "
        "vary with the machine. The last two costs are medians over the tasks."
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
