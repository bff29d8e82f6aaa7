"""Headless Chromium, and what the tests need to see into the dashboard's canvases."""

import contextlib
from urllib.parse import quote

from playwright.sync_api import sync_playwright

from tests.servers import wait_for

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


def new_page(browser, **device):
    # The viewer is far from the plant, so a time shown in the wrong zone is noticed.
    desktop = {"viewport": {"width": 1440, "height": 1000}, "timezone_id": "Asia/Tokyo"}
    context = browser.new_context(**desktop | device)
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
        wait_for(lambda: text in self.texts())
        self.canvas.scroll_into_view_if_needed()
        box = self.canvas.bounding_box()
        x, y = self.texts()[text]
        return box["x"] + x, box["y"] + y

    def color_at(self, x, y):
        """Red, green and blue at a place on the screen."""
        box = self.canvas.bounding_box()
        script = "(canvas, [x, y]) => [...canvas.getContext('2d').getImageData(x, y, 1, 1).data]"
        return tuple(self.canvas.evaluate(script, [x - box["x"], y - box["y"]])[:3])


def gantt(page):
    return Chart(page, ".gantt-window")


def convergence(page):
    return Chart(page, ".convergence")
