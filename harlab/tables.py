"""Tables as CSV in which labels stay text: a spreadsheet must not run "=1+1", nor pandas parse "007"."""

import io
import re

import pandas as pd

_FORMULA = re.compile(r"'*[=+\-@\t\r]")
_TEXT_COLUMNS = ("run_id", "subject", "recording", "label", "truth", "output_label", "activity", "track", "kind")


def _guard(cell: object) -> object:
    return f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell


def _unguard(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell


def to_csv(table: pd.DataFrame) -> str:
    table = table.copy()
    for place, kind in enumerate(table.dtypes):
        if kind.kind not in "fiub":
            column = table.iloc[:, place]
            if any(_guard(cell) is not cell for cell in column.unique()):
                table.isetitem(place, column.map(_guard))
    table.columns = [_guard(name) for name in table.columns]
    return table.to_csv(index=False, float_format="%.10g", lineterminator="\n")


def from_csv(data: bytes) -> pd.DataFrame:
    header = pd.read_csv(io.BytesIO(data), nrows=0).columns
    # A confusion matrix has only one column of text: its others are named after classes.
    texts = ["truth"] if header[0] == "truth" else [name for name in header if name in _TEXT_COLUMNS]
    table = pd.read_csv(io.BytesIO(data), converters=dict.fromkeys(texts, _unguard))
    return table.rename(columns=_unguard)
