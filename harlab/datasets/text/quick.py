"""The quick way through a large table that has no faults, with Arrow."""

from collections.abc import Collection
from typing import Any

import numpy as np
import pandas as pd

from harlab.datasets.text.dates import DateColumn, DateOrder
from harlab.datasets.text.layout import MISSING, Layout


def read_clean(
    rows: memoryview,
    layout: Layout,
    values: Collection[int],
    texts: Collection[int],
    order: DateOrder | None,
    where: str,
) -> dict[int, Any] | None:
    """The columns as a Table holds them, one row per line. None if anything needs the careful way."""
    import pyarrow as pa
    from pyarrow import csv

    if layout.delimiter == " " or len(layout.sample) != len(layout.names):
        return None
    most_rows = len(rows) // len(layout.names) + 1  # memory that is never written costs nothing
    numbers = {i: np.empty(most_rows) for i in values if layout.kinds[i] == "number"}
    dates = {i: DateColumn() for i in values if i not in numbers}
    words: dict[int, list[Any]] = {i: [] for i in texts}
    types = {str(i): pa.float64() if i in numbers else pa.string() for i in (*values, *texts)}
    count = 0
    try:
        for batch in csv.open_csv(
            pa.py_buffer(rows),
            csv.ReadOptions(column_names=list(map(str, range(len(layout.names)))), block_size=2**21),
            csv.ParseOptions(delimiter=layout.delimiter, ignore_empty_lines=False),
            csv.ConvertOptions(
                column_types=types, include_columns=list(types), null_values=list(MISSING), decimal_point=layout.decimal
            ),
        ):
            read = {i: batch[str(i)].to_numpy(zero_copy_only=False) for i in numbers}
            read |= {i: column.add(batch[str(i)].to_pandas()) for i, column in dates.items()}
            # A row without its first value is a blank line, or has a time that could not be read.
            if np.isnan(read[next(iter(values))]).any() or any(np.isinf(own).any() for own in read.values()):
                return None
            for i, column in numbers.items():
                column[count : count + len(batch)] = read[i]
            for i, parts in words.items():
                cells = batch[str(i)].dictionary_encode()
                names, codes = np.unique([name.strip() for name in cells.dictionary.to_pylist()], return_inverse=True)
                parts.append(pd.Categorical.from_codes(codes[cells.indices.to_numpy()], names))
            count += len(batch)
    except (pa.ArrowException, MemoryError):
        return None
    columns: dict[int, Any] = {i: column[:count] for i, column in numbers.items()}
    columns |= {i: column.finish(order, where) for i, column in dates.items()}
    return columns | {i: pd.api.types.union_categoricals(parts) for i, parts in words.items()}
