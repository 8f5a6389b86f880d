"""What chance scores, as a line under a table."""

from collections.abc import Mapping
from dataclasses import replace

from harlab.reports.results import Results
from harlab.reports.table import Cell, Table

_SHOWN = {"chance_accuracy": "accuracy", "chance_f1": "F1"}


def with_chance(table: Table, by_id: Mapping[str, Results]) -> Table:
    """The table, with the scores of `majority` on each data set that its cells come from."""
    ids = (i for row in table.rows for cell in row.values() if isinstance(cell, Cell) for i in cell.run_ids)
    first: dict[str, Results] = {}
    for run in (by_id[i] for i in dict.fromkeys(ids) if table.scored):
        if "chance_f1" in run.runs[0].metrics:
            first.setdefault(run.data, run)
    if not first:
        return table
    scores = (
        f"{' and '.join(f'{name} {run.value(metric):.2f}' for metric, name in _SHOWN.items())} on {data}"
        for data, run in first.items()
    )
    return replace(table, note=f"{table.note} Chance (always the commonest label) has {'; '.join(scores)}.".strip())
