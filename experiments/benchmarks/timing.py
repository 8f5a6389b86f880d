"""Timing two things in one run."""

import os
import subprocess
import sys
import time
from collections.abc import Callable
from typing import Any, NamedTuple

from harlab.errors import HarlabError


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


_MEASURED = """
import re, time, numpy, pandas, harlab, harlab.runner.config.data_source
{prepare}
started = time.perf_counter()
{work}
print(time.perf_counter() - started, re.search(r"VmHWM:\\s+(\\d+)", open("/proc/self/status").read())[1])
"""


def in_own_process(work: str, prepare: str = "") -> tuple[float, float]:
    """Seconds, and the peak memory in GB (on Linux)."""
    seconds, kilobytes = python("-c", _MEASURED.format(prepare=prepare, work=work)).split()
    return float(seconds), int(kilobytes) / 2**20
