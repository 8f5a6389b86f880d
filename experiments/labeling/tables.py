"""Tables 4–7, Figure 4, and the sweeps of α, β and forgetting."""

from collections import Counter
from collections.abc import Iterator

import pandas as pd
from harlab.experiments.shared import Row, counterparts, naming, sweep

from harlab.evaluation.confusion import class_rates, macro_scores
from harlab.reports.replication import Claim, Replication
from harlab.reports.results import Results
from harlab.reports.section import Picture
from harlab.reports.table import Table

TITLE = "Labeling"
CITATION = (
    "Murao and Terada (2013): Labeling Method for Acceleration Data using an Execution Sequence of Activities. "
    "doi:10.1145/2494091.2495982"
)
_STAGES = {
    "segments": "segments",
    "clusters": "clusters",
    "segments_after_integration": "merged_segments",
    "clusters_after_integration": "merged_clusters",
}
_FORGET = 0.2  # the paper's subjects forgot 32, 7 and 38 %
_NOTE = (
    f"The printed figures are for its subjects A / B / C. Ours are pooled over all people, with {_FORGET:.0%} "
    "forgotten."
)


def build(paper: Replication) -> Iterator[Table | Picture | Claim]:
    studies = [runs.where(forget=_FORGET) or runs for runs in paper.datasets("methods")]
    yield _stages(paper, studies)
    for table, title, counts in (
        ("table5", "Table 5. Labelling accuracy", "confusion_per_subject"),
        ("table6", "Table 6. A recogniser trained on the truth", "trained_on_truth"),
        ("table7", "Table 7. A recogniser trained on the labels", "trained_on_labels"),
    ):
        note = _NOTE + " The recogniser is a random forest, scored on unseen people." * (table != "table5")
        yield Table(table, title, [row for runs in studies for row in _per_class(paper, table, runs, counts)], note)
    yield from sweep(
        "forgetting",
        "Forgetting",
        paper["methods"],
        "forget",
        ("f1", "labelled_share", "trained_on_labels_f1"),
        "method",
    )
    yield from sweep(
        "alpha", "The segmentation threshold α", paper["alpha"], "alpha", ("f1", "segments", "merged_clusters")
    )
    yield from sweep(
        "beta", "The merging threshold β", paper["beta"], "beta", ("f1", "labelled_share", "merged_clusters")
    )
    for runs in studies:
        run = runs.where(method="labeling")
        if run and (png := run.store.read(run.runs[0], "stages.png")):
            yield Picture(
                f"figure4_{run.param('dataset')}", f"Figure 4. From the signal to the labels: {run.data}", png
            )
        yield Claim(
            "About four labels in five are right.", "precision", run.per_subject("precision"), (run,), at_least=0.75
        )
        yield Claim(
            "Most of the data gets a label.", "share labelled", run.per_subject("labelled_share"), (run,), at_least=0.85
        )
        loss = _recall_per_subject(run, "trained_on_labels") - _recall_per_subject(run, "trained_on_truth")
        yield Claim(
            "A recogniser trained on the labels is not far behind.",
            "difference in recall",
            loss,
            (run,),
            at_least=-0.15,
        )


def _counts(cells: pd.DataFrame) -> Counter[tuple[str, str]]:
    return Counter(cells.groupby(["truth", "output_label"])["count"].sum().to_dict()) if len(cells) else Counter()


def _recall_per_subject(run: Results, table: str) -> pd.Series:
    cells = run.table(table)
    return pd.Series(
        {subject: macro_scores(_counts(own))["recall"] for subject, own in cells.groupby("subject")}
        if len(cells)
        else {},
        dtype=float,
    )


def _stages(paper: Replication, studies: list[Results]) -> Table:
    rows: list[Row] = [
        {"data": "printed", "subject": row["subject"]} | {name: row[name] for name in _STAGES}
        for row in paper.printed("table4")
    ]
    for run in (runs.where(method="labeling") for runs in studies):
        for row in run.table("per_subject").to_dict("records"):
            rows.append(
                {"data": run.data, "subject": row["subject"]}
                | {name: run.cell(row[metric], digits=0) for name, metric in _STAGES.items()}
            )
    return Table(
        "table4",
        "Table 4. Segments and clusters, before and after merging",
        rows,
        "Ours are means over a person's recordings.",
    )


def _per_class(paper: Replication, table: str, runs: Results, counts: str) -> Iterator[Row]:
    printed = {row["activity"]: row for row in paper.printed(table)}
    methods = {"ours": runs.where(method="labeling")} | (
        {} if table == "table6" else {"aligned_labeling": runs.where(method="aligned_labeling")}
    )
    rates = {name: class_rates(cells) for name, run in methods.items() if (cells := _counts(run.table(counts)))}
    labels = next((classes for classes, _ in rates.values()), [])
    for name, label in [*counterparts(list(printed)[:-1], labels, {}), ("Ave.", "mean")]:
        row = {"data": runs.data, **naming(name, label)}
        for measure in ("precision", "recall"):
            row[f"{measure}, printed"] = " / ".join(printed[name][f"{who}_{measure}"] for who in "abc") if name else ""
            for method, (classes, own) in rates.items():
                value = (
                    own[measure].mean()
                    if label == "mean"
                    else own[measure][classes.index(label)]
                    if label in classes
                    else float("nan")
                )
                row[f"{measure}, {method}"] = methods[method].cell(value)
        yield row
