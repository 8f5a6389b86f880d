"""harlab composes what Hydra itself composes, or refuses and says what to write instead."""

import os
from dataclasses import fields
from pathlib import Path

import pytest
from helpers import ROOT, cli, spawned, write
from hydra import compose, initialize_config_dir
from omegaconf import OmegaConf

from harlab.datasets.selection import Selection
from harlab.runner.config.plan import plan

FOLDER = "o'neil's configs (1)"
MINE = {
    "method/lab/slow.yaml": "defaults:\n  - /method/sliding_window@_here_\n  - _self_\nwindow_s: 8\n",
    "method/inline.yaml": "defaults: [sliding_window, _self_]\nclassifier: {_target_: sklearn.svm.SVC, C: 2}\n",
    "method/grouped.yaml": "_target_: harlab.methods.sliding_window.SlidingWindow\n"
    "defaults:\n  - /classifier@classifier: knn\n",
    "method/window/long.yaml": "# @package method\nwindow_s: 6\n",
    "experiment/paper/one.yaml": "# @package _global_\ndefaults:\n  - override /method: ameva\nseed: 3\n",
    "pace/quick.yaml": "# @package _global_\nmethod: {shift_s: 0.2}\n",
    "main.yaml": "defaults:\n  - config\n  - override method: kinematic\n  - _self_\nseed: 7\nmethod: {window_s: 3}\n",
}


@pytest.fixture(autouse=True)
def own_configs(in_an_empty_folder):
    for name, text in MINE.items():
        write(f"{FOLDER}/{name}", text)


def by_hydra(overrides, name="config"):
    """With the two things that harlab adds: a named classifier's node, and the keys that select from any data set."""
    first, second = (Path(FOLDER).resolve(), ROOT / "conf")[:: -1 if name == "config" else 1]
    with initialize_config_dir(str(first), version_base="1.3"):
        config = OmegaConf.to_container(compose(name, [*overrides, f'hydra.searchpath=["{second}"]']), resolve=True)
    if isinstance(named := config["method"].get("classifier"), str):
        config["method"]["classifier"] = OmegaConf.to_container(OmegaConf.load(ROOT / f"conf/classifier/{named}.yaml"))
    config["dataset"] = {field.name: field.default for field in fields(Selection)} | config["dataset"]
    del config["search"]
    config["parallel"].setdefault("address", None)
    return config | {"output": str(Path(config["output"]).resolve())}


@pytest.mark.parametrize(
    "overrides",
    [
        "",
        "dataset=hasc method=multiscale protocol=personal",
        "method=labeling",
        "method=labeling protocol=remembered protocol.forget=0.2",
        "method=printed/response_time method.threshold=1e-2",
        "output=out/${seed} seed=5",
        "seed=5 output=out/${method.window_s}/${oc.env:NO_SUCH_VARIABLE,x} method.window_s=3",
        "method.shift_s=${method.window_s} method.window_s=4",
        "tracking.experiment=try${seed} seed=2",
        "seed=1 seed=2",
        "++seed=3 +note=hello +lab.room=7 ++lab.floor=2",
        "+classifier@method.classifier=knn",
        "+classifier@method.classifier=knn method.classifier.neighbours=3",
        "method=grouped classifier@method.classifier=c45",
        "method=grouped ~classifier@method.classifier",
        "~method.window_s",
        "~method.window_s=2.56",
        "~method.window_s +method.window_s=4",
        "~dataset.time_scale ~parallel.n_jobs +parallel.n_jobs=2",
        "dataset=sim_kinematic ~dataset.trials.0.people +dataset.trials.0.people=2",
        "dataset.trials.0.people=3",
        "+dataset.sensors={wrist:[acc]}",
        "~dataset.sensors +dataset.sensors={wrist:[acc]}",
        "dataset.sensors={waist:[acc,gyro]}",
        "+dataset.labels={walk:go} +dataset.labels={jog:go}",
        "+dataset.labels.walk=a +dataset.labels={walk:b}",
        "+method={window_s:4,threshold:0.2}",
        "+parallel={n_jobs:3} cache={max_gb:1}",
        "method=inline method.classifier={C:5}",
        "method=inline +method.classifier={gamma:0.5}",
        "method.classifier={_target_:sklearn.svm.SVC,C:3}",
        "method.positions=[waist] method.static_labels=['stay','a,b']",
        "method=lab/slow",
        "+method/window=long",
        "+pace=quick method=ameva",
        "experiment=paper/one",
        "experiment=paper/one method=kinematic seed=4",
        "parallel=dask parallel.address='tcp://127.0.0.1:8786'",
    ],
)
def test_the_config_is_hydras(overrides):
    (ours,) = cli("run", "-cd", FOLDER, *overrides.split(), "--cfg", "--json").json
    assert ours == by_hydra(overrides.split())


@pytest.mark.parametrize("overrides", ["", "method=ameva seed=1", "dataset=hasc method.heading=false"])
def test_a_primary_config_of_ones_own(overrides):
    (ours,) = cli("run", "--config-dir", FOLDER, "--config-name", "main", *overrides.split(), "--cfg", "--json").json
    assert ours == by_hydra(overrides.split(), "main")


def test_what_a_primary_config_leaves_out_is_as_usual():
    write(f"{FOLDER}/bare.yaml", "defaults:\n  - method: ameva\n  - _self_\nseed: 2\nparallel: {n_jobs: 1}\n")
    planned = plan(["--config-name=bare.yaml", "dataset=sim_ameva"], FOLDER)
    assert planned.jobs[0].identity == plan(["method=ameva", "dataset=sim_ameva", "seed=2"]).jobs[0].identity
    assert (planned.settings.parallel.backend, planned.settings.parallel.n_jobs) == ("joblib", 1)


@pytest.mark.parametrize(
    ("overrides", "backend", "workers"),
    [
        ("hydra/launcher=joblib", "joblib", -1),
        ("-m +hydra/launcher=joblib hydra.launcher.n_jobs=3 hydra.mode=MULTIRUN", "joblib", 3),
        ("hydra/launcher=basic", "joblib", 1),
        ("experiment=launched", "joblib", 5),
        ("experiment=launched parallel.n_jobs=2", "joblib", 2),
    ],
)
def test_hydras_launchers(overrides, backend, workers):
    text = "# @package _global_\ndefaults:\n  - override /hydra/launcher: joblib\nhydra: {launcher: {n_jobs: 5}}\n"
    write(f"{FOLDER}/experiment/launched.yaml", text)
    (config,) = cli("run", "-cd", FOLDER, *overrides.split(), "--cfg", "job", "--json").json
    assert (config["parallel"]["backend"], config["parallel"]["n_jobs"]) == (backend, workers)


WITH_PLUG_INS = """# @package _global_
defaults:
  - override /hydra/launcher: joblib
  - override /hydra/sweeper: optuna
hydra:
  launcher: {n_jobs: 5}
  sweeper: {n_trials: 7, params: {method.window_s: "interval(1,4)"}}
"""
PLUG_IN = """
from dataclasses import dataclass
from hydra.core.config_store import ConfigStore

@dataclass
class Launcher:
    n_jobs: int = -1
    unknown_to_harlab: str = "its default"

ConfigStore.instance().store(group="hydra/launcher", name="joblib", node=Launcher, provider="joblib_launcher")
"""


def test_a_config_may_name_hydras_plug_ins_without_them():
    write(f"{FOLDER}/experiment/plugged.yaml", WITH_PLUG_INS)
    config = cli("run", "-cd", FOLDER, "experiment=plugged", "--cfg", "job", "--json").json[0]
    assert (config["parallel"]["n_jobs"], config["search"]["strategy"], config["search"]["trials"]) == (5, "optuna", 7)


@pytest.mark.slow
def test_a_config_may_name_a_plug_in_that_is_installed():
    write(f"{FOLDER}/experiment/plugged.yaml", WITH_PLUG_INS)
    write("site/hydra_plugins/hydra_joblib_launcher/__init__.py", PLUG_IN)
    installed = os.environ | {"PYTHONPATH": "site"}
    done = spawned("run", "-cd", FOLDER, "experiment=plugged", "--cfg", "job", "--json", env=installed)
    assert (done.err, done.json[0]["parallel"]["n_jobs"]) == ("", 5)


@pytest.mark.parametrize(
    ("overrides", "advice"),
    [
        ("+hydra/launcher=submitit_slurm", "parallel=dask"),
        ("++hydra.run.dir=out", "output="),
        ("hydra.sweep.dir=out", "output="),
        ("experiment=placed", "output="),
        ("+hydra.sweeper.params={seed:1}", "an override of its own"),
        ("+hydra.sweeper.params.seed=1,2", "an override of its own"),
        ("hydra/sweeper=ax", "search=optuna"),
        ("hydra.verbose=true", "Leave it out"),
        ("+classifier=knn", "method.classifier=knn"),
        ("+classifier@method.classifier=nn", 'Did you mean "knn"'),
        ("~dataset", "every run needs"),
        ("~seed", "every run needs"),
        ("~method.window_s=3", "its value is 2.56"),
        ("~method.windw_s", 'Did you mean "method.window_s"'),
        ("+parallel.jobs=2", 'Did you mean "n_jobs"'),
        ("output=out/${seed} seed=1,2", "one store"),
        ("-cn absent", "no absent.yaml"),
    ],
)
def test_nothing_is_ignored(overrides, advice):
    write(f"{FOLDER}/experiment/placed.yaml", "# @package _global_\nhydra: {run: {dir: out}}\n")
    done = cli("run", "-cd", FOLDER, *overrides.split(), "--cfg")
    assert (done.status, done.out) == (2, "")
    assert advice in done.err


def test_the_time_in_a_folders_name_is_one_for_the_sweep():
    assert plan(["output=out/${now:%S-%f}", "seed=1,2"]).settings.output.parent.name == "out"


def test_mlflows_variable_counts_where_no_uri_is_given(monkeypatch):
    monkeypatch.setenv("MLFLOW_TRACKING_URI", f"sqlite:///{Path('lab.db').resolve()}")
    (run,) = cli("run", "dataset.people=2", "dataset.time_scale=0.3", "parallel.n_jobs=1", "--json").json
    assert Path("lab.db").exists() and not Path("results/mlflow.db").exists()
    assert [found["run_id"] for found in cli("runs", "--json").json] == [run["run_id"]]
    assert plan(["tracking.uri=sqlite:///other.db"]).settings.tracking.uri == "sqlite:///other.db"


def test_a_config_in_the_wrong_folder_is_told_where_it_would_be():
    done = cli("run", "-cd", f"{FOLDER}/method", "method=inline")
    assert f"A method of your own would be {Path(FOLDER, 'method/method/inline.yaml').resolve()}." in done.err
