"""Signals, with label tracks under them."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from harlab.plots.palette import colours, short
from harlab.plots.style import figure, png
from harlab.recording import UNITS, Recording, Sensor, Track

Rows = Mapping[str, Track]  # a row's caption, and its track

DOUBTFUL = "doubtful"


def _bars(axes: Axes, rows: Sequence[tuple[float, Track]], palette: Mapping[str, str]) -> None:
    bars = [(y, interval) for y, track in rows for interval in track]
    corners = [[(a, y - 0.42), (a, y + 0.42), (b, y + 0.42), (b, y - 0.42)] for y, (a, b, _) in bars]
    axes.add_collection(PolyCollection(corners, facecolors=[palette[i.label] for _, i in bars], linewidths=0))


def _legend(drawing: Figure, palette: Mapping[str, str], location: str, extra: Sequence[Patch] = ()) -> None:
    patches = [Patch(color=colour, label=f" {short(label)}") for label, colour in list(palette.items())[:42]]
    if patches:
        drawing.legend(handles=[*patches, *extra], loc=location, ncols=7, handlelength=1.1, handletextpad=0.2)  # type: ignore[call-overload]


def signal_picture(
    pieces: Sequence[Recording], rows: Rows, title: str, sensors: Sequence[Sensor] = (), doubtful: Track = ()
) -> bytes:
    """The sensors of one file, with rows of labels below. The rows' times include the pieces' offsets."""
    sensors = sensors or pieces[0].sensors[:6]
    rows = {caption: track for caption, track in rows.items() if track}
    palette = colours(interval.label for track in rows.values() for interval in track)
    heights = [1.5] * len(sensors) + [0.3 * len(rows) + 0.1] * bool(rows)
    with figure(12, sum(heights) + 1.3) as drawing:
        panels = drawing.subplots(len(heights), sharex=True, height_ratios=heights, squeeze=False)[:, 0]
        for axes, sensor in zip(panels, sensors, strict=False):
            for piece in pieces:
                _trace(axes, piece, sensor, max(1, sum(p.signals.length for p in pieces) // 3000))
            axes.set_ylabel(f"{sensor.position}\n{sensor.kind} ({UNITS.get(sensor.kind, 'raw')})")
        if rows:
            _bars(panels[-1], list(enumerate(rows.values())), palette)
            panels[-1].set(ylim=(len(rows) - 0.5, -0.5), yticks=range(len(rows)), yticklabels=list(rows))
        mark = {"facecolor": "#ff000022", "edgecolor": "#c00000", "hatch": "///", "linewidth": 0}
        for start_s, end_s, _ in doubtful:
            for axes in panels:
                axes.axvspan(start_s, end_s, **mark)
        panels[-1].set(xlabel="time (s)", xlim=(pieces[0].offset_s, pieces[-1].offset_s + pieces[-1].duration_s))
        drawing.suptitle(title, x=0.01, ha="left", fontsize=10)
        _legend(drawing, palette, "outside lower center", [Patch(label=f" {DOUBTFUL}", **mark)] * bool(doubtful))  # type: ignore[arg-type]
        return png(drawing)


def _trace(axes: Axes, recording: Recording, sensor: Sensor, stride: int) -> None:
    """A long signal is drawn through the least and greatest value of each stretch."""
    values = recording.signals[sensor]
    starts = np.arange(0, len(values), stride)
    if stride > 1:
        extremes = np.stack([np.minimum.reduceat(values, starts), np.maximum.reduceat(values, starts)], axis=1)
        starts, values = np.repeat(starts, 2), extremes.reshape(-1, values.shape[1])
    for axis, colour in zip(values.T, ("#333333", "#0072b2", "#d55e00"), strict=False):
        axes.plot(recording.offset_s + starts / recording.rate_hz, axis, color=colour, linewidth=0.5, alpha=0.8)
