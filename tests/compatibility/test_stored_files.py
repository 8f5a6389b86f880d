"""What earlier releases stored still opens. Never remake these files to get a test to pass."""

import json
import zipfile
from pathlib import Path

import mlflow
import numpy as np
import pytest
from harlab.runner.jobs import Tracking
from helpers import cli
from packaging.version import Version

import harlab
from harlab.runner.store import Store

with_its_mlflow = pytest.mark.skipif(
    Version(mlflow.__version__) < Version("3.18"), reason="MLflow 3.18 wrote the store, and no earlier one opens it"
)


@pytest.fixture(params=["format-1.zip"])
def expected(request):
    zipfile.ZipFile(Path(__file__).with_name(request.param)).extractall()
    return json.loads(Path("expected.json").read_text())


def test_models_decide_as_they_did(expected):
    probe = harlab.Recording("probe", "a", 25, dict(np.load("probe.npz")))
    decided = {path.stem: harlab.load_model(path).predict(probe).label.tolist() for path in Path().glob("*.harlab")}
    assert decided == {name: labels for name, labels in expected.items() if name != "run"}


@with_its_mlflow
def test_the_store_opens_whole(expected):
    store = Store(Path("results").resolve(), Tracking())
    (run,) = store.finished().values()
    assert {"run_id": run.run_id, "live_f1": run.metrics["live_f1"]} == expected["run"]
    assert len(store.table(run, "per_subject")) == 2
    assert cli("report").status == 0
    assert 'alt="confusion"' in Path("results/reports/report.html").read_text()


@with_its_mlflow
def test_its_runs_are_found_drawn_and_repeated(expected):
    (row,) = harlab.load_results("method=response_time").to_dict("records")
    assert {name: row[name] for name in expected["run"]} == expected["run"]
    run = harlab.load_run(row["run_id"])
    assert all(len(table) for table in (run.confusion, run.per_class, run.responses, run.decisions))
    assert all(run.plot(kind).axes for kind in ("confusion", "timeline", "response", "tradeoff"))
    assert cli("runs", "--best").out.splitlines()[-1].startswith("harlab run dataset=sim_hasc method=response_time")
    again = cli("rerun", row["run_id"], "parallel.n_jobs=1", "--json").json
    assert "code" in again["changed"] and again["metrics"]["live_f1"] == pytest.approx(row["live_f1"])
