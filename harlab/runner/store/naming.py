"""Names for runs, made of what tells them apart."""

import json
from collections.abc import Sequence

from harlab.runner.config.compose import classifier_name
from harlab.runner.config.job import Job
from harlab.runner.store.runs import NAMES, Run, varied

LONGEST_VALUE = 40


def short_key(key: str) -> str:
    """A parameter's name without its group: `window_s`, `classifier`, `C`."""
    return key.removesuffix("._target_").rpartition(".")[2]


def short_value(key: str, value: object) -> str:
    """As one would type it, but a class without its module, and nothing longer than `LONGEST_VALUE`."""
    if key.endswith("_target_"):
        return classifier_name(str(value)).rpartition(".")[2]
    text = json.dumps(value) if value is None or isinstance(value, bool) else str(value).replace("'", "")
    return text if len(text) <= LONGEST_VALUE else f"{text[: LONGEST_VALUE - 1]}…"


def run_label(name: str, run: Run, keys: Sequence[str]) -> str:
    """A name, followed by the run's values of some parameters. Two keys that end alike are written out."""
    ends = [key.removeprefix("protocol.") if key.startswith("protocol.grid.") else short_key(key) for key in keys]
    shown = (
        f"{end if ends.count(end) == 1 else key}={short_value(key, run.params[key])}"
        for key, end in zip(keys, ends, strict=True)
        if key in run.params
    )
    return " ".join([name, *shown]).strip()


class ShortNames:
    """Names a run by what differs within its sweep, and a run on its own by what was `typed` for it."""

    def __init__(self, jobs: Sequence[Job], typed: Sequence[str]) -> None:
        self._keys = varied(jobs)
        self._differs = [len({job.names[group] for job in jobs}) > 1 for group in NAMES]
        if len(jobs) == 1:
            self._keys = [key for key in typed if key.startswith(("method.", "protocol.", "seed"))]
            self._differs = [True, True, "protocol" in typed]

    def __call__(self, run: Run) -> str:
        names = [name for name, differs in zip(run.names, self._differs, strict=True) if differs]
        marks = [f"[{mark}]" for mark in (run.origin, run.caveat) if mark not in ("real", "")]
        return " ".join([run_label(" ".join(names), run, self._keys) or run.params["method"], *marks])
