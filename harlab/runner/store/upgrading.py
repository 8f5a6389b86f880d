"""Opening an output folder's store after MLflow has changed its tables."""

import sqlite3
import subprocess
import sys
from contextlib import closing
from importlib.metadata import version
from pathlib import Path

from harlab.errors import HarlabError, InputError
from harlab.runner.store.creation import database_uri
from harlab.support import scratch


def is_of_another_mlflow(error: Exception) -> bool:
    """MLflow has one message for a store that is older than itself, and for one that is newer."""
    return "out-of-date database schema" in str(error)


def upgrade(database: Path) -> None:
    """Bring the store to the installed MLflow's tables. That is done on a copy, so a failure changes nothing."""
    with scratch.folder() as folder:
        copy = Path(folder, database.name)
        _copy(database, copy)
        command = [sys.executable, "-m", "mlflow", "db", "upgrade", database_uri(copy)]
        done = subprocess.run(command, capture_output=True, text=True, errors="replace", check=False)
        if "Can't locate revision" in done.stderr:
            raise InputError(
                f"{database} was written by a newer MLflow than your {version('mlflow')}. Upgrade MLflow to open it."
            )
        if done.returncode:
            cause = done.stderr.strip().rpartition("\n")[2]
            raise HarlabError(f"{database} is of an older MLflow, and its upgrade failed: {cause}")
        _copy(copy, database)


def _copy(source: Path, target: Path) -> None:
    """In one transaction, and seen by connections that are already open."""
    with closing(sqlite3.connect(source, timeout=60)) as old, closing(sqlite3.connect(target, timeout=60)) as new:
        old.backup(new)
