"""A table whose cells know the runs that they come from, and its forms as CSV, Markdown and LaTeX."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from harlab.reports import latex
from harlab.support import tables

NO_COUNTERPART = "no counterpart"


@dataclass(frozen=True)
class Cell:
    """A figure of ours. NaN is an empty cell."""

    value: float
    run_ids: tuple[str, ...] = ()
    digits: int = 3
    sign: str = ""  # that of a footnote
    is_p: bool = False  # a p-value is never 0, however small

    def __str__(self) -> str:
        if self.is_p and self.value < 10**-self.digits:
            return f"<{10**-self.digits:.{self.digits}f}{self.sign}"
        return "" if self.value != self.value else f"{self.value:.{self.digits}f}{self.sign}"


@dataclass(frozen=True)
class Table:
    """Rows by column name. A `Cell` is a figure of ours; anything else is shown as text."""

    name: str
    title: str
    rows: Sequence[Mapping[str, Any]]
    note: str = ""
    scored: bool = True  # whether it holds scores of recognised activities, beside which chance must stand

    @property
    def columns(self) -> list[str]:
        return list(dict.fromkeys(column for row in self.rows for column in row))

    def texts(self) -> list[list[str]]:
        return [
            ["" if pd.isna(cell := row.get(column, "")) else str(cell) for column in self.columns] for row in self.rows
        ]

    def csv(self) -> str:
        """Our figures are written as numbers, so that the guard against formulas leaves negative ones alone.

        Their signs go into a column of their own.
        """
        rows = [
            {k: round(c.value, 12 if c.is_p else c.digits) if isinstance(c, Cell) else c for k, c in row.items()}
            for row in self.rows
        ]
        table = pd.DataFrame(rows, columns=self.columns)
        for sign in sorted({cell.sign for row in self.rows for cell in row.values() if isinstance(cell, Cell)} - {""}):
            named = ([name for name, c in row.items() if isinstance(c, Cell) and c.sign == sign] for row in self.rows)
            table[f"columns marked {sign}"] = ["; ".join(names) for names in named]
        return tables.to_csv(table)

    def markdown(self) -> str:
        def line(cells: Iterable[str]) -> str:
            return f"| {' | '.join(map(_as_markdown, cells))} |"

        lines = [line(self.columns), "|" + "---|" * len(self.columns), *map(line, self.texts())]
        return "\n".join([f"### {self.title}", "", *lines, *(["", self.note] if self.note else [])]) + "\n"

    def latex(self, folder: str = "") -> str:
        """Its label is tab:NAME, or tab:FOLDER-NAME."""
        numeric = [any(isinstance(row.get(name), Cell) for row in self.rows) for name in self.columns]
        label = f"{folder}-{self.name}" if folder else self.name
        return latex.table(self.columns, self.texts(), numeric, f"{self.title}. {self.note}".strip(), label)

    def trace(self) -> list[dict[str, Any]]:
        """Each of our cells, with the MLflow runs behind it."""
        return [
            {"table": self.name, "row": number, "column": column, "value": str(cell), "run_ids": " ".join(cell.run_ids)}
            for number, row in enumerate(self.rows, start=1)
            for column, cell in row.items()
            if isinstance(cell, Cell) and str(cell)
        ]


def _as_markdown(text: str) -> str:
    return re.sub(r"([\\|<>*`\[\]]|(?<!\w)_)", r"\\\1", " ".join(text.split()))
