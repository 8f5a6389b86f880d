"""A paper's main table from stored runs: any keys as rows, any as columns, and nothing mixed in silence."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from harlab.errors import InputError, counted, first_few
from harlab.evaluation.metrics.names import title_of
from harlab.pipeline.steps import CHOSEN_STEPS, LABELS, PERTURBATION
from harlab.reports.tables import standings
from harlab.reports.tables.marks import marked, with_chance
from harlab.reports.tables.pivot import Pivot, Spread
from harlab.reports.tables.table import Table
from harlab.results.filters import key_named, metric_for
from harlab.results.settings import Averaged, Entries, Results
from harlab.runner.store import Run
from harlab.runner.store.naming import Labels, shared_conditions, short_key, short_keys
from harlab.runner.store.runs import NAMES, is_seed, varied
from harlab.support.order import by_value
from harlab.support.parameters import in_words

_SAME_FOLDS = {"subject_out", "nested"}
_PROTOCOLS = {
    "subject_out": "cross-validation on unseen people",
    "nested": "cross-validation on unseen people, tuned among the training people",
    "fixed": "one fixed split of the people",
    "cross_dataset": "trained on other data",
    "adapt": "cross-validation on unseen people, who then give labelled seconds from the session of the test",
}
_OF_FOLDS = ("protocol.folds", "protocol.max_folds")
_OF_TUNING = tuple(f"protocol.{name}" for name in ("grid", "inner_folds", "metric", "search", "trials"))


def main_table(
    results: Results,
    rows: Sequence[str] = (),
    columns: Sequence[str] = (),
    metrics: Sequence[str] = (),
    spread: Spread = "interval",
    average: Sequence[str] = (),
    name: str = "results",
) -> Table:
    """By default a row for each method and setting, and a column for each data set. `average` names keys to average."""
    metrics = [metric_for(results, metric) for metric in metrics or [""]]
    differing = _differing(results)
    rows, columns, average = (
        [key_named(k, results.runs, differing) for k in keys] for keys in (rows, columns, average)
    )
    if twice := [key for key in rows + columns + average if (rows + columns + average).count(key) > 1]:
        raise InputError(f"{twice[0]} is named twice among --rows, --columns and --average.")
    for key in set(average) & set(NAMES):
        raise InputError(f"--average {key}: a mean over several of those means nothing. Make it a row or a column.")
    columns = columns or [key for key in ("dataset", "method") if key not in rows][:1]
    if not rows:
        several = ["dataset"] * (len(results.grouped(lambda setting: setting.data)) > 1)
        rows = [key for key in (*several, "method", *differing) if key not in (*columns, *average)] or ["dataset"]
    unlisted = [key for key in differing if key not in (*rows, *columns, *average)]
    _refuse_mixed_protocols(results, rows + columns, unlisted)
    pivot = _pivot(results, rows, columns, average)
    table = pivot.with_ranks(pivot.table(name, _title(metrics, rows + columns), metrics, spread), metrics[0])
    notes = [_protocol(results), table.note, *_remarks(results, pivot, unlisted, average)]
    table = marked(replace(table, note=" ".join(notes)), results.runs)
    by_id = {str(run.run_id): Results(results.store, [run]) for run in results.runs}
    having_chance = [metric for metric in metrics if f"chance_{metric}" in results.runs[0].metrics]
    return with_chance(table, by_id, having_chance, pooled=spread == "pooled")


def _differing(results: Results) -> list[str]:
    """The keys that differ among the runs of one method, of one data set or one protocol on it, or else among all."""
    owners = {
        "method.": lambda setting: setting.param("method"),
        "dataset.": lambda setting: setting.data,
        "protocol.": lambda setting: (setting.data, setting.protocol),
    }
    keys = varied(results.runs)
    for prefix, owner in owners.items():
        for group in results.grouped(owner):
            keys += [key for key in varied(group.runs, within=()) if key.startswith(prefix)]
    keys += [key for key in varied(results.runs, within=()) if not key.startswith(tuple(owners)) and key not in NAMES]
    of_one_name = ("dataset.root", "dataset.name") * (len(results.each("root")) <= len(results.grouped(_data_name)))
    folds = ({run.folds for run in group.runs if not run.is_outside} for group in results.grouped(_data_name))
    same_folds = _OF_FOLDS * all(len(counts) <= 1 for counts in folds)
    return [key for key in dict.fromkeys(keys) if not is_seed(key) and key not in (*of_one_name, *same_folds)]


def _data_name(setting: Results) -> str:
    return setting.runs[0].dataset_name


def _refuse_mixed_protocols(results: Results, axes: Sequence[str], unlisted: Sequence[str]) -> None:
    protocols = sorted({str(run.params["protocol"]) for run in results.runs})
    mixed = ["protocol"] * (len(protocols) > 1 and set(protocols) != _SAME_FOLDS and "protocol" not in axes)
    mixed += [key for key in unlisted if key.startswith(("protocol.", PERTURBATION)) and not key.startswith(_OF_TUNING)]
    if mixed:
        raise InputError(
            f"These runs were not tested alike: they differ in {_listing(results.runs, mixed)}. Choose one with a "
            f"filter, or name {mixed[0]} in --rows or --columns."
        )


def _pivot(results: Results, rows: list[str], columns: list[str], average: Sequence[str]) -> Pivot:
    """Methods are compared with each other. Without several, the rows are, unless they are the data sets."""
    labels, has_rivals = Labels(results.runs), len({run.params["method"] for run in results.runs}) > 1
    across = "method" in columns if has_rivals else rows in (["dataset"], ["protocol"])
    rival_keys = [key for key in (columns if across else rows) if key not in ("dataset", "protocol")]
    other_keys = [key for key in rows + columns if key not in rival_keys]
    tunes = "protocol" not in other_keys and len(results.each("protocol")) > 1

    def label(setting: Results, keys: Sequence[str]) -> str:
        run, short = setting.runs[0], short_keys(keys)
        names = {"dataset": setting.data.replace(" (real)", ""), "protocol": setting.protocol}
        names["method"] = standings.method_name(setting, tunes)
        values = {key: labels.value(key, run.params[key]) for key in keys if key in run.params and key not in names}
        if len(keys) == 1:
            return names.get(keys[0]) or values.get(keys[0], f"without {short[keys[0]]}")
        return " ".join(
            names[key] if key in names else f"{short[key]}={values[key]}" for key in keys if key in {*names, *values}
        )

    cells: dict[tuple[str, str], list[Run]] = defaultdict(list)
    places: dict[tuple[str, str], tuple[str, str]] = {}
    for setting in _in_order(results.settings(), columns):
        key = label(setting, other_keys), label(setting, rival_keys)
        cells[key] += setting.runs
        places[key] = label(setting, rows), label(setting, columns)
    entries: Entries = defaultdict(dict)
    for (comparison, rival), runs in cells.items():
        _refuse_several(runs, average, places[comparison, rival])
        entries[comparison][rival] = Averaged(results.store, runs)
    order = list(dict.fromkeys(label(setting, rows) for setting in _in_order(results.settings(), rows)))
    heading = in_words(short_key(rows[0])) if len(rows) == 1 or rows[0] in NAMES else "setting"
    return Pivot(dict(entries), heading, lambda comparison, rival: places[comparison, rival], order)


def _in_order(settings: list[Results], keys: Sequence[str]) -> list[Results]:
    """By the values of some keys. Real data comes first."""

    def value(run: Run, key: str) -> object:
        return (run.origin != "real", by_value(run.dataset_name)) if key == "dataset" else by_value(run.params.get(key))

    return sorted(settings, key=lambda setting: [value(setting.runs[0], key) for key in keys])


def _refuse_several(runs: Sequence[Run], average: Sequence[str], place: tuple[str, str]) -> None:
    keys = [key for key in varied(runs, within=()) if not is_seed(key) and key not in average]
    if keys := [key for key in keys if key in NAMES] or keys:
        or_average = f", or ask for their mean with --average {keys[0]}" * (keys[0] not in NAMES)
        raise InputError(
            f'The cell "{", ".join(filter(None, place))}" would average over {_listing(runs, keys[:4])}. Choose one '
            f"with a filter, or name {keys[0]} in --rows or --columns{or_average}."
        )


def _listing(runs: Sequence[Run], keys: Sequence[str]) -> str:
    labels = Labels(runs)
    values = {key: sorted((run.params.get(key) for run in runs), key=by_value) for key in keys}
    texts = {key: list(dict.fromkeys(labels.value(key, value) for value in found)) for key, found in values.items()}
    return ", ".join(f"{key} ({first_few(found, 6)})" for key, found in texts.items())


def _title(metrics: Sequence[str], keys: Sequence[str]) -> str:
    what = ", ".join(map(title_of, metrics))
    *first, last = ("data set" if key == "dataset" else in_words(short_key(key)).replace(".", " ") for key in keys)
    return f"{what[0].upper()}{what[1:]} by {', '.join(first)}{' and ' * bool(first)}{last}"


def _protocol(results: Results) -> str:
    """How the runs were tested, with each condition that they all share."""
    parts = []
    for name, runs in results.each("protocol"):
        folds = dict.fromkeys(f"{counted(run.folds, 'fold')} on {run.dataset_name}" for run in runs.runs if run.folds)
        parts.append(", ".join(filter(None, (runs.protocol, _PROTOCOLS.get(name), *folds))))
    return f"Protocol: {'; '.join(parts)}. {shared_conditions(results.runs)}".strip()


def _remarks(results: Results, pivot: Pivot, unlisted: Sequence[str], average: Sequence[str]) -> Iterator[str]:
    if average:
        yield f"Each figure is averaged over {_listing(results.runs, average)}."
    if unlisted:
        yield f"The runs also differ in {_listing(results.runs, unlisted)}."
    if len(ours := [run for run in results.runs if not run.is_outside]) < len(results.runs):
        yield "Another program made the decisions of an outside method, so harlab cannot vouch for its training."
    for step in CHOSEN_STEPS:
        applied = defaultdict(set)
        for run in (run for run in ours if step in run.steps and run.params["method"] != standings.MAJORITY):
            applied[run.params["method"]].add(run.steps[step].partition(" ")[0].rstrip(","))
        if len({frozenset(names) for names in applied.values()}) > 1:
            kinds = (f"{' or '.join(sorted(names))} for {method}" for method, names in applied.items())
            yield f"The {step} differs: {', '.join(kinds)}."
    for run in {(r.dataset_name, r.steps[LABELS]): r for r in results.runs if LABELS in r.steps}.values():
        yield f"On {run.dataset_name}, {run.params['method']} is scored with {run.steps[LABELS]}."
    if any(len({setting.runs[0].offline for setting in rivals.values()}) > 1 for rivals in pivot.entries.values()):
        yield "Live and offline runs are compared. Offline smoothing, such as viterbi, looks ahead."
