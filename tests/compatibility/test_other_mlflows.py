"""An output folder outlives the version of MLflow that wrote it."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from alembic import command
from helpers import SMALL, cli
from mlflow.store.db.utils import _get_alembic_config

pytestmark = pytest.mark.slow
DATABASE = Path("results/mlflow.db")
RUN = ["run", *SMALL, "method=majority", "parallel.n_jobs=1", "--json"]


def execute(statement):
    with closing(sqlite3.connect(DATABASE)) as database, database:
        return database.execute(statement).fetchall()


def everything():
    with closing(sqlite3.connect(DATABASE)) as database:
        return list(database.iterdump())


@pytest.fixture
def stored():
    """A run in a store that this process has not opened, since MLflow checks each path once."""
    (run,) = cli(*RUN, "output=earlier").json
    shutil.copytree("earlier", "results")
    return run


def test_the_store_of_an_older_mlflow_is_upgraded_with_its_runs(stored):
    latest = execute("SELECT * FROM alembic_version")
    command.downgrade(_get_alembic_config(f"sqlite:///{DATABASE.resolve()}"), "-1")
    assert execute("SELECT * FROM alembic_version") != latest
    (again,) = cli(*RUN).json
    assert (again["cached"], again["run_id"], again["metrics"]) == (True, stored["run_id"], stored["metrics"])
    assert execute("SELECT * FROM alembic_version") == latest


def test_the_store_of_a_newer_mlflow_is_refused_and_left_as_it_is(stored):
    execute("UPDATE alembic_version SET version_num = 'yet_to_come'")
    before, done = everything(), cli(*RUN)
    assert done.status == 2 and "written by a newer MLflow" in done.err
    assert everything() == before


def test_an_upgrade_that_fails_leaves_the_store_as_it_is(stored):
    execute("UPDATE alembic_version SET version_num = '451aebb31d03'")  # MLflow's first, so its steps cannot apply
    before, done = everything(), cli(*RUN)
    assert done.status and "its upgrade failed" in done.err
    assert everything() == before
