import io
import json
import os
import subprocess
import sys
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import skops.io
from helpers import HARLAB, as_csv, cli, spawned, write

import harlab
from harlab.datasets.selection import at_rate
from harlab.tracks import labels_at

RECORDING = harlab.load_dataset("sim_hasc", people=1, time_scale=0.6)[0]


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    path = tmp_path_factory.mktemp("model") / "forest.harlab"
    assert cli("train", "dataset.people=2", "method=random_forest", "method.trees=20", "--out", path).status == 0
    return path


def shown(table, column="start_s"):
    """The label on show, every 0.1 s."""
    return table.label.to_numpy()[np.searchsorted(table[column], np.arange(3, 60, 0.1) + 0.005) - 1]


def test_a_model_says_what_it_is(model):
    about = json.loads(zipfile.ZipFile(model).read("model.json"))
    assert (about["format"], about["sensors"], about["rate_hz"], about["config"]["method"]["trees"]) == (
        1,
        ["waist.acc"],
        100,
        20,
    )


def test_predict_writes_intervals_minutes_and_a_picture(model):
    done = cli("predict", model, as_csv(RECORDING, "day.csv"), "--out", "day.labels.csv")
    table = pd.read_csv("day.labels.csv")
    assert list(table) == ["start_s", "end_s", "label", "confidence"]
    assert np.mean(shown(table) == labels_at(RECORDING.track(), np.arange(3, 60, 0.1))) > 0.55
    assert "minutes" in done.out and "simulated" in done.err
    assert Path("day.labels.png").read_bytes().startswith(b"\x89PNG")
    assert len(harlab.load_dataset("files", root="day.csv")[0].track()) == len(table)
    assert "--force" in cli("predict", model, "day.csv", "--out", "day.labels.csv").err


def test_predict_and_label_warn_of_a_recording_without_gravity(model):
    linear = at_rate(RECORDING, 50)
    linear.signals["waist.acc"][:] -= linear.signals["waist.acc"].mean(axis=0)
    as_csv(linear, "day.csv")
    label = ["label", "day.csv", "--sequence", "stay, walk", "--out", "day.labels.csv"]
    for words in (["predict", model, "day.csv"], label):
        assert "give that, or the folder of both" in cli(*words).err
        assert "waist.acc has no gravity in it" in cli(*words, "dataset.acc_unit=g", "dataset.position=waist").err


def test_predict_without_a_model_says_what_comes_first():
    done = spawned("predict", "day.csv")
    assert (
        done.status == 2 and 'RECORDING. Give MODEL (a model\'s file, or "pretrained"), and then RECORDING' in done.err
    )


def test_another_rate_and_unit_are_converted(model):
    other = at_rate(RECORDING, 200)
    other.signals["waist.acc"][:] *= 9.80665
    one, two = (pd.read_csv(io.StringIO(cli("predict", model, as_csv(r, "day.csv")).out)) for r in (RECORDING, other))
    assert np.mean(shown(one) == shown(two)) > 0.9


def test_a_missing_sensor_is_named(model):
    done = cli("predict", model, write("spin.csv", "t,gx,gy,gz\n" + "".join(f"{i / 50},1,2,3\n" for i in range(500))))
    assert (done.status, "needs waist.acc" in done.err) == (2, True)


@pytest.mark.slow
def test_a_stream_answers_before_its_input_ends_and_agrees_with_the_file(model):
    lines = as_csv(RECORDING, "day.csv").read_text().splitlines(keepends=True)
    with subprocess.Popen(
        [*HARLAB, "predict", model, "-"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    ) as process:
        process.stdin.write("".join(lines[:257]))
        process.stdin.flush()
        early = process.stdout.readline() + process.stdout.readline()
        assert early.splitlines()[1].startswith("0.000,2.560,")
        rest, _ = process.communicate("".join(lines[257:]), timeout=100)
    from_file = pd.read_csv(io.StringIO(cli("predict", model, "day.csv").out))
    assert (shown(pd.read_csv(io.StringIO(early + rest)), "end_s") == shown(from_file)).all()


def test_bad_lines_in_a_stream(model):
    lines = as_csv(RECORDING, "day.csv").read_text().splitlines(keepends=True)
    done = spawned("predict", model, "-", input="".join([*lines[:3000], "30,1,oops,2\n", *lines[3000:]]))
    assert (done.status, "line 3001" in done.err, "Traceback" in done.err) == (2, True, False)


def repacked(path, **members):
    with zipfile.ZipFile(path) as old, zipfile.ZipFile("changed", "w") as new:
        for name in old.namelist():
            new.writestr(name, members.get(name.split(".")[0]) or old.read(name))
    return cli("predict", "changed", as_csv(RECORDING, "day.csv"))


def test_a_file_that_names_other_code_is_refused(model):
    assert "does not build from a file" in repacked(model, recogniser=skops.io.dumps({"call": os.getcwd})).err
    assert "does not build from a file" in repacked(model, recogniser=skops.io.dumps({"call": harlab.load_model})).err


def test_damaged_and_newer_models_are_explained(model):
    assert "Upgrade harlab" in repacked(model, model=json.dumps({"format": 2, "harlab": "9.0"})).err
    assert "not a whole model" in cli("predict", write("cut", model.read_bytes()[:2000]), "day.csv").err


def test_train_takes_one_recogniser():
    assert "labeler" in cli("train", "method=labeling", "--out", "m").err
    assert "one config" in cli("train", "seed=1,2", "--out", "m").err


def test_help_imports_no_heavy_library():
    code = (
        "import sys, harlab.cli\ntry: harlab.cli.main(['--help'])\nfinally: print({'mlflow', 'numba', 'numpy'} & "
        "set(sys.modules))"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout.endswith("set()\n")
