"""A table whose cells know the runs that they come from, and its forms as CSV, Markdown and LaTeX."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from harlab.support import tables

NO_COUNTERPART = "no counterpart"
_LATEX = {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",
    "]": "{]}",
}
_LATEX |= {sign: f"\\{sign}" for sign in "&%$#_{}"} | {
    "α": r"$\alpha$",
    "β": r"$\beta$",
    "−": "$-$",
    "≥": r"$\geq$",
    "≤": r"$\leq$",
}


@dataclass(frozen=True)
class Cell:
    """A figure of ours. NaN is an empty cell."""

    value: float
    run_ids: tuple[str, ...] = ()
    digits: int = 3

    def __str__(self) -> str:
        return "" if self.value != self.value else f"{self.value:.{self.digits}f}"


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
        """Our figures are written as numbers, so that the guard against formulas leaves negative ones alone."""
        rows = [
            {k: round(c.value, c.digits) if isinstance(c, Cell) else c for k, c in row.items()} for row in self.rows
        ]
        return tables.to_csv(pd.DataFrame(rows, columns=self.columns))

    def markdown(self) -> str:
        def line(cells: Iterable[str]) -> str:
            return f"| {' | '.join(map(_as_markdown, cells))} |"

        lines = [line(self.columns), "|" + "---|" * len(self.columns), *map(line, self.texts())]
        return "\n".join([f"### {self.title}", "", *lines, *(["", self.note] if self.note else [])]) + "\n"

    def latex(self) -> str:
        def line(cells: Iterable[str]) -> str:
            return " & ".join(map(_as_latex, cells)) + r" \\"

        sides = "".join("r" if any(isinstance(row.get(c), Cell) for row in self.rows) else "l" for c in self.columns)
        body = [r"\hline", line(self.columns), r"\hline", *map(line, self.texts()), r"\hline"]
        caption = _as_latex(f"{self.title}. {self.note}".strip())
        head = [r"\begin{table}", rf"\caption{{{caption}}}", rf"\begin{{tabular}}{{{sides}}}"]
        return "\n".join([*head, *body, r"\end{tabular}", r"\end{table}", ""])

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


def _as_latex(text: str) -> str:
    return "".join(_LATEX.get(sign, sign) for sign in " ".join(text.split()))
