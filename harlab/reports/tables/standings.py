"""The tables and pictures that set methods side by side, with the uncertainty that the people leave."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import combinations
from typing import Any

import pandas as pd

from harlab.evaluation.metrics.names import (
    BESIDE,
    BESIDE_EVENTS,
    COSTS,
    is_share,
    limits_of,
    lower_is_better,
    merit,
    title_of,
)
from harlab.evaluation.statistics import MIN_SUBJECTS, estimate, holm, holm_can_tell, paired_p, signed_ranks
from harlab.pipeline.steps import LABELS, STEPS
from harlab.plots import charts
from harlab.reports.console.tables import HEADINGS
from harlab.reports.tables.pivot import MEAN_RANK, Pivot, rank_cells, ranked_entries
from harlab.reports.tables.section import Picture
from harlab.reports.tables.table import Table
from harlab.results.settings import Entries, Results, entries_by, having, is_per_person, labelled
from harlab.runner.store.naming import Labels

MOST_MARKS = 20  # more could not be told apart in a picture
MAJORITY = "majority"
POOLED_OR_MEAN = (
    "A pooled score adds up everybody's hits and errors first, so those with more data count more. The mean over "
    "people scores each person on the activities that they did, and counts all alike. So the two differ. Only the "
    "mean has an interval and a test."
)


def entries_of(results: Results, swept: Sequence[str]) -> Entries:
    """Seeds are repeats of one entry. A tuned run beside untuned ones is an entry of its own."""
    of_data = [key for key in swept if key.startswith("dataset.") and key != "dataset.mounting"]
    of_method = [key for key in swept if not key.startswith("dataset.")]
    mixed = len(results.each("protocol")) > 1
    labels = Labels(results.runs)

    def name_of(setting: Results) -> str:
        return labels.run(method_name(setting, mixed), setting.runs[0], of_method)

    return entries_by(results, lambda setting: labels.run(setting.data, setting.runs[0], of_data), name_of)


def method_name(setting: Results, among_untuned: bool) -> str:
    """Its method, marked as tuned if others beside it are not."""
    return labelled(setting.method, "tuned" * (among_untuned and setting.param("protocol") == "nested"))


def remarks(everything: Entries, metric: str) -> list[str]:
    """What a reader must know of a ranking by this metric: who is not in it, and what cannot be tested."""
    ranked = having(everything, metric)
    absent = [
        f"{name} on {data}"
        for data, settings in everything.items()
        for name in settings
        if name not in ranked.get(data, {})
    ]
    untested = f"{metric} has one value for a whole run and none per person, so there are no intervals, ranks or tests."
    modes = {setting.runs[0].offline for settings in ranked.values() for setting in settings.values()}
    mixed = "Rows marked offline look ahead, which a live method cannot. Their lead is not that of a better recogniser."
    return (
        [mixed] * (len(modes) > 1)
        + [f"Left out, for want of {metric}: {', '.join(absent)}."] * bool(absent)
        + [untested] * (bool(ranked) and not is_per_person(ranked, metric))
    )


def scores(entries: Entries, metric: str, more: Sequence[str] = ()) -> Table:
    """Each entry's score with its interval, the best first, and chance."""
    rows, seeds = (
        [],
        max((len(setting.repeats) for settings in entries.values() for setting in settings.values()), default=0),
    )
    for data, settings in entries.items():
        best_first = sorted(
            settings, key=lambda name: settings[name].value(metric), reverse=not lower_is_better(metric)
        )
        for method, setting in ((name, settings[name]) for name in best_first):
            beside = {
                HEADINGS.get(name, title_of(name)): setting.cell(name)
                for name in (*more, *(BESIDE_EVENTS if metric.startswith("event_") else (*BESIDE, "warm_up_share")))
                if name != metric and name in setting.runs[0].metrics
            }
            rows.append(
                {"data": data, "method": method}
                | _figures(setting, metric, metric, seeds)
                | beside
                | {"folds": setting.runs[0].folds}
            )
        setting = settings[best_first[0]]
        if f"chance_{metric}" in setting.runs[0].metrics and all(
            r.param("method") != MAJORITY for r in settings.values()
        ):
            chance = _figures(setting, f"chance_{metric}", metric, seeds)
            rows.append({"data": data, "method": f"{MAJORITY} (chance)"} | chance | {"folds": setting.runs[0].folds})
    note = f"The first figure is pooled over all folds. {POOLED_OR_MEAN}"
    note = note if is_per_person(entries, metric) else "Measured on the machine that ran them." * (metric in COSTS)
    note += f" Each figure, and each person, is averaged over {seeds} seeds." * (seeds > 1)
    note += " The warm-up share is the time before a recording's first decision, which live F1 counts as missed." * any(
        HEADINGS["warm_up_share"] in row for row in rows
    )
    note += f" Chance ({MAJORITY}) never says a gesture, and scores 0." * metric.startswith("event_")
    late = ("people", "folds")
    columns = sorted(dict.fromkeys(column for row in rows for column in row), key=lambda column: column in late)
    return Table(
        "scores", "Scores", [{column: row.get(column, "") for column in columns} for row in rows], note.strip()
    )


def _figures(setting: Results, metric: str, shown_as: str, seeds: int) -> dict[str, Any]:
    found, digits = setting.estimate(metric), setting.cell(metric).digits
    spread = {"mean over people": found.mean, "95 % from": found.low, "to": found.high} if found.subjects else {}
    spread |= {"std over seeds": setting.per_seed(metric).std()} if seeds > 1 else {}
    cells = {name: setting.cell(value, digits=digits) for name, value in spread.items()}
    people = {"people": found.subjects} if found.subjects else {}
    return {HEADINGS.get(shown_as, shown_as): setting.cell(metric), **cells, **people}


def paired_tests(entries: Entries, metric: str) -> Table:
    """Every pair on each data set."""
    rows = [
        row
        for data, settings in entries.items()
        for row in tested({data: settings}, combinations(settings, 2), metric, data)
    ]
    note = "Wilcoxon's signed-rank test over people, corrected for the pairs within each data set."
    is_stricter = any(len(settings) > 2 for settings in entries.values())
    note += ' "harlab table" and the report test only against the best, and so tell more apart.' * is_stricter
    return Table("tests", "Paired tests", rows, note)


def tested(entries: Entries, pairs: Iterable[tuple[str, str]], metric: str, data: str) -> Iterator[dict[str, Any]]:
    """A row for each pair, over the people of all the entries' data sets on which both ran. They are one family."""
    found = []
    for a, b in pairs if is_per_person(entries, metric) else ():
        both = [(settings[a], settings[b]) for settings in entries.values() if a in settings and b in settings]
        if both:
            difference = pd.concat([setting.per_subject(metric) - other.per_subject(metric) for setting, other in both])
            found.append(
                (
                    a,
                    b,
                    difference,
                    Results(both[0][0].store, [r for pair in both for settings in pair for r in settings.runs]),
                )
            )
    corrected = holm([paired_p(difference) for _, _, difference, _ in found])
    for (a, b, difference, runs), p in zip(found, corrected, strict=True):
        gap = estimate(difference, limits_of(metric).less(limits_of(metric)))
        too_few = gap.subjects < MIN_SUBJECTS or not holm_can_tell(len(found), gap.subjects)
        verdict = _winner(a, b, merit(metric, 1) * difference) if p < 0.05 else "no difference shown"
        figures = {"a − b": gap.mean, "95 % from": gap.low, "to": gap.high}
        cells = {name: runs.cell(value) for name, value in figures.items()}
        cells["p (Holm)"] = replace(runs.cell(p), is_p=True)
        yield {
            "data": data,
            "a": a,
            "b": b,
            **cells,
            "people": gap.subjects,
            "verdict": f"too few subjects to tell ({gap.subjects})" if too_few else verdict,
        }


def _winner(a: str, b: str, lead_of_a: pd.Series) -> str:
    """The test weighs ranks, so they name the winner. A few large losses can turn the mean against it."""
    side = signed_ranks(lead_of_a)
    winner, loser = (a, b) if side > 0 else (b, a)
    return f"{winner} is better" + f", but the mean favours {loser}" * bool(side * lead_of_a.mean() < 0)


def overview(entries: Entries, metric: str, order: Sequence[str] = ()) -> Table:
    """The pooled scores at a glance, with a column for each data set."""
    pivot = Pivot(entries, place=lambda data, method: (method, data.removesuffix(" (real)")), order=order)
    heading, digits = title_of(metric), 2 if is_share(metric) else None
    table = pivot.table("overview", f"{heading[0].upper()}{heading[1:]} at a glance", [metric], "pooled", digits)
    return replace(table, note=f"{table.note} A cell is empty where a method could not run, or gives events only.")


def ranks(entries: Entries, metric: str) -> Table:
    """Mean ranks. Simulated data is ranked only if there is no other."""
    rows = [{"method": method, MEAN_RANK: cell} for method, cell in rank_cells(entries, metric).items()]
    note = f"1 is best. Over {', '.join(ranked_entries(entries))}, for the methods that ran on all of them."
    return Table("ranks", "Mean ranks", rows, note)


def steps(entries: Entries) -> Table:
    """Each entry's preprocessing, augmentation and smoothing, where they are not the same for all."""
    applied: dict[str, dict[str, dict[str, None]]] = {}
    for name, setting in (pair for settings in entries.values() for pair in settings.items()):
        steps = dict.fromkeys(STEPS, "not noted") | {LABELS: "as they are", **setting.runs[0].steps}
        for step in (*STEPS, LABELS) if setting.param("method") != MAJORITY else ():
            applied.setdefault(name, {}).setdefault(step, {})[steps[step]] = None
    texts = {name: {step: "; or ".join(found) for step, found in by_step.items()} for name, by_step in applied.items()}
    differing = [step for step in (*STEPS, LABELS) if len({by_step[step] for by_step in texts.values()}) > 1]
    rows = [
        {"method": name, **{step: by_step[step] for step in differing}} for name, by_step in texts.items() if differing
    ]
    note = "A lead may come from these steps and not from the model. smoothing=… and augmentation=… make them equal."
    note += " Scores over different labels cannot be compared. dataset.vocabulary=basic gives all the same." * (
        LABELS in differing
    )
    return Table("steps", "Steps that differ", rows, note)


def costs(entries: Entries) -> Table:
    """What deciding costs in time, and the model in size."""
    rows = [
        {
            "data": data,
            "method": method,
            "processor ms a minute": setting.cell("cpu_ms_per_min"),
            "model (kB)": setting.cell("model_kb", digits=0),
        }
        for data, settings in entries.items()
        for method, setting in settings.items()
    ]
    return Table("timing_costs", "Costs", rows, "Measured on the machine that ran them.")


def pictures(entries: Entries, metric: str) -> Iterator[Picture]:
    """The score against the response time, and against the processor time."""
    heading = HEADINGS.get(metric, metric)
    for name, x, label in (
        ("response", "response_time_mean_ms", "mean response (ms)"),
        ("cost", "cpu_ms_per_min", "processor ms a minute"),
    ):
        rows = [
            (data, method, setting.value(x), setting.value(metric))
            for data, settings in entries.items()
            for method, setting in settings.items()
        ]
        table = pd.DataFrame(rows, columns=["panel", "series", label, f"{heading} "]).dropna()
        if len(table) and x != metric and table.series.nunique() <= MOST_MARKS:
            protocol = next(iter(next(iter(entries.values())).values())).protocol
            title = f"{heading[0].upper()}{heading[1:]} against {name}{' time' * (name == 'response')}, {protocol}"
            yield Picture(name, title, charts.points(table, label, f"{heading} ", title, log=name == "cost"))
