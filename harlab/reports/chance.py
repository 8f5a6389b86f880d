"""What chance scores, as a line under a table."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from harlab.evaluation.names import title_of
from harlab.reports.results import Results
from harlab.reports.table import Cell, Table


def with_chance(table: Table, by_id: Mapping[str, Results], metrics: Sequence[str] = ("accuracy", "f1")) -> Table:
    """The table, with the scores of `majority` on each data set that its cells come from."""
    ids = (i for row in table.rows for cell in row.values() if isinstance(cell, Cell) for i in cell.run_ids)
    first: dict[str, Results] = {}
    for run in (by_id[i] for i in dict.fromkeys(ids) if table.scored):
        if "chance_f1" in run.runs[0].metrics:
            first.setdefault(run.data, run)
    if not first or not metrics:
        return table
    scores = (f"{' and '.join(_level(run, m) for m in metrics)} on {data}" for data, run in first.items())
    return replace(table, note=f"{table.note} Chance (always the commonest label) has {'; '.join(scores)}.".strip())


def _level(run: Results, metric: str) -> str:
    return f"{title_of(metric)} {run.value(f'chance_{metric}'):.2f}"
