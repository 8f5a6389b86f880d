"""The figure of a sweep."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import pandas as pd

from harlab.errors import InputError, first_few
from harlab.evaluation.metrics.names import lower_is_better, title_of
from harlab.plots.paper.sweep import CHANCE, Measure, Ruler, heat_maps, lines
from harlab.reports.figures.subject import Drawn, Subject, of_data
from harlab.results.filters import OPTIMISTIC, key_named, metric_for
from harlab.results.settings import Results
from harlab.runner.store.naming import Labels, short_key
from harlab.runner.store.runs import is_seed
from harlab.support.parameters import in_words

MOST_SERIES = 8
MOST_PANELS = 12


def sweep(subject: Subject, metric: str | Sequence[str] = "", x: str | None = None, y: str | None = None) -> Drawn:
    """Lines over `x`, or a heat map over `x` and `y`. Without them, over the one or two parameters that differ."""
    metrics = [metric_for(subject.results, name) for name in (metric.split(",") if isinstance(metric, str) else metric)]
    subject = subject.having(title_of(metrics[0]), lambda setting: setting.per_seed(metrics[0]).notna().any())
    axes = [key_named(name, subject.results.runs, subject.swept()) for name in (x, y) if name] or _axes(subject)
    if len(set(axes)) < len(axes):
        raise InputError("--x and --y name the same parameter.")
    if any(map(is_seed, axes)):
        raise InputError('Seeds are repeats, and a figure averages them. "harlab runs" lists each.')
    measures = {m: Measure(title_of(m), subject.results.cell(m).digits, lower_is_better(m)) for m in metrics}
    if len(axes) == 1:
        return _lines(subject, axes[0], measures)
    return _heat_maps(
        subject.having(" and ".join(axes), lambda setting: set(axes) <= set(setting.runs[0].params)), axes, measures
    )


def _axes(subject: Subject) -> list[str]:
    """The parameter with more values runs across."""
    keys = subject.swept()
    if not keys:
        raise InputError(
            "These runs differ in no parameter, so there is no sweep to draw. Run one, as in "
            '"harlab run method.window_s=1,2,4", or loosen the filters.'
        )
    together = [key for key in keys if all(key in run.params for run in subject.results.runs)]
    if len(keys) > 2:
        raise InputError(
            f"These runs differ in {_listing(subject.results, keys)}. Choose with --x, or with --x and --y, and hold "
            "the others still with filters."
        )
    chosen = together if len(together) == 1 and len(subject.results.each("method")) > 1 else keys
    return sorted(chosen, key=lambda key: -len(subject.results.each(key)))


def _listing(results: Results, keys: Sequence[str]) -> str:
    values = {key: [Labels(results.runs).value(key, value) for value, _ in results.each(key)] for key in keys}
    return ", ".join(f"{key} ({first_few(texts, 5)})" for key, texts in values.items())


def _value(subject: Subject, setting: Results, key: str) -> Any:
    value = setting.runs[0].params[key]
    return value if type(value) in (int, float) else subject.labels.value(key, value)


def _ruler(table: pd.DataFrame, column: str, key: str) -> Ruler:
    return Ruler([value for value in table[column] if value is not None], in_words(short_key(key)))


def _lines(subject: Subject, x: str, measures: dict[str, Measure]) -> Drawn:
    others = [key for key in subject.swept() if key != x]
    name_of, panel_of = subject.namer([k for k in others if k not in of_data(others)]), subject.placer(of_data(others))
    settings = sorted(subject.results.settings(), key=lambda setting: x not in setting.runs[0].params)
    rows = [
        (
            panel_of(setting),
            metric,
            name_of(setting),
            _value(subject, setting, x) if x in setting.runs[0].params else None,
            *_mean(setting, metric),
        )
        for setting in settings
        for metric in measures
    ]
    chance = {(panel_of(setting), m): _mean(setting, f"chance_{m}") for setting in reversed(settings) for m in measures}
    rows += [(*place, CHANCE, None, *level) for place, level in chance.items() if _is_near(level[0], place, rows)]
    table = pd.DataFrame(rows, columns=["panel", "metric", "series", "x", "mean", "low", "high"], dtype=object)
    table = table.astype(dict.fromkeys(("mean", "low", "high"), float)).dropna(subset="mean")
    _check_size(table[table.series != CHANCE].series.nunique(), MOST_SERIES, "lines", subject, others)
    _check_size(table.panel.nunique(), MOST_PANELS, "panels", subject, others)
    ruler = _ruler(table, "x", x)
    caption = (
        f"{_titles(measures)} against {ruler.title}."
        + " Scores are means over people, with their 95 % interval."
        * any(setting.estimate(m).subjects for setting in settings for m in measures)
        + "".join(_chance_sentence(subject.results, measures, Results.mean))
    )
    return subject.drawn(lines(table, ruler, measures, subject.page), caption)


def _mean(setting: Results, metric: str) -> tuple[float, float, float]:
    """Over people. A cost is measured once for a run, and has no interval."""
    found = setting.estimate(metric)
    return found[:3] if found.subjects else (setting.value(metric), float("nan"), float("nan"))


def _is_near(level: float, place: tuple[str, str], rows: Sequence[tuple[Any, ...]]) -> bool:
    """A chance level far below all scores would flatten the curves. The caption gives it in any case."""
    means = [row[4] for row in rows if row[:2] == place]
    return level >= min(means) - max(0.15, max(means) - min(means))


def _heat_maps(subject: Subject, axes: list[str], measures: dict[str, Measure]) -> Drawn:
    others = [key for key in subject.swept() if key not in axes]
    name_of, panel_of = subject.namer(others), subject.placer()
    rows = [
        (
            ", ".join(filter(None, (panel_of(setting), name_of(setting)))),
            m,
            *(_value(subject, setting, k) for k in axes),
            setting.value(m),
        )
        for setting in subject.results.settings()
        for m in measures
    ]
    table = pd.DataFrame(rows, columns=["panel", "metric", "x", "y", "value"], dtype=object).astype({"value": float})
    _check_size(table.panel.nunique(), MOST_PANELS, "panels", subject, others)
    x, y = _ruler(table, "x", axes[0]), _ruler(table, "y", axes[1])
    caption = (
        f"{_titles(measures)} by {x.title} and {y.title}, pooled over all folds. Lighter is better, and the best "
        "setting is framed." + "".join(_chance_sentence(subject.results, measures, Results.value))
    )
    return subject.drawn(heat_maps(table, x, y, measures, subject.page), caption, OPTIMISTIC)


def _check_size(count: int, most: int, what: str, subject: Subject, keys: Sequence[str]) -> None:
    if count > most:
        differ = _listing(
            subject.results, [k for k in ("dataset", "method", *keys) if len(subject.results.each(k)) > 1]
        )
        raise InputError(f"That would be {count} {what}, and {most} can be read. Filter the runs by {differ}.")


def _titles(measures: dict[str, Measure]) -> str:
    *first, last = (measure.title for measure in measures.values())
    return f"{', '.join(first)} and {last}" if first else last


def _chance_sentence(
    results: Results, measures: dict[str, Measure], level_of: Callable[[Results, str], float]
) -> Iterator[str]:
    groups = results.grouped(lambda setting: setting.data)
    for metric in (metric for metric in measures if f"chance_{metric}" in results.runs[0].metrics):
        levels = (
            f"{level_of(group, f'chance_{metric}'):.2f}" + f" on {group.data}" * (len(groups) > 1) for group in groups
        )
        yield f" Chance has {title_of(metric)} {', '.join(levels)}."
