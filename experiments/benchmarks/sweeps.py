"""Whole commands, on the real recordings."""

import json
import tempfile
from collections.abc import Iterator
from pathlib import Path

from harlab.experiments.benchmarks.timing import Race, fastest, python, require, warm_up

from harlab.datasets.public.catalogue import locate

_HUNDRED = [
    "dataset=hasc",
    "method=response_time",
    "method.filter_count=4,6,8,10,12",
    "method.threshold=0.02,0.03,0.04,0.06,0.08",
    "method.hold_off_s=0.32,0.64,1.28,2.56",
]


def _harlab(overrides: list[str], workers: int, output: str = "") -> tuple[float, list[float]]:
    """Its seconds and its scores. Without an `output` folder, in an empty one."""
    with tempfile.TemporaryDirectory() as empty:
        words = [*overrides, f"output={output or empty}", f"parallel.n_jobs={workers}", "--json"]
        seconds, out = fastest(lambda: python("-m", "harlab", "run", *words), 1)
    return seconds, sorted(run["metrics"]["live_f1"] for run in json.loads(out))


def sweep() -> Iterator[Race]:
    from mlflow import MlflowClient

    locate("hasc")
    warm_up("response_time")
    with tempfile.TemporaryDirectory() as output:
        (before_s, ours), (stored_s, stored) = (_harlab(_HUNDRED, 2, output) for _ in range(2))
    with tempfile.TemporaryDirectory() as folder:
        client = MlflowClient(uri := f"sqlite:///{folder}/mlflow.db")  # made beforehand, or the workers would race
        experiment = client.create_experiment("peer", Path(folder).as_uri())
        launch = [
            "-m",
            "hydra/launcher=joblib",
            "hydra.launcher.n_jobs=2",
            f"hydra.sweep.dir={folder}/hydra",
            *_HUNDRED,
        ]
        script = str(Path(__file__).with_name("plain_hydra.py"))
        peers_s, _ = fastest(lambda: python(script, *launch, MLFLOW_TRACKING_URI=uri, PEER_EXPERIMENT=experiment), 1)
        theirs = sorted(run.data.metrics["live_f1"] for run in client.search_runs([experiment]))
    after_s, _ = _harlab(_HUNDRED, 2)  # on both sides of the peer's long run, since a machine's speed drifts
    yield Race(
        "100 response_time configs on HASC",
        "Hydra multirun, joblib, MLflow",
        (before_s + after_s) / 2,
        peers_s,
        require(ours == theirs, "equal scores"),
    )
    yield Race(
        "The same sweep, all stored", "its first run", stored_s, before_s, require(stored == ours, "equal scores")
    )


def smoothings() -> Iterator[Race]:
    locate("hasc")
    warm_up("causal_net")
    network = ["dataset=hasc", "method=causal_net", "smoothing=hysteresis"]
    values = ",".join(str(k / 4) for k in range(1, 21))
    (many_s, many), (one_s, one) = (_harlab([*network, f"smoothing.steadiness={given}"], 2) for given in (values, 1))
    checked = require(one[0] in many and len(set(many)) > 15, "the one's score is among them")
    yield Race("20 smoothing settings of causal_net on HASC", "one setting", many_s, one_s, checked)


def workers() -> Iterator[Race]:
    locate("hapt")
    warm_up("random_forest")
    forests = ["dataset=hapt", "method=random_forest"]
    for work, overrides in (
        ("8 random_forest configs on HAPT, 2 workers", [*forests, "protocol.folds=4", "seed=range(8)"]),
        ("30 folds of one such config, 2 workers", forests),
    ):
        (two_s, two), (one_s, timings) = (_harlab(overrides, count) for count in (2, 1))
        yield Race(work, "1 worker", two_s, one_s, require(timings == two, "equal scores"))
