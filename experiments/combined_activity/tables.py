"""Tables 2, 5 and 6, and the sweep of α."""

from collections.abc import Iterator

from harlab.experiments.shared import SEEN_AND_UNSEEN, Row, counterparts, naming, sweep

from harlab.reports.replication import Claim, Replication
from harlab.reports.results import Results
from harlab.reports.section import Picture
from harlab.reports.table import NO_COUNTERPART, Table

TITLE = "Combined activity"
CITATION = "Murao and Terada (2016): A Combined-activity Recognition Method with Accelerometers."
_METHODS = {"proposed": "combined_activity", "svm": "combined_svm", "dtw": "combined_dtw"}
_PROTOCOLS = {"ours (seen)": "personal", "unseen": "subject_out"}
_BEHAVIOURS = {"Cycling": ["cycle", "cycle_upright"], "Ascending": ["stairs_up"], "Descending": ["stairs_down"]}


def build(paper: Replication) -> Iterator[Table | Picture | Claim]:
    studies = list({runs.data: runs for grid in ("methods", "real_gestures") for runs in paper.datasets(grid)}.values())
    rows = [
        {"data": runs.data, "method": method}
        | {
            f"{name}, {column}": own.where(protocol=protocol).cell(f"event_{name}")
            for column, protocol in _PROTOCOLS.items()
            for name in ("recall", "precision", "f1")
        }
        for runs in studies
        for method, own in runs.each("method")
    ]
    yield Table(
        "events",
        "Gestures as events",
        rows,
        f"The paper has recall 0.843 and precision 0.857. {SEEN_AND_UNSEEN} gesture_spotting is harlab's own.",
    )
    yield _false_gestures(paper)
    note = (
        f"{SEEN_AND_UNSEEN} Gestures count as events; hand postures and none as the time in which both outputs are "
        "right."
    )
    yield Table(
        "table5",
        "Table 5. Recall and precision of each combination",
        [row for runs in paper.datasets("methods") for row in _pairs(paper, runs)],
        note,
    )
    yield _times(paper)
    yield from sweep(
        "alpha",
        "The constancy threshold α",
        paper["alpha"],
        "alpha",
        ("event_recall", "event_precision", "false_gesture_filtered_rate"),
    )
    for runs in studies:
        yield from _claims(runs.where(protocol="personal"))
        proposed = runs.where(method="combined_activity", protocol="personal")
        if proposed and (png := runs.store.read(proposed.runs[0], "states.png")):
            yield Picture(f"states_{runs.param('dataset')}", f"Each part's state and the output: {runs.data}", png)
    for runs in paper.datasets("plain"):
        run = runs.where(shift_s=0.8)
        gain = run.per_subject("false_gesture_unfiltered_rate") - run.per_subject("false_gesture_filtered_rate")
        yield Claim(
            "Four in a row removes false gestures.",
            "fall in their share, at the paper's step",
            gain,
            (run,),
            at_least=0,
        )


def _false_gestures(paper: Replication) -> Table:
    printed, rows = {row["activity"]: row for row in paper.printed("table2")}, []
    for runs in paper.datasets("plain"):
        for name, label in counterparts(printed, runs.table("false_gestures").get("activity", []), _BEHAVIOURS):
            row = {"data": runs.data, **naming(name, label)}
            for column, track in (("without", "unfiltered"), ("with", "filtered")):
                row[f"{column} filter, printed"] = printed.get(name, {}).get(f"{column}_filter_pct", "")
                for shift_s, run in runs.each("shift_s"):
                    rate = run.lookup("false_gestures", f"false_gesture_{track}_rate", activity=label)
                    row[f"{column} filter, ours at {shift_s} s"] = run.cell(rate, 100, 2)
            rows += [row] * bool(name)
    note = (
        "The paper steps by 0.8 s. This needs no training, so seen and unseen people are alike. DSADS's stairs come "
        "in pieces of 5 s, too short for four steps of 0.8 s."
    )
    return Table("table2", "Table 2. False gestures during plain behaviour (%)", rows, note)


def _pairs(paper: Replication, runs: Results) -> Iterator[Row]:
    printed = {(row["global"], row["local"]): row for row in paper.printed("table5")}
    ours = [
        (row["activity"], row["label"])
        for row in runs.where(method="combined_activity").table("pairs").to_dict("records")
    ]
    average = ("average", "")
    for pair in [*dict.fromkeys([*list(printed)[:-1], *ours]), average]:
        row: Row = {"data": runs.data, "global": pair[0], "local": pair[1]}
        row["note"] = (
            ""
            if pair == average or (pair in printed and pair in ours)
            else f"{NO_COUNTERPART} in {'our data' if pair in printed else 'the paper'}"
        )
        for name, method in _METHODS.items():
            for measure in ("recall", "precision"):
                row[f"{name} {measure}, printed"] = printed.get(pair, {}).get(f"{name}_{measure}", "")
                for column, protocol in _PROTOCOLS.items():
                    run = runs.where(method=method, protocol=protocol)
                    mean = run.table("pairs")[measure].mean() if run else float("nan")
                    row[f"{name} {measure}, {column}"] = run.cell(
                        mean if pair == average else run.lookup("pairs", measure, activity=pair[0], label=pair[1])
                    )
        yield row


def _times(paper: Replication) -> Table:
    printed, rows = {row["step"]: row for row in paper.printed("table6")}, []
    for runs in paper.datasets("methods"):
        proposed, svm, dtw = (runs.where(method=method, protocol="personal") for method in _METHODS.values())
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
    )


def _claims(runs: Results) -> Iterator[Claim]:
    proposed, svm, dtw = (runs.where(method=method) for method in _METHODS.values())
    own = proposed.per_subject("event_f1")
    yield Claim(
        "It beats an SVM that learned every combination.",
        "difference in event F1",
        own - svm.per_subject("event_f1"),
        (proposed, svm),
        at_least=0,
    )
    yield Claim(
        "It is about as good as DTW that learned every combination.",
        "difference in event F1",
        own - dtw.per_subject("event_f1"),
        (proposed, dtw),
        at_least=-0.07,
    )
    yield Claim(
        "It recalls more than 80 % of the gestures.",
        "event recall",
        proposed.per_subject("event_recall"),
        (proposed,),
        at_least=0.8,
    )
