import json

import pytest
from helpers import cli, wait_until
from pages import Page

from harlab.datasets.formats.spelling import read_sequence

NO_STORAGE = "Storage.prototype.setItem = () => { throw new Error('full'); };"
CLOCK = """
const Real = Date, now = () => Real.parse(window.name || "2030-05-01T09:00");
window.Date = class extends Real { constructor(time = now()) { super(time); } static now() { return now(); } };
"""


def notebook(browser, **options):
    assert cli("notebook", "sit, walk, run", "--out", "page.html").status == 0
    return Page(browser, "page.html", **options)


def noted(page):
    return page.texts("#stored span"), page.texts("#draft span")


def test_notes_outlast_a_reload_and_harlab_reads_them(browser):
    assert cli("notebook", 'sit, "歩く、速い", "</script><b>"', "--out", "page.html").status == 0
    page = Page(browser, "page.html")
    page.press("sit", "sit", "Delete", "歩く、速い", "OK", "</script><b>")
    page.reload()
    assert noted(page) == (["sit", "歩く、速い"], ["</script><b>"])
    assert read_sequence(page.saved("Finish", "sequence.txt")) == ("sit", "歩く、速い", "</script><b>")
    assert browser.get_log("browser") == []


@pytest.mark.slow
def test_two_tabs_keep_each_others_notes(browser):
    first, second = notebook(browser), Page(browser, "page.html", new_tab=True)
    first.to_front().press("sit", "OK")
    second.to_front()
    wait_until(lambda: noted(second) == (["sit"], []), 10)
    second.press("walk", "OK")
    first.to_front()
    wait_until(lambda: noted(first) == (["sit", "walk"], []), 10)
    first.press("run")
    first.reload()
    assert noted(first) == (["sit", "walk"], ["run"])


@pytest.mark.slow
def test_a_tab_that_has_not_heard_of_the_others_notes_erases_none(browser):
    deaf = notebook(browser, before="Object.keys = () => [];")
    other = Page(browser, "page.html", new_tab=True)
    other.press("sit", "OK")
    deaf.to_front().press("walk", "OK")
    assert noted(deaf) == (["walk"], [])
    other.to_front()
    wait_until(lambda: sorted(other.texts("#stored span, #recordings p")) == ["sit", "walk"], 10)


@pytest.mark.slow
def test_any_entry_can_be_deleted_and_brought_back(browser):
    page = notebook(browser)
    page.press("sit", "walk", "run", "OK")
    page.one("[aria-label='Delete walk']").click()
    page.reload()
    assert noted(page) == (["sit", "run"], [])
    page.press("Undo")
    assert noted(page) == (["sit", "walk", "run"], [])
    page.press("Redo")
    assert read_sequence(page.saved("Finish", "sequence.txt")) == ("sit", "run")


@pytest.mark.slow
def test_yesterdays_recording_does_not_run_on_into_todays(browser):
    page = notebook(browser, before=CLOCK)
    page.press("sit", "OK")
    for time, activity in (("01T23:50", "walk"), ("02T00:10", "sit"), ("03T08:00", "run")):  # the page stays open
        page.run(f"window.name = '2030-05-{time}'")
        page.press(activity)
    assert noted(page) == ([], ["run"])
    assert read_sequence(page.saved("Save", "sequence-2030-05-01-0900.txt")) == ("sit", "walk", "sit")
    page.press("Go on with it")
    assert read_sequence(page.saved("Finish", "sequence.txt")) == ("sit", "walk", "sit", "run")
    page.press("walk")
    assert read_sequence(page.saved("Finish", "sequence.txt")) == ("walk",)
    page.press("sit", "Start a new recording", "Remove")
    assert page.texts("#recordings p") == ["walk", "sit → walk → sit → run"]
    page.press("run")
    page.run("window.name = '2030-05-04T08:00'")
    page.reload()
    assert noted(page) == ([], []) and page.texts("#recordings p")[0] == "run"


@pytest.mark.slow
def test_the_notes_of_an_earlier_release_are_there(browser):
    page, notes = notebook(browser), json.dumps({"stored": ["sit", "walk"], "draft": ["run"]})
    page.run(f"localStorage.setItem('harlab-notebook:sit|walk|run', {notes!r})")
    page.reload()
    page.press("Go on with it", "sit")
    assert noted(page) == (["sit", "walk", "run"], ["sit"])


@pytest.mark.slow
def test_without_storage_it_works_and_warns(browser):
    page = notebook(browser, before=NO_STORAGE)
    page.press("sit", "walk")
    assert "keeps nothing" in page.one("#status").text
    assert read_sequence(page.saved("Finish", "sequence.txt")) == ("sit", "walk")
    assert not page.run("return dispatchEvent(new Event('beforeunload', { cancelable: true }))")
    page.run("journal.isKept = true")  # or the browser would wait for an answer before it closes
