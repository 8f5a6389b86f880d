"""The MLflow store: a parent run per sweep, and a child run per config. Only the parent process uses it."""

import json
import logging
import os
import re
import shutil
import sqlite3
import tempfile
import time
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from urllib.parse import quote, urlparse

import pandas as pd
from filelock import FileLock, Timeout

from harlab import disk, tables
from harlab.errors import HarlabError, InputError
from harlab.runner.jobs import Tracking

FORMAT = 1
MAX_VALUE = 6000  # MLflow's limit; config.yaml has the whole value
_ENVIRONMENT = {
    "MLFLOW_HTTP_REQUEST_MAX_RETRIES": "2",
    "MLFLOW_HTTP_REQUEST_BACKOFF_FACTOR": "1",
    "MLFLOW_ENABLE_ARTIFACTS_PROGRESS_BAR": "false",
    "MLFLOW_SUPPRESS_PRINTING_URL_TO_STDOUT": "true",
}


class StoreError(HarlabError):
    """The store cannot be reached or written."""


@dataclass(frozen=True)
class Run:
    """One config's run. A skipped run has no id, since nothing was computed."""

    run_id: str | None
    status: str
    params: Mapping[str, Any]
    origin: str
    caveat: str = ""
    metrics: Mapping[str, float] = field(default_factory=dict)
    costs: Mapping[str, float] = field(default_factory=dict)
    reason: str = ""
    cached: bool = False
    lacks_sensor: bool = False


class Store:
    def __init__(self, output: Path, tracking: Tracking, create: bool = True) -> None:
        for name, value in _ENVIRONMENT.items():
            os.environ.setdefault(name, value)
        self.output, self.embedded = output, tracking.uri is None
        self._tables: dict[tuple[str | None, str], pd.DataFrame] = {}
        self._keys: set[str] = set()  # those in the store, up to this row of its tags
        self._last_row = 0
        self.uri = tracking.uri or f"sqlite:///{quote((output / 'mlflow.db').as_posix(), safe='/:')}"
        if not create and self.is_new(output, tracking):
            raise InputError(f'{output} holds no results. Start with "harlab run", or name the folder with output=….')
        with self._using():
            from mlflow import MlflowClient

            for name in ("mlflow", "alembic", "urllib3"):  # they would print tracebacks of what _using reports
                logging.getLogger(name).setLevel(logging.CRITICAL)
            self._check_format()
            if self.is_new(output, tracking):
                for abandoned in output.glob(".*.partial.db*"):
                    abandoned.unlink()
                with disk.replacing(output / "mlflow.db") as partial:  # a crash must not leave half a schema
                    _create_schema(partial)
            self.client = MlflowClient(self.uri)
            if self.embedded:
                self._follow_move()
            experiment = self._experiment(tracking.experiment)
            self.experiment_id = experiment.experiment_id
            self._local_files = self.embedded and experiment.artifact_location == (output / "artifacts").as_uri()

    @staticmethod
    def is_new(output: Path, tracking: Tracking) -> bool:
        return tracking.uri is None and not (output / "mlflow.db").exists()

    @contextmanager
    def _using(self) -> Iterator[None]:
        """One process at a time, and a plain message for whatever MLflow, SQLite or the network raise."""
        try:
            (self.output / "locks").mkdir(parents=True, exist_ok=True)
            with FileLock(self.output / "locks" / "store.lock", is_singleton=True):
                yield
        except HarlabError:
            raise
        except Exception as error:
            cause = str(error).strip().splitlines()[0][:300] if str(error).strip() else type(error).__name__
            place = self.output / "mlflow.db" if self.embedded else re.sub(r"//[^/@]*@", "//", self.uri)
            raise StoreError(f"Cannot use the MLflow store at {place}: {cause}") from error

    def _check_format(self) -> None:
        marker = self.output / "format.json"
        if not marker.exists():
            disk.write(marker, json.dumps({"format": FORMAT}) + "\n")
        elif json.loads(marker.read_text())["format"] > FORMAT:
            raise InputError(f"{self.output} was written by a newer harlab. Upgrade harlab to open it.")

    def _database(self) -> closing[sqlite3.Connection]:
        return closing(sqlite3.connect(self.output / "mlflow.db", timeout=60))

    def _follow_move(self) -> None:
        """MLflow stores absolute paths to artifacts. Point them here if the folder was moved or copied.

        So too for an experiment without runs that MLflow made itself, such as "Default".
        """
        here = (self.output / "artifacts").as_uri()
        query = (
            "SELECT experiment_id, artifact_location FROM experiments "
            "WHERE artifact_location LIKE '%/artifacts' OR experiment_id NOT IN (SELECT experiment_id FROM runs)"
        )
        with self._database() as database, database:
            for experiment, old in database.execute(query).fetchall():
                if old != here:
                    database.execute(
                        "UPDATE experiments SET artifact_location = ? WHERE experiment_id = ?", (here, experiment)
                    )
                    database.execute(
                        "UPDATE runs SET artifact_uri = ? || substr(artifact_uri, ?) WHERE experiment_id = ?",
                        (here, len(old) + 1, experiment),
                    )

    def _experiment(self, name: str) -> Any:
        found = self.client.get_experiment_by_name(name)
        if found is None:
            served = urlparse(self.uri).scheme in ("http", "https") or self.uri.startswith("databricks")
            location = None if served else (self.output / "artifacts").as_uri()
            return self.client.get_experiment(self.client.create_experiment(name, location))
        if found.lifecycle_stage != "active":
            raise InputError(f'The MLflow experiment "{name}" was deleted. Restore it, or set tracking.experiment=….')
        return found

    def _search(self, *conditions: str) -> list[Any]:
        found, token = [], None
        while True:
            page = self.client.search_runs(
                [self.experiment_id], " and ".join(conditions), max_results=2000, page_token=token
            )
            found += page
            if not (token := page.token):
                return found

    def finished(self, **tags: str) -> dict[str, Run]:
        """The finished runs with these tags, by key, the newest first."""
        conditions = [f"tags.`harlab.{name}` = '{value}'" for name, value in tags.items()]
        with self._using():
            found = self._search("attributes.status = 'FINISHED'", "tags.`harlab.kind` = 'run'", *conditions)
        return {run.data.tags["harlab.key"]: _as_run(run) for run in found}

    def sweeps(self) -> list[tuple[str, list[str]]]:
        """Each ended sweep's command and the ids of its runs, cached ones included. The newest come first."""
        with self._using():
            parents = self._search("tags.`harlab.kind` = 'sweep'", "attributes.status != 'RUNNING'")
        found = []
        for parent in parents:
            if len(summary := self.table(Run(parent.info.run_id, "", {}, ""), "summary")):
                found.append((parent.data.tags["harlab.command"], summary.run_id.dropna().astype(str).tolist()))
        return found

    @contextmanager
    def sweep(self, name: str) -> Iterator[str]:
        """A parent run. Its lock is held meanwhile, which tells others that the sweep is alive."""
        with self._using():
            tags = {"harlab.kind": "sweep", "harlab.format": str(FORMAT), "harlab.command": name[:MAX_VALUE]}
            token = f"{time.time_ns():x}{os.getpid():x}"
            lock = FileLock(self.output / "locks" / f"{token}.lock")
            lock.acquire()
            run_id = self.client.create_run(
                self.experiment_id, tags=tags | {"harlab.lock": token}, run_name=name[:200]
            ).info.run_id
        try:
            yield run_id
        finally:
            lock.release()
            (self.output / "locks" / f"{token}.lock").touch()  # some versions of filelock delete it
            with suppress(StoreError):  # then the next sweep closes it
                self.close_abandoned()

    def conclude(self, parent: str, summary: pd.DataFrame, failed: bool) -> None:
        with self._using():
            self.client.log_text(parent, tables.to_csv(summary), "summary.csv")
            self.client.set_terminated(parent, "FAILED" if failed else "FINISHED")

    def close_abandoned(self) -> None:
        """End what dead sweeps from this folder left running, and drop their half-logged runs."""
        with self._using():
            for path in set((self.output / "locks").glob("*.lock")) - {self.output / "locks" / "store.lock"}:
                try:
                    with FileLock(path, timeout=0):
                        self._close_sweep(path.stem)
                except Timeout:  # it is alive
                    continue
                path.unlink(missing_ok=True)

    def _close_sweep(self, token: str) -> None:
        running = "attributes.status = 'RUNNING'"
        for parent in self._search(f"tags.`harlab.lock` = '{token}'", running):
            for child in self._search(f"tags.`mlflow.parentRunId` = '{parent.info.run_id}'", running):
                self.client.set_terminated(child.info.run_id, "KILLED")
                self.client.delete_run(child.info.run_id)
            self.client.set_terminated(parent.info.run_id, "KILLED")

    def log(self, run: Run, name: str, parent: str, tags: Mapping[str, str], artifacts: Path) -> str:
        """Log a run and give its id. A finished twin is kept instead, and a failed one is replaced."""
        from mlflow.entities import Metric, Param

        tags = {
            **tags,
            "harlab.kind": "run",
            "harlab.format": str(FORMAT),
            "harlab.origin": run.origin,
            "harlab.caveat": run.caveat,
            "harlab.reason": run.reason[:MAX_VALUE],
            "mlflow.parentRunId": parent,
        }
        now = int(1000 * time.time())
        values = {**run.metrics, **{f"cost.{key}": value for key, value in run.costs.items()}}
        params = {_safe_key(key): _as_text(value)[:MAX_VALUE] for key, value in run.params.items()}
        with self._using():
            for twin in self._twins(tags["harlab.key"]):
                if twin.info.status == "FINISHED":
                    return twin.info.run_id
                if twin.info.status == "FAILED":
                    self.client.delete_run(twin.info.run_id)
            run_id = self.client.create_run(self.experiment_id, tags=tags, run_name=name[:200]).info.run_id
            metrics = [Metric(_safe_key(key), value, now, 0) for key, value in values.items()]
            self.client.log_batch(run_id, metrics, [Param(*pair) for pair in params.items()], synchronous=True)
            if self._local_files:  # MLflow would first read the whole run back
                shutil.copytree(artifacts, self._artifacts_of(run_id), copy_function=shutil.copyfile)
            else:
                self.client.log_artifacts(run_id, str(artifacts))
            self.client.set_terminated(run_id, run.status.upper())
        return run_id

    def _twins(self, key: str) -> list[Any]:
        """MLflow's search reads every tag in the store. In our own file, the tags since the last look are enough."""
        if self.embedded:
            with self._database() as database:
                query = "SELECT rowid, value FROM tags WHERE rowid > ? AND +key = 'harlab.key' ORDER BY rowid"
                for row, found in database.execute(query, (self._last_row,)):
                    self._last_row = row
                    self._keys.add(found)
            if key not in self._keys:
                return []
        return self._search(f"tags.`harlab.key` = '{key}'")

    def _artifacts_of(self, run_id: str | None) -> Path:
        return self.output / "artifacts" / str(run_id) / "artifacts"

    def read(self, run: Run, name: str) -> bytes | None:
        """An artifact of a run, or None if it has none of that name."""
        with self._using(), tempfile.TemporaryDirectory() as folder:
            if self._local_files:
                path = self._artifacts_of(run.run_id) / name
                return path.read_bytes() if path.exists() else None
            beside = self.client.list_artifacts(run.run_id, name.rpartition("/")[0] or None)
            if name not in [file.path for file in beside]:
                return None
            return Path(self.client.download_artifacts(run.run_id, name, folder)).read_bytes()

    def table(self, run: Run, name: str) -> pd.DataFrame:
        """A CSV artifact. Empty if the run has none of that name."""
        if (run.run_id, name) not in self._tables:
            data = self.read(run, f"{name}.csv")
            self._tables[run.run_id, name] = tables.from_csv(data) if data else pd.DataFrame()
        return self._tables[run.run_id, name]


def _create_schema(path: Path) -> None:
    from mlflow.store.tracking.sqlalchemy_store import SqlAlchemyStore

    store = SqlAlchemyStore(f"sqlite:///{quote(path.as_posix(), safe='/:')}", (path.parent / "artifacts").as_uri())
    store.engine.dispose()


def _safe_key(key: str) -> str:
    """One key with a sign that MLflow does not take would lose the whole batch."""
    return re.sub(r"[^\w\- .]|\.(?=\.)", lambda sign: f"_{ord(sign.group()):x}_", key)[:250]


def _as_text(value: Any) -> str:
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False, default=str)


def _from_text(text: str) -> Any:
    try:
        return json.loads(text)
    except ValueError:
        return text


def _as_run(found: Any) -> Run:
    tags, values = found.data.tags, dict(sorted(found.data.metrics.items()))
    return Run(
        found.info.run_id,
        "finished",
        {key: _from_text(text) for key, text in found.data.params.items()},
        tags["harlab.origin"],
        tags["harlab.caveat"],
        {key: value for key, value in values.items() if not key.startswith("cost.")},
        {key.removeprefix("cost."): value for key, value in values.items() if key.startswith("cost.")},
        cached=True,
    )
