"""A table whose cells know the runs that they come from, as CSV, Markdown, and LaTeX that needs no package."""

import re
import textwrap
import unicodedata
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from harlab.results.settings import Bold, Cell
from harlab.support import tables

_SIGNS = {sign: f"\\{sign}" for sign in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",
    "]": "{]}",
    "*": "{*}",
    '"': "''",
    "−": "$-$",
    "≥": r"$\geq$",
    "≤": r"$\leq$",
    "≈": r"$\approx$",
    "±": r"$\pm$",
    "†": r"$^\dagger$",
    "→": r"$\rightarrow$",
}
COLUMN_SIGNS = 48  # what fits one column of a two-column page
WRAP_SIGNS = 34  # a longer text is set as a paragraph
PAGE_LINES = 40
_WAITING_FLOATS = 10  # LaTeX gives up when too many are still to be placed
NO_COUNTERPART = "no counterpart"


def escaped(text: str) -> str:
    """The text as LaTeX shows it, sign for sign."""
    return "".join(_SIGNS.get(sign) or _greek(sign) for sign in " ".join(text.split()))


def _greek(sign: str) -> str:
    name = unicodedata.name(sign, "").replace("LAMDA", "LAMBDA")
    small = re.fullmatch(r"GREEK SMALL LETTER (?!OMICRON)(\w+)", name)
    capital = re.fullmatch(r"GREEK CAPITAL LETTER (GAMMA|DELTA|THETA|LAMBDA|XI|PI|SIGMA|PHI|PSI|OMEGA)", name)
    return f"$\\{small[1].lower()}$" if small else f"$\\{capital[1].title()}$" if capital else sign


def table(
    headings: Sequence[str], rows: Sequence[Sequence[str]], numeric: Sequence[bool], caption: str, name: str
) -> str:
    """A float with a caption and the label tab:NAME. One that is longer than a page goes on in further floats."""
    longest = [max((len(row[k]) for row in rows), default=0) for k in range(len(headings))]
    limit = max(WRAP_SIGNS, 100 // max(1, len(headings)))
    widths = [min(length, limit) for length in longest]
    stacked = [
        textwrap.wrap(h, max(w, 10), break_long_words=False) or [""] for h, w in zip(headings, widths, strict=True)
    ]
    wide = sum(max(width, *map(len, lines)) + 2 for width, lines in zip(widths, stacked, strict=True)) > COLUMN_SIGNS
    sides = "".join(
        f"p{{{limit / 2:g}em}}" if length > limit else "r" if right else "l"
        for length, right in zip(longest, numeric, strict=True)
    )
    head = _line(_stack(lines, "r" if right else "l") for lines, right in zip(stacked, numeric, strict=True))
    label = "tab:" + re.sub(r"[^A-Za-z0-9_.-]+", "-", name)
    parts = []
    for number, part in enumerate(_pages(rows, limit), start=1):
        body = [rf"\begin{{tabular}}{{{sides}}}", r"\hline", head, r"\hline"]
        body += [*(_line(map(_cell, row)) for row in part), r"\hline", r"\end{tabular}"]
        text = escaped(caption) if number == 1 else rf"Table~\ref{{{label}}}, continued."
        parts += _float(body, text, label + f"-{number}" * (number > 1), wide)
        parts += [r"\clearpage"] * (number % _WAITING_FLOATS == 0)
    foreign = any(sign > "\u024f" and sign not in "–—…‘’“”" for line in parts for sign in line)
    return "\n".join(
        ["% Some of these signs need LuaLaTeX or XeLaTeX, and a font that has them."] * foreign + [*parts, ""]
    )


def _float(body: list[str], caption: str, label: str, wide: bool) -> list[str]:
    kind = "table*" if wide else "table"
    if wide:
        shrink = r"\providecommand{\resizebox}[3]{#3}\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%"
        body = [r"\footnotesize\setlength{\tabcolsep}{4pt}", shrink, *body[:-1], body[-1] + "}"]
    head = [rf"\begin{{{kind}}}", r"\centering", rf"\caption{{{caption}}}", rf"\label{{{label}}}"]
    return [*head, *body, rf"\end{{{kind}}}"]


def _pages(rows: Sequence[Sequence[str]], limit: int) -> Iterator[list[Sequence[str]]]:
    page: list[Sequence[str]] = []
    used = 0
    for row in rows:
        lines = max(1, *(len(textwrap.wrap(cell, limit)) for cell in row))
        if page and used + lines > PAGE_LINES:
            yield page
            page, used = [], 0
        page.append(row)
        used += lines
    yield page


def _stack(lines: list[str], side: str) -> str:
    joined = r"\\".join(map(escaped, lines))
    return joined if len(lines) == 1 else rf"\begin{{tabular}}[b]{{@{{}}{side}@{{}}}}{joined}\end{{tabular}}"


def _cell(text: str) -> str:
    """A number's minus is no hyphen."""
    shown = escaped(re.sub(r"(?<![\w.])-(?=\d)", "−", text))
    return rf"\textbf{{{shown}}}" if isinstance(text, Bold) else shown


def _line(cells: Iterator[str]) -> str:
    return " & ".join(cells) + r" \\"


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
        columns = self.columns
        return [[_text(row.get(column, "")) for column in columns] for row in self.rows]

    def csv(self) -> str:
        """Our figures are written as numbers, so that the guard against formulas leaves negative ones alone.

        Their spreads, signs and standings go into columns of their own.
        """
        table = pd.DataFrame([dict(pair for item in row.items() for pair in _in_csv(*item)) for row in self.rows])
        cells = [{name: cell for name, cell in row.items() if isinstance(cell, Cell)} for row in self.rows]
        for mark in sorted(
            {mark for row in cells for cell in row.values() for mark in (cell.sign, cell.standing)} - {""}
        ):
            named = ([name for name, cell in row.items() if mark in (cell.sign, cell.standing)] for row in cells)
            table[f"columns marked {mark}"] = ["; ".join(names) for names in named]
        return tables.to_csv(table)

    def markdown(self, level: int = 3) -> str:
        def line(cells: Iterable[str]) -> str:
            return f"| {' | '.join(map(_as_markdown, cells))} |"

        lines = [line(self.columns), "|" + "---|" * len(self.columns), *map(line, self.texts())]
        return "\n".join([f"{'#' * level} {self.title}", "", *lines, *(["", self.note] if self.note else [])]) + "\n"

    def latex(self, folder: str = "") -> str:
        """Its label is tab:NAME, or tab:FOLDER-NAME."""
        numeric = [any(isinstance(row.get(name), Cell) for row in self.rows) for name in self.columns]
        label = f"{folder}-{self.name}" if folder else self.name
        return table(self.columns, self.texts(), numeric, f"{self.title}. {self.note}".strip(), label)

    def trace(self) -> list[dict[str, Any]]:
        """Each of our cells, with the MLflow runs behind it."""
        return [
            {"table": self.name, "row": number, "column": column, "value": str(cell), "run_ids": " ".join(cell.run_ids)}
            for number, row in enumerate(self.rows, start=1)
            for column, cell in row.items()
            if isinstance(cell, Cell) and str(cell)
        ]


def _text(cell: Any) -> str:
    if isinstance(cell, Cell) and cell.standing == "best":
        return Bold(cell)
    return "" if pd.isna(cell) else str(cell)


def _in_csv(column: str, cell: Any) -> list[tuple[str, Any]]:
    if not isinstance(cell, Cell):
        return [(column, cell)]
    names = [column, *(f"{column} {end}" for end in (("low", "high") if cell.spread[1:] else ("std",)))]
    numbers = (round(number, 12 if cell.is_p else cell.digits) for number in (cell.value, *cell.spread))
    return list(zip(names, numbers, strict=False))


def _as_markdown(text: str) -> str:
    shown = re.sub(r"([\\|<>*`\[\]]|(?<!\w)_)", r"\\\1", " ".join(text.split()))
    return f"**{shown}**" if isinstance(text, Bold) else shown
