"""Runs as the reports ask about them: by their parameters, for cells and for per-subject scores."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from harlab.reports.table import Cell
from harlab.reports.terminal import labelled
from harlab.runner.store import Run, Store


class Results:
    """Some finished runs. Asked for a figure, it answers from the first; with none, the figure is NaN."""

    def __init__(self, store: Store, runs: Sequence[Run]) -> None:
        self.store, self.runs = store, [run for run in runs if run.status == "finished"]

    def __bool__(self) -> bool:
        return bool(self.runs)

    def where(self, **wanted: Any) -> "Results":
        """A key is a name (`dataset`, `method`, `protocol`), or a parameter of the method or else of the protocol."""
        return Results(
            self.store, [run for run in self.runs if all(_param(run, key) == value for key, value in wanted.items())]
        )

    def each(self, key: str) -> list[tuple[Any, "Results"]]:
        """The runs for each value of a key."""
        values = {repr(value): value for run in self.runs if (value := _param(run, key)) is not None}
        return [(value, self.where(**{key: value})) for value in values.values()]

    def param(self, key: str) -> Any:
        return _param(self.runs[0], key) if self else None

    @property
    def data(self) -> str:
        """The data set, and whether it is real."""
        return f"{self.param('dataset')} ({self.runs[0].origin})" if self else ""

    @property
    def protocol(self) -> str:
        return labelled(self.param("protocol"), self.runs[0].caveat) if self else ""

    def value(self, metric: str) -> float:
        return {**self.runs[0].metrics, **self.runs[0].costs}.get(metric, float("nan")) if self else float("nan")

    def cell(self, value: str | float, scale: float = 1.0, digits: int | None = None) -> Cell:
        """A metric by name, or a number that was worked out from these runs' tables."""
        number = self.value(value) if isinstance(value, str) else float(value)
        usual = 1 if scale == 100 or str(value).endswith("_min") else 0 if str(value).endswith("_ms") else 3
        ids = tuple(str(run.run_id) for run in (self.runs[:1] if isinstance(value, str) else self.runs))
        return Cell(number * scale, ids, usual if digits is None else digits)

    def table(self, name: str) -> pd.DataFrame:
        return self.store.table(self.runs[0], name) if self else pd.DataFrame()

    def lookup(self, table: str, column: str, **keys: str) -> float:
        """The column's value in the table's row with these keys, or NaN."""
        rows = self.table(table)
        for key, value in keys.items():
            rows = rows[rows[key] == value] if key in rows else rows[:0]
        return float(rows[column].iloc[0]) if len(rows) and column in rows else float("nan")

    def per_subject(self, metric: str) -> pd.Series:
        table = self.table("per_subject")
        return table.set_index("subject")[metric] if metric in table else pd.Series(dtype=float)


def _param(run: Run, key: str) -> Any:
    if key == "classifier":
        return str(run.params.get("method.classifier._target_", "")).rpartition(".")[2] or None
    names = (key, f"method.{key}", f"protocol.{key}", f"dataset.{key}")
    return next((run.params[name] for name in names if name in run.params), None)
