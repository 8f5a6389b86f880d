"""Settings for the processes that harlab has to itself: the command, and its local workers. It imports little."""

import atexit
import gc
import multiprocessing
import os
import signal
import sys
import threading
import time


def collect_rarely() -> None:
    """The libraries make a million lasting objects. Searching them for garbage slows both start and exit."""
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)


def start_fork_server() -> None:
    """Let one process import the libraries now, beside this one. Workers are then forked from it, and share them.

    It is for the command alone, since such workers import the main script again. Forking is safe only on Linux.
    """
    if sys.platform != "linux":
        return
    from multiprocessing import forkserver

    forkserver.set_forkserver_preload(["harlab.runner.preload"])
    try:
        forkserver.ensure_running()
    except OSError:  # it needs a socket in the temporary folder
        return
    from joblib.externals.loky.backend.context import set_start_method

    set_start_method("forkserver", force=True)


def start_worker(parent: int) -> None:
    """Leave Ctrl-C to the parent, and do not outlive it."""
    import numpy as np
    from joblib.externals.loky import process_executor

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_exit_after, args=(parent,), daemon=True).start()
    collect_rarely()
    np.random.seed()  # or forked workers would draw the same numbers, for a plug-in that takes no seed
    process_executor._MAX_MEMORY_LEAK_SIZE = 2**62  # loky would take the memo for a leak, and restart the worker


def _exit_after(parent: int) -> None:
    starter = multiprocessing.parent_process()
    if starter and starter.sentinel is not None:
        starter.join()
    else:  # loky's own way to start workers leaves no such handle
        while os.getppid() == parent:
            time.sleep(0.5)
    os._exit(1)
