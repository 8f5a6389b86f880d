"""Truth against output over time."""

import math
from collections.abc import Mapping

from harlab.plots.canvas import Canvas, width_of
from harlab.plots.palette import colours, short
from harlab.recording import Track

WIDTH, LEFT, RIGHT, ROW = 1000, 215, 980, 19


def timeline_picture(groups: Mapping[str, Mapping[str, Track]], title: str) -> bytes:
    """Several recordings by name, each with its tracks by caption, on one axis of time."""
    tracks = [track for group in groups.values() for track in group.values()]
    palette = colours(interval.label for track in tracks for interval in track)
    end_s = max((track[-1].end_s for track in tracks if track), default=1)
    legend, x, line = [], 12, 0
    for label, colour in palette.items():
        if x + width_of(short(label)) + 20 > WIDTH:
            x, line = 12, line + 1
        legend.append((x, line, short(label), colour))
        x += width_of(short(label)) + 36
    canvas = Canvas(WIDTH, 38 + ROW * len(tracks) + 10 * len(groups) + 62 + 20 * line)
    canvas.text(12, 18, title)
    y, scale = 38, (RIGHT - LEFT) / end_s
    for name, group in groups.items():
        canvas.text(12, y + ROW / 2, short(name, 12))
        for caption, track in group.items():
            canvas.text(LEFT - 6, y + ROW / 2 - 1, caption, align=1, colour="#555555")
            for start_s, stop_s, label in track:
                canvas.box(LEFT + scale * start_s, y, LEFT + scale * stop_s, y + ROW - 2, palette[label])
            y += ROW
        y += 10
    canvas.box(LEFT, y - 4, RIGHT, y - 3, "black")
    canvas.text(LEFT - 16, y + 12, "time (s)", align=1)
    power = 10 ** math.floor(math.log10(end_s / 8))
    step = next(power * factor for factor in (1, 2, 5, 10) if end_s / (power * factor) <= 10)
    for tick_s in (step * k for k in range(int(end_s / step) + 1)):
        canvas.box(LEFT + scale * tick_s, y - 4, LEFT + scale * tick_s + 1, y + 1, "black")
        canvas.text(LEFT + scale * tick_s, y + 12, f"{tick_s:g}", align=0.5)
    for x, line, label, colour in legend:
        canvas.box(x, y + 34 + 20 * line, x + 14, y + 46 + 20 * line, colour)
        canvas.text(x + 19, y + 40 + 20 * line, label)
    return canvas.png()
