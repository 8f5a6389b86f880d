"""Tables 2–5, the sensor pairs, and windows from 0.5 to 20 s."""

from collections.abc import Iterator

from harlab.experiments.shared import SEEN_AND_UNSEEN, Row, counterparts, naming, readings, sweep

from harlab.reports.citations import PAPERS
from harlab.reports.replication import Replication
from harlab.reports.tables.claims import Claim, Evidence
from harlab.reports.tables.section import Picture
from harlab.reports.tables.table import NO_COUNTERPART, Table
from harlab.results.settings import Results
from harlab.vocabulary import is_arm, is_leg

TITLE = "Kinematic (K-Sense)"
CITATION = PAPERS["Zaman, Yli-Piipari and Hnat (2014)"]
SETTING = (
    "The paper had sedentary and light activities, a sensor at the wrist, the ankle and the waist, and ten folds over "
    "windows. DSADS has such sensors on the arm, the leg and the torso, but mostly sports. UMAFall has the paper's "
    "three positions, but other activities, in trials of 15 s. So both are a transfer. harlab's kinematic is the "
    "method as printed."
)
LIKE_THE_PAPERS = ()
_ALIASES = {
    "computer work": ["computer_work"],
    "watching tv": ["watch_tv"],
    "reading a book": ["read"],
    "washing dishes": ["wash_dishes"],
    "put away groceries": ["put_away_groceries"],
    "floor cleaning": ["clean_floor"],
    "walking (1.5 mph)": ["walk_slow"],
    "walking (3 mph)": ["walk"],
    "running (6 mph)": ["run"],
}
_SENSORS = {"wrist": "any_arm", "ankle": "any_leg", "waist": "any_trunk"}
_CLASSIFIERS = ("GaussianNB", "LinearSVM", "C45Classifier", "NearestNeighbours")  # in the order of Table 5
_PROTOCOLS = {"ours (seen)": "window_kfold", "unseen": "subject_out"}
_STAND_INS = "In DSADS the right arm, right leg and torso stand in for the wrist, ankle and waist."


def build(paper: Replication) -> Iterator[Table | Picture | Claim]:
    trees = {dataset: runs.where(classifier="C45Classifier") for dataset, runs in paper["classifiers"].each("dataset")}
    yield from _confusion(paper, trees)
    yield _by_sensor(paper, trees)
    yield _ranking(paper, trees)
    yield _classifiers(paper)
    yield _pairs(paper, trees)
    yield from sweep(
        "windows",
        "Windows from 0.5 to 20 s (over 5 s, the accuracy leaves out DSADS's short stairs recordings)",
        paper["windows"],
        "window_s",
        ("accuracy", "live_f1"),
        log=True,
    )
    rows = [
        {"data": runs.data, "heading": heading, **_both(of_heading, "accuracy %", "accuracy")}
        for runs in paper.datasets("heading")
        for heading, of_heading in runs.each("heading")
    ]
    yield Table(
        "heading", "With and without the heading", rows, f"This has {NO_COUNTERPART} in the paper. {SEEN_AND_UNSEEN}"
    )
    for dataset, tree in trees.items():
        yield from _claims(paper, dataset, tree)


def _both(runs: Results, name: str, metric: str) -> Row:
    return {
        f"{name}, {column}": runs.where(protocol=protocol).cell(metric, 100) for column, protocol in _PROTOCOLS.items()
    }


def _confusion(paper: Replication, trees: dict[str, Results]) -> Iterator[Table]:
    yield Table("table2_printed", "Table 2 as printed: the confusion matrix", paper.printed("table2"))
    for dataset, runs in trees.items():
        for protocol, run in runs.each("protocol"):
            for table, title in (("confusion", "Table 2, ours"), ("intensity_confusion", "Confusion by intensity")):
                rows = [
                    {k: v if k == "truth" else run.cell(v, digits=0) for k, v in row.items()}
                    for row in run.table(table).to_dict("records")
                ]
                name = f"{'table2' if table == 'confusion' else table}_{dataset}_{protocol}"
                yield Table(
                    name, f"{title}: {run.data}, {run.protocol}", rows, "Windows by true class (rows) and output."
                )


def _by_sensor(paper: Replication, trees: dict[str, Results]) -> Table:
    printed, rows = {row["activity"]: row for row in paper.printed("table3")}, []
    for dataset, tree in trees.items():
        columns = {
            name: paper["sensors"].where(dataset=dataset, positions=[position]) for name, position in _SENSORS.items()
        }
        columns |= {"all": tree, "lin": paper["baseline"].where(dataset=dataset)}
        labels = tree.table("per_class").label
        for name, label in [*counterparts(list(printed)[:-1], labels, _ALIASES), ("Weighted Avg", "all windows")]:
            row = {"data": tree.data, **naming(name, label)}
            for column, runs in columns.items():
                row[f"{column}, printed"] = printed.get(name, {}).get(f"{column}_pct", "")
                for heading, protocol in _PROTOCOLS.items():
                    run = runs.where(protocol=protocol)
                    rate = (
                        run.value("accuracy")
                        if label == "all windows"
                        else run.lookup("per_class", "recall", label=label)
                    )
                    row[f"{column}, {heading}"] = run.cell(rate, 100)
            rows.append(row)
    return Table(
        "table3",
        "Table 3. True positive rate (%) by sensor",
        rows,
        f"{SEEN_AND_UNSEEN} {_STAND_INS} Lin is accelerometer_only.",
    )


def _ranking(paper: Replication, trees: dict[str, Results]) -> Table:
    rows = []
    for tree in trees.values():
        run = tree.where(protocol="window_kfold") or tree
        ranked = {
            ("wrist" if is_arm(r["position"]) else "ankle" if is_leg(r["position"]) else "waist", str(r["rank"])): r
            for r in run.table("model/information_gain").to_dict("records")
        }
        for printed in paper.printed("table4"):
            row = {"data": run.data, "sensor": printed["sensor"], "rank": printed["rank"]}
            row |= {"feature, printed": printed["feature"], "gain, printed": printed["information_gain"]}
            ours = ranked.get((printed["sensor"], printed["rank"]))
            rows.append(
                row
                | (
                    {"feature, ours": ours["feature"], "gain, ours": run.cell(ours["information_gain"], digits=4)}
                    if ours
                    else {}
                )
            )
    return Table(
        "table4",
        "Table 4. The best features by information gain",
        rows,
        "From the first fold's training windows. More classes give higher gains.",
        scored=False,
    )


def _classifiers(paper: Replication) -> Table:
    rows = [
        {
            "data": runs.data,
            "classifier": printed["classifier"],
            "accuracy %, printed": printed["accuracy_pct"],
            **_both(runs.where(classifier=name), "accuracy %", "accuracy"),
        }
        for runs in paper.datasets("classifiers")
        for printed, name in zip(paper.printed("table5"), _CLASSIFIERS, strict=True)
    ]
    return Table("table5", "Table 5. Classifiers", rows, SEEN_AND_UNSEEN)


def _pairs(paper: Replication, trees: dict[str, Results]) -> Table:
    rows, names = [], {position: name for name, position in _SENSORS.items()}
    for dataset, tree in trees.items():
        pairs = [
            (" + ".join(names.get(p, p) for p in ps), runs)
            for ps, runs in paper["sensors"].where(dataset=dataset).each("positions")
            if len(ps) == 2
        ]
        for name, runs in [*pairs, ("all three", tree)]:
            true, false = ("95.4", "0.6") if runs is tree else ("93.3 to 94.8", "0.7 to 0.9")
            row = {
                "data": tree.data,
                "sensors": name,
                "true positive %, printed": true,
                **_both(runs, "true positive %", "accuracy"),
            }
            rows.append(
                row | {"false positive %, printed": false, **_both(runs, "false positive %", "false_positive_rate")}
            )
    return Table("pairs", "Pairs of sensors", rows, f"The printed figures are from the paper's text. {SEEN_AND_UNSEEN}")


def _claims(paper: Replication, dataset: str, tree: Results) -> Iterator[Claim]:
    def accuracy(runs: Results, protocol: str) -> Evidence:
        return Evidence.of(runs.where(dataset=dataset, protocol=protocol), "accuracy")

    open_values = readings(paper.on(tree, "open_values"), ("beta", "dominant"), tree)
    for protocol, section, whom in (("window_kfold", "Section 5", ""), ("subject_out", "", " for unseen people")):
        scores = accuracy(tree, protocol)
        varied = {name: accuracy(runs, protocol) for name, runs in open_values.items()}
        yield Claim(f"Accuracy is above 90 %{whom}.", section, tree, "accuracy", scores, 0.9, readings=varied)
        singles = [accuracy(paper["sensors"].where(positions=[position]), protocol) for position in _SENSORS.values()]
        for text, where, other in (
            ("It beats the waist's accelerometer alone", section, accuracy(paper["baseline"], protocol)),
            ("Three sensors beat the best one", section, max(singles, key=lambda one: one.cell().value)),
            ("It beats a tree on the same three accelerometers", "", accuracy(paper["same_positions"], protocol)),
        ):
            others = {name: evidence - other for name, evidence in varied.items() if where}
            yield Claim(f"{text}{whom}.", where, tree, "difference in accuracy", scores - other, 0, readings=others)
    bayes, knn = (accuracy(paper["classifiers"].where(classifier=_CLASSIFIERS[i]), "window_kfold") for i in (0, 3))
    for text, gain in (
        ("The nearest neighbour beats the tree.", knn - accuracy(tree, "window_kfold")),
        ("The tree beats naive Bayes.", accuracy(tree, "window_kfold") - bayes),
    ):
        yield Claim(text, "Table 5", tree, "difference in accuracy", gain, 0)
    short, usual = (accuracy(paper["windows"].where(window_s=seconds), "window_kfold") for seconds in (0.5, 5))
    quantity = "accuracy at 0.5 s less that at 5 s"
    yield Claim("The window's length hardly matters.", "Section 3.2.2", tree, quantity, short - usual, -0.03, 0.03)
