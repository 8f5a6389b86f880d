"""A comparison keeps every setting, and says what its tests and intervals mean."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from helpers import SMALL, cli

from harlab.evaluation.statistics import Limits
from harlab.reports.tables import standings
from harlab.reports.tables.claims import Claim, Evidence
from harlab.results.settings import Results
from harlab.runner.store import Run
from harlab.runner.store.encoding import params_of
from harlab.runner.store.naming import Labels

LONG = "a" * 50


def run_of(method, **params):
    names = {"dataset": "d", "method": method, "protocol": "subject_out"}
    return Run(method, "finished", names | {f"method.{key}": value for key, value in params.items()}, "real")


def entries(metric, **by_method):
    """Two methods with these scores per person."""

    def table(run, name):
        values = by_method[run.run_id]
        return pd.DataFrame({"subject": range(len(values)), metric: values})

    return {"d": {name: Results(SimpleNamespace(table=table), [run_of(name)]) for name in by_method}}


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ([f"{LONG}1", f"{LONG}2"], ["…aaaaaaaaaa1", "…aaaaaaaaaa2"]),
        ([f"1{LONG}", f"2{LONG}"], [f"1{'a' * 38}…", f"2{'a' * 38}…"]),
        ([f"{LONG}1", f"{LONG}2", f"b{LONG}"], [f"{LONG}1", f"{LONG}2", f"b{LONG}"]),
        (["1", 1], ["'1'", "1"]),
    ],
)
def test_settings_that_differ_anywhere_are_entries_with_labels_that_differ(values, expected):
    runs = [run_of("m", key=value) for value in values]
    assert list(standings.entries_of(Results(None, runs), ["method.key"])["d (real)"]) == [
        f"m key={e}" for e in expected
    ]


def test_a_setting_is_kept_even_where_no_label_tells_it_from_another():
    runs = [run_of("m", key=1), run_of("m", key=2)]
    assert list(standings.entries_of(Results(None, runs), [])["d (real)"]) == ["m", "m #2"]


def test_a_methods_steps_on_two_data_sets_do_not_run_into_one_list():
    def setting(method, preprocessing):
        return Results(None, [replace(run_of(method), steps={"preprocessing": preprocessing})])

    by_data = {
        "d": {"a": setting("a", "smoothed, scaled"), "b": setting("b", "none")},
        "e": {"a": setting("a", "resampled, scaled")},
    }
    assert standings.steps(by_data).rows == [
        {"method": "a", "preprocessing": "smoothed, scaled; or resampled, scaled"},
        {"method": "b", "preprocessing": "none"},
    ]


def test_two_classes_of_one_name_and_two_values_beyond_mlflows_limit_stay_apart():
    key = "method.classifier._target_"
    runs = [run_of("m", **{"classifier._target_": f"{module}.Net"}) for module in "ab"]
    assert [Labels(runs).value(key, run.params[key]) for run in runs] == ["a.Net", "b.Net"]
    one, other = (params_of(run_of("m", key="a" * 7000 + end))["method.key"] for end in "12")
    assert one != other and len(one) == 6000


@pytest.mark.parametrize(
    ("metric", "last", "verdict"),
    [
        ("f1", -0.7, "a is better, but the mean favours b"),
        ("f1", 0.01, "a is better"),
        ("failure_rate", -0.7, "b is better, but the mean favours a"),
    ],
)
def test_the_verdict_follows_the_test_and_says_when_the_mean_does_not(metric, last, verdict):
    b = np.full(20, 0.8)
    a = b + np.append(np.linspace(0.005, 0.015, 19), last)
    (row,) = standings.paired_tests(entries(metric, a=a, b=b), metric).rows
    assert row["verdict"] == verdict


def test_the_interval_of_a_difference_or_a_claim_ends_where_the_metric_does():
    both = entries("f1", a=[0.9, 0.2], b=[0.1, 0.6])
    (row,) = standings.paired_tests(both, "f1").rows
    assert (row["95 % from"].value, row["to"].value) == (-1, 1)
    a, b = (Evidence.of(one, "f1") for one in both["d"].values())
    assert (a - b).limits == Limits(-1, 1) and a.estimate()[1:3] == (0, 1)
    row = Claim("a leads", "", both["d"]["a"], "F1", a - b, at_least=0).row("")
    assert (row["95 % from"].value, row["to"].value) == (-1, 1)


def test_a_comparison_ranks_by_a_cost_and_says_why_it_tests_nothing():
    done = cli(
        "compare",
        "dataset=sim_hasc",
        *SMALL,
        "method=sliding_window,majority",
        "parallel.n_jobs=1",
        "--metric",
        "model_kb",
    )
    assert "model_kb has one value for a whole run" in done.out
    table = pd.read_csv("results/reports/comparison/scores.csv")
    assert list(table.method) == ["majority", "sliding_window"] and table.model_kb.is_monotonic_increasing


@pytest.mark.parametrize("words", ["search=random search.metric=model_kb", "protocol=nested protocol.metric=run_s"])
def test_a_choice_by_a_cost_is_refused_before_any_work(words):
    done = cli("run", "dataset=sim_hasc", *words.split())
    assert done.status == 2 and "is a cost" in done.err
