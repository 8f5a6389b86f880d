"""Keeping a second core busy, in order and in bounded memory."""

from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from itertools import repeat, takewhile
from typing import Any, TypeVar

T = TypeVar("T")
_END: Any = object()


def side_by_side(work: Callable[[Any], T], items: Iterable[Any], threads: int, waiting: int) -> Iterator[T]:
    """Like an executor's `map`, but with at most so many results `waiting` to be taken."""
    pool = ThreadPoolExecutor(threads)
    started: deque[Future[T]] = deque()
    try:
        for item in items:
            started.append(pool.submit(work, item))
            if len(started) > waiting:
                yield started.popleft().result()
        yield from (future.result() for future in started)
    finally:
        pool.shutdown(cancel_futures=True)


def ahead(items: Iterator[T], waiting: int) -> Generator[T, None, None]:
    """The same items, made by another thread while the caller works on earlier ones."""
    made = side_by_side(lambda source: next(source, _END), repeat(items), 1, waiting)
    yield from takewhile(lambda item: item is not _END, made)
