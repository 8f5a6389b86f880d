"""Tables as CSV in which labels stay text: a spreadsheet must not run "=1+1", nor pandas parse "007"."""

import csv
import io
import re

import pandas as pd

_FORMULA = re.compile(r"'*[=+\-@\t\r]")
_TEXT_COLUMNS = ("run_id", "subject", "recording", "label", "truth", "output_label", "activity", "track", "kind")


def _guard(cell: object) -> object:
    return f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell


def _unguard(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell


def _cells(column: pd.Series) -> list[object]:
    if column.dtype.kind == "f":
        return ["" if value != value else f"{value:.10g}" for value in column.tolist()]
    cells = column.astype(object).where(column.notna(), "").tolist() if column.hasnans else column.tolist()
    guarded = {cell: _guard(cell) for cell in {cell for cell in cells if isinstance(cell, str)}}
    return [guarded.get(cell, cell) if isinstance(cell, str) else cell for cell in cells]


def to_csv(table: pd.DataFrame) -> str:
    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(map(_guard, table.columns))
    writer.writerows(zip(*(_cells(column) for _, column in table.items()), strict=True))
    return out.getvalue()


def from_csv(data: bytes) -> pd.DataFrame:
    header = pd.read_csv(io.BytesIO(data), nrows=0).columns
    # A confusion matrix has only one column of text: its others are named after classes.
    texts = ["truth"] if header[0] == "truth" else [name for name in header if name in _TEXT_COLUMNS]
    table = pd.read_csv(io.BytesIO(data), converters=dict.fromkeys(texts, _unguard))
    return table.rename(columns=_unguard)
