import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import blank, cli, wait_until, write
from pages import Page
from selenium.webdriver import Keys
from workflows.test_labelling import RECORDING, night, recorded

import harlab
from harlab.decisions import Decisions
from harlab.reports.pages.review import review_page

pytestmark = pytest.mark.slow
MODEL = [("sit", 0, 200), ("walk", 200, 400), ("run", 400, 600), ("walk", 600, 800), ("lie", 800, 1000)]
CONFIDENCES = [0.9, 0.5, 0.1, 0.7, 0.8]


class Review(Page):
    def labels(self):
        table = pd.read_csv(self.saved("Save labels", "labels.csv"))
        return list(table[["label", "start_s", "end_s"]].itertuples(index=False, name=None))

    def chosen(self):
        return tuple(self.one(f"#{name}").get_property("value") for name in ("name", "from", "to"))

    def view(self):
        return self.run("return [view.start, view.end]")

    def click_at(self, time_s):
        (start, end), signal = self.view(), self.one("#signal")
        offset = round(((time_s - start) / (end - start) - 0.5) * signal.size["width"])
        self.hands.move_to_element_with_offset(signal, offset, 0).click().perform()

    def enter(self, name, text, key=Keys.ENTER):
        self.one(f"#{name}").click()
        self.hands.send_keys(text, key).perform()

    def handles(self):
        return self.all(".boundary:not([hidden])")


def review(browser, stretches=MODEL, confidences=CONFIDENCES, recording=None):
    """It opens at the least certain stretch, which in MODEL is the run."""
    names, starts, ends = zip(*stretches, strict=True)
    recording = recording or blank(ends[-1], rate_hz=1.0)
    labels = Decisions(np.array(ends, float), np.array(starts, float), np.array(ends, float), names, confidences)
    write("page.html", review_page([recording], list(recording.signals), labels, names, Path("labels.csv"), "day.csv"))
    return Review(browser, "page.html")


@pytest.fixture(autouse=True)
def no_error_on_the_page(browser):
    yield
    assert browser.get_log("browser") == []


@pytest.mark.parametrize("out", ["day.labels.csv", "day.label"])
def test_a_person_corrects_the_labels_and_harlab_reads_them(out, browser):
    sequence = "sit, walk, </script>, sit"
    assert cli("label", recorded(slice(400, 600)), "--sequence", sequence, "--out", out, "--review").status == 0
    before = [piece.track() for piece in harlab.load_dataset("files", root="day.csv")]
    page = Review(browser, Path(out).with_suffix(".html"))
    confidences = list(map(float, page.texts("td:last-child")))
    assert confidences == sorted(confidences) and confidences[0] < 0.6 < confidences[-1]
    page.press("Right, next", "All")
    assert page.texts("td:last-child")[0] == "checked" and len(page.handles()) == len(confidences) - 2

    pixels_per_s = page.one("#signal").size["width"] / RECORDING.duration_s
    page.hands.drag_and_drop_by_offset(page.handles()[0], round(5 * pixels_per_s), 0).perform()
    page.click_at(RECORDING.duration_s - 6)
    page.press("Split at the mark")
    for name in ("=lie, flat", "wrong"):
        page.enter("name", name)
    page.press("Undo")
    page.reload()
    page.saved("Save labels", out)

    first, second = (piece.track() for piece in harlab.load_dataset("files", root="day.csv"))
    assert first == before[0] and second[0].end_s == pytest.approx(before[1][0].end_s + 5, abs=0.2)
    assert [i.label for i in second] == [*(i.label for i in before[1]), "=lie, flat"]
    assert second[-1].end_s - second[-1].start_s == pytest.approx(6, abs=0.2)


def test_two_tabs_keep_each_others_work(browser):
    first, second = review(browser), Review(browser, "page.html", new_tab=True)
    first.to_front().enter("name", "jog")
    second.to_front()
    wait_until(lambda: "jog" in second.texts("td:first-child"), 10)
    second.all("#rows tr")[-1].click()
    second.enter("name", "stand")
    first.to_front()
    wait_until(lambda: "stand" in first.texts("td:first-child"), 10)
    first.enter("to", "650")
    first.reload()
    assert first.labels() == [("stand", 0, 200), MODEL[1], ("jog", 400, 650), ("walk", 650, 800), MODEL[4]]


def test_a_tab_that_has_not_heard_of_the_others_work_erases_none(browser):
    other = review(browser)
    deaf = Review(browser, "page.html", before="Object.keys = () => [];", new_tab=True)
    other.to_front().enter("name", "jog")
    deaf.to_front().all("#rows tr")[-1].click()
    deaf.enter("name", "stand")
    assert "jog" not in deaf.texts("td:first-child")
    other.to_front()
    wait_until(lambda: {"jog", "stand"} <= set(other.texts("td:first-child")), 10)


def test_undo_and_redo_choose_the_stretch_that_they_change(browser):
    page = review(browser)
    page.click_at(500)
    page.press("Split at the mark", "Right, next")
    page.all("#rows tr")[-1].click()
    page.enter("name", "stand")
    page.all("#rows tr")[-2].click()
    page.press("Undo")
    assert page.chosen() == ("sit", "00:00.00", "03:20.00") and page.view()[0] == 0
    page.press("Undo", "Undo")
    assert page.chosen() == ("run", "06:40.00", "10:00.00") and page.labels() == MODEL
    page.reload()
    page.press("Redo", "Redo", "Redo")
    assert page.chosen()[0] == "stand"


def test_the_click_after_typing_a_name_counts_and_the_name_too(browser):
    page = review(browser)
    page.enter("name", "jog", "")
    page.all("#rows tr")[1].click()
    assert page.chosen() == ("walk", "03:20.00", "06:40.00")
    page.enter("name", "stroll", "")
    page.hands.drag_and_drop_by_offset(page.handles()[0], 50, 0).perform()
    page.enter("name", "amble", "")
    page.click_at(410)
    assert page.chosen()[0] == "jog"
    page.enter("name", "sprint", "")
    labels = page.labels()
    assert [label for label, _, _ in labels] == ["sit", "amble", "sprint", "walk", "lie"] and labels[1][1] > 210


def test_a_stretch_out_of_view_cannot_be_changed(browser):
    page = review(browser)
    page.hands.move_to_element_with_offset(page.one("#overview"), -500, 0).click().perform()
    assert page.view()[1] < 400 and not any(tool.is_enabled() for tool in page.all("#tools button, #tools input"))
    page.press("Show the chosen stretch")
    assert page.view()[0] < 400 < 600 < page.view()[1] and page.one("#name").is_enabled()


def test_zooming_stays_with_what_is_chosen(browser):
    page = review(browser)
    page.all("#rows tr")[-1].click()
    page.press("All", *["Zoom in"] * 4)
    assert 0 < page.view()[0] < page.view()[1] < 200
    page.press("All")
    page.click_at(950)
    page.press(*["Zoom in"] * 6, "Zoom out")
    assert page.view() == pytest.approx([950 - 1000 / 64, 950 + 1000 / 64], abs=2)


def test_escape_cancels_a_name_a_time_a_drag_and_a_mark(browser):
    page = review(browser)
    page.enter("name", "jog", Keys.ESCAPE)
    page.enter("to", "650", Keys.ESCAPE)
    assert page.chosen() == ("run", "06:40.00", "10:00.00")
    page.hands.click_and_hold(page.handles()[0]).move_by_offset(60, 0).perform()
    assert page.chosen()[1] > "06:50"
    page.hands.send_keys(Keys.ESCAPE).move_by_offset(10, 0).release().perform()
    page.click_at(500)
    assert page.one("#split").is_enabled()
    page.hands.send_keys(Keys.ESCAPE).perform()
    assert not page.one("#split").is_enabled() and not page.one("#undo").is_enabled() and page.labels() == MODEL


def test_among_364_stretches_every_handle_that_shows_can_be_hit(browser):
    edges = np.cumsum([0, *np.random.default_rng(0).exponential(60, 364).round() + 5]).tolist()
    stretches = [("ab"[k % 2], edges[k], edges[k + 1]) for k in range(364)]
    page = review(browser, stretches, [0.1 if k == 180 else 0.9 for k in range(364)])
    are_hit = """return [...document.querySelectorAll(".boundary:not([hidden])")].every(handle => {
        const { left, right, top } = handle.getBoundingClientRect();
        return [left + 2, right - 2].every(x => document.elementFromPoint(x, top + 10) === handle);
    })"""
    page.press("All")
    assert [handle.get_attribute("data-after") for handle in page.handles()] == ["179", "180"] and page.run(are_hit)
    page.hands.drag_and_drop_by_offset(page.handles()[1], 30, 0).perform()
    assert page.labels()[180] == ("a", edges[180], pytest.approx(edges[182] - 0.1))
    page.press(*["Zoom in"] * 4)
    assert len(page.handles()) > 6 and page.run(are_hit)


def test_a_boundary_takes_an_exact_time_and_the_arrow_keys(browser):
    page = review(browser)
    page.enter("from", "6:01.25")
    page.enter("to", "612,5")
    page.handles()[-1].send_keys(Keys.ARROW_LEFT, Keys.ARROW_LEFT)
    for typed, complaint in (("soon", '"soon" is no time'), ("14:00", "between 06:01.35 and 13:19.90")):
        page.enter("to", typed)
        assert complaint in page.one("#status").text and page.chosen() == ("run", "06:01.25", "10:12.30")
    assert page.labels()[1:4] == [("walk", 200, 361.25), ("run", 361.25, 612.3), ("walk", 612.3, 800)]


def test_a_time_of_day_may_lie_past_midnight_and_a_change_of_the_clocks(browser):
    recording = replace(night(10)[0], offset_s=0.0)
    page = review(browser, [("sit", 0, 3600), ("lie", 3600, 36000)], [0.1, 0.9], recording)
    assert page.chosen() == ("sit", "22:00:00.00", "23:00:00.00")
    page.enter("to", "0:15")
    assert page.labels()[0] == ("sit", 0, 2.25 * 3600)
    page.enter("to", "05:00:30.5")
    assert page.chosen()[2] == "05:00:30.50" and page.labels()[0] == ("sit", 0, 8 * 3600 + 30.5)


def test_stretches_are_merged_deleted_and_left_without_a_label_and_there_is_a_way_back(browser):
    page = review(browser)
    for caption, labels in (
        ("Merge with previous", [MODEL[0], ("run", 200, 600), *MODEL[3:]]),
        ("Merge with next", [*MODEL[:2], ("run", 400, 800), MODEL[4]]),
        ("Delete", [MODEL[0], ("walk", 200, 800), MODEL[4]]),
        ("No label", [*MODEL[:2], ("unknown", 400, 600), *MODEL[3:]]),
    ):
        page.press(caption)
        assert page.labels() == labels
        page.press("Undo")
    page.press("Delete", "Delete")
    assert page.labels() == [("sit", 0, 500), ("lie", 500, 1000)]
    page.press("Delete", "Start again")
    assert page.labels() == MODEL
    page.press("Undo")
    assert page.labels() == [("lie", 0, 1000)]


def test_the_corrections_of_an_earlier_release_are_there(browser):
    page = review(browser)
    stretches = json.dumps([{"start": 0, "end": 1000, "label": "swim", "confidence": 0.5, "checked": True}])
    page.run(f"localStorage.setItem(`harlab-review:${{data.key}}`, {stretches!r})")
    page.reload()
    assert page.labels() == [("swim", 0, 1000)]
