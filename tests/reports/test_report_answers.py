"""What the report says first, what it asks users to cite, and the report on paper."""

import base64
import html
import io
import re
from pathlib import Path

import pandas as pd
import pypdf
import pytest
from helpers import SMALL, as_csv, cli, write
from pages import Page

import harlab
from harlab.evaluation.statistics import mean_interval
from harlab.reports.citations import HARLAB, PAPERS, citations
from harlab.runner.config.compose import Composer
from harlab.runner.config.development_data import built_in_class
from harlab.runner.store import Run

SIX = "dataset=sim_hasc dataset.people=6 dataset.time_scale=0.3 dataset.rate_hz=25 parallel.n_jobs=1"
SWEEP = f"{SIX} protocol.folds=2 method=sliding_window method.shift_s=0.5 method.window_s=1,1.04,20"


def answers(*filters):
    """The text of each, up to its table."""
    assert cli("report", *filters).status == 0
    found = re.findall(r'<details class="answer".*?<table>', Path("results/reports/report.html").read_text(), re.S)
    return [html.unescape(re.sub(r"<.*?>", " ", answer)) for answer in found]


def test_it_opens_with_the_best_setting_how_sure_that_is_and_what_it_confuses():
    table = harlab.run(SWEEP)
    runs = {f"window_s={row['method.window_s']:g}": harlab.load_run(row.run_id) for _, row in table.iterrows()}
    scores = {name: run.per_subject.live_f1 for name, run in runs.items()}
    best, second, _ = sorted(scores, key=lambda name: -scores[name].mean())
    (answer,) = answers()
    low, high = mean_interval(scores[best])
    assert f"The best of 3 settings of sliding_window is {best}. Its live F1 is {scores[best].mean():.3f}" in answer
    assert f"over 6 people, with a 95 % interval from {low:.3f} to {high:.3f}." in answer
    assert f"1 other setting cannot be told from it: {second} ({scores[second].mean():.3f})." in answer
    assert "remaining 1" in answer and "optimistic" in answer
    assert f"pooled live F1, as in the table of all runs, is {runs[best].metrics['live_f1']:.3f}" in answer
    counts = pd.read_csv(next(Path("results").rglob(f"{runs[best].run_id}/artifacts/confusion.csv")), index_col=0)
    pairs = counts.stack()
    true, said = pairs[[true != said for true, said in pairs.index]].idxmax()
    assert f'first: {pairs[true, said] / counts.loc[true].sum():.0%} of "{true}" is called "{said}"' in answer


def test_it_says_when_its_tests_could_not_be_corrected():
    harlab.run(f"{SWEEP},21")
    (answer,) = answers()
    assert "It is better than the remaining 2, by a paired test. With 6 people, that test cannot be corrected" in answer


def test_it_names_the_recordings_that_were_left_out():
    for number, recording in enumerate(harlab.load_dataset("sim_hasc", people=3, time_scale=0.3, rate_hz=25)[::2]):
        as_csv(recording, f"study/{recording.subject}/walk.csv")
        if number:
            write(f"study/{recording.subject}/walk.label", "".join(f"{a},{b},{c}\n" for a, b, c in recording.track()))
    (run,) = cli("run", "dataset=files", "dataset.root=study", "method=sliding_window", "--json").json
    assert cli("report").status == 0
    (note,) = [note for note in run["data_notes"] if "1 of 3 recordings have no labels" in note]
    assert f"study: {note}" in html.unescape(Path("results/reports/report.html").read_text())


def test_only_settings_that_were_tested_alike_are_rivals_and_seeds_are_none():
    common = [*SMALL, "dataset=sim_hasc", "parallel.n_jobs=1"]
    harlab.run([*common, "method=sliding_window,majority", "seed=0,1"])
    harlab.run([*common, "method=sliding_window", "perturbation=noise", "method.window_s=1,2"])
    noisy, plain = sorted(answers(), key=lambda answer: "perturbation=noise" not in answer)
    assert "The best of 2 settings" in noisy and "that needs 6 people, and there are 2" in noisy
    assert "The only setting is sliding_window." in plain and "optimistic" not in plain


@pytest.mark.slow
def test_for_gestures_it_counts_the_misses_and_false_alarms():
    (run_id,) = harlab.run([*SMALL, "dataset=sim_combined", "method=combined_svm", "parallel.n_jobs=1"]).run_id
    table = pd.read_csv(next(Path("results").rglob(f"{run_id}/artifacts/per_gesture.csv")))
    worst = table.loc[(table.true + table.output - 2 * table.hits).idxmax()]
    (answer,) = answers()
    assert "Its event F1 is" in answer and f'misses {worst.true - worst.hits} of {worst.true} "{worst.label}"' in answer


def cited(dataset, method, ancestors=(), **params):
    target = (
        {"method._target_": "mine.Method"} if ancestors else Composer().compose({"method": method}).config["method"]
    )
    params |= {"dataset": dataset, "dataset._target_": "", "method": method, "protocol": "subject_out"}
    params["method._target_"] = target.get("_target_", "mine.Method")
    found = citations([Run("id", "finished", params, "real", ancestors=ancestors)])
    assert found.pop(HARLAB) == ["harlab"]
    return {name: work for work, names in found.items() for name in names}


def test_what_to_cite_has_the_papers_and_all_data_that_a_score_rests_on():
    assert cited("sim_hasc", "multiscale") == {}
    found = cited("hasc", "printed/response_time", **{"protocol.train_on": ["hapt", "dsads"]})
    assert list(found) == ["printed/response_time", "hasc", "hapt", "dsads"]
    assert "Yoshizawa" in found["printed/response_time"] and "Kawaguchi" in found["hasc"]
    assert list(cited("dsads_gestures", "combined_svm")) == ["combined_svm", "dsads", "utd_mhad"]
    assert "Zhou" in cited("files", "mine", ancestors=("tinyhar",))["mine"]
    assert {"selfback", "fallalld"} < set(cited("files", "pretrained", **{"method.model": "pretrained"}))


def test_every_published_method_has_its_reference():
    kinds = filter(None, map(built_in_class, Composer().options("method")))
    papers = {kind.paper.removeprefix("baseline in ") for kind in kinds}
    assert {paper for paper in papers if re.search(r"\(\d{4}\)", paper)} == set(PAPERS)


@pytest.mark.slow
def test_on_paper_no_column_is_cut_off(browser):
    harlab.run([*SMALL, "dataset=sim_hasc", "method=response_time", "method.window_s=1,2", "method.filter_count=4,8"])
    assert cli("report").status == 0
    page = Page(browser, "results/reports/report.html")
    on_screen = set(page.texts("details:not(.run) > .scroll td, #runs th, #runs td"))
    assert len(page.all("#runs th")) >= 20
    page.run("addEventListener('beforeprint', () => { window.wasPrinted = true; })")
    browser.execute_cdp_cmd("Page.printToPDF", {})
    assert page.run("return wasPrinted") and not page.all(".paper")

    page.run("dispatchEvent(new Event('beforeprint'))")
    upright_a4 = {"width": 680, "height": 1000, "deviceScaleFactor": 1, "mobile": False}
    browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", upright_a4)
    browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {"media": "print"})
    printed = page.run("""return [...document.querySelectorAll("td, th")]
        .filter(cell => cell.checkVisibility() && cell.getBoundingClientRect().right <= innerWidth)
        .map(cell => cell.textContent)""")
    assert on_screen <= set(printed) and page.run("return document.documentElement.scrollWidth <= innerWidth")
    assert browser.get_log("browser") == []


@pytest.mark.slow
def test_on_paper_a_table_has_its_headings_on_every_page(browser):
    harlab.run([*SMALL, "dataset=sim_hasc", "method=sliding_window"])
    assert cli("report").status == 0
    page = Page(browser, "results/reports/report.html")
    page.run("""const body = document.querySelector("#runs tbody");
        body.rows[0].cells[1].textContent = "many";
        for (let copy = 0; copy < 100; copy++) body.append(body.rows[0].cloneNode(true));""")
    printed = base64.b64decode(browser.execute_cdp_cmd("Page.printToPDF", {})["data"])
    sheets = [text for sheet in pypdf.PdfReader(io.BytesIO(printed)).pages if "many" in (text := sheet.extract_text())]
    assert len(sheets) > 2 and all("method" in text for text in sheets)
