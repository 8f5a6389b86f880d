"""The confusion matrix as a picture."""

import numpy as np
import pandas as pd

from harlab.plots.style import figure, png, short


def confusion_picture(table: pd.DataFrame, title: str) -> bytes:
    """`table` has the true classes in its first column. Cells show per cent of their row."""
    rows, columns = ([short(str(name)) for name in table.iloc[:, 0]], [short(name) for name in table.columns[1:]])
    counts = table.iloc[:, 1:].to_numpy(float)
    shares = 100 * counts / counts.sum(axis=1, keepdims=True)
    cell, margin = (0.5 if len(columns) < 12 else 0.33), 0.6 + 0.08 * max(map(len, columns))
    width, height = max(6.4, margin + cell * len(columns) + 0.4), margin + cell * len(rows) + 0.55
    with figure(width, height, constrained=False) as drawing:
        axes = drawing.add_axes(
            (margin / width, margin / height, cell * len(columns) / width, cell * len(rows) / height)
        )
        axes.pcolorfast(shares, cmap="Blues", vmin=0, vmax=100)
        axes.set_ylim(len(rows), 0)
        axes.set_axis_off()
        for row, name in enumerate(rows):
            axes.text(-0.1, row + 0.5, name, ha="right", va="center")
        for column, name in enumerate(columns):
            axes.text(column + 0.5, len(rows) + 0.1, name, ha="center", va="top", rotation=90)
        for row, column in np.argwhere(shares >= 0.5):
            colour = "white" if shares[row, column] > 55 else "black"
            axes.text(column + 0.5, row + 0.5, f"{shares[row, column]:.0f}", ha="center", va="center", color=colour)
        drawing.text(0.12 / width, 1 - 0.12 / height, title, va="top")
        drawing.text(0.12 / width, 0.1 / height, "rows: truth, columns: output, cells: % of the row", color="#555555")
        return png(drawing)
