"""What must stand beside any table of scores: whether its data shaped the method, how much there was, and chance."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from harlab.evaluation.metrics.names import title_of
from harlab.reports.tables.table import Table
from harlab.results.settings import Cell, Results
from harlab.runner.store import Run

ROLE = "role"
_GUESSED = ", read with a guess that its description does not settle"
SIGNS = {"development": "†", "unknown": "?", "confirmation": ""}
_MEANINGS = {
    "development": "Development data shaped the method's defaults, so scores on it are optimistic.",
    "confirmation": "Confirmation data did not shape the method's defaults.",
    "unknown": "Of an unknown role, no shaped_by.yaml says which data shaped the method.",
}


def role_of_all(runs: Iterable[Run]) -> str:
    """A figure is one of confirmation only if every run behind it is."""
    roles = {run.role for run in runs}
    return next(role for role in SIGNS if role in roles)


def marked(table: Table, runs: Iterable[Run], extents: bool = True) -> Table:
    """The table with a column of roles. If the cells of one row differ in theirs, each cell gets a sign instead."""
    by_id = {str(run.run_id): run for run in runs}
    roles = [
        {name: role_of_all(by_id[i] for i in cell.run_ids) for name, cell in _figures(row).items()}
        for row in table.rows
    ]
    if not (present := [role for role in SIGNS if any(role in of_row.values() for of_row in roles)]):
        return table
    pairs = list(zip(table.rows, roles, strict=True))
    if all(len(set(of_row.values())) <= 1 for of_row in roles):
        rows = [
            {**{name: row.get(name, "") for name in table.columns}, ROLE: next(iter(of_row.values()), "")}
            for row, of_row in pairs
        ]
        note = " ".join(_MEANINGS[role] for role in present)
    else:
        rows = [
            {**row, **{name: replace(row[name], sign=SIGNS[role]) for name, role in of_row.items()}}
            for row, of_row in pairs
        ]
        note = " ".join(f"{SIGNS[role] or 'No sign'}: {_MEANINGS[role]}" for role in present)
    used = (by_id[i] for row in table.rows for cell in _figures(row).values() for i in cell.run_ids)
    return replace(table, rows=rows, note=" ".join(filter(None, (table.note, note, how_much(used) * extents))))


def how_much(runs: Iterable[Run]) -> str:
    """A sentence on how much of each data set the runs had."""
    found = dict.fromkeys(
        f"{run.dataset_name}: {run.extent}{_GUESSED * bool(run.guesses)}" for run in runs if run.extent
    )
    return f"Data: {'; '.join(found)}." if found else ""


def _figures(row: Mapping[str, Any]) -> dict[str, Cell]:
    return {name: cell for name, cell in row.items() if isinstance(cell, Cell) and cell.run_ids and str(cell)}


def with_chance(
    table: Table, by_id: Mapping[str, Results], metrics: Sequence[str] = ("accuracy", "f1"), pooled: bool = True
) -> Table:
    """The table, with the scores of `majority` on each data set that its cells come from.

    They are `pooled` over the folds, or else means over people, whichever the cells are.
    """
    ids = (i for row in table.rows for cell in row.values() if isinstance(cell, Cell) for i in cell.run_ids)
    first: dict[str, Results] = {}
    for run in (by_id[i] for i in dict.fromkeys(ids) if table.scored):
        if "chance_f1" in run.runs[0].metrics:
            first.setdefault(run.data, run)
    if not first or not metrics:
        return table
    scores = (f"{' and '.join(_level(run, m, pooled) for m in metrics)} on {data}" for data, run in first.items())
    return replace(table, note=f"{table.note} Chance (always the commonest label) has {'; '.join(scores)}.".strip())


def _level(run: Results, metric: str, pooled: bool) -> str:
    level_of = run.value if pooled else run.mean
    return f"{title_of(metric)} {level_of(f'chance_{metric}'):.2f}"
