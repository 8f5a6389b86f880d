"""Tables 2, 5 and 6, the jumps of Section 4.1, and the sweep of α."""

from collections.abc import Iterator
from itertools import product

from harlab.experiments.shared import SEEN_AND_UNSEEN, Row, counterparts, naming, readings, sweep

from harlab.evaluation.statistics import Limits
from harlab.reports.citations import PAPERS
from harlab.reports.replication import Replication
from harlab.reports.tables.claims import Claim, Evidence
from harlab.reports.tables.section import Picture
from harlab.reports.tables.table import NO_COUNTERPART, Table
from harlab.results.settings import Results

TITLE = "Combined activity"
CITATION = PAPERS["Murao and Terada (2016)"]
SETTING = (
    "The paper recorded gestures made while standing, sitting, walking, running and cycling, and trained each person's "
    "model on a tenth of them. No such recordings are public. dsads_gestures blends them from two data sets, and "
    "actrectut_gesture has no locomotion, so both are transfers."
)
LIKE_THE_PAPERS = ()
PRINTED, OURS, SVM, DTW = "printed/combined_activity", "combined_activity", "combined_svm", "combined_dtw"
_READINGS = {"as printed": PRINTED, "our reading": OURS}
_METHODS = {"proposed": _READINGS, "svm": {"ours": SVM}, "dtw": {"ours": DTW}}
_PROTOCOLS = {"ours (seen)": "personal", "unseen": "subject_out"}
_SPARSE = "gestures 6.4 s apart"
_AVERAGE = ("average", "")
_BEHAVIOURS = {"Cycling": ["cycle", "cycle_upright"], "Ascending": ["stairs_up"], "Descending": ["stairs_down"]}


def build(paper: Replication) -> Iterator[Table | Picture | Claim]:
    yield from (_events(paper), _false_gestures(paper), _jumps(paper), _pairs(paper), _times(paper))
    metrics = ("event_recall", "event_precision", "false_gesture_filtered_rate")
    yield from sweep("alpha", "The constancy threshold α", paper["alpha"], "alpha", metrics, scored=False)
    for runs in paper.datasets("methods"):
        yield from _claims(paper, runs.where(protocol="personal"))
        yield from _states(f"states_{runs.param('dataset')}", runs.where(method=OURS, protocol="personal"))
    yield from _constancy_claims(paper)
    yield from _states("figure5", paper["jumps"].where(method=PRINTED, inserted="jump", local_parts=["any_trunk"]))


def _states(name: str, run: Results) -> Iterator[Picture]:
    if run and (png := run.store.read(run.runs[0], "states.png")):
        yield Picture(name, f"Each part's state and the output: {run.data}", png)


def _events(paper: Replication) -> Table:
    rows = []
    for runs in paper.datasets("methods"):
        tuning = paper.on(runs, "tuning").where(protocol="personal")
        ways = dict(runs.each("method"))
        ways |= {f"{name}, no filter": tuning.where(method=name, in_a_row=1) for name in (SVM, DTW)}
        for name, of_way in sorted(ways.items(), key=lambda pair: (pair[0] != PRINTED, pair[0])):
            row: Row = {"data": runs.data, "method": name}
            for column, protocol in _PROTOCOLS.items():
                setting = of_way.where(protocol=protocol)
                row |= {f"{m}, {column}": setting.cell(f"event_{m}") for m in ("recall", "precision", "f1")}
            rows += [row | {"f1, seen and tuned": Evidence.tuned(tuning.where(method=name), "event_f1").cell()}] * bool(
                of_way
            )
    note = (
        f"The paper has recall 0.843 and precision 0.857. {SEEN_AND_UNSEEN} Tuned is the mean over people, each with "
        "the best of six settings for the others. gesture_spotting is harlab's own. Chance never says a gesture, and "
        "scores 0."
    )
    return Table("events", "Gestures as events", rows, note, scored=False)


def _false_gestures(paper: Replication) -> Table:
    printed, rows = {row["activity"]: row for row in paper.printed("table2")}, []
    for runs in paper.datasets("plain"):
        for name, label in counterparts(printed, runs.table("false_gestures").get("activity", []), _BEHAVIOURS):
            row = {"data": runs.data, **naming(name, label)}
            for column, track in (("without", "unfiltered"), ("with", "filtered")):
                row[f"{column} filter, printed"] = printed.get(name, {}).get(f"{column}_filter_pct", "")
                for reading, method in _READINGS.items():
                    run = runs.where(method=method)
                    rate = run.lookup("false_gestures", f"false_gesture_{track}_rate", activity=label)
                    row[f"{column} filter, {reading}"] = run.cell(rate, 100, 2)
            rows += [row] * bool(name)
    note = (
        "This needs no training, so seen and unseen people are alike. DSADS's stairs come in pieces of 5 s, too short "
        "for the print's four steps of 0.8 s."
    )
    return Table("table2", "Table 2. False gestures during plain behaviour (%)", rows, note, scored=False)


def _jumps(paper: Replication) -> Table:
    rows = []
    for runs in paper.datasets("jumps"):
        for reading, method in _READINGS.items():
            for (part,), of_part in runs.where(method=method, length_s=1).each("local_parts"):
                jumps, control = of_part.where(inserted="jump"), of_part.where(inserted="walk")
                rows.append(
                    {"data": runs.data, "method": reading, "sensor": part.removeprefix("any_")}
                    | {"jumps noticed": jumps.cell("noticed_gesture_rate")}
                    | {"by chance": control.cell("noticed_gesture_rate")}
                    | {"plain walking, false": jumps.cell("false_gesture_filtered_rate")}
                )
    note = (
        "Noticed is no constancy four times in a row. In the paper, all four jumps of one person were. Ours are 1 s of "
        "a person's own hopping, cut into their walking. Chance is the same cut with walking in it."
    )
    return Table("jumps", "Section 4.1. Jumps while walking", rows, note, scored=False)


def _pairs(paper: Replication) -> Table:
    printed, rows = {(row["global"], row["local"]): row for row in paper.printed("table5")}, []
    for runs in paper.datasets("methods"):
        tables = [setting.table("pairs") for setting in runs.settings()]
        ours = [(row["activity"], row["label"]) for table in tables for row in table.to_dict("records")]
        for pair in [*dict.fromkeys([*list(printed)[:-1], *ours]), _AVERAGE] if any(a for a, _ in ours) else ():
            lacking = (
                "" if pair == _AVERAGE else "the paper" if pair not in printed else "our data" * (pair not in ours)
            )
            row = {"data": runs.data, "global": pair[0], "local": pair[1]}
            row["note"] = lacking and f"{NO_COUNTERPART} in {lacking}"
            rows.append(row | _pair_cells(printed.get(pair, {}), runs, pair))
    note = (
        f"{SEEN_AND_UNSEEN} Gestures count as events; hand postures and none as the time in which both outputs are "
        "right. A row without recall holds only false gestures. The average precision counts those too."
    )
    return Table("table5", "Table 5. Recall and precision of each combination", rows, note, scored=False)


def _pair_cells(printed: Row, runs: Results, pair: tuple[str, str]) -> Row:
    row: Row = {}
    for (name, ours), measure in product(_METHODS.items(), ("recall", "precision")):
        row[f"{name} {measure}, printed"] = printed.get(f"{name}_{measure}", "")
        for (reading, method), (column, protocol) in product(ours.items(), _PROTOCOLS.items()):
            run = runs.where(method=method, protocol=protocol)
            if pair != _AVERAGE:
                value = run.lookup("pairs", measure, activity=pair[0], label=pair[1])
            else:
                value = run.value("event_precision") if measure == "precision" else run.lookup("pairs", measure)
            row[f"{name} {measure}, {f'{reading}, ' * (len(ours) > 1)}{column}"] = run.cell(value)
    return row


def _times(paper: Replication) -> Table:
    printed, rows = {row["step"]: row for row in paper.printed("table6")}, []
    for runs in paper.datasets("methods"):
        proposed, svm, dtw = (runs.where(method=method, protocol="personal") for method in (PRINTED, SVM, DTW))
        for step, theirs, run, cost in (
            ("movement detection", printed["movement_detection"]["posture_ms"], proposed, "step_movement_detection_ms"),
            (
                "constancy decision",
                printed["constancy_decision"]["behavior_ms"],
                proposed,
                "step_constancy_decision_ms",
            ),
            ("SVM for a posture", printed["svm"]["posture_ms"], proposed, "step_posture_svm_ms"),
            ("SVM for a behaviour", printed["svm"]["behavior_ms"], proposed, "step_behaviour_svm_ms"),
            ("DTW for a gesture", printed["dtw"]["gesture_ms"], proposed, "step_dtw_ms"),
            ("the SVM baseline, in all", printed["total"]["svm_ms"], svm, "cpu_ms_per_decision"),
            ("the DTW baseline, in all", printed["total"]["dtw_ms"], dtw, "cpu_ms_per_decision"),
        ):
            rows.append({"data": runs.data, "step": step, "ms, printed": theirs, "ms, ours": run.cell(cost, digits=4)})
    return Table(
        "timing_table6",
        "Table 6. Processing time per step",
        rows,
        "The paper used a Core Solo at 1.2 GHz. Compare the steps, not the machines.",
        scored=False,
    )


def _claims(paper: Replication, runs: Results) -> Iterator[Claim]:
    printed, tuning, sparse = runs.where(method=PRINTED), paper.on(runs, "tuning"), paper.on(runs, "sparse")
    varied = readings(paper.on(runs, "open_values"), ("patience_s", "remove_mean"), printed)
    for measure, figure in (("recall", 0.84), ("precision", 0.86)):
        metric = f"event_{measure}"
        others = {name: Evidence.of(setting, metric) for name, setting in varied.items()}
        others[_SPARSE] = Evidence.of(sparse.where(method=PRINTED), metric)
        text, evidence = f"Its {measure} is about {figure}.", Evidence.of(printed, metric)
        yield Claim(text, "Section 4.3", runs, f"event {measure}", evidence, round(figure - 0.05, 2), readings=others)
    evidence, quantity = Evidence.of(printed, "event_f1"), "difference in event F1"
    for relation, baseline, limit in (("beats an SVM", SVM, 0), ("is about as good as DTW", DTW, -0.07)):
        theirs = Evidence.of(runs.where(method=baseline), "event_f1")
        others = {name: Evidence.of(setting, "event_f1") - theirs for name, setting in varied.items()}
        others["no filter on the baseline"] = evidence - Evidence.of(
            tuning.where(method=baseline, in_a_row=1), "event_f1"
        )
        ours, rival = (Evidence.of(sparse.where(method=method), "event_f1") for method in (PRINTED, baseline))
        others[_SPARSE] = ours - rival
        text = f"It {relation} that learned every combination."
        yield Claim(text, "Section 4.3", runs, quantity, evidence - theirs, limit, readings=others)
        ours, theirs = (Evidence.tuned(tuning.where(method=method), "event_f1") for method in (OURS, baseline))
        yield Claim(f"In our reading, and with both tuned, it {relation}.", "", runs, quantity, ours - theirs, limit)


def _constancy_claims(paper: Replication) -> Iterator[Claim]:
    for runs in paper.datasets("plain"):
        run = runs.where(method=PRINTED)
        before, after = (Evidence.of(run, f"false_gesture_{track}_rate") for track in ("unfiltered", "filtered"))
        left = Evidence(after.per_subject / before.per_subject, before.run_ids, Limits(0))
        yield Claim("Four in a row removes most false gestures.", "Table 2", runs, "share left", left, at_most=0.2)
    for runs in paper.datasets("jumps"):
        gains = {
            f"{part.removeprefix('any_')} and jumps of {length_s} s": (
                Evidence.of(setting.where(inserted="jump"), "noticed_gesture_rate")
                - Evidence.of(setting.where(inserted="walk"), "noticed_gesture_rate")
            )
            for (part,), of_part in runs.where(method=PRINTED).each("local_parts")
            for length_s, setting in of_part.each("length_s")
        }
        if usual := gains.get("trunk and jumps of 1 s"):
            quantity = "share noticed at the trunk, less chance"
            yield Claim(
                "A jump breaks the constancy of walking.", "Section 4.1", runs, quantity, usual, 0.5, readings=gains
            )
