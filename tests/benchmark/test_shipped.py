"""The benchmark as it ships: its frozen tasks, its file of scores, and the leaderboard that is printed from them."""

import hashlib
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import cli, write

from harlab.benchmark.definition import FOLDER, entrants, tasks
from harlab.benchmark.frozen_data import frozen_data
from harlab.benchmark.scores import SHIPPED, read_scores
from harlab.runner.config.development_data import KEPT_FOR_CONFIRMATION, shaping_of


def test_version_1_is_frozen():
    """A task that changes makes a new version, in a new folder. This value is never to be replaced."""
    content = [(task.track.name, task.track.metric, task.name, task.config([]), frozen_data(task)) for task in tasks()]
    assert hashlib.sha256(repr(content).encode()).hexdigest()[:16] == "c3c549cf55bc9ebe"


def test_each_person_is_tested_once_and_no_confirmation_data_is_trained_on_for_another():
    for task in tasks():
        assert len(set(frozen_data(task).people)) == len(frozen_data(task).people) > 1
        assert not set(task.data_sets[1:]) & set(KEPT_FOR_CONFIRMATION)
    assert {task.data_sets[0] for task in tasks() if task.part == "confirmation"} == set(KEPT_FOR_CONFIRMATION)


def test_every_score_is_of_its_methods_present_config_and_names_a_commit():
    assert len(read_scores()) == len(SHIPPED.read_text("utf-8").splitlines()) > 100
    for score in read_scores():
        entrant = entrants()[score.method]
        assert entrant.takes_part(score.task.track) and score.config.split() == entrant.config_on(score.task)
        assert re.fullmatch(r"[0-9a-f]{10}", score.commit) and score.costs["run_s"] > 0
        assert 0 <= score.mean <= 1 and not set(shaping_of(score.method).data) & set(KEPT_FOR_CONFIRMATION)
    assert sum(path.stat().st_size for path in FOLDER.iterdir()) < 600_000


@pytest.mark.slow
def test_the_leaderboard_needs_no_data_and_loads_neither_pytorch_nor_mlflow(tmp_path):
    code = (
        "import sys, harlab.cli; harlab.cli.main(['benchmark']); sys.exit(bool({'torch', 'mlflow'} & set(sys.modules)))"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, encoding="utf-8")
    assert done.returncode == 0 and "live, on confirmation data" in done.stdout and "sim_hasc" not in done.stdout
    assert list(tmp_path.iterdir()) == []


def test_its_tables_hold_the_means_of_the_people_in_its_json_and_keep_the_two_kinds_of_data_apart():
    found = cli("benchmark", "--json", "--track", "live", "--out", "tables").json
    tables = {part: pd.read_csv(f"tables/live_{part}.csv", index_col=0) for part in ("confirmation", "development")}
    for score in found:
        mean = np.mean([value for value in score["people"].values() if value is not None])
        assert tables[score["part"]].loc[score["method"], score["task"]] == pytest.approx(mean, abs=6e-4)
        assert score["status"] == "finished" and score["dataset"] == score["task"] and score["commit"]
    assert set(tables["confirmation"]) & set(tables["development"]) & {score["task"] for score in found} == set()
    assert pd.read_csv("tables/trace.csv", keep_default_na=False).run_ids.eq("").all()
    best = {score["task"]: score["score"] for score in found if score["rank"] == 1}
    assert all(score["score"] <= best[score["task"]] for score in found)


def test_its_tables_replace_only_its_own():
    write("paper/methods.tex", "mine")
    assert cli("benchmark", "dataset=hasc", "--out", "paper").status == 2
    assert [path.read_text() for path in Path("paper").iterdir()] == ["mine"]
    assert [cli("benchmark", "dataset=sim_hasc", "--track", "live", "--out", "t").status for _ in range(2)] == [0, 0]


def test_it_is_narrowed_to_tracks_and_data():
    found = cli("benchmark", "--json", "--track", "offline,turned", "dataset=hapt,usc_had", "--development").json
    assert {(score["track"], score["task"]) for score in found} == {("offline", "hapt"), ("turned", "hapt")}
    assert "protocol.folds=3" in cli("benchmark", "--tasks", "dataset=hasc").out
    assert cli("benchmark", "--tasks", "--json", "dataset=hasc").json[0]["recordings"] == [8, 6, 4]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--track lve", 'Did you mean "live"'),
        ("dataset=files", "harlab compare"),
        ("dataset=usc_had --development", "No task"),
        ("method=cnn seed=1", "seed does not apply"),
        ("method=cnn protocol.folds=5", "frozen"),
        ("method=cnn dataset=hasc dataset.mounting=usual", "frozen"),
        ("method.window_s=2", "needs a method"),
        ("method=cnn method.window_s=1,2", "2 settings"),
        ("method=multiscal", 'Did you mean "multiscale"'),
        ("multiscale", "method=multiscale"),
        ("method=pretrained", "harlab score"),
        ("method=outside/mine", "harlab score FILE.csv --name mine"),
        ("--record", "Give method="),
        ("--record method=cnn method.batches=5", "--scores lab.jsonl"),
        ("method=cnn smoothing=viterbi --track live", "looks ahead"),
        ("method=cnn --track gestures", "names no gesture"),
        ("--verify method=mine", 'No score of "mine"'),
        ("--scores nowhere.jsonl", "no such file"),
    ],
)
def test_bad_usage_is_explained(words, message):
    done = cli("benchmark", *words.split())
    assert done.status == 2 and message in done.err


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"version":1', '"version":2', "of version 2"),
        ('"people":[', '"people":[0.5,', "people, and"),
        ('"task":"', '"task":"my_', "has no task my_"),
        ('"method":"', '"method":"not_', "its config is not that of not_"),
        ("seed=0", "seed=0 perturbation=noise", "its config is not"),
        ('"commit"', '"comit"', "comit"),
        ("{", "", "no score"),
    ],
)
def test_a_damaged_file_of_scores_is_refused_with_its_line(old, new, cause):
    first, second = SHIPPED.read_text("utf-8").splitlines()[:2]
    done = cli("benchmark", "--scores", write("s.jsonl", f"{first}\n{second.replace(old, new, 1)}\n"))
    assert done.status == 2 and "line 2" in done.err and cause in done.err
