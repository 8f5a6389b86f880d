"""`harlab predict` on days of simulated wear at 100 Hz."""

import io
import subprocess
import tempfile
import zipfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
from harlab.experiments.benchmarks.timing import Race, fastest, in_own_process, python, require
from pyarrow import csv, parquet

import harlab
from harlab.recording import Array

FIRST_RELEASE = "c6d2976"
RATE_HZ, HOUR = 100, 360_000
FIRST_S = 1_711_609_200  # 8 in the morning in Berlin, three days before summer time begins


def write_days(path: Path, days: int) -> None:
    """A simulated person does one activity after the other, and takes the device off from 23:00 to 7:00."""
    recording, random = harlab.load_dataset("sim_hasc", people=1, seed=1)[0], np.random.default_rng(0)
    bouts = [recording.excerpt(start_s + 1, end_s - 1).signals["waist.acc"] for start_s, end_s, _ in recording.track()]

    def hour(number: int) -> pa.Table:
        acc: Array = np.concatenate([np.resize(bouts[k], (HOUR // 4, 3)) for k in random.integers(len(bouts), size=4)])
        acc = acc if number % 24 < 15 or number % 24 == 23 else random.normal([0, 0, 1], 0.003, (HOUR, 3))
        times_ms = 1000 * FIRST_S + 1000 // RATE_HZ * (number * HOUR + np.arange(HOUR))
        return pa.table([times_ms, *acc.astype(float).round(3).T], names=["time", "ax", "ay", "az"])

    with (csv.CSVWriter if path.suffix == ".csv" else parquet.ParquetWriter)(str(path), hour(0).schema) as writer:
        for number in range(24 * days):
            writer.write_table(hour(number))


def wear() -> Iterator[Race]:
    with tempfile.TemporaryDirectory() as folder:
        harlab.train("dataset=sim_hasc method=random_forest").save(model := f"{folder}/model.harlab")
        for days, name in ((1, "day.csv"), (10, "days.csv"), (10, "days.parquet")):
            write_days(path := Path(folder, name), days)
            command = ["predict", model, str(path), "dataset.time_zone=Europe/Berlin", "--out", f"{path}.out.csv"]
            seconds, peak_gb = in_own_process(
                f"with contextlib.redirect_stdout(None): assert not harlab.cli.main({command})",
                "import contextlib, harlab.cli",
            )
            work = f"Predicting {days} simulated day{'s' * (days > 1)} from {path.suffix}, random_forest"
            yield Race(work, "real time", seconds, 86_400 * days, f"peak memory {peak_gb:.2f} GB")
            path.unlink()


def _unpack_first_release(folder: Path) -> None:
    """As pip would lay it out."""
    archive = subprocess.run(["git", "archive", "--format=zip", FIRST_RELEASE], capture_output=True)
    if archive.returncode:
        raise harlab.InputError(f"It needs a checkout with the commit {FIRST_RELEASE}.")
    zipfile.ZipFile(io.BytesIO(archive.stdout)).extractall(folder)
    for name in ("conf", "experiments"):
        (folder / name).rename(folder / "harlab" / name)


def first_release() -> Iterator[Race]:
    """Whole commands, with one model that the first release trains. Both have compiled their loops on a short file."""
    with tempfile.TemporaryDirectory() as name:
        _unpack_first_release(folder := Path(name))
        model, day, short = (folder / file for file in ("model.harlab", "day.csv", "short.csv"))
        python("-m", "harlab", "train", "dataset=sim_hasc", "method=multiscale", "--out", str(model), PYTHONPATH=name)
        write_days(day, 1)
        pd.read_csv(day, nrows=HOUR // 10).to_csv(short, index=False)

        def predict(path: Path, *flags: str, **environment: str) -> pd.DataFrame:
            out = ["--out", str(folder / "out.csv"), "--force"]
            python("-m", "harlab", "predict", str(model), str(path), *out, *flags, **environment)
            return pd.read_csv(out[1])

        predict(short, PYTHONPATH=name)
        whole = predict(day, "--not-worn-after=0")  # the first release marks no time as not worn
        rounds = [
            (fastest(lambda: predict(day), 1), fastest(lambda: predict(day, PYTHONPATH=name), 1)) for _ in range(2)
        ]
    ours_s, peers_s = (min(seconds for seconds, _ in side) for side in zip(*rounds, strict=True))
    theirs = rounds[0][1][1]
    same = whole.label.equals(theirs.label) and np.allclose(whole.start_s, theirs.start_s, rtol=0, atol=0.005)
    work = "Predicting 1 simulated day from .csv, multiscale"
    yield Race(work, "the first release", ours_s, peers_s, require(same, "equal intervals"))
