"""Making an output folder's store, and telling its format."""

import json
from pathlib import Path
from urllib.parse import quote

from harlab.errors import InputError
from harlab.runner.config.settings import Tracking
from harlab.support import disk

FORMAT = 1


def database_uri(path: Path) -> str:
    """The tracking URI of a SQLite file. SQLAlchemy 2.1 decodes "%20" and the like in it, and 2.0 does not."""
    from sqlalchemy import make_url

    for written in (path.as_posix(), quote(path.as_posix(), safe="/:")):
        if make_url(uri := f"sqlite:///{written}").database == path.as_posix():
            return uri
    raise InputError(f'{path.parent}: SQLAlchemy before 2.1 takes no "?" in a path. Upgrade it, or set output=….')


def is_new(output: Path, tracking: Tracking) -> bool:
    """Whether the store is the output folder's own, and has yet to be made."""
    return tracking.uri is None and not (output / "mlflow.db").exists()


def mark_format(output: Path) -> None:
    """Note the format in a new folder, and refuse a folder of a later one."""
    marker = output / "format.json"
    if not marker.exists():
        disk.write(marker, json.dumps({"format": FORMAT}) + "\n")
    elif json.loads(marker.read_text())["format"] > FORMAT:
        raise InputError(f"{output} was written by a newer harlab. Upgrade harlab to open it.")


def create_database(output: Path) -> None:
    """It gets its name last, since a crash must not leave half a schema."""
    from mlflow.store.tracking.sqlalchemy_store import SqlAlchemyStore

    for abandoned in output.glob(".*.partial.db*"):
        abandoned.unlink()
    with disk.replacing(output / "mlflow.db") as partial:
        SqlAlchemyStore(database_uri(partial), (output / "artifacts").as_uri()).engine.dispose()
