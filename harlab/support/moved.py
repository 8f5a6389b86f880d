"""The modules of earlier releases that have moved. Programs, configs and stored runs may still name them.

Importing an old module gives one that holds the names of its successors. harlab itself uses none of them.
"""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

_READERS = "actrectut catalogue dsads dsads_gestures fetch hapt hasc mhealth opportunity pamap2 utd_mhad"
_TEXT = "dates decode layout lines names quick table"

# Each old module below `harlab`, and the modules that hold its names today.
MOVED = {
    **{name: f"support.{name}" for name in ("compiled", "disk", "memo", "parameters", "tables")},
    "splicing": "methods.base.splicing",
    **{f"methods.{name}": f"methods.base.{name}" for name in ("classify", "frames", "single_activities", "windowed")},
    **{f"datasets.{name}": f"datasets.public.{name}" for name in _READERS.split()},
    **{f"datasets.text.{name}": f"datasets.formats.text.{name}" for name in _TEXT.split()},
    "datasets.text": "datasets.formats.text",
    "datasets.source": "datasets.formats.archives",
    "datasets.lab_protocol": "datasets.formats.lab_protocol",
    "datasets.sequence": "datasets.formats.sequence",
    "datasets.labels": "datasets.formats.spelling datasets.formats.label_file datasets.study.label_times",
    "runner.compose": "runner.config.compose",
    "runner.data": "runner.config.data_source",
    "runner.jobs": "runner.config.job runner.config.settings runner.config.fingerprints",
    "runner.overrides": "runner.config.overrides",
    "runner.plan": "runner.config.plan",
    "runner.targets": "runner.config.instantiate runner.config.plugins runner.config.fingerprints",
    "runner.cache": "runner.execution.cache",
    "runner.labelling": "workflows.label",
    "runner.opening": "workflows.open_path",
    "runner.predicting": "workflows.predict",
    "runner.training": "workflows.train",
}


def successors(module: str) -> list[str]:
    """The modules that took over from an old one. None, if it has not moved."""
    below = module.removeprefix("harlab.")
    return [f"harlab.{name}" for name in MOVED.get(below, "").split()] if below != module else []


def current_name(path: str) -> str:
    """Today's path of a class or function, such as a `_target_` in a stored run."""
    module, _, name = path.rpartition(".")
    return next((f"{home}.{name}" for home in successors(module) if hasattr(import_module(home), name)), path)


class _OldModules:
    """Python asks this finder last, for the modules that it finds no file of."""

    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        return ModuleSpec(name, self, is_package=True) if successors(name) else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        for home in map(import_module, successors(module.__name__)):
            vars(module).update({name: value for name, value in vars(home).items() if not name.startswith("_")})


def keep_old_modules_importable() -> None:
    """Call once, when harlab is imported."""
    sys.meta_path.append(_OldModules())
