"""Two published benchmarks on DSADS, followed as their own code has them, with their printed figures beside ours.

`python -m harlab.experiments.leaderboard.published [PROTOCOL [METHOD]]` adds each fold's score to published.csv as it
comes, and leaves out those that are there. Every method is tested on single windows, and knows nothing around them.
"""

import sys
from collections import defaultdict
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from sklearn.ensemble import RandomForestClassifier
from sklearn.metrics import f1_score

import harlab
from harlab.benchmark.scores import commit
from harlab.datasets.public import catalogue, dsads
from harlab.methods.base import Recogniser
from harlab.methods.ensemble import Ensemble
from harlab.methods.raw_windows import TinyHAR
from harlab.recording import ACTIVITY, STANDARD_GRAVITY, Array, Interval, Recording, Sensor, Signals
from harlab.reports.tables.table import Table
from harlab.results.settings import Cell
from harlab.support import disk

FILE = Path(__file__).with_name("published.csv")
COLUMNS = ["protocol", "method", "fold", "f1", "commit"]
SEGMENTS = 30  # of each activity's 60
UNITS = {"acc": 1 / STANDARD_GRAVITY, "gyro": 1.0, "mag": dsads.NOMINAL_FIELD_UT}
Classify = Callable[[Array], Sequence[str]]


class Published(NamedTuple):
    """A protocol. Each fold is its test people and its training people, by their numbers."""

    sensors: list[str]
    window_s: float
    shift_s: float
    folds: list[tuple[Sequence[int], Sequence[int]]]
    printed: dict[str, float]  # macro F1, as the mean over folds
    run: tuple[str, ...]  # the methods that are run here


PEOPLE = range(1, 9)
PROTOCOLS = {
    # github.com/teco-kit/whar-arena at 45a39e0: evaluation/protocol.yaml, and the figures of arXiv:2606.13194
    "WHAR": Published(
        ["acc", "gyro", "mag"],
        3.0,
        1.5,
        [([person], [other for other in PEOPLE if other != person]) for person in PEOPLE],
        {"random forest": 0.893, "TinyHAR": 0.868, "DeepConvLSTM": 0.820},
        ("random forest", "TinyHAR", "ensemble", "chance"),
    ),
    # github.com/litchi7777/harbench at d689dd0: finetune.py and docs/csv/overall.csv. Two more people only validate
    "HARBench": Published(
        ["acc"],
        5.0,
        5.0,
        [([1, 2], [5, 6, 7, 8]), ([3, 4], [1, 2, 7, 8]), ([5, 6], [1, 2, 3, 4]), ([7, 8], [3, 4, 5, 6])],
        {"HARNet, pretrained": 0.880, "MTL, pretrained": 0.878, "ResNet": 0.759},
        ("random forest", "ensemble", "chance"),
    ),
}


def forest(train: Sequence[Recording], protocol: Published) -> Classify:
    """WHAR's: the minimal features of tsfresh, without the constant length. Scaling does not matter to a tree."""

    def features(windows: Array) -> Array:
        simple = [f(windows, axis=2) for f in (np.sum, np.median, np.mean, np.std, np.var, np.max, np.min)]
        return np.hstack([*simple, np.sqrt(np.square(windows).mean(axis=2)), np.abs(windows).max(axis=2)])

    X, y, _ = harlab.windows(train, protocol.window_s, protocol.shift_s)
    model = RandomForestClassifier(100, max_depth=8, min_samples_leaf=10, random_state=42).fit(features(X), y)
    return lambda windows: model.predict(features(windows))


def chance(train: Sequence[Recording], protocol: Published) -> Classify:
    commonest = pd.Series(harlab.windows(train, protocol.window_s, protocol.shift_s).y).mode()[0]
    return lambda windows: [commonest] * len(windows)


def by_last_decision(method: Recogniser, train: Sequence[Recording]) -> Classify:
    """Each window is a recording of its own, and gets the label that is on show at its end."""
    fitted, sensors = method.fit(train), train[0].sensors

    def label(window: Array) -> str:
        signals = Signals(dict(zip(sensors, np.hsplit(window.T, len(sensors)), strict=True)))
        return str(fitted.stream().push(signals).label[-1])

    return lambda windows: list(map(label, windows))


def plain_tinyhar(train: Sequence[Recording], protocol: Published) -> Classify:
    """As WHAR trains it: on full windows in their recorded axes, with Adam and no augmentation."""
    windows = {"window_s": protocol.window_s, "speaks_for": "window", "axes": "recorded", "vary": False}
    return by_last_decision(TinyHAR(**windows, optimiser="adam", learning_rate=0.001), train)  # type: ignore[arg-type]


METHODS: dict[str, Callable[[Sequence[Recording], Published], Classify]] = {
    "random forest": forest,
    "TinyHAR": plain_tinyhar,
    "ensemble": lambda train, protocol: by_last_decision(Ensemble(), train),
    "chance": chance,
}


def score(recordings: Sequence[Recording], protocol: Published, method: str, fold: int) -> float:
    """The macro F1 over the windows of a fold's test people."""
    test, train = ([r for r in recordings if int(r.subject[1:]) in people] for people in protocol.folds[fold])
    X, y, _ = harlab.windows(test, protocol.window_s, protocol.shift_s)
    return float(f1_score(y, METHODS[method](train, protocol)(X), average="macro"))


def scores() -> pd.DataFrame:
    """Those that are recorded."""
    return pd.read_csv(FILE, dtype={"commit": str}) if FILE.exists() else pd.DataFrame(columns=COLUMNS)


def as_published(kinds: Sequence[str]) -> list[Recording]:
    """DSADS with what harlab's reader takes out: copies, padding, and the field's strength. All segments are joined."""
    segments: dict[tuple[int, int], dict[int, Array]] = defaultdict(dict)
    for person, activity, number, rows in dsads.segments_in(catalogue.locate("dsads"), None, SEGMENTS):
        segments[person, activity][number] = rows
    sensors = [Sensor(position, kind) for position in dsads.POSITIONS for kind in UNITS]
    recordings = []
    for (person, activity), parts in sorted(segments.items()):
        columns = np.hsplit(np.concatenate([parts[number] for number in sorted(parts)]), len(sensors))
        signals = Signals(
            {s: UNITS[s.kind] * axes for s, axes in zip(sensors, columns, strict=True) if s.kind in kinds}
        )
        track = (Interval(0.0, signals.length / dsads.RATE_HZ, dsads.ACTIVITIES[activity - 1]),)
        recordings.append(Recording(f"a{activity}/p{person}", f"p{person}", dsads.RATE_HZ, signals, {ACTIVITY: track}))
    return recordings


def run(name: str, methods: Sequence[str]) -> None:
    """The folds of these methods that have no score yet."""
    protocol = PROTOCOLS[name]
    recordings = as_published(protocol.sensors)
    for method, fold in ((method, fold) for method in methods for fold in range(len(protocol.folds))):
        if (name, method, fold) not in set(scores()[COLUMNS[:3]].itertuples(index=False, name=None)):
            row = [name, method, fold, round(score(recordings, protocol, method, fold), 4), commit()]
            rows = pd.DataFrame([*scores().to_numpy().tolist(), row], columns=COLUMNS)
            disk.write(FILE, rows.sort_values(COLUMNS[:3]).to_csv(index=False))


def table() -> Table:
    """A method has a figure here once all its folds have one."""
    rows = []
    for name, protocol in PROTOCOLS.items():
        for method in dict.fromkeys([*protocol.printed, *protocol.run]):
            found = scores().query("protocol == @name and method == @method").f1.astype(float)
            here = Cell(found.mean(), spread=(found.std(),)) if len(found) == len(protocol.folds) else ""
            rows.append(
                {
                    "protocol": name,
                    "method": method,
                    "printed": Cell(protocol.printed.get(method, np.nan)),
                    "here": here,
                }
            )
    return Table("published", "Macro F1 on DSADS", rows)


if __name__ == "__main__":
    for chosen in sys.argv[1:2] or PROTOCOLS:
        run(chosen, sys.argv[2:] or PROTOCOLS[chosen].run)
