"""Table 1, the processing time of Figure 4, the two searches, the barometer and unknown activities."""

from collections.abc import Iterator

import pandas as pd
from harlab.experiments.shared import SEEN_AND_UNSEEN, Row, counterparts, naming

from harlab.plots import charts
from harlab.recording import UNKNOWN
from harlab.reports.replication import Claim, Replication
from harlab.reports.results import Results
from harlab.reports.section import Picture
from harlab.reports.table import NO_COUNTERPART, Table
from harlab.vocabulary import common_activity

TITLE = "Ameva"
CITATION = (
    "Álvarez de la Concepción, Soria Morillo, González Abril and Ortega Ramírez (2013): Activity Recognition System "
    "Using Non-intrusive Devices through a Complementary Technique Based on Discrete Methods."
)
_MEASURES = ("accuracy", "recall", "specificity", "precision", "f1")
_PROTOCOLS = {"ours (seen)": "personal", "unseen": "subject_out"}
_PRINTED_S = {"ameva": "0.6", "network": "1.2", "tree": NO_COUNTERPART}


def build(paper: Replication) -> Iterator[Table | Picture | Claim]:
    studies = [
        {
            "ameva": runs.where(search="single_pass"),
            "network": runs.where(method="ameva_network"),
            "tree": runs.where(method="ameva_tree"),
            "greedy": runs.where(search="greedy"),
        }
        for runs in paper.datasets("methods")
    ]
    yield Table(
        "table1",
        "Table 1. Ameva against a neural network (%)",
        [row for study in studies for row in _per_class(paper, study)],
        f"{SEEN_AND_UNSEEN} Accuracy is one class against the rest.",
    )
    rows = [
        {"data": runs.data, "method": name}
        | {f"F1, {column}": runs.where(protocol=protocol).cell("f1") for column, protocol in _PROTOCOLS.items()}
        for study in studies
        for name, runs in study.items()
    ]
    yield Table(
        "searches",
        "The two searches, and the baselines",
        rows,
        f'"ameva" is the single pass, and "greedy" the original search. {SEEN_AND_UNSEEN}',
    )
    yield from _times(studies)
    rows = [
        {"data": runs.data, "protocol": runs.protocol, "method": method}
        | {f"F1 {'with' if used else 'without'}": run.cell("f1") for used, run in own.each("barometer")}
        for runs in paper.datasets("barometer")
        for method, own in runs.each("method")
    ]
    yield Table(
        "barometer",
        "The barometer's effect",
        rows,
        f"This has {NO_COUNTERPART} in the paper. stairs_lift is one recording, whose lift labels include the waiting.",
    )
    yield from _unknown(paper["unknown"])
    for study in studies:
        yield from _claims(study)
    for runs in paper.datasets("barometer"):
        used, unused = (runs.where(method="ameva", barometer=value) for value in (True, False))
        if used and b".pressure" in (runs.store.read(used.runs[0], "model/ameva.txt") or b""):
            yield Claim(
                "The barometer helps.",
                "difference in F1",
                used.per_subject("f1") - unused.per_subject("f1"),
                (used, unused),
                at_least=0,
            )


def _per_class(paper: Replication, study: dict[str, Results]) -> Iterator[Row]:
    printed = {row["activity"]: row for row in paper.printed("table1")}
    labels = study["ameva"].table("per_class").get("label", [])
    for name, label in counterparts(printed, labels, {"Immobile": ["immobile", "stand"]}):
        for method in ("ameva", "network"):
            row = {"data": study["ameva"].data, **naming(name, label), "method": method}
            for measure in _MEASURES:
                row[f"{measure}, printed"] = printed.get(name, {}).get(f"{method}_{measure}_pct", "")
                for column, protocol in _PROTOCOLS.items():
                    run = study[method].where(protocol=protocol)
                    row[f"{measure}, {column}"] = run.cell(run.lookup("per_class", measure, label=label), 100)
            yield row


def _times(studies: list[dict[str, Results]]) -> Iterator[Table | Picture]:
    runs = [
        (name, study[name].where(protocol="subject_out") or study[name])
        for study in studies
        for name in _PRINTED_S
        if study[name]
    ]
    rows = [
        {"data": run.data, "method": name, "s a window on a phone, printed": _PRINTED_S[name]}
        | {"processor ms a window, ours": run.cell("cpu_ms_per_decision"), "model (kB)": run.cell("model_kb", digits=1)}
        for name, run in runs
    ]
    title = "Figure 4. Processor time per window"
    yield Table(
        "timing_figure4",
        title,
        rows,
        "Features included, for a minute of windows at once. Battery life is not measured.",
    )
    points = pd.DataFrame(
        [(run.data, name, run.value("cpu_ms_per_decision"), run.value("f1")) for name, run in runs],
        columns=["panel", "series", "processor ms a window", "F1"],
    )
    if len(points):
        yield Picture(
            "timing_figure4",
            title,
            charts.points(points, "processor ms a window", "F1", f"{title}, {runs[0][1].protocol}"),
        )


def _unknown(runs: Results) -> Iterator[Table]:
    rows = []
    for label, run in runs.each("leave_out"):
        cells = run.table("confusion_per_subject")
        refused = cells["count"] * (cells.output_label == UNKNOWN)
        hidden = cells.truth.map(common_activity) == common_activity(label)
        shares = {
            name: refused[chosen].sum() / cells["count"][chosen].sum()
            for name, chosen in (("of it", hidden), ("of the others", ~hidden))
        }
        rows.append(
            {"data": run.data, "left out": ", ".join(cells.truth[hidden].unique())}
            | {f"unknown, share {name}": run.cell(share) for name, share in shares.items()}
        )
    threshold = runs.param("unknown_threshold")
    yield Table(
        "unknown",
        "An activity that was never learned",
        rows,
        f"Unseen subjects, threshold {threshold}. This has {NO_COUNTERPART} in the paper.",
    )


def _claims(study: dict[str, Results]) -> Iterator[Claim]:
    for protocol, whom in (("personal", "seen"), ("subject_out", "unseen")):
        ameva, network, greedy = (study[name].where(protocol=protocol) for name in ("ameva", "network", "greedy"))
        own = ameva.per_subject("f1")
        yield Claim(
            f"Ameva beats the neural network for {whom} people.",
            "difference in F1",
            own - network.per_subject("f1"),
            (ameva, network),
            at_least=0,
        )
    yield Claim(
        "The single pass loses next to nothing.",
        "difference in F1 for unseen people",
        own - greedy.per_subject("f1"),
        (ameva, greedy),
        at_least=-0.02,
    )
