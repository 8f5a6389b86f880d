"""`harlab predict` on days of simulated wear at 100 Hz."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pyarrow as pa
from harlab.experiments.benchmarks.timing import Race, in_own_process
from pyarrow import csv, parquet

import harlab
from harlab.recording import Array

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
