"""The quick way through a large table that has no faults: blocks of lines, parsed side by side."""

import io
from collections.abc import Collection
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from harlab.datasets.text.dates import DateColumn, DateOrder
from harlab.datasets.text.layout import Layout

BLOCK_BYTES = 2**23
THREADS = 2


def read_clean(
    data: bytes,
    rows: range,
    layout: Layout,
    values: Collection[int],
    texts: Collection[int],
    order: DateOrder | None,
    where: str,
) -> dict[int, Any] | None:
    """The columns of the bytes `rows` as a Table holds them, one row per line. None if they need the careful way."""
    if layout.delimiter == " " or len(layout.sample) != len(layout.names) or data.find(b'"', rows.start) >= 0:
        return None
    most_rows = len(rows) // len(layout.names) + 1  # memory that is never written costs nothing
    numbers = {i: np.empty(most_rows) for i in values if layout.kinds[i] == "number"}
    dates = {i: DateColumn() for i in values if i not in numbers}
    words: dict[int, list[Any]] = {i: [] for i in texts}
    types = {i: float if i in numbers else str if i in dates else "category" for i in (*values, *texts)}

    def parse(edges: tuple[int, int]) -> pd.DataFrame:
        options = {"sep": layout.delimiter, "decimal": layout.decimal, "dtype": types, "skip_blank_lines": False}
        missing = {"keep_default_na": False, "na_values": {i: ["", "NaN", "nan"] for i in numbers}}
        return pd.read_csv(io.BytesIO(data[slice(*edges)]), header=None, **options, **missing)

    starts = {data.rfind(b"\n", rows.start, place) + 1 or rows.start for place in rows[::BLOCK_BYTES]}
    blocks, count = list(pairwise([*sorted(starts), rows.stop])), 0
    with ThreadPoolExecutor(THREADS) as pool:
        try:
            for block in (b for i in range(0, len(blocks), 4) for b in pool.map(parse, blocks[i : i + 4])):
                if block.shape[1] != len(layout.names):
                    return None
                read = {i: block[i].to_numpy() for i in numbers} | {
                    i: column.add(block[i]) for i, column in dates.items()
                }
                # A row without its first value is a blank line, or has a time that could not be read.
                if np.isnan(read[next(iter(values))]).any() or any(np.isinf(own).any() for own in read.values()):
                    return None
                for i, column in numbers.items():
                    column[count : count + len(block)] = read[i]
                for i, parts in words.items():
                    names, codes = np.unique([*map(str.strip, block[i].cat.categories), ""], return_inverse=True)
                    parts.append(pd.Categorical.from_codes(codes[block[i].cat.codes], names))
                count += len(block)
        except ValueError:
            return None
    columns: dict[int, Any] = {i: column[:count] for i, column in numbers.items()}
    columns |= {i: column.finish(order, where) for i, column in dates.items()}
    return columns | {i: pd.api.types.union_categoricals(parts) for i, parts in words.items()}
