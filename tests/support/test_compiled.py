"""Kernels run although numba's cache is unusable."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from helpers import write

KERNEL = """
from harlab.support.compiled import kernel

@kernel()
def twice(x):
    return 2 * x

print(twice(21), sum(twice.stats.cache_hits.values()))
"""


def answer_and_cache_hits(prepare="", **environment):
    environment = os.environ | {"NUMBA_CACHE_DIR": "kernels", "PYTHONDONTWRITEBYTECODE": "1"} | environment
    done = subprocess.run([sys.executable, "-c", f"{prepare}\nimport mine"], capture_output=True, env=environment)
    assert done.returncode == 0, done.stderr
    return tuple(map(int, done.stdout.split()))


@pytest.fixture(autouse=True)
def mine(in_an_empty_folder):
    write("mine.py", KERNEL)


@pytest.mark.slow
def test_an_entry_that_was_cut_short_is_made_again():
    assert answer_and_cache_hits() == (42, 0)
    for path in Path("kernels").rglob("*.nb?"):
        path.write_bytes(path.read_bytes()[:100])
    assert [answer_and_cache_hits() for _ in range(2)] == [(42, 0), (42, 1)]


@pytest.mark.skipif(os.name != "posix", reason="it needs a limit on the size of files")
def test_no_room_for_the_cache():
    assert answer_and_cache_hits("import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (50, 50))") == (42, 0)


def test_no_folder_for_the_cache():
    blocked = str(write("__pycache__", "a file, where every folder would have to be").resolve())
    assert answer_and_cache_hits(NUMBA_CACHE_DIR=blocked, HOME=blocked, XDG_CACHE_HOME=blocked) == (42, 0)


def test_a_numba_without_the_class_that_the_cache_builds_on():
    without = "import numba; numba.njit(lambda: 0)(); del numba.core.caching.FunctionCache"
    assert answer_and_cache_hits(without) == (42, 0) and not list(Path("kernels").rglob("*.nbi"))
