"""A data set as plain tables, with its folds, for a program that is not written for harlab."""

import json
import re
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import csv

from harlab import __version__
from harlab.datasets.public.catalogue import downloads
from harlab.errors import InputError, counted
from harlab.evaluation.evaluate import prepared, split
from harlab.recording import ACTIVITY, GESTURE, UNITS, Dataset, Recording
from harlab.runner.config.job import Job
from harlab.runner.config.outside import STAND_IN, by_name, require_plain
from harlab.runner.config.plan import plan
from harlab.runner.execution.loading import Loader
from harlab.support import disk, tables

ABOUT = "about.json"  # it is written last
_ROWS = 2**18  # that are written at once


def export_data(
    words: Sequence[str], config_dir: str | None, out: Path, force: bool, warn: Callable[[str], None]
) -> str:
    """Write the labelled recordings that a run with these overrides would use. Gives a line on what was written."""
    planned = plan([f"method={STAND_IN}", *words], config_dir)
    if len(planned.jobs) > 1:
        raise InputError(f"These overrides make {len(planned.jobs)} configs. Export one at a time.")
    if out.is_file() or (out.is_dir() and any(out.iterdir()) and not force):
        raise InputError(f"{out} is not an empty folder. Choose another, or add --force to write among its files.")
    require_plain(job := planned.jobs[0])
    dataset = Loader(planned.settings.output / "cache", warn).load(job)
    named = by_name(prepared(dataset.recordings, job.method(), warn))
    recordings = list(named.values())
    folds, files = _fold_of_each(job, dataset), _files_for(recordings)
    (out / ABOUT).unlink(missing_ok=True)
    for recording, file in zip(recordings, files, strict=True):
        _write_samples(recording, out / file)
    listed = [(r.name, r.subject, folds.get(r.name, ""), file) for r, file in zip(recordings, files, strict=True)]
    disk.write(out / "folds.csv", tables.to_csv(pd.DataFrame(listed, columns=["recording", "subject", "fold", "file"])))
    _write_labels(recordings, ACTIVITY, out / "labels.csv")
    _write_labels([r for r in dataset.recordings if r.name in named], GESTURE, out / "gestures.csv")
    disk.write(out / ABOUT, json.dumps(_about(job, dataset, recordings[0]), indent=2, ensure_ascii=False) + "\n")
    people = counted(len({recording.subject for recording in recordings}), "person", "people")
    return f"{counted(len(recordings), 'recording')} of {people}, in {counted(len(set(folds.values())), 'fold')}"


def _fold_of_each(job: Job, dataset: Dataset) -> dict[str, int]:
    """The fold in which each recording is tested."""
    folds = split(dataset.recordings, job.method(), job.protocol())
    return {test.recording.name: number for number, fold in enumerate(folds) for test in fold.tests}


def _files_for(recordings: Sequence[Recording]) -> list[str]:
    """The number keeps two names apart that differ only in signs that a file's name cannot hold."""
    digits = len(str(len(recordings)))
    plain = (re.sub(r"[^\w-]+", "_", recording.name).strip("_")[-80:] for recording in recordings)
    return [f"samples/{number:0{digits}}_{name}.csv" for number, name in enumerate(plain, 1)]


def _write_labels(recordings: Sequence[Recording], track: str, path: Path) -> None:
    """Without labels on that track there is no file, not even one from an earlier export."""
    rows = [(r.name, r.subject, round(a, 5), round(b, 5), label) for r in recordings for a, b, label in r.track(track)]
    if rows:
        disk.write(
            path, tables.to_csv(pd.DataFrame(rows, columns=["recording", "subject", "start_s", "end_s", "label"]))
        )
    else:
        path.unlink(missing_ok=True)


def _write_samples(recording: Recording, path: Path) -> None:
    names = ["time_s"]
    for sensor, array in recording.signals.items():
        axes = {1: [""], 3: ["_x", "_y", "_z"]}.get(array.shape[1], [f"_{k + 1}" for k in range(array.shape[1])])
        names += [f"{sensor.position}_{sensor.kind}{axis}" for axis in axes]
    with disk.replacing(path) as partial, partial.open("wb") as file:
        file.write((",".join(map(tables.csv_cell, names)) + "\n").encode())
        for first in range(0, recording.signals.length, _ROWS):
            block = recording.signals.rows(first, first + _ROWS)
            times_s = ((first + np.arange(block.length)) / recording.rate_hz).round(6)
            columns = [times_s, *(axis for array in block.values() for axis in array.T)]
            csv.write_csv(pa.table(columns, names=names), file, csv.WriteOptions(include_header=False))


def _about(job: Job, dataset: Dataset, recording: Recording) -> dict[str, object]:
    cards = [card for card in downloads().values() if dataset.name in card.provides]
    return {
        "dataset": dataset.title,
        "origin": dataset.origin,
        "fingerprint": dataset.fingerprint,
        "rate_hz": recording.rate_hz,
        "units": {str(sensor): UNITS.get(sensor.kind, "counts") for sensor in recording.sensors},
        "protocol": job.names["protocol"],
        "seed": job.config["seed"],
        "harlab": __version__,
    } | {key: getattr(card, key) for card in cards for key in ("citation", "terms")}
