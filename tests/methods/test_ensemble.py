import numpy as np
import pytest

from harlab.methods.causal_net import CausalNet
from harlab.methods.ensemble import Ensemble
from harlab.methods.multiscale import Multiscale
from harlab.testing import small_study

TINY = {"batches": 3, "trees": 3, "positions": ["waist"]}


@pytest.mark.slow
def test_each_decision_is_the_mean_of_the_network_and_multiscales_latest():
    *train, test = small_study()
    found = Ensemble(**TINY).fit(train).predict(test)
    network = CausalNet(batches=3, positions=["waist"]).fit(train).predict(test)
    multiscale = Multiscale(trees=3, positions=["waist"]).fit(train).predict(test)
    assert np.array_equal(found.emitted_s, network.emitted_s) and multiscale.emitted_s[0] > network.emitted_s[0]
    for row, time_s in enumerate(found.emitted_s):
        votes = [network.probabilities[row], *multiscale.probabilities[multiscale.emitted_s <= time_s + 1e-9][-1:]]
        assert found.probabilities[row] == pytest.approx(np.mean(votes, axis=0), abs=1e-4)


@pytest.mark.slow
def test_each_member_has_its_own_augmentation_unless_one_is_chosen():
    train = small_study()[:2]
    for chosen, applied in ((None, ["full", "paced"]), ("full", ["full", "full"]), ("none", ["none", "none"])):
        fitted = Ensemble(**TINY, augmentation=chosen).fit(train)
        assert [
            member.applied_steps()["augmentation"] for member in (fitted.causal_net_, fitted.multiscale_)
        ] == applied
