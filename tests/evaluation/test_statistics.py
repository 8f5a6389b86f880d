import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

from harlab.evaluation import mean_interval
from harlab.evaluation.statistics import chosen_on_others, estimate, holm, mean_ranks, paired_p


def test_the_interval_is_near_the_textbook_one():
    values = np.random.default_rng(0).normal(5, 2, 100)
    found, half = estimate(values), 1.96 * values.std() / 10
    assert (found.low, found.high) == approx((values.mean() - half, values.mean() + half), abs=0.04)


SHAPES = {
    "normal": stats.norm(),
    "uniform": stats.uniform(),
    "scores": stats.beta(8, 2),
    "scores near the ceiling": stats.beta(20, 1.5),
    "response times": stats.lognorm(0.5),
    "exponential": stats.expon(),
}


@pytest.mark.parametrize("people", [6, 8, 30])
@pytest.mark.parametrize("shape", SHAPES)
def test_the_interval_covers_what_it_says(shape, people):
    samples = SHAPES[shape].rvs((6000, people), random_state=np.random.default_rng(people))
    low, high = np.array([mean_interval(sample) for sample in samples]).T
    assert 0.93 <= np.mean((low < SHAPES[shape].mean()) & (SHAPES[shape].mean() < high)) < 0.985


def test_the_interval_of_few_or_equal_values():
    assert mean_interval([1, 2, 3, np.nan]) == approx((2 - 4.3027 / 3**0.5, 2 + 4.3027 / 3**0.5), abs=1e-3)
    assert mean_interval([0.5] * 6) == (0.5, 0.5)
    assert np.isnan(mean_interval([0.5])).all()


def test_a_person_never_chooses_their_own_setting():
    scores = pd.DataFrame({"x": [1.0, 0.4, 0.4], "y": [0.0, 0.5, 0.5]}, index=list("abc"))
    assert chosen_on_others(scores).to_dict() == {"a": 0.0, "b": 0.4, "c": 0.4}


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
