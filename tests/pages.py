"""A page of harlab's in a real browser."""

from pathlib import Path

from helpers import wait_until
from selenium.webdriver import ActionChains
from selenium.webdriver.common.by import By

WATCH_STORAGE = """
window.tooEarly = false;
let drawn = false;
requestAnimationFrame(() => { drawn = true; });
const { get } = Object.getOwnPropertyDescriptor(window, "localStorage");
Object.defineProperty(window, "localStorage", { get() { tooEarly ||= !drawn; return get.call(window); } });
"""


class Page:
    """One tab. `before` is a script that runs ahead of the page's own."""

    def __init__(self, browser, path, before="", new_tab=False):
        self.browser = browser
        if new_tab:
            browser.switch_to.new_window("tab")
        self.tab = browser.current_window_handle
        browser.set_window_size(1200, 1000)
        browser.execute_cdp_cmd("Page.addScriptToEvaluateOnNewDocument", {"source": f"{{{WATCH_STORAGE}{before}}}"})
        browser.get(Path(path).resolve().as_uri())
        self._wait()

    def _wait(self):
        """If a page used its storage before its first frame, a busy Chromium would lose the work."""
        assert self.browser.execute_async_script("requestAnimationFrame(() => arguments[0](tooEarly))") is False

    def reload(self):
        self.browser.refresh()
        self._wait()

    def to_front(self):
        self.browser.switch_to.window(self.tab)
        return self

    def run(self, script):
        return self.browser.execute_script(script)

    def all(self, selector):
        return self.browser.find_elements(By.CSS_SELECTOR, selector)

    def one(self, selector):
        return self.browser.find_element(By.CSS_SELECTOR, selector)

    def texts(self, selector):
        return self.run(f"return [...document.querySelectorAll({selector!r})].map(node => node.textContent)")

    def press(self, *captions):
        for caption in captions:
            self.browser.find_element(By.XPATH, f"//button[.='{caption}'][not(@hidden)]").click()

    @property
    def hands(self):
        return ActionChains(self.browser, duration=0)

    def saved(self, caption, name):
        """The file that a button downloads."""
        Path(name).unlink(missing_ok=True)
        self.press(caption)
        wait_until(lambda: Path(name).read_text(), 20)
        return name
