"""The critical-difference diagram of Demšar (2006)."""

from collections.abc import Sequence

import pandas as pd

from harlab.plots.paper.page import SIGN_IN, SMALL, Page, PaperFigure, wrapped


def critical_difference(
    ranks: pd.Series, critical: float, groups: Sequence[tuple[int, int]], page: Page
) -> PaperFigure:
    """`ranks` rise. A bar joins each group, from its first to its last place: methods that cannot be told apart.

    All names stand on the right, since those of a sweep are too long for Demšar's two sides in one column.
    """
    count, bars = len(ranks), 0.5 * len(groups) + 0.5
    labels = [wrapped(f"{rank:.2f}  {name}", int(0.62 * page.signs())) for name, rank in ranks.items()]
    row_in = 0.04 + 0.11 * max(label.count("\n") + 1 for label in labels)
    with page.figure(row_in * (count + bars) + 0.75) as drawing:
        axes = drawing.subplots()
        for row, rank in enumerate(ranks):
            axes.plot([rank, rank, count], [0, bars + row + 0.3, bars + row + 0.3], color="#555555", linewidth=0.6)
        for row, (first, last) in enumerate(groups):
            ends, height = (ranks.iloc[first], ranks.iloc[last]), [0.5 * row + 0.55] * 2
            axes.plot(ends, height, color="black", linewidth=2.4, solid_capstyle="projecting", clip_on=False)
        axes.set_yticks([bars + row + 0.3 for row in range(count)], labels)
        axes.set(xlim=(1, count), ylim=(bars + count - 0.3, 0))
        axes.set_xlabel(f"mean rank (1 is best)\ncritical difference {critical:.2f}", size=SMALL)
        room = (page.width - SIGN_IN * max(len(line) for label in labels for line in label.splitlines())) / 0.17
        axes.set_xticks(range(1, count + 1, max(1, -(-count // max(2, int(room))))))
        axes.xaxis.set(ticks_position="top", label_position="top")
        axes.yaxis.tick_right()
        axes.tick_params(axis="y", length=0)
        axes.spines[:].set_visible(False)
        axes.spines["top"].set_visible(True)
        for line in axes.lines:
            line.set_clip_on(False)
    return drawing
