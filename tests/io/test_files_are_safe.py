"""No output replaces an input or a user's own file, and a confined call stays in its folder."""

import shutil
import tomllib
from pathlib import Path

import openpyxl
import pytest
from reading_support import saved

import pavedp_c as pv
from pavedp_c._cli import main

pytestmark = pytest.mark.filterwarnings("ignore::pavedp_c.InputWarning")

SURVEYS = Path(__file__).parents[2] / "examples" / "surveys"
ROADS = "id,length,width,condition\na,1,7,50\n"
WORK = "section,year,treatment\na,1,overlay\n"
SCENARIO = """years = 2
condition = { model = "curves", curves.all = [[0, 100], [30, 0]] }
treatment = [{ name = "overlay", cost_per_m2 = 20, reset_to = 95 }]
"""


@pytest.fixture(autouse=True)
def mine(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    saved(tmp_path, ROADS)
    saved(tmp_path, SCENARIO, "s.toml")
    (tmp_path / "mine").mkdir()
    return tmp_path / "mine"


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def assert_not_written(plan, folder):
    before = contents(folder)
    with pytest.raises(pv.InputError, match="is an input"):
        pv.write_outputs(plan, folder)
    assert contents(folder) == before


def test_a_workbook_of_several_sheets_is_not_replaced(mine):
    book = openpyxl.Workbook()
    for line in ROADS.split():
        book.active.append(line.split(","))
    book.create_sheet("Notes")["A1"] = "my notes"
    book.save(mine / "plan.xlsx")
    assert_not_written(pv.optimize("mine/plan.xlsx", pv.read_scenario("s.toml")), mine)


def test_a_network_is_not_replaced_after_a_change_of_folder(mine, monkeypatch):
    saved(mine, ROADS, "years.csv")
    plan = pv.optimize("mine/years.csv", pv.read_scenario("s.toml"))
    monkeypatch.chdir(mine)
    assert_not_written(plan, Path())


def test_the_scenario_is_not_replaced(mine):
    scenario = pv.read_scenario(saved(mine, SCENARIO, "plan.json"))
    assert_not_written(pv.optimize("roads.csv", scenario), mine)


@pytest.mark.parametrize("key", ["committed_file", "adopted_file"])
def test_a_file_that_the_scenario_names_is_not_replaced(key, mine, capsys):
    saved(mine, WORK, "schedule.csv")
    scenario = pv.read_scenario(saved(Path(), f'{key} = "mine/schedule.csv"\n{SCENARIO}', "s.toml"))
    assert_not_written(pv.optimize("roads.csv", scenario.replace(years=3)), mine)
    assert main(["plan", "roads.csv", "s.toml", "--out", "mine"]) == 2
    assert "is an input" in capsys.readouterr().err
    assert contents(mine) == {"schedule.csv": WORK.encode()}


def test_a_study_does_not_replace_an_input(mine, capsys):
    saved(mine, ROADS, "study.xlsx")
    saved(Path(), f"budget.yearly = 1e6\n{SCENARIO}", "s.toml")
    assert main(["study", "mine/study.xlsx", "s.toml", "--out", "mine"]) == 2
    assert "is an input" in capsys.readouterr().err
    assert contents(mine) == {"study.xlsx": ROADS.encode()}


def fit(out, scenario=SURVEYS / "county.toml"):
    return main(["fit", str(SURVEYS / "county.csv"), str(scenario), "--out", out])


@pytest.mark.parametrize(
    ("out", "name"),
    [
        ("mine/my.toml", "my.toml"),
        ("mine/my.toml", "my.html"),
        ("mine", "fitted.toml"),
        ("mine", "fit.json"),
    ],
)
def test_a_fit_does_not_replace_an_unrelated_file(out, name, mine, capsys):
    saved(mine, "my own work", name)
    assert fit(out) == 2
    assert f"{name} exists" in capsys.readouterr().err
    assert contents(mine) == {name: b"my own work"}


def test_a_fit_replaces_its_own_files_until_they_are_edited(mine):
    assert fit("mine") == 0
    assert fit("mine") == 0
    text = (mine / "fitted.toml").read_text()
    saved(mine, edited := text.replace("cost_per_m2 = 25", "cost_per_m2 = 27"), "fitted.toml")
    assert fit("mine") == 2
    assert (mine / "fitted.toml").read_text() == edited != text


def test_a_fitted_scenario_reads_back_whatever_its_layout(mine):
    text = f'start_year = 2025\ncolumns.survey_year = "year"\n{SCENARIO}'
    assert fit("mine", saved(Path(), text, "s.toml")) == 0
    assert list(pv.read_scenario(mine / "fitted.toml").condition.curves) == ["asphalt", "concrete"]
    written = tomllib.loads((mine / "fitted.toml").read_text())
    assert written["treatment"] == tomllib.loads(text)["treatment"]


def link(path, target):
    try:
        path.symlink_to(Path(target).resolve())
    except OSError:
        pytest.skip("links cannot be made here")
    return path


@pytest.mark.parametrize("path", ["../work.csv", "../absent.csv", "{root}/work.csv", "link.csv"])
def test_a_confined_scenario_names_no_file_outside(path, mine):
    link(mine / "link.csv", saved(Path(), WORK, "work.csv"))
    path = path.format(root=mine.parent.as_posix())
    scenario = saved(mine, f'committed_file = "{path}"\n{SCENARIO}', "s.toml")
    with pv.Call(folder=mine), pytest.raises(pv.InputError, match="outside the folder"):
        pv.read_scenario(scenario)


def test_a_confined_call_reads_and_writes_only_inside(mine):
    scenario = pv.read_scenario("s.toml")
    shutil.copy("roads.csv", mine)
    saved(mine, b"\0\0\x27\x0a", "streets.shp")
    link(mine / "streets.dbf", "roads.csv")
    link(mine / "away", mine.parent)
    with pv.Call(folder="mine"):
        plan = pv.optimize("mine/roads.csv", scenario)
        assert pv.write_outputs(plan, "mine/out", only="years.csv")[0].exists()
        for call in (
            lambda: pv.read_network("roads.csv", scenario),
            lambda: pv.read_network("mine/streets.shp", scenario),
            lambda: pv.write_outputs(plan, "mine2"),
            lambda: pv.write_outputs(plan, "mine/away/out"),
        ):
            with pytest.raises(pv.InputError, match="outside the folder"):
                call()
    assert len(pv.read_network("roads.csv", scenario)) == 1
