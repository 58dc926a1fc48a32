"""What each screen does in a browser, beyond the main way through."""

import csv
import os
import re
import signal
import sys
from pathlib import Path

import pytest
from app_support import STREETS, coloured_pixels, enter, give, pick_row, settings
from playwright.sync_api import expect

from bench.browser import TABLET, go_to, press, settled

HOSTILE = "<img src=x onerror=alert(1)>\"'</script>{{7*7}}&amp;"


def test_rules_are_checked_as_typed_and_saved_with_the_users_comments(open_app, folder):
    tab, _ = open_app("--example")
    file = folder / "scenario.toml"
    go_to(tab, "Rules")
    before, count = file.read_text(), tab.get_by_label("Sections allowed today, reconstruction")
    rule = tab.get_by_label("Only when, reconstruction")
    rule.fill("conditon < 70")
    expect(tab.locator("#treatments .error")).to_contain_text('Did you mean "condition"?')
    expect(rule).to_have_attribute("aria-invalid", "true")
    rule.fill("width > 100")
    expect(count).to_have_text(re.compile("^0 of"))
    assert file.read_text() == before, "a field is saved only when it is left"

    # The first is refused alone, and accepted with the second.
    enter(tab, "Only when, reconstruction", "width > 6")
    tab.get_by_label("Lowest condition, seal").fill("90")
    tab.keyboard.press("Tab")
    expect(tab.locator("#saved")).to_have_text("Not saved")
    expect(tab.locator("#treatments .error")).to_contain_text("above the highest condition")
    enter(tab, "Highest condition, seal", "95")
    expect(tab.locator(".error")).to_have_count(0)
    assert settings(folder)["treatment"][0]["min_condition"] == 90

    point = tab.locator(".curve circle").nth(2)
    point.hover()
    box = point.bounding_box()
    tab.mouse.down()
    tab.mouse.move(box["x"] + box["width"] / 2 + 22, box["y"] + box["height"] / 2 + 8)
    tab.mouse.up()
    expect(tab.locator("#saved")).to_have_text("Saved")
    age, condition = settings(folder)["condition"]["curves"]["asphalt"][2]
    assert 10 < age < 15 and 62 < condition < 78
    press(tab, "Undo")
    assert settings(folder)["condition"]["curves"]["asphalt"][2] == [10, 78]

    # Another program's change shows by itself, and is never written over.
    file.write_text("# Agreed in March\n" + file.read_text().replace("years = 20", "years = 12"))
    expect(tab.locator("#notice")).to_contain_text("Another program changed")
    expect(tab.get_by_label("Years planned")).to_have_value("12")
    settled(tab)
    tab.get_by_label("Yearly budget").fill("1,000")
    file.write_text(file.read_text().replace("years = 12", "years = 11"))
    tab.keyboard.press("Tab")
    expect(tab.locator("#alarm")).to_contain_text(re.compile("another program", re.I))
    assert settings(folder)["budget"]["yearly"] != 1000
    press(tab, "Reload")

    press(tab, "Add a fund")
    enter(tab, "Pays at most, new fund", "80")
    tab.get_by_role("group", name="Pays for").get_by_label("overlay").check()
    enter(tab, "Name, overlay", "mill and fill")
    expect(tab.get_by_role("group", name="Pays for").get_by_label("mill and")).to_be_checked()
    assert settings(folder)["fund"][0]["share"] == 0.8
    assert settings(folder)["fund"][0]["treatments"] == ["mill and fill"]

    tab.get_by_label("Yearly budget").fill("123,456")
    tab.goto("about:blank")
    tab.go_back()
    expect(tab.get_by_label("Yearly budget")).to_have_value("123,456")
    expect(tab.locator("#text")).to_have_value(re.compile("123_456"))
    assert file.read_text().startswith("# Agreed in March\n")
    assert settings(folder)["years"] == 11


def test_the_programme_and_its_map_on_a_tablet(open_app, folder):
    tab, _ = open_app("--example")
    tab.set_viewport_size(TABLET)
    go_to(tab, "Rules")
    enter(tab, "Years planned", "5")
    go_to(tab, "Programme")
    press(tab, "Make the plan")
    rows, year = tab.locator(".work tbody tr"), settings(folder)["start_year"]
    in_all_years = coloured_pixels(tab)
    tab.get_by_role("button", name="Later").click()
    expect(tab.locator("figcaption b")).to_have_text(f"Work in {year}")
    assert {row.split()[0] for row in rows.all_inner_texts()} == {str(year)}
    assert 0 < coloured_pixels(tab) < in_all_years
    for order in ("ascending", "descending"):
        tab.get_by_role("button", name="Cost").click()
        expect(tab.locator(f"[aria-sort={order}]")).to_contain_text("Cost")
    costs = [int(row.split()[-1].replace(",", "")) for row in rows.all_inner_texts()]
    assert costs == sorted(costs, reverse=True) and len(set(costs)) > 1
    tab.get_by_label("Street or section").fill("QUAY street")
    expect(rows.filter(has_not_text="Quay Street")).to_have_count(0)
    expect(rows.last).to_contain_text("No work")
    tab.get_by_label("Street or section").fill("")
    expect(rows.last).not_to_contain_text("No work")

    # Streets cross the middle of the town, so a short row of clicks must meet one.
    box = tab.locator("canvas").bounding_box()
    for step in range(3):
        tab.mouse.click(box["x"] + box["width"] / 2 + 12 * step, box["y"] + box["height"] / 2)
    expect(tab.locator("#why")).to_contain_text("gets")
    tab.keyboard.press("Escape")
    pick_row(tab)
    tab.get_by_role("button", name="Never").first.click()
    expect(tab.locator("#decisions")).to_contain_text("in any year")
    (bar,) = settings(folder)["barred"]
    press(tab, "Plan again")
    expect(tab.locator("#why")).to_contain_text(f"{bar['section']}")
    expect(tab.get_by_role("button", name=f"Pin {bar['treatment']}")).to_have_count(0)

    for step in ("Roads", "Rules", "Plan", "Programme", "Compare"):
        go_to(tab, step)
        assert tab.evaluate("document.documentElement.scrollWidth") <= TABLET["width"], step
        unlabelled = tab.evaluate(
            """[...document.querySelectorAll("input:not([type=hidden]), select, textarea, button")]
                .filter(it => !it.ariaLabel && !it.labels.length)
                .filter(it => !it.matches("button:not(:empty)"))
                .map(it => it.outerHTML)"""
        )
        assert unlabelled == [], step


def test_hostile_text_stays_text_through_to_the_comparisons(open_app, folder, tmp_path):
    path = tmp_path / "<b>roads&.csv" if os.name == "posix" else tmp_path / "roads&.csv"
    with path.open("w", newline="", encoding="utf-8") as file:
        header = ["id", "Street", "Length (m)", "Width (m)", "PCI", HOSTILE]
        body = [[f"{n}{HOSTILE}", f"{HOSTILE}{n % 2}", 200 + n, 7, 45 + 4 * n, n] for n in range(9)]
        csv.writer(file).writerows([header, *body])
    tab, _ = open_app()
    give(tab, path)

    def is_shown_as_text(where):
        expect(tab.locator(where)).to_contain_text(HOSTILE)
        assert tab.locator("main img, main script").count() == 0

    is_shown_as_text(".raw")
    go_to(tab, "Rules")
    enter(tab, "Years planned", "5")
    enter(tab, "Currency", HOSTILE)
    enter(tab, "Name, overlay", HOSTILE)
    tab.get_by_label("Only when, seal").fill(HOSTILE)
    is_shown_as_text(".error")
    tab.get_by_label("Only when, seal").fill("")
    go_to(tab, "Plan")
    press(tab, "Make the plan")
    is_shown_as_text("#summary")
    go_to(tab, "Programme")
    is_shown_as_text(".work")
    expect(tab.get_by_role("img", name="Strip chart by route")).to_be_visible()
    assert coloured_pixels(tab) > 50
    pick_row(tab)
    is_shown_as_text("#why")
    tab.get_by_role("button", name="Pin").first.click()
    expect(tab.locator("#decisions")).to_contain_text("Pinned")
    assert settings(folder)["committed"][0]["section"][1:] == HOSTILE
    go_to(tab, "Rules")
    is_shown_as_text(".rows")

    go_to(tab, "Compare")
    tab.get_by_label("Name of the copy").fill("../more money")
    tab.get_by_label("Its yearly budget").fill("900,000")
    press(tab, "Make a copy")
    assert "yearly = 900_000" in (folder / "_more money.toml").read_text()
    press(tab, "Plan them side by side")
    expect(tab.locator("#side-by-side tbody tr")).to_have_count(2)
    press(tab, "Run the study")
    expect(tab.frame_locator("iframe").locator("body")).to_contain_text("backlog")
    assert tab.frame_locator("iframe").locator("img, script").count() == 0


def searches_of(server):
    """The ids of the server's children that do its work."""
    lists = Path(f"/proc/{server.process.pid}/task").glob("*/children")
    children = [int(child) for each in lists for child in each.read_text().split()]
    return [pid for pid in children if b"spawn_main" in Path(f"/proc/{pid}/cmdline").read_bytes()]


@pytest.mark.skipif(sys.platform != "linux", reason="the search's process is found in /proc")
def test_a_search_can_be_stopped_or_killed_and_survives_a_reload(open_app, folder):
    tab, server = open_app("--example")
    go_to(tab, "Rules")
    enter(tab, "Years planned", "40")
    saved = (folder / "scenario.toml").read_text()
    go_to(tab, "Plan")

    def start():
        tab.get_by_role("button", name="Make the plan").click()
        tab.locator("[data-task]").wait_for()
        (search,) = searches_of(server)
        return search

    os.kill(start(), signal.SIGKILL)
    expect(tab.locator(".problem")).to_contain_text("ended without a result")
    assert (folder / "scenario.toml").read_text() == saved
    settled(tab)

    search = start()
    expect(tab.locator("[data-gap]")).to_contain_text("of the best possible")
    os.kill(search, signal.SIGSTOP)  # so that it cannot finish while the test looks on
    try:
        tab.goto(server.address)
        expect(tab.locator("[data-gap]")).to_contain_text("of the best possible")
        tab.get_by_role("button", name="Stop and keep the best plan").click()
        expect(tab.locator("[data-stage]")).to_contain_text("Stopping")
    finally:
        os.kill(search, signal.SIGCONT)
    expect(tab.locator("#summary")).to_contain_text("interrupted")
    go_to(tab, "Programme")
    expect(tab.locator("#total")).to_contain_text("treatments")


def test_a_bad_file_a_wrong_choice_and_too_small_a_budget_can_each_be_mended(
    open_app, folder, tmp_path
):
    tab, _ = open_app()
    (tmp_path / "scan.csv").write_bytes(b"%PDF-1.7")
    tab.get_by_label("Inventory file").set_input_files(tmp_path / "scan.csv")
    expect(tab.locator(".problem")).to_contain_text("scan.csv is a PDF")
    settled(tab)
    dropped = tab.evaluate_handle(
        """bytes => {
            const files = new DataTransfer();
            files.items.add(new File([new Uint8Array(bytes)], "streets.xlsx"));
            return files;
        }""",
        list(STREETS.read_bytes()),
    )
    with tab.expect_navigation():
        tab.dispatch_event("#drop", "drop", {"dataTransfer": dropped})
    expect(tab.locator("#totals")).to_contain_text("6.52 km")
    go_to(tab, "Rules")
    enter(tab, "Unit cost, seal", "7")
    drafted = settings(folder)["budget"]["yearly"]
    go_to(tab, "Roads")
    tab.get_by_label("Its unit", exact=True).select_option("km")
    expect(tab.locator("#totals")).to_contain_text("6,520 km")
    assert settings(folder)["treatment"][0]["cost_per_m2"] == 7
    assert settings(folder)["budget"]["yearly"] > 100 * drafted
    settled(tab)
    press(tab, "Undo")
    assert settings(folder)["budget"]["yearly"] == drafted

    go_to(tab, "Rules")
    enter(tab, "Years planned", "5")
    enter(tab, "Yearly budget", "1,000")
    press(tab, "Add a target for mean condition")
    go_to(tab, "Plan")
    press(tab, "Make the plan")
    expect(tab.locator(".problem")).to_contain_text("hold condition")
    press(tab, "Find a budget that is enough")
    press(tab, "Plan with this budget")
    expect(tab.locator("#summary")).to_contain_text("hold condition")
    assert settings(folder)["budget"]["yearly"] > 1000
