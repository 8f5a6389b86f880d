"""Studies of one's own that are large: days of many people, and thousands of clips."""

import json
import shutil
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from harlab.experiments.benchmarks.days import write_clips, write_labelled_day
from harlab.experiments.benchmarks.timing import Race, Watched, in_own_process, require, warm_up, watched

from harlab.errors import InputError

FEW, MANY = 10, 100  # people, with a day each
ROOM_GB = 26  # for their files, and their rows while they are read
METHODS = "random_forest,multiscale,causal_net"
CLIPS = 20_000
_SOURCE = """
from pathlib import Path
from harlab.runner.config.plan import plan
from harlab.runner.execution import cache
source, folder = plan(["dataset=files", "dataset.root={0}/clips"]).jobs[0].source(), Path("{0}/cache")
"""


def days() -> Iterator[Race]:
    """Each whole command starts from an empty output folder, so it also reads the files."""
    if shutil.disk_usage(tempfile.gettempdir()).free < ROOM_GB * 2**30:
        raise InputError(f"It needs {ROOM_GB} GB in {tempfile.gettempdir()}.")
    warm_up(METHODS)
    done: dict[int, Watched] = {}
    with tempfile.TemporaryDirectory() as study:
        for first, people in ((1, FEW), (FEW + 1, MANY)):
            for person in range(first, people + 1):
                write_labelled_day(Path(study), person)
            with tempfile.TemporaryDirectory() as output:
                words = ["run", "dataset=files", f"dataset.root={study}", f"method={METHODS}", "protocol.folds=5"]
                words += [f"output={output}", "parallel.n_jobs=2", "--json"]
                done[people], again = watched(*words), watched(*words)
        arrow_s, _ = in_own_process(
            f"for path in glob.glob('{study}/*.parquet'): parquet.read_table(path)",
            "import glob; from pyarrow import parquet",
        )
    scores, stored = ([run["metrics"]["live_f1"] for run in json.loads(d.printed)] for d in (done[MANY], again))
    work = f"Five folds of {METHODS.replace(',', ', ')} on {MANY} simulated days"
    memory = f"peak memory {done[MANY].peak_gb:.1f} GB in all, and {done[FEW].peak_gb:.1f} with {FEW} days"
    yield Race(work, f"ten times {FEW} days", done[MANY].seconds, MANY / FEW * done[FEW].seconds, memory)
    listed = ", ".join(f"{score:.3f}" for score in scores)
    yield Race("The same", "Arrow reading the files", done[MANY].seconds, arrow_s, f"live F1 {listed}")
    checked = f"{require(stored == scores, 'equal scores')}; peak memory {again.peak_gb:.1f} GB"
    yield Race("The same, all stored", "its first run", again.seconds, done[MANY].seconds, checked)


def clips() -> Iterator[Race]:
    """Into the cache, and then from it."""
    with tempfile.TemporaryDirectory() as folder:
        write_clips(Path(folder, "clips"), CLIPS)
        time.sleep(3)  # the cache does not trust the time stamps of newer files
        load = f"assert len(cache.cached(source, cache.entry_for(source, folder))) == {CLIPS}"
        (first_s, first_gb), (second_s, second_gb) = (in_own_process(load, _SOURCE.format(folder)) for _ in range(2))
        peers_s, _ = in_own_process(
            f"for path in glob.glob('{folder}/clips/*/*/*'): pandas.read_csv(path)", "import glob"
        )
    work = f"Loading {CLIPS:,} simulated clips of 10 s"
    yield Race(work, "pandas.read_csv", first_s, peers_s, f"peak memory {first_gb:.1f} GB")
    yield Race("The same, a second time", "pandas.read_csv", second_s, peers_s, f"peak memory {second_gb:.1f} GB")
