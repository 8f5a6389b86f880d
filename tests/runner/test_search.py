import math
import sys

import numpy as np
import pytest
from helpers import SMALL, cli

import harlab
from harlab.evaluation.search import Search, Span, values_at
from harlab.runner.config.plan import plan

QUICK = [*SMALL, "dataset.rate_hz=25", "method=sliding_window", "parallel.n_jobs=1"]


def tried(search, space, merit):
    merits = {}
    while points := search.next_points(space, merits):
        assert not merits.keys() & set(points)
        merits |= {point: merit(**values_at(point, space)) for point in points}
    return merits


def drawn(words, key):
    return [job.params.get(key) for job in plan(words.split()).jobs]


def test_optuna_beats_as_many_random_points_and_gets_past_failures():
    def merit(x, kind):
        return math.nan if x > 9 else -((x - 3) ** 2) - 5 * (kind != "b")

    space = {"x": Span(0, 10), "kind": ["a", "b", "c"]}
    late = {
        strategy: np.nanmean([list(tried(Search(strategy, 30, seed), space, merit).values())[15:] for seed in range(3)])
        for strategy in ("random", "optuna")
    }
    assert late["optuna"] > late["random"] / 2


@pytest.mark.parametrize("strategy", ["grid", "random", "optuna"])
def test_a_small_space_is_tried_whole_and_once(strategy):
    assert len(tried(Search(strategy, 50), {"a": [1, 2, 3, 4], "b": "xyz"}, lambda a, b: a)) == 12


def test_random_points_are_seeded_within_their_bounds_and_extend():
    words = "search=random method.window_s=interval(1,4) method.filter_count=interval(4,6)"
    windows = drawn(f"{words} search.trials=30", "method.window_s")
    assert len(windows) == 30 and 1 <= min(windows) < 1.5 and 3.5 < max(windows) <= 4
    assert drawn(f"{words} search.trials=5", "method.window_s") == windows[:5]
    assert drawn(f"{words} search.trials=5 search.seed=1", "method.window_s") != windows[:5]
    assert set(map(repr, drawn(f"{words} search.trials=30", "method.filter_count"))) == {"4", "5", "6"}


def test_a_log_scale_spreads_over_the_powers_of_ten():
    costs = drawn(
        "search=random search.trials=60 method.classifier.C=tag(log,interval(0.001,1000))", "method.classifier.C"
    )
    assert 0.1 < np.median(costs) < 10


def test_each_method_gets_the_same_points_and_only_its_own_keys():
    words = "search=random search.trials=4 method=sliding_window,response_time,majority method.filter_count=4,8"
    windows = drawn(f"{words} method.window_s=interval(1,4)", "method.window_s")
    assert [len(set(own)) for own in (windows[:4], windows[4:8], windows[8:])] == [4, 4, 1]


@pytest.mark.slow
def test_optuna_goes_on_where_it_stopped():
    words = [*QUICK, "search=optuna", "method.window_s=interval(0.5,4)", "method.classifier=choice(knn,naive_bayes)"]
    first, more = (harlab.run([*words, f"search.trials={count}"]) for count in (10, 12))
    assert first.cached.tolist() == [False] * 10
    assert more.cached.tolist() == [True] * 10 + [False] * 2
    assert more.run_id[:10].tolist() == first.run_id.tolist()
    done = cli("run", *words, "search.trials=12", "search.metric=live_f1")
    assert f"live F1 {more.live_f1.max():.3f}" in done.out and "optimistic" in done.err
    assert cli("plot", "sweep", "--out", "search.png").status == 0


@pytest.mark.slow
@pytest.mark.parametrize("strategy", ["random", "optuna"])
def test_nested_searches_inside_each_fold(strategy):
    words = [*QUICK, "dataset.people=3", "protocol=nested", f"search={strategy}", "search.trials=9"]
    runs = harlab.run([*words, "method.window_s=interval(0.5,2)", "method.classifier=choice(knn,naive_bayes)"])
    (run_id,) = runs.run_id
    chosen = harlab.load_run(run_id).table("chosen")
    assert len(chosen) == 3 and chosen.window_s.between(0.5, 2).all()
    assert cli("rerun", run_id, "parallel.n_jobs=1").status == 0
    assert cli(*cli("runs", "--best", "--json").json[0]["command"].replace("'", "").split()[1:], "--json").json[0][
        "cached"
    ]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("method.window_s=interval(1,4)", "search=random"),
        ("search=random", "nothing to search"),
        ("search.trials=5", "belongs to optuna, random"),
        ("search=random search.trials=0 seed=choice(1,2)", "search.trials=0"),
        ("search=random method.window_s=interval(4,1)", "below its end"),
        ("search=random method.window_s=interval(0,1)", "method.window_s=0"),
        ("search=random method.windw_s=interval(1,2)", 'Did you mean "method.window_s"'),
        ("search=optuna search.metric=live_f2 method.window_s=interval(1,2)", 'Did you mean "live_f1"'),
        ("search=random protocol=nested dataset.time_scale=interval(1,2)", "a method's parameters only"),
        ("search=random search.trials=20000 method.window_s=interval(1,2)", "max_runs=20000"),
    ],
)
def test_a_mistaken_search(words, message):
    done = cli("run", *words.split())
    assert done.status == 2 and message in done.err


def test_without_optuna_the_message_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "optuna", None)
    assert ".[optuna]" in cli("run", "search=optuna", "method.window_s=interval(1,2)").err
    assert len(drawn("search=random method.window_s=interval(1,2)", "method.window_s")) == 20


def test_nested_tuning_of_nothing_says_so():
    (run,) = cli("run", *QUICK, "dataset.people=3", "protocol=nested", "--json").json
    assert any(warning.startswith("protocol.grid is empty, so nothing was tuned") for warning in run["warnings"])
