import numpy as np
import pandas as pd
from pytest import approx

from harlab.evaluation.statistics import estimate, holm, mean_ranks, paired_p


def test_the_interval_is_near_the_textbook_one():
    values = np.random.default_rng(0).normal(5, 2, 100)
    found, half = estimate(values), 1.96 * values.std() / 10
    assert (found.low, found.high) == approx((values.mean() - half, values.mean() + half), abs=0.03)


def test_verdicts():
    found = estimate([1.0, 1.1, 0.9, 1.2, 0.8, 1.0, np.nan])
    assert [found.verdict(at_least=limit) for limit in (0.5, 1.0, 1.5)] == ["holds", "cannot tell", "does not hold"]
    assert estimate([1.0, 1.01, 0.99]).verdict(at_least=0) == "cannot tell"


def test_six_people_who_agree_give_the_least_p():
    assert paired_p(np.arange(1, 7)) == approx(2 / 64)
    assert paired_p(np.zeros(6)) == 1


def test_holm():
    assert holm([0.04, 0.01, 0.03]).tolist() == approx([0.06, 0.03, 0.06])


def test_a_large_data_set_does_not_outvote_a_small_one():
    large, small = pd.DataFrame({"a": [1, 1, 1], "b": [0, 0, 0]}), pd.DataFrame({"a": [0], "b": [1]})
    assert mean_ranks(pd.concat({"large": large, "small": small}), lower_is_better=False).tolist() == [1.5, 1.5]
