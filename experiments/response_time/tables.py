"""Tables 1–5, Figures 7, 9 and 10, and a sweep of the filter bank."""

from collections.abc import Iterator
from math import inf

import pandas as pd
from harlab.experiments.shared import SEEN_AND_UNSEEN, Row, readings, sweep

from harlab.plots import charts
from harlab.reports.citations import PAPERS
from harlab.reports.console.tables import HEADINGS
from harlab.reports.replication import Replication
from harlab.reports.tables.claims import Claim, Evidence
from harlab.reports.tables.section import Picture
from harlab.reports.tables.table import Table
from harlab.results.settings import Results

TITLE = "Response time"
CITATION = PAPERS["Yoshizawa, Takasaki and Ohmura (2013)"]
SETTING = (
    "The paper used 50 HASC sequences of 41 people, and the HASC sample is of the same kind. It names no protocol. "
    "Its claims are judged on people who were trained on, and again on unseen ones."
)
LIKE_THE_PAPERS = ("hasc",)
PRINTED = "printed/response_time"
_AS = {
    PRINTED: "proposed, as printed",
    "response_time": "proposed, our reading",
    "clock": "clock",
    "majority": "majority",
}
_PROTOCOLS = {"ours (seen)": "window_kfold", "unseen": "subject_out"}
_MAIN = {"recall": "recall", "response (ms)": "response_time_mean_ms"}
_OPEN = ("threshold", "hold_off_s")
_DETECTION = {"precision": "change_precision", "recall": "change_recall", "f_measure": "change_f1"}


def build(paper: Replication) -> Iterator[Table | Picture | Claim]:
    yield from _detection(paper)
    yield _filters(paper)
    yield from _delay(paper)
    yield from _after_change(paper)
    yield _against_conventional(paper)
    metrics = (
        "live_recall",
        "response_time_mean_ms",
        "failure_rate",
        "false_switches_per_min",
        "change_precision",
        "change_recall",
    )
    yield from sweep(
        "filter_sweep",
        "The filter bank's size and threshold",
        paper["filters"],
        "threshold",
        metrics,
        "filter_count",
        log=True,
    )
    yield from (_mounting(paper), _detector(paper))
    for runs in paper.datasets("proposed"):
        yield from _claims(paper, runs)
        yield from _questions(paper, runs)


def _beside(printed: Row, ours: Results, metrics: dict[str, str]) -> Row:
    row: Row = {}
    for name, metric in metrics.items():
        row |= {f"{name} %, printed": printed[f"{name}_pct"], f"{name} %, ours": ours.cell(metric, 100)}
    return row


def _curves(
    name: str, title: str, rows: list[Row], x: str, metrics: dict[str, str], log: bool = False
) -> Iterator[Picture]:
    ours = [{"series": r["data"], x: float(r[x])} | {f"{m} %": r[f"{m} %, ours"].value for m in metrics} for r in rows]
    printed = [
        {"series": charts.PRINTED, x: float(r[x])} | {f"{m} %": float(r[f"{m} %, printed"]) for m in metrics}
        for r in rows
    ]
    if rows:
        yield Picture(
            name,
            title,
            charts.curves(pd.DataFrame(ours + printed).drop_duplicates(), x, [f"{m} %" for m in metrics], title, log),
        )


def _detection(paper: Replication) -> Iterator[Table | Picture]:
    sets, counts = [], []
    for runs in paper.datasets("coefficients"):
        for printed in paper.printed("table1"):
            orders = [int(order) for order in printed["coefficients"].split(",")]
            ours = runs.where(coefficients=5 if orders == [1, 2, 3, 4, 5] else orders)
            sets.append(
                {"data": runs.data, "coefficients": printed["coefficients"], **_beside(printed, ours, _DETECTION)}
            )
        for printed in paper.printed("table2"):
            ours = runs.where(coefficients=int(printed["coefficient_count"]))
            counts.append(
                {"data": runs.data, "coefficients": printed["coefficient_count"], **_beside(printed, ours, _DETECTION)}
            )
    note = (
        "Ours is the whole detector on unseen subjects: the tube during a static output, else the spectral "
        "transition. Tolerance 1 s."
    )
    clocks = (f"{Evidence.tuned(runs, 'change_f1').cell(2)} on {runs.data}" for runs in paper.datasets("clocks"))
    note += f" Chance, the best clock, has an F measure of {'; '.join(clocks)}."
    yield Table("table1", "Table 1. Change detection by sets of cepstral coefficients", sets, note, False)
    yield Table("table2", "Table 2. Change detection by the number of cepstral coefficients", counts, note, False)
    yield from _curves(
        "figure7", "Figure 7. Change detection by the number of coefficients", counts, "coefficients", _DETECTION
    )


def _filters(paper: Replication) -> Table:
    run, rows = paper["proposed"].where(method=PRINTED), []
    for printed in paper.printed("table3") if run else ():
        hz = int(printed["filter"]) * run.param("filter_spacing_hz")
        frequency = {"Hz, printed": printed["frequency_hz"], "Hz, ours": run.cell(hz)}
        rows.append(
            {
                "filter": printed["filter"],
                **frequency,
                "ms, printed": printed["period_ms"],
                "ms, ours": run.cell(1000 / hz, digits=0),
            }
        )
    return Table(
        "table3", "Table 3. The filters' pass frequencies", rows, "These are parameters, and depend on no data.", False
    )


def _delay(paper: Replication) -> Iterator[Table | Picture]:
    rows, title = [], "Figure 9. Change detection by the tolerance"
    for runs in paper.datasets("proposed"):
        for method in (PRINTED, "clock"):
            run = runs.where(method=method, protocol="subject_out", mounting="any")
            for point in run.table("change_detection").to_dict("records"):
                rows.append(
                    {"data": run.data, "method": _AS[method], "tolerance_s": point["tolerance_s"]}
                    | {m: run.cell(point.get(m, float("nan"))) for m in _DETECTION.values()}
                )
    yield Table(
        "figure9",
        title,
        rows,
        "The paper prints no numbers for it, but says that recall is about 0.5 at 0.5 s and under 0.6 at 3 s.",
        scored=False,
    )
    if rows:
        points = pd.DataFrame(
            [
                {"series": f"{r['data']}, {r['method']}", "tolerance_s": r["tolerance_s"]}
                | {m: r[m].value for m in _DETECTION.values()}
                for r in rows
            ]
        )
        yield Picture("figure9", title, charts.curves(points, "tolerance_s", list(_DETECTION.values()), title))


def _after_change(paper: Replication) -> Iterator[Table | Picture]:
    metrics = {"precision": "precision", "recall": "recall"}
    rows = [
        {
            "data": runs.data,
            "window_ms": p["window_ms"],
            **_beside(p, runs.where(window_s=int(p["window_ms"]) / 1000), metrics),
        }
        for runs in paper.datasets("after_change")
        for p in paper.printed("table4")
    ]
    yield Table(
        "table4", "Table 4. Recognition in the one window after a true change", rows, "Ours is on unseen subjects."
    )
    yield from _curves(
        "figure10", "Figure 10. Recognition in the one window after a true change", rows, "window_ms", metrics, log=True
    )


def _conventional(paper: Replication, data: Results, window_ms: int, shift_ms: int) -> Results:
    return paper.on(data, "conventional").where(window_s=window_ms / 1000, shift_s=shift_ms / 1000)


def _against_conventional(paper: Replication) -> Table:
    rows = []
    for runs in paper.datasets("proposed"):
        for printed in paper.printed("table5"):
            sizes = {key: printed[key] for key in ("window_ms", "shift_ms")}
            if printed["method"] == "proposed":
                ours = {name: runs.where(method=method) for method, name in _AS.items()}
            else:
                ours = {printed["method"]: _conventional(paper, runs, *map(int, sizes.values()))}
            for name, both in ours.items():
                theirs = {} if name in ("clock", "majority") else printed
                rows += [{"data": runs.data, "method": name, **sizes, **_table5_cells(theirs, both)}] * bool(both)
    note = f"{SEEN_AND_UNSEEN} The usual mounting leaves out the recordings with the sensor upside down or on its side."
    return Table("table5", "Table 5. Against the conventional method", rows, note, scored=False)


def _table5_cells(printed: Row, both: Results) -> Row:
    row: Row = {}
    for name, column, metric, scale in (
        ("precision %", "precision_pct", "precision", 100),
        ("recall %", "recall_pct", "recall", 100),
        ("response ms", "response_mean_ms", "response_time_mean_ms", 1),
        ("its std ms", "response_std_ms", "response_time_std_ms", 1),
        ("failure rate", None, "failure_rate", 1),
        ("false sw./min", None, "false_switches_per_min", 1),
    ):
        row |= {f"{name}, printed": printed.get(column, "")} if column else {}
        for heading, protocol in _PROTOCOLS.items():
            row[f"{name}, {heading}"] = both.where(protocol=protocol).cell(metric, scale)
    return row


def _mounting(paper: Replication) -> Table:
    """Table 5's two main rows, with and without the recordings in which the phone is not upright."""
    rows = [
        {"data": runs.data, "method": name}
        | {
            f"{m}, {heading}": both.where(protocol=protocol).cell(metric)
            for m, metric in _MAIN.items()
            for heading, protocol in _PROTOCOLS.items()
        }
        for runs in sorted(paper.datasets("proposed"), key=lambda runs: runs.data)
        for name, both in (
            ("conventional", _conventional(paper, runs, 2560, 1280)),
            (_AS[PRINTED], runs.where(method=PRINTED)),
        )
    ]
    note = (
        "The paper has recall 0.70 and 2773 ms for the conventional method, and 0.69 and 2035 ms for its own. In 5 of "
        "the HASC sample's 18 recordings the sensor reads upside down or on its side. The usual mounting leaves them "
        "out. Three of them are from an ATR sensor, whose sign seems to be the opposite of the Apple devices'."
    )
    return Table("mounting", "Recall and response, with and without the upturned sensors", rows, note)


def _detector(paper: Replication) -> Table:
    """What the filter bank adds: beside no detector, the tube alone, and clocks."""
    metrics = (
        "change_f1",
        "change_recall",
        "response_time_mean_ms",
        "failure_rate",
        "false_switches_per_min",
        "live_f1",
    )
    rows = []
    for runs in paper.datasets("filters"):
        clocks = [*paper.on(runs, "clocks").each("period_s"), *paper.on(runs, "script_clock").each("period_s")]
        banks = runs.where(filter_count=12).each("threshold")
        ways = {"none (the conventional method)": _conventional(paper, runs, 2560, 1280).where(protocol="subject_out")}
        ways |= {
            f"filter bank, threshold {t}" if t < 2 else "the tube alone": setting for t, setting in reversed(banks)
        }
        ways |= {f"clock, every {period} s": setting for period, setting in clocks[::-1]}
        for name, setting in ways.items():
            rows.append({"data": runs.data, "detector": name} | {HEADINGS.get(m, m): setting.cell(m) for m in metrics})
    note = (
        "Unseen people, our reading. Every detector but the first has the tube while the output is static. The clock "
        "of 10 s ticks in step with HASC's script, which no wearer would follow, so no verdict uses it."
    )
    return Table("detector", "What the detector adds", rows, note)


def _claims(paper: Replication, runs: Results) -> Iterator[Claim]:
    def against(runs: Results, other: Results, metric: str, protocol: str = "window_kfold") -> Evidence:
        return Evidence.of(runs.where(protocol=protocol), metric) - Evidence.of(other.where(protocol=protocol), metric)

    new, old = runs.where(method=PRINTED), _conventional(paper, runs, 2560, 1280)
    for text, quantity, first, other, metric, (low, high) in (
        ("It responds sooner than the conventional method.", "difference in mean response (ms)",
         new, old, "response_time_mean_ms", (-inf, 0)),
        ("It loses no recall to speak of.", "difference in recall", new, old, "recall", (-0.03, inf)),
        ("Its response time varies less.", "difference in the response's std (ms)",
         new, old, "response_time_std_ms", (-inf, 0)),
        ("A short window costs accuracy.", "recall at 2560 ms less that at 320 ms",
         old, _conventional(paper, runs, 320, 320), "recall", (0, inf)),
        ("The shift hardly changes the accuracy.", "recall at a shift of 160 ms less that at 1280 ms",
         _conventional(paper, runs, 2560, 160), old, "recall", (-0.03, 0.03)),
    ):  # fmt: skip
        varied = readings(paper.on(runs, "open_values"), _OPEN, new) if first is new else {}
        others = {name: against(setting, other, metric) for name, setting in varied.items()}
        others["unseen people"] = against(first, other, metric, "subject_out")
        yield Claim(text, "Table 5", runs, quantity, against(first, other, metric), low, high, others)
    long, short = (Evidence.of(paper.on(runs, "after_change").where(window_s=s), "recall") for s in (2.56, 0.16))
    text = "After a change, a longer window is more often right."
    yield Claim(text, "Table 4", runs, "recall at 2560 ms less that at 160 ms", long - short, 0)


def _questions(paper: Replication, runs: Results) -> Iterator[Claim]:
    ours, clocks = runs.where(method="response_time", protocol="subject_out"), paper.on(runs, "clocks")
    old = _conventional(paper, runs, 2560, 1280).where(protocol="subject_out")
    gain = Evidence.of(ours, "change_f1") - Evidence.tuned(clocks, "change_f1")
    yield Claim("Its detector finds changes better than a clock.", "", runs, "difference in change F1", gain, 0)
    for text, other in (("the conventional method", old), ("a clock of 1.9 s", clocks.where(period_s=1.9))):
        gain = Evidence.of(ours, "response_time_mean_ms") - Evidence.of(other, "response_time_mean_ms")
        text = f"In our reading it answers unseen people sooner than {text}."
        yield Claim(text, "", runs, "difference in mean response (ms)", gain, at_most=0)
