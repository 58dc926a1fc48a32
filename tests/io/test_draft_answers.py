"""A draft's decisions, and the three ways to answer them."""

import io
import json
import sys
import tomllib
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from reading_support import read, saved

import pavedp_c as pv
from pavedp_c._cli import main
from pavedp_c._io.starter import dates

UNTIDY = Path(__file__).parent / "untidy"
ROADS = {
    "Ref": ["a", "a", "b"],
    "Street": ["Oak St", "Oak St", "Elm St"],
    "Length m": [100, 300, 200],
    "A": [0, 1, 0],
    "B": [1, 4, 2],
    "PCI": [80, 40, 60],
    "Note": [2, 4, 3],
    "Owner": ["City", "City", "County"],
}


@pytest.fixture(autouse=True)
def in_2026(monkeypatch):
    monkeypatch.setattr(dates, "this_year", lambda: 2026)


def choices(draft):
    return {decision.name: decision.candidates[0].answer for decision in draft.decisions}


def scenario_of(draft):
    return pv.Scenario(**tomllib.loads(draft.text))


def test_a_surface_is_known_by_its_values():
    path = UNTIDY / "surface-under-type.csv"
    network = read(path, scenario_of(pv.draft(path)))
    families = [network._family_names[code] for code in network._family]
    assert (families.count("concrete"), families.count("asphalt")) == (20, 10)


def test_a_table_of_items_and_values(tmp_path):
    rows = pd.read_csv(UNTIDY / "item-and-value.csv", sep="|")
    psi = 5 * np.exp(-0.26 * rows["ValueNumeric"] / 63.36)
    both = pd.concat([rows, rows.assign(DataItem="AADT", ValueNumeric=9000)])
    for source in (UNTIDY / "item-and-value.csv", saved(tmp_path, both.to_csv(index=False))):
        scenario = scenario_of(pv.draft(source))
        network = read(source, scenario)
        assert network.condition == pytest.approx(psi.to_numpy())
        assert network.length.sum() == pytest.approx(4 * 1.609344)
        assert scenario.condition.curves["asphalt"][0][1] == 5
    assert len(pv.optimize(network, scenario.replace(years=5), gap=0.1).schedule["section"]) > 0


def test_an_unnamed_index_is_offered_first():
    (question,) = pv.draft(UNTIDY / "unnamed-index.csv").questions
    assert [each.answer for each in question.candidates] == ["Final_Sv_2", "Treatment_"]


def test_the_survey_is_not_dated_by_the_installation():
    draft = pv.draft(UNTIDY / "installed-and-evaluated.csv")
    assert choices(draft)["survey_date"] == "evaluated"
    assert draft.understood.survey_years == (2025, 2025)
    serials = {"Length m": [100], "PCI": [60], "installed": [40252], "evaluated": [45698]}
    assert pv.draft(serials).understood.survey_years == (2025, 2025)


def test_a_rating_that_is_up_to_date_is_not_aged_again():
    table = {"Length m": [100], "Current PCI": [60], "Inspection date": ["2022-05-01"]}
    assert pv.draft(table).understood.survey_years is None
    assert pv.draft(table, {"survey_date": "Inspection date"}).understood.survey_years[0] == 2022


def test_an_answer_redrafts_the_scale_the_treatments_and_the_budget():
    first = scenario_of(pv.draft(ROADS))
    answers = {"condition": "note", "unit": "km"}
    assert [question.name for question in pv.draft(ROADS, answers).questions] == ["direction"]
    second = scenario_of(pv.draft(ROADS, answers | {"direction": "lower"}))
    assert read(ROADS, second).condition.tolist() == [4, 2, 3]
    assert [each.condition.curves["asphalt"][0][1] for each in (first, second)] == [100, 5]
    assert [each.treatment[1].reset_to for each in (first, second)] == [95, 4.75]
    assert second.budget.yearly == pytest.approx(1000 * np.array(first.budget.yearly))


@pytest.mark.parametrize(
    ("answers", "sections", "km", "area_m2"),
    [
        ({"length": "50 m"}, 3, 0.15, 1050),
        ({"length": "A to B", "unit": "km"}, 3, 6, 42_000),
        ({"width": "10 ft"}, 3, 0.6, 1828.8),
        ({"width": "Note"}, 3, 0.6, 3.6 * 2000),
        ({"rows": "Owner=City"}, 2, 0.4, 2800),
        ({"rows": "repeats", "id": "Ref + Street"}, 2, 0.3, 2100),
        ({"rows": "pieces", "id": "Ref"}, 2, 0.6, 4200),
    ],
)
def test_answers_that_were_not_offered(answers, sections, km, area_m2):
    found = pv.draft(ROADS, answers).understood
    assert (found.sections, found.length_km, found.area_m2) == pytest.approx(
        (sections, km, area_m2)
    )


@pytest.mark.parametrize(
    ("answers", "words"),
    [
        ({"colour": "red"}, '"colour" is no decision'),
        ({"condition": "PCJ"}, 'no column "PCJ"'),
        ({"length": "Street"}, "holds no numbers"),
        ({"unit": "furlong"}, 'The candidates are "m"'),
        ({"rows": "surveys"}, "need a survey_date"),
        ({"survey_date": "Street"}, "no past years or dates"),
        (["PCI"], "must be a dict"),
    ],
)
def test_a_bad_answer_says_what_is_wrong(answers, words):
    with pytest.raises(pv.InputError, match=words):
        pv.draft(ROADS, answers)


@pytest.mark.parametrize(
    "name", ["history-some-ids-twice.csv", "condition-not-found.csv", "area-ignored.csv", "zeb.csv"]
)
def test_every_candidate_is_an_answer(name):
    for decision in pv.draft(UNTIDY / name).decisions:
        for candidate in decision.candidates[1:]:
            draft = pv.draft(UNTIDY / name, {decision.name: candidate.answer})
            assert choices(draft)[decision.name] == candidate.answer
            assert candidate.evidence


def test_unknown_words_are_placed_by_an_answer():
    table = {"Length m": [100] * 3, "Condition": ["Good", "Poor", "Knackered"]}
    assert [question.name for question in pv.draft(table).questions] == ["words"]
    assert pv.draft(table, {"words": "10"}).understood.spreads["condition"].mean == 40


@pytest.mark.parametrize(("surveyed", "start"), [(2026, 2026), (2021, 2026), (2020, 2020)])
def test_the_plan_starts_this_year_unless_the_survey_is_too_old(surveyed, start):
    draft = pv.draft(ROADS, {"survey_date": surveyed})
    assert draft.start_year == scenario_of(draft).start_year == start
    assert any("too old to age" in warning for warning in draft.warnings) == (start < 2026)


def test_the_draft_suits_its_place():
    table = {"Street": ["Oak St"], "From": ["1st St"], "To": ["2nd St"], "PCI": [50]}
    us, metric = (scenario_of(pv.draft(table | {f"Length {u}": [90]})) for u in ("ft", "m"))
    assert (us.units, metric.units) == ("us", "metric")
    assert us.treatment[1].cost_per_yd2 == pytest.approx(0.836 * metric.treatment[1].cost_per_m2)
    assert (us.years, us.programme_years) == (20, 5)
    network = read(table | {"Length ft": [90]}, us)
    assert (network.name.tolist(), network.ends.tolist()) == (["Oak St"], [["1st St", "2nd St"]])


def test_answers_on_the_command_line(tmp_path, capsys):
    line = [
        "init",
        str(UNTIDY / "sub-index-first.csv"),
        "--json",
        "--out",
        str(tmp_path / "s.toml"),
    ]
    assert main([*line, "--set", "condition"]) == 2
    capsys.readouterr()
    assert main([*line, "--set", "condition=ICS IGG"]) == 0
    shown = json.loads(capsys.readouterr().out)
    assert shown["understood"]["spreads"]["condition"]["mean"] == pytest.approx(2.32)
    assert [each["name"] for each in shown["decisions"] if each["answered"]] == ["condition"]


@pytest.mark.parametrize(("typed", "is_open"), [("nonsense\n1\nhigher\n", False), ("\n", True)])
def test_answers_at_a_terminal(tmp_path, capsys, monkeypatch, typed, is_open):
    keys = io.StringIO(typed)
    keys.isatty = lambda: True
    monkeypatch.setattr(sys, "stdin", keys)
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    assert main(["init", str(UNTIDY / "unnamed-index.csv"), "--out", str(tmp_path / "s.toml")]) == 0
    text = (tmp_path / "s.toml").read_text("utf-8")
    assert ("{ ask =" in text, '\ncondition = "Final_Sv_2"' in text) == (is_open, not is_open)
    assert ("does not answer condition" in capsys.readouterr().err) != is_open
