import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from harlab.errors import InputError
from harlab.signals import Templates, dtw_distances
from harlab.signals.periodicity import constancy
from harlab.signals.spotting import Spotter


def by_the_recurrence(query, template):
    total = 0
    for x, y in zip(query.T, template.T, strict=True):
        cost = np.full((len(x) + 1, len(y) + 1), np.inf)
        cost[0, 0] = 0
        for i, j in np.ndindex(len(x), len(y)):
            cost[i + 1, j + 1] = abs(x[i] - y[j]) + min(cost[i, j], cost[i, j + 1], cost[i + 1, j])
        total += cost[-1, -1] / len(y)
    return total


@given(st.integers(1, 12), st.integers(1, 3), st.sampled_from([1, 5, 64, 70]))
def test_dtw_follows_the_papers_recurrence(length, axes, count):
    random = np.random.default_rng([length, axes, count])
    query, templates = (
        random.normal(size=(length, axes)),
        [random.normal(size=(n, axes)) for n in random.integers(1, 9, count)],
    )
    np.testing.assert_allclose(
        dtw_distances(query, templates), [by_the_recurrence(query, t) for t in templates], rtol=1e-5
    )
    used = random.integers(1, length + 1, count)
    expected = [by_the_recurrence(query[:n], t) for n, t in zip(used, templates, strict=True)]
    np.testing.assert_allclose(Templates(templates).distances(query, used), expected, rtol=1e-5)


@pytest.mark.parametrize(("query", "template"), [(np.ones((4, 2)), np.ones((4, 3))), ([], [1.0]), ([1.0], [np.nan])])
def test_dtw_refuses_what_it_cannot_compare(query, template):
    with pytest.raises(InputError):
        dtw_distances(query, [template])


def test_a_slower_copy_is_spotted_where_it_ends():
    shape = np.sin(np.linspace(0, 5, 20))[:, None]
    stream = np.vstack([np.full((30, 1), 2), np.repeat(shape, 2, axis=0)[1:], np.full((30, 1), 2)])
    distances = Spotter([shape, -shape])(stream)
    assert distances[68, 0] == pytest.approx(0)
    assert distances[:60, 0].min() > 0.05
    assert distances[:, 1].min() > 0.2


def test_a_step_is_constant_despite_gravity_and_a_single_bump_is_not():
    t = np.arange(64) / 20
    walk, bump = 1 + 0.3 * np.sin(2 * np.pi * 1.8 * t), 1 + np.exp(-(((t - 1.6) / 0.3) ** 2))
    assert constancy(np.array([walk, bump]), first_only=False).tolist() == pytest.approx([1, 0], abs=0.1)


def test_a_harmonic_fools_the_first_peak_only():
    t = np.arange(64) / 20
    limp = np.array([np.sin(2 * np.pi * t) + np.sin(2 * np.pi * 2 * t)])
    assert constancy(limp, first_only=True) < 0.6 < constancy(limp, first_only=False)
