"""The model that ships, how it is made, and scoring any saved model."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from harlab.experiments.pretrained import training
from helpers import SMALL, as_csv, blank, cli, printed_without, write
from scipy.spatial.transform import Rotation

import harlab
from harlab.datasets.selection import at_rate
from harlab.evaluation.label_mapping import in_its_classes, mapping_of
from harlab.methods.saved_model import SavedModel
from harlab.model import SHIPPED
from harlab.runner.config.development_data import KEPT_FOR_CONFIRMATION
from harlab.vocabulary import BASIC_CLASSES, class_for

RECORDING = harlab.load_dataset("sim_hasc", people=1, time_scale=0.6)[0]
QUICK = "parallel.n_jobs=1"


@pytest.fixture(scope="module")
def model():
    return harlab.load_model("pretrained")


def test_it_is_small_and_learned_only_from_the_data_that_its_recipe_names(model):
    assert SHIPPED.stat().st_size < 1_000_000 and set(model.activities) == {*BASIC_CLASSES, "unknown"}
    assert {person.partition("/")[0] for person in model.config["people"]} == set(training.SOURCES)
    assert not {"hasc", "hapt", *KEPT_FOR_CONFIRMATION} & set(training.SOURCES)


@pytest.mark.slow
def test_it_labels_a_file_without_pytorch():
    as_csv(RECORDING, "day.csv")
    code = "from harlab.cli import main; main(['predict', 'pretrained', 'day.csv', '--offline'])"
    assert {"still", "walk"} <= {line.split(",")[2] for line in printed_without(["torch"], code).splitlines()}


@pytest.mark.parametrize("rate_hz", [20, 100])
def test_neither_the_sensors_direction_nor_its_rate_matters_much(model, real, rate_hz):
    recording = real("hasc")[0]
    turned = recording.signals["waist.acc"] @ Rotation.from_rotvec([1, -2, 0.5]).as_matrix()
    other = at_rate(replace(recording, signals={"ankle.acc": turned}), rate_hz)
    ours, theirs = (model.predict(each, offline=True).label[:1400] for each in (recording, other))
    assert len(set(ours)) > 3 and np.mean(ours == theirs) > 0.85


@pytest.mark.slow
def test_it_has_its_cards_scores_on_hasc_and_knows_its_own_people(shared, monkeypatch):
    monkeypatch.setenv("HARLAB_DATA", str(shared))
    live, offline = cli("score", "pretrained", "dataset=hasc", "smoothing=default,viterbi", QUICK, "--json").json
    card = (SHIPPED.parents[1] / "docs" / "pretrained.md").read_text()
    assert f"| hasc | waist | 7 | 5 | {live['metrics']['live_f1']:.2f} | {offline['metrics']['live_f1']:.2f} |" in card
    refused = cli("score", "pretrained", "dataset=dsads", "dataset.subjects=[p3]", QUICK)
    assert refused.status != 0 and "has learned from" in refused.err + refused.out


@pytest.mark.parametrize(
    ("label", "classes", "right"),
    [
        ("sitting", BASIC_CLASSES, "still"),
        ("stUp", BASIC_CLASSES, "stairs_up"),
        ("stairs", BASIC_CLASSES, None),
        ("skip", (*BASIC_CLASSES, "unknown"), None),
        ("standing", ("stay", "jog"), "stay"),
        ("sit", ("sit", "still"), "sit"),
        ("walking", ("walk_slow", "walk_fast"), None),
    ],
)
def test_a_label_has_at_most_one_class(label, classes, right):
    assert class_for(label, classes) == right


def test_the_truth_is_mapped_and_the_share_that_is_left_out_is_told(model):
    recordings = [blank(10, (0, 2, "sit"), (2, 5, "stand"), (5, 6, "stairs"), (6, 8, "skip"), (8, 10, "walk"))]
    assert in_its_classes(recordings, SavedModel(model=model))[0].track() == ((0, 5, "still"), (8, 10, "walk"))
    told = mapping_of(recordings, SavedModel(model=model))
    assert told == "sit, stand as still; skip, stairs left out (30% of the labelled time)"
    told = mapping_of(recordings, SavedModel(model=model, score_unknown=True))
    assert told == "sit, stand as still; skip as unknown; stairs left out (10% of the labelled time)"


def test_a_run_shows_the_mapping_and_names_its_steps():
    done = cli("run", "method=pretrained", *SMALL, QUICK)
    assert done.status == 0 and "stay as still" in done.out and "skip left out" in done.out
    assert "resampled to 25 Hz" in done.out


def test_a_saved_model_scores_as_it_did_in_a_run_and_is_refused_on_its_own_people():
    study = ["dataset=sim_hasc", "dataset.people=3", "dataset.time_scale=0.4", QUICK]
    harlab.train([*study, "dataset.subjects=[sim01,sim02]", "method=sliding_window"]).save("it's mine.harlab")
    (fixed,) = cli(
        "run", *study, "method=sliding_window", "protocol=fixed", "protocol.test_people=[sim03]", "--json"
    ).json
    (scored,) = cli("score", "it's mine.harlab", *study, "dataset.subjects=[sim03]", "--json").json
    assert scored["metrics"]["live_f1"] == pytest.approx(fixed["metrics"]["live_f1"])
    leaked = cli("score", "it's mine.harlab", *study)
    assert leaked.status != 0 and "has learned from sim01, sim02" in leaked.err + leaked.out


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("score pretrained", "Name the data"),
        ("score pretrained dataset=sim_hasc method=majority", "the model is the method"),
        ("score none.harlab dataset=sim_hasc", "no file"),
        ("train method=pretrained --out a.harlab", "trained already"),
    ],
)
def test_mistakes_are_named(words, cause):
    done = cli(*words.split())
    assert done.status == 2 and cause in done.err


def test_it_is_the_default_start_of_adapt(model):
    as_csv(RECORDING, "anna/a.csv")
    write("anna/a.label", "".join(f"{a},{b},{label}\n" for a, b, label in RECORDING.track()))
    done = cli("adapt", "dataset=files", "dataset.root=anna", "--out", "anna.harlab")
    assert done.status == 0 and "stay as still" in done.err
    truth = in_its_classes([RECORDING], SavedModel(model=model))[0].track()

    def right_s(model):
        decisions = model.predict(RECORDING)
        return sum(((a < decisions.end_s) & (decisions.end_s < b) & (decisions.label == c)).sum() for a, b, c in truth)

    assert right_s(harlab.load_model("anna.harlab")) > right_s(model)


def test_a_network_is_fine_tuned_from_it_to_new_classes():
    tuned = harlab.train([*SMALL, "method=causal_net", "method.batches=5", "method.start_model=pretrained"])
    tuned.save("mine.harlab")
    assert "skip" in harlab.load_model("mine.harlab").activities and "still" not in tuned.activities


def test_balancing_gives_each_class_its_share_and_each_wearer_the_same(monkeypatch):
    monkeypatch.setattr(training, "CLIPS", 20)
    bouts = [("a", "walk", 600), ("b", "walk", 20), ("a", "run", 40)]
    recordings = [blank(length_s, (0, length_s, label), subject=who) for who, label, length_s in bouts]
    clips = list(training.balanced(recordings, 1.0))
    assert Counter((c.subject, c.track()[0].label) for c in clips) == dict.fromkeys([bout[:2] for bout in bouts], 10)
    assert [clip.offset_s for clip in clips[:10]] == list(range(0, 600, 60))
