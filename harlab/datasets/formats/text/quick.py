"""The quick way through a large table that has no faults: blocks of lines, parsed side by side."""

import io
import mmap
import re
from collections import deque
from collections.abc import Callable, Collection, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from harlab.datasets.formats.archives import MAX_FILE_BYTES, Entry
from harlab.datasets.formats.text.columns import Table
from harlab.datasets.formats.text.dates import DateColumn, DateOrder
from harlab.datasets.formats.text.layout import COMMENT, Layout

FROM_BYTES = 2**23
BLOCK_BYTES = 2**23  # with smaller blocks, the allocator gives the parser's buffers back and faults them in again
THREADS = 2
_COMMENT_LINE = re.compile(rf"[\r\n][ \t]*{COMMENT}".encode())

Text = bytes | mmap.mmap


def mapped(entry: Entry) -> mmap.mmap | None:
    """A large file of plain ASCII needs no decoding, and so no copy."""
    if not FROM_BYTES <= entry.size <= MAX_FILE_BYTES:
        return None
    try:
        with entry.open() as file:
            data = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
    except (OSError, ValueError, RuntimeError):  # it lies in an archive; or else reading it will name the fault
        return None
    return data if np.frombuffer(data, np.int8).min() > 0 and data[-1:] != b"\x1a" else None


def fill_if_clean(
    table: Table, data: Text, rows: range, values: Sequence[int], texts: Collection[int], order: DateOrder | None
) -> bool:
    """Give the table the columns of the bytes `rows`. False if they need the careful way."""
    if len(rows) < FROM_BYTES or not values:
        return False
    layout = table.layout
    most_rows = len(rows) // len(layout.names) + 1  # memory that is never written costs nothing
    numbers = {i: np.empty(most_rows) for i in values if layout.kinds[i] == "number"}
    dates = {i: DateColumn() for i in values if i not in numbers}
    words: dict[int, list[pd.Categorical]] = {i: [] for i in texts}
    types: dict[int, Any] = {i: float if i in numbers else None for i in values}  # None: text, read the quickest way
    types |= {i: "category" if layout.kinds[i] == "text" else str for i in texts}  # as a category, "01" would be 1
    starts = {data.rfind(b"\n", rows.start, place) + 1 or rows.start for place in rows[::BLOCK_BYTES]}
    blocks = pairwise([*sorted(starts), rows.stop])
    lines, count, line = np.empty(most_rows, np.uint32), 0, layout.first_row + 1
    try:
        for block, length in _side_by_side(lambda edges: _parse(data[slice(*edges)], layout, types), blocks):
            read = {i: block[i].to_numpy() for i in numbers} | {i: column.add(block[i]) for i, column in dates.items()}
            if any(np.isnan(read[i]).any() for i in dates) or any(np.isinf(read[i]).any() for i in numbers):
                return False
            for i, column in numbers.items():
                column[count : count + len(block)] = read[i]
            for i, parts in words.items():
                parts.append(_stripped(block[i]))
            lines[count : count + len(block)] = block.index.to_numpy() + line
            count, line = count + len(block), line + length
    except ValueError:
        return False
    table.columns, table.lines = {i: column[:count] for i, column in numbers.items()}, lines[:count]
    table.columns |= {i: pd.api.types.union_categoricals(parts) for i, parts in words.items()}
    table.take_dates(dates, order)
    return True


def _parse(text: bytes, layout: Layout, types: dict[int, Any]) -> tuple[pd.DataFrame, int]:
    """The rows by their line's index, and the number of lines. Raises ValueError at anything unusual."""
    if types.get(0) is not float and any(sign in text for sign in b"#%/") and _COMMENT_LINE.search(b"\n" + text):
        raise ValueError("a comment would pass for a row")
    filled = text.lstrip(b"\r\n")  # pandas takes the width from the first line
    block = pd.read_csv(
        io.BytesIO(filled),
        header=None,
        sep=layout.delimiter,
        decimal=layout.decimal,
        dtype={i: kind for i, kind in types.items() if kind},
        keep_default_na=False,
        na_values={i: ["", "NaN", "nan"] if kind is float else [""] for i, kind in types.items()},
        skip_blank_lines=False,
        skipinitialspace=layout.delimiter == " " or b'"' in text,
    )
    if block.shape[1] < len(layout.names) or block.iloc[:, len(layout.names) :].notna().any(axis=None):
        raise ValueError("the rows have another width")
    if not all(pd.api.types.is_string_dtype(block[i].dtype) for i, kind in types.items() if not kind):
        raise ValueError("a column of dates holds none")
    block.index += len(text[: len(text) - len(filled)].splitlines())
    length = block.index[-1] + 1
    if block[first := next(iter(types))].hasnans:
        block = block.dropna(how="all")
        if block[first].hasnans:
            raise ValueError("a row that is not blank has no first value")
    return block, length


def _stripped(cells: pd.Series) -> pd.Categorical:
    column = pd.Categorical(cells)
    if not all(isinstance(name, str) for name in column.categories):
        raise ValueError("words were taken for numbers")
    names, codes = np.unique([*map(str.strip, column.categories), ""], return_inverse=True)
    return pd.Categorical.from_codes(codes[column.codes], names)


def _side_by_side(work: Callable[[Any], Any], items: Iterator[Any]) -> Iterator[Any]:
    """Like an executor's `map`, but with few results waiting at any time."""
    with ThreadPoolExecutor(THREADS) as pool:
        started: deque[Any] = deque()
        for item in items:
            started.append(pool.submit(work, item))
            if len(started) > 2 * THREADS:
                yield started.popleft().result()
        yield from (future.result() for future in started)
