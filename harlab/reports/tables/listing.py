"""Runs as one table, in each form that `harlab runs` offers."""

import json
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from harlab.errors import InputError
from harlab.evaluation.metrics.names import title_of
from harlab.reports.console.tables import HEADINGS, number
from harlab.reports.tables.marks import marked, with_chance
from harlab.reports.tables.table import Table
from harlab.results.filters import OPTIMISTIC, best_settings
from harlab.results.settings import Cell, Results
from harlab.runner.repeat import Recalled
from harlab.runner.store import Run
from harlab.runner.store.naming import Labels, short_keys
from harlab.runner.store.runs import is_seed, to_frame, varied
from harlab.support import tables
from harlab.support.parameters import in_words


def as_json(run: Run) -> dict[str, Any]:
    """What --json says of a run."""
    return {
        "run_id": run.run_id,
        "status": run.status,
        "cached": run.cached,
        **{name: run.params[name] for name in ("dataset", "method", "protocol")},
        "dataset_name": run.dataset_name,
        "origin": run.origin,
        "caveat": run.caveat,
        "offline": run.offline,
        "steps": dict(run.steps),
        "role": run.role,
        "extent": run.extent,
        "reason": run.reason,
        "folds": run.folds,
        "warnings": list(run.warnings),
        "guesses": list(run.guesses),
        "data_notes": list(run.data_notes),
        "params": run.params,
        "metrics": run.metrics,
        "costs": run.costs,
    }


def as_file(path: Path, runs: Sequence[Run], results: Results, metrics: Sequence[str], among: Sequence[Run]) -> str:
    """Everything, as CSV or JSON. Or the table for a paper, in LaTeX or Markdown, with these metrics."""
    forms: dict[str, Callable[[], str]] = {
        ".csv": lambda: tables.to_csv(to_frame(runs)),
        ".json": lambda: json.dumps([as_json(run) for run in runs], indent=2) + "\n",
        ".tex": lambda: for_a_paper(results, metrics, path.stem, among).latex(),
        ".md": lambda: for_a_paper(results, metrics, path.stem, among).markdown(),
    }
    if path.suffix.lower() not in forms:
        raise InputError(f"--out {path}: a table's name must end in .csv, .json, .tex or .md.")
    return forms[path.suffix.lower()]()


def for_a_paper(results: Results, metrics: Sequence[str], name: str, among: Sequence[Run]) -> Table:
    """One row per setting. What all rows share goes into the caption. The first metric has its interval.

    Its parameters are those that differ `among` the runs from which these were picked.
    """
    settings, keys = results.settings(), [key for key in varied(among) if not is_seed(key)]
    facts = [{"data": setting.data, "method": setting.method, "protocol": setting.protocol} for setting in settings]
    shared = {key: value for key, value in facts[0].items() if all(its_facts[key] == value for its_facts in facts)}
    rows, labels = [], Labels(among)
    for setting, its_facts in zip(settings, facts, strict=True):
        params = setting.runs[0].params
        row: dict[str, Any] = {key: value for key, value in its_facts.items() if key not in shared}
        row |= {in_words(end): labels.value(k, params[k]) if k in params else "" for k, end in short_keys(keys).items()}
        for metric in metrics:
            row[HEADINGS.get(metric, title_of(metric))] = setting.cell(metric)
            if metric == metrics[0] and (found := setting.estimate(metric)).subjects > 1:
                mean, low, high = (Cell(value, digits=min(2, setting.cell(metric).digits)) for value in found[:3])
                row["mean over people"] = f"{mean} ({low} to {high})"
        rows.append(row)
    note = "Scores are pooled over all folds. In brackets is the 95 % interval of the mean over people."
    seeds = max(len(setting.repeats) for setting in settings)
    note += f" Up to {seeds} seeds are averaged." * (seeds > 1)
    note += " The best row is optimistic, since it is picked on the test people." * bool(keys)
    table = marked(Table(name, f"Results{': ' * bool(shared)}{', '.join(shared.values())}", rows, note), results.runs)
    by_id = {str(run.run_id): Results(results.store, [run]) for run in results.runs}
    return with_chance(table, by_id, [metric for metric in metrics if f"chance_{metric}" in results.runs[0].metrics])


def print_best(results: Results, metric: str, config_dir: str | Path | None, warn: Callable[[str], None]) -> None:
    """Print the best setting on each data set, and the command that runs it."""
    for setting in best_settings(results, metric):
        seeds = f", the mean of {len(setting.repeats)} seeds. The command runs the first" * (len(setting.repeats) > 1)
        scores = [
            f"{title_of(m)} {number(m, setting.value(m))}"
            for m in (metric, "failure_rate")
            if m == metric or "_time_" in metric
        ]
        place = f"{setting.data}, {setting.protocol}" + ", offline" * setting.runs[0].offline
        print(f"\nBest on {place}: {', '.join(scores)}{seeds}.")
        print(Recalled(setting.store, setting.runs[0], config_dir).command())
    warn(OPTIMISTIC)
