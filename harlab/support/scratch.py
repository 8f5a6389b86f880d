"""Temporary folders that a later command removes, if their process was killed before it could.

The process holds a lock in its folder, which the system gives up when the process dies.
"""

import atexit
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

_LOCK, _MARK = ".harlab.lock", ".harlab.claimed"
_PREFIXES = ("harlab-", "pymp-")  # the second is that of Python's multiprocessing
_held: dict[Path, Any] = {}


def claim(folder: Path) -> None:
    """Say that a temporary folder is of use only while this process lives."""
    from filelock import FileLock

    with suppress(OSError, NotImplementedError):  # a file system without locks
        _held[folder] = FileLock(folder / _LOCK, thread_local=False)
        _held[folder].acquire()
        (folder / _MARK).touch()  # last, so that no folder is taken for abandoned before it is locked


@atexit.register
def _release_all() -> None:
    """Left until Python takes itself apart, older versions of filelock print a traceback."""
    for lock in _held.values():
        lock.release()


@contextmanager
def folder() -> Iterator[Path]:
    """An empty folder for the length of the block."""
    remove_abandoned()
    with tempfile.TemporaryDirectory(prefix=_PREFIXES[0]) as name:
        claim(outer := Path(name))
        try:
            (outer / "files").mkdir()
            yield outer / "files"
        finally:
            (outer / _MARK).unlink(missing_ok=True)
            _held.pop(outer).release()


def remove_abandoned() -> None:
    """Remove the claimed folders whose process is gone."""
    with suppress(OSError):
        for mark in [mark for prefix in _PREFIXES for mark in Path(tempfile.gettempdir()).glob(f"{prefix}*/{_MARK}")]:
            if mark.parent not in _held and not mark.parent.is_symlink() and _is_free(mark.with_name(_LOCK)):
                shutil.rmtree(mark.parent, ignore_errors=True)


def _is_free(lock: Path) -> bool:
    from filelock import FileLock

    with suppress(OSError), FileLock(lock, timeout=0):  # its Timeout is an OSError
        return True
    return False
