"""Compiling loops with numba. Its cache saves time, and so must never be the reason for a failure."""

from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pickle import UnpicklingError
from typing import Any

from numba import njit


@cache
def _tolerant_cache() -> type:
    """numba has no public way to go on after its cache has failed."""
    from numba.core.caching import FunctionCache

    class TolerantCache(FunctionCache):
        def load_overload(self, *arguments: Any) -> Any:
            try:
                return super().load_overload(*arguments)
            except (EOFError, UnpicklingError, OSError):  # cut short
                with suppress(OSError):
                    self.flush()
                return None

        def save_overload(self, *arguments: Any) -> None:
            with suppress(EOFError, UnpicklingError, OSError):  # the disk or the quota is full
                super().save_overload(*arguments)

    return TolerantCache


def kernel(**options: Any) -> Callable[[Callable[..., Any]], Any]:
    """`numba.njit(cache=True, nogil=True, …)`, which also works where the cache is damaged or cannot be written."""

    def decorate(function: Callable[..., Any]) -> Any:
        dispatcher = njit(nogil=True, **options)(function)
        # If no folder can be written, or numba's insides have changed, each process compiles for itself.
        with suppress(RuntimeError, ImportError, AttributeError, TypeError):
            dispatcher._cache = _tolerant_cache()(function)
        return dispatcher

    return decorate
