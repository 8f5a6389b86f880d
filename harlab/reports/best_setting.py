"""What a sweep has found, in plain words: the best setting, how sure that is, and what it confuses."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from harlab.errors import counted
from harlab.evaluation.metrics.confusion import NO_DECISION
from harlab.evaluation.metrics.names import headline, title_of
from harlab.evaluation.statistics import MIN_SUBJECTS
from harlab.pipeline.steps import LABELS, PERTURBATION
from harlab.reports.tables.pivot import allows_holm, compared, how_tested
from harlab.reports.tables.standings import MAJORITY, POOLED_OR_MEAN
from harlab.reports.tables.table import Table
from harlab.results.filters import OPTIMISTIC
from harlab.results.settings import Cell, Results, entries_by
from harlab.runner.store import Run
from harlab.runner.store.naming import Labels, conditions
from harlab.runner.store.runs import is_seed, varied

MOST_RIVALS = 200  # each needs its file of scores, and a test
MOST_NAMED = 5
CONFUSIONS = 3
_VERDICTS = {"best": "best", "tied": "cannot be told from the best", "": "worse"}


@dataclass(frozen=True)
class Answer:
    """For settings that were tested alike. `found` is its first sentence, and `best` the run that this names."""

    title: str
    best: Run
    found: str
    sentences: list[str]
    table: Table


def answers(results: Results) -> Iterator[Answer]:
    """One for each test that some runs share. Real data and fair protocols come first, and then the larger sweeps."""
    rivals = [run for run in results.runs if run.params["method"] != MAJORITY] or results.runs
    groups = defaultdict(list)
    for run in (run for run in rivals if headline([run.metrics]) in run.metrics):
        groups[_test_of(run)].append(run)
    firsts = [runs[0] for runs in groups.values()]
    for runs in sorted(groups.values(), key=lambda runs: (*runs[0].doubts, -len(runs))):
        yield _answer(Results(results.store, runs), firsts)


def _test_of(run: Run) -> tuple[object, ...]:
    """Scores compare only if they are of one metric, on the same people, labels and folds."""
    how = sorted((key, repr(value)) for key, value in run.params.items() if _shapes_the_test(key))
    labels = run.steps.get(LABELS)
    return run.dataset_name, run.origin, run.extent, labels, run.offline, headline([run.metrics]), *how


def _shapes_the_test(key: str) -> bool:
    """Sensors and their rate are part of a setting, and so are the choices of a tuning."""
    of_setting = ("dataset.sensors", "dataset.positions", "dataset.resample_hz", "protocol.grid")
    return key.startswith(("dataset", "protocol", PERTURBATION)) and not key.startswith(of_setting) and not is_seed(key)


def _answer(results: Results, others: Sequence[Run]) -> Answer:
    metric, settings = headline([results.runs[0].metrics]), _named_settings(results)
    rivals = dict(sorted(settings.items(), key=lambda pair: -pair[1].value(metric))[:MOST_RIVALS])
    cells = dict(sorted(compared(rivals, metric, "interval").items(), key=lambda pair: -pair[1].value))
    best = rivals[name := next(iter(cells))]
    whose = f" of {best.method}" * (not name.startswith(best.method))
    lead = f"The best of {len(settings)} settings{whose}" if len(settings) > 1 else "The only setting"
    sentences = [
        _chance(best, metric),
        *_rivals(cells, best.estimate(metric).subjects, len(settings), allows_holm(rivals, metric)),
        *(_missed_events(best) if metric == "event_f1" else _confusions(best)),
        *_pooled(rivals, name, metric),
        OPTIMISTIC * (len(settings) > 1),
    ]
    found, table = f"{lead} is {name}. {_score(best, metric)}", _table(rivals, cells, metric)
    return Answer(_title(results, others), best.runs[0], found, list(filter(None, sentences)), table)


def _named_settings(results: Results) -> dict[str, Results]:
    """Each by what sets it apart, which leaves out the method if there is only one."""
    of_data = [key for key in varied(results.runs, ("dataset",)) if key.startswith("dataset.")]
    keys = [key for key in dict.fromkeys([*varied(results.runs), *of_data]) if not is_seed(key)]
    labels, are_several = Labels(results.runs), len(results.each("method")) > 1

    def name_of(setting: Results) -> str:
        return labels.run(setting.method * are_several, setting.runs[0], keys) or setting.method

    return entries_by(results, lambda _: "", name_of)[""]


def _title(results: Results, others: Sequence[Run]) -> str:
    """Its data and protocol, and whatever else tells its test from the `others`."""
    run = results.runs[0]
    alike = [other for other in others if other.names[::2] == run.names[::2]]
    keys = [key for key in (*varied(alike, ("dataset", "protocol")), *conditions([run])) if _shapes_the_test(key)]
    title = f"{results.data}, {results.protocol}" + ", offline" * run.offline
    return Labels(alike).run(title, run, list(dict.fromkeys(keys)))


def _score(best: Results, metric: str) -> str:
    found, name = best.estimate(metric), title_of(metric)
    if found.subjects < 2:
        return f"Its {name} is {best.cell(metric)}. An interval would need the scores of two people or more."
    return (
        f"Its {name} is {found.mean:.3f} as the mean over {found.subjects} people, with a 95 % interval from "
        f"{found.low:.3f} to {found.high:.3f}."
    )


def _chance(best: Results, metric: str) -> str:
    if metric == "event_f1":
        return "Chance never says a gesture, and scores 0."
    level = best.estimate(f"chance_{metric}")
    cell = best.cell(level.mean if level.subjects > 1 else f"chance_{metric}")
    return f"Chance, which always says the commonest label, scores {cell}." * bool(str(cell))


def _rivals(cells: dict[str, Cell], people: int, count: int, is_corrected: bool) -> Iterator[str]:
    if count < 2:
        return
    if people < MIN_SUBJECTS:
        yield f"No test can tell it from any other: that needs {MIN_SUBJECTS} people, and there are {people}."
        return
    tied = [f"{name} ({cell.value:.3f})" for name, cell in list(cells.items())[1:] if cell.standing]
    worse, more = len(cells) - 1 - len(tied), len(tied) - MOST_NAMED
    named = "; ".join(tied[:MOST_NAMED]) + f"; and {more} more" * (more > 0)
    said = f"{counted(len(tied), 'other setting')} cannot be told from it: {named}." if tied else ""
    said += f" It is better than {'the remaining' if tied else 'the other'} {worse}, by a paired test." * bool(worse)
    luck = f" With {people} people, that test cannot be corrected for so many settings, so a win may be luck."
    said += luck * bool(worse and not is_corrected)
    untested = f" The {count - len(cells)} with the lowest pooled scores were not tested." * (count > len(cells))
    yield said.strip() + untested


def _confusions(best: Results) -> Iterator[str]:
    """Those with the most decisions, each as a share of its true class."""
    if (table := best.pooled("confusion")).empty:
        return
    counts = table.groupby(table.columns[0]).sum()
    wrong = [(n, true, said) for true, row in counts.iterrows() for said, n in row.items() if n and said != true]
    phrases = [
        f'{n / counts.loc[true].sum():.0%} of "{true}" '
        + ("gets no label" if said == NO_DECISION else f'is called "{said}"')
        for n, true, said in sorted(wrong, key=lambda found: -found[0])[:CONFUSIONS]
    ]
    yield f"Its confusions, the most frequent first: {'; '.join(phrases)}." if phrases else "It confuses no classes."


def _missed_events(best: Results) -> Iterator[str]:
    if (table := best.table("per_gesture")).empty:
        return
    table = table.assign(missed=table.true - table.hits, false=table.output - table.hits)
    worst = table.assign(wrong=table.missed + table.false).query("wrong > 0").nlargest(CONFUSIONS, "wrong")
    phrases = [
        f'it misses {row.missed} of {row.true} "{row.label}", and says {row.false} that did not happen'
        for row in worst.itertuples()
    ]
    yield f"Its commonest errors: {'; '.join(phrases)}." if phrases else "It misses no event, and says no false one."


def _pooled(rivals: dict[str, Results], name: str, metric: str) -> Iterator[str]:
    """`rivals` has the best pooled score first."""
    if rivals[name].estimate(metric).subjects > 1:
        leader = next(iter(rivals))
        is_another = rivals[leader].value(metric) > rivals[name].value(metric)
        other = f" By that score, {leader} leads with {rivals[leader].cell(metric)}." * is_another
        yield f"Its pooled {title_of(metric)}, as in the table of all runs, is {rivals[name].cell(metric)}.{other}"


def _table(rivals: dict[str, Results], cells: dict[str, Cell], metric: str) -> Table:
    can_tell = any(setting.estimate(metric).subjects >= MIN_SUBJECTS for setting in rivals.values())
    rows = [
        {"setting": name, "mean over people": replace(cell, spread=(), standing="")}
        | dict(zip(("95 % from", "to"), map(rivals[name].cell, cell.spread), strict=False))
        | {"pooled": rivals[name].cell(metric)}
        | ({"verdict": _VERDICTS[cell.standing]} if can_tell and len(cells) > 1 else {})
        for name, cell in cells.items()
    ]
    seeds = max(len(setting.repeats) for setting in rivals.values())
    notes = [POOLED_OR_MEAN, how_tested(rivals, metric) * (can_tell and len(cells) > 1)]
    notes.append(f"Up to {seeds} seeds of a setting are averaged." * (seeds > 1))
    name = title_of(metric)
    return Table("settings", f"{name[0].upper()}{name[1:]} of each setting", rows, " ".join(filter(None, notes)))
