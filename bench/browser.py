"""A running `pavedp app` and a Chromium to drive it, for the benchmark, the tests and the docs."""

import os
import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from playwright.sync_api import Browser, Page, sync_playwright

LAPTOP, TABLET = {"width": 1366, "height": 768}, {"width": 768, "height": 1024}

# The first takes a third of the others' processor time.
_BROWSERS = ("chromium-headless-shell", "chromium", "google-chrome")


class Served(NamedTuple):
    address: str
    folder: Path
    process: subprocess.Popen[str]


def command(*arguments: object) -> dict[str, object]:
    """Return how to run pavedp: this checkout's, or that of the Python named by PAVEDP_PYTHON."""
    installed = os.environ.get("PAVEDP_PYTHON")
    python = [installed, "-I"] if installed else [sys.executable]
    return {"args": [*python, "-m", "pavedp_c", *map(str, arguments)], "text": True}


@contextmanager
def served(folder: Path, *options: str) -> Iterator[Served]:
    call = command("app", folder, "--no-browser", *options)
    with subprocess.Popen(**call, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        try:
            address = process.stdout.readline().strip()
            if not address:
                raise RuntimeError(process.stderr.read())
            yield Served(address, folder, process)
        finally:
            process.terminate()


@contextmanager
def chromium() -> Iterator[Browser]:
    """The system's browser if it has one, and otherwise Playwright's own."""
    installed = next(filter(None, map(shutil.which, _BROWSERS)), None)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=installed)
        yield browser
        browser.close()


def settled(tab: Page) -> None:
    """Wait until the page has loaded, and no work that it shows is under way."""
    busy = "[data-task], [data-at-once], [aria-busy=true]"
    tab.locator(f"body[data-ready]:not([data-leaving]):not(:has({busy}))").wait_for()


def press(tab: Page, name: str) -> None:
    """Press a button, and wait for all that follows from it."""
    tab.get_by_role("button", name=name, exact=True).click()
    settled(tab)


def go_to(tab: Page, step: str) -> None:
    with tab.expect_navigation():
        tab.get_by_role("navigation").get_by_role("link", name=step).click()
    settled(tab)
