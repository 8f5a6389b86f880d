"""Parquet files."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import pandas as pd
import pyarrow as pa

from harlab.datasets.formats.archives import Entry
from harlab.datasets.formats.frames import BLOCK_CELLS, Frames
from harlab.errors import InputError


def read_parquet(entry: Entry) -> Frames:
    """Its rows, a block at a time. An index that pandas stored is a column like the others."""
    return Frames(_blocks(entry))


def cells_in(entry: Entry) -> int:
    """How many cells it holds, without reading them."""
    with _opened(entry) as file:
        return file.metadata.num_rows * file.metadata.num_columns


def _blocks(entry: Entry) -> Iterator[pd.DataFrame]:
    with _opened(entry) as file:
        row, size = 1, max(1, BLOCK_CELLS // max(1, file.metadata.num_columns))
        for group in range(file.num_row_groups):  # asked for all at once, Arrow keeps what it has read
            for batch in file.iter_batches(size, [group], use_threads=False):
                block = pa.Table.from_batches([batch]).flatten().to_pandas(ignore_metadata=True, use_threads=False)
                yield block.set_axis(range(row, row := row + len(block)))


@contextmanager
def _opened(entry: Entry) -> Iterator[Any]:
    from pyarrow import parquet

    try:
        with entry.open() as file:
            source = io.BytesIO(entry.read()) if entry.is_gzipped else file
            yield parquet.ParquetFile(source, buffer_size=2**20, pre_buffer=False)
    except (pa.ArrowException, OSError) as error:
        cause = str(error).split(".")[0]
        raise InputError(f"{entry.where}: it is not a whole Parquet file ({cause}). Export it again.") from None
