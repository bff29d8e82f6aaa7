import pytest
from playwright.sync_api import expect

from tests.dashboard.browser import chromium, new_page
from tests.tools import require_tool

expect.set_options(timeout=60_000)


# Not for the session: while Playwright runs, it occupies the main thread's event loop.
@pytest.fixture(scope="module")
def browser():
    with chromium(require_tool("chromium")) as browser:
        yield browser


@pytest.fixture
def open_page(browser):
    """Fails its test on a script error, a breach of the content policy or a call to another host."""
    pages, faults = [], []

    def check_console(message):
        # The browser logs each refused call, and some tests are about refusals.
        if message.type == "error" and not message.text.startswith("Failed to load resource"):
            faults.append(message.text)

    def check_request(request):
        if not request.url.removeprefix("blob:").startswith("http://127.0.0.1:"):
            faults.append(request.url)

    def open_page(**device):
        pages.append(page := new_page(browser, **device))
        page.on("pageerror", lambda error: faults.append(error.stack))
        page.on("console", check_console)
        page.on("request", check_request)
        return page

    yield open_page
    for page in pages:
        page.context.close()
    assert not faults


@pytest.fixture
def page(open_page):
    return open_page()
