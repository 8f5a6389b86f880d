"""Small studies for the tests of reading."""

from datetime import datetime, timedelta

import numpy as np
from helpers import write

import harlab

G = 9.80665


def motion(count=300, seed=0, noise=0.05):
    """Acceleration in g, with gravity."""
    return np.round(np.random.default_rng(seed).normal([0.1, -0.5, 0.85], noise, (count, 3)), 4)


ACC = motion()
SPIN = np.round(np.random.default_rng(1).normal(0, 0.8, (300, 3)), 4)  # rad/s
TIME = np.arange(300) / 50


def table(header, *columns, sep=","):
    """A column is an array of one or more axes, a list, or one value for all rows."""
    count = max(len(column) for column in columns if not np.isscalar(column))
    cells = [[column] * count if np.isscalar(column) else np.asarray(column).tolist() for column in columns]
    rows = (
        [v for cell in row for v in (cell if isinstance(cell, list) else [cell])] for row in zip(*cells, strict=True)
    )
    return "".join(line + "\n" for line in [*[header] * bool(header), *(sep.join(map(str, row)) for row in rows)])


def plain(acc=ACC, times=None):
    return table("time,ax,ay,az", np.arange(len(acc)) / 50 if times is None else times, acc)


def stamps(start, seconds, pattern="%Y-%m-%d %H:%M:%S.%f"):
    return [
        (datetime.fromisoformat(start) + timedelta(seconds=s)).strftime(pattern) for s in np.asarray(seconds).tolist()
    ]


def study(files, **options):
    for name, content in files.items():
        write(f"study/{name}", content)
    return harlab.load_dataset("files", **{"root": "study"} | options)


def one(content, name="rec.csv", **options):
    (recording,) = study({name: content}, **options)
    return recording


def assert_reads(recording, sensor="body.acc", expected=ACC, rate_hz=50):
    assert recording.rate_hz == rate_hz
    np.testing.assert_allclose(recording.signals[sensor], expected, atol=2e-3)


def said(dataset):
    return " | ".join([*dataset.warnings, *(warning for recording in dataset for warning in recording.warnings)])


def labelled(dataset):
    """Every interval, in seconds from its file's start."""
    return [(round(r.offset_s + a, 2), round(r.offset_s + b, 2), name) for r in dataset for a, b, name in r.track()]
