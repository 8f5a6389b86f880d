"""The manual's examples run, page by page, in a folder that holds a `study/` and a `day.csv`."""

import io
import re
import shlex
import shutil
import sys
from pathlib import Path

import pandas as pd
import pytest
import yaml
from harlab.experiments import results_page
from harlab.experiments.leaderboard import pages
from harlab.experiments.marked_tables import with_tables
from helpers import ROOT, as_csv, cli, unzipped, write

import harlab
from harlab.datasets.formats.archives import file_entry
from harlab.datasets.formats.lab_protocol import LabProtocol
from harlab.datasets.study.study_file import StudyFile
from harlab.reports.citations import HARLAB

README, DOCS = ROOT / "README.md", ROOT / "docs"
TUTORIAL = DOCS / "tutorial.md"
NUMBER = r"\d+\.?\d*"


def blocks(page):
    return re.findall(r"(?ms)^```(sh|python|yaml)\n(.*?)^```", page.read_text())


def run_line(line, monkeypatch):
    command, _, source = line.partition(" < ")
    if source:
        monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(Path(source).read_bytes())))
    words = shlex.split(command, comments=True)[1:]
    done = cli(*words, *["parallel.n_jobs=1"] * (words[0] in ("run", "compare", "reproduce")))
    assert done.status == 0, f"{line}\n{done.err}"
    return done


@pytest.mark.parametrize(
    "page",
    [page for page in sorted(DOCS.glob("*.md")) if blocks(page) and page != TUTORIAL],
    ids=lambda page: page.name,
)
@pytest.mark.slow
def test_examples(page, monkeypatch):
    monkeypatch.setattr("sys.path", list(sys.path))
    for recording in harlab.load_dataset("sim_hasc", people=2, time_scale=0.4)[::2]:
        as_csv(recording, f"study/{recording.subject}/walk1.csv")
        write(
            f"study/{recording.subject}/walk1.label", "".join(f"{a},{b},{label}\n" for a, b, label in recording.track())
        )
    as_csv(recording, "day.csv")
    for language, text in blocks(page):
        if named := re.match(r"# (mine/\S+)\n", text):
            write(named[1], text)
        elif text.startswith("# study.yaml"):
            assert StudyFile.read(file_entry(write("example.yaml", text))).keys
        elif language == "yaml":
            assert LabProtocol.read(file_entry(write("protocol.yaml", text))).track(0)
        elif language == "python":
            exec(text, {})
        else:
            for line in text.splitlines():
                run_line(line, monkeypatch)
    if page.name == "extending.md":
        again = "harlab run --config-dir mine experiment=windows --json"
        assert [(run["method"], run["cached"]) for run in run_line(again, monkeypatch).json] == [("spread", True)] * 2
        write("mine/spread.py", Path("mine/spread.py").read_text().replace("50, 100", "45.5, 100"))
        assert not any(run["cached"] for run in run_line(again, monkeypatch).json)
        assert "--config-dir" in cli("predict", "spread.harlab", "day.csv").err


@pytest.mark.slow
def test_the_commands_for_reviewers_run_on_simulated_people(monkeypatch):
    page = (DOCS / "reviewers.md").read_text()
    lines = re.findall(r"(?m)^harlab .*", page)
    small = "dataset=sim_hasc dataset.people=3 dataset.time_scale=0.3 dataset.rate_hz=20 method=sliding_window,majority"
    more = {
        "official": "protocol.test_people=[1]",
        "transfer": "'protocol.train_on=sim_ameva,[sim_ameva,sim_labeling]'",
    }
    more["sensors"] = "dataset.sensors=[acc],[waist]"
    for line in lines:
        if line.startswith("harlab run"):
            run_line(f"{line} --cfg", monkeypatch)
            line = f"{line} {small} {more.get(line.split()[-1], '')}"
        run_line(re.sub(r" (dataset=(hasc|hapt)|method=multiscale)(?= )", "", line), monkeypatch)
    assert len(lines) > 15 and all(Path(name).exists() for name in re.findall(r"pictures/(\S+\.png)", page))


def is_shown(line, printed):
    """Whether a line was printed, with nearly its numbers. A run's id may be any."""

    def parts(text):
        text = re.sub(r"^[0-9a-f]{8}\b", "", text)
        return re.sub(NUMBER, "", text).split(), [float(number) for number in re.findall(NUMBER, text)]

    words, numbers = parts(line)
    return any(
        words == own and numbers == pytest.approx(values, rel=0.03, abs=0.011) for own, values in map(parts, printed)
    )


@pytest.mark.slow
def test_the_tutorial_shows_what_its_commands_print(shared, monkeypatch):
    monkeypatch.setenv("HARLAB_DATA", str(shared))
    printed, page = [], TUTORIAL.read_text()
    for language, text in re.findall(r"(?ms)^```(sh|python|text)\n(.*?)^```", page):
        if language == "python":
            exec(text, {})
        elif language == "sh":
            printed = [
                line for command in text.splitlines() for line in run_line(command, monkeypatch).out.splitlines()
            ]
        else:
            assert [line for line in text.splitlines() if line != "…" and not is_shown(line, printed)] == []
    rows = [line for line in page.splitlines() if line.startswith("|")]
    assert rows and all(is_shown(row, Path("windows.md").read_text().splitlines()) for row in rows)
    assert all(Path(name).exists() for name in re.findall(r"pictures/(\S+\.png)", page))


def test_the_reference_has_every_public_name():
    listed = re.findall(r"(?m)^::: .*\.(\w+)$", (DOCS / "reference.md").read_text())
    methods = [
        re.findall(r"_target_: .*\.(\w+)", path.read_text())[0] for path in (ROOT / "conf/method").glob("*.yaml")
    ]
    assert {*harlab.__all__, *harlab.signals.__all__, *methods} <= set(listed)


@pytest.mark.slow
def test_the_readmes_three_paths_on_real_recordings(shared, monkeypatch):
    monkeypatch.setattr("sys.path", list(sys.path))
    files = unzipped((shared / "hasc-realworld.zip").read_bytes())
    write("walk.csv", next(content for name, content in files.items() if name.endswith(".csv")))
    shutil.copytree(shared / "hasc" / "0_sequence", "study")
    printed = []
    for language, text in blocks(README):
        if language == "yaml":
            write(re.match(r"# (\S+)", text)[1], text)
        else:
            printed += [run_line(line, monkeypatch).out for line in text.splitlines()]
    labels = pd.read_csv("predicted.csv").set_index("start_s").label
    assert [labels.asof(at_s) for at_s in (100, 170, 286, 310)] == ["still", "walk", "stairs_down", "stairs_up"]
    assert Path("predicted.png").exists() and Path("walk.labels.html").exists()
    assert "The best of 5 settings is multiscale" in Path("results/reports/report.html").read_text()
    assert re.search(r"extra_trees has 0\.\d+, and is number \d", printed[-1])


@pytest.mark.slow
def test_the_pictured_sweep_gives_its_figures_with_the_whole_download(shared, monkeypatch):
    for path in (shared / "hasc").rglob("*.*"):
        write("data" / path.relative_to(shared), path.read_bytes())
    write("data/hasc/2_walk/person101/HASC9001-acc.csv", next(Path("data/hasc").rglob("*-acc.csv")).read_bytes())
    page = (DOCS / "figures.md").read_text()
    run_line(re.search(r"`(harlab run dataset=hasc .*?)`", page)[1], monkeypatch)
    best = harlab.load_results().sort_values("live_f1").iloc[-1]
    quoted = re.search(r"live F1 of ([\d.]+),.*? (\d+) ms", page).groups()
    assert list(map(float, quoted)) == pytest.approx([best.live_f1, best.response_time_mean_ms], rel=0.02)


def test_the_tables_are_those_of_the_benchmarks_file_and_the_papers_pages():
    """If not, run "make leaderboard"."""
    readme, results = README.read_text(), (DOCS / "results.md").read_text()
    assert with_tables(readme.replace("| 0.", "| 1."), pages.for_readme()) == readme
    assert results_page.summary(DOCS) == results and len(results.encode()) < 20_000
    assert pages.full_page() == (DOCS / "tables" / "benchmark.md").read_text()


def test_the_release_has_one_number():
    citation = yaml.safe_load((ROOT / "CITATION.cff").read_text())
    newest = re.search(r"(?m)^## (.*)", (ROOT / "CHANGELOG.md").read_text())[1]
    assert citation["version"] == newest == harlab.__version__
    assert HARLAB.startswith(f"{citation['authors'][0]['name']}: {citation['title']}.")


USUAL_WORDS = {
    "evaluation": "cross-validation, leave-one-subject-out, LOSO, k-fold, leakage, macro F1, class imbalance, latency, "
    "confidence interval, significance",
    "running": "hyperparameter, grid search",
    "methods": "sliding window, feature extraction, deep learning, fall detection, baseline",
    "pipeline": "augmentation, post-processing, smoothing, class probabilities",
    "reviewers": "ablation, learning curve, domain shift, cross-dataset",
    "models": "real time, non-wear, deployment, personalisation, ONNX",
    "pretrained": "fine-tuning, transfer learning",
    "labelling": "annotation, segmentation, weak labels",
    "own-data": "IMU, actigraphy, smartwatch",
    "figures": "confusion matrix, cite",
}


@pytest.mark.parametrize("name", USUAL_WORDS)
def test_a_search_for_the_fields_usual_words_finds_the_page(name):
    text = " ".join((DOCS / f"{name}.md").read_text().lower().split())
    assert [word for word in USUAL_WORDS[name].split(", ") if word.lower() not in text] == []


@pytest.mark.parametrize(
    "page", sorted([*ROOT.glob("*.md"), *DOCS.rglob("*.md")]), ids=lambda page: str(page.relative_to(ROOT))
)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!http)([^)#]+)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []
