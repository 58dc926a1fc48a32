"""What has been released keeps working. Add to these lists; never change or shorten them."""

import inspect
from functools import reduce
from pathlib import Path

import pytest
from paper_files import paper

import pavedp_c as pv
import pavedp_c.charts
import pavedp_c.views
from pavedp_c._cli.program import pavedp

FORMATS = Path(__file__).parent / "formats"
SEARCH = "gap time_limit workers progress"

ARGUMENTS = {
    "read_scenario": "path",
    "read_network": "source scenario",
    "optimize": f"network scenario {SEARCH}",
    "reference.optimize": "network scenario",
    "evaluate": "network scenario schedule",
    "budget_curve": f"network scenario budgets {SEARCH}",
    "needs": f"network scenario {SEARCH}",
    "explain": "plan section",
    "choose": "group cost use limits gap time_limit",
    "baseline": "network scenario method",
    "sweep": "network scenarios executor gap time_limit workers",
    "write_outputs": "plan folder sections curve inputs workers",
    "ConditionTables": "untreated treated minimum good poor",
    "Progress": "stage fraction objective bound gap",
    "charts.spend": "plan ax",
    "charts.condition_shares": "plan ax",
    "charts.mean_condition": "plans ax",
    "charts.section_condition": "plan section ax",
    "charts.cost_against_budget": "curve scenario ax",
    "fit": "surveys scenario work_rise progress",
    "stress": "plan draws seed workers progress",
    "draft": "network answers sheet encoding decimal header_row",
    "study": f"network scenario raise_by {SEARCH}",
    "write_study": "study folder",
    "Call": "progress folder",
    "views.summary": "result",
    "views.section": "plan section",
    "views.stylesheet": "",
    "views.difference": "plan earlier",
    "views.length": "km scenario",
    "views.outline": "network scenario",
    "views.allowed": "result",
    "views.bands": "result",
    "views.scenario_text": "path",
    "views.Work": "result",
}
ADDED_KEYWORDS = {"needs": "confidence", "write_outputs": "only progress"}
SOLVING = "--json --quiet --out --gap --time-limit --workers"
FLAGS = {
    "demo": f"{SOLVING} --only",
    "init": "--json --quiet --out --sheet --encoding --decimal --header-row --set",
    "plan": f"{SOLVING} --section --curve --no-curve --only",
    "curve": f"{SOLVING} --budget",
    "evaluate": "--json --quiet --out",
    "needs": f"{SOLVING} --only --confidence",
    "explain": SOLVING,
    "compare": f"{SOLVING} --scheduler",
    "fit": "--json --quiet --out --work-rise",
    "stress": f"{SOLVING} --draws --seed",
    "study": f"{SOLVING} --raise",
    "app": "--example --port --no-browser",
}
COSTS = "repair_cost maintenance_cost user_cost salvage_cost"


@pytest.mark.parametrize("name", ARGUMENTS)
def test_arguments_keep_their_names_and_order(name):
    released = ARGUMENTS[name].split()
    function = reduce(getattr, name.split("."), pv)
    assert list(inspect.signature(function).parameters)[: len(released)] == released


@pytest.mark.parametrize("name", ADDED_KEYWORDS)
def test_keywords_keep_their_names(name):
    assert set(ADDED_KEYWORDS[name].split()) <= set(inspect.signature(getattr(pv, name)).parameters)


@pytest.mark.parametrize("name", FLAGS)
def test_commands_keep_their_flags(name):
    options = pavedp.commands[name].params
    flags = {flag for option in options for flag in option.opts + option.secondary_opts}
    assert set(FLAGS[name].split()) <= flags


def test_results_keep_their_keys():
    case = paper()
    plan = pv.optimize(*case)
    whole, reasons = plan.to_dict(), pv.explain(plan, "P-1").to_dict()
    shares = "share_good share_fair share_poor"
    for found, released in [
        (whole, "status objective bound gap sections costs schedule years limits"),
        (whole["costs"], "repair maintenance user salvage total"),
        (whole["schedule"][0], "section year treatment cost"),
        (whole["years"][0], f"year spend mean_condition sections_treated {shares} {COSTS}"),
        (whole["limits"][0], "limit year on sense value used binding shadow_price"),
        (pv.evaluate(*case, plan).to_dict(), "objective feasible violations costs years limits"),
        (plan.violations, "rule section year message"),
        (pv.budget_curve(*case), f"budget objective bound gap status spent_in_full spend {COSTS}"),
        (pv.needs(*case).to_dict(), "status budget bound gap plan"),
        (reasons, "section summary options"),
        (reasons["options"][0], "option work spend objective charge difference reason"),
    ]:
        assert set(released.split()) <= set(found)


@pytest.mark.filterwarnings("ignore::pavedp_c.InputWarning")
@pytest.mark.parametrize(
    ("saved", "objective"), [("1/curves", 81.43183060109288), ("1/aashto", 753772.8801041739)]
)
def test_saved_scenarios_and_schedules_mean_what_they_did(saved, objective):
    scenario = pv.read_scenario(FORMATS / f"{saved}.toml")
    network = (FORMATS / saved).with_name("network.csv")
    result = pv.evaluate(network, scenario, FORMATS / f"{saved}-schedule.csv")
    assert result.feasible
    assert result.objective == pytest.approx(objective, rel=1e-9)
    assert pv.optimize(network, scenario, gap=0).objective == pytest.approx(objective, rel=1e-9)


@pytest.mark.filterwarnings("ignore::pavedp_c.InputWarning")
@pytest.mark.parametrize(
    ("saved", "objective"), [("1/formulas", 168620.3042436022), ("1/surveys", 164.5 / 2.4)]
)
def test_saved_formulas_projects_and_surveys_mean_what_they_did(saved, objective):
    scenario = pv.read_scenario(FORMATS / f"{saved}.toml")
    network = (FORMATS / saved).with_name("streets.csv")
    result = pv.evaluate(network, scenario, FORMATS / f"{saved}-schedule.csv")
    assert result.feasible
    assert result.objective == pytest.approx(objective, rel=1e-9)
    assert pv.optimize(network, scenario, gap=0).objective == pytest.approx(objective, rel=1e-9)


@pytest.mark.filterwarnings("ignore::pavedp_c.InputWarning")
def test_saved_funds_and_adopted_programmes_mean_what_they_did():
    plan = pv.optimize(FORMATS / "1/streets.csv", pv.read_scenario(FORMATS / "1/round.toml"), gap=0)
    assert plan.objective == pytest.approx(625990.9047961306, rel=1e-9)
    assert plan.funding["amount"] == pytest.approx([6790.17703714, 20000, 14638.91816673])
    whole = plan.to_dict()
    assert [each["change"] for each in whole["changes"]] == ["kept", "kept"]
    for found, released in [
        (whole, "funding changes keeping_cost objective_measure"),
        (whole["funding"][0], "section year fund amount"),
        (whole["changes"][0], "section change adopted_year adopted_treatment year treatment"),
    ]:
        assert set(released.split()) <= set(found)


@pytest.mark.filterwarnings("ignore::pavedp_c.InputWarning")
def test_projects_stress_tests_and_fits_keep_their_keys():
    with_projects, uncertain = (
        pv.optimize(FORMATS / "1/streets.csv", pv.read_scenario(FORMATS / f"1/{name}.toml"))
        for name in ("formulas", "surveys")
    )
    plan, stress = with_projects.to_dict(), pv.stress(uncertain, draws=32).to_dict()
    surveys = FORMATS.parents[1] / "examples/surveys"
    fit = pv.fit(surveys / "county.csv", pv.read_scenario(surveys / "county.toml")).to_dict()
    band = "planned mean low median high"
    for found, released in [
        (plan["projects"][0], "project year route from to length_km treatment cost setup_cost"),
        (plan["schedule"][0], "project setup_cost"),
        (plan["years"][0], "rutted jobs"),
        (with_projects.variables, "rut"),
        (stress, "draws seed chance chances objective bands limits"),
        (stress["objective"], band),
        (stress["bands"][0], f"measure year {band}"),
        (stress["limits"][0], "limit year on sense value planned chance"),
        (fit, "curves uncertainty backtest families work rate_by_work_rise warnings"),
        (fit["uncertainty"], "network_spread section_spread survey_noise forecast_error"),
        (fit["backtest"], "held_out years_ahead surveys error_percent bias_percent share_in_band"),
        (fit["backtest"]["error_percent"], "fitted one_rate no_change scenario"),
    ]:
        assert set(released.split()) <= set(found)
