"""Headless Chromium, and what the tests need to see into the dashboard's canvases."""

import contextlib
from urllib.parse import quote

from playwright.sync_api import sync_playwright

# Canvas text leaves no trace in the page, so note where each text was last drawn.
_RECORD_CANVAS_TEXT = """
const { clearRect, fillText } = CanvasRenderingContext2D.prototype;
CanvasRenderingContext2D.prototype.clearRect = function (...area) {
  this.canvas.texts = {};
  clearRect.apply(this, area);
};
CanvasRenderingContext2D.prototype.fillText = function (text, x, y) {
  (this.canvas.texts ??= {})[text] = [x, y];
  fillText.call(this, text, x, y);
};
"""


@contextlib.contextmanager
def chromium(path):
    with (
        sync_playwright() as playwright,
        contextlib.closing(
            playwright.chromium.launch(executable_path=path, args=["--disable-gpu"])
        ) as browser,
    ):
        yield browser


def new_page(browser):
    # The viewer is far from the plant, so a time shown in the wrong zone is noticed.
    context = browser.new_context(viewport={"width": 1440, "height": 1000}, timezone_id="Asia/Tokyo")
    context.add_init_script(_RECORD_CANVAS_TEXT)
    context.set_default_timeout(60_000)
    return context.new_page()


def run_url(server, run_id):
    return f"{server.url}/#/?run={quote(run_id, safe='')}"


class Chart:
    def __init__(self, page, selector):
        self.page = page
        self.canvas = page.locator(f"{selector} canvas")

    def picture(self):
        return self.canvas.evaluate("canvas => canvas.toDataURL()")

    def texts(self):
        return self.canvas.evaluate("canvas => canvas.texts ?? {}")

    def place_of(self, text):
        """Where on the screen a text is drawn."""
        self.canvas.scroll_into_view_if_needed()
        box = self.canvas.bounding_box()
        x, y = self.texts()[text]
        return box["x"] + x, box["y"] + y


def gantt(page):
    return Chart(page, ".gantt")


def convergence(page):
    return Chart(page, ".convergence")
