"""A run as the rest of harlab sees it, and several of them as one table."""

import json
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from harlab.runner.config.data_source import title_of
from harlab.runner.config.job import Job
from harlab.runner.config.shaping import Role, role_of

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
    warnings: tuple[str, ...] = ()  # why its scores may be an accident
    folds: int | None = None  # the first release did not note it, nor the next three
    extent: str = ""  # how much data it had
    folder: str | None = None  # where it was started, and where relative paths begin
    config_dir: str | None = None

    @property
    def dataset_name(self) -> str:
        """What tables call its data. `params["dataset"]` is "files" for every study of one's own."""
        return title_of(self.params["dataset"], self.params.get("dataset.name"), self.params.get("dataset.root"))

    @property
    def role(self) -> Role:
        """Whether its data shaped its method's defaults (development), or did not (confirmation)."""
        return role_of(str(self.params["method"]), (str(self.params["dataset"]), self.dataset_name), self.config_dir)

    @property
    def names(self) -> tuple[str, str, str]:
        """Its data, its method and its protocol."""
        return self.dataset_name, self.params["method"], self.params["protocol"]


def newest(runs: Sequence[Run]) -> list[Run]:
    """Of runs with one config, the last. The others had other code or data, or were forced to be computed again."""
    by_config = {json.dumps(run.params, sort_keys=True, default=str): run for run in runs}
    return list(by_config.values())


def varied(runs: Sequence[Run | Job]) -> list[str]:
    """The parameters that tell apart runs of the same data set, method and protocol."""
    groups = defaultdict(list)
    for one in runs:
        groups[tuple(one.params[name] for name in NAMES)].append(one.params)
    keys = [
        key
        for group in groups.values()
        for key in dict.fromkeys(key for params in group for key in params)
        if len({repr(params[key]) for params in group if key in params}) > 1
    ]
    return [key for key in dict.fromkeys(keys) if key != "dataset.seed" or "seed" not in keys]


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
            "role": r.role,
            "extent": r.extent,
            **{key: r.params.get(key) for key in swept},
        }
        | {**r.metrics, **r.costs, "folds": r.folds, "warnings": "\n".join(r.warnings), "reason": r.reason, **r.params}
        for r in runs
    ]
    return pd.DataFrame(rows, columns=None if rows else ["run_id", "status", "cached", *NAMES])
