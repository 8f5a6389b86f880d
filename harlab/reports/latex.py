"""Tables for LaTeX that compile without any package, and fit the page. With graphicx, a very wide one is shrunk."""

import re
import textwrap
import unicodedata
from collections.abc import Iterator, Sequence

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
    "†": r"$^\dagger$",
    "→": r"$\rightarrow$",
}
COLUMN_SIGNS = 48  # what fits one column of a two-column page
WRAP_SIGNS = 34  # a longer text is set as a paragraph
PAGE_LINES = 40
_WAITING_FLOATS = 10  # LaTeX gives up when too many are still to be placed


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
    return escaped(re.sub(r"(?<![\w.])-(?=\d)", "−", text))


def _line(cells: Iterator[str]) -> str:
    return " & ".join(cells) + r" \\"
