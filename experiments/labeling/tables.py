"""Tables 4–7, Figure 4, and the sweeps of α, β and forgetting."""

from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial

import pandas as pd
from harlab.experiments.shared import Row, counterparts, naming, readings, sweep

from harlab.evaluation.metrics.confusion import class_rates, macro_scores
from harlab.evaluation.statistics import Limits
from harlab.reports.citations import PAPERS
from harlab.reports.replication import Replication
from harlab.reports.tables.claims import Claim, Evidence
from harlab.reports.tables.section import Picture
from harlab.reports.tables.table import Table
from harlab.results.settings import Results

TITLE = "Labeling"
CITATION = PAPERS["Murao and Terada (2013)"]
SETTING = (
    "The paper had free recordings of 14 to 28 minutes, with three sensors. The real data here follows scripts, in "
    "steps of mostly under 20 s, and HASC and HAPT have one sensor, so all are transfers. A fifth of the entries is "
    "forgotten. The limits allow about 0.05 less than the mean of the paper's three people, whose recognisers lost "
    "0.14, 0.06 and 0.22 of their recall."
)
LIKE_THE_PAPERS = ()
PRINTED = "printed/labeling"
_METHODS = {"ours as printed": PRINTED, "our reading": "labeling", "aligned_labeling": "aligned_labeling"}
_NOTE = "The printed figures are for its subjects A / B / C. Ours are pooled over all people."
_SVM_NOTE = " The recogniser is one SVM per person, scored on that person's held-out windows."
_STAGES = {
    "segments": "segments",
    "clusters": "clusters",
    "segments_after_integration": "merged_segments",
    "clusters_after_integration": "merged_clusters",
}


def build(paper: Replication) -> Iterator[Table | Picture | Claim]:
    studies = paper.datasets("methods")
    yield _stages(paper, studies)
    for table, title, counts in (
        ("table5", "Table 5. Labelling accuracy", "confusion_per_subject"),
        ("table6", "Table 6. A recogniser trained on the truth", "trained_on_truth"),
        ("table7", "Table 7. A recogniser trained on the labels", "trained_on_labels"),
    ):
        rows = [row for runs in studies for row in _per_class(paper, table, runs, counts)]
        yield Table(table, title, rows, _NOTE + _SVM_NOTE * (table != "table5"))
    yield _summary(paper)
    yield from sweep("forgetting", "Forgetting", paper["forgetting"], "forget", ("f1", "labelled_share"), "method")
    for key, title, metrics in (
        ("alpha", "The segmentation threshold α", ("f1", "segments", "merged_clusters")),
        ("beta", "The merging threshold β", ("f1", "labelled_share", "merged_clusters")),
    ):
        yield from sweep(key, title, paper[key], key, metrics)
    for runs in studies:
        run = runs.where(method=PRINTED)
        if run and (png := run.store.read(run.runs[0], "stages.png")):
            yield Picture(
                f"figure4_{run.param('dataset')}", f"Figure 4. From the signal to the labels: {run.data}", png
            )
        yield from _claims(paper, runs)


def _summary(paper: Replication) -> Table:
    rows = [
        {"data": runs.data, "method": method}
        | {name: setting.cell(name) for name in ("precision", "recall", "f1")}
        | {"share labelled": setting.cell("labelled_share")}
        | {f"own SVM on the {on}": setting.cell(f"trained_on_{on}_f1") for on in ("labels", "truth")}
        | {f"forest on the {on}": strangers.cell(f"trained_on_{on}_f1") for on in ("labels", "truth")}
        for runs in paper.datasets("methods")
        for method, setting in runs.each("method")
        for strangers in [paper.on(runs, "strangers").where(method=method)]
    ]
    note = (
        "The paper has precision 0.80 and recall 0.76. The last four columns are the F1 of a recogniser that is "
        "trained on them: the paper's SVM per person, and a forest for unseen people."
    )
    return Table("summary", "The labels, and what they are worth", rows, note)


def _claims(paper: Replication, runs: Results) -> Iterator[Claim]:
    printed = runs.where(method=PRINTED)
    varied = readings(paper.on(runs, "open_values"), ("alpha_unit", "penalties"), printed)
    checks: list[tuple[str, str, str, Callable[[Results], Evidence], float]] = [
        (
            "About four labels in five are right.",
            "Table 5",
            "precision",
            partial(Evidence.of, metric="precision"),
            0.75,
        ),
        (
            "Most of the data gets a label.",
            "Table 5",
            "share labelled",
            partial(Evidence.of, metric="labelled_share"),
            0.85,
        ),
        (
            "A recogniser trained on the labels is not far behind.",
            "Tables 6 and 7",
            "difference in recall",
            _loss,
            -0.2,
        ),
    ]
    for text, section, quantity, measure, limit in checks:
        others = {name: measure(setting) for name, setting in varied.items()}
        yield Claim(text, section, runs, quantity, measure(printed), limit, readings=others)
    ours, strangers = runs.where(method="labeling"), paper.on(runs, "strangers").where(method="labeling")
    yield Claim(
        "In our reading, about four labels in five are right.",
        "",
        runs,
        "precision",
        Evidence.of(ours, "precision"),
        0.75,
    )
    text = "In our reading, a recogniser for unseen people is not far behind."
    yield Claim(text, "", runs, "difference in recall", _loss(strangers), -0.2)


def _loss(run: Results) -> Evidence:
    """Each person's recall after training on the labels, less that after training on the truth."""

    def recall(table: str) -> pd.Series:
        people = run.pooled(table).groupby("subject") if len(run.table(table)) else ()
        return pd.Series({subject: macro_scores(_counts(cells))["recall"] for subject, cells in people}, dtype=float)

    return Evidence(recall("trained_on_labels") - recall("trained_on_truth"), run.cell("f1").run_ids, Limits(-1, 1))


def _counts(cells: pd.DataFrame) -> Counter[tuple[str, str]]:
    return Counter(cells.groupby(["truth", "output_label"])["count"].sum().to_dict()) if len(cells) else Counter()


def _stages(paper: Replication, studies: list[Results]) -> Table:
    rows: list[Row] = [
        {"data": "printed", "method": "", "subject": row["subject"]} | {name: row[name] for name in _STAGES}
        for row in paper.printed("table4")
    ]
    for run in (runs.where(method=method) for runs in studies for method in (PRINTED, "labeling")):
        for row in run.table("per_subject").to_dict("records"):
            rows.append(
                {"data": run.data, "method": run.param("method"), "subject": row["subject"]}
                | {name: run.cell(row[metric], digits=0) for name, metric in _STAGES.items()}
            )
    return Table(
        "table4",
        "Table 4. Segments and clusters, before and after merging",
        rows,
        "Ours are means over a person's recordings.",
        scored=False,
    )


def _per_class(paper: Replication, table: str, runs: Results, counts: str) -> Iterator[Row]:
    printed = {row["activity"]: row for row in paper.printed(table)}
    methods = {"ours": runs} if table == "table6" else {name: runs.where(method=m) for name, m in _METHODS.items()}
    rates = {name: class_rates(cells) for name, run in methods.items() if (cells := _counts(run.pooled(counts)))}
    labels = next((classes for classes, _ in rates.values()), [])
    for name, label in [*counterparts(list(printed)[:-1], labels, {}), ("Ave.", "mean")]:
        row = {"data": runs.data, **naming(name, label)}
        for measure in ("precision", "recall"):
            row[f"{measure}, printed"] = " / ".join(printed[name][f"{who}_{measure}"] for who in "abc") if name else ""
            for method, (classes, per_class) in rates.items():
                value = (
                    per_class[measure].mean()
                    if label == "mean"
                    else per_class[measure][classes.index(label)]
                    if label in classes
                    else float("nan")
                )
                row[f"{measure}, {method}"] = methods[method].cell(value)
        yield row
