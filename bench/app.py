"""How soon `pavedp app` answers, in a headless Chromium that draws without a graphics card."""

import json
import math
import statistics
import tempfile
import time
from pathlib import Path

import numpy as np
from playwright.sync_api import Browser, Page

from .browser import LAPTOP, chromium, go_to, press, served, settled
from .measure import duration, row, table

_PATIENCE_MS = 600_000
# Each ends two frames after the map's next drawing, by when that is on the screen.
_DRAWN = """() => new Promise(done => {
    const painted = () => requestAnimationFrame(() => requestAnimationFrame(() => done(since())));
    const marks = { subtree: true, attributeFilter: ["data-drawn"] };
    new MutationObserver(painted).observe(document, marks);
    %s
})"""
_SINCE_THE_CLICK = "const since = () => performance.now();"
_SINCE_THE_CHANGE = """const start = performance.now(), since = () => performance.now() - start;
    const field = document.getElementById("filters").elements[%r];
    field.value = %r;
    field.dispatchEvent(new Event("input", { bubbles: true }));"""


def run(quick: bool) -> None:
    sections = 1_000 if quick else 30_000
    table(
        "The app",
        f"At 1366 by 768 pixels, with the browser already open. The city has {sections:,} blocks "
        "of four points each. The town is the app's example, with the rules as drafted.",
        *("From", "Until", "Time"),
    )
    with tempfile.TemporaryDirectory() as home, chromium() as browser:
        _town(browser, Path(home, "town"))
        _city(browser, Path(home, "city"), sections)


def _tab(browser: Browser) -> Page:
    tab = browser.new_page(viewport=LAPTOP)
    tab.set_default_timeout(_PATIENCE_MS)
    return tab


def _town(browser: Browser, folder: Path) -> None:
    tab, started = _tab(browser), time.perf_counter()
    with served(folder, "--example") as server:
        tab.goto(server.address)
        settled(tab)
        row("The command", "the town's page and map", duration(time.perf_counter() - started))
        go_to(tab, "Programme")
        press(tab, "Make the plan")
        tab.locator(".work .link").first.click()
        tab.locator(".job").first.get_by_label("Year,").select_option(index=3)
        tab.get_by_role("button", name="Pin").first.click()
        tab.locator("#decisions").wait_for()
        started = time.perf_counter()
        press(tab, "Plan again")
        tab.locator("#difference").wait_for()
        row("Plan again, with a pin", "what it cost", duration(time.perf_counter() - started))


def _city(browser: Browser, folder: Path, sections: int) -> None:
    folder.mkdir()
    (folder / "city.geojson").write_text(json.dumps(_blocks(sections)))
    tab = _tab(browser)
    with served(folder) as server:
        tab.goto(server.address)
        press(tab, "Use city.geojson")
        go_to(tab, "Plan")
        press(tab, "Make the plan")
        tab.add_init_script(f"window.drawn = ({_DRAWN % _SINCE_THE_CLICK})()")
        go_to(tab, "Programme")
        row("Opening Programme", "the city's map", duration(tab.evaluate("window.drawn") / 1000))
        years = tab.locator("#year option").evaluate_all("all => all.map(each => each.value)")
        changes = {
            "A change of year": ("year", [*years[1:4], ""]),
            "A change of treatment": ("treatment", ["0", "1", ""]),
            "A street's name": ("text", ["Street 1", "Street 17", ""]),
            "Work or condition": ("show", ["condition", "", "condition"]),
        }
        for label, (name, values) in changes.items():
            times = [tab.evaluate(_DRAWN % (_SINCE_THE_CHANGE % (name, each))) for each in values]
            row(label, "its list and map (median)", duration(statistics.median(times) / 1000))


def _blocks(count: int) -> dict[str, object]:
    """A grid of crooked streets, with blocks of about 110 m."""
    draw, side = np.random.default_rng(0), math.ceil(math.sqrt(count / 2))
    features = []
    for block in range(count):
        (street, place), is_across = divmod(block // 2, side), block % 2
        line = np.column_stack([place + np.linspace(0, 1, 4), street + draw.normal(0, 0.05, 4)])
        properties = {
            "id": f"B{block}",
            "Street": f"{'Avenue' if is_across else 'Street'} {street}",
            "Length (m)": int(draw.integers(100, 125)),
            "Width (m)": int(draw.integers(6, 12)),
            "PCI": int(draw.integers(20, 100)),
        }
        coordinates = (1 + (line[:, ::-1] if is_across else line) / 1000).round(6).tolist()
        geometry = {"type": "LineString", "coordinates": coordinates}
        features.append({"type": "Feature", "properties": properties, "geometry": geometry})
    return {"type": "FeatureCollection", "features": features}
