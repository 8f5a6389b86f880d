"""Tables 1–5, Figures 7, 9 and 10, and a sweep of the filter bank."""

from collections.abc import Iterator

import pandas as pd
from harlab.experiments.shared import SEEN_AND_UNSEEN, Row, sweep

from harlab.plots import charts
from harlab.reports.replication import Claim, Replication
from harlab.reports.results import Results
from harlab.reports.section import Picture
from harlab.reports.table import Table

TITLE = "Response time"
CITATION = (
    "Yoshizawa, Takasaki and Ohmura (2013): Parameter Exploration for Response Time Reduction in "
    "Accelerometer-based Activity Recognition. doi:10.1145/2494091.2495986"
)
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
    yield from _claims(paper)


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
    yield Table("table1", "Table 1. Change detection by sets of cepstral coefficients", sets, note)
    yield Table("table2", "Table 2. Change detection by the number of cepstral coefficients", counts, note)
    yield from _curves(
        "figure7", "Figure 7. Change detection by the number of coefficients", counts, "coefficients", _DETECTION
    )


def _filters(paper: Replication) -> Table:
    run, rows = paper["proposed"], []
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
        "table3", "Table 3. The filters' pass frequencies", rows, "These are parameters, and depend on no data."
    )


def _delay(paper: Replication) -> Iterator[Table | Picture]:
    rows, title = [], "Figure 9. Change detection by the tolerance"
    for runs in paper.datasets("proposed"):
        run = runs.where(protocol="subject_out") or runs
        for point in run.table("change_detection").to_dict("records"):
            rows.append(
                {"data": run.data, "tolerance_s": point["tolerance_s"]}
                | {m: run.cell(point.get(m, float("nan"))) for m in _DETECTION.values()}
            )
    yield Table(
        "figure9",
        title,
        rows,
        "The paper prints no numbers for it, but says that recall is about 0.5 at 0.5 s and under 0.6 at 3 s.",
    )
    if rows:
        points = pd.DataFrame(
            [
                {"series": r["data"], "tolerance_s": r["tolerance_s"]} | {m: r[m].value for m in _DETECTION.values()}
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


def _row_of_table5(paper: Replication, dataset: str, method: str, window_ms: int, shift_ms: int) -> Results:
    grid = "proposed" if method == "proposed" else f"conventional_{window_ms}"
    return paper[grid].where(dataset=dataset, shift_s=shift_ms / 1000)


def _against_conventional(paper: Replication) -> Table:
    rows = []
    for dataset, runs in paper["proposed"].each("dataset"):
        for printed in paper.printed("table5"):
            both = _row_of_table5(
                paper, dataset, printed["method"], int(printed["window_ms"]), int(printed["shift_ms"])
            )
            seen, unseen = both.where(protocol="window_kfold"), both.where(protocol="subject_out")
            row: Row = {"data": runs.data, **{key: printed[key] for key in ("method", "window_ms", "shift_ms")}}
            for name, column, metric, scale in (
                ("precision %", "precision_pct", "precision", 100),
                ("recall %", "recall_pct", "recall", 100),
                ("response ms", "response_mean_ms", "response_time_mean_ms", 1),
                ("its std ms", "response_std_ms", "response_time_std_ms", 1),
            ):
                row |= {
                    f"{name}, printed": printed[column],
                    f"{name}, ours (seen)": seen.cell(metric, scale),
                    f"{name}, unseen": unseen.cell(metric, scale),
                }
            rows.append(
                row
                | {
                    "failure rate, ours (seen)": seen.cell("failure_rate"),
                    "failure rate, unseen": unseen.cell("failure_rate"),
                }
            )
    return Table(
        "table5",
        "Table 5. Against the conventional method",
        rows,
        f"{SEEN_AND_UNSEEN} The paper does not name its protocol.",
    )


def _claims(paper: Replication) -> Iterator[Claim]:
    for dataset, runs in paper["proposed"].each("dataset"):
        new = runs.where(protocol="subject_out")
        old, short = (
            _row_of_table5(paper, dataset, "", *ms).where(protocol="subject_out") for ms in ((2560, 1280), (320, 320))
        )
        for text, quantity, metric, limits in (
            (
                "It responds sooner than the conventional method.",
                "difference in mean response (ms)",
                "response_time_mean_ms",
                {"at_most": 0},
            ),
            ("It loses no recall to speak of.", "difference in recall", "recall", {"at_least": -0.03}),
            (
                "Its response time varies less.",
                "difference in the response's std (ms)",
                "response_time_std_ms",
                {"at_most": 0},
            ),
        ):
            yield Claim(text, quantity, new.per_subject(metric) - old.per_subject(metric), (new, old), **limits)
        gain = old.per_subject("recall") - short.per_subject("recall")
        yield Claim(
            "A short window costs accuracy.", "recall at 2560 ms less that at 320 ms", gain, (old, short), at_least=0
        )
