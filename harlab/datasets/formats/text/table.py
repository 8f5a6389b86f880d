"""Reading a table of text into typed columns, with the line of every fault."""

import io
import re
import warnings
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
import pandas as pd

from harlab.datasets.formats.archives import Entry
from harlab.datasets.formats.text import quick
from harlab.datasets.formats.text.dates import DateColumn, DateOrder, stated_order
from harlab.datasets.formats.text.decode import to_utf8
from harlab.datasets.formats.text.layout import (
    COMMENT,
    MISSING,
    Layout,
    cells_of,
    find_layout,
    group_signs,
    is_blank,
    kind_of,
)
from harlab.errors import InputError
from harlab.recording import Array

CHUNK_ROWS = 2**18
_HEAD_BYTES, _HEAD_LINES = 2**20, 400


@dataclass(frozen=True)
class TextOptions:
    """What to take as given rather than to guess."""

    encoding: str | None = None
    delimiter: str | None = None
    decimal: Literal[".", ","] | None = None
    date_order: DateOrder | None = None


@dataclass
class Table:
    """Columns by index: numbers and dates as float64 (NaN where missing), text as a Categorical."""

    where: str
    layout: Layout
    columns: dict[int, Any]
    lines: Array  # each row's line number
    notes: list[str] = field(default_factory=list)


def read_table(
    entry: Entry, options: TextOptions, choose: Callable[[Layout], tuple[Sequence[int], Collection[int]]]
) -> Table:
    """Read the columns that `choose` asks for: those that hold values, and those to be taken as text."""
    data: quick.Text | None = None if options.encoding else quick.mapped(entry)
    notes: list[str] = []
    if data is None:
        data, notes = to_utf8(entry.read(), entry.where, options.encoding)
    head = data[:_HEAD_BYTES].splitlines(keepends=True)
    head = head[: min(_HEAD_LINES, len(head) - (len(data) > _HEAD_BYTES))]
    lines = [line.decode().rstrip("\r\n") for line in head]
    layout = find_layout(lines, entry.where, options.delimiter, options.decimal)
    values, texts = choose(layout)
    start = sum(map(len, head[: layout.first_row]))
    rows = range(start, _end_of_rows(data, start, layout, notes))
    table = Table(entry.where, layout, {}, np.empty(0), notes)
    order = options.date_order or stated_order(layout.banner)
    if clean := quick.read_clean(data, rows, layout, values, texts, order, entry.where):
        table.columns, table.lines = clean
    else:
        _parse(_Slice(_without_comments(data, rows)), table, values, texts, order)
    return table


class _Slice(io.RawIOBase):
    """Part of a large bytes object as a file, without a copy."""

    def __init__(self, rows: memoryview) -> None:
        self.rest = rows

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        size = min(len(buffer), len(self.rest))
        buffer[:size], self.rest = self.rest[:size], self.rest[size:]
        return size


def _without_comments(data: quick.Text, rows: range) -> memoryview:
    """Comment lines become blank lines, which keeps the line numbers."""
    body = memoryview(data)[rows.start : rows.stop]
    if all(data.find(sign[:1], rows.start) < 0 or data.find(sign, rows.start) < 0 for sign in (b"#", b"%", b"//")):
        return body
    return memoryview(re.sub(rf"(?<=[\r\n])[ \t]*{COMMENT}[^\r\n]*".encode(), b"", body))


def _end_of_rows(data: quick.Text, start: int, layout: Layout, notes: list[str]) -> int:
    """Where the rows end: before a footer, and before a last line that was cut off."""
    tail = data[max(start, len(data) - 2**14) :].splitlines(keepends=True)
    lines = (line.decode(errors="replace").rstrip("\r\n") for line in tail[-30:])
    rows = [[] if is_blank(line) else cells_of(line, layout.delimiter) for line in lines]
    stop = len(data)
    first_value = next(i for i, kind in enumerate(layout.kinds) if kind != "text")
    for line, cells in zip(tail[:0:-1], rows[:0:-1], strict=False):
        if not cells:
            pass
        elif stop == len(data) and not line.endswith((b"\n", b"\r")) and _is_cut(cells, rows[:-1], layout):
            notes.append("its last line is cut off, and was dropped")
        elif len(cells) <= first_value or kind_of(cells[first_value]) == "text":
            numbers = sum(kind_of(cell) == "number" for cell in cells)
            if numbers >= 3 and not re.match(r"(?i)total|sum|mean|av", cells[0]):
                break
            notes.append(f'the line "{line.decode(errors="replace").strip()[:40]}" after the data was dropped')
        else:
            break
        stop -= len(line)
    return stop


def _is_cut(last: list[str], before: list[list[str]], layout: Layout) -> bool:
    """Whether a line without a line end stops early: in its cells, in a number, or in a word."""
    before = [row for row in before[1:] if any(row)]
    if not before:
        return False
    if len(last) != len(before[-1]):
        return len(last) < min(map(len, before))
    others = [row[-1] for row in before if len(row) == len(last)]
    if len(others) < 10 or last[-1] in others:
        return False
    if kind_of(others[-1]) != "number":
        return len(set(others[-10:])) == 1 and others[-1].startswith(last[-1])
    decimals = {len(cell.partition(layout.decimal)[2]) for cell in others}
    shorter = len(decimals) == 1 and len(last[-1].partition(layout.decimal)[2]) < min(decimals)
    return shorter or kind_of(last[-1]) != "number"


def _parse(
    file: _Slice, table: Table, values: Collection[int], texts: Collection[int], order: DateOrder | None
) -> None:
    layout = table.layout
    dates = {i: DateColumn() for i in values if layout.kinds[i] == "date"}
    parts: dict[int, list[Any]] = {i: [] for i in (*values, *texts) if i not in dates}
    lines, repeats = [], 0
    for chunk in _chunks(file, table, {*texts, *dates}):
        surplus = chunk.iloc[:, len(layout.names) :].notna().any(axis=1)
        if surplus.any() and (surplus := _filled(chunk.iloc[:, len(layout.names) :][surplus])).any():
            raise _too_wide(table, layout.first_row + 1 + surplus.idxmax())
        header = _repeated_header(chunk, layout)
        keep = chunk.notna().any(axis=1).to_numpy() & ~header
        repeats += int(header.sum())
        chunk = chunk if keep.all() else chunk[keep]
        lines.append((chunk.index.to_numpy() + layout.first_row + 1).astype(np.uint32))
        for i in values:
            numbers = dates[i].add(chunk[i]) if i in dates else _numbers(chunk[i], layout.decimal)
            _refuse_text(table, i, chunk[i], numbers, lines[-1])
            if i not in dates:
                parts[i].append(numbers)
        for i in texts:
            parts[i].append(pd.Categorical(chunk[i].fillna("").astype(str).str.strip()))
    table.lines = np.concatenate(lines)
    table.columns = {i: column.finish(order, table.where) for i, column in dates.items()}
    for i in list(parts):
        table.columns[i] = (pd.api.types.union_categoricals if i in texts else np.concatenate)(parts.pop(i))
    if repeats:
        table.notes.append(f"the header is repeated {repeats} times among the rows")


def _chunks(file: _Slice, table: Table, as_text: set[int]) -> Any:
    layout = table.layout
    names = list(range(layout.most_cells + 1))
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield from pd.read_csv(
                io.BufferedReader(file, 2**20),
                sep=r"\s+" if layout.delimiter == " " else layout.delimiter,
                decimal=layout.decimal,
                header=None,
                names=names,
                index_col=False,
                dtype=dict.fromkeys(as_text, str),
                na_values={i: [""] if i in as_text else list(MISSING) for i in names},
                keep_default_na=False,
                skip_blank_lines=False,
                skipinitialspace=True,
                chunksize=CHUNK_ROWS,
                low_memory=False,
            )
    except pd.errors.ParserError as error:
        if found := re.search(r"in line (\d+)", str(error)):
            raise _too_wide(table, layout.first_row + int(found.group(1))) from None
        row = re.search(r"row (\d+)", str(error))
        line = layout.first_row + 1 + (int(row.group(1)) if row else 0)
        raise InputError(f"{table.where}, line {line}: a quotation mark is never closed.") from None


def _filled(cells: pd.DataFrame) -> pd.Series:
    return cells.map(lambda cell: not pd.isna(cell) and bool(str(cell).strip())).any(axis=1)


def _too_wide(table: Table, line: int) -> InputError:
    width = len(table.layout.names)
    return InputError(f"{table.where}, line {line}: it has more than the {width} cells of the other rows.")


def _repeated_header(chunk: pd.DataFrame, layout: Layout) -> Array:
    first = next(i for i, kind in enumerate(layout.kinds) if kind != "text")
    if not layout.names[first] or chunk[first].dtype.kind in "fiu":
        return np.zeros(len(chunk), dtype=bool)
    return chunk[first].isin(layout.headings(first)).to_numpy()


def _numbers(cells: pd.Series, decimal: str) -> Array:
    if cells.dtype.kind not in "fiu":
        text = cells.astype(str).str.strip()
        text = text.astype(object).str.replace(group_signs(decimal), "", regex=True).str.replace(decimal, ".")
        cells = pd.to_numeric(text, errors="coerce")
    numbers = cells.to_numpy(np.float64, na_value=np.nan)
    return np.where(np.isinf(numbers), np.nan, numbers)


def _refuse_text(table: Table, column: int, cells: pd.Series, numbers: Array, lines: Array) -> None:
    if cells.dtype.kind in "fiu":
        return
    suspects = np.flatnonzero(np.isnan(numbers) & cells.notna().to_numpy())
    for row in suspects:
        cell = str(cells.iloc[row]).strip()
        if cell not in MISSING and "inf" not in cell.lower():
            name = f'"{table.layout.names[column]}"' if table.layout.names[column] else column + 1
            what = "a date or time" if table.layout.kinds[column] == "date" else "a number"
            raise InputError(
                f'{table.where}, line {lines[row]}: "{cell[:40]}" in column {name} is not {what}. '
                "Correct it, or leave the cell empty."
            )


def read_numbers(entry: Entry, width: int) -> Array:
    """A table of numbers alone, as public data sets write them, with shape (rows, width)."""
    data = entry.read()
    try:
        rows = np.loadtxt(io.BytesIO(data), delimiter="," if b"," in data[:200] else None, ndmin=2) if data else None
    except ValueError:
        rows = None
    if rows is None:  # the careful reader either copes, or names the line
        table = read_table(entry, TextOptions(), lambda layout: (range(len(layout.names)), ()))
        rows = np.column_stack([table.columns[i] for i in sorted(table.columns)])
    if rows.shape[1] != width:
        raise InputError(f"{entry.where}, line 1: expected {width} columns, but found {rows.shape[1]}.")
    rows[np.isinf(rows)] = np.nan
    return rows
