"""Hashes of the code behind a run. A stored run is reused only while they stay the same."""

import hashlib
import platform
import re
import sys
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from importlib.machinery import SourceFileLoader
from importlib.metadata import version
from pathlib import Path
from types import CodeType
from typing import Any

import harlab
from harlab.runner.config.instantiate import TARGET, Plugins, hash_files
from harlab.support.moved import current_name

PACKAGE = Path(harlab.__file__).parent
_LIBRARIES = ("harlab", "numpy", "scipy", "scikit-learn", "pandas", "numba")


@cache
def versions(*extras: str) -> dict[str, str]:
    """Python and the libraries that compute, with those of some extras."""
    return {"python": platform.python_version(), **{name: version(name) for name in (*_LIBRARIES, *extras)}}


@cache
def machine() -> str:
    """The system and the kind of processor. Rounding, and so a network's scores, can differ between two."""
    about = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", about.read_text()) if about.exists() else None
    return f"{platform.system()}, {model[1] if model else platform.processor() or platform.machine()}"


def code_digest(config: Mapping[str, Any], plugins: Plugins, starts: Sequence[str], everything: bool = False) -> str:
    """A hash of the code that a config names, and of all that this code or the modules in `starts` can import.

    A user's files count by their bytes. They may import anything, so with them all of harlab counts, as it
    does with `everything`.
    """
    named = {current_name(path).rpartition(".")[0] for path in _targets(dict(config))}
    foreign = {name for name in named if not name.startswith("harlab.")}
    files = [Path(file) for name in foreign if (file := getattr(sys.modules.get(name), "__file__", None))]
    is_a_library = all("site-packages" in file.parts or "dist-packages" in file.parts for file in files)
    ours = _imported_by(frozenset({*(named - foreign), *starts})) if is_a_library and not everything else _all_modules()
    parts = [[name, _module(name)[0]] for name in sorted(ours)]
    return hashlib.sha256(repr([parts, hash_files(files) + plugins.digest if foreign else ""]).encode()).hexdigest()


@cache
def _all_modules() -> dict[str, Path]:
    """Those that can change a run. Commands and reports cannot."""
    idle = ("cli", "reports", "benchmark", "results", "workflows", "conf", "experiments")
    parts = {path: path.relative_to(PACKAGE).with_suffix("").parts for path in PACKAGE.rglob("*.py")}
    return {
        ".".join(("harlab", *steps)).removesuffix(".__init__"): path
        for path, steps in parts.items()
        if steps[0] not in idle
    }


@cache
def _imported_by(starts: frozenset[str]) -> set[str]:
    """Those modules, and all of harlab's that they import, directly or not, at the top or inside a function."""
    found, waiting = set(), list(starts)
    while waiting:
        if (name := waiting.pop()) not in found and name in _all_modules():
            found.add(name)
            waiting += [name.rpartition(".")[0], *_module(name)[1]]
    return found


@cache
def _module(name: str) -> tuple[str, set[str]]:
    """A hash of a module's compiled code, which holds no comment and no line number, and what it may import.

    A YAML file of the same name, which holds a module's table, counts as a part of it.
    """
    table = _all_modules()[name].with_suffix(".yaml")
    digest, names = hashlib.sha256(table.read_bytes() if table.exists() else b""), set[str]()
    waiting: list[Any] = [SourceFileLoader(name, str(_all_modules()[name])).get_code(name)]
    while waiting:
        if isinstance(part := waiting.pop(), CodeType):
            arguments = (part.co_argcount, part.co_kwonlyargcount, part.co_flags, part.co_varnames, part.co_freevars)
            digest.update(
                part.co_code + part.co_exceptiontable + repr((part.co_name, part.co_names, arguments)).encode()
            )
            names.update(part.co_names)
            waiting += part.co_consts
        else:
            digest.update(repr(sorted(map(repr, part)) if isinstance(part, frozenset) else part).encode())
    packages = {used for used in names if used.partition(".")[0] == "harlab"}
    return digest.hexdigest(), packages | {f"{package}.{used}" for package in packages for used in names}


def _targets(value: Any) -> Iterator[str]:
    if isinstance(value, dict) and TARGET in value:
        yield value[TARGET]
    for item in value.values() if isinstance(value, dict) else value if isinstance(value, list) else ():
        yield from _targets(item)
