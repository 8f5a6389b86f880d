"""Reproducible experiments in activity recognition from wearable sensors."""

import os
from importlib import import_module
from typing import Any

from harlab.support.checkout import use_own_configs
from harlab.support.moved import keep_old_modules_importable

__version__ = "0.3.0"

os.environ.setdefault("MLFLOW_DISABLE_TELEMETRY", "true")
use_own_configs()
keep_old_modules_importable()

# Imported on first use, so that `harlab --help` and the workers start quickly.
_HOMES = {
    "run": "harlab.runner.sweep",
    "load_results": "harlab.reports.stored",
    "load_run": "harlab.reports.stored",
    "plot": "harlab.reports.stored",
    "load_dataset": "harlab.runner.config.data_source",
    "from_frame": "harlab.datasets.files",
    "windows": "harlab.workflows.windows",
    "train": "harlab.workflows.train",
    "adapt": "harlab.workflows.adapt",
    "load_model": "harlab.model",
    "Model": "harlab.model",
    "Dataset": "harlab.recording",
    "Interval": "harlab.recording",
    "Recording": "harlab.recording",
    "Sensor": "harlab.recording",
    "Signals": "harlab.recording",
    "Decision": "harlab.decisions",
    "Decisions": "harlab.decisions",
    "InputError": "harlab.errors",
}
_PACKAGES = ("datasets", "evaluation", "learners", "methods", "pipeline", "signals", "testing")
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name in _PACKAGES:
        return import_module(f"harlab.{name}")
    if name in _HOMES:
        return getattr(import_module(_HOMES[name]), name)
    raise AttributeError(f"module 'harlab' has no attribute {name!r}")
