"""Settings side by side in a grid, with the best of each comparison and those that cannot be told from it."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np

from harlab.evaluation.metrics.names import is_hollow, lower_is_better, merit, title_of
from harlab.evaluation.statistics import LEVEL, MIN_SUBJECTS, holm, holm_can_tell, mean_ranks, paired_p
from harlab.reports.tables.table import Table
from harlab.results.settings import TIED, Cell, Entries, Results, by_person, having, ids_of, is_per_person, on_all

Spread = Literal["interval", "std", "none", "pooled"]
MEAN_RANK = "mean rank"
_FIGURES = {
    "interval": "Each figure is the mean over people, with its 95 % interval.",
    "std": "Each figure is the mean over people, ± their standard deviation.",
    "none": "Each figure is the mean over people.",
    "pooled": "Each figure is pooled over all folds.",
}


@dataclass(frozen=True)
class Pivot:
    """`entries` holds the rivals of each comparison. By default a rival is a row, and a comparison a column.

    Args:
        entries: By comparison, such as a data set, and then by rival, such as a method.
        heading: That of the column that names the rows.
        place: Gives the row and the column of a comparison's rival.
        order: The rows that come first.
    """

    entries: Entries
    heading: str = "method"
    place: Callable[[str, str], tuple[str, str]] = lambda comparison, rival: (rival, comparison)
    order: Sequence[str] = ()

    def table(
        self, name: str, title: str, metrics: Sequence[str], spread: Spread = "interval", digits: int | None = None
    ) -> Table:
        """A column for each column of the grid and each metric. Its note says how to read it."""
        cells: dict[str, dict[str, Cell]] = {row: {} for row in self.order}
        columns: dict[str, None] = {}
        for comparison, rivals in self.entries.items():
            for metric in metrics:
                for rival, cell in compared(rivals, metric, spread, digits).items():
                    row, column = self.place(comparison, rival)
                    column = ": ".join(filter(None, (column, title_of(metric) * (len(metrics) > 1 or not column))))
                    cells.setdefault(row, {})[column], columns[column] = cell, None
        rows: list[Mapping[str, Any]] = [
            {self.heading: row} | {column: of_row.get(column, "") for column in columns}
            for row, of_row in cells.items()
            if of_row
        ]
        found = [cell for of_row in cells.values() for cell in of_row.values()]
        return Table(name, title, rows, " ".join(self._notes(metrics, spread, found)))

    def with_ranks(self, table: Table, metric: str) -> Table:
        """Its `table` with each rival's mean rank, in a last column or a last row, if the rivals are whole ones."""
        places = {(rival, *self.place(name, rival)) for name, rivals in self.entries.items() for rival in rivals}
        if not (ranks := rank_cells(self.entries, metric)):
            return table
        if all(rival == row for rival, row, _ in places):
            rows = [{**row, MEAN_RANK: ranks.get(row[self.heading], "")} for row in table.rows]
        elif all(rival == column for rival, _, column in places):
            columns = {rival if rival in table.columns else f"{rival}: {title_of(metric)}": rival for rival in ranks}
            rows = [*table.rows, {self.heading: MEAN_RANK} | {column: ranks[r] for column, r in columns.items()}]  # type: ignore[list-item]
        else:
            return table
        note = f"The mean rank is by {title_of(metric)}, taken for each person; 1 is best, and data sets weigh alike."
        return replace(table, rows=rows, note=f"{table.note} {note}")

    def _notes(self, metrics: Sequence[str], spread: Spread, cells: Sequence[Cell]) -> Iterator[str]:
        settings = [setting for rivals in self.entries.values() for setting in rivals.values()]
        costs = [metric for metric in metrics if not is_per_person(self.entries, metric)]
        if len(costs) < len(metrics):
            yield _FIGURES[spread]
        if costs:
            yield f"There is one value of {' and '.join(map(title_of, costs))} for a whole run, and so no test."
        if (seeds := max(len({str(run.params["seed"]) for run in setting.repeats}) for setting in settings)) > 1:
            yield f"Up to {seeds} seeds are averaged."
        if any(cell.standing for cell in cells):
            yield "The best is bold."
        if any(cell.standing for cell in cells) and len(costs) < len(metrics):
            yield (
                f"{TIED} marks those that cannot be told from it (Wilcoxon's test over people, with Holm's correction, "
                f"at {100 - 100 * LEVEL:.0f} %)."
            )
            if few := [name for name, rivals in self.entries.items() if not allows_holm(rivals, metrics[0])]:
                yield f"The people are too few for that correction in {', '.join(few)}, so there it is left out."
            if any(0 < setting.estimate(metrics[0]).subjects < MIN_SUBJECTS for setting in settings):
                yield f"With fewer than {MIN_SUBJECTS} people, that test can tell nothing apart."


def compared(rivals: Mapping[str, Results], metric: str, spread: Spread, digits: int | None = None) -> dict[str, Cell]:
    """The cells of one comparison. A response time that rests on few of the changes cannot be the best."""
    cells = {name: _cell(setting, metric, spread, digits) for name, setting in rivals.items()}
    cells = {name: cell for name, cell in cells.items() if not np.isnan(cell.value)}
    eligible = [name for name in cells if not is_hollow(metric, rivals[name].value("failure_rate"))]
    if len(cells) < 2 or not eligible:
        return cells
    best = max(eligible, key=lambda name: merit(metric, cells[name].value))
    of_best = rivals[best].per_subject(metric)
    leads = {name: of_best - rivals[name].per_subject(metric) for name in cells}
    tested = [name for name, lead in leads.items() if name != best and lead.notna().any()]
    p_values = [paired_p(leads[name]) for name in tested]
    p_values = holm(p_values).tolist() if allows_holm(rivals, metric) else p_values
    standings = defaultdict(str, {name: "tied" for name, p in zip(tested, p_values, strict=True) if p >= 1 - LEVEL})
    standings |= {name: "best" for name in eligible if cells[name].value == cells[best].value}
    return {name: replace(cell, standing=standings[name]) for name, cell in cells.items()}


def how_tested(rivals: Mapping[str, Results], metric: str) -> str:
    """A sentence on the test behind the standings that `compared` gives."""
    test = f"Each is set against the best by Wilcoxon's test over people, at {100 - 100 * LEVEL:.0f} %"
    test += ", with Holm's correction." if allows_holm(rivals, metric) else ". They are too few for Holm's correction."
    return test + " The table of paired tests corrects for every pair, and so tells fewer apart." * (len(rivals) > 2)


def allows_holm(rivals: Mapping[str, Results], metric: str) -> bool:
    """With few people and many rivals, Holm's correction would tell nothing apart, even if every person agreed."""
    people = max(setting.estimate(metric).subjects for setting in rivals.values())
    return people < MIN_SUBJECTS or holm_can_tell(len(rivals) - 1, people)


def _cell(setting: Results, metric: str, spread: Spread, digits: int | None) -> Cell:
    cell, found = setting.cell(metric, digits=digits), setting.estimate(metric)
    if spread == "pooled" or not found.subjects:
        return cell
    spreads = {"interval": (found.low, found.high), "std": (float(setting.per_subject(metric).std()),), "none": ()}
    return replace(cell, value=found.mean, spread=spreads[spread] if found.subjects > 1 else ())


def ranked_entries(entries: Entries) -> Entries:
    """Simulated data is ranked only if there is no other."""
    origins = {name: next(iter(rivals.values())).runs[0].origin for name, rivals in entries.items()}
    return {name: rivals for name, rivals in entries.items() if origins[name] != "simulated"} or entries


def rank_cells(entries: Entries, metric: str) -> dict[str, Cell]:
    """The mean rank of each rival that is in every comparison, the best first."""
    entries = ranked_entries(having(entries, metric))
    if len(on_all(entries)) < 2 or not is_per_person(entries, metric):
        return {}
    ranks = mean_ranks(by_person(entries, metric), lower_is_better(metric)).dropna().sort_values(kind="stable")
    behind = {str(name): [run for rivals in entries.values() for run in rivals[str(name)].runs] for name in ranks.index}
    return {name: Cell(ranks[name], ids_of(runs), 2) for name, runs in behind.items()}
