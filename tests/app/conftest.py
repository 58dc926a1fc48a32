import compileall
from contextlib import ExitStack

import pytest

pytest.importorskip("flask")
api = pytest.importorskip("playwright.sync_api")

from app_support import PATIENCE_MS, ROOT, requires_a_browser  # noqa: E402

from bench.browser import LAPTOP, chromium, served  # noqa: E402


@pytest.fixture(scope="session", autouse=True)
def compiled():
    """Every server and search is a new process, which might otherwise compile the package."""
    compileall.compile_dir(ROOT / "pavedp_c", quiet=1)


@pytest.fixture(scope="module")
def browser():
    with ExitStack() as stack:
        try:
            yield stack.enter_context(chromium())
        except api.Error:
            if requires_a_browser():
                raise
            pytest.skip("there is no browser")


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "town").mkdir()
    return tmp_path / "town"


@pytest.fixture
def open_app(browser, folder):
    """Starts the app and opens it. A script error, or a request to elsewhere, fails the test."""
    complaints = []

    def start(*options):
        server = stack.enter_context(served(folder, *options))
        origin = server.address.partition("?")[0]
        tab = stack.enter_context(browser.new_context(viewport=LAPTOP)).new_page()
        tab.set_default_timeout(PATIENCE_MS)
        tab.on("pageerror", lambda error: complaints.append(str(error)))
        tab.on("dialog", lambda dialog: complaints.append(dialog.message))
        tab.on("request", lambda it: it.url.startswith(origin) or complaints.append(it.url))
        tab.on("console", lambda it: "Policy" in it.text and complaints.append(it.text))
        tab.on("response", lambda it: it.status >= 500 and complaints.append(it.url))
        tab.goto(server.address)
        tab.locator("body[data-ready]").wait_for()
        return tab, server

    api.expect.set_options(timeout=PATIENCE_MS)
    with ExitStack() as stack:
        yield start
    assert complaints == []
