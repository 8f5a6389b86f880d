"""A run as the rest of harlab sees it, and several of them as one table."""

import json
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property
from itertools import chain
from typing import Any

import pandas as pd

from harlab.pipeline.steps import STEP_GROUPS
from harlab.recording import GUESSED
from harlab.runner.config.compose import classifier_name
from harlab.runner.config.data_source import title_of
from harlab.runner.config.development_data import Role, built_in_data, role_of
from harlab.runner.config.job import Job
from harlab.runner.config.outside import OUTSIDE

CLASSIFIER = "method.classifier._target_"
NAMES = ("dataset", "method", "protocol")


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
    warnings: tuple[str, ...] = ()  # what was guessed about its data, and why its scores may be an accident
    folds: int | None = None  # the first release did not note it, nor the next three
    extent: str = ""  # how much data it had
    folder: str | None = None  # where it was started, and where relative paths begin
    config_dir: str | None = None
    public_sets: tuple[str, ...] = ()  # those that its recordings were recognised as
    ancestors: tuple[str, ...] = ()  # the built-in methods that its class, or a model that it was given, derives from
    steps: Mapping[str, str] = field(default_factory=dict)  # as they were applied. The first two releases noted none
    offline: bool = False  # its smoothing looks ahead
    data_notes: tuple[str, ...] = ()  # what else was noticed in reading its data. The first two releases noted none

    @cached_property
    def dataset_name(self) -> str:
        """What tables call its data. `params["dataset"]` is "files" for every study of one's own."""
        return title_of(self.params["dataset"], self.params.get("dataset.name"), self.params.get("dataset.root"))

    @property
    def data_sets(self) -> set[str]:
        """What its data is, by its config's name, by its reader and by its content."""
        return {str(self.params["dataset"]), *built_in_data(self.params), *self.public_sets}

    @cached_property
    def role(self) -> Role:
        """Whether its data shaped anything that ran (development), or did not (confirmation)."""
        return role_of(self.params, {*self.data_sets, self.dataset_name}, self.ancestors, self.config_dir)

    @cached_property
    def setting(self) -> str:
        """Equal for runs that differ in their seeds alone."""
        return repr(sorted(item for item in self.params.items() if not is_seed(item[0])))

    @property
    def guesses(self) -> tuple[str, ...]:
        """Its warnings about what was guessed in reading its data."""
        return tuple(warning for warning in self.warnings if warning.startswith(GUESSED))

    @property
    def method_name(self) -> str:
        """What tables call its method, with a mark if its smoothing looks ahead."""
        return str(self.params["method"]) + " (offline)" * self.offline

    @property
    def is_outside(self) -> bool:
        """Whether another program made its decisions."""
        return str(self.params["method"]).startswith(OUTSIDE)

    @property
    def marks(self) -> tuple[str, ...]:
        """All that may call for a caveat beside its scores."""
        return self.origin, self.caveat, self.role, "offline" * self.offline, "outside" * self.is_outside

    @property
    def doubts(self) -> tuple[bool, bool]:
        """Whether its data is simulated, and whether its protocol flatters it. Runs with neither sort first."""
        return self.origin == "simulated", self.caveat in ("optimistic", "true changes given")

    @property
    def names(self) -> tuple[str, str, str]:
        """Its data, its method and its protocol."""
        return self.dataset_name, self.params["method"], self.params["protocol"]


@cache
def is_seed(key: str) -> bool:
    """Whether a config key only fixes what is random."""
    return key.rpartition(".")[2] in ("seed", "random_state")


def newest(runs: Sequence[Run]) -> list[Run]:
    """Of runs with one config, the last. The others had other code or data, or were forced to be computed again."""
    by_config = {json.dumps(_set_in(run.params), sort_keys=True, default=str): run for run in runs}
    return list(by_config.values())


def _set_in(params: Mapping[str, Any]) -> dict[str, Any]:
    """A key that a later release added, and that is left open, makes no other config."""
    return {key: value for key, value in params.items() if value is not None}


def varied(runs: Sequence[Run | Job], within: Sequence[str] = NAMES) -> list[str]:
    """The parameters that tell apart runs that agree in the keys `within`: the data set, method and protocol.

    One that only some of them have counts if they would be alike without it.
    """
    groups = defaultdict(list)
    for run in runs:
        groups[tuple(run.params[name] for name in within)].append(run.params)
    keys = list(dict.fromkeys(key for group in groups.values() for key in _telling(group)))
    implied = {"dataset.seed": "seed"} | {f"{group}._target_": group for group in STEP_GROUPS}
    return [key for key in keys if implied.get(key) not in keys]


def _telling(group: Sequence[Mapping[str, Any]]) -> list[str]:
    def kinds(keys: Sequence[str]) -> int:
        return len({tuple(repr(params.get(key, ...)) for key in keys) for params in group})

    keys = [key for key in dict.fromkeys(chain(*group)) if _may_differ(key, group)]
    found = [key for key in keys if _differs(key, group)]
    for key in (key for key in keys if not all(key in params for params in group)):
        found += [key] * (kinds([*found, key]) > kinds(found))
    return found


def _may_differ(key: str, group: Sequence[Mapping[str, Any]]) -> bool:
    """Among thousands of stored runs, most keys have one and the same object as their value."""
    return len({id(params.get(key, ...)) for params in group}) > 1


def _differs(key: str, group: Sequence[Mapping[str, Any]]) -> bool:
    """The arguments of two classes differ anyway, so each is compared among the runs with its class."""
    owner, values = f"{key.rpartition('.')[0]}._target_", defaultdict(set)
    for params in (params for params in group if key in params):
        values[params.get(owner) if owner != key else None].add(repr(params[key]))
    return any(len(found) > 1 for found in values.values())


def to_frame(runs: Sequence[Run]) -> pd.DataFrame:
    """One row per run: what it is, the swept parameters, its metrics, its costs, then all other parameters."""
    swept = varied(runs)
    rows = [
        {"run_id": r.run_id, "status": r.status, "cached": r.cached}
        | {name: r.params[name] for name in NAMES}
        | {
            "dataset_name": r.dataset_name,
            "origin": r.origin,
            "caveat": r.caveat,
            "offline": r.offline,
            "role": r.role,
            "extent": r.extent,
            **{key: r.params.get(key) for key in swept},
        }
        | {**r.metrics, **r.costs, "folds": r.folds, "warnings": "\n".join(r.warnings), "reason": r.reason, **r.params}
        | {f"steps.{step}": applied for step, applied in r.steps.items()}
        | ({"method.classifier": classifier_name(name)} if (name := r.params.get(CLASSIFIER)) else {})
        for r in runs
    ]
    return pd.DataFrame(rows, columns=None if rows else ["run_id", "status", "cached", *NAMES])
