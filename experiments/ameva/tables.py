"""Table 1, the processing time of Figure 4, the two searches, the barometer and unknown activities."""

from collections.abc import Iterator

import pandas as pd
from harlab.experiments.shared import SEEN_AND_UNSEEN, Row, counterparts, naming, readings, sweep

from harlab.plots import charts
from harlab.recording import UNKNOWN
from harlab.reports.citations import PAPERS
from harlab.reports.replication import Replication
from harlab.reports.tables.claims import Claim, Evidence
from harlab.reports.tables.section import Picture
from harlab.reports.tables.table import NO_COUNTERPART, Table
from harlab.results.settings import Results
from harlab.vocabulary import common_activity

TITLE = "Ameva"
CITATION = PAPERS["Álvarez de la Concepción et al. (2013)"]
SETTING = (
    "The paper trained one phone's model per person, on six minutes of each activity. The real data here has under "
    "two, so it is a transfer. As in the paper there is one sensor, and all postures are one class. harlab's ameva is "
    "the method as printed."
)
LIKE_THE_PAPERS = ()
AMEVA = "printed/ameva"
_MEASURES = ("accuracy", "recall", "specificity", "precision", "f1")
_PROTOCOLS = {"ours (seen)": "personal", "unseen": "subject_out"}
_PRINTED_S = {"ameva": "0.6", "network": "1.2", "tree": NO_COUNTERPART}


def build(paper: Replication) -> Iterator[Table | Picture | Claim]:
    studies = [
        {
            "ameva": runs.where(method=AMEVA, prominence=0.02) or runs.where(method=AMEVA),
            "network": runs.where(method="ameva_network", hidden_units=24) or runs.where(method="ameva_network"),
            "tree": runs.where(method="ameva_tree"),
            "greedy": paper.on(runs, "greedy"),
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
    yield from sweep(
        "prominence", "The single pass's prominence", paper["methods"].where(method=AMEVA), "prominence", ("f1",)
    )
    yield from _times(studies)
    rows = [
        {"data": runs.data, "protocol": runs.protocol, "method": method}
        | {f"F1 {'with' if used else 'without'}": run.cell("f1") for used, run in of_method.each("barometer")}
        for runs in paper.datasets("barometer")
        for method, of_method in runs.each("method")
    ]
    yield Table(
        "barometer",
        "The barometer's effect",
        rows,
        f"This has {NO_COUNTERPART} in the paper. stairs_lift is one recording, whose lift labels include the waiting.",
    )
    yield from _unknown(paper["unknown"])
    for study in studies:
        yield from _claims(paper.on(study["ameva"], "methods"), paper.on(study["ameva"], "tuned"), study)
    for runs in paper.datasets("barometer"):
        used, unused = (runs.where(method=AMEVA, barometer=value) for value in (True, False))
        if used and b".pressure" in (runs.store.read(used.runs[0], "model/ameva.txt") or b""):
            gain = Evidence.of(used, "f1") - Evidence.of(unused, "f1")
            yield Claim("The barometer helps.", "Section 2.1", runs, "difference in F1", gain, 0)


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
        scored=False,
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
        cells = run.pooled("confusion_per_subject")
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
        f"Unseen subjects, threshold {threshold}. By chance, the two shares would be equal. "
        f"This has {NO_COUNTERPART} in the paper.",
        scored=False,
    )


def _claims(runs: Results, nested: Results, study: dict[str, Results]) -> Iterator[Claim]:
    def f1(runs: Results, protocol: str = "personal") -> Evidence:
        return Evidence.of(runs.where(protocol=protocol), "f1")

    ameva, network, greedy = (f1(study[name]) for name in ("ameva", "network", "greedy"))
    prominences = _readings(runs, AMEVA, "prominence", study["ameva"])
    cuts = {name: f1(evidence) for name, evidence in prominences.items()}
    sizes = {
        name: f1(evidence)
        for name, evidence in _readings(runs, "ameva_network", "hidden_units", study["network"]).items()
    }
    others = {name: evidence - network for name, evidence in cuts.items()} | {
        name: ameva - evidence for name, evidence in sizes.items()
    }
    yield Claim(
        "Ameva beats the neural network.", "Section 4", runs, "difference in F1", ameva - network, 0, readings=others
    )
    others = {name: evidence - greedy for name, evidence in cuts.items()}
    text = "The single pass loses next to nothing."
    yield Claim(text, "Section 3.1", runs, "F1 less the original search's", ameva - greedy, -0.02, readings=others)
    accuracy = Evidence.of(study["tree"].where(protocol="personal"), "accuracy")
    yield Claim("A decision tree does poorly.", "Section 4", runs, "its accuracy", accuracy, at_most=0.6)
    recall = Evidence.of(study["ameva"].where(protocol="personal"), "recall")
    others = {name: Evidence.of(evidence, "recall") for name, evidence in prominences.items()}
    yield Claim("Its mean recall is about 0.96.", "Table 1", runs, "recall", recall, 0.91, readings=others)
    names = (AMEVA, "ameva_network")
    seen = [Evidence.tuned(runs.where(method=name, protocol="personal"), "f1") for name in names]
    unseen = [Evidence.of(nested.where(method=name), "f1") for name in names]
    for whom, (evidence, other) in (("seen", seen), ("unseen", unseen)):
        text = f"With both tuned, Ameva beats the network for {whom} people."
        yield Claim(text, "", runs, "difference in F1", evidence - other, 0)


def _readings(runs: Results, method: str, key: str, usual: Results) -> dict[str, Results]:
    return readings(runs.where(method=method, protocol="personal"), [key], usual)
