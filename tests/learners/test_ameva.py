import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from harlab.learners import AmevaClassifier, AmevaDiscretizer

ROWS = st.lists(st.tuples(st.integers(0, 14), st.integers(0, 2)), min_size=4, max_size=40).filter(
    lambda rows: len({c for _, c in rows}) > 1
)


def coefficient(x, y, cuts):
    intervals = np.searchsorted(sorted(cuts), x)
    n = np.array([[np.sum((y == c) & (intervals == j)) for j in range(len(cuts) + 1)] for c in np.unique(y)])
    chi_square = len(x) * (np.sum(n**2 / np.outer(n.sum(axis=1), n.sum(axis=0))) - 1)
    return round(chi_square / (n.shape[1] * (n.shape[0] - 1)), 9)


def midpoints(x):
    return ((np.unique(x)[1:] + np.unique(x)[:-1]) / 2).tolist()


@given(ROWS)
def test_greedy_search_against_brute_force(rows):
    x, y = np.array(rows).T
    cuts = []
    while left := [cut for cut in midpoints(x) if cut not in cuts]:
        best = max(left, key=lambda cut: coefficient(x, y, [*cuts, cut]))
        if coefficient(x, y, [*cuts, best]) <= coefficient(x, y, cuts):
            break
        cuts.append(best)
    assert AmevaDiscretizer("greedy").fit(x[:, None], y).cut_points_[0].tolist() == sorted(cuts)


@given(ROWS)
def test_single_pass_takes_all_local_maxima(rows):
    x, y = np.array(rows).T
    curve = [0, *(coefficient(x, y, [cut]) for cut in midpoints(x)), 0]
    peaks = [
        cut
        for i, cut in enumerate(midpoints(x), 1)
        if curve[i - 1] < curve[i] > next((v for v in curve[i:] if v != curve[i]), 0)
    ]
    assert AmevaDiscretizer("single_pass", prominence=0).fit(x[:, None], y).cut_points_[0].tolist() == peaks


@pytest.mark.parametrize("search", ["greedy", "single_pass"])
def test_a_million_rows_give_the_few_true_cuts(search):
    random = np.random.default_rng(0)
    y = random.integers(0, 3, 1_000_000)
    (cuts,) = AmevaDiscretizer(search).fit((random.normal(size=len(y)) + 6 * y)[:, None], y).cut_points_
    assert cuts.tolist() == pytest.approx([3, 9], abs=0.7)


def test_intervals_are_closed_on_the_right_and_open_at_the_ends():
    cutter = AmevaDiscretizer().fit([[0, 7], [1, 7], [3, 7], [4, 7]], list("aabb"))
    assert [cuts.tolist() for cuts in cutter.cut_points_] == [[2], []]
    assert cutter.transform([[-9, 0], [2, 7], [2.1, 9]]).tolist() == [[0, 0], [0, 0], [1, 0]]


def test_the_matrices_and_the_vote():
    model = AmevaClassifier().fit(np.array([[0, 0, 0, 1, 1, 1, 1, 1]]).T, list("aaaabbbb"))
    assert model.class_matrix_[0].tolist() == [[3, 0], [1, 4]]
    assert model.activity_interval_matrix_[0].tolist() == [[0.75, 0], [0, 0.75]]
    assert "0.75 (3)" in model.explain(["size"])["ameva.txt"]


def test_features_that_disagree_mean_an_unknown_activity():
    model = AmevaClassifier(unknown_threshold=0.7).fit([[0, 0], [0, 0], [1, 1], [1, 1]], ["sit", "sit", "run", "run"])
    labels, confidence = model.predict_with_confidence([[0, 0], [0, 1]])
    assert (labels.tolist(), confidence.tolist()) == (["sit", "unknown"], [1, 0.5])
