"""Charts over many runs: curves and points, for the reports. Each takes a tidy table."""

from collections.abc import Sequence
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator

from harlab.plots.palette import colours, short
from harlab.plots.style import figure, png

PRINTED = "printed"  # a series of this name is the paper's


def _panels(drawing: Figure, count: int) -> list[Axes]:
    grid = drawing.subplots(-(-count // 3), min(count, 3), squeeze=False).ravel()
    for unused in grid[count:]:
        unused.set_visible(False)
    return list(grid[:count])


def _size(count: int) -> tuple[float, float]:
    return max(6.0, 3.8 * min(count, 3)), 2.8 * -(-count // 3) + 1.0


def _finish(drawing: Figure, panels: Sequence[Axes], title: str) -> bytes:
    handles = {
        label: handle for axes in panels for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    if handles:
        fitting = int(drawing.get_figwidth() / (0.07 * max(map(len, handles)) + 0.6))
        drawing.legend(handles.values(), handles.keys(), loc="outside lower center", ncols=max(1, min(4, fitting)))
    drawing.suptitle(title, x=0.01, ha="left", fontsize=10, wrap=True)
    return png(drawing)


def curves(table: pd.DataFrame, x: str, ys: Sequence[str], title: str, log: bool = False) -> bytes:
    """One panel per column in `ys`, and one line per value of the column `series`."""
    ys, palette = [y for y in ys if y in table and table[y].notna().any()], colours(table.series)
    with figure(*_size(len(ys))) as drawing:
        panels = _panels(drawing, len(ys))
        for axes, y in zip(panels, ys, strict=True):
            for name, rows in table.dropna(subset=y).sort_values(x).groupby("series", sort=False):
                look: dict[str, Any] = (
                    {"color": "#777777", "linestyle": "--"} if name == PRINTED else {"color": palette[str(name)]}
                )
                axes.plot(rows[x], rows[y], marker="o", markersize=3.5, label=f" {short(str(name), 60)}", **look)
            axes.set(xlabel=x, ylabel=y)
            if log:
                axes.set_xscale("log")
                axes.set_xticks(sorted(set(table[x])), [f"{value:g}" for value in sorted(set(table[x]))])
                axes.minorticks_off()
        return _finish(drawing, panels, title)


def points(table: pd.DataFrame, x: str, y: str, title: str, log: bool = False) -> bytes:
    """One panel per value of the column `panel`, and one mark per `series`."""
    table, marks = table.dropna(subset=[x, y]), "osD^vP*Xh"
    palette = colours(table.series)
    with figure(*_size(table.panel.nunique())) as drawing:
        panels = _panels(drawing, table.panel.nunique())
        for axes, (panel, rows) in zip(panels, table.groupby("panel", sort=False), strict=True):
            for _, row in rows.iterrows():
                mark = marks[list(palette).index(row.series) % len(marks)]
                colour, label = palette[row.series], f" {short(row.series, 50)}"
                axes.scatter(row[x], row[y], 55, colour, marker=mark, label=label, clip_on=False, zorder=3)
            axes.set(title=str(panel), xlabel=x, ylabel=y, xscale="log" if log else "linear")
            axes.xaxis.set_major_formatter("{x:g}")
            axes.xaxis.set_minor_formatter("")
            if log and (span := rows[x].max() / rows[x].min()) < 30:  # powers of ten alone would be too few
                axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if span > 5 else range(1, 10)))
            axes.set_xlim(left=None if log else 0)
            axes.grid(color="#eeeeee")
        return _finish(drawing, panels, title)
