"""Runs as the reports ask about them: by their parameters, for cells and for per-subject scores."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, count
from typing import Any

import pandas as pd

from harlab.evaluation.metrics.names import limits_of
from harlab.evaluation.statistics import Estimate, estimate
from harlab.runner.store import Run, Store

TIED = "≈"


class Bold(str):
    """A text that is set in bold, wherever it is shown."""


@dataclass(frozen=True)
class Cell:
    """A figure of ours. NaN is an empty cell."""

    value: float
    run_ids: tuple[str, ...] = ()
    digits: int = 3
    sign: str = ""  # that of a footnote
    is_p: bool = False  # a p-value is never 0, however small
    spread: tuple[float, ...] = ()  # a standard deviation, or the two ends of an interval
    standing: str = ""  # "best" among its rivals, or "tied" if it cannot be told from that

    def __str__(self) -> str:
        if self.is_p and self.value < 10**-self.digits:
            return f"<{10**-self.digits:.{self.digits}f}{self.sign}"
        value, *spread = (f"{number:.{self.digits}f}" for number in (self.value, *self.spread))
        beside = f" ({', '.join(spread)})" if spread[1:] else f" ± {spread[0]}" if spread else ""
        return "" if self.value != self.value else f"{value}{beside}{self.sign}{TIED * (self.standing == 'tied')}"


def ids_of(runs: Sequence[Run]) -> tuple[str, ...]:
    """Those of the runs that a store holds. A score from the benchmark's file has none."""
    return tuple(run.run_id for run in runs if run.run_id)


def labelled(name: str, mark: str) -> str:
    """A name with its caveat or origin in brackets, unless there is nothing to warn of."""
    return f"{name} ({mark})" if mark not in ("", "real") else name


class Results:
    """Some finished runs. Asked for a figure, it answers from the first; with none, the figure is NaN.

    Runs that differ in their seed alone are repeats of one setting, and their figures are averaged.
    """

    def __init__(self, store: Store, runs: Sequence[Run]) -> None:
        self.store, self.runs = store, [run for run in runs if run.status == "finished"]

    def __bool__(self) -> bool:
        return bool(self.runs)

    def where(self, **wanted: Any) -> "Results":
        """A key is a name (`dataset`, `method`, `protocol`), or a parameter of the method or else of the protocol."""
        return Results(
            self.store, [run for run in self.runs if all(_param(run, key) == value for key, value in wanted.items())]
        )

    def each(self, key: str) -> list[tuple[Any, "Results"]]:
        """The runs for each value of a key."""
        values = {repr(value): value for run in self.runs if (value := _param(run, key)) is not None}
        return [(value, self.where(**{key: value})) for value in values.values()]

    def grouped(self, key: Callable[["Results"], Any]) -> list["Results"]:
        """The runs for each value that a function gives for a single run."""
        groups = defaultdict(list)
        for run in self.runs:
            groups[key(Results(self.store, [run]))].append(run)
        return [Results(self.store, runs) for runs in groups.values()]

    def settings(self) -> list["Results"]:
        """Each setting with its repeats."""
        return self.grouped(lambda single: single.runs[0].setting)

    @cached_property
    def repeats(self) -> list[Run]:
        """The first run, and those that differ from it in their seed alone."""
        return self.settings()[0].runs if self else []

    def param(self, key: str) -> Any:
        return _param(self.runs[0], key) if self else None

    @property
    def data(self) -> str:
        """The data set, whether it is real, and whether it is only those who wore the sensor the usual way."""
        part = ", usual mounting" * (self.param("mounting") == "usual")
        return f"{self.runs[0].dataset_name} ({self.runs[0].origin}){part}" if self else ""

    @property
    def method(self) -> str:
        """Its method, marked if its smoothing looks ahead."""
        return self.runs[0].method_name if self else ""

    @property
    def protocol(self) -> str:
        return labelled(self.param("protocol"), self.runs[0].caveat) if self else ""

    def value(self, metric: str) -> float:
        return float(self.per_seed(metric).mean())

    def per_seed(self, metric: str) -> pd.Series:
        return pd.Series([{**run.metrics, **run.costs}.get(metric) for run in self.repeats], dtype=float)

    def cell(self, value: str | float, scale: float = 1.0, digits: int | None = None) -> Cell:
        """A metric by name, or a number that was worked out from these runs' tables."""
        number = self.value(value) if isinstance(value, str) else float(value)
        usual = 1 if scale == 100 or str(value).endswith(("_min", "_hour")) else 0 if str(value).endswith("_ms") else 3
        ids = ids_of(self.repeats if isinstance(value, str) else self.runs)
        return Cell(number * scale, ids, usual if digits is None else digits)

    def table(self, name: str) -> pd.DataFrame:
        """An artifact of the first run alone."""
        return self.store.table(self.runs[0], name) if self else pd.DataFrame()

    def pooled(self, name: str) -> pd.DataFrame:
        """The rows of an artifact from all repeats."""
        return pd.concat([self.store.table(run, name) for run in self.repeats]) if self else pd.DataFrame()

    def lookup(self, table: str, column: str, **keys: str) -> float:
        """The column's value in the table's row with these keys, or NaN."""
        rows = self.pooled(table)
        for key, value in keys.items():
            rows = rows[rows[key] == value] if key in rows else rows[:0]
        return float(rows[column].mean()) if column in rows else float("nan")

    def estimate(self, metric: str) -> Estimate:
        """The mean over people, with its interval."""
        return estimate(self.per_subject(metric), limits_of(metric))

    def mean(self, metric: str) -> float:
        """The mean over people, or the `value` of a metric that is not measured for each person."""
        found = self.estimate(metric)
        return found.mean if found.subjects else self.value(metric)

    def per_subject(self, metric: str) -> pd.Series:
        table = self._per_subject
        return table.groupby("subject")[metric].mean() if metric in table else pd.Series(dtype=float)

    @cached_property
    def _per_subject(self) -> pd.DataFrame:
        return self.pooled("per_subject")


class Averaged(Results):
    """Runs whose figures are all averaged, whatever they differ in."""

    @cached_property
    def repeats(self) -> list[Run]:
        return self.runs


Entries = dict[str, dict[str, Results]]  # what a comparison compares: by data set, then by method


def entries_by(results: Results, data_of: Callable[[Results], str], name_of: Callable[[Results], str]) -> Entries:
    """Each setting under its two names. Settings are told apart by their parameters: names that clash get a number."""
    entries: Entries = {}
    for setting in results.settings():
        settings, name = entries.setdefault(data_of(setting), {}), name_of(setting)
        settings[next(free for free in chain([name], (f"{name} #{k}" for k in count(2))) if free not in settings)] = (
            setting
        )
    return entries


def having(entries: Entries, metric: str) -> Entries:
    """Those that have a value of a metric or a cost."""
    kept = {
        data: {n: setting for n, setting in settings.items() if setting.per_seed(metric).notna().any()}
        for data, settings in entries.items()
    }
    return {data: settings for data, settings in kept.items() if settings}


def is_per_person(entries: Entries, metric: str) -> bool:
    """Whether there is a value for each person, as intervals, ranks and tests need. A cost has one for a whole run."""
    return any(
        setting.per_subject(metric).notna().any() for settings in entries.values() for setting in settings.values()
    )


def on_all(entries: Entries) -> list[str]:
    """The methods that ran on every data set."""
    return [name for name in next(iter(entries.values()), {}) if all(name in settings for settings in entries.values())]


def by_person(entries: Entries, metric: str) -> pd.DataFrame:
    """What is ranked: a row for each data set and person, and a column for each method that ran on all."""
    names = on_all(entries)
    return pd.concat(
        {d: pd.DataFrame({n: settings[n].per_subject(metric) for n in names}) for d, settings in entries.items()}
    )


def _param(run: Run, key: str) -> Any:
    if key == "classifier":
        return str(run.params.get("method.classifier._target_", "")).rpartition(".")[2] or None
    names = (key, f"method.{key}", f"protocol.{key}", f"dataset.{key}")
    return next((run.params[name] for name in names if name in run.params), None)
