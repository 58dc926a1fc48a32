"""The five scenarios against enumeration, and what is written about them."""

import itertools
import json
import pickle
import re

import numpy as np
import openpyxl
import pytest

import pavedp_c as pv
from pavedp_c._cli import main

NAMES = ["do nothing", "current budget", "hold condition", "raise condition", "unconstrained"]
CONDITIONS, LENGTHS, YEARS, DROP = [88, 61, 52, 40], [0.5, 0.2, 0.3, 0.1], 3, 4
NETWORK = {"id": list("abcd"), "length": LENGTHS, "width": [5] * 4, "condition": CONDITIONS}
SETTINGS = """
name = "<b>Elm</b>"
years = 3
start_year = 2030
currency = "USD"
objective = "condition"
budget = { yearly = 10_000 }
condition = { model = "curves", curves = { road = [[0, 100], [25, 0]] } }
treatment = [{ name = "overlay", cost_per_m2 = 20, reset_to = 84, min_interval = 3 }]
"""
TODAY = np.average(CONDITIONS, weights=LENGTHS)


def every_plan():
    """Yield each plan's mean condition and spend by year. A section has one overlay at most."""
    years = np.arange(YEARS)
    for chosen in itertools.product(range(YEARS + 1), repeat=len(LENGTHS)):
        when = np.array(chosen)[:, None]
        untreated = np.array(CONDITIONS)[:, None] - DROP * years
        condition = np.where(years >= when, 80 - DROP * (years - when), untreated)
        yield np.average(condition, 0, LENGTHS), 1e5 * np.array(LENGTHS) @ (when == years)


def least_budget(floor):
    return min(
        spend.max() for mean, spend in every_plan() if (mean >= np.array(floor) - 1e-9).all()
    )


def best_mean(budget):
    return max(mean.mean() for mean, spend in every_plan() if spend.max() <= budget + 1e-6)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("study")
    (folder / "town.toml").write_text(SETTINGS)
    rows = [NETWORK, *zip(*NETWORK.values(), strict=True)]
    (folder / "town.csv").write_text("\n".join(",".join(map(str, row)) for row in rows))
    return folder


@pytest.fixture(scope="module")
def scenario(folder):
    return pv.read_scenario(folder / "town.toml")


@pytest.fixture(scope="module")
def found(scenario):
    return pv.study(NETWORK, scenario)


def test_the_five_scenarios_match_enumeration(found):
    nothing, current, hold, rise, free = found.scenarios
    assert [each.scenario for each in found.scenarios] == NAMES
    assert (found.today, found.target) == pytest.approx((TODAY, TODAY + 5))
    assert (nothing.budget, current.budget, free.budget) == (0, 10_000, None)
    assert hold.budget == pytest.approx(least_budget([TODAY] * 3))
    assert rise.budget == pytest.approx(least_budget([TODAY, TODAY, TODAY + 5]))
    assert hold.budget < rise.budget
    for each, budget in ((nothing, 0), (current, 10_000), (free, np.inf)):
        assert each.years["mean_condition"].mean() == pytest.approx(best_mean(budget))
    assert [each.status for each in found.scenarios] == ["evaluated", *["optimal"] * 4]
    assert nothing.years["backlog"].tolist() == pytest.approx([60_000] * 3)
    assert pickle.loads(pickle.dumps(found)).to_dict() == found.to_dict()


def test_a_scenario_that_cannot_be_met_says_why_and_the_others_run(scenario, tmp_path):
    floor = {"name": "hold condition", "on": "share_below", "below": 50, "max": 0}
    found = pv.study(NETWORK, scenario.replace(limit=[floor]), raise_by=25)
    rows = found.to_dict()["scenarios"]
    statuses = ["evaluated", "infeasible", "optimal", "infeasible", "optimal"]
    assert [row["status"] for row in rows] == statuses
    assert [len(row["years"]) for row in rows] == [3, 0, 3, 0, 3]
    assert rows[1]["budget"] == 10_000 and "yearly budget" in rows[1]["message"]
    assert rows[3]["budget"] is None and "raise condition" in rows[3]["message"]
    page = pv.write_study(found, tmp_path)[0].read_text("utf-8")
    assert page.count("No plan can meet its targets.") == 2 and "Ease" in page


def test_doing_nothing_spends_nothing_even_on_committed_work(scenario):
    job = {"section": "d", "year": 2031, "treatment": "overlay"}
    found = pv.study(NETWORK, scenario.replace(committed=[job], budget={"total": 30_000}))
    assert [each.years["spend"][1] > 0 for each in found.scenarios] == [False, *[True] * 4]
    assert found.scenarios[1].budget is None


def test_ctrl_c_keeps_the_scenarios_that_are_done(scenario):
    def interrupt(progress):
        if progress.stage.startswith("raise condition"):
            raise KeyboardInterrupt

    found = pv.study(NETWORK, scenario, progress=interrupt)
    assert found.scenarios[1].status == "optimal"
    assert found.scenarios[2].status == "no_plan" and "interrupted" in found.scenarios[2].message


@pytest.mark.parametrize("points", [-1, "5", float("nan")])
def test_a_rise_must_be_points(scenario, points):
    with pytest.raises(pv.InputError, match="raise_by"):
        pv.study(NETWORK, scenario, raise_by=points)


def test_the_command_prints_and_writes_the_same_figures(folder, found, capsys, monkeypatch):
    monkeypatch.chdir(folder)
    assert main(["study", "town.csv", "town.toml", "--json", "--out", "out"]) == 0
    printed = json.loads(capsys.readouterr().out, parse_constant=pytest.fail)
    assert printed == found.to_dict() == json.loads((folder / "out/study.json").read_text())
    assert list(printed["scenarios"][1]["years"][0]) == [*found.scenarios[1].plan.years, "backlog"]

    hold = found.scenarios[2]
    sentence = f"It takes {hold.budget:,.0f} USD a year to keep the mean at {TODAY:.1f} or more"
    page = (folder / "out/study.html").read_text("utf-8")
    assert sentence in page.partition("</section>")[0] and "<b>Elm" not in page
    book = openpyxl.load_workbook(folder / "out/study.xlsx")
    assert [name.lower() for name in book.sheetnames] == ["summary", *NAMES, "assumptions"]
    row = next(row for row in book["Summary"].values if row[0] == "Hold condition")
    last = [hold.years[key][-1] for key in ("mean_condition", "share_poor", "backlog")]
    assert row[1:] == pytest.approx((hold.budget, hold.years["spend"].sum(), *last))

    assert main(["study", "town.csv", "town.toml"]) == 0
    assert sentence in re.sub(r"\s+", " ", capsys.readouterr().out)
