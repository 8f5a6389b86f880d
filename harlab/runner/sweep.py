"""A sweep from end to end: load the data, find what is done, compute the rest, and log it."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain
from pathlib import Path
from typing import Any

import pandas as pd

from harlab.errors import NotApplicable
from harlab.recording import Dataset
from harlab.runner.config.development_data import ancestors_of
from harlab.runner.config.job import Job
from harlab.runner.config.overrides import words_of
from harlab.runner.config.plan import Plan, plan
from harlab.runner.execution import cache, saved, unlogged
from harlab.runner.execution.forecast import Forecast
from harlab.runner.execution.loading import Loader, is_as_cached, is_large
from harlab.runner.execution.pool import Answers, Pool, open_pool
from harlab.runner.execution.result import Result
from harlab.runner.execution.task import Task, count_folds, join
from harlab.runner.store import Run, Store, StoreError
from harlab.runner.store.logbook import Entry, Logbook, close_abandoned, open_logbook
from harlab.runner.store.maintenance import is_new
from harlab.runner.store.naming import ShortNames
from harlab.runner.store.runs import to_frame

Delivery = tuple[int, Result, Path | None]  # a job's number, its result, and where that waits on disk


@dataclass(frozen=True)
class Observer:
    """Who hears of a sweep's warnings, of how many runs are done, of the seconds left, and of why it takes long."""

    warn: Callable[[str], None] = lambda message: None
    progress: Callable[[int, int], None] = lambda done, total: None
    remaining: Callable[[float], None] = lambda seconds: None
    say: Callable[[str], None] = lambda message: None


def run(
    overrides: str | Sequence[str] = (),
    config_dir: str | Path | None = None,
    force: bool = False,
    dataset: Dataset | None = None,
) -> pd.DataFrame:
    """Run a sweep and record it in MLflow, as `harlab run` does. Runs that are stored already are not repeated.

    Args:
        overrides: The words of the command line, as a list or in one string:
            "dataset=hasc method=sliding_window method.window_s=1,2". One of them may be --config-name=NAME, and
            name=NAME names the sweep for the filter of the same form.
        config_dir: A folder with configs and Python files of your own.
        force: Read the data and compute every run anew. The stored runs are kept beside the new ones.
        dataset: Recordings in memory, such as `from_frame` gives. A copy is kept in the output folder, under `data`.

    Returns:
        One row per run, with its status, parameters, metrics and costs. A run that failed has a `reason`.

    Raises:
        InputError: If an override is not valid or the data cannot be read. Nothing has been computed then.
    """
    words = words_of(overrides)
    if dataset is not None:
        words += saved.overrides_for(dataset, words, config_dir)
    return to_frame(Sweep(plan(words, config_dir), force=force).run())


class Sweep:
    """Carries out a plan. `run` gives one run for each of its jobs, in their order, and then a search's later ones."""

    def __init__(self, planned: Plan, observer: Observer | None = None, force: bool = False) -> None:
        self.jobs, self.name, self.settings = list(planned.jobs), planned.name, planned.settings
        self.given_name = planned.given_name
        self.quests, self.observer, self.force = planned.quests, observer or Observer(), force
        self.cache_folder = self.settings.output / "cache"
        self.names = ShortNames(self.jobs, planned.typed)
        self.loader = Loader(self.cache_folder, self.observer.warn, afresh=force, say=self.observer.say)
        self.runs: dict[int, Run] = {}
        self.data: dict[int, Dataset] = {}
        self.keys: dict[int, str] = {}
        self._stored: dict[tuple[str, str], dict[str, Run]] = {}  # by code and data, then by key
        self._shared: dict[Dataset, Callable[[], Dataset]] = {}
        self._open, self._forecast = ExitStack(), Forecast()

    def run(self) -> list[Run]:
        for key in dict.fromkeys(key for job in self.jobs for key in job.unread):
            meant = [name for name in self.jobs[0].params if name.endswith(f".{key}")]
            advice = f" Did you mean {meant[0]}?" if meant else ""
            self.observer.warn(
                f'harlab only records the key "{key}". It changes no run, unless a ${{…}} uses it.{advice}'
            )
        with self._open:
            while new := range(len(self.runs), len(self.jobs)):
                self._carry_out(new)
                self._ask_searches()
            if "_logbook" in vars(self) or self.given_name:
                summary = to_frame(self._in_order()).loc[:, :"reason"]
                self._logbook.conclude(summary, failed=bool((summary.status == "failed").any()))
        cache.trim(self.cache_folder, self.settings.cache_max_gb, self.loader.large_entries)
        return self._in_order()

    @cached_property
    def store(self) -> Store:
        store = Store(self.settings.output, self.settings.tracking)
        close_abandoned(store.connection)
        return store

    @cached_property
    def _pool(self) -> Pool:
        return self._open.enter_context(open_pool(self.settings.parallel, self.cache_folder))

    @cached_property
    def _logbook(self) -> Logbook:
        return self._open.enter_context(open_logbook(self.store.connection, self.name, self.given_name))

    def _in_order(self) -> list[Run]:
        return [self.runs[number] for number in range(len(self.jobs))]

    def _carry_out(self, numbers: range) -> None:
        for number in numbers:
            try:
                self.data[number] = self.loader.load(self.jobs[number])
                self.keys[number] = self.jobs[number].key(self.data[number].fingerprint, self.data[number].guesses)
            except NotApplicable as error:
                self.runs[number] = self._as_run(number, Result.of_error(error))
        if not self.force and not is_new(self.settings.output, self.settings.tracking):
            self._recall([number for number in numbers if number not in self.runs])
        for number in (number for number in numbers if number in self.data):
            self._forecast.expect(number, self.jobs[number], self.data[number])
            if number in self.runs:
                self._forecast.done(number, self.runs[number].costs)
        self._report_progress()
        if missing := [number for number in numbers if number not in self.runs]:
            self._log(self._computed(missing), self._logbook)  # the workers compute while a new store is made

    def _ask_searches(self) -> None:
        if not self.quests:
            return
        scores = {job.identity: self.runs[number].metrics for number, job in enumerate(self.jobs)}
        for quest in self.quests:
            while (asked := quest.more(scores)) and all(job.identity in scores for job in asked):
                continue  # points that differ in a key that their method has not
            self.jobs += {job.identity: job for job in asked if job.identity not in scores}.values()

    def _report_progress(self) -> None:
        if "_pool" in vars(self) and (seconds := self._forecast.seconds()) is not None:
            self.observer.remaining(seconds / self._pool.workers)
        self.observer.progress(len(self.runs), len(self.jobs) + sum(quest.to_come for quest in self.quests))

    def _recall(self, numbers: list[int]) -> None:
        for number in numbers:
            code, data = self.jobs[number].code(), self.data[number].fingerprint
            if (code, data) not in self._stored:
                self._stored[code, data] = self.store.finished(code=code, data=data)
            if found := self._stored[code, data].get(self.keys[number]):
                self.runs[number] = replace(found, params=self.jobs[number].params, extent=self.data[number].extent)

    def _log(self, results: Iterator[Delivery], logbook: Logbook) -> None:
        """If the store goes away the work goes on, and its results wait on disk."""
        trouble = None
        for number, result, folder in results:
            run = self._as_run(number, result)
            if folder and trouble is None:
                try:
                    entry = Entry(run, self.names(run), self._tags(number), folder / "artifacts", self.data[number])
                    run = replace(run, run_id=logbook.log(entry, again=self.force))
                    unlogged.drop(folder)
                except StoreError as error:
                    trouble = error
                    self.observer.warn(f"{error}. The sweep goes on, and keeps its results in {folder.parent}")
            self.runs[number] = run
            self._forecast.done(number, run.costs)
            self._report_progress()
        if trouble:
            raise StoreError(
                f"{trouble}. The finished results are kept: the same command logs them without computing again."
            )

    def _computed(self, missing: list[int]) -> Iterator[Delivery]:
        """The results that wait on disk, then the others as they come. With few jobs, workers share their folds."""
        waiting = [] if self.force else missing
        kept = {n: (n, *found) for n in waiting if (found := unlogged.find(self.settings.output, self.keys[n]))}
        if not (left := self._forecast.in_telling_order([number for number in missing if number not in kept])):
            return iter(kept.values())
        by_training = defaultdict(list)
        for number in left:
            by_training[self.jobs[number].training].append(number)
        are_few = len(by_training) < 2 * self._pool.workers
        tasks = [(task, family) for family in by_training.values() for task in self._tasks(family, are_few)]
        return chain(kept.values(), self._deliveries(self._pool.run([task for task, _ in tasks]), tasks))

    def _tasks(self, family: list[int], are_few: bool) -> list[Task]:
        """For jobs that share their training. With large data each fold is a task, so a worker's death costs little."""
        (job, *siblings), data, workers = (self.jobs[n] for n in family), self.data[family[0]], self._pool.workers
        is_heavy = is_large(data) and not self._pool.is_this_process
        if data not in self._shared:
            self._shared[data] = self._for_workers(job, data) if is_heavy else self._pool.share(data)
        parts = count_folds(job, data) if is_heavy else workers if are_few else 1
        return [Task(job, self._shared[data], part, parts, tuple(siblings)) for part in range(parts)]

    def _for_workers(self, job: Job, data: Dataset) -> Callable[[], Dataset]:
        """Workers load large data themselves, if they can. On this machine, they share one copy of resampled data."""
        if self.settings.parallel.backend != "dask" and not is_as_cached(data):
            return self._pool.share(data)
        if any(map(self._pool.sees, self.loader.places())):
            return self.loader.for_workers(job, data)
        self.observer.warn(
            f"{data.title}: not every worker finds its files, so each is sent all {data.nbytes / 2**30:.1f} GB and "
            "holds them in memory. Give the workers the files under the same path"
        )
        return self._pool.share(data)

    def _deliveries(self, answers: Answers, tasks: list[tuple[Task, list[int]]]) -> Iterator[Delivery]:
        arrived: dict[int, list[Any]] = defaultdict(list)
        for index, of_family in answers:
            task, family = tasks[index]
            for number, answer in zip(family, of_family, strict=True):
                arrived[number].append(answer)
                if len(arrived[number]) < task.parts and isinstance(answer, dict):
                    self._forecast.part_done(number, task.parts, sum(fold.seconds for fold in answer.values()))
                    self._report_progress()
                if len(arrived[number]) == task.parts:
                    result = join(self.jobs[number], self.data[number], arrived.pop(number))
                    is_kept = result.status != "skipped"
                    yield (
                        number,
                        result,
                        unlogged.put(self.settings.output, self.keys[number], result) if is_kept else None,
                    )

    def _as_run(self, number: int, result: Result) -> Run:
        job = self.jobs[number]
        dataset = self.data.get(number)
        origin, of_data = (dataset.origin, (*dataset.guesses, *self.loader.doubts[dataset])) if dataset else ("", ())
        warnings = (*of_data, *result.warnings) if result.status == "finished" else ()
        details = (result.metrics, result.costs, result.reason, False, result.lacks_sensor, warnings, result.folds)
        places = (str(Path.cwd()), str(job.plugins.folder) if job.plugins.folder else None)
        extent = dataset.extent if dataset else ""
        descent = (self.loader.public_sets(job) if dataset else (), ancestors_of(job.method()))
        return Run(
            None,
            result.status,
            job.params,
            origin,
            job.protocol().caveat,
            *details,
            extent,
            *places,
            *descent,
            result.steps,
            result.offline,
            self.loader.notes[dataset] if dataset else (),
        )

    def _tags(self, number: int) -> dict[str, str]:
        tags = {
            "harlab.key": self.keys[number],
            "harlab.code": self.jobs[number].code(),
            "harlab.data": self.data[number].fingerprint,
        }
        return tags | {f"version.{name}": version for name, version in self.jobs[number].versions.items()}
