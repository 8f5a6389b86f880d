"""A run's values in the forms that MLflow takes, and back."""

import hashlib
import json
import re
from functools import lru_cache
from pathlib import Path
from typing import Any

from harlab.pipeline.steps import LABELS, PERTURBATION, STEPS, UNCHOSEN
from harlab.recording import Dataset
from harlab.runner.store.finding import Stored
from harlab.runner.store.runs import Run
from harlab.support import tables
from harlab.support.moved import current_name

MAX_VALUE = 6000  # MLflow's limit; config.yaml has the whole value
CURVE = "curve."


def params_of(run: Run) -> dict[str, str]:
    """Its parameters as text."""
    return {_safe_key(key): _within_limit(_as_text(value)) for key, value in run.params.items()}


def metrics_of(run: Run) -> dict[str, float]:
    """Its metrics, and its costs as `cost.…`."""
    values = {**run.metrics, **{f"cost.{key}": value for key, value in run.costs.items()}}
    return {_safe_key(key): value for key, value in values.items()}


def curve_of(artifacts: Path) -> list[tuple[str, float, int]]:
    """The first fold's learning curve, as `curve.…`: each value with its batch. The run's file has all the folds."""
    if not (path := artifacts / "learning_curve.csv").exists():
        return []
    points = tables.from_csv(path.read_bytes()).query("fold == 0").drop(columns="fold").melt("batch").dropna()
    return [(CURVE + _safe_key(name), value, int(batch)) for batch, name, value in points.itertuples(index=False)]


def tags_of(run: Run) -> dict[str, str]:
    """All that is neither a parameter nor a metric. MLflow shows the warnings as the run's description too."""
    warnings = "\n".join(run.warnings)[:MAX_VALUE]
    tags = {"origin": run.origin, "caveat": run.caveat, "reason": run.reason[:MAX_VALUE], "warnings": warnings}
    tags |= {"dataset_name": run.dataset_name, "extent": run.extent, "role": run.role}
    tags |= {name: folder for name, folder in (("folder", run.folder), ("config_dir", run.config_dir)) if folder}
    tags |= {
        name: " ".join(names)
        for name, names in (("public_sets", run.public_sets), ("ancestors", run.ancestors))
        if names
    }
    tags |= {step: applied[:MAX_VALUE] for step, applied in run.steps.items()} | {"offline": str(run.offline).lower()}
    tags |= {"folds": str(run.folds)} if run.folds else {}
    tags |= {"data_notes": "\n".join(run.data_notes)[:MAX_VALUE]} if run.data_notes else {}
    note = {"mlflow.note.content": "\n\n".join(f"Warning: {line}" for line in run.warnings)[:MAX_VALUE]}
    return {f"harlab.{name}": value for name, value in tags.items()} | (note if warnings else {})


def input_of(run: Run, dataset: Dataset) -> Any:
    """Its data as an MLflow input: the name, a fingerprint, and how much there is. No sample is stored."""
    from mlflow import entities

    name = run.dataset_name if run.origin == "real" else f"{run.dataset_name} ({run.origin})"
    source = {"uri": str(run.params.get("dataset.root") or run.params["dataset"])}
    profile = {
        "people": len({recording.subject for recording in dataset}),
        "recordings": len(dataset),
        "minutes": round(sum(recording.duration_s for recording in dataset) / 60, 1),
    }
    data = entities.Dataset(name[:500], dataset.fingerprint[:8], "local", json.dumps(source), None, json.dumps(profile))
    return entities.DatasetInput(data)


def as_run(found: Stored) -> Run:
    """A run of MLflow's. A class that has moved since is named as it is today, so old and new runs match."""
    tags, values = found.tags, dict(sorted(found.metrics.items()))
    return Run(
        found.run_id,
        found.status.lower(),
        UNCHOSEN
        | {
            key: current_name(text) if key.endswith("_target_") else _from_text(text)
            for key, text in sorted(found.params.items())
        },
        tags["harlab.origin"],
        tags["harlab.caveat"],
        {key: value for key, value in values.items() if not key.startswith(("cost.", CURVE))},
        {key.removeprefix("cost."): value for key, value in values.items() if key.startswith("cost.")},
        tags.get("harlab.reason", ""),
        cached=True,
        warnings=tuple(tags.get("harlab.warnings", "").splitlines()),
        folds=int(tags.get("harlab.folds", 0)) or None,
        extent=tags.get("harlab.extent", ""),
        folder=tags.get("harlab.folder"),
        config_dir=tags.get("harlab.config_dir"),
        public_sets=tuple(tags.get("harlab.public_sets", "").split()),
        ancestors=tuple(tags.get("harlab.ancestors", "").split()),
        steps={step: tags[f"harlab.{step}"] for step in (*STEPS, PERTURBATION, LABELS) if f"harlab.{step}" in tags},
        offline=tags.get("harlab.offline") == "true",
        data_notes=tuple(tags.get("harlab.data_notes", "").splitlines()),
    )


def _safe_key(key: str) -> str:
    """One key with a sign that MLflow does not take would lose the whole batch."""
    return re.sub(r"[^\w\- .]|\.(?=\.)", lambda sign: f"_{ord(sign.group()):x}_", key)[:250]


def _as_text(value: Any) -> str:
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False, default=str)


def _within_limit(text: str) -> str:
    """A value that is cut ends in a hash of the whole, so that it still differs from every other."""
    if len(text) <= MAX_VALUE:
        return text
    return f"{text[: MAX_VALUE - 17]}…{hashlib.sha256(text.encode()).hexdigest()[:16]}"


def _from_text(text: str) -> Any:
    """Runs share most of their values, but must not share a list or a mapping."""
    return _parsed.__wrapped__(text) if text.startswith(("[", "{")) else _parsed(text)


@lru_cache(maxsize=4096)
def _parsed(text: str) -> Any:
    try:
        return json.loads(text)
    except ValueError:
        return text
