"""harlab benchmark --verify. These tests are also what verifies a few shipped scores in CI."""

from dataclasses import replace

import pytest
from helpers import cli, write

from harlab.benchmark.scores import read_scores
from harlab.benchmark.verification import Check
from harlab.learners.svm import LinearSVM
from harlab.support import memo

VERIFY = ["benchmark", "--verify", "parallel.n_jobs=1"]
ONE = [*VERIFY, "method=sliding_window", "--track", "live"]


def shipped(method, task="sim_hasc"):
    return next(s for s in read_scores() if (s.method, s.task.name, s.task.track.name) == (method, task, "live"))


@pytest.mark.slow
def test_without_data_it_verifies_a_seeded_sample_of_the_simulated_scores():
    def sample(seed):
        done = cli(*VERIFY, "method=majority,sliding_window,response_time", "--cells", "2", "--seed", seed, "--json")
        assert (
            done.status == 0
            and "Left out, since they are not in" in done.err
            and [c["verdict"] for c in done.json] == ["the same"] * 2
        )
        return [(check["method"], check["track"], check["task"]) for check in done.json]

    assert sample(0) == sample(0) != sample(1)


@pytest.mark.slow
def test_cheap_scores_on_real_data_come_out_again(shared, monkeypatch):
    monkeypatch.setenv("HARLAB_DATA", str(shared))
    done = cli(
        *VERIFY, "dataset=hasc,utd_mhad", "method=sliding_window,response_time,majority", "--cells", "4", "--json"
    )
    assert done.status == 0 and len(done.json) == 4 and {check["origin"] for check in done.json} == {"real"}


@pytest.mark.parametrize("planted", ["people", "pooled"])
def test_it_fails_on_a_figure_that_was_changed_in_the_file(planted):
    score = shipped("sliding_window")
    name, value = next(iter(getattr(score, planted).items()))
    done = cli(
        *ONE,
        "--scores",
        write("s", replace(score, **{planted: getattr(score, planted) | {name: value + 0.005}}).line()),
    )
    assert done.status == 1 and "DIFFERS" in done.out and f"harlab run {score.config}" in done.err


@pytest.mark.slow
def test_it_fails_on_a_change_in_the_code_although_the_run_is_stored(monkeypatch):
    assert cli(*ONE).status == 0
    fit = LinearSVM.fit
    monkeypatch.setattr(LinearSVM, "fit", lambda self, X, y: fit(self, X[::3], y[::3]))
    with memo.disabled():  # this process would remember the fit
        done = cli(*ONE)
    assert done.status == 1 and "0 of 1 score verified" in done.err


@pytest.mark.parametrize(
    ("method", "gap", "verdict"),
    [
        ("multiscale", 0.0005, "the same"),
        ("multiscale", 0.005, "within tolerance"),
        ("multiscale", -0.02, "DIFFERS"),
        ("sliding_window", 0.005, "DIFFERS"),
    ],
)
def test_only_a_method_with_gradient_descent_may_move(method, gap, verdict):
    score = shipped(method)
    moved = replace(score, people={person: value + gap for person, value in score.people.items()})
    assert Check(score, moved).verdict == verdict and Check(score, None).verdict == "DIFFERS"


def test_within_tolerance_needs_more_than_the_same_mean():
    score = shipped("multiscale")
    exchanged = dict(zip(score.people, reversed(score.people.values()), strict=True))
    for change in ({"accuracy": 0.99}, {"response_time_mean_ms": 1}):
        assert Check(score, replace(score, pooled=score.pooled | change)).verdict == "DIFFERS"
    assert Check(score, replace(score, people=exchanged)).verdict == "DIFFERS"


def test_it_does_not_pass_when_it_can_check_nothing():
    assert cli(*VERIFY, "dataset=hapt").status == cli(*VERIFY, "dataset=sim_hasc", "--minutes", "0").status == 2
