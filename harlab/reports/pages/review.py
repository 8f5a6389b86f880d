"""The offline page on which a person corrects a labeler's labels."""

import hashlib
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from harlab.decisions import Decisions
from harlab.methods.labeling.aligned import DOUBTFUL
from harlab.plots.palette import PALETTE, colours
from harlab.recording import UNITS, UNKNOWN, Recording, Sensor
from harlab.reports.pages import render

MOST_VALUES = 600_000  # of all signals together, so that the page of a day stays a few MB
LEVELS = 999  # from a sensor's lowest to its highest value


def review_page(
    pieces: Sequence[Recording],
    sensors: Sequence[Sensor],
    labels: Decisions,
    names: Sequence[str],
    out: Path,
    source: str,
) -> str:
    """The page saves its labels under the name of `out` and in its format. `source` is the recording's file."""
    first, wall = pieces[0], pieces[0].wall_clock
    values = sum(piece.signals[sensor].size for piece in pieces for sensor in sensors)
    stride = 1 if values <= MOST_VALUES else -(-2 * values // MOST_VALUES)
    rows = [
        {"start": round(start_s, 4), "end": round(end_s, 4), "label": label, "confidence": round(confidence, 3)}
        for _, start_s, end_s, label, confidence, _ in labels
    ]
    data = {
        "key": hashlib.sha256(repr((first.signals.digest, rows)).encode()).hexdigest()[:16],
        "file": out.name,
        "source": source,
        "clock": first.clock_s,
        "wall": wall and [(max(since - first.clock_s, -1.0), first.clock_s + add) for since, add in wall.shifts],
        "stretches": rows,
        "doubtful": DOUBTFUL,
        "unknown": UNKNOWN,
        "colours": list(colours([*names, *labels.label.tolist(), UNKNOWN]).items()),
        "palette": PALETTE,
        "step": stride / first.rate_hz / (2 if stride > 1 else 1),
        "sensors": [_drawn(pieces, sensor, stride) for sensor in sensors],
    }
    return render("review.html", title=first.whole_name, data=data)


def _drawn(pieces: Sequence[Recording], sensor: Sensor, stride: int) -> dict[str, Any]:
    """Each axis as whole numbers. A long signal gives the least and the greatest value of each stride in turn."""
    parts = [piece.signals[sensor] for piece in pieces]
    low, high = min(part.min() for part in parts), max(part.max() for part in parts)
    if stride > 1:
        extremes = [[f.reduceat(part, range(0, len(part), stride)) for f in (np.minimum, np.maximum)] for part in parts]
        parts = [np.stack(both, axis=1).reshape(-1, both[0].shape[1]) for both in extremes]
    levels = [np.rint((part - low) / (high - low or 1) * LEVELS).astype(int).T.tolist() for part in parts]
    return {
        "title": f"{sensor}, {low:.2f} to {high:.2f} {UNITS.get(sensor.kind, '')}",
        "levels": LEVELS,
        "pieces": [{"start": piece.offset_s, "axes": axes} for piece, axes in zip(pieces, levels, strict=True)],
    }
