"""Running tasks through joblib, on local processes or on Dask."""

import os
import sys
import warnings
from collections.abc import Generator, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import lru_cache
from typing import Any

import joblib
from joblib.externals.loky.process_executor import BrokenProcessPool
from threadpoolctl import ThreadpoolController

from harlab.errors import HarlabError, InputError
from harlab.runner.jobs import Parallel
from harlab.runner.process import start_worker
from harlab.runner.work import Result, Task, perform

Answers = Iterator[tuple[int, Any]]
_DIED = "Its worker process died: it crashed, was killed, or ran out of memory."


@lru_cache(maxsize=1)
def _thread_pools(modules: int) -> ThreadpoolController:
    """Finding them takes milliseconds, and only an import can add one."""
    return ThreadpoolController()


def _work(number: int, task: Task) -> tuple[int, Any]:
    """One thread a task: the cores are not oversubscribed, and scores do not depend on the number of workers."""
    with _thread_pools(len(sys.modules)).limit(limits=1):
        return number, perform(task)


class Pool:
    def __init__(self, workers: int, remote: bool, death: type[BaseException], stack: ExitStack) -> None:
        self.workers, self.remote, self._death, self._stack = workers, remote, death, stack

    def run(self, tasks: Sequence[Task]) -> Answers:
        """Start the tasks now. The iterator gives each one's number and result, as they finish."""
        waiting = dict(enumerate(tasks))
        return self._collect(waiting, self._start(waiting))

    def _collect(self, waiting: dict[int, Task], started: Answers) -> Answers:
        """A worker's death does not say which task caused it. So the tasks that may have been running
        are tried alone, and only one that kills a worker then is failed."""
        while waiting:
            try:
                for number, result in started:
                    del waiting[number]
                    yield number, result
            except self._death:
                for number in list(waiting)[: 2 * self.workers]:
                    yield number, self._alone(waiting.pop(number))
                started = self._start(waiting)

    def _alone(self, task: Task) -> Any:
        try:
            ((_, result),) = self._start({0: task})
        except self._death:
            return Result("failed", reason=_DIED)
        return result

    def _start(self, tasks: dict[int, Task]) -> Answers:
        options: dict[str, Any] = {"return_as": "generator_unordered", "batch_size": 1, "max_nbytes": None}
        if self.remote:  # with one job, joblib would compute here
            parallel = joblib.Parallel(max(2, self.workers), **options)
        else:
            parallel = joblib.Parallel(self.workers, initializer=start_worker, initargs=(os.getpid(),), **options)
        try:
            answers = parallel([joblib.delayed(_work)(number, task) for number, task in tasks.items()])
        except self._death as death:  # before the last of the first tasks was handed out
            return _raising(death)
        self._stack.callback(_cancel, answers)
        return answers


def _raising(error: BaseException) -> Answers:
    yield from ()
    raise error


def _cancel(answers: Generator[Any, None, None]) -> None:
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*tasks .*(cancelled|not used)")
        answers.close()


@contextmanager
def open_pool(parallel: Parallel) -> Iterator[Pool]:
    """Tasks that are left when the block ends are cancelled."""
    workers = joblib.effective_n_jobs(parallel.n_jobs)
    with ExitStack() as stack:
        if parallel.backend == "joblib":
            yield Pool(workers, False, BrokenProcessPool, stack)
        else:
            yield _dask_pool(parallel.address, workers, stack)


def _dask_pool(address: str | None, workers: int, stack: ExitStack) -> Pool:
    try:
        from distributed import Client, KilledWorker, LocalCluster
    except ImportError:
        raise InputError('parallel=dask needs Dask. Install the extra: pip install ".[dask]".') from None
    cluster = address or stack.enter_context(
        LocalCluster(n_workers=workers, threads_per_worker=1, host="127.0.0.1", dashboard_address=None)
    )
    try:
        client = stack.enter_context(Client(cluster, timeout=15))
        client.wait_for_workers(1, timeout=600)
    except (OSError, TimeoutError, ValueError) as error:
        raise HarlabError(f"No Dask scheduler with workers answers at {address}: {error}") from None
    stack.enter_context(joblib.parallel_config(backend="dask"))
    return Pool(sum(client.nthreads().values()), True, KilledWorker, stack)
