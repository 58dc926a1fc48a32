"""The parts that `views` gives to a screen agree with the plan."""

import doctest
import sys
from pathlib import Path

import numpy as np
import pytest

import pavedp_c as pv
from pavedp_c import views

ROADS = {
    "id": ["a", "b", "c", "d"],
    "name": ["Elm", "Oak", "Elm", "Elm"],
    "length": [0.1, 0.2, 0.3, 0.4],
    "width": [5, 7, 9, 9],
    "condition": [30, 55, 65, 90],
}
OVERLAY = {"name": "overlay", "cost_per_m2": 10, "reset_to": 95, "max_condition": 70}
SCENARIO = pv.Scenario(
    years=4,
    start_year=2030,
    objective="condition",
    budget={"yearly": 30_000},
    condition={"model": "curves", "curves": {"road": [[0, 100], [25, 0]]}},
    treatment=[OVERLAY],
)


@pytest.mark.parametrize(
    ("rule", "count"),
    [({}, 3), ({"when": "width > 6"}, 2), ({"min_condition": 60}, 1), ({"when": "year > 2030"}, 0)],
)
def test_the_count_of_sections_that_a_rule_allows(rule, count):
    condition = SCENARIO.to_dict()["condition"] | {"minimum": 99}
    scenario = SCENARIO.replace(treatment=[OVERLAY | rule], condition=condition)
    assert views.allowed(pv.evaluate(ROADS, scenario, [])) == {"overlay": count}


def test_a_rule_with_no_value_is_an_error_before_any_search():
    scenario = SCENARIO.replace(treatment=[OVERLAY | {"when": "log(width - 6) > 0"}])
    with pytest.raises(pv.InputError, match='"a"'):
        views.allowed(pv.evaluate(ROADS, scenario, []))


def test_strips_lay_a_routes_sections_end_to_end():
    outline = views.outline(pv.read_network(ROADS, SCENARIO), SCENARIO)
    assert (outline.routes, outline.section.tolist()) == (("Elm", "Oak"), [0, 2, 3, 1])
    assert outline.points[:, 0] == pytest.approx([0, 1 / 8, 1 / 8, 1 / 2, 1 / 2, 1, 0, 1])
    unnamed = {key: column for key, column in ROADS.items() if key != "name"}
    assert views.outline(pv.read_network(unnamed, SCENARIO), SCENARIO) is None


def test_the_work_and_its_colours():
    jobs = [{"section": "b", "year": 2031, "treatment": "overlay"}]
    work = views.Work(pv.evaluate(ROADS, SCENARIO, jobs))
    assert work.cells(np.array([0, 1])) == [
        ["2031", "Oak", "b", "overlay", "0.200", "14,000"],
        ["", "Elm", "a", "No work", "0.100", ""],
    ]
    assert work.by_treatment(work.year == 2031).classes.tolist() == [0, 1, 0, 0]
    keys, classes = work.by_condition(2031)
    assert [keys[at][0] for at in classes] == ["Poor", "Good", "Fair", "Good"]


def test_what_a_bar_costs():
    free = pv.optimize(ROADS, SCENARIO)
    barred = pv.optimize(ROADS, SCENARIO.replace(barred=[{"section": "b"}]))
    loss = free.objective - barred.objective
    assert f"is {loss:.2g} points lower" in views.difference(barred, free)
    assert "The programme is the same" in views.difference(free, free)
    assert views.difference(pv.optimize(ROADS, SCENARIO.replace(years=3)), free) == ""


def test_the_docstrings_examples(monkeypatch):
    monkeypatch.chdir(Path(__file__).parents[2])
    for module in (views, sys.modules[views.Work.__module__]):
        results = doctest.testmod(module)
        assert results.attempted and not results.failed
