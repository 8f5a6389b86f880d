"""A sweep from end to end: load the data, find what is done, compute the rest, and log it."""

import shlex
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain
from pathlib import Path
from typing import Any

import pandas as pd

from harlab.datasets.combine import combined
from harlab.datasets.copies import copies_in
from harlab.datasets.selection import at_one_rate
from harlab.datasets.warnings import warnings_of
from harlab.errors import NotApplicable
from harlab.evaluation.protocols import CrossDataset
from harlab.recording import Dataset
from harlab.runner.config.fingerprints import versions
from harlab.runner.config.job import Job
from harlab.runner.config.plan import Plan, plan
from harlab.runner.execution import cache, unlogged
from harlab.runner.execution.pool import Answers, open_pool
from harlab.runner.execution.result import Result
from harlab.runner.execution.task import Task, join
from harlab.runner.store import Run, Store, StoreError
from harlab.runner.store.creation import is_new
from harlab.runner.store.logbook import Logbook, open_logbook
from harlab.runner.store.repair import close_abandoned
from harlab.runner.store.runs import to_frame, varied

Delivery = tuple[int, Result, Path | None]  # a job's number, its result, and where that waits on disk


@dataclass(frozen=True)
class Observer:
    """Who hears of a sweep's warnings, and of how many of its runs are done."""

    warn: Callable[[str], None] = lambda message: None
    progress: Callable[[int, int], None] = lambda done, total: None


def run(overrides: str | Sequence[str] = (), config_dir: str | Path | None = None) -> pd.DataFrame:
    """Run a sweep and record it in MLflow, as `harlab run` does. Runs that are stored already are not repeated.

    Args:
        overrides: The words of the command line, as a list or in one string:
            "dataset=hasc method=sliding_window method.window_s=1,2".
        config_dir: A folder with configs and Python files of your own.

    Returns:
        One row per run, with its status, parameters, metrics and costs. A run that failed has a `reason`.

    Raises:
        InputError: If an override is not valid or the data cannot be read. Nothing has been computed then.
    """
    return to_frame(Sweep(plan(shlex.split(overrides) if isinstance(overrides, str) else overrides, config_dir)).run())


class Sweep:
    """Carries out a plan. `run` gives one run for each of its jobs, in their order."""

    def __init__(self, planned: Plan, observer: Observer | None = None) -> None:
        self.jobs, self.name, self.settings = planned.jobs, planned.name, planned.settings
        self.observer = observer or Observer()
        self.cache_folder = self.settings.output / "cache"
        self.swept = varied(self.jobs)
        self.runs: dict[int, Run] = {}
        self.data: dict[int, Dataset] = {}
        self.keys: dict[int, str] = {}

    def run(self) -> list[Run]:
        self._load_data()
        if not is_new(self.settings.output, self.settings.tracking):
            self._recall()
        self.observer.progress(len(self.runs), len(self.jobs))
        if missing := [number for number in self.data if number not in self.runs]:
            # In this order, the workers compute while a new store is made.
            with self._computing(missing) as results, open_logbook(self.store.connection, self.name) as logbook:
                self._log(results, logbook)
                summary = to_frame(self._in_order()).loc[:, :"reason"]
                logbook.conclude(summary, failed=bool((summary.status == "failed").any()))
        cache.trim(self.cache_folder, self.settings.cache_max_gb)
        return self._in_order()

    @cached_property
    def store(self) -> Store:
        store = Store(self.settings.output, self.settings.tracking)
        close_abandoned(store.connection)
        return store

    def _in_order(self) -> list[Run]:
        return [self.runs[number] for number in range(len(self.jobs))]

    def _load_data(self) -> None:
        loaded: dict[str, Dataset] = {}
        for number, job in enumerate(self.jobs):
            source, protocol = job.source(), job.protocol()
            identity = source.identity + (repr(protocol) if isinstance(protocol, CrossDataset) else "")
            try:
                if identity not in loaded:
                    loaded[identity] = self._prepare(job)
            except NotApplicable as error:
                self.runs[number] = self._as_run(number, Result.of_error(error))
                continue
            dataset = self.data[number] = loaded[identity]
            self.keys[number] = job.key(dataset.fingerprint)
            if dataset[0].rate_hz < (needed := job.method().min_rate_hz):
                self.observer.warn(
                    f"{dataset.title}: its rate of {dataset[0].rate_hz:g} Hz is too low for {job.names['method']}, "
                    f"which is meant for {needed:g} Hz or more"
                )

    def _prepare(self, job: Job) -> Dataset:
        dataset, protocol = at_one_rate(cache.cached(job.source(), self.cache_folder)), job.protocol()
        if isinstance(protocol, CrossDataset):
            root = [f"dataset.root={protocol.train_root}"] if protocol.train_root else []
            other = plan([f"dataset={protocol.train_on}", *root], job.plugins.folder).jobs[0].source()
            dataset = combined(cache.cached(other, self.cache_folder), dataset)
        for warning in warnings_of(dataset):
            self.observer.warn(f"{dataset.title}: {warning}")
        return dataset

    def _recall(self) -> None:
        done: dict[str, Run] = {}
        for code, data in {(self.jobs[number].code(), dataset.fingerprint) for number, dataset in self.data.items()}:
            done |= self.store.finished(code=code, data=data)
        for number, key in self.keys.items():
            if key in done:
                self.runs[number] = replace(done[key], params=self.jobs[number].params)

    def _log(self, results: Iterator[Delivery], logbook: Logbook) -> None:
        """If the store goes away the work goes on, and its results wait on disk."""
        trouble = None
        for number, result, folder in results:
            one = self._as_run(number, result)
            if folder and trouble is None:
                try:
                    run_id = logbook.log(one, self._run_name(one), self._tags(number), folder / "artifacts")
                    one = replace(one, run_id=run_id)
                    unlogged.drop(folder)
                except StoreError as error:
                    trouble = error
                    self.observer.warn(f"{error}. The sweep goes on, and keeps its results in {folder.parent}")
            self.runs[number] = one
            self.observer.progress(len(self.runs), len(self.jobs))
        if trouble:
            raise StoreError(
                f"{trouble}. The finished results are kept: the same command logs them without computing again."
            )

    @contextmanager
    def _computing(self, missing: list[int]) -> Iterator[Iterator[Delivery]]:
        """The results that wait on disk, then the others as they come. With few jobs, workers share their folds."""
        kept = {n: (n, *found) for n in missing if (found := unlogged.find(self.settings.output, self.keys[n]))}
        if not (left := [number for number in missing if number not in kept]):
            yield iter(kept.values())
            return
        with open_pool(self.settings.parallel, self.cache_folder) as pool:
            parts = pool.workers if len(left) < 2 * pool.workers else 1
            loads = {data: pool.share(data) for data in {self.data[number] for number in left}}
            tasks = [Task(self.jobs[n], loads[self.data[n]], part, parts) for n in left for part in range(parts)]
            yield chain(kept.values(), self._deliveries(pool.run(tasks), left, parts))

    def _deliveries(self, answers: Answers, numbers: list[int], parts: int) -> Iterator[Delivery]:
        arrived: dict[int, list[Any]] = defaultdict(list)
        for index, answer in answers:
            number = numbers[index // parts]
            arrived[number].append(answer)
            if len(arrived[number]) == parts:
                result = join(self.jobs[number], self.data[number], arrived.pop(number))
                skipped = result.status == "skipped"
                yield number, result, None if skipped else unlogged.put(self.settings.output, self.keys[number], result)

    def _as_run(self, number: int, result: Result) -> Run:
        job = self.jobs[number]
        dataset = self.data.get(number)
        origin, copied = (dataset.origin, copies_in(dataset)) if dataset else ("", ())
        warnings = (*copied, *result.warnings) if result.status == "finished" else ()
        details = (result.metrics, result.costs, result.reason, False, result.lacks_sensor, warnings, result.folds)
        return Run(None, result.status, job.params, origin, job.protocol().caveat, *details)

    def _run_name(self, one: Run) -> str:
        marks = [mark for mark in (one.origin, one.caveat) if mark not in ("real", "")]
        swept = [f"{key.partition('.')[2] or key}={one.params[key]}" for key in self.swept if key in one.params]
        return " ".join([*one.names, *(f"[{mark}]" for mark in marks), *swept])

    def _tags(self, number: int) -> dict[str, str]:
        tags = {
            "harlab.key": self.keys[number],
            "harlab.code": self.jobs[number].code(),
            "harlab.data": self.data[number].fingerprint,
        }
        return tags | {f"version.{name}": version for name, version in versions().items()}
