"""Methods × data sets under one protocol, with the uncertainty that the subjects leave."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations
from pathlib import Path
from typing import Any

import pandas as pd

from harlab.errors import InputError
from harlab.evaluation.names import lower_is_better
from harlab.evaluation.statistics import MIN_SUBJECTS, estimate, holm, mean_ranks, paired_p
from harlab.plots import charts
from harlab.reports.finding import metric_for
from harlab.reports.listing import BESIDE
from harlab.reports.replication import PAPERS, run_available, warnings_table
from harlab.reports.results import Entries, Results, is_seed
from harlab.reports.section import Picture, Section
from harlab.reports.switching import at_equal_false_switches, switching_picture
from harlab.reports.table import Table
from harlab.reports.terminal import HEADINGS, labelled
from harlab.runner.config.plan import CONFIG_NAME, plan
from harlab.runner.store import Run
from harlab.runner.store.naming import run_label
from harlab.runner.store.runs import varied
from harlab.runner.sweep import Observer

MOST_MARKS = 20  # more could not be told apart in a picture
MAJORITY = "majority"


def compare(
    overrides: Sequence[str],
    metric: str | None,
    config_dir: str | Path | None,
    observer: Observer,
    name: str = "comparison",
) -> tuple[Section, list[Run], Path]:
    """Run a comparison and write its tables to `reports/<name>`. Gives them, the runs, and the folder."""
    if not re.fullmatch(r"\w[\w.-]*", name) or name in PAPERS:
        raise InputError(f"--name {name}: use letters, digits, - and _, and not the name of a paper.")
    if not any(override.lstrip("+").startswith(("experiment=", CONFIG_NAME)) for override in overrides):
        overrides = ["experiment=comparison", *overrides]
    protocols = {job.names["protocol"] for job in plan(overrides, config_dir).jobs}
    if len(protocols) > 1 and protocols != {"subject_out", "nested"}:  # those two test on the same folds
        raise InputError(f"A comparison needs one protocol, but these runs have {', '.join(sorted(protocols))}.")
    planned, results, runs, notes = run_available(overrides, config_dir, observer)
    title = "Comparison" if name == "comparison" else f"Comparison: {name}"
    section = replace(compared(results, metric, notes), name=name, title=title)
    return section, runs, section.write(planned.settings.output / "reports")


def compared(results: Results, metric: str | None, notes: Sequence[str]) -> Section:
    """The tables and pictures that compare finished runs by a metric."""
    metric = metric_for(results, metric) if results else metric or "f1"
    swept = [key for key in varied(results.runs) if not is_seed(key)]
    entries = _entries(results, swept)
    intro = [f"Protocol: {results.protocol}. Methods are ranked by {metric}.", *notes]
    if any(key.startswith("method.") for key in swept):
        intro.append(
            "The best point of a sweep is optimistic. protocol=nested chooses parameters without the test subjects."
        )
    entries = {data: {n: r for n, r in own.items() if metric in r.runs[0].metrics} for data, own in entries.items()}
    entries = {data: own for data, own in entries.items() if own}
    metrics = {data: {name: round(r.value(metric), 4) for name, r in own.items()} for data, own in entries.items()}
    tables = [_scores(entries, metric), _ranks(entries, metric), _tests(entries, metric)]
    tables += [at_equal_false_switches(entries), _costs(entries), *warnings_table(results.runs)]
    pictures = [*_pictures(entries, metric), *switching_picture(entries)]
    return Section("comparison", "Comparison", intro, [table for table in tables if table.rows], pictures, metrics)


def _entries(results: Results, swept: Sequence[str]) -> Entries:
    """Seeds are repeats of one entry. A tuned run beside untuned ones is an entry of its own."""
    of_data = [key for key in swept if key.startswith("dataset.") and key != "dataset.mounting"]
    of_method = [key for key in swept if not key.startswith("dataset.")]
    mixed = len(results.each("protocol")) > 1
    entries: Entries = {}
    for one in results.settings():
        run = one.runs[0]
        name = labelled(run.params["method"], "tuned" * (mixed and run.params["protocol"] == "nested"))
        entries.setdefault(run_label(one.data, run, of_data), {})[run_label(name, run, of_method)] = one
    return entries


def _scores(entries: Entries, metric: str) -> Table:
    rows, seeds = [], max((len(one.repeats) for own in entries.values() for one in own.values()), default=0)
    for data, own in entries.items():
        best_first = sorted(own, key=lambda name: own[name].value(metric), reverse=not lower_is_better(metric))
        for method, one in ((name, own[name]) for name in best_first):
            beside = {HEADINGS[name]: one.cell(name) for name in BESIDE if name in one.runs[0].metrics}
            rows.append(
                {"data": data, "method": method}
                | _figures(one, metric, metric, seeds)
                | beside
                | {"folds": one.runs[0].folds}
            )
        one = own[best_first[0]]
        if f"chance_{metric}" in one.runs[0].metrics and all(r.param("method") != MAJORITY for r in own.values()):
            chance = _figures(one, f"chance_{metric}", metric, seeds)
            rows.append({"data": data, "method": f"{MAJORITY} (chance)"} | chance | {"folds": one.runs[0].folds})
    note = "The first figure is pooled over all folds. The interval is that of the mean over people."
    note += f" Each figure, and each person, is averaged over {seeds} seeds." * (seeds > 1)
    note += f" Chance ({MAJORITY}) never says a gesture, and scores 0." * metric.startswith("event_")
    late = ("people", "folds")
    columns = sorted(dict.fromkeys(column for row in rows for column in row), key=lambda column: column in late)
    return Table("scores", "Scores", [{column: row.get(column, "") for column in columns} for row in rows], note)


def _figures(one: Results, metric: str, shown_as: str, seeds: int) -> dict[str, Any]:
    found, digits = estimate(one.per_subject(metric)), one.cell(metric).digits
    spread = {"mean over people": found.mean, "95 % from": found.low, "to": found.high}
    spread |= {"std over seeds": one.per_seed(metric).std()} if seeds > 1 else {}
    cells = {name: one.cell(value, digits=digits) for name, value in spread.items()}
    return {HEADINGS.get(shown_as, shown_as): one.cell(metric), **cells, "people": found.subjects}


def _tests(entries: Entries, metric: str) -> Table:
    rows: list[dict[str, Any]] = []
    for data, own in entries.items():
        pairs = [(a, b, own[a].per_subject(metric) - own[b].per_subject(metric)) for a, b in combinations(own, 2)]
        corrected = holm([paired_p(difference) for *_, difference in pairs])
        for (a, b, difference), p in zip(pairs, corrected, strict=True):
            found, both = estimate(difference), Results(own[a].store, own[a].runs + own[b].runs)
            # Even if every person agreed, Holm's first step needs this many of them.
            too_few = found.subjects < MIN_SUBJECTS or len(pairs) * 2.0 ** (1 - found.subjects) >= 0.05
            winner = a if (found.mean < 0) == lower_is_better(metric) else b
            verdict = f"{winner} is better" if p < 0.05 else "no difference shown"
            if too_few:
                verdict = f"too few subjects to tell ({found.subjects})"
            figures = {"a − b": found.mean, "95 % from": found.low, "to": found.high, "p (Holm)": p}
            cells = {name: both.cell(value) for name, value in figures.items()}
            rows.append({"data": data, "a": a, "b": b, **cells, "verdict": verdict})
    note = "Wilcoxon's signed-rank test over people, corrected for the pairs within each data set."
    return Table("tests", "Paired tests", rows, note)


def _ranks(entries: Entries, metric: str) -> Table:
    """Simulated data is ranked only if there is no other."""
    recorded = {data: own for data, own in entries.items() if next(iter(own.values())).runs[0].origin != "simulated"}
    entries = recorded or entries
    everywhere = [m for m in next(iter(entries.values()), {}) if all(m in own for own in entries.values())]
    if len(everywhere) < 2:
        return Table("ranks", "", [])
    scores = pd.concat(
        {data: pd.DataFrame({m: own[m].per_subject(metric) for m in everywhere}) for data, own in entries.items()}
    )
    rows = []
    for method, rank in mean_ranks(scores, lower_is_better(metric)).sort_values(kind="stable").items():
        behind = [own[str(method)] for own in entries.values()]
        runs = Results(behind[0].store, [run for one in behind for run in one.runs])
        rows.append({"method": method, "mean rank": runs.cell(rank, digits=2)})
    note = f"1 is best. Over {', '.join(entries)}, for the methods that ran on all of them."
    return Table("ranks", "Mean ranks", rows, note)


def _costs(entries: Entries) -> Table:
    rows = [
        {
            "data": data,
            "method": method,
            "processor ms a minute": one.cell("cpu_ms_per_min"),
            "model (kB)": one.cell("model_kb", digits=0),
        }
        for data, own in entries.items()
        for method, one in own.items()
    ]
    return Table("timing_costs", "Costs", rows, "Measured on the machine that ran them.")


def _pictures(entries: Entries, metric: str) -> Iterator[Picture]:
    heading = HEADINGS.get(metric, metric)
    for name, x, label in (
        ("response", "response_time_mean_ms", "mean response (ms)"),
        ("cost", "cpu_ms_per_min", "processor ms a minute"),
    ):
        rows = [
            (data, method, one.value(x), one.value(metric))
            for data, own in entries.items()
            for method, one in own.items()
        ]
        table = pd.DataFrame(rows, columns=["panel", "series", label, f"{heading} "]).dropna()
        if len(table) and table.series.nunique() <= MOST_MARKS:
            protocol = next(iter(next(iter(entries.values())).values())).protocol
            title = f"{heading[0].upper()}{heading[1:]} against {name}{' time' * (name == 'response')}, {protocol}"
            yield Picture(name, title, charts.points(table, label, f"{heading} ", title, log=name == "cost"))
