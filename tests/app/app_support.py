"""Steps that the app's tests share."""

import csv
import json
import os
import subprocess
import tomllib
from pathlib import Path

from playwright.sync_api import expect

from bench.browser import command, settled

ROOT = Path(__file__).parents[2]
STREETS = ROOT / "examples/town/streets.xlsx"
PATIENCE_MS = 90_000  # for a busy machine: nothing here is timed


def requires_a_browser():
    return bool(os.environ.get("CI"))


def give(tab, path):
    with tab.expect_navigation():
        tab.get_by_label("Inventory file").set_input_files(path)
    settled(tab)


def enter(tab, label, text):
    field = tab.get_by_label(label, exact=True)
    field.fill(text)
    field.press("Tab")
    expect(tab.locator("#saved")).to_have_text("Saved")


def pick_row(tab, row=0):
    tab.locator(".work .link").nth(row).click()
    expect(tab.locator("#why")).to_contain_text("gets")


def settings(folder):
    return tomllib.loads((folder / "scenario.toml").read_text("utf-8"))


def jobs(rows):
    return {(row["section"], int(row["year"]), row["treatment"]) for row in rows}


def jobs_in(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return jobs(csv.DictReader(file))


def planned_by_the_command(folder, inventory):
    call = command("plan", folder / inventory, folder / "scenario.toml", "--json")
    return json.loads(subprocess.run(**call, capture_output=True, check=True).stdout)


def coloured_pixels(tab):
    """Count the map's pixels that are neither blank nor grey."""
    tab.locator(".map[data-drawn]").wait_for()
    return tab.locator("canvas").evaluate(
        """canvas => {
            const { width, height } = canvas;
            const { data } = canvas.getContext("2d").getImageData(0, 0, width, height);
            let count = 0;
            for (let at = 0; at < data.length; at += 4)
                count += data[at + 3] > 200 && Math.abs(data[at] - data[at + 2]) > 50;
            return count;
        }"""
    )
