"""Recordings at a glance: signals with their label tracks, days of wear, and each activity's spectrum."""

import io
from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import LogNorm, to_rgb
from matplotlib.figure import Figure
from matplotlib.image import imsave
from matplotlib.patches import Patch

from harlab.plots.palette import colours, short, shortened
from harlab.plots.style import figure, png
from harlab.recording import UNITS, Array, Recording, Sensor, Track
from harlab.support.wall_clock import DAY_S
from harlab.tracks import covered_s, union

Rows = Mapping[str, Track]  # a row's caption, and its track

DOUBTFUL = "doubtful"
_AXES = {"x": "#333333", "y": "#0072b2", "z": "#d55e00"}
_LAYERS, _COLUMNS = 24, 720  # of a day's row: two minutes to a column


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
        if pieces[0].signals[sensors[0]].shape[1] == len(_AXES):
            keys = [Patch(color=colour, label=axis) for axis, colour in _AXES.items()]
            drawing.legend(handles=keys, loc="upper right", ncols=3, handlelength=1.1, handleheight=0.2, borderpad=0)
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
    for axis, colour in zip(values.T, _AXES.values(), strict=False):
        axes.plot(recording.offset_s + starts / recording.rate_hz, axis, color=colour, linewidth=0.5, alpha=0.8)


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


def day_strip(track: Track, palette: Mapping[str, str]) -> bytes:
    """One day of `days_picture` as a bare PNG, for a page that shows many."""
    imsave(file := io.BytesIO(), _stacks(track, palette), format="png")
    return file.getvalue()


def _stacks(track: Track, palette: Mapping[str, str]) -> Array:
    edges = np.linspace(0, DAY_S, _COLUMNS + 1)
    seconds = [covered_s(union(i for i in track if i.label == label), edges[:-1], edges[1:]) for label in palette]
    tops = np.cumsum(seconds, axis=0) / np.maximum(np.sum(seconds, axis=0), edges[1])
    heights = (np.arange(_LAYERS)[::-1, None, None] + 0.5) / _LAYERS
    return np.array([*map(to_rgb, palette.values()), (1, 1, 1)])[(tops < heights).sum(axis=1)]


def spectra_picture(minutes: Mapping[str, float], hz: Array, spectra: Mapping[str, Array], title: str) -> bytes:
    """`spectra` are amplitudes in g at the frequencies `hz`, for each activity."""
    with figure(7.2, 1.0 + 0.2 * len(minutes)) as drawing:
        left, right = drawing.subplots(1, 2, sharey=True, width_ratios=(1, 2))
        rows = np.arange(len(minutes))
        left.barh(rows, list(minutes.values()), color="#0072b2")
        left.set_yticks(rows, shortened(list(minutes), 22))
        left.set(xlabel="minutes", ylim=(len(rows) - 0.5, -0.5))
        amplitudes = np.maximum([spectra[label] for label in minutes], 1e-4)
        mesh = right.pcolormesh(hz, rows, amplitudes, shading="nearest", cmap="cividis", norm=LogNorm(0.002, 0.5))
        right.set(xlabel="frequency (Hz)")
        right.tick_params(left=False)
        drawing.colorbar(mesh, label="amplitude (g)", format="{x:g}", aspect=max(6, 1.5 * len(rows)))
        drawing.suptitle(title, x=0.01, ha="left", fontsize=10)
        return png(drawing)
