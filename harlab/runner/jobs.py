"""A job is one config of a sweep. The settings are what all of its jobs share."""

import hashlib
import json
import platform
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any, Literal

from harlab.errors import InputError
from harlab.evaluation.protocols import Protocol
from harlab.methods.base import Method
from harlab.parameters import Count, NonNegative, Positive, Seed, checked
from harlab.runner.data import Source
from harlab.runner.targets import Plugins, build, code_digest

_LIBRARIES = ("harlab", "numpy", "scipy", "scikit-learn", "pandas", "numba")


def flatten(config: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    flat: dict[str, Any] = {}
    for name, value in config.items():
        flat |= flatten(value, f"{prefix}{name}.") if isinstance(value, dict) and value else {f"{prefix}{name}": value}
    return flat


@cache
def versions() -> dict[str, str]:
    """Python and the libraries that compute."""
    return {"python": platform.python_version(), **{name: version(name) for name in _LIBRARIES}}


@dataclass(frozen=True)
class Parallel:
    backend: Literal["joblib", "dask"] = "joblib"
    n_jobs: int = -1
    address: str | None = None


@dataclass(frozen=True)
class Tracking:
    uri: str | None = None
    experiment: str = "harlab"


@dataclass(frozen=True)
class Settings:
    output: Path
    parallel: Parallel
    tracking: Tracking
    cache_max_gb: NonNegative
    max_runs: Count

    @classmethod
    def of(cls, config: Mapping[str, Any]) -> "Settings":
        parallel = Parallel(**checked(Parallel, config["parallel"], "parallel"))
        if parallel.n_jobs == 0:
            raise InputError("parallel.n_jobs=0 is not valid. Give the number of workers, or -1 for one per core.")
        tracking = Tracking(**checked(Tracking, config["tracking"], "tracking"))
        values = {"cache_max_gb": config["cache"]["max_gb"], "max_runs": config["max_runs"]}
        output = Path(str(config["output"])).expanduser().resolve()
        if output.is_file():
            raise InputError(f"output={config['output']} is a file. Name a folder.")
        return cls(output, parallel, tracking, **checked(cls, values, ""))

    def as_config(self) -> dict[str, Any]:
        groups = {"parallel": vars(self.parallel), "tracking": vars(self.tracking)}
        return {"output": str(self.output), **groups, "cache": {"max_gb": self.cache_max_gb}, "max_runs": self.max_runs}


@dataclass(frozen=True)
class _Scalars:
    seed: Seed
    change_tolerance_s: Positive


@dataclass(frozen=True, eq=False)
class Job:
    choices: Mapping[str, str]  # the option of each config group
    config: Mapping[str, Any]
    plugins: Plugins

    @property
    def names(self) -> dict[str, str]:
        return {group: self.choices[group] for group in ("dataset", "method", "protocol")}

    @property
    def params(self) -> dict[str, Any]:
        return self.names | flatten(self.config)

    def source(self) -> Source:
        return Source(self.choices["dataset"], self.config["dataset"], self.plugins)

    def method(self) -> Method:
        method = build(self.config["method"], "method")
        if not isinstance(method, Method):
            raise InputError(
                f"method={self.choices['method']}: {type(method).__name__} is not a harlab method. Derive it from "
                "harlab.methods.Recogniser, or give a scikit-learn classifier as method.classifier=…."
            )
        return method if "seed" in self.config["method"] else method.set_params(seed=self.config["seed"])

    def protocol(self) -> Protocol:
        return build(self.config["protocol"], "protocol")

    def check(self) -> None:
        """Raise InputError for any value that is not valid."""
        checked(_Scalars, self.config, "")
        self.source().check()
        self.protocol()
        method = self.method()
        method.check()
        classifier = getattr(method, "classifier", None)
        if classifier is not None and not (hasattr(classifier, "fit") and hasattr(classifier, "predict")):
            raise InputError(f"method.classifier: {classifier!r} is not a scikit-learn classifier.")
        if classifier is not None and hasattr(classifier, "_parameter_constraints"):
            try:
                classifier._validate_params()
            except ValueError as error:
                raise InputError(f"method.classifier: {error}") from None

    def code(self) -> str:
        return hashlib.sha256(json.dumps([code_digest(self.config, self.plugins), versions()]).encode()).hexdigest()

    def key(self, fingerprint: str) -> str:
        """Equal for two jobs with the same config, data and code, wherever the data lies."""
        params = {name: value for name, value in self.params.items() if not name.endswith("root")}
        return hashlib.sha256(
            json.dumps([params, fingerprint, self.code()], sort_keys=True, default=str).encode()
        ).hexdigest()
