"""The verdicts, on made-up scores."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from helpers import cli

from harlab.evaluation.statistics import MIN_SUBJECTS
from harlab.reports.replication import PAPERS
from harlab.reports.tables.claims import Claim, Evidence
from harlab.runner.config.plan import plan


def around(mean, people=8):
    return Evidence(pd.Series(mean + np.linspace(-0.1, 0.1, people), [f"p{n}" for n in range(people)]))


def claim(evidence, section="Section 1", **more):
    return Claim("It is better.", section, SimpleNamespace(data="made up"), "gain", evidence, **more)


@pytest.mark.parametrize(
    ("evidence", "limits", "verdict"),
    [
        (around(0.2), {"at_least": 0}, "holds"),
        (around(-0.2), {"at_least": 0}, "does not hold"),
        (around(0.02), {"at_least": 0}, "cannot tell"),
        (around(-0.2), {"at_most": 0}, "holds"),
        (around(0.2), {"at_most": 0}, "does not hold"),
        (around(0), {"at_least": -0.1, "at_most": 0.1}, "holds"),
        (around(0.08), {"at_least": -0.1, "at_most": 0.1}, "cannot tell"),
        (around(0.3), {"at_least": -0.1, "at_most": 0.1}, "does not hold"),
        (around(5, people=5), {"at_least": 0}, "cannot tell"),
    ],
)
def test_each_outcome(evidence, limits, verdict):
    assert claim(evidence, **limits).verdict() == (verdict, "")


def test_a_verdict_that_turns_on_a_value_which_the_paper_leaves_open():
    readings = {"a=1": around(-0.3), "a=2": around(0), "a=3": around(0.2), "not run": Evidence(pd.Series(dtype=float))}
    verdict, turns_on = claim(around(-0.2), at_least=0, readings=readings).verdict()
    assert (verdict, turns_on) == ("depends", "here: does not hold; a=2: cannot tell; a=3: holds")
    assert claim(around(-0.2), at_least=0, readings={"a=1": around(-0.3)}).verdict() == ("does not hold", "")


def test_people_are_paired_by_name():
    high = Evidence(pd.Series(np.arange(8) + 0.01, list("abcdefgh")))
    low = Evidence(pd.Series(np.arange(8.0), list("abcdefgh"))[::-1][1:])
    row = claim(high - low, at_least=0).row("transfer")
    assert (row["verdict"], row["people"], row["kind"]) == ("holds", 7, "transfer")
    assert "kind" not in claim(high, section="").row("transfer")


@pytest.mark.parametrize("paper", PAPERS)
@pytest.mark.slow
def test_a_paper_is_run_as_printed_and_simulated_with_enough_people(paper):
    jobs = plan([f"experiment={paper}"]).jobs
    assert f"printed/{paper}" in {job.names["method"] for job in jobs}
    simulated = [job.config["dataset"]["trials"] for job in jobs if "trials" in job.config["dataset"]]
    assert min(sum(trial["people"] for trial in trials) for trials in simulated) >= MIN_SUBJECTS


SMALL_STUDY = ["dataset=sim_hasc", "dataset.time_scale=0.3", "dataset.rate_hz=25", "parallel.n_jobs=1"]


@pytest.mark.slow
def test_seeds_are_repeats_and_not_rivals():
    words = [*SMALL_STUDY, "dataset.people=7", "method=sliding_window", "method.window_s=1,20", "seed=0,1,2"]
    assert cli("compare", *words).status == 0
    scores, tests = (pd.read_csv(f"results/reports/comparison/{name}.csv") for name in ("scores", "tests"))
    assert scores.method.tolist() == ["sliding_window window_s=1", "sliding_window window_s=20", "majority (chance)"]
    assert tests.verdict.tolist() == ["sliding_window window_s=1 is better"]
    single = [
        run["metrics"]["live_f1"] for run in cli("run", *words, "--json").json if run["params"]["method.window_s"] == 1
    ]
    best = scores.iloc[0]
    assert (best["live F1"], best["std over seeds"]) == pytest.approx(
        (np.mean(single), np.std(single, ddof=1)), abs=6e-4
    )
    assert (best.people, best.folds) == (7, 7)


def test_a_tuned_method_stands_beside_its_defaults():
    words = [
        "dataset.people=3",
        "method=sliding_window",
        "protocol=subject_out,nested",
        "protocol.grid={window_s:[1,2]}",
    ]
    assert cli("compare", *SMALL_STUDY, *words, "--name", "tuned").status == 0
    methods = set(pd.read_csv("results/reports/tuned/scores.csv").method)
    assert methods == {"sliding_window", "sliding_window (tuned)", "majority (chance)"}


def test_response_times_are_compared_at_equal_false_switches():
    words = ["method=random_forest", "method.trees=10", "method.window_s=0.5", "method.shift_s=0.16"]
    assert (
        cli(
            "compare", *SMALL_STUDY, "dataset.time_scale=1", "dataset.people=4", *words, "method.steadiness=0,1,2,4"
        ).status
        == 0
    )
    table = pd.read_csv("results/reports/comparison/switching.csv")
    assert table.setting.nunique() > 1 and (table["false sw./min"] <= table.limit).all()
    assert table["response (ms)"].is_monotonic_decreasing
