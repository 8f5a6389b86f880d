"""Running tasks through joblib, on local processes or on Dask."""

import os
import signal
import threading
import time
import warnings
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager, suppress
from typing import Any

import joblib
from joblib.externals.loky import process_executor
from joblib.externals.loky.process_executor import BrokenProcessPool
from threadpoolctl import threadpool_limits

from harlab.errors import HarlabError, InputError
from harlab.runner.jobs import Parallel
from harlab.runner.work import Result, Task, perform

_DIED = "Its worker process died: it crashed, was killed, or ran out of memory."
_watching = False


def _work(number: int, task: Task, parent: int | None) -> tuple[int, Any]:
    """One thread a task: the cores are not oversubscribed, and scores do not depend on the number of workers."""
    if parent not in (None, os.getpid()):
        _follow(parent)
    with threadpool_limits(1):
        return number, perform(task)


def _follow(parent: int | None) -> None:
    """Leave Ctrl-C to the parent, and do not outlive it."""
    global _watching

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    if not _watching and os.getppid() == parent:
        _watching = True
        process_executor._MAX_MEMORY_LEAK_SIZE = 2**62  # loky would take the memo for a leak, and restart the worker
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        threading.Thread(target=watch, daemon=True).start()


class Pool:
    def __init__(self, workers: int, remote: bool, deaths: tuple[type[BaseException], ...]) -> None:
        self.workers, self.remote, self.deaths = workers, remote, deaths

    def run(self, tasks: Sequence[Task]) -> Iterator[tuple[int, Any]]:
        """Each task's number and result, as they finish.

        A worker's death does not say which task caused it. So the tasks that may have been running
        are tried alone, and only one that kills a worker then is failed.
        """
        waiting = dict(enumerate(tasks))
        while waiting:
            try:
                yield from self._attempt(waiting, list(waiting))
            except self.deaths:
                for number in list(waiting)[: 2 * self.workers]:
                    try:
                        yield from self._attempt(waiting, [number])
                    except self.deaths:
                        del waiting[number]
                        yield number, Result("failed", reason=_DIED)

    def _attempt(self, waiting: dict[int, Task], numbers: list[int]) -> Iterator[tuple[int, Any]]:
        parent = None if self.remote else os.getpid()
        calls = [joblib.delayed(_work)(number, waiting[number], parent) for number in numbers]
        workers = max(2, self.workers) if self.remote else self.workers
        parallel = joblib.Parallel(workers, return_as="generator_unordered", batch_size=1, max_nbytes=None)
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", ".*tasks .*(cancelled|not used)")
            with closing(parallel(calls)) as results:
                for number, result in results:
                    del waiting[number]
                    yield number, result


@contextmanager
def warming_up(parallel: Parallel, wanted: bool) -> Iterator[None]:
    """Start the local workers meanwhile: they import their libraries while this process imports MLflow."""
    workers = joblib.effective_n_jobs(parallel.n_jobs)
    if not wanted or parallel.backend != "joblib" or workers == 1:
        yield
        return
    started = joblib.Parallel(workers, return_as="generator", batch_size=1, max_nbytes=None)
    calls = started(joblib.delayed(_follow)(os.getpid()) for _ in range(workers))
    try:
        yield
    finally:
        with suppress(BrokenProcessPool):
            list(calls)


@contextmanager
def open_pool(parallel: Parallel) -> Iterator[Pool]:
    workers = joblib.effective_n_jobs(parallel.n_jobs)
    if parallel.backend == "joblib":
        yield Pool(workers, False, (BrokenProcessPool,))
        return
    try:
        from distributed import Client, KilledWorker, LocalCluster
    except ImportError:
        raise InputError('parallel=dask needs Dask. Install the extra: pip install ".[dask]".') from None
    with ExitStack() as stack:
        cluster = parallel.address or stack.enter_context(
            LocalCluster(n_workers=workers, threads_per_worker=1, host="127.0.0.1", dashboard_address=None)
        )
        try:
            client = stack.enter_context(Client(cluster, timeout=15))
            client.wait_for_workers(1, timeout=600)
        except (OSError, TimeoutError, ValueError) as error:
            raise HarlabError(f"No Dask scheduler with workers answers at {parallel.address}: {error}") from None
        stack.enter_context(joblib.parallel_config(backend="dask"))
        yield Pool(sum(client.nthreads().values()), True, (KilledWorker,))
