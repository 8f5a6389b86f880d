import json
from xml.etree import ElementTree

import numpy as np
import pytest
from learners.j48_references import ANSWERS, problem

from harlab.learners import C45Classifier
from harlab.learners.information_gain import information_gain


@pytest.mark.parametrize(("name", "answers"), json.loads(ANSWERS.read_text()).items(), ids=lambda text: text[:11])
def test_it_agrees_with_j48_on_unseen_rows(name, answers):
    X, y, unseen = problem(name)
    expected = np.array(list(answers), dtype=int)
    assert np.mean(C45Classifier().fit(X, y).predict(unseen) == expected) >= 0.998


def test_pruning_shrinks_a_tree_on_noise():
    X, y, _ = problem("noisy rings")
    sizes = [
        len(C45Classifier(**options).fit(X, y).tree_.feature)
        for options in ({"prune": False}, {}, {"confidence": 0.01})
    ]
    assert sizes[0] > sizes[1] > sizes[2]


def test_rules_and_drawing():
    tree = C45Classifier().fit(np.arange(8.0)[:, None], ["<a>"] * 4 + ["b"] * 4)
    assert tree.rules(["tilt"]) == "if tilt <= 3 then <a> (4 of 4)\nif tilt > 3 then b (4 of 4)\n"
    assert "tilt <= 3 → <a> (4 of 4)" in "".join(ElementTree.fromstring(tree.draw(["tilt"])).itertext())


def test_information_gain_is_the_entropy_for_a_perfect_feature_and_zero_for_noise():
    y = np.repeat([0, 1, 2, 3], 50)
    X = np.column_stack([y, y // 2, np.random.default_rng(0).normal(size=200)])
    assert information_gain(X, y).tolist() == pytest.approx([2, 1, 0])
