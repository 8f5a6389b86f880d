"""From config nodes to objects, including those in the user's own files."""

import hashlib
import importlib
import inspect
import sys
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from harlab.errors import InputError
from harlab.parameters import checked

TARGET = "_target_"
PACKAGE = Path(__file__).parent.parent

_imported: dict[Path, str] = {}  # each plug-in folder's hash when its modules were imported


def _hash_files(files: list[Path]) -> str:
    digest = hashlib.sha256()
    for path in sorted(files):
        digest.update(path.name.encode() + path.read_bytes())
    return digest.hexdigest()


@dataclass(frozen=True)
class Plugins:
    """The folder of `--config-dir`, whose Python files can be imported by name."""

    folder: Path | None = None

    @property
    def folders(self) -> list[Path]:
        return [self.folder / name for name in (".", "method", "dataset", "protocol")] if self.folder else []

    @property
    def files(self) -> list[Path]:
        return [path for folder in self.folders for path in folder.glob("*.py")]

    @cached_property
    def digest(self) -> str:
        return _hash_files(self.files)

    def activate(self) -> None:
        """Make the files importable. If they were edited since this process imported them, forget the old ones."""
        if self.folder is None or _imported.get(self.folder) == self.digest:
            return
        known = [*self.folders, *(folder for other in _imported for folder in Plugins(other).folders)]
        for name in (path.stem for path in self.files):
            if Path(getattr(sys.modules.get(name), "__file__", None) or "/").parent in known:
                del sys.modules[name]
        sys.path[:0] = [str(folder) for folder in self.folders]
        importlib.invalidate_caches()
        _imported[self.folder] = self.digest


def locate(path: str, key: str) -> Any:
    module, _, name = str(path).rpartition(".")
    try:
        return getattr(importlib.import_module(module), name)
    except Exception as error:  # a plug-in may fail on import in any way
        raise InputError(
            f'{key}: cannot import "{path}" ({type(error).__name__}: {error}). '
            "A file of your own belongs in the folder of --config-dir."
        ) from None


def parameters_of(target: Any) -> dict[str, inspect.Parameter]:
    return dict(inspect.signature(target).parameters)


def arguments(node: Mapping[str, Any], key: str) -> tuple[Any, dict[str, Any]]:
    """A node's target, and its checked arguments."""
    if TARGET not in node:
        raise InputError(f'{key}: its config needs a {TARGET}, such as "my_file.MyClass".')
    target = locate(node[TARGET], f"{key}.{TARGET}")
    values = {name: build(value, f"{key}.{name}") for name, value in node.items() if name != TARGET}
    try:
        inspect.signature(target).bind(**values)
    except TypeError as error:
        raise InputError(f"{key}: {node[TARGET]} {error}. It takes {', '.join(parameters_of(target))}.") from None
    return target, checked(target, values, key)


def build(value: Any, key: str) -> Any:
    """The value, with every node that has a _target_ made into its object."""
    if isinstance(value, list):
        return [build(item, key) for item in value]
    if not isinstance(value, dict):
        return value
    if TARGET not in value:
        return {name: build(item, f"{key}.{name}") for name, item in value.items()}
    target, values = arguments(value, key)
    return target(**values)


def _targets(value: Any) -> Iterator[str]:
    if isinstance(value, dict) and TARGET in value:
        yield value[TARGET]
    for item in value.values() if isinstance(value, dict) else value if isinstance(value, list) else ():
        yield from _targets(item)


@cache
def harlab_digest() -> str:
    """A hash of all of harlab's code that can change a run. Commands and reports cannot."""
    idle = ("cli", "reports", "conf", "experiments")
    return _hash_files([path for path in PACKAGE.rglob("*.py") if path.relative_to(PACKAGE).parts[0] not in idle])


def code_digest(config: Mapping[str, Any], plugins: Plugins) -> str:
    """A hash of harlab, and of the files outside it that a config names."""
    modules = {path.rpartition(".")[0] for path in _targets(dict(config)) if not path.startswith("harlab.")}
    files = {getattr(sys.modules.get(name), "__file__", None) for name in modules}
    foreign = _hash_files([Path(file) for file in files if file]) + plugins.digest if modules else ""
    return hashlib.sha256((harlab_digest() + foreign).encode()).hexdigest()
