"""One page with everything in the store. Nothing is computed again: it reads what the runs logged."""

import base64
import json
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import islice
from pathlib import Path
from typing import Any

import pandas as pd

from harlab import __version__
from harlab.errors import InputError
from harlab.plots import charts
from harlab.reports.pages import render
from harlab.reports.replication import PAPERS
from harlab.reports.results import Results
from harlab.reports.section import INDEX
from harlab.reports.terminal import CAVEATS, HEADINGS, labelled, number, run_label, warning_lines
from harlab.runner.store import Run, Store
from harlab.runner.store.runs import varied

MAX_DETAILS = 30  # runs shown with their pictures
MAX_CHARTS = 16
_CURVED = ("event_f1", "live_f1", "f1", "response_time_mean_ms", "failure_rate", "false_switches_per_min")


def report(store: Store) -> str:
    """The page's HTML."""
    everything = {str(run.run_id): run for run in store.finished().values()}
    if not everything:
        raise InputError(f'{store.output} holds no finished run. Start with "harlab run".')
    runs = _current(list(everything.values()))
    swept, groups = varied(runs), defaultdict(list)
    for run in runs:
        groups[_setting(run)].append(run)
    shown = _most_telling(runs)
    return render(
        "report.html",
        version=__version__,
        run_count=len(runs),
        replaced=len(everything) - len(runs),
        caveats=[text for mark, text in CAVEATS.items() if any(mark in (run.origin, run.caveat) for run in runs)],
        warnings=warning_lines(runs),
        results=_results(runs, shown),
        sections=list(_sections(store.output / "reports")),
        sweeps=[_image(*chart) for chart in islice(_sweep_charts(store, everything), MAX_CHARTS)],
        responses=[
            _image(*chart)
            for (data, protocol), own in groups.items()
            for chart in _responses(store, own, shown, f"{data}, {protocol}")
        ],
        details=[_details(store, run, swept) for run in shown],
    )


def _current(runs: Sequence[Run]) -> list[Run]:
    """Of runs with one config, the newest: the others had other code or data."""
    newest: dict[str, Run] = {}
    for run in runs:
        newest.setdefault(json.dumps(run.params, sort_keys=True), run)
    oldest_first = list(newest.values())[::-1]
    return sorted(
        oldest_first, key=lambda r: (r.origin != "real", r.dataset_name, r.params["protocol"], r.params["method"])
    )


def _setting(run: Run) -> tuple[str, str]:
    """The data set and the protocol, with their caveats."""
    return labelled(run.dataset_name, run.origin), labelled(run.params["protocol"], run.caveat)


def _merit(run: Run) -> float:
    return next((run.metrics[name] for name in _CURVED[:3] if name in run.metrics), 0.0)


def _most_telling(runs: Sequence[Run]) -> list[Run]:
    """All runs if they are few; else the best of each method, data set and protocol, with the fair protocols first."""
    if len(runs) <= MAX_DETAILS:
        return list(runs)
    best = {run.names: run for run in sorted(runs, key=_merit)}
    chosen = sorted(
        best.values(),
        key=lambda run: (run.origin == "simulated", run.caveat in ("optimistic", "true changes given"), -_merit(run)),
    )
    return [run for run in runs if run in chosen[:MAX_DETAILS]]


def _image(title: str, png: bytes) -> dict[str, str]:
    return {"title": title, "source": f"data:image/png;base64,{base64.b64encode(png).decode()}"}


def _results(runs: Sequence[Run], shown: Sequence[Run]) -> dict[str, Any]:
    metrics = [name for name in HEADINGS if any(name in run.metrics for run in runs)]
    kin = defaultdict(list)
    for run in runs:
        kin[run.names].append(run)
    rows = []
    for own in kin.values():
        for run, parameters in zip(own, _labels(own), strict=True):
            data, protocol = _setting(run)
            figures = [number(name, run.metrics.get(name)) for name in metrics]
            link = run.run_id if run in shown else None
            cells = [
                data,
                run.params["method"],
                protocol,
                parameters,
                *figures,
                str(run.folds or ""),
                "⚠" * bool(run.warnings),
            ]
            rows.append({"cells": cells, "id": run.run_id, "link": link})
    return {
        "columns": [
            "data",
            "method",
            "protocol",
            "parameters",
            *(HEADINGS[name] for name in metrics),
            "folds",
            "warning",
        ],
        "rows": rows,
    }


def _labels(kin: Sequence[Run]) -> list[str]:
    """What tells each run from the others; where that is much, only what differs from the usual."""
    keys = varied(kin)
    usual = {
        key: pd.Series([repr(run.params.get(key)) for run in kin]).mode()[0] if len(keys) > 3 else None for key in keys
    }
    return [run_label("", run, [key for key in keys if repr(run.params.get(key)) != usual[key]]).strip() for run in kin]


def _sections(folder: Path) -> Iterator[dict[str, Any]]:
    named = sorted(path.parent.name for path in folder.glob(f"*/{INDEX}") if path.parent.name not in PAPERS)
    for name in (*sorted(named, key=lambda name: name != "comparison"), *PAPERS):
        if (folder / name / INDEX).exists():
            section = json.loads((folder / name / INDEX).read_text("utf-8"))
            found = ((p["title"], folder / name / Path(p["file"]).name) for p in section["pictures"])
            yield section | {"pictures": [_image(title, path.read_bytes()) for title, path in found if path.exists()]}


def _sweep_charts(store: Store, by_id: dict[str, Run]) -> Iterator[tuple[str, bytes]]:
    """Per sweep, method, data set and protocol: curves over one numeric parameter, and a heat map over two."""
    drawn: set[str] = set()
    for command, ids in store.sweeps():
        if command.split()[0].removeprefix("experiment=") in PAPERS:  # they have pictures of their own
            continue
        groups = defaultdict(list)
        for run in (by_id[run_id] for run_id in ids if run_id in by_id):
            groups[f"{run.params['method']} on {', '.join(_setting(run))}"].append(run)
        for title, runs in groups.items():
            keys = varied(runs)
            numeric = [key for key in keys if all(type(run.params.get(key)) in (int, float) for run in runs)]
            numeric.sort(key=lambda key: -len({run.params[key] for run in runs}))
            if not numeric or f"{title}{keys}" in drawn:
                continue
            drawn.add(f"{title}{keys}")
            others = [key for key in keys if key != numeric[0]]
            table = pd.DataFrame(
                [{**r.params, **r.metrics, "series": run_label(r.params["method"], r, others)} for r in runs]
            )
            metrics = [name for name in _CURVED if name in table]
            if table.series.nunique() <= 12:
                yield title, charts.curves(table, numeric[0], metrics, title)
            if len(numeric) > 1:
                averaged = f", averaged over {', '.join(sorted(set(keys) - set(numeric[:2])))}" * (len(keys) > 2)
                yield (title + averaged, charts.heat_maps(table, numeric[0], numeric[1], metrics, title + averaged))


def _responses(store: Store, runs: Sequence[Run], shown: Sequence[Run], title: str) -> Iterator[tuple[str, bytes]]:
    chosen = [run for run in runs if "failure_rate" in run.metrics and run in shown][:10]
    times = {run_label(r.params["method"], r, varied(chosen)): store.table(r, "responses") for r in chosen}
    if times := {name: table.response_ms.to_numpy(float) for name, table in times.items() if len(table)}:
        yield title, charts.response_distributions(times, title)


def _details(store: Store, run: Run, swept: Sequence[str]) -> dict[str, Any]:
    one = Results(store, [run])
    pictures = ((name, store.read(run, f"{name}.png")) for name in ("confusion", "timeline", "states", "stages"))
    classes = one.table("per_class") if "f1" in run.metrics else one.table("per_gesture")
    columns = [name for name in ("precision", "recall", "f1", "live_f1") if name in classes]
    return {
        "id": run.run_id,
        "title": f"{run.params['method']} on {one.data}, {one.protocol}",
        "parameters": run_label("", run, swept),
        "warnings": run.warnings,
        "pictures": [_image(name, png) for name, png in pictures if png],
        "columns": ["class", *columns],
        "rows": [[row["label"], *(number(name, row[name]) for name in columns)] for row in classes.to_dict("records")],
    }
