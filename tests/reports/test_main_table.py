"""`harlab table`, the filter name=, and the figures of where a method fails."""

import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import SMALL, cli, write
from scipy import stats

import harlab
from harlab.evaluation import mean_interval

QUICK = ["dataset.time_scale=0.3", "dataset.rate_hz=20", "parallel.n_jobs=1"]
METHODS = "method=random_forest,sliding_window,majority"


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    """Seven people, so that a test can tell methods apart. The runs are in three named sweeps."""
    output = tmp_path_factory.mktemp("tables")
    words = ["dataset.people=7", "method.trees=5", *QUICK, f"output={output}"]
    main = harlab.run([*words, METHODS, "name=main"])
    harlab.run([*words, "method=random_forest", "method.window_s=2.56,2.6", "name=windows"])
    assert cli("run", *words, "method=random_forest", "protocol=personal", "--name", "personal").status == 0
    people = {run.method: harlab.load_run(run.run_id, output).per_subject for run in main.itertuples()}
    return f"output={output}", people


def as_frame(*words):
    done = cli("table", *words, "--out", "t.csv")
    assert done.status == 0, done.err
    return pd.read_csv("t.csv", index_col=0)


def test_a_cell_is_the_mean_over_people_with_its_interval_or_deviation(store):
    output, people = store
    column, f1 = "sim_hasc (simulated)", people["random_forest"].live_f1
    row = as_frame(output, "name=main").loc["random_forest"]
    assert row[[column, f"{column} low", f"{column} high"]].tolist() == pytest.approx(
        [f1.mean(), *mean_interval(f1)], abs=6e-4
    )
    assert as_frame(output, "name=main", "--spread", "std").loc["random_forest", f"{column} std"] == round(f1.std(), 3)
    ranks = pd.DataFrame({name: table.live_f1 for name, table in people.items()}).rank(axis=1, ascending=False).mean()
    assert as_frame(output, "name=main")["mean rank"].to_dict() == ranks.round(2).to_dict()


def test_the_best_is_bold_by_each_metrics_own_direction(store):
    output, people = store
    rows = cli("table", output, "name=main", "--metric", "live_f1,deletion,model_kb").out.splitlines()[4:7]
    bold = {row.split(" | ")[0][2:]: [cell.startswith("**") for cell in row.split(" | ")[1:4]] for row in rows}
    best = max(people, key=lambda name: people[name].live_f1.mean())
    assert [[name for name in bold if bold[name][k]] for k in range(3)] == [
        [best],
        [min(people, key=lambda name: people[name].deletion.mean())],
        ["majority"],
    ]
    assert stats.wilcoxon(people[best].live_f1 - people["majority"].live_f1).pvalue < 0.025
    assert "≈" not in rows[0]


def test_a_setting_that_cannot_be_told_from_the_best_is_marked(store):
    table = as_frame(store[0], "name=windows", "--rows", "window_s")
    assert table.index.tolist() == [2.56, 2.6]
    assert table["columns marked best"].notna().tolist() == table["columns marked tied"].isna().tolist()


def test_rows_and_columns_can_be_exchanged(store):
    table = as_frame(store[0], "name=main", "--rows", "dataset", "--columns", "method", "--spread", "none")
    usual = as_frame(store[0], "name=main")
    assert table.loc["mean rank", usual.index].tolist() == usual["mean rank"].tolist()
    assert table.iloc[0][usual.index].tolist() == usual.iloc[:, 0].tolist()


def test_the_caption_states_the_protocol_the_data_and_chance(store):
    caption = cli("table", store[0], "name=main").out.splitlines()[-1]
    assert re.search(r"Protocol: subject_out.*7 folds.*95 % interval.*sim_hasc: 7 people.*Chance", caption)


def test_chance_is_averaged_as_the_cells_are():
    """Each fold has another commonest label here, so chance is higher when pooled than it is for any person."""
    for person, often, seldom in (("p1", "sit", "walk"), ("p2", "walk", "sit")):
        acc = np.random.default_rng(int(person[1])).normal([0, 0, 1], 0.1, (2000, 3))
        samples = pd.DataFrame(acc, np.arange(2000) / 20, ["ax", "ay", "az"]).assign(
            label=[often] * 1400 + [seldom] * 600
        )
        write(f"study/{person}/day.csv", samples.to_csv(index_label="time"))
    harlab.run(["dataset=files", "dataset.root=study", "method=majority", "parallel.n_jobs=1"])
    levels = []
    for spread in ("none", "pooled"):
        levels.append(f"{as_frame('--spread', spread).iloc[0, 0]:.2f}")
        assert f"label) has live F1 {levels[-1]} on" in cli("table", "--spread", spread).out
    assert levels[0] != levels[1]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("", r"not tested alike.*protocol \(personal, subject_out\)"),
        ("protocol=subject_out --rows method", r"would average over method.window_s \(2.56, 2.6\).*--average"),
        ("name=main --rows dataset --columns seed", "would average over method"),
        ("name=main --average method", "means nothing"),
        ("name=main --rows method --columns method", "named twice"),
        ("name=main --rows colour", 'no parameter "colour"'),
        ("name=main --metric f2", 'no "f2"'),
        ("name=main --out t.pdf", r"\.md, \.csv or \.tex"),
        ("name=mian", 'called "mian".*main'),
    ],
)
def test_nothing_is_mixed_in_silence(store, words, message):
    done = cli("table", store[0], *words.split())
    assert done.status == 2 and re.search(message, done.err)


def test_what_is_mixed_on_request_is_said(store):
    apart = as_frame(store[0], "name=windows")
    assert apart.index.tolist() == ["random_forest window_s=2.56", "random_forest window_s=2.6"]
    assert as_frame(store[0], "name=windows", "--average", "window_s").iloc[0, 0] == pytest.approx(
        apart.iloc[:, 0].mean(), abs=1e-3
    )
    assert (
        "averaged over method.window_s (2.56, 2.6)"
        in cli("table", store[0], "name=windows", "--average", "window_s").out
    )
    both = cli("table", store[0], "name=main,personal", "method=random_forest", "--columns", "protocol").out
    assert "| personal (seen subjects) | subject_out |" in both and "**" not in both


def test_methods_that_were_tested_on_other_folds_are_refused():
    harlab.run(["dataset.people=3", *QUICK, "method=majority", "protocol.folds=2"])
    harlab.run(["dataset.people=3", *QUICK, "method=sliding_window"])
    assert "protocol.folds (2, null)" in cli("table", "--rows", "method").err


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not on the PATH")
def test_its_latex_compiles(store):
    for spread in ("interval", "std"):
        words = ["protocol=subject_out", "--metric", "live_f1,kappa", "--spread", spread, "--out", f"{spread}.tex"]
        assert cli("table", store[0], *words).status == 0
    assert r"\textbf{" in Path("std.tex").read_text() and "LuaLaTeX" not in Path("std.tex").read_text()
    write("main.tex", r"\documentclass{article}\begin{document}\input{interval}\input{std}\end{document}")
    assert subprocess.run(["pdflatex", "-interaction=nonstopmode", "main"], capture_output=True).returncode == 0


def test_a_name_finds_cached_runs_too_and_those_of_a_comparison():
    words = [*SMALL, *QUICK]
    for methods, name in (("majority,clock", "first"), ("majority", "again"), ("sliding_window", "again")):
        harlab.run([*words, f"method={methods}", f"name={name}"])
    assert cli("compare", "dataset=sim_hasc", *words, "method=clock", "--name", "rivals").status == 0
    harlab.run([*words, "method=majority", "+name=recorded"])
    found = {name: set(harlab.load_results(f"name={name}").method) for name in ("again", "rivals", "fir*", "recorded")}
    assert found == {
        "again": {"majority", "sliding_window"},
        "rivals": {"clock"},
        "fir*": {"majority", "clock"},
        "recorded": {"majority"},
    }
    assert set(harlab.load_results("~name=again,recorded").method) == {"clock"}
    assert cli("report", "name=again").status == cli("plot", "people", "name=again", "--out", "a.png").status == 0
    assert cli("run", *words, "--name", "two words").status == 2


def test_people_and_classes_are_drawn_with_their_scores_the_worst_first(store):
    output, people = store[0].partition("=")[2], store[1]["random_forest"].sort_values("live_f1", kind="stable")
    (axes,) = harlab.plot("people", "name=main method=random_forest", output).axes
    assert [label.get_text() for label in axes.get_yticklabels()] == people.subject.tolist()
    assert axes.lines[0].get_xdata().tolist() == pytest.approx(people.live_f1.tolist())
    run = harlab.load_run(harlab.load_results("name=main method=random_forest", output).run_id[0], output)
    classes, (axes,) = run.per_class.sort_values("live_f1"), run.plot("classes").axes
    assert [label.get_text() for label in axes.get_yticklabels()] == classes.label.tolist()
    assert axes.lines[2].get_xdata().tolist() == pytest.approx(classes.live_recall.tolist())


def test_the_longest_error_is_drawn_on_its_own_signal():
    (run_id,) = harlab.run([*SMALL, *QUICK, "method=majority"]).run_id
    run, dataset = harlab.load_run(run_id), harlab.load_dataset("sim_hasc", people=2, time_scale=0.3, rate_hz=20)
    signal = run.plot("errors").axes[0]
    who, true, seconds = re.fullmatch(r"(\S+): (\w+) as \w+, ([\d.]+) s", signal.get_title("left")).groups()
    truth = run.table("truth").merge(run.decisions[["recording", "label"]].drop_duplicates(), on="recording")
    wrong = truth[truth.label_x != truth.label_y]
    assert float(seconds) == pytest.approx((wrong.end_s - wrong.start_s).max(), abs=1.3)
    times_s, values = signal.lines[0].get_data()
    rows = (times_s * 20).round().astype(int)
    shown = [r for r in dataset if r.signals.length > rows[-1] and (r.signals["waist.acc"][rows, 0] == values).all()]
    assert [r.subject for r in shown] == [who] and true in {interval.label for interval in shown[0].track()}
