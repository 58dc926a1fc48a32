"""From a dropped file to a downloaded workbook, in a browser and with no TOML typed.

With PAVEDP_PYTHON set, these drive the pavedp that is installed for that Python.
"""

import json
import shutil

import openpyxl
import pytest
from app_support import (
    ROOT,
    STREETS,
    coloured_pixels,
    enter,
    give,
    jobs,
    jobs_in,
    pick_row,
    planned_by_the_command,
    settings,
)
from playwright.sync_api import expect

from bench.browser import go_to, press


def to_the_workbook(tab, folder, inventory):
    """Change a price, plan, move a job, plan again and download. Return the pinned job."""
    original = (folder / inventory).read_bytes()
    go_to(tab, "Rules")
    enter(tab, "Unit cost, overlay", "31.5")
    enter(tab, "Years planned", "5")
    go_to(tab, "Plan")
    press(tab, "Make the plan")
    expect(tab.locator("#summary")).to_contain_text("Where does the money go?")
    assert "--" not in tab.locator("#summary").inner_text(), "the page has no options to give"

    go_to(tab, "Programme")
    tab.get_by_label("Treatment", exact=True).select_option(label="overlay")
    expect(tab.locator(".work tbody")).not_to_contain_text("seal")
    pick_row(tab)
    job = tab.locator(".job").filter(has=tab.get_by_role("button", name="Pin overlay")).first
    planned_year = int(job.get_by_label("Year,").input_value())
    year = planned_year + (1 if planned_year == settings(folder)["start_year"] else -1)
    job.get_by_label("Year,").select_option(str(year))
    job.get_by_role("button", name="Pin overlay").click()
    expect(tab.locator("#decisions")).to_contain_text(f"Pinned: overlay in {year}")
    press(tab, "Plan again")
    expect(tab.locator("#difference")).to_contain_text("Against the plan before, the mean")

    go_to(tab, "Hand over")
    with tab.expect_download() as download:
        tab.get_by_role("link", name="Download the workbook").click()
    book = openpyxl.load_workbook(shutil.copy(download.value.path(), folder.parent / "plan.xlsx"))

    (pin,) = jobs(settings(folder)["committed"])
    assert pin[1:] == (year, "overlay")
    assert any(set(pin) <= set(row) for row in book["Work programme"].values)
    assert any("31.5" in str(cell) for row in book["Assumptions"].values for cell in row)
    planned = jobs_in(folder / "results/schedule.csv")
    assert pin in planned and (pin[0], planned_year, "overlay") not in planned
    again = planned_by_the_command(folder, inventory)
    assert jobs(again["schedule"]) == planned
    assert again["objective"] == json.loads((folder / "results/plan.json").read_text())["objective"]
    assert (folder / inventory).read_bytes() == original
    return pin


def test_a_spreadsheet_becomes_an_adopted_programme(open_app, folder):
    tab, _ = open_app()
    give(tab, STREETS)
    expect(tab.locator("#totals li").first).to_contain_text("23")
    expect(tab.get_by_role("region", name="First rows")).to_contain_text("Section ID")
    to_the_workbook(tab, folder, STREETS.name)

    first_year = settings(folder)["start_year"]
    press(tab, "Adopt this programme")
    adopted = folder / settings(folder)["adopted_file"]
    assert jobs_in(adopted) == jobs_in(folder / "results/schedule.csv")
    press(tab, f"Move on to {first_year + 1}")
    assert settings(folder)["start_year"] == first_year + 1
    give(tab, STREETS)
    expect(tab.locator("#notice")).to_contain_text("with the rules that you have")
    assert [path.name for path in folder.glob("*.xlsx")] == [STREETS.name]


def test_boston_with_its_map(open_app, folder, data_dir):
    tab, _ = open_app()
    give(tab, data_dir / "inventories/boston.geojson")
    assert coloured_pixels(tab) > 500
    to_the_workbook(tab, folder, "boston.geojson")
    expect(tab.get_by_role("link", name="Download the map data")).to_be_visible()
    go_to(tab, "Programme")
    assert coloured_pixels(tab) > 100


@pytest.fixture
def history(tmp_path):
    """The county's surveys, under a header that does not say what they are."""
    rows = (ROOT / "examples/surveys/county.csv").read_text().splitlines()[1:351]
    path = tmp_path / "surveys.csv"
    path.write_text("\n".join(["id,year,Final_Sv,family,length_km", *rows]))
    return path


def test_a_history_with_a_question(open_app, folder, history):
    tab, _ = open_app()
    give(tab, history)
    expect(tab.locator("#surveys tbody tr")).not_to_have_count(0)
    go_to(tab, "Plan")
    expect(tab.locator(".problem")).to_contain_text("A question about your file is open")
    go_to(tab, "Roads")
    tab.locator(".question").get_by_role("radio", name="Final_Sv").first.check()
    press(tab, "Answer")
    expect(tab.locator(".question")).to_have_count(0)
    expect(tab.locator("#totals")).to_contain_text("Sections")

    go_to(tab, "Rules")
    drafted = settings(folder)["condition"]["curves"]
    press(tab, "Fit to my surveys")
    press(tab, "Use these curves")
    assert settings(folder)["condition"]["curves"] != drafted
    assert "uncertainty" in settings(folder)
    expect(tab.locator(".curve .made-up")).to_have_count(0)
    to_the_workbook(tab, folder, history.name)
