"""The confusion matrix as a picture."""

import numpy as np
import pandas as pd

from harlab.plots.canvas import Canvas, width_of
from harlab.plots.palette import short

_NONE, _ALL = np.array([244, 248, 252]), np.array([8, 69, 128])
_KEY = "rows: truth, columns: output, cells: % of the row"


def confusion_picture(table: pd.DataFrame, title: str) -> bytes:
    """`table` has the true classes in its first column."""
    rows, columns = [short(str(name)) for name in table.iloc[:, 0]], [short(name) for name in table.columns[1:]]
    counts = table.iloc[:, 1:].to_numpy(float)
    shares = counts / counts.sum(axis=1, keepdims=True)
    cell, margin, top = (44 if len(columns) < 12 else 30), 20 + max(map(width_of, columns)), 38
    bottom = top + cell * len(rows)
    canvas = Canvas(max(margin + cell * len(columns), width_of(title), width_of(_KEY)) + 24, bottom + margin + 24)
    canvas.text(12, 18, title)
    canvas.text(12, bottom + margin + 8, _KEY, colour="#555555")
    for column, name in enumerate(columns):
        canvas.text(margin + (column + 0.5) * cell, bottom + 6, name, upright=True)
    for row, name in enumerate(rows):
        y = top + row * cell
        canvas.text(margin - 6, y + cell / 2, name, align=1)
        for column, share in enumerate(shares[row]):
            x = margin + column * cell
            canvas.box(x, y, x + cell - 1, y + cell - 1, tuple((_NONE + share * (_ALL - _NONE)).astype(int).tolist()))
            if share >= 0.005:
                canvas.text(x + cell / 2, y + cell / 2, f"{100 * share:.0f}", 0.5, "white" if share > 0.55 else "black")
    return canvas.png()
