"""From overrides to the checked jobs of a sweep. Every typo is found here, before any work."""

import itertools
import json
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from harlab.errors import InputError, suggest
from harlab.runner.config.compose import GROUPS, Composer, Config, resolved
from harlab.runner.config.instantiate import TARGET, locate, parameters_of
from harlab.runner.config.job import Job, flatten
from harlab.runner.config.mistakes import key_of_another
from harlab.runner.config.overrides import Axis, parse
from harlab.runner.config.settings import Settings

_SETTINGS = ("output", "parallel", "tracking", "cache", "max_runs")


@dataclass
class Plan:
    """A sweep that is ready to run."""

    jobs: list[Job]
    settings: Settings
    name: str  # the overrides as typed
    grids: dict[str, list[int]] = field(default_factory=dict)  # each named grid's jobs


def plan(overrides: Sequence[str], config_dir: str | Path | None = None) -> Plan:
    """The distinct jobs that the overrides make. Raises InputError for any key or value that is not valid."""
    composer = Composer(config_dir)
    given = {axis.key: axis for axis in (parse(override, composer.options) for override in overrides)}
    for axis in given.values():
        if axis.key.split(".")[0] in _SETTINGS and len(axis.values) > 1:
            raise InputError(f"{axis.key} is a setting of the whole sweep, and takes one value.")
    grids = dict(_grids(composer, given))
    size = sum(math.prod(len(axis.values) for axis in axes) for axes in grids.values())
    first = {key: axis.values[0] for key, axis in given.items() if key.split(".")[0] in (*_SETTINGS, "experiment")}
    settings = Settings.of(_Points(composer, [Axis(key, [value]) for key, value in first.items()]).only())
    if size > settings.max_runs:
        raise InputError(
            f"This sweep has {size:,} runs, over the limit of {settings.max_runs:,}. "
            f"If that is meant, allow it with max_runs={size}."
        )
    points = {name: _Points(composer, axes) for name, axes in grids.items()}
    jobs, numbers = _distinct_jobs(points, composer)
    _check_keys(list(points.values()), given, jobs, composer)
    for job in jobs:
        job.check()
    _check_grids(jobs)
    return Plan(jobs, settings, " ".join(overrides) or "default", numbers)


def _distinct_jobs(points: dict[str, "_Points"], composer: Composer) -> tuple[list[Job], dict[str, list[int]]]:
    """Each config once, and the numbers of each grid's jobs."""
    jobs: dict[str, tuple[int, Job]] = {}
    numbers: dict[str, list[int]] = {name: [] for name in points}
    for name, grid in points.items():
        for config, choices in grid:
            job = Job(choices, {k: v for k, v in config.items() if k not in (*_SETTINGS, "sweep")}, composer.plugins)
            identity = json.dumps([job.names, job.config], sort_keys=True, default=str)
            numbers[name].append(jobs.setdefault(identity, (len(jobs), job))[0])
    return [job for _, job in jobs.values()], {name: list(dict.fromkeys(own)) for name, own in numbers.items()}


def _check_keys(grids: list["_Points"], given: dict[str, Axis], jobs: list[Job], composer: Composer) -> None:
    """Every key must apply to some config."""
    taken = {key for grid in grids for key in grid.taken}
    for key in sorted({key for grid in grids for key in grid.refused} - taken):
        if key not in given and given.keys() & {"dataset", "method", "protocol"}:
            continue  # an experiment's key, for a choice that was overridden
        if key == "dataset.root":
            raise InputError("This data set has no dataset.root. For your own recordings, add dataset=files.")
        valid = {key for grid in grids for key in grid.valid}
        group = key.split(".")[0]
        chosen = list(dict.fromkeys(str(job.choices.get(group)) for job in jobs))
        if key.count(".") == 1 and (owners := composer.having(key)):
            raise InputError(key_of_another(key, chosen, owners, valid))
        raise InputError(f'There is no key "{key}". {suggest(key, _near(key, valid))}')


def _near(key: str, valid: set[str]) -> set[str]:
    """The keys of the same group, or the keys that end alike, or else the top-level ones."""
    group = {name for name in valid if name.split(".")[0] == key.split(".")[0]}
    alike = {name for name in valid if name.endswith(f".{key}")}
    return group or alike or (valid if "." in key else {name.split(".")[0] for name in valid})


def _check_grids(jobs: list[Job]) -> None:
    """A name in the grid of protocol=nested must be a parameter of some method."""
    tuned = [job for job in jobs if job.config["protocol"].get("grid")]
    valid = {name for job in tuned for name in job.method().get_params()}
    for name in {name for job in tuned for name in job.config["protocol"]["grid"]} - valid:
        raise InputError(f'protocol.grid: no method here has a parameter "{name}". {suggest(name, valid)}')


def _grids(composer: Composer, given: dict[str, Axis]) -> Iterator[tuple[str, list[Axis]]]:
    """Each grid's axes. An experiment brings grids of its own, in which the given axes take precedence."""
    for experiment in given["experiment"].values if "experiment" in given else [None]:
        chosen = {"experiment": experiment} if experiment else {}
        sweep = composer.compose(chosen)[0].get("sweep") or []
        for name, overrides in (sweep if isinstance(sweep, dict) else {"": sweep}).items():
            own = {axis.key: axis for axis in (parse(override, composer.options) for override in overrides)}
            if "dataset" in given:  # options that were written for another data set
                own = {key: axis for key, axis in own.items() if not key.startswith("dataset.")}
            axes = own | given | {key: Axis(key, [value]) for key, value in chosen.items()}
            several = "experiment" in given and len(given["experiment"].values) > 1
            yield (f"{experiment}/{name}" if several else name), list(axes.values())


def _depth(axis: Axis) -> int:
    """A node is set before its keys, and its class before its arguments."""
    return axis.key.count(".") - axis.key.endswith(TARGET)


class _Points:
    """The configs of one grid. A key that only some of its methods have is set for those alone."""

    def __init__(self, composer: Composer, axes: list[Axis]) -> None:
        self.composer = composer
        self.groups = sorted((a for a in axes if a.key in GROUPS), key=lambda axis: GROUPS.index(axis.key))
        self.values = [axis for axis in axes if axis.key not in GROUPS]
        self.taken: set[str] = set()
        self.refused: set[str] = set()
        self.valid: set[str] = set()

    def only(self) -> Config:
        return next(iter(self))[0]

    def __iter__(self) -> Iterator[tuple[Config, dict[str, str]]]:
        for names in itertools.product(*(axis.values for axis in self.groups)):
            chosen = {axis.key: str(name) for axis, name in zip(self.groups, names, strict=True) if name is not None}
            for values in itertools.product(*(axis.values for axis in self.values)):
                config, choices = self.composer.compose(chosen)
                self._expand_classifier(config)
                for axis, value in sorted(zip(self.values, values, strict=True), key=lambda pair: _depth(pair[0])):
                    (self.taken if self._set(config, axis, value) else self.refused).add(axis.key)
                    self._expand_classifier(config)
                self.valid |= {*flatten(config), *GROUPS}
                yield resolved(config), choices

    def _expand_classifier(self, config: Config) -> None:
        if "classifier" in config["method"]:
            config["method"]["classifier"] = self.composer.classifier(config["method"]["classifier"])

    def _set(self, config: Config, axis: Axis, value: Any) -> bool:
        *path, name = axis.key.split(".")
        node: Any = config
        for depth, step in enumerate(path):
            if not isinstance(node, dict) or (step not in node and not axis.adds):
                return False
            if node.get(step) is None and (depth or axis.adds):
                node[step] = {}  # an empty mapping, such as dataset.labels
            node = node[step]
        if not isinstance(node, dict):
            return False
        takes = parameters_of(locate(node[TARGET], axis.key)) if TARGET in node else {}
        self.valid |= {".".join([*path, parameter]) for parameter in takes}
        if name not in node and name not in takes and not axis.adds and (TARGET in node or len(path) < 2):
            return False
        if name == TARGET and path[-1:] == ["classifier"]:
            node.clear()  # the old class's arguments
        node[name] = value
        return True
