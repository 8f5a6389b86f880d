"""Timing two things in one run."""

import contextlib
import io
import os
import re
import signal
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from harlab.errors import HarlabError, InputError

FIRST_RELEASE, SECOND_RELEASE = "c6d2976", "a91d6e2"


class Race(NamedTuple):
    work: str
    peer: str
    ours_s: float
    peers_s: float
    agreement: str


def fastest(work: Callable[[], Any], repeats: int = 5) -> tuple[float, Any]:
    """The least of several times, and the result. The first call, which may compile, is among them."""
    times = []
    for _ in range(repeats):
        started = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - started)
    return min(times), result


def in_turns(ours: Callable[[], Any], peers: Callable[[], Any]) -> list[tuple[float, Any]]:
    """`fastest` of each. Short works take turns, or one busy moment of the machine could cover all runs of one."""
    rounds = [(fastest(ours, 3), fastest(peers, 3)) for _ in range(30)]
    return [min(side, key=lambda timed: timed[0]) for side in zip(*rounds, strict=True)]


def require(agrees: object, what: str) -> str:
    if not agrees:
        raise AssertionError(f"The results differ, so the times mean nothing. Expected: {what}.")
    return what


def python(*arguments: str, **environment: str) -> str:
    """What another Python process prints. It does not look for modules in the current folder."""
    done = subprocess.run(
        [sys.executable, "-P", *arguments], capture_output=True, text=True, env=os.environ | environment
    )
    if done.returncode:
        raise HarlabError(done.stderr[-2000:])
    return done.stdout


def warm_up(methods: str) -> None:
    """A tiny run, after which the methods' loops are compiled on the disk. Else the first side would pay for that."""
    with tempfile.TemporaryDirectory() as output:
        tiny = ["dataset=sim_hasc", "dataset.people=2", "dataset.time_scale=0.2"]
        python("-m", "harlab", "run", *tiny, f"method={methods}", f"output={output}")


_MEASURED = """
import re, time, numpy, pandas, harlab, harlab.runner.config.data_source
{prepare}
started = time.perf_counter()
{work}
print(time.perf_counter() - started, re.search(r"VmHWM:\\s+(\\d+)", open("/proc/self/status").read())[1])
"""


def in_own_process(work: str, prepare: str = "", **environment: str) -> tuple[float, float]:
    """Seconds, and the peak memory in GB (on Linux)."""
    seconds, kilobytes = python("-c", _MEASURED.format(prepare=prepare, work=work), **environment).split()
    return float(seconds), int(kilobytes) / 2**20


class Watched(NamedTuple):
    seconds: float
    peak_gb: float
    printed: str


def watched(*arguments: str, killed_when: Callable[[], bool] = lambda: False) -> Watched:
    """A whole harlab command, with the peak memory of all its processes together. That needs Linux."""
    started, peak_gb, command = time.perf_counter(), 0.0, [sys.executable, "-P", "-m", "harlab", *arguments]
    with tempfile.TemporaryFile("w+") as out, tempfile.TemporaryFile("w+") as err:
        process = subprocess.Popen(command, stdout=out, stderr=err, start_new_session=True)
        while process.poll() is None:
            peak_gb = max(peak_gb, _memory_gb(process.pid))
            if killed_when():
                os.killpg(process.pid, signal.SIGKILL)
            with contextlib.suppress(subprocess.TimeoutExpired):
                process.wait(0.25)
        seconds = time.perf_counter() - started
        out.seek(0)
        err.seek(0)
        if process.returncode and not killed_when():
            raise HarlabError(err.read()[-2000:])
        return Watched(seconds, peak_gb, out.read())


def _memory_gb(session: int) -> float:
    """Mapped files count with their pages that are in use. A page that processes share counts once."""
    kilobytes = 0
    for process in Path("/proc").glob("[0-9]*"):
        with contextlib.suppress(OSError):
            if os.getsid(int(process.name)) == session:
                kilobytes += sum(map(int, re.findall(r"^Pss:\s+(\d+)", (process / "smaps_rollup").read_text(), re.M)))
    return kilobytes / 2**20


def unpack_release(commit: str, folder: Path) -> None:
    """From git's history, as pip would lay it out."""
    archive = subprocess.run(["git", "archive", "--format=zip", commit], capture_output=True)
    if archive.returncode:
        raise InputError(f"It needs a checkout with the commit {commit}.")
    zipfile.ZipFile(io.BytesIO(archive.stdout)).extractall(folder)
    for name in ("conf", "experiments"):
        (folder / name).rename(folder / "harlab" / name)
