"""What all jobs of a sweep share: where they run, and where their results go."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from harlab.errors import InputError
from harlab.support.parameters import Count, NonNegative, checked


@dataclass(frozen=True)
class Parallel:
    """The config group `parallel`: where the jobs run."""

    backend: Literal["joblib", "dask"] = "joblib"
    n_jobs: int = -1
    address: str | None = None


@dataclass(frozen=True)
class Tracking:
    """The config group `tracking`: where the runs are logged. Without a `uri`, in the output folder."""

    uri: str | None = None
    experiment: str = "harlab"


@dataclass(frozen=True)
class Settings:
    """The keys that cannot change a score, and so take one value for a whole sweep."""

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
