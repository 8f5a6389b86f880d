"""A model file is adapted to a wearer."""

from dataclasses import replace
from functools import cache

import pytest
from helpers import as_csv, cli, printed_without, write

import harlab
from harlab.evaluation.metrics.scores import score
from harlab.evaluation.metrics.tally import Outcome

DATA = "dataset=sim_hasc dataset.people=2 dataset.time_scale=0.4"
QUICK = {"multiscale": "method.trees=10", "causal_net": "method.batches=60", "random_forest": "method.trees=10"}
QUICK["ensemble"] = "method.trees=10 method.batches=60"


@cache
def trained(method):
    return harlab.train(f"{DATA} method={method} {QUICK[method]}")


@cache
def stranger():
    """Two recordings of someone who moves in a way of their own."""
    recordings = harlab.load_dataset("sim_hasc", people=1, seed=7).recordings[:2]
    return [
        replace(r, subject="anna", signals={s: v[:, ::-1] * [1.6, 1, 0.6] for s, v in r.signals.items()})
        for r in recordings
    ]


def as_files(recording, folder):
    as_csv(recording, f"{folder}/a.csv")
    write(f"{folder}/a.label", "".join(f"{a},{b},{label}\n" for a, b, label in recording.track()))
    return ["dataset=files", f"dataset.root={folder}"]


def live_f1(model):
    recording = stranger()[1]
    return score([Outcome(recording, model.predict(recording))], ("activity",), 1.0).metrics["live_f1"]


@pytest.mark.parametrize(
    "method",
    ["multiscale", "random_forest", *(pytest.param(m, marks=pytest.mark.slow) for m in ("causal_net", "ensemble"))],
)
def test_it_gets_better_for_the_wearer_and_the_original_stays(method):
    before = live_f1(trained(method))
    trained(method).save("m.harlab")
    done = cli("adapt", "m.harlab", *as_files(stranger()[0], "anna"), "--out", "anna.harlab")
    assert done.status == 0 and "adapted to anna" in done.out
    assert live_f1(harlab.load_model("anna.harlab")) > before + 0.03
    harlab.adapt(trained(method), harlab.Dataset(stranger()[:1]))
    assert live_f1(trained(method)) == before
    assert cli("adapt", "m.harlab", "dataset=files", "dataset.root=anna", "--out", "m.harlab").status == 2


@pytest.mark.slow
def test_a_network_is_adapted_without_pytorch_and_then_knows_its_wearer():
    trained("causal_net").save("m.harlab")
    wearer = as_files(stranger()[0], "study/anna")
    printed_without(
        ("torch",), f"import harlab; harlab.adapt(harlab.load_model('m.harlab'), {wearer}).save('a.harlab')"
    )
    assert cli("export", "a.harlab", "--out", "a.onnx").status == 0
    as_files(stranger()[1], "study/ben")
    done = cli("run", "dataset=files", "dataset.root=study", "method=causal_net", "method.start_model=a.harlab")
    assert "has learned from anna" in done.err


def test_an_activity_that_the_wearer_did_not_give_is_still_recognised():
    some = replace(
        stranger()[0], tracks={"activity": tuple(i for i in stranger()[0].track() if i.label in ("walk", "jog"))}
    )
    assert "stay" in harlab.adapt(trained("multiscale"), harlab.Dataset([some])).predict(stranger()[1]).label


def test_a_model_of_ones_own_study_needs_that_study_again():
    study = [as_files(r, f"study/{r.subject}") for r in harlab.load_dataset("sim_hasc", people=2, time_scale=0.4)[::2]]
    harlab.train("dataset=files dataset.root=study method=random_forest method.trees=5").save("m.harlab")
    words = ["adapt", "m.harlab", *as_files(stranger()[0], "anna"), "--out", "a.harlab"]
    assert "--trained-on" in cli(*words).err
    assert "are not those" in cli(*words, "--trained-on", study[0][1].partition("=")[2]).err
    assert cli(*words, "--trained-on", "study").status == 0


def test_bad_wearers_are_named():
    model, recording = trained("multiscale"), stranger()[0]
    renamed = tuple(interval._replace(label=f"not_{interval.label}") for interval in recording.track())
    for wearer, message in (
        (DATA, "has 2 people"),
        ("dataset.root=x", "Name the wearer's"),
        (harlab.Dataset([recording.unlabelled()]), "no labels"),
        (harlab.Dataset([replace(recording, tracks={"activity": renamed})]), "knows none"),
    ):
        with pytest.raises(harlab.InputError, match=message):
            harlab.adapt(model, wearer)
    warnings, mixed = [], replace(recording, tracks={"activity": (renamed[0], *recording.track()[1:])})
    harlab.adapt(model, harlab.Dataset([mixed]), warn=warnings.append)
    assert f'"{renamed[0].label}" is new to the model, and was left out' in warnings[-1]
