"""Dask's side of the pool. Importing it needs the extra."""

import uuid
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from typing import Any

import joblib
from distributed import Client, KilledWorker, LocalCluster, WorkerPlugin

from harlab.errors import HarlabError
from harlab.recording import Dataset

DEATH = KilledWorker
_received: dict[str, Dataset] = {}  # in a worker


class _Delivery(WorkerPlugin):
    """Gives a data set to every worker once, also to a late one. Scattered data would be lost with its workers."""

    def __init__(self, dataset: Dataset) -> None:
        self.dataset, self.name = dataset, f"harlab-{uuid.uuid4().hex}"

    def setup(self, worker: Any) -> None:
        _received[self.name] = self.dataset

    def teardown(self, worker: Any) -> None:
        _received.pop(self.name, None)


def _dataset(name: str) -> Dataset:
    return _received[name]


@contextmanager
def delivered(client: Client, dataset: Dataset) -> Iterator[Callable[[], Dataset]]:
    """A function by which a worker gets the data set."""
    delivery = _Delivery(dataset)
    try:
        client.register_plugin(delivery)
    except Exception as error:
        raise HarlabError(f"The Dask workers cannot take the data. Do they all have this harlab? {error}") from None
    try:
        yield partial(_dataset, delivery.name)
    finally:
        with suppress(OSError):
            client.unregister_worker_plugin(delivery.name)


@contextmanager
def connected(address: str | None, workers: int) -> Iterator[Client]:
    """joblib runs on this cluster meanwhile. Without an address it is a local one."""
    with ExitStack() as stack:
        cluster = address or stack.enter_context(
            LocalCluster(n_workers=workers, threads_per_worker=1, host="127.0.0.1", dashboard_address=None)
        )
        try:
            client = stack.enter_context(Client(cluster, timeout=15))
            client.wait_for_workers(1, timeout=600)
        except (OSError, TimeoutError, ValueError) as error:
            raise HarlabError(f"No Dask scheduler with workers answers at {address}: {error}") from None
        with joblib.parallel_config(backend="dask"):
            yield client
