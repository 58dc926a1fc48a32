"""Takes page.png, the README's picture of the app. Run `python -m docs.images.page` in the root."""

import tempfile
from pathlib import Path

from bench.browser import LAPTOP, chromium, go_to, press, served

with (
    tempfile.TemporaryDirectory() as home,
    served(Path(home), "--example") as server,
    chromium() as browser,
):
    tab = browser.new_page(viewport=LAPTOP)
    tab.set_default_timeout(120_000)
    tab.goto(server.address)
    go_to(tab, "Programme")
    press(tab, "Make the plan")
    tab.get_by_role("button", name="Street", exact=True).click()
    tab.locator("[aria-sort]", has_text="Street").wait_for()
    tab.locator(".map[data-drawn]").wait_for()
    tab.mouse.move(0, 0)
    tab.screenshot(path=Path(__file__).with_suffix(".png"))
