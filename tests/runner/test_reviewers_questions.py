"""Sensors, learning curves, adaptation, transfer and fixed splits, as keys of a run."""

from pathlib import Path

import pytest
from helpers import SMALL, cli, write

import harlab
from harlab.methods.forest import RandomForest
from harlab.runner.config.plan import plan

FOREST = ["method=random_forest", "method.trees=5", "parallel.n_jobs=1"]
WORN = ["dataset=sim_kinematic", *SMALL]


def run(*words):
    done = cli("run", *words, "--json")
    assert done.status == 0, done.err
    return done.json


def test_sensors_are_chosen_by_kind_by_position_and_one_by_one():
    def chosen(*sensors):
        return set(
            map(str, harlab.load_dataset("sim_kinematic", people=1, time_scale=0.1, sensors=[*sensors])[0].sensors)
        )

    assert chosen("right_wrist.acc", "waist.gyro") == {"right_wrist.acc", "waist.gyro"}
    assert chosen("gyro") == {"right_wrist.gyro", "waist.gyro", "right_ankle.gyro"}
    assert chosen("right_wrist") == {"right_wrist.acc", "right_wrist.gyro", "right_wrist.mag"}
    with pytest.raises(harlab.InputError, match=r'no "right_wrist\.gyr".*right_wrist\.gyro'):
        chosen("right_wrist.gyr")


@pytest.mark.slow
def test_a_gyroscope_is_used_without_its_accelerometer_or_the_run_says_that_it_is_not():
    alone, beside = run(*WORN, *FOREST, "dataset.sensors=[right_wrist.gyro],[right_wrist.acc,waist.gyro]")
    assert alone["metrics"]["f1"] > 2 * alone["metrics"]["chance_f1"]
    assert beside["steps"]["preprocessing"] == "waist.acc replaced by a constant"
    assert not any("does not use" in warning for warning in beside["warnings"])
    alone, beside = run(
        *WORN, "method=sliding_window", FOREST[-1], "dataset.sensors=[gyro],[right_wrist.acc,waist.gyro]"
    )
    assert alone["status"] == "skipped" and "needs accelerometer" in alone["reason"]
    assert "dataset.sensors chooses waist.gyro, which the method does not use" in beside["warnings"]


def test_a_learning_curve_is_drawn_and_too_many_people_are_reported():
    runs = run("dataset.people=3", SMALL[1], *FOREST, "protocol.train_people=1,2,5")
    assert [any("more than the 2" in warning for warning in each["warnings"]) for each in runs] == [False, False, True]
    assert runs[0]["metrics"] != runs[1]["metrics"] == runs[2]["metrics"]
    assert "against train people" in cli("plot", "sweep", "--out", "curve.png").out


def test_every_wearer_s_of_a_sweep_is_scored_on_the_same_time_and_shares_the_fit(monkeypatch):
    people, learn = [], RandomForest.learn
    monkeypatch.setattr(
        RandomForest, "learn", lambda m, data: (people.append({r.subject for r in data}), learn(m, data))
    )
    runs = run("dataset.people=2", *FOREST, "protocol=adapt", "protocol.wearer_s=0,3,12")
    assert sorted(map(len, people)) == [1] * 2 + [2] * 4
    assert {each["params"]["protocol.reserved_s"] for each in runs} == {12}
    first, *others = (harlab.load_run(each["run_id"]).table("truth") for each in runs)
    assert len(first) and all(first.equals(other) for other in others)
    assert all(any("same session" in warning for warning in each["warnings"]) for each in runs)
    assert cli("rerun", runs[0]["run_id"], FOREST[-1]).status == 0


@pytest.mark.slow
def test_transfer_from_several_sources_shows_the_labels_that_all_share():
    (found,) = run(*SMALL, *FOREST, "protocol=cross_dataset", "protocol.train_on=[sim_ameva,sim_kinematic]")
    labels = harlab.load_run(found["run_id"]).per_class.label.tolist()
    assert found["extent"].endswith(f"trained on sim_ameva + sim_kinematic, over the shared labels {', '.join(labels)}")
    for words in (["protocol.train_on=[hapt,hapt]"], ["protocol.train_on=[hapt,dsads]", "protocol.train_root=x"]):
        assert cli("run", "protocol=cross_dataset", *words).status == 2


def test_an_official_split_is_written_into_the_run():
    hapt, utd, hasc = (job.config["protocol"] for job in plan(["dataset=hapt,utd_mhad,hasc", "protocol=fixed"]).jobs)
    assert (len(hapt["test_people"]), utd["test_people"], hasc["test_people"]) == (9, ["s2", "s4", "s6", "s8"], None)
    (found,) = run("dataset.people=3", SMALL[1], *FOREST, "protocol=fixed", "protocol.test_people=[2]")
    assert (found["folds"], len(harlab.load_run(found["run_id"]).per_subject)) == (1, 1)


@pytest.mark.slow
@pytest.mark.parametrize(("name", "people"), [("hapt", 9), ("utd_mhad", 4)])
def test_the_official_test_people_are_in_the_real_data(shared, monkeypatch, name, people):
    monkeypatch.setenv("HARLAB_DATA", str(shared))
    (found,) = run(f"dataset={name}", "method=majority", "protocol=fixed", FOREST[-1])
    assert len(harlab.load_run(found["run_id"]).per_subject) == people


def test_a_reader_with_its_own_parameter_sensors_keeps_it():
    code = "import harlab\ndef read(sensors=('hip',)):\n"
    code += "    return [harlab.Recording('a', 'a', 10, {f'{at}.acc': [[0, 0, 1]] for at in sensors})]\n"
    write("mine/own_sensors.py", code)
    write("mine/dataset/mine.yaml", "_target_: own_sensors.read\n")
    assert harlab.load_dataset("mine", "mine")[0].sensors == (("hip", "acc"),)
    assert harlab.load_dataset("mine", "mine", sensors=["ear"])[0].sensors == (("ear", "acc"),)
    simulated = harlab.load_dataset("sim_hasc", people=1, time_scale=0.1, sensors={"waist": ["acc", "gyro"]})
    assert len(simulated[0].sensors) == 2


def test_a_search_keeps_what_was_filled_in():
    words = ["protocol=adapt", "search=optuna", "search.trials=3", "method.window_s=interval(1,3)"]
    runs = run("dataset.people=2", *FOREST, *words)
    assert [(each["status"], each["params"]["protocol.reserved_s"]) for each in runs] == [("finished", 10)] * 3


def test_a_condition_that_all_runs_share_is_shown_everywhere():
    words = ["dataset=sim_hasc", *SMALL, *FOREST, "perturbation=noise", "protocol.train_s=7"]
    printed = [cli(*command).out for command in (["compare", *words], ["runs"], ["table"])]
    printed.append(cli("plot", "people", "--out", "a.png").out)
    assert cli("report", "--out", "report.html").status == 0
    for text in (*printed, Path("report.html").read_text().partition("All runs</h2>")[2]):
        assert "train_s" in text and "noise" in text
