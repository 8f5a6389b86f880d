"""Large inputs: a day's file, a long stream, and a long labelling job."""

import tempfile
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from harlab.experiments.benchmarks.methods import built_in
from harlab.experiments.benchmarks.timing import Race, fastest, in_own_process, require
from sklearn.base import clone

import harlab
from harlab.methods.base import Recogniser
from harlab.methods.causal_net import CausalNet
from harlab.methods.labeling.assignment import best_assignment
from harlab.methods.multiscale import Multiscale
from harlab.recording import GESTURE, Recording, Signals
from harlab.support import memo
from harlab.testing import small_study


def reading() -> Iterator[Race]:
    count = 8_640_000
    acc = np.random.default_rng(0).normal([0, 0, 1], 0.1, (count, 3)).round(4)
    table = pd.DataFrame(
        {"time": (1.7e9 + np.arange(count) / 100).round(2), "ax": acc[:, 0], "ay": acc[:, 1], "az": acc[:, 2]}
    )
    with tempfile.TemporaryDirectory() as folder:
        table.to_csv(path := f"{folder}/day.csv", index=False)
        ours_s, peak_gb = min(
            in_own_process(f"assert harlab.load_dataset('files', root={path!r})[0].signals.length == {count}")
            for _ in range(2)
        )
        peers_s, _ = min(in_own_process(f"pandas.read_csv({path!r})") for _ in range(2))
    yield Race("Reading a day at 100 Hz", "pandas.read_csv", ours_s, peers_s, f"peak memory {peak_gb:.1f} GB")


def labelling() -> Iterator[Race]:
    prepare = (
        "from harlab.evaluation.protocols import Remembered; from harlab.methods import labeling\n"
        "study = harlab.load_dataset('sim_labeling', people=1, time_scale=3, uneven=0)\n"
        "given = Remembered().split(study.recordings, None, 0)[0].train; assert given[0].duration_s > 1800"
    )
    for name in ("AlignedLabeling", "Labeling"):
        work = f"labeling.{name}().fit(given).predict(given[0])"
        seconds, peak_gb = min(in_own_process(work, prepare) for _ in range(2))  # the first may compile
        yield Race(f"{name}: 30 min of three sensors", "real time", seconds, 1800, f"peak memory {peak_gb:.1f} GB")
    random = np.random.default_rng(0)  # unrelated sequences are the worst case: they prune least
    clusters, remembered = (np.cumsum(random.integers(1, 12, 73)) % 12, np.cumsum(random.integers(1, 7, 54)) % 7)
    seconds, found = fastest(lambda: best_assignment(clusters, remembered, np.ones(12), 10**7), 2)
    yield Race("Assigning 12 clusters to 7 activities", "10 s", seconds, 10, require(found.exact, "exact"))


def deciding() -> Iterator[Race]:
    """Both learn from the HASC sample, and then decide on all of it, played again and again for six hours."""
    study = harlab.load_dataset("hasc").recordings
    (sensor,), rate_hz = study[0].sensors, study[0].rate_hz
    acc = np.resize(np.concatenate([r.signals[sensor] for r in study]), (round(6 * 3600 * rate_hz), 3))
    recording = Recording("long", "everyone", rate_hz, Signals({sensor: acc}))
    with memo.disabled():
        models = (CausalNet().fit(study), Multiscale().fit(study))
        (ours_s, ours), (peers_s, peers) = (fastest(partial(model.predict, recording), 3) for model in models)
    alike = np.mean(ours.label[np.searchsorted(ours.emitted_s, peers.emitted_s[:-1])] == peers.label[:-1])
    yield Race("Deciding on 6 h with causal_net", "multiscale", ours_s, peers_s, f"{alike:.0%} of the labels alike")


def _recognisers() -> Iterator[tuple[str, Recogniser, Recording]]:
    for name, method in built_in().items():
        if isinstance(method, Recogniser):
            *train, test = small_study(GESTURE in method.tracks)
            yield name, clone(method).fit(train), test


def streams() -> Iterator[Race]:
    """The slowest recogniser, when it is fed a fifth of a second at a time."""
    races = []
    for name, model, recording in _recognisers():
        chunks = [dict(recording.signals.rows(i, i + 5)) for i in range(0, recording.signals.length, 5)]
        seconds, _ = fastest(partial(_feed, model, chunks), 3)
        races.append(
            Race(
                f"The slowest stream ({name}), 12 sensors",
                "real time",
                seconds,
                recording.duration_s,
                "in chunks of 0.2 s",
            )
        )
    yield max(races, key=lambda race: race.ours_s / race.peers_s)


def _feed(model: Recogniser, chunks: list[Any]) -> None:
    stream = model.stream()
    for chunk in chunks:
        stream.push(chunk)
