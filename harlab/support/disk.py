"""Writing files so that a crash or a full disk leaves the old file or the new one, never a part."""

import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from harlab.errors import HarlabError, InputError


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A temporary path that becomes `path` when the block ends well."""
    partial = path.with_name(f".{uuid.uuid4().hex[:12]}.partial{path.suffix}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        yield partial
        partial.replace(path)
    except OSError as error:
        raise HarlabError(f"{path}: cannot write it: {error.strerror or error}.") from error
    finally:
        if partial.exists():
            partial.unlink()


def write(path: Path, content: str | bytes) -> None:
    """Write a whole file. Text is written as UTF-8."""
    with replacing(path) as partial:
        partial.write_bytes(content.encode() if isinstance(content, str) else content)


def refuse_overwrite(paths: list[Path], force: bool) -> None:
    """Raise InputError if a path is a folder or, without `force`, exists."""
    for path in paths:
        if path.is_dir():
            raise InputError(f"{path} is a folder. Name a file.")
        if path.exists() and not force:
            raise InputError(f"{path} exists. Choose another name, or add --force to replace it.")
