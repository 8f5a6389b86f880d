"""Finding stored runs by filters, which are written like overrides."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

from harlab.errors import InputError, counted, suggest
from harlab.evaluation.metrics.names import headline, is_hollow, merit, require
from harlab.results.settings import Results
from harlab.runner.config.compose import Composer, flatten
from harlab.runner.config.instantiate import TARGET
from harlab.runner.config.overrides import Axis, provisional
from harlab.runner.config.plan import plan, settings_among
from harlab.runner.store import Run, Store
from harlab.runner.store.runs import CLASSIFIER, newest, varied
from harlab.support.order import by_value, natural

OPTIMISTIC = (
    "The best of several runs was chosen on the test people, so its score is optimistic. For a score to publish, "
    'use protocol=nested with all the choices in its grid, as in "protocol.grid={window_s:[1.28,2.56]}". It chooses '
    "among the training people."
)


@dataclass(frozen=True)
class Found:
    """The runs that pass some filters: real data first, and then in the order of their parameters."""

    store: Store
    runs: list[Run]
    older: int = 0  # how many were left out for a newer run of the same config
    why_none: str = ""
    filters: Sequence[str] = ()

    def current(self) -> set[str | None]:
        """The ids of those that no newer run of the same config has replaced."""
        return {run.run_id for run in newest(self.runs)}

    def results(self) -> Results:
        """Raises InputError if no finished run was found."""
        if not (results := Results(self.store, self.runs)):
            raise InputError(self.why_none or "None of these runs has finished.")
        return results


def find(words: Sequence[str], config_dir: str | Path | None = None, older: bool = False) -> Found:
    """The finished runs that pass every filter among the words. The others say where the store is."""
    settings, filters = settings_among(words, config_dir)
    store = Store(settings.output, settings.tracking, create=False)
    runs = everything = store.runs()
    if not any(word.startswith("status=") for word in filters):
        runs = [run for run in runs if run.status == "finished"]
    why_none = "" if runs else f'{store.output} holds no finished run. Start with "harlab run".'
    for word in filters:
        passes, before = _test(word, everything, config_dir, store), runs
        runs = [run for run in runs if passes(run)]
        why_none = why_none or ("" if runs else _why_none(word, before, len(before) < len(everything)))
    current = runs if older or any(word.startswith("run_id=") for word in filters) else newest(runs)
    return Found(store, _tidy(current), len(runs) - len(current), why_none, filters)


def _tidy(runs: list[Run]) -> list[Run]:
    """The store has them in the order in which they happened to finish."""
    keys = ["protocol", "method", *varied(runs)]
    return sorted(
        runs, key=lambda r: (r.origin != "real", natural(r.dataset_name), [by_value(r.params.get(k)) for k in keys])
    )


def facts_of(run: Run) -> dict[str, Any]:
    """All that a filter can ask about a run."""
    identity = {"run_id": run.run_id, "status": run.status, "origin": run.origin, "dataset_name": run.dataset_name}
    return {**run.metrics, **run.costs, **run.params, **identity}


def in_order(runs: Sequence[Run], key: str) -> list[Run]:
    """By a metric, the best first, or by a parameter, rising. Runs without it come last."""
    facts = [facts_of(run) for run in runs]
    if runs:
        key = (
            key if any(key in of_run for of_run in facts) else next((k for k in facts[0] if k == f"method.{key}"), key)
        )
        require(key, (name for of_run in facts for name in of_run), "--sort")
    is_metric = any(key in run.metrics or key in run.costs for run in runs)

    def place(number: int) -> tuple[int, Any]:
        value = facts[number].get(key)
        return by_value(-merit(key, value) if is_metric and value is not None else value)

    return [runs[number] for number in sorted(range(len(runs)), key=place)]


def metric_for(results: Results, asked: str | None, flag: str = "--metric") -> str:
    """The metric that was asked for, checked, or else the usual one for these runs. Chance has no say in that."""
    if asked:
        require(asked, (name for run in results.runs for name in (*run.metrics, *run.costs)), flag)
    rivals = [run for run in results.runs if run.params["method"] != "majority"] or results.runs
    return asked or headline([run.metrics for run in rivals])


def key_named(name: str, runs: Sequence[Run], swept: Sequence[str]) -> str:
    """The parameter that someone means: its whole key, or the end of one that is `swept`, or else of the only such."""
    keys = {key for run in runs for key in run.params}
    found = [key for key in (name, f"method.{name}", f"{name}._target_", f"method.{name}._target_") if key in keys]
    ending = [[key for key in among if key.endswith((f".{name}", f".{name}._target_"))] for among in (swept, keys)]
    if not (found := found or ending[0] or ending[1] * (len(ending[1]) == 1)):
        raise InputError(f'These runs have no parameter "{name}". {suggest(name, swept or keys)}')
    return found[0]


def best_settings(results: Results, metric: str) -> list[Results]:
    """The best setting on each data set and under each protocol, live and offline apart. Seeds are averaged.

    A quick response counts only if most changes get one.
    """
    groups = results.grouped(lambda setting: (setting.data, setting.protocol, setting.runs[0].offline))
    scored = ([setting for setting in group.settings() if setting.per_seed(metric).notna().any()] for group in groups)

    def standing(setting: Results) -> tuple[bool, float]:
        return not is_hollow(metric, setting.value("failure_rate")), merit(metric, setting.value(metric))

    return [max(settings, key=standing) for settings in scored if settings]


def _test(word: str, runs: Sequence[Run], config_dir: str | Path | None, store: Store) -> Callable[[Run], bool]:
    key = word.partition("=")[0].lstrip("+~")
    if key == "experiment":
        return _among_jobs([job.portable_params for job in plan([word], config_dir).jobs])
    if key == "run_id":
        return lambda run: str(run.run_id).startswith(tuple(word.partition("=")[2].split(",")))
    if key == "name" and word.startswith("name="):
        return _named(word.removeprefix("name=").split(","), runs, store)
    keys = {"name", *(name for run in runs for name in facts_of(run))}
    if runs and not any(name == key or name.startswith(f"{key}.") for name in keys):
        alike = {name for name in keys if name.endswith(f".{key}")}
        raise InputError(f'No stored run has a key "{key}". {suggest(key, alike or keys)}')
    if word.startswith("~") and "=" in word:
        passes = _test(word[1:], runs, config_dir, store)
        return lambda run: not passes(run)
    if word.startswith("~"):
        return lambda run: not any(name == key or name.startswith(f"{key}.") for name in run.params)
    stored = [value for run in runs for value in _values(run, key)]
    axis = provisional(word, lambda _: sorted(set(map(str, stored))))
    is_stored_text = any(
        isinstance(value, str) and fnmatchcase(value, path) for value in stored for path in filter(None, axis.as_paths)
    )
    axis = replace(axis, values=[*axis.values, *axis.as_paths]) if is_stored_text else axis.settled(is_place=False)
    if key == "method.classifier":
        composer = Composer(config_dir)
        known = composer.options("classifier")
        wanted = {composer.classifier(value)[TARGET] if value in known else str(value) for value in axis.values}
        return lambda run: bool(wanted & {target := str(run.params.get(CLASSIFIER)), target.rpartition(".")[2]})
    return lambda run: _passes(run, axis)


def _named(patterns: Sequence[str], runs: Sequence[Run], store: Store) -> Callable[[Run], bool]:
    """The runs of every sweep with such a name, and of the last comparison. A config's own key `name` counts too."""
    named = store.named_sweeps()
    for path in sorted((store.output / "reports").glob("*/trace.csv")):
        named[path.parent.name].update(re.findall(r"\b[0-9a-f]{32}\b", path.read_text("utf-8")))
    for run in (run for run in runs if "name" in run.params):
        named[str(run.params["name"])].add(str(run.run_id))
    for pattern in (pattern for pattern in patterns if not any(fnmatchcase(name, pattern) for name in named)):
        advice = suggest(pattern, named) if named else 'Give one a name with "harlab run --name" or "compare --name".'
        raise InputError(f'No sweep or comparison is called "{pattern}". {advice}')
    ids = {i for name, found in named.items() if any(fnmatchcase(name, pattern) for pattern in patterns) for i in found}
    return lambda run: run.run_id in ids


def _values(run: Run, key: str) -> list[Any]:
    """A study of one's own answers to its name as well as to `files`."""
    facts = facts_of(run)
    return [facts[name] for name in (key, *["dataset_name"] * (key == "dataset")) if name in facts]


def _passes(run: Run, axis: Axis) -> bool:
    stored = _values(run, axis.key)
    if span := axis.span:
        return any(isinstance(value, int | float) and span.low <= value <= span.high for value in stored)
    return any(
        flatten(wanted, f"{axis.key}.").items() <= run.params.items()
        if isinstance(wanted, dict) and wanted
        else any(value == wanted or fnmatchcase(str(value), str(wanted)) for value in stored)
        for wanted in axis.values
    )


def _among_jobs(configs: Sequence[dict[str, Any]]) -> Callable[[Run], bool]:
    """By the keys that both have, so that it finds the runs of an earlier release too."""
    return lambda run: any(
        all(run.params[key] == value for key, value in params.items() if key in run.params) for params in configs
    )


def _why_none(word: str, runs: Sequence[Run], narrowed: bool) -> str:
    key = word.partition("=")[0]
    key += f".{TARGET}" * (key == "method.classifier")
    values = sorted({str(value) for run in runs for value in _values(run, key)}, key=natural)
    whose = f"The {counted(len(runs), 'run')} left by the other filters" if narrowed else "The stored runs"
    there = f" {whose}: {key}={','.join(values[:12])}{',…' * (len(values) > 12)}" if values else ""
    return f"No run has {word}.{there}"
