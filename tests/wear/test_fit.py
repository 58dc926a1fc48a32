"""`fit` recovers known wear, tests itself honestly, and says what is wrong with surveys."""

import json
import tomllib
import warnings
from pathlib import Path

import numpy as np
import pytest

import pavedp_c as pv
from bench.synthetic_surveys import TRUE_CURVES, surveys
from pavedp_c._cli import main

EXAMPLE = Path(__file__).parents[2] / "examples" / "surveys"
YEARS = range(2010, 2020)
ASPHALT = {"asphalt": TRUE_CURVES["asphalt"]}


def scenario(curves=None, **columns):
    return pv.Scenario(
        years=5,
        start_year=2020,
        condition={"model": "curves", "curves": curves or {"road": [[0, 100], [15, 0]]}},
        columns={"survey_year": "year", **columns},
        treatment=[{"name": "overlay", "cost_per_m2": 20, "reset_to": 95}],
    )


def fit(table, settings=None, **options):
    with warnings.catch_warnings(record=True) as issued:
        warnings.simplefilter("always")
        fitted = pv.fit(table, settings or scenario(), **options)
    assert [str(each.message) for each in issued] == list(fitted.warnings)
    return fitted


def warns(fitted, words):
    return any(words in note for note in fitted.warnings)


def years_between(points, high, low):
    ages, conditions = np.array(points, float).T
    return np.ptp(np.interp([-high, -low], -conditions, ages))


def rows(table, kept):
    return {name: column[kept] for name, column in table.items()}


def test_known_curves_are_recovered_through_noise_and_unrecorded_work():
    fitted = fit(surveys(2000, YEARS, noise=3, spread=0.3))
    for family, truth in TRUE_CURVES.items():
        for stretch in ((90, 70), (70, 40)):
            found = years_between(fitted.curves[family], *stretch)
            assert found == pytest.approx(years_between(truth, *stretch), rel=0.15)
        assert fitted.families[family]["assumed"][-1][1] == 0  # no road was left to fail
    assert fitted.uncertainty["survey_noise"] == pytest.approx(3, rel=0.15)
    assert fitted.uncertainty["section_spread"] == pytest.approx(0.3, abs=0.08)
    assert fitted.uncertainty["network_spread"] < 0.1
    assert 0.75 < fitted.backtest["share_in_band"] < 0.85
    assert fitted.work[0]["before"] < 35 and fitted.work[0]["after"] > 95
    rates = [each["rate"] for each in fitted.rate_by_work_rise]
    assert rates[0] > 1.2 * rates[2]  # counting every rise as work inflates the rate
    assert fitted.warnings == ()


def test_the_backtest_does_not_see_the_years_that_it_tests():
    table = surveys(200, YEARS, {"road": [[0, 100], [100, 0]]}, noise=0, spread=0, repair_below=40)
    table = rows(table, np.tile(table["condition"][:200] > 55, len(YEARS)))
    table["condition"] = table["condition"] - 2 * (table["year"] - 2014).clip(0)
    tested = fit(table).backtest
    assert (tested["held_out"], tested["years_ahead"]) == ("years", 5)
    assert [each["fitted_to"] for each in tested["rounds"]] == [2014]
    assert tested["bias_percent"]["fitted"] == pytest.approx(10, abs=0.1)
    assert tested["bias_percent"]["no_change"] == pytest.approx(15)
    assert tested["rounds"][0]["mean_surveyed"] < tested["rounds"][0]["mean_low"]


def test_recorded_work_counts_even_without_a_rise():
    table = surveys(100, YEARS, {"road": [[0, 100], [50, 0]]}, noise=0, spread=0, repair_below=40)
    table = rows(table, np.tile(table["condition"][:100] > 60, len(YEARS)))
    table["condition"] = table["condition"] + 6 * (table["year"] >= 2015)
    table["sealed"] = np.where(table["year"] >= 2015, 2015, 2000)
    on_record = fit(table, scenario(last_work_year="sealed"))
    assert on_record.families["road"]["rate"] == pytest.approx(2)
    assert on_record.work[0]["on_record"] == on_record.work[0]["jobs"]
    assert fit(table).families["road"]["rate"] < 1.5
    assert fit(table, work_rise=0.03).families["road"]["rate"] == pytest.approx(2)


def test_without_a_family_the_scenarios_curve_is_refitted_on_its_scale():
    table = surveys(200, YEARS[:4], ASPHALT)
    del table["family"]
    hundred = fit(table)
    table["condition"] = table["condition"] / 20
    five = fit(table, scenario({"road": [[0, 5], [15, 0]]}))
    assert np.array(five.curves["road"]) * [1, 20] == pytest.approx(
        np.array(hundred.curves["road"]), rel=0.01
    )
    assert five.uncertainty["forecast_error"] * 20 == pytest.approx(
        hundred.uncertainty["forecast_error"], rel=0.01
    )
    with pytest.raises(pv.InputError, match="surveys' scale"):
        fit(table)


def test_a_coarse_scale_is_told_that_one_grade_counts_as_work():
    table = surveys(100, YEARS[:3], ASPHALT)
    table["condition"] = np.ceil(table["condition"] / 20).clip(1, 5)
    assert warns(fit(table, scenario({"road": [[0, 5], [20, 1]]})), "--work-rise 0.25")


def test_two_surveys_are_tested_by_section_and_called_weak():
    fitted = fit(surveys(300, [2010, 2017], ASPHALT))
    assert (fitted.backtest["held_out"], fitted.backtest["years_ahead"]) == ("sections", 7)
    assert warns(fitted, "flatters") and warns(fitted, "is assumed")


def test_one_survey_with_ages_gives_a_curve_and_a_warning():
    age = np.arange(400) % 25
    condition = np.interp(age, *np.array(TRUE_CURVES["asphalt"]).T)
    table = {"id": np.arange(400), "age": age, "condition": condition}
    fitted = fit(table, scenario(survey_year=None))
    assert years_between(fitted.curves["road"], 90, 40) == pytest.approx(15.5, rel=0.1)
    assert warns(fitted, "weak evidence")
    assert "forecast_error" not in fitted.uncertainty


def test_faulty_surveys_get_their_warnings():
    table = surveys(200, YEARS, ASPHALT, noise=1)
    year, condition = table["year"], table["condition"]
    condition[year == 2013] = condition[year == 2012]
    condition[year >= 2017] = (condition[year >= 2017] + 18).clip(0, 100)
    table["family"] = np.where(np.tile(np.arange(200) < 5, len(YEARS)), "brick", "asphalt")
    fitted = fit(table, scenario(ASPHALT))
    assert warns(fitted, "2013 survey is a copy of 2012")
    assert warns(fitted, "2017 survey looks shifted")
    assert warns(fitted, '"brick": fewer than 30')
    assert fitted.families["brick"]["assumed"] == [[100, 0]]


def test_it_says_when_it_loses_and_when_a_curve_is_absurd():
    table = surveys(100, YEARS, ASPHALT, noise=1)
    now, held = table["year"] > 2014, table["condition"][table["year"] == 2014]
    table["condition"][now] = np.tile(held, 5) + np.random.default_rng(0).normal(0, 1, 500)
    table["condition"] = table["condition"].clip(0, 100)
    assert warns(fit(table), "no change")
    slow = surveys(100, YEARS, {"road": [[0, 100], [400, 0]]}, noise=0.5)
    assert warns(fit(slow), "absurdly slow")


@pytest.mark.parametrize(
    "table",
    [surveys(20, YEARS), surveys(200, [2015]), surveys(200, [2015]) | {"age": np.full(200, 4)}],
    ids=["few sections", "one survey", "one age"],
)
def test_too_little_data_is_an_error(table):
    with pytest.raises(pv.InputError, match="too little data"):
        fit(table)


def test_the_command_writes_a_scenario_that_keeps_its_comments_and_plans(tmp_path, capsys):
    text = (EXAMPLE / "county.toml").read_text()
    text = text.replace("[25, 0]]  # PLACEHOLDER", "[25, 0]]  # from the 1998 manual")
    (tmp_path / "county.toml").write_text(f'committed_file = "work.csv"\n{text}')
    (tmp_path / "work.csv").write_text("section,year,treatment\nR001,2026,overlay\n")
    out = tmp_path / "out"
    files = [str(EXAMPLE / "county.csv"), str(tmp_path / "county.toml")]
    assert main(["fit", *files, "--json", "--out", str(out)]) == 0
    printed = json.loads(capsys.readouterr().out)
    copy = (out / "fitted.toml").read_text()
    assert tomllib.loads(copy)["condition"]["curves"] == printed["curves"]
    assert tomllib.loads(copy)["uncertainty"] == printed["uncertainty"]
    assert "# A made-up county" in copy and "1998 manual" in copy and "PLACEHOLDER" not in copy
    assert len(pv.read_scenario(out / "fitted.toml").committed) == 1
    assert "concrete: the curve" in (out / "fit.html").read_text("utf-8")

    assert main(["fit", files[0], str(out / "fitted.toml"), "--out", str(out / "again.toml")]) == 0
    assert (out / "again.toml").read_text() == copy
    assert main(["fit", *files, "--out", files[1]]) == 2  # an input is never replaced


@pytest.mark.parametrize(
    "layout",
    [
        'condition = { model = "curves", curves = { road = [[0, 100], [15, 0]] } }',
        'condition.model = "curves"\ncondition.curves.road = [[0, 100], [15, 0]]',
        "[condition.curves]\nroad = [\n  [0, 100],\n  [15, 0],\n]\n[budget]\nyearly = 1\n"
        '[condition]\nmodel = "curves"\n[uncertainty]\nsurvey_noise = 9',
    ],
    ids=["inline", "dotted", "out of order"],
)
def test_families_replace_a_lone_curve_in_any_layout(layout, tmp_path):
    (tmp_path / "s.toml").write_text(
        f'years = 5\nstart_year = 2025\ncolumns.survey_year = "year"\n{layout}\n'
        '[[treatment]]\nname = "seal"\ncost_per_m2 = 4\nreset_to = 90\nfamilies = ["road"]\n'
    )
    arguments = [str(EXAMPLE / "county.csv"), str(tmp_path / "s.toml"), "--out", str(tmp_path)]
    assert main(["fit", *arguments]) == 0
    fitted = pv.read_scenario(tmp_path / "fitted.toml")
    assert list(fitted.condition.curves) == ["asphalt", "concrete"]
    assert fitted.treatment[0].families is None
    assert fitted.uncertainty.survey_noise < 4


def test_a_history_with_no_id_is_told_to_name_one():
    table = surveys(100, YEARS)
    table["piece"] = table.pop("id")
    with pytest.raises(pv.InputError, match="The rows have no id") as refusal:
        fit(table)
    assert "survey_year" not in str(refusal.value)
