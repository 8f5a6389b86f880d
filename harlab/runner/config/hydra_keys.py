"""Overrides of Hydra itself. harlab does its own launching, so each is translated or refused, and none is ignored."""

from dataclasses import replace

from harlab.errors import InputError
from harlab.runner.config.overrides import Axis

_SAME_VALUE = {"hydra.launcher.n_jobs": "parallel.n_jobs", "hydra.sweeper.n_trials": "search.trials"}
_SAME_THING = {
    ("hydra/launcher", "joblib"): [Axis("parallel", ["joblib"])],
    ("hydra/launcher", "basic"): [Axis("parallel.n_jobs", [1])],
    ("hydra/sweeper", "basic"): [Axis("search", ["grid"])],
    ("hydra/sweeper", "optuna"): [Axis("search", ["optuna"])],
    ("hydra.mode", "MULTIRUN"): [],  # every command may be a sweep
    ("hydra.job.chdir", "False"): [],  # a run never leaves the working folder
}
_INSTEAD = {
    ("hydra.sweeper.params",): "Write each swept key as an override of its own, as in method.window_s=1,2.",
    ("hydra/launcher", "hydra.launcher"): "Use parallel=joblib and parallel.n_jobs=…, or parallel=dask on a cluster.",
    ("hydra/sweeper", "hydra.sweeper"): "Use search=random or search=optuna, with search.trials and search.metric.",
    ("hydra.run", "hydra.sweep", "hydra.output_subdir", "hydra/output"): "Name the folder for results with output=….",
    ("hydra.searchpath",): "Name a folder of configs with --config-dir.",
    ("hydra",): "harlab does not use it. Leave it out: the runs are recorded in MLflow, under output=….",
}


def in_harlabs_terms(axis: Axis) -> list[Axis]:
    """The axes that do what this one would do in Hydra. Raises InputError, with the harlab way, if there are none."""
    if axis.key.replace("/", ".").split(".")[0] != "hydra":
        return [axis]
    if axis.key in _SAME_VALUE and axis.prefix != "~":
        return [replace(axis, key=_SAME_VALUE[axis.key], prefix="")]
    if len(axis.values) == 1 and (axis.key, str(axis.values[0])) in _SAME_THING:
        return _SAME_THING[axis.key, str(axis.values[0])]
    advice = next(text for starts, text in _INSTEAD.items() if axis.key.startswith(starts))
    raise InputError(f"{axis.key}={axis.values[0]} is a setting of Hydra's own, and would do nothing here. {advice}")
