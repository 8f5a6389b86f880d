"""Days of wear, one row each."""

from collections.abc import Mapping

import numpy as np
from matplotlib.colors import to_rgb
from matplotlib.patches import Patch

from harlab.plots.palette import colours, short
from harlab.plots.style import figure, png
from harlab.recording import Array, Track
from harlab.support.wall_clock import DAY_S
from harlab.tracks import covered_s, union

_LAYERS, _COLUMNS = 24, 720  # of a day's row: two minutes to a column


def days_picture(days: Mapping[str, Track], title: str, on_the_wall: bool) -> bytes:
    """Each day's intervals count from its midnight. Every two minutes, a stack shows the labels' shares."""
    palette = colours(interval.label for track in days.values() for interval in track)
    with figure(12, min(0.42 * len(days), 30) + 1.5) as drawing:
        axes = drawing.subplots()
        for row, track in enumerate(days.values()):
            axes.imshow(
                _stacks(track, palette), extent=(0, 24, row + 0.42, row - 0.42), aspect="auto", interpolation="nearest"
            )
        axes.set(xlim=(0, 24), ylim=(len(days) - 0.5, -0.5), yticks=range(len(days)), yticklabels=list(days))
        axes.set_xticks(range(0, 25, 3), [f"{hour:02d}:00" for hour in range(0, 25, 3)])
        axes.set_xlabel("time of day" if on_the_wall else "hours since the day began; the file has no clock")
        drawing.suptitle(title, x=0.01, ha="left", fontsize=10)
        patches = [Patch(color=colour, label=short(label)) for label, colour in list(palette.items())[:41]]
        patches.append(Patch(facecolor="white", edgecolor="#999999", label="no data"))
        drawing.legend(handles=patches, loc="outside lower center", ncols=8, handlelength=1.1)
        return png(drawing)


def _stacks(track: Track, palette: Mapping[str, str]) -> Array:
    edges = np.linspace(0, DAY_S, _COLUMNS + 1)
    seconds = [covered_s(union(i for i in track if i.label == label), edges[:-1], edges[1:]) for label in palette]
    tops = np.cumsum(seconds, axis=0) / np.maximum(np.sum(seconds, axis=0), edges[1])
    heights = (np.arange(_LAYERS)[::-1, None, None] + 0.5) / _LAYERS
    return np.array([*map(to_rgb, palette.values()), (1, 1, 1)])[(tops < heights).sum(axis=1)]
