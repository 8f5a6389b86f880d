"""One page with all the runs that were found. Nothing is computed again: it reads what the runs logged."""

import base64
import json
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cache
from itertools import islice
from pathlib import Path
from typing import Any

from harlab import __version__
from harlab.errors import InputError, counted
from harlab.evaluation.metrics.error_kinds import KINDS
from harlab.evaluation.metrics.names import BESIDE, HEADLINES, headline, title_of
from harlab.reports.best_setting import answers
from harlab.reports.citations import citations
from harlab.reports.console.tables import CAVEATS, HEADINGS, guess_lines, number, warning_lines
from harlab.reports.figures import drawn
from harlab.reports.figures.several import MOST_ROWS
from harlab.reports.pages import render
from harlab.reports.replication import PAPERS
from harlab.reports.tables.section import INDEX
from harlab.results.filters import Found
from harlab.results.settings import Results, labelled
from harlab.runner.store import Run, Store
from harlab.runner.store.naming import Labels, conditions
from harlab.runner.store.runs import is_seed, varied
from harlab.support.order import natural

MAX_DETAILS = 30  # runs shown with their pictures
MAX_ANSWERS = 20
MAX_CHARTS = 16
_FURTHER = ("weighted_f1", "kappa", "mcc", *KINDS, "time_error")  # shown with a run, and not in the table of all


def report(found: Found) -> str:
    """The page's HTML."""
    store, runs = found.store, found.results().runs
    by_id = {str(run.run_id): run for run in runs}
    answered = list(islice(answers(found.results()), MAX_ANSWERS + 1))
    labels, shown = _labels(runs), _most_telling(runs, [answer.best for answer in answered[:MAX_ANSWERS]])
    sections = list(_sections(store.output / "reports"))
    within = [section for section in sections if not found.filters or _rests_on(section) <= by_id.keys()]
    charted = list(islice(_sweep_figures(store, by_id), MAX_CHARTS + 1))
    return render(
        "report.html",
        version=__version__,
        run_count=len(runs),
        counted=counted,
        style_of=cache(_style_of),
        filters=" ".join(found.filters),
        replaced=found.older,
        caveats=[text for mark, text in CAVEATS.items() if any(mark in run.marks for run in runs)],
        guesses=guess_lines(runs),
        warnings=warning_lines(runs),
        data_notes=list(dict.fromkeys(f"{run.dataset_name}: {note}" for run in runs for note in run.data_notes)),
        answers=answered[:MAX_ANSWERS],
        more_answers=len(answered) > MAX_ANSWERS,
        results=_results(runs, shown, labels),
        sections=within,
        other_sections=[section["title"] for section in sections if section not in within],
        sweeps=charted[:MAX_CHARTS],
        more_sweeps=len(charted) > MAX_CHARTS,
        responses=list(_responses(Results(store, runs))),
        details=[_details(store, run, labels[run.run_id]) for run in shown],
        opened=answered[0].best.run_id if answered else shown[0].run_id,
        citations=citations(runs),
    )


def _style_of(text: object) -> str:
    """The CSS class of a table's cell."""
    with suppress(ValueError):
        float(str(text).strip("†?≈"))
        return "number"
    return {"holds": "yes", "best": "yes", "does not hold": "no"}.get(str(text), "long" * (len(str(text)) > 42))


def _setting(run: Run) -> tuple[str, str]:
    """The data set and the protocol, with their caveats."""
    return labelled(run.dataset_name, run.origin), labelled(run.params["protocol"], run.caveat)


def _merit(run: Run) -> float:
    return next((run.metrics[name] for name in HEADLINES if name in run.metrics), 0.0)


def _most_telling(runs: Sequence[Run], winners: Sequence[Run]) -> list[Run]:
    """All runs if they are few. Else the `winners`, and then the best of each method, data set and protocol."""
    if len(runs) <= MAX_DETAILS:
        return list(runs)
    best = {(run.names, run.offline): run for run in sorted(runs, key=_merit)}
    others = sorted(best.values(), key=lambda run: (*run.doubts, -_merit(run)))
    chosen = list(dict.fromkeys(run.run_id for run in (*winners, *others)))[:MAX_DETAILS]
    return [run for run in runs if run.run_id in chosen]


def _image(title: str, png: bytes) -> dict[str, str]:
    return {"title": title, "source": f"data:image/png;base64,{base64.b64encode(png).decode()}"}


def _results(runs: Sequence[Run], shown: Sequence[Run], labels: dict[str | None, str]) -> dict[str, Any]:
    metrics, linked = [name for name in HEADINGS if any(name in run.metrics for run in runs)], {r.run_id for r in shown}
    rows = []
    for run in runs:
        data, protocol = _setting(run)
        figures = [number(name, run.metrics.get(name)) for name in metrics]
        cells = [data, run.method_name, protocol, labels[run.run_id], *figures]
        cells += [run.role, run.extent, str(run.folds or ""), "⚠" * bool(run.warnings)]
        rows.append({"cells": cells, "id": run.run_id, "link": run.run_id if run.run_id in linked else None})
    return {
        "columns": [
            "data",
            "method",
            "protocol",
            "parameters",
            *(HEADINGS[name] for name in metrics),
            "role",
            "data used",
            "folds",
            "warning",
        ],
        "rows": rows,
    }


def _labels(runs: Sequence[Run]) -> dict[str | None, str]:
    """By id, what tells each run from others of its data, method and protocol. Where that is much, only what
    differs from the usual. If that is not enough, as for one config that was run twice, the id is added."""
    kin, labels = defaultdict(list), {}
    for run in runs:
        kin[run.names].append(run)
    for group in kin.values():
        keys, short = varied(group), Labels(group)
        usual = {k: Counter(repr(r.params.get(k)) for r in group).most_common(1)[0][0] for k in keys if len(keys) > 3}
        telling = ([k for k in keys if repr(run.params.get(k)) != usual.get(k)] + conditions([run]) for run in group)
        texts = [short.run("", run, list(dict.fromkeys(shown))) for run, shown in zip(group, telling, strict=True)]
        counts = Counter(texts)
        for run, text in zip(group, texts, strict=True):
            labels[run.run_id] = text if counts[text] == 1 else f"{text} run {str(run.run_id)[:8]}".strip()
    return labels


def _rests_on(section: dict[str, Any]) -> set[str]:
    """The ids of the runs behind its cells."""
    return {i for table in section["tables"] for row in table["runs"] for cell in row for i in cell.split()}


def _sections(folder: Path) -> Iterator[dict[str, Any]]:
    named = sorted(path.parent.name for path in folder.glob(f"*/{INDEX}") if path.parent.name not in PAPERS)
    for name in (*sorted(named, key=lambda name: name != "comparison"), *PAPERS):
        if (folder / name / INDEX).exists():
            section = json.loads((folder / name / INDEX).read_text("utf-8"))
            found = ((p["title"], folder / name / Path(p["file"]).name) for p in section["pictures"])
            yield section | {"pictures": [_image(title, path.read_bytes()) for title, path in found if path.exists()]}


def _sweeps(store: Store, by_id: dict[str, Run]) -> Iterator[tuple[str, list[Run], list[str]]]:
    """Per sweep, method, data set and protocol: a title, the runs, and what they differ in, the most varied first."""
    seen: set[str] = set()
    for command, ids in store.sweeps():
        if command.split()[0].removeprefix("experiment=") in PAPERS:  # they have pictures of their own
            continue
        groups = defaultdict(list)
        for run in (by_id[run_id] for run_id in ids if run_id in by_id):
            groups[f"{run.params['method']} on {', '.join(_setting(run))}"].append(run)
        for title, runs in groups.items():
            keys = [key for key in varied(runs) if not is_seed(key) and all(key in run.params for run in runs)]
            if keys and f"{title}{keys}" not in seen:
                seen.add(f"{title}{keys}")
                yield title, runs, sorted(keys, key=lambda key: -len({repr(run.params[key]) for run in runs}))


def _sweep_figures(store: Store, by_id: dict[str, Run]) -> Iterator[dict[str, str]]:
    """As `harlab plot sweep` draws them, over the first two keys. The others are held at the best run's values."""
    for title, runs, keys in _sweeps(store, by_id):
        best = max(runs, key=_merit)
        held = {k: best.params[k] for k in varied(runs) if k in best.params and k not in keys[:2] and not is_seed(k)}
        steady = Results(store, [run for run in runs if all(run.params.get(k, v) == v for k, v in held.items())])
        if len(steady.settings()) < 2:  # a search over three or more parameters has no two such points
            continue
        metrics = [name for name in (headline([best.metrics]), *BESIDE) if name in best.metrics]
        with suppress(InputError):  # too many lines or panels
            made = drawn("sweep", steady, width="9in", metric=metrics, **dict(zip("xy", keys, strict=False)))
            rest = f" The other parameters are the best run's: {Labels(runs).run('', best, list(held))}." * bool(held)
            yield _image(title, made.figure.as_file("png", 130)) | {"caption": made.caption + rest}


def _responses(results: Results) -> Iterator[dict[str, str]]:
    """A picture for each data set and protocol. If it cannot hold all settings, it has the best, and says so."""
    timed = Results(results.store, [run for run in results.runs if "failure_rate" in run.metrics])
    for group in timed.grouped(lambda setting: _setting(setting.runs[0])):
        settings = group.settings()
        best = sorted(settings, key=lambda setting: -_merit(setting.runs[0]))[:MOST_ROWS]
        chosen = Results(group.store, [run for setting in settings if setting in best for run in setting.runs])
        made, title = drawn("response", chosen, width="9in"), ", ".join(_setting(group.runs[0]))
        part = f" These are the best {len(best)} of {len(settings)} settings." * (len(best) < len(settings))
        yield _image(title, made.figure.as_file("png", 130)) | {"caption": made.caption + part}


def _details(store: Store, run: Run, label: str) -> dict[str, Any]:
    single = Results(store, [run])
    pictures = ((name, store.read(run, f"{name}.png")) for name in ("confusion", "timeline", "states", "stages"))
    classes = single.table("per_class") if "f1" in run.metrics else single.table("per_gesture")
    columns = [name for name in ("precision", "recall", "f1", "live_f1") if name in classes]
    rows = sorted(classes.to_dict("records"), key=lambda row: natural(row["label"]))
    return {
        "id": run.run_id,
        "title": f"{run.params['method']} {label}".strip() + f" on {single.data}, {single.protocol}",
        "warnings": run.warnings,
        "more": [f"{title_of(name)} {number(name, run.metrics[name])}" for name in _FURTHER if name in run.metrics],
        "pictures": [_image(name, png) for name, png in pictures if png],
        "columns": ["class", *columns],
        "rows": [[row["label"], *(number(name, row[name]) for name in columns)] for row in rows],
    }
