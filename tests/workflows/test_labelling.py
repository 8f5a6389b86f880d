from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import cli, wait_until, write
from selenium.webdriver.common.by import By

import harlab
from harlab.datasets.formats.sequence import read_sequence
from harlab.datasets.simulator import simulate
from harlab.tracks import labels_at

ORDER = ["sit", "walk", "run", "walk", "sit"]
(RECORDING,) = simulate(
    {"waist": ["acc"]}, 50, [{"people": 1, "script": [{"activity": name, "duration_s": 20} for name in ORDER]}]
)


def recorded(gap=slice(0, 0)):
    """On a clock that starts at 7 s, where it is least clear what a label file's times mean."""
    rows = [f"{7 + i / 50:.2f},{x},{y},{z}\n" for i, (x, y, z) in enumerate(RECORDING.signals["waist.acc"].tolist())]
    del rows[gap]
    return write("day.csv", "time,ax,ay,az\n" + "".join(rows))


@pytest.mark.parametrize("out", ["day.labels.csv", "day.label"])
def test_labels_are_right_and_are_read_back(out):
    assert cli("label", recorded(), "--sequence", " -> ".join(ORDER), "--out", out).status == 0
    times = np.arange(0, RECORDING.duration_s, 0.1)
    assert (
        np.mean(
            labels_at(harlab.load_dataset("files", root="day.csv")[0].track(), times)
            == labels_at(RECORDING.track(), times)
        )
        > 0.95
    )
    assert Path(out).with_suffix(".png").exists()


def test_no_interval_spans_a_gap():
    cli("label", recorded(slice(400, 600)), "--sequence", ",".join(ORDER), "--out", "out.csv")
    table = pd.read_csv("out.csv")
    assert table.iloc[0, :3].tolist() == [0, 8, "sit"]
    assert table.start_s[1] == 12
    assert table.confidence.between(0, 1).all()


def test_a_file_is_not_overwritten_unasked():
    command = ["label", recorded(), "--sequence", "sit, walk", "--out", write("out.csv", "mine"), "method=labeling"]
    assert (cli(*command).status, Path("out.csv").read_text()) == (2, "mine")
    assert cli(*command, "--force").status == 0
    assert Path("out.csv").read_text().startswith("start_s")


def test_a_bounded_search_says_so():
    assert (
        "bounded search"
        in cli(
            "label", recorded(), "--sequence", "sit, walk", "--out", "o.csv", "method=labeling", "method.max_exact=1"
        ).err
    )


def test_the_notebook_in_a_browser(browser):
    assert cli("notebook", 'sit, "歩く、速い", "</script><b>"', "--out", "page.html").status == 0
    browser.get(Path("page.html").resolve().as_uri())

    def press(*captions):
        for caption in captions:
            next(button for button in browser.find_elements(By.TAG_NAME, "button") if button.text == caption).click()

    press("sit", "sit", "Delete", "歩く、速い", "OK", "</script><b>")
    browser.refresh()
    assert [browser.find_element(By.ID, name).text for name in ("stored", "draft")] == [
        "sit → 歩く、速い",
        "</script><b>",
    ]
    press("Finish")
    wait_until(lambda: Path("sequence.txt").read_text(), 20)
    assert read_sequence("sequence.txt") == ("sit", "歩く、速い", "</script><b>")


def test_departures_from_the_sequence_are_reported():
    assert (
        "the sequence lacks: walk"
        in cli("label", recorded(), "--sequence", "sit, walk, run, sit", "--out", "o.csv").err
    )
