"""One track's standings and paired tests, on one part of the data."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import cast

import numpy as np
import pandas as pd

from harlab.benchmark.definition import PARTS, Task, Track
from harlab.benchmark.frozen_data import frozen_data
from harlab.benchmark.scores import Score
from harlab.evaluation.metrics.names import title_of
from harlab.evaluation.statistics import holm_can_tell
from harlab.reports.tables import standings
from harlab.reports.tables.pivot import Pivot
from harlab.reports.tables.table import Table
from harlab.results.settings import Cell, Entries, Results, labelled
from harlab.runner.store import Store

_CORRECTED = "It is corrected for the number of rows."
_UNCORRECTED = "They are too few to correct it for the rows."


class _Scored(Results):
    """A score in the form that all tables take. It needs no store."""

    def __init__(self, score: Score) -> None:
        super().__init__(cast(Store, None), [score.as_run()])
        self.score = score

    def per_subject(self, metric: str) -> pd.Series:
        return pd.Series(self.score.people, dtype=float)


@dataclass
class Board:
    """`scores` has those of each data set, under its column's heading."""

    part: str
    track: Track
    scores: dict[str, list[Score]]

    @property
    def name(self) -> str:
        return f"{self.track.name}_{self.part}"

    @cached_property
    def means(self) -> dict[str, float]:
        """Each method's mean over the data sets, the best first. One that lacks any has NaN, and comes last."""
        table = pd.DataFrame({data: {s.method: s.mean for s in scores} for data, scores in self.scores.items()})
        shortfalls = (table.max() - table).mean(axis=1).sort_values(kind="stable")
        means = table.mean(axis=1, skipna=False)[shortfalls.index]
        return dict(sorted(means.items(), key=lambda pair: np.isnan(pair[1])))

    @cached_property
    def cells(self) -> dict[str, Cell]:
        """The means, with the best one marked if it has a rival."""
        best = np.nanmax([*self.means.values(), -np.inf]) if len(self.means) > 1 else np.nan
        return {name: Cell(mean, standing="best" if mean == best else "") for name, mean in self.means.items()}

    @cached_property
    def _entries(self) -> Entries:
        return {data: {score.method: _Scored(score) for score in scores} for data, scores in self.scores.items()}

    def standings(self) -> Table:
        """Each method's score on each data set, their mean, and its mean rank."""
        pivot, metric = Pivot(self._entries, order=list(self.means)), self.track.metric
        table = pivot.table(self.name, f"{self.track.title}, on {self.part} data", [metric], "none")
        if len(self.scores) > 1:
            table = replace(table, rows=[{**row, "mean": self.cells[row["method"]]} for row in table.rows])
        note = f"{self.track.about} The score is {title_of(metric)}. {table.note}"
        return pivot.with_ranks(replace(table, note=note), metric)

    def tests(self, newcomers: Sequence[str]) -> Table:
        """Each newcomer against every other method. Without newcomers, the leader is tested."""
        names, metric = list(self.means), self.track.metric
        firsts = [name for name in newcomers if name in names] or names[:1]
        pairs = [(a, b) for k, a in enumerate(firsts) for b in names if b not in firsts[: k + 1]]
        people = sum(next(iter(rivals.values())).estimate(metric).subjects for rivals in self._entries.values())
        is_corrected = holm_can_tell(len(pairs), people)
        suffix = "" if is_corrected else " (Holm)"
        rows = [
            {column.removesuffix(suffix): row[column] for column in row if column != "data"}
            for family in ([pairs] if is_corrected else [[pair] for pair in pairs])
            for row in standings.tested(self._entries, family, metric, self.part)
        ]
        notes = [
            f"Wilcoxon's signed-rank test over the people of {', '.join(self.scores)}.",
            _CORRECTED if is_corrected else _UNCORRECTED,
        ]
        if len(self.scores) > 1:
            notes.append("Each person counts alike, so a large data set weighs more here than in the mean.")
        title = f"Paired tests: {self.track.title.lower()}, on {self.part} data"
        return Table(f"tests_{self.name}", title, rows, " ".join(notes))


def heading(task: Task) -> str:
    """Its name, and the origin of its data unless that is real."""
    return labelled(task.name, frozen_data(task).origin)


def boards_of(scores: Sequence[Score]) -> list[Board]:
    """Confirmation and development data never share one."""
    found: dict[tuple[str, Track], dict[str, list[Score]]] = defaultdict(lambda: defaultdict(list))
    for score in sorted(scores, key=lambda score: (PARTS.index(score.task.part), score.task.number)):
        found[score.task.part, score.task.track][heading(score.task)].append(score)
    return [Board(part, track, dict(by_data)) for (part, track), by_data in found.items()]
