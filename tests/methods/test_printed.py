"""Each departure from a paper is one parameter, which the printed config undoes and the module lists."""

import sys

import numpy as np
import pytest

from harlab.methods.combined_activity import CombinedActivity
from harlab.methods.combined_activity.parts import GestureTemplates, GestureWatch, Matching
from harlab.reports.replication import PAPERS
from harlab.runner.config.plan import plan
from harlab.testing import small_study

NOT_GIVEN = {"alpha", "alpha_unit"}  # the labeling paper's α, whose scale it leaves open


def departures(paper):
    ours, printed = (plan([f"method={name}"]).jobs[0].config["method"] for name in (paper, f"printed/{paper}"))
    return {key: value for key, value in printed.items() if ours[key] != value}


@pytest.mark.parametrize("paper", PAPERS)
def test_each_departure_is_listed_with_its_reason(paper):
    listed = sys.modules[type(plan([f"method={paper}"]).jobs[0].method()).__module__].__doc__
    assert [key for key in departures(paper).keys() - NOT_GIVEN if f"`{key}`" not in listed] == []


def test_each_departure_of_the_combined_method_does_something():
    *train, test = small_study(gestures=True)

    def behaviour(**params):
        model = CombinedActivity(max_distance=5, patience_s=0.2, in_a_row=2).set_params(**params).fit(train)
        return list(model.predict(test))

    usual = behaviour()
    changed = departures("combined_activity") | {"longest_template_s": 1.0, "max_distance": 0.1, "echo_share": 0.01}
    idle = [key for key, value in changed.items() if behaviour(**{key: value}) == usual]
    assert idle == []


@pytest.mark.parametrize(
    ("states", "outputs"), [("BBGGGGGGGBB", 1), ("BGGGGBGBBB", 1), ("BGGGBGGGBB", 0), ("GGGGGBBGGGGB", 2)]
)
def test_as_printed_four_in_a_row_make_one_gesture(states, outputs):
    templates = GestureTemplates([("chop", np.ones((8, 3)))])
    watch = GestureWatch(templates, Matching(4, 1, 64, np.inf, False, 1, 0, follow=False, repeat=False))
    said = [watch.step({"B": "behaviour", "G": "gesture"}[state], np.zeros((16, 3))) for state in states]
    assert sum(guess is not None for guess in said) == outputs
